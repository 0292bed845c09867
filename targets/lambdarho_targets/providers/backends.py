"""Any Qiskit `BackendV2`, and what Aer and IBM's devices share with it."""

import logging
from collections import Counter
from collections.abc import Mapping
from functools import partial
from typing import Any

from qiskit import QuantumCircuit, transpile

from lambdarho_ir.circuit import Circuit
from lambdarho_ir.profiles import PROFILES
from lambdarho_targets.bits import layout_of
from lambdarho_targets.providers.devices import Device, Job, Limits, Prepared, Size, reporting
from lambdarho_targets.qiskit_circuit import to_qiskit

CANNOT_RUN = "the backend could not run this circuit", "use fewer qubits, or another backend"


def device(backend: Any) -> Device:
    def prepare(circuit: Circuit) -> Prepared:
        built = transpiled(circuit, backend)
        return Prepared(size_of(built), layout_of(circuit), partial(submit, backend, built))

    return Device(backend.name, limits_of(backend), prepare)


def limits_of(backend: Any) -> Limits:
    names = backend.target.operation_names
    best = "static"
    if "if_else" in names:
        best = "dynamic" if "while_loop" in names else "flat"
    return Limits(backend.num_qubits, PROFILES[PROFILES.index(best) :], "reset" in names)


def transpiled(circuit: Circuit, backend: Any) -> QuantumCircuit:
    with reporting(f"the circuit cannot be transpiled for {backend.name}", "try another backend"):
        # Higher levels drop small rotations and elide swaps. With one seed, a dry run shows the
        # very circuit that a run submits.
        return transpile(to_qiskit(circuit), backend, optimization_level=1, seed_transpiler=0)


def size_of(built: QuantumCircuit) -> Size:
    used = {qubit for instruction in built.data for qubit in instruction.qubits}
    return Size(len(used), built.depth(), _two_qubit_gates(built))


def submit(backend: Any, built: QuantumCircuit, shots: int, seed: int | None) -> Job:
    # Aer logs a failure as well as returning it, and it is reported once, below.
    logging.getLogger("qiskit_aer").setLevel(logging.ERROR)
    seeded = seed is not None and hasattr(backend.options, "seed_simulator")
    with reporting(*CANNOT_RUN):
        job = backend.run(built, shots=shots, **({"seed_simulator": seed} if seeded else {}))

    def counts() -> Counter[str]:
        with reporting(*CANNOT_RUN):
            return in_our_order(job.result().get_counts())

    return Job(None, counts)


def in_our_order(counts: Mapping[str, int]) -> Counter[str]:
    """Qiskit writes bit 0 last. This is the one place that turns its bit strings round."""
    return Counter({key.replace(" ", "")[::-1]: number for key, number in counts.items()})


def _two_qubit_gates(built: QuantumCircuit) -> int:
    total = 0
    for instruction in built.data:
        if instruction.is_control_flow():
            for block in instruction.operation.blocks:
                total += _two_qubit_gates(block)
        elif len(instruction.qubits) > 1 and not instruction.is_directive():
            total += 1
    return total
