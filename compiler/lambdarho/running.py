"""Shots of a compiled program."""

from dataclasses import dataclass
from typing import Any

from lambdarho.compiled import Compiled
from lambdarho.diagnostics import ProgramError
from lambdarho.rho.semantics.meaning import endless_loop
from lambdarho.rho.terms import Term
from lambdarho_ir.circuit import Loop, walk, with_readout
from lambdarho_targets.errors import TargetError


@dataclass(frozen=True, slots=True)
class Run:
    counts: dict[str, int]
    """How often each bit string was read from the outputs, qubit 0 first."""
    outcomes: dict[str, int] | None
    """For a result of type (m, n), how often each outcome came up."""
    shots: int


def refuse_endless(compiled: Compiled, term: Term) -> None:
    """Refuse a program that can be shown not always to end, since one such shot would hang."""
    if not any(isinstance(op, Loop) for op in walk(compiled.circuit.body)):
        return
    try:
        ends, loop = endless_loop(term)
    except ProgramError:
        ends, loop = _termination_on_aer(compiled), None
    if ends < 1 - 1e-9:
        how = f"ends only with probability {ends:.6g}" if ends > 1e-9 else "never ends"
        message = f"{'this' if loop else 'a'} loop cannot be run: the program {how}"
        remedy = "make sure that each round can give the outcome after `until`, whatever its state"
        raise ProgramError("endless-loop", message, loop or term.span, remedy)


def _termination_on_aer(compiled: Compiled) -> float:
    """The circuit may be narrow where the state is wide. If not, nothing can be shown."""
    from lambdarho_targets.exact import channel_on_aer

    try:
        traces = channel_on_aer(compiled.to_qiskit(), [], [], []).values()
    except TargetError:
        return 1.0
    return sum(float(trace[0, 0].real) for trace in traces)


def run(compiled: Compiled, shots: int, seed: int | None, backend: Any) -> Run:
    from lambdarho_targets.shots import marginal, take_shots

    circuit = with_readout(compiled.circuit)
    counts = take_shots(circuit, shots, seed, backend)
    outcomes = marginal(counts, circuit.outcome) if circuit.outcome else None
    return Run(marginal(counts, circuit.readout), outcomes, shots)
