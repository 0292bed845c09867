"""A circuit from outside, as a gate or as a term of the core.

A circuit writes a bit many times and a term names it once, so each write makes a new name. A
`repeat` hands only qubits from round to round, so a bit that outlives a round rides in a spare one.
"""

import cmath
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial

from lambdarho.base import measured as m
from lambdarho.base.literals import Amplitudes, Operation, Unitary
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import gates
from lambdarho.calculi.rho.types import Qubits
from lambdarho.calculi.wiring import wired
from lambdarho.openqasm import Read
from lambdarho_ir import circuit as ir
from lambdarho_ir import conditions as c
from lambdarho_ir.conditions import Bit, Condition

_ZERO = Amplitudes(1, {0: 1})


def value_of(file: Read, span: Span) -> Unitary | t.Term:
    """A gate if the file has only gates, no outcome, and all its qubits at both ends."""
    circuit, width = wired(file, {}), file.qubits
    whole = len(circuit.inputs) == len(circuit.outputs) == width
    if file.steps is None or circuit.outcome or not whole:
        return term_of(circuit, span)
    gates.limit(len(file.steps), span)
    place = {int(wire): k for k, wire in enumerate(circuit.inputs)}
    operations, phase = [], 0.0
    for name, wires, angles, controls, _ in file.steps:
        on = tuple([place[wire] for wire in wires])
        if not on:
            phase += angles[0]
            continue
        if controls == len(on):  # A phase, which the last control takes.
            name, controls = "p", controls - 1
        operations.append(gates.operation(name, on[controls:], angles, on[:controls]))
    operations += _swaps([place[wire] for wire in circuit.outputs])
    return Unitary(width, tuple(operations), cmath.exp(1j * phase))


def _swaps(sources: list[int]) -> Iterable[Operation]:
    """Bring to each position k what is at `sources[k]`."""
    for k in range(len(sources)):
        if (source := sources[k]) != k:
            yield Operation("swap", (k, source))
            sources[sources.index(k, k)] = source


def term_of(circuit: ir.Circuit, span: Span) -> t.Term:
    """A state or a result, or a function to one if the circuit has inputs."""
    translator = _Translator(circuit, span)
    argument, whole = t.Binder(span, "x"), t.Binder(span, "q")
    path = _Path(t.Var(span, whole), {})
    translator.block(circuit.body, path, set(circuit.outcome))
    outputs = [translator.place[wire] for wire in circuit.outputs]
    state = translator.state(path)
    if outputs != list(range(translator.width)):
        parts = tuple([t.Binder(span, "q") for _ in range(translator.width)])
        kept = _tensor([t.Var(span, parts[k]) for k in outputs], span)
        state = t.Split(span, state, parts, (1,) * len(parts), kept)
    body = translator.closed(path, state, [path.value(bit) for bit in circuit.outcome])
    start: list[t.Term] = [t.Var(span, argument)] if circuit.inputs else []
    if fresh := translator.width - len(circuit.inputs):
        start.append(t.State(span, (_ZERO,) * fresh))
    body = t.App(span, t.Lam(span, whole, None, body), _tensor(start, span))
    return t.Lam(span, argument, Qubits(len(circuit.inputs)), body) if circuit.inputs else body


def _tensor(parts: Sequence[t.Term], span: Span) -> t.Term:
    return parts[0] if len(parts) == 1 else t.Tensor(span, tuple(parts))


@dataclass(slots=True)
class _Path:
    """A term that is being built: `steps` applied to `start`, under the binders of `layers`."""

    start: t.Term
    bits: dict[Bit, Condition]
    """What each bit of the circuit holds: a constant, or a name by its number."""
    steps: list[t.Term] = field(default_factory=list)
    layers: list[Callable[[t.Term], t.Term]] = field(default_factory=list)

    def value(self, condition: Condition) -> Condition:
        return c.substituted(condition, lambda bit: self.bits.get(bit, c.FALSE))


_Arm = Callable[[_Path], None]


class _Translator:
    def __init__(self, circuit: ir.Circuit, span: Span) -> None:
        self.span = span
        order = dict.fromkeys([*circuit.inputs, *range(circuit.wires)])
        self.place = {wire: k for k, wire in enumerate(order)}
        self.width = circuit.wires
        self._busy = circuit.wires
        """The positions from here on are spare, and no enclosing loop has them."""
        self._names: list[t.Reading] = []

    def block(self, block: ir.Block, path: _Path, after: set[Bit]) -> None:
        """`after` are the bits that may be read later."""
        span, later = self.span, dict[int, set[Bit]]()
        if any([isinstance(op, ir.Loop) for op in ir.walk(block)]):
            _live(block, after, later)
        for k, op in enumerate(block):
            match op:
                case ir.Gate():
                    self._gate(path, op.name, [self.place[w] for w in op.wires], op.angles)
                case ir.Reset():
                    path.steps.append(t.Reset(span, (self.place[op.wire],)))
                case ir.Measure():
                    self._open(path, t.Measure(span, (self.place[op.wire],), True), [op.bit])
                case ir.Assign():
                    self._assign(path, op.bit, path.value(op.value))
                case ir.Branch():
                    live = later.get(k, after)
                    arms = [partial(self.block, arm, after=live) for arm in (op.zero, op.one)]
                    self._fork(path, op.condition, arms, sorted(ir.written([op])))
                case ir.Loop():
                    self._loop(path, op, later[k])

    def state(self, path: _Path) -> t.Term:
        return t.Pipe(self.span, path.start, tuple(path.steps)) if path.steps else path.start

    def closed(self, path: _Path, state: t.Term, outcome: Sequence[Condition]) -> t.Term:
        if outcome:
            bits = m.Join(tuple([self._reading(bit) for bit in outcome]))
            state = t.Record(self.span, bits, state)
        for layer in reversed(path.layers):
            state = layer(state)
        return state

    def _gate(
        self, path: _Path, name: str, on: Sequence[int], angles: tuple[float, ...] = ()
    ) -> None:
        gate = Unitary(max(on) + 1, (Operation(name, tuple(on), angles),))
        path.steps.append(t.Gate(self.span, gate))

    def _open(self, path: _Path, step: t.Term, into: Sequence[Bit]) -> None:
        """Take a step that gives a result, whose outcome goes into these bits."""
        span, outcome, state = self.span, t.Binder(self.span, "b"), t.Binder(self.span, "q")
        path.steps.append(step)
        path.layers.append(partial(t.Open, span, self.state(path), outcome, state))
        path.start, path.steps = t.Var(span, state), []
        for k, bit in enumerate(into):
            path.bits[bit] = self._name(m.Pick(span, m.Leaf(outcome), (k,)))

    def _assign(self, path: _Path, bit: Bit, value: Condition) -> None:
        if not c.is_atom(value):
            binder = t.Binder(self.span, "b")
            path.layers.append(partial(t.Name, self.span, binder, self._reading(value)))
            value = self._name(m.Leaf(binder))
        path.bits[bit] = value

    def _fork(self, path: _Path, test: Condition, arms: Sequence[_Arm], changed: list[Bit]) -> None:
        if (known := c.as_constant(test := path.value(test))) is not None:
            arms[known](path)
            return
        binder, sides = t.Binder(self.span, "q"), []
        # The arms share the table, which is too large to copy at each branch.
        before = {bit: path.value(bit) for bit in changed}
        for arm in arms:
            arm(inner := _Path(t.Var(self.span, binder), path.bits))
            sides.append(self.closed(inner, self.state(inner), [inner.value(b) for b in changed]))
            path.bits |= before
        choice = t.If(self.span, self._reading(test), sides[1], sides[0])
        step = t.Lam(self.span, binder, None, choice)
        if changed:
            self._open(path, step, changed)
        else:
            path.steps.append(step)

    def _loop(self, path: _Path, loop: ir.Loop, after: set[Bit]) -> None:
        span, test = self.span, c.equals(loop.condition, loop.value)
        written, tested = ir.written(loop.body), set(c.bits_read(test))
        entering, leaving = _implied(test, True), _implied(test, False)
        read = _live(loop.body, tested, {})
        carried = sorted(written & ((read - entering.keys()) | (after - leaving.keys())))
        spares = tuple(range(self._busy, self._busy + len(carried)))

        def store(path: _Path) -> None:
            for bit, spare in zip(carried, spares, strict=True):
                path.steps.append(t.Reset(span, (spare,)))
                flip = partial(self._gate, name="x", on=[spare])
                self._fork(path, bit, [lambda _: None, flip], [])

        def fetch(path: _Path) -> None:
            if carried:
                self._open(path, t.Measure(span, spares, True), carried)

        def rounds(path: _Path) -> None:
            store(path)
            binder = t.Binder(span, "q")
            fetch(inner := _Path(t.Var(span, binder), path.bits | entering))
            self.block(loop.body, inner, {*tested, *read, *carried})
            store(inner)
            body = self.closed(inner, self.state(inner), [inner.value(test)])
            path.steps.append(t.Repeat(span, t.Lam(span, binder, None, body), 1, 0))
            fetch(path)

        self._busy += len(spares)
        self.width = max(self.width, self._busy)
        self._fork(path, test, [lambda _: None, rounds], carried)
        self._busy -= len(spares)
        path.bits |= {bit: value for bit, value in leaving.items() if bit in written}

    def _name(self, reading: t.Reading) -> Bit:
        self._names.append(reading)
        return Bit(len(self._names) - 1)

    def _reading(self, value: Condition) -> t.Reading:
        if isinstance(value, int):
            return self._names[value]
        if isinstance(value, c.Not):
            return m.Bitwise(self.span, "not", (self._reading(value.operand),))
        if not value.operands:
            return m.Constant(int(isinstance(value, c.And)), 1)
        operands = tuple([self._reading(operand) for operand in value.operands])
        if isinstance(value, c.Xor):
            return m.Bitwise(self.span, "xor", operands)
        return m.Bitwise(self.span, "and" if isinstance(value, c.And) else "or", operands)


def _live(block: ir.Block, after: set[Bit], later: dict[int, set[Bit]]) -> set[Bit]:
    """The bits whose values on entry may be read. `later` gets those past each branch and loop."""
    live = set(after)
    for k, op in reversed(list(enumerate(block))):
        if isinstance(op, ir.Measure | ir.Assign):
            live.discard(op.bit)
        elif isinstance(op, ir.Branch):
            later[k], live = live, _live(op.zero, live, {}) | _live(op.one, live, {})
        elif isinstance(op, ir.Loop):
            later[k], live = live, live | _live(op.body, set(), {})
        live.update(ir.reads_of(op))
    return live


def _implied(condition: Condition, value: bool) -> dict[Bit, Condition]:
    """Bits that are sure to be constants if the condition has this value."""
    if isinstance(condition, int):
        return {condition: c.constant(value)}
    if isinstance(condition, c.Not):
        return _implied(condition.operand, not value)
    if not isinstance(condition, c.And if value else c.Or):
        return {}
    found = [_implied(operand, value) for operand in condition.operands]
    return {bit: known for each in found for bit, known in each.items()}
