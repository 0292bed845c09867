"""Gates whose angles or exponents are measured. Each operation on them is one on their steps."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from lambdarho.base import measured as m
from lambdarho.base.literals import Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import gates, measured_errors, numbers, quantities
from lambdarho.calculi.rho.elaboration.coercions import as_gate, without_positions
from lambdarho.calculi.rho.elaboration.values import Item, Step, Tuned, is_measured, substituted
from lambdarho.calculi.rho.types import Arrow, Qubits

AnyGate = Unitary | Tuned


def named(name: str, angles: Sequence[Item]) -> Tuned:
    turns = [(name, angles[0])]
    if name == "u":  # U(θ, φ, λ) is P(φ) Ry(θ) P(λ), global phase and all.
        turns = [("p", angles[2]), ("ry", angles[0]), ("p", angles[1])]
    steps = [
        Step(gates.named(axis, [1.0]), quantities.as_quantity(angle).reading)
        if is_measured(angle.value)
        else Step(gates.named(axis, [float(numbers.as_real(angle))]), None)
        for axis, angle in turns
    ]
    return Tuned(1, tuple(steps))


def demand(item: Item) -> AnyGate:
    """A gate of either kind, which may be written as a chain."""
    if isinstance(item.value, Tuned | Unitary):
        return item.value
    if not isinstance(item.value, t.Term):
        return as_gate(item)
    return gates.chain(item.value, item.span) or _chain(item.value, {}, item.span) or as_gate(item)


def _chain(term: t.Term, named: Mapping[t.Binder, t.Reading], span: Span) -> Tuned | None:
    match term:
        case t.Gate():
            return _lifted(replace(term.unitary, placed=()))
        case t.Rotation(_, op, angle):
            unit = Unitary(max(op.controls + op.targets) + 1, (replace(op, angles=(1.0,)),))
            return Tuned(unit.width, (Step(unit, substituted(angle, named)),))
        case t.Power(_, gate, exponent):
            return Tuned(gate.width, (Step(gate, substituted(exponent, named)),))
        case t.Name(_, binder, value, body):
            return _chain(body, {**named, binder: substituted(value, named)}, span)
        case t.Ref():
            gates.limit(term.definition.size // 10, span)
            return _chain(term.definition.body, named, span)
        case t.Annotated(_, body, Arrow(Qubits(int(width)))):
            inner = _chain(body, named, span)
            return inner and in_sequence([inner, Unitary(width, ())], span)
        case t.Lam(chain=True):
            steps = term.body.steps if isinstance(term.body, t.Pipe) else ()
            found = [part for step in steps if (part := _chain(step, named, span))]
            return in_sequence([gates.IDENTITY, *found], span) if len(found) == len(steps) else None
        case _:
            return None


def place(gate: Tuned, positions: Sequence[int], span: Span) -> Tuned:
    outline = gates.place(_outline(gate), positions, span)
    steps = _each(gate, lambda step: gates.place(step, positions, span))
    return Tuned(outline.width, steps, outline.placed)


def controlled(gate: AnyGate, span: Span) -> AnyGate:
    if isinstance(gate, Unitary):
        return gates.controlled(gate, span)
    without_positions(_outline(gate), span, "be controlled")
    return Tuned(gate.width + 1, _each(gate, lambda step: gates.controlled(step, span)))


def inverse(gate: AnyGate) -> AnyGate:
    if isinstance(gate, Unitary):
        return gates.inverse(gate)
    return replace(gate, steps=_each(gate, gates.inverse)[::-1])


def power(gate: AnyGate, exponent: Item, span: Span) -> AnyGate:
    what = "the exponent of a gate"
    if is_measured(exponent.value):
        times = quantities.whole_reading(exponent, what)
    elif isinstance(gate, Unitary):
        return gates.power(gate, numbers.as_whole(exponent, what), span)
    else:
        times = m.Number(numbers.as_whole(exponent, what))
    gate = _lifted(gate)
    if len(gate.steps) == 1:
        base, earlier = gate.steps[0]
        product = m.Arithmetic(span, "*", (earlier, times)) if earlier else times
        return replace(gate, steps=(Step(base, product),))
    if not isinstance(times, m.Number):
        raise measured_errors.power_of_power(span)
    gates.limit(_size(gate) * abs(int(times.value)), span)
    once = gate if times.value >= 0 else _lifted(inverse(gate))
    return replace(gate, steps=once.steps * abs(int(times.value)))


def in_sequence(parts: Sequence[AnyGate], span: Span) -> Tuned:
    lifted = [_lifted(part) for part in parts]
    gates.limit(sum(map(_size, lifted)), span)
    steps = [step for part in lifted for step in part.steps if step.gate is not gates.IDENTITY]
    return Tuned(max(part.width for part in parts), tuple(steps))


def side_by_side(parts: Sequence[AnyGate], span: Span) -> Tuned:
    moved, first = [], 0
    for part in map(_lifted, parts):
        without_positions(_outline(part), span, "stand in a tensor product")
        moved.append(place(part, range(first, first + part.width), span))
        first += part.width
    return in_sequence(moved, span)


def _lifted(gate: AnyGate) -> Tuned:
    return gate if isinstance(gate, Tuned) else Tuned(gate.width, (Step(gate, None),), gate.placed)


def _outline(gate: Tuned) -> Unitary:
    return Unitary(gate.width, (), placed=gate.placed)


def _each(gate: Tuned, change: Callable[[Unitary], Unitary]) -> tuple[Step, ...]:
    return tuple(
        Step(change(replace(step, width=gate.width, placed=())), exponent)
        for step, exponent in gate.steps
    )


def _size(gate: Tuned) -> int:
    return sum(1 + len(step.gate.operations) for step in gate.steps)
