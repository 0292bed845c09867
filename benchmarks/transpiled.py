"""Arithmetic and Fourier transforms in Qiskit, each beside its own transpilation."""

import math

from qiskit import QuantumCircuit, qasm3, transpile


def _add(circuit, a, b, carry_in, carry_out):
    """The ripple-carry adder of Cuccaro et al."""
    digits = list(zip([carry_in, *a], b, a, strict=False))
    for x, y, z in digits:
        circuit.cx(z, y)
        circuit.cx(z, x)
        circuit.ccx(x, y, z)
    circuit.cx(a[-1], carry_out)
    for x, y, z in reversed(digits):
        circuit.ccx(x, y, z)
        circuit.cx(z, x)
        circuit.cx(x, y)


def adder(n):
    _add(circuit := QuantumCircuit(2 * n + 2), range(n), range(n, 2 * n), 2 * n, 2 * n + 1)
    return circuit


def multiplier(n):
    """For each digit of one factor, the other is copied, added in, and uncopied."""
    circuit, copy = QuantumCircuit(5 * n + 1), range(4 * n, 5 * n)
    for k in range(n):
        circuit.ccx([k] * n, range(n, 2 * n), copy)
        _add(circuit, copy, range(2 * n + k, 3 * n + k), 5 * n, 3 * n + k)
        circuit.ccx([k] * n, range(n, 2 * n), copy)
    return circuit


def fourier(n):
    circuit = QuantumCircuit(n)
    for j in range(n):
        circuit.h(j)
        for k in range(j + 1, n):
            circuit.cp(math.pi * 0.5 ** (k - j), k, j)
    return circuit


def texts(circuit, level):
    """Both as OpenQASM 3. None of these circuits has a swap for the transpiler to elide."""
    basis = ["rz", "sx", "x", "cz"]
    after = transpile(circuit, basis_gates=basis, optimization_level=level, seed_transpiler=0)
    return [qasm3.dumps(each, disable_constants=True) for each in (circuit, after)]


TRANSPILED = {
    "an adder on 256 qubits, level 3": (adder, 127, 3, 1e-9),
    "a multiplier on 201 qubits, level 3": (multiplier, 40, 3, 1e-9),
    "the Fourier transform on 60, level 1": (fourier, 60, 1, 1e-9),
    "the Fourier transform on 60, level 3, to 1e-2": (fourier, 60, 3, 1e-2),
}
"""Each circuit, its size, Qiskit's level and our tolerance.

Level 3 drops small rotations, and so moves the Fourier transform by more than 1e-5.
"""
