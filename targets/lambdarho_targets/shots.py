"""Taking shots, on Aer or on any Qiskit backend."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from qiskit import QuantumCircuit, transpile
from qiskit.exceptions import QiskitError
from qiskit_aer import AerSimulator

from lambdarho_ir.circuit import Circuit, Gate, walk
from lambdarho_ir.gates import GATES
from lambdarho_targets.errors import TargetError
from lambdarho_targets.qiskit_circuit import to_qiskit

_CLIFFORD = {"x", "y", "z", "h", "s", "sdg", "sx", "cx", "cy", "cz", "swap"}
_STATEVECTOR_QUBITS = 24


def take_shots(circuit: Circuit, shots: int, seed: int | None, backend: Any = None) -> Counter[str]:
    """How often each value of the circuit's bits came up. Character k of a key is bit k."""
    # Aer logs a failure as well as returning it, and it is reported once, below.
    logging.getLogger("qiskit_aer").setLevel(logging.ERROR)
    built = to_qiskit(circuit)
    try:
        if backend is None:
            backend = AerSimulator(method=_method(circuit))
            built = _for_aer(built, backend)
        else:
            # Higher levels drop small rotations and elide swaps.
            built = transpile(built, backend, optimization_level=1, seed_transpiler=seed)
        seeded = seed is not None and hasattr(backend.options, "seed_simulator")
        result = backend.run(built, shots=shots, **({"seed_simulator": seed} if seeded else {}))
        counts = result.result().get_counts()
    except QiskitError as error:
        message = f"the backend could not run this circuit: {error.message}"
        raise TargetError("backend", message, "use fewer qubits, or another backend") from None
    return Counter({_in_our_order(key): number for key, number in counts.items()})


def marginal(counts: Mapping[str, int], bits: Sequence[int]) -> dict[str, int]:
    """The counts of some of the bits, in the order given."""
    total: Counter[str] = Counter()
    for key, number in counts.items():
        total["".join(key[bit] for bit in bits)] += number
    return dict(sorted(total.items()))


def _in_our_order(key: str) -> str:
    """Qiskit writes bit 0 last. This is the one place that turns its bit strings round."""
    return key.replace(" ", "")[::-1]


def _method(circuit: Circuit) -> str:
    if circuit.wires <= _STATEVECTOR_QUBITS:
        return "statevector"
    clifford = all(op.name in _CLIFFORD for op in walk(circuit.body) if isinstance(op, Gate))
    return "stabilizer" if clifford else "matrix_product_state"


def _for_aer(built: QuantumCircuit, simulator: AerSimulator) -> QuantumCircuit:
    """Rewrite the gates that the method lacks. Naming the backend would cap the width too."""
    native = [name for name in simulator.configuration().basis_gates if name in GATES]
    basis = [*native, "measure", "reset", "if_else", "while_loop"]
    return transpile(built, basis_gates=basis, optimization_level=0)
