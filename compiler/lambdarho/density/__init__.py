"""Density matrices on numpy, for the reference semantics of every calculus."""
