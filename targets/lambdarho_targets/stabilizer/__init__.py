"""Circuits as stabiliser simulators take them: Clifford gates by name, and coins as Pauli noise."""
