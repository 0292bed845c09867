"""Qiskit Aer, without noise."""

from functools import partial

from qiskit import transpile
from qiskit_aer import AerSimulator

from lambdarho_ir.circuit import Circuit, Gate, walk
from lambdarho_ir.gates import GATES
from lambdarho_ir.profiles import violation
from lambdarho_targets.bits import layout_of, without_assignments
from lambdarho_targets.providers import errors
from lambdarho_targets.providers.backends import size_of, submit
from lambdarho_targets.providers.devices import Device, Limits, Prepared, reporting
from lambdarho_targets.qiskit_circuit import to_qiskit

METHODS = ("statevector", "density_matrix", "stabilizer", "matrix_product_state")
_STATEVECTOR_QUBITS = 24


def device(method: str | None) -> Device:
    """Aer under this method, or under one that is picked for each circuit."""
    if method is None:
        return Device(
            "aer", Limits(expressions=True), lambda circuit: _prepare(_method(circuit), circuit)
        )
    if method not in METHODS:
        raise errors.unknown_aer_method(method, METHODS)
    dense = method in ("statevector", "density_matrix")
    qubits = AerSimulator(method=method).num_qubits if dense else None
    return Device(f"aer:{method}", Limits(qubits, expressions=True), partial(_prepare, method))


def _method(circuit: Circuit) -> str:
    if circuit.wires <= _STATEVECTOR_QUBITS:
        return "statevector"
    clifford = all(GATES[op.name].clifford for op in walk(circuit.body) if isinstance(op, Gate))
    return "stabilizer" if clifford else "matrix_product_state"


def _prepare(method: str, circuit: Circuit) -> Prepared:
    # Some circuits that store into a bit get wrong counts, though each store alone is right.
    circuit = without_assignments(circuit, expressions=True)
    # With truncation, Aer can hang on a loop that goes on after the circuit's last measurement.
    simulator = AerSimulator(method=method, enable_truncation=False)
    # Rewrite the gates that the method lacks. Naming the backend would cap the width too.
    native = [name for name in simulator.configuration().basis_gates if name in GATES]
    basis = [*native, "measure", "reset", "if_else", "while_loop"]
    with reporting(f"Aer's {method} method lacks a gate of this circuit", "use `--backend aer`"):
        built = transpile(to_qiskit(circuit), basis_gates=basis, optimization_level=0)
    # Aer draws all the shots of a static circuit from one state, which each batch would compute.
    divisible = violation(circuit, "static") is not None
    return Prepared(
        size_of(built), layout_of(circuit), partial(submit, simulator, built), divisible
    )
