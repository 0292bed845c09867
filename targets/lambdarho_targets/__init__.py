"""Where circuits go: OpenQASM, Qiskit and Aer."""
