"""Shots of a compiled program."""

from dataclasses import dataclass
from typing import Any

from lambdarho.compiled import Compiled
from lambdarho_ir.circuit import with_readout


@dataclass(frozen=True, slots=True)
class Run:
    counts: dict[str, int]
    """How often each bit string was read from the outputs, qubit 0 first."""
    outcomes: dict[str, int] | None
    """For a result of type (m, n), how often each outcome came up."""
    shots: int


def run(compiled: Compiled, shots: int, seed: int | None, backend: Any) -> Run:
    from lambdarho_targets.shots import marginal, take_shots

    circuit = with_readout(compiled.circuit)
    counts = take_shots(circuit, shots, seed, backend)
    outcomes = marginal(counts, circuit.outcome) if circuit.outcome else None
    return Run(marginal(counts, circuit.readout), outcomes, shots)
