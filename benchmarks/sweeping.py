"""One point of a sweep over the QAOA sample, against Qiskit's `Statevector`, in one process."""

import time
from pathlib import Path

from benchmarks import tables

SAMPLE = Path(__file__).parent.parent / "samples" / "qaoa.lrho"
NAMES = ("gamma1", "beta1", "gamma2", "beta2")
POINTS = 20


def circuit_of(n):
    from qiskit.circuit import ParameterVector, QuantumCircuit

    circuit, angles = QuantumCircuit(n), ParameterVector("angle", len(NAMES))
    circuit.h(range(n))
    for gamma, beta in (angles[:2], angles[2:]):
        for k in range(n):
            circuit.cx(k, (k + 1) % n)
            circuit.rz(-2 * gamma, (k + 1) % n)
            circuit.cx(k, (k + 1) % n)
        circuit.rx(2 * beta, range(n))
    return circuit


def seconds_at(n, rounds):
    """The least CPU time of a point, for each way to get its probabilities."""
    import numpy as np
    from qiskit.quantum_info import Statevector

    import lambdarho

    program, circuit = lambdarho.load(SAMPLE, define={"n": n}), circuit_of(n)

    def named(point):
        return dict(zip(NAMES, point, strict=True))

    def loaded_again(point):
        return lambdarho.load(SAMPLE, define={"n": n, **named(point)}).evaluate().probabilities

    ways = [
        lambda point: Statevector(circuit.assign_parameters(point)).probabilities_dict(),
        lambda point: program.evaluate(named(point)).probabilities,
        loaded_again,
    ]
    points = np.random.default_rng(0).uniform(0, 1, (POINTS, len(NAMES)))
    peer, *ours = (way(points[0]) for way in ways)
    assert all(abs(p - peer[bits[::-1]]) < 1e-9 for found in ours for bits, p in found.items())
    best = [float("inf")] * len(ways)
    for _ in range(rounds):
        for k, way in enumerate(ways):
            start = time.process_time()
            for point in points:
                way(point)
            best[k] = min(best[k], (time.process_time() - start) / POINTS)
    return best


def report(_, rounds):
    columns = "Qiskit", "`evaluate(define=…)`", "to Qiskit", "`load` for each point, to Qiskit"
    tables.heading("One point of a QAOA, in CPU time", "qubits", *columns)
    for n in (4, 6, 10):
        peer, swept, loaded = seconds_at(n, rounds)
        times = (f"{seconds * 1000:.1f} ms" for seconds in (peer, swept))
        tables.row(str(n), *times, f"{swept / peer:.2f}×", f"{loaded / peer:.1f}×")
