"""Qiskit Aer, with no noise but the program's own."""

from functools import partial

from qiskit import QuantumCircuit, transpile
from qiskit_aer import AerSimulator
from qiskit_aer.noise import pauli_error

from lambdarho_ir.circuit import Circuit, Gate
from lambdarho_ir.gates import GATES
from lambdarho_ir.profiles import violation
from lambdarho_targets.bits import layout_of, without_assignments
from lambdarho_targets.providers import aer_costs, errors
from lambdarho_targets.providers.backends import size_of, submit
from lambdarho_targets.providers.devices import Device, Limits, Prepared, reporting
from lambdarho_targets.qiskit_circuit import append_gate, to_qiskit
from lambdarho_targets.stabilizer.cliffords import first_not_clifford, with_cliffords_named
from lambdarho_targets.stabilizer.errors import not_clifford
from lambdarho_targets.stabilizer.noise import Noise, with_noise

METHODS = ("statevector", "density_matrix", "stabilizer", "matrix_product_state")
_STATEVECTOR_QUBITS = 24
_FEW_QUBITS = 8
_QUICK = 1_000_000_000
"""Nanoseconds."""


def device(method: str | None) -> Device:
    """Aer under this method, or under one that is picked for each circuit."""
    if method is None:
        return Device("aer", Limits(expressions=True), partial(_prepare, None))
    if method not in METHODS:
        raise errors.unknown_aer_method(method, METHODS)
    dense = method in ("statevector", "density_matrix")
    qubits = AerSimulator(method=method).num_qubits if dense else None
    return Device(f"aer:{method}", Limits(qubits, expressions=True), partial(_prepare, method))


def method_for(circuit: Circuit) -> str:
    """The method that should be quickest. Where a state vector is quick enough, it is that."""
    fits = circuit.wires <= _STATEVECTOR_QUBITS
    dense = aer_costs.of_state_vector(circuit)
    if fits and (dense < _QUICK or circuit.wires <= _FEW_QUBITS):
        return "statevector"
    if not first_not_clifford(_for_stabilizers(circuit).body):
        return "stabilizer"
    if fits and dense < aer_costs.of_matrix_product(circuit):
        return "statevector"
    return "matrix_product_state"


def _for_stabilizers(circuit: Circuit) -> Circuit:
    named = with_cliffords_named(circuit)
    return with_noise(circuit) if first_not_clifford(named.body) else named


def _prepare(method: str | None, circuit: Circuit) -> Prepared:
    # Some circuits that store into a bit get wrong counts, though each store alone is right.
    circuit = without_assignments(circuit, expressions=True)
    method = method or method_for(circuit)
    # With truncation, Aer can hang on a loop that goes on after the circuit's last measurement.
    simulator = AerSimulator(method=method, enable_truncation=False)
    if method == "stabilizer":
        circuit = _for_stabilizers(circuit)
        if gate := first_not_clifford(circuit.body):
            raise not_clifford("Aer's stabilizer method", gate)
        built = to_qiskit(circuit, _append_noisy)
    else:
        built = _transpiled(circuit, simulator)
    # Aer draws all the shots of a static circuit from one state, which each batch would compute.
    divisible = violation(circuit, "static") is not None
    return Prepared(
        size_of(built), layout_of(circuit), partial(submit, simulator, built), divisible
    )


def _transpiled(circuit: Circuit, simulator: AerSimulator) -> QuantumCircuit:
    """Rewrite the gates that the method lacks. Naming the backend would cap the width too."""
    native = [name for name in simulator.configuration().basis_gates if name in GATES]
    basis = [*native, "measure", "reset", "if_else", "while_loop"]
    lacking = f"Aer's {simulator.options.method} method lacks a gate of this circuit"
    with reporting(lacking, "use `--backend aer`"):
        return transpile(to_qiskit(circuit), basis_gates=basis, optimization_level=0)


def _append_noisy(built: QuantumCircuit, op: Gate) -> None:
    if not isinstance(op, Noise):
        append_gate(built, op)
        return
    rest = "I" * len(op.wires), max(0.0, 1 - sum(op.angles))
    channel = pauli_error([*zip(op.strings, op.angles, strict=True), rest])
    built.append(channel.to_instruction(), op.wires[::-1])
