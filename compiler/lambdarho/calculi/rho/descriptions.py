"""A sentence on each built-in name, for an editor and for the prompt."""

from lambdarho.base.diagnostics import count
from lambdarho_ir.gates import GATES

_GATES = {
    "x": "The Pauli X gate, which flips a bit.",
    "y": "The Pauli Y gate.",
    "z": "The Pauli Z gate, which flips the sign of |1⟩.",
    "h": "The Hadamard gate, which takes |0⟩ to |+⟩ and |1⟩ to |-⟩.",
    "s": "The phase gate diag(1, i).",
    "sdg": "The inverse of S.",
    "t": "The gate diag(1, exp(iπ/4)).",
    "tdg": "The inverse of T.",
    "sx": "The square root of X.",
    "swap": "Exchanges two qubits.",
    "rx": "A rotation by theta about the X axis.",
    "ry": "A rotation by theta about the Y axis.",
    "rz": "A rotation by theta about the Z axis.",
    "p": "The phase gate diag(1, exp(i theta)).",
    "u": "Any gate on one qubit, by its three Euler angles.",
}
_PI = "The number π. In λρ, with a superscript m and a state, it measures the first m qubits."
_OTHERS = {
    "I": "The identity gate.",
    "pi": _PI,
    "π": _PI,
    "measure": "measure[i, …] measures these qubits, and measure^m the first m.",
    "discard": "discard[i, …] traces these qubits out.",
    "reset": "reset[i, …] sets these qubits to |0⟩.",
    "ctrl": "The gate G with a control in front.",
    "inv": "The adjoint of the gate G.",
    "pow": "The gate G, k times over.",
    "sqrt": "The square root.",
    "exp": "The exponential function.",
    "sin": "The sine of an angle in radians.",
    "cos": "The cosine of an angle in radians.",
    "asin": "The inverse sine, in radians.",
    "acos": "The inverse cosine, in radians.",
    "floor": "The greatest whole number that is at most x.",
    "mod": "The remainder of a divided by b.",
    "xor": "The exclusive or of strings of one length, bit by bit.",
    "and": "The conjunction of strings of one length, bit by bit.",
    "or": "The disjunction of strings of one length, bit by bit.",
    "not": "The string with each bit flipped.",
    "parity": "One bit: whether b has an odd number of ones.",
    "weight": "The number of ones in b.",
    "bits": "The number v modulo 2^m, as a string of m bits.",
    "kraus": "The channel with these Kraus operators.",
    "array": "A vector or a matrix, as numpy prints it.",
    "Statevector": "A ket, as Qiskit prints it. Its qubit k is qubit k.",
    "Operator": "A matrix, as Qiskit prints it. Its qubit k is qubit k.",
    "DensityMatrix": "A state, as Qiskit prints it. Its qubit k is qubit k.",
}


def descriptions() -> dict[str, str]:
    prose = dict(_OTHERS)
    for kind in GATES.values():
        text = _GATES.get(kind.name, "")
        if kind.base:
            base = GATES[kind.base]
            controls = count(kind.qubits - base.qubits, "qubit")
            text = f"{base.spellings[0]}, controlled by the first {controls.removeprefix('1 ')}."
        prose |= dict.fromkeys(kind.spellings, text)
    return prose
