"""Circuits, states and counts as pictures. Only `canvas` and `charts` import matplotlib."""
