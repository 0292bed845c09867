"""Comparing functions that take the result of a measurement, by feeding them from qubits."""

from dataclasses import dataclass

from lambdarho.base import measured
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.checked import Entry
from lambdarho.calculi.rho.meanings import OfTerm
from lambdarho.calculi.rho.signature import signature_of
from lambdarho.calculi.rho.types import Arrow, Forall, Measured, Qubits, Type, opened, show
from lambdarho.verification.meanings import Described


@dataclass
class OnResults(OfTerm):
    bits: list[int | None]
    """For each argument of the function, the m of its type (m, n), if it is a result."""
    pairs: bool

    def pasteable(self, arguments: tuple[str, ...]) -> tuple[str, ...]:
        if len(arguments) != len(self.signature.arguments):
            return arguments
        rest, written = list(arguments), []
        for bits in self.bits:
            state = rest.pop(0)
            if bits is None:
                written.append(state)
            elif not self.pairs:
                written.append(f"π^{bits} ({state})")
            elif (outcome := state[1:-1]).isdigit():
                written.append(f"{int(outcome, 2)}^{bits}, {rest.pop(0)}")
            else:
                return arguments
        return tuple(written)


def meaning_at(entry: Entry, type_: Type, *, pairs: bool) -> OfTerm:
    """With `pairs`, a result is any (b, ρ). Without, as in λρ°, it can only be some π ρ."""
    term, name, span, rest = entry.term(), entry.definition.name, entry.definition.span, type_
    binders: list[tuple[t.Binder, int]] = []
    bits: list[int | None] = []

    def qubits(width: int) -> t.Term:
        binders.append((t.Binder(span, "x"), width))
        return t.Var(span, binders[-1][0])

    def measurement(count: int, state: t.Term) -> t.Term:
        return t.Pipe(span, state, (t.Measure(span, tuple(range(count)), False),))

    applied = term
    while True:
        match rest:
            case Forall():
                rest = opened(rest, Qubits(1))
                continue
            case Arrow(Qubits(int(width)), result):
                argument = qubits(width)
                bits.append(None)
            case Arrow(Measured(int(count), int(width)), result):
                argument = measurement(count, qubits(count if pairs else width))
                if pairs:
                    outcome, spent = t.Binder(span, "b"), t.Binder(span, "_")
                    pair = t.Record(span, measured.Leaf(outcome), qubits(width))
                    argument = t.Open(span, argument, outcome, spent, pair)
                bits.append(count)
            case _:
                break
        applied, rest = t.App(span, applied, argument), result
    if all(count is None for count in bits):
        return OfTerm(term, signature_of(type_, name, span))
    for binder, width in reversed(binders):
        applied, rest = t.Lam(span, binder, None, applied), Arrow(Qubits(width), rest)
    fed = signature_of(rest, name, span)
    return OnResults(
        applied, Described(fed.arguments, fed.bits, fed.width, show(type_)), bits, pairs
    )
