"""Applying gates: their definitions, their modifiers, and angles that depend on measured bits."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.source import Span
from lambdarho.openqasm import errors, library, unitaries
from lambdarho.openqasm import syntax as s
from lambdarho.openqasm.expressions import Evaluator
from lambdarho.openqasm.library import Primitive
from lambdarho.openqasm.names import Names
from lambdarho.openqasm.operators import CONSTANTS
from lambdarho.openqasm.places import Qubits, Scope, Thing, broadcast
from lambdarho.openqasm.unitaries import PHASE, ROTATIONS, Step
from lambdarho.openqasm.values import FLOAT, Sum, Value, known_real, real
from lambdarho_ir.circuit import Wire

BUILT_IN: Scope = Names({name: Value(FLOAT, number) for name, number in CONSTANTS.items()})


class Gates:
    def __init__(
        self,
        reader: Evaluator,
        own: Mapping[str, s.GateDefinition],
        run: Callable[[s.Block, Scope], None],
        outermost: Scope,
    ) -> None:
        self.wires = 0
        self.spares: list[Wire] = []
        """They are |0⟩ between gates."""
        self.phase = 0.0
        self.steps: list[Step] = []
        """All that has been emitted, before it was put into gates of the table."""
        self.rounding = 0.0
        self._reader, self._own, self._run, self._outermost = reader, own, run, outermost
        self._open: list[list[Step]] = []
        """The steps so far of each definition that is being read, the innermost last."""
        self._known: dict[tuple[int, tuple[Value, ...]], list[Step]] = {}

    def apply(self, node: s.Application, scope: Scope) -> None:
        reader, name = self._reader, node.name.name
        own = self._own.get(name) if node.span.source.name != library.SOURCE else None
        gate = own or library.standard(name, reader.version)
        arguments = self._angles(node, scope)
        operands = [reader.qubits(operand, scope) for operand in node.operands]
        if isinstance(gate, Primitive) and gate.targets and not node.modifiers:
            # A short cut for most of a long file: one step, on qubits that are named one by one.
            wires = tuple([operand.wires[0] for operand in operands if operand.single])
            if len(set(wires)) == len(operands) and all([type(a.data) is float for a in arguments]):
                angles = tuple([known_real(argument, node.span) for argument in arguments])
                error = sum([argument.error for argument in arguments])
                self.emit([Step(gate.name, wires, angles, gate.controls, error)], node.span)
                return
        polarities, powers = self._modifiers(node, scope)
        needed = len(polarities) + (width := library.arity(gate)[1])
        if len(operands) != needed and (width or len(operands) < needed):
            raise errors.miscounted(node.span, name, needed, "qubit", len(operands))
        targets = list(broadcast(operands if width else operands[:needed], node.span))

        def applied(arguments: Sequence[Value], wanted: bool = True) -> None:
            if not wanted:
                return
            steps = self._steps(gate, arguments, node.span)
            for power in reversed(powers):
                if power is None:
                    steps = unitaries.inverse(steps)
                else:
                    exponent = known_real(power, node.span)
                    steps = unitaries.power(steps, width, exponent, power.error, node.span)
            for wires in targets:
                controls = wires[: len(polarities)]
                flips = [
                    Step("x", (w,)) for w, on in zip(controls, polarities, strict=True) if not on
                ]
                moved = unitaries.placed(steps, wires[len(controls) :], controls)
                self.emit([*flips, *moved, *flips] if moved else [], node.span)

        turns = isinstance(gate, Primitive) and gate.name in ROTATIONS
        if turns and isinstance(angle := arguments[0].data, Sum) and _all_whole(powers):
            # One rotation for each term, where case by case there would be exponentially many.
            applied([arguments[0]._replace(data=angle.constant)], bool(angle.constant))
            for condition, weight in angle.terms:
                reader.machine.branch(
                    condition, partial(applied, [Value(FLOAT, weight)]), node.span
                )
        else:
            applied(arguments)

    def _angles(self, node: s.Application, scope: Scope) -> list[Value]:
        self._reader.in_angle = True
        try:
            values = [(self._reader.value(each, scope), each.span) for each in node.arguments]
        finally:
            self._reader.in_angle = False
        return [Value(FLOAT, real(value, span), value.error) for value, span in values]

    def _modifiers(
        self, node: s.Application, scope: Scope
    ) -> tuple[list[bool], list[Value | None]]:
        """The value that each control asks for, and the exponents, with None for `inv`."""
        polarities: list[bool] = []
        powers: list[Value | None] = []
        for _, word, argument in node.modifiers:
            if word in ("inv", "pow"):
                powers.append(argument and self._reader.value(argument, scope))
            else:
                most = limits.current().width
                count = self._reader.fixed(argument, scope, "a control", most) if argument else 1
                polarities += [word == "ctrl"] * count
        return polarities, powers

    def _steps(
        self, gate: Primitive | s.GateDefinition, arguments: Sequence[Value], span: Span
    ) -> list[Step]:
        angles = tuple([known_real(argument, span) for argument in arguments])
        if isinstance(gate, Primitive):
            error = sum([argument.error for argument in arguments])
            wires = tuple(range(gate.controls + gate.targets))
            return [Step(gate.name, wires, angles, gate.controls, error)]
        if gate.body is None:
            if gate.name.name == "delay":  # This is how Qiskit writes a delay in version 2.
                return []
            raise errors.opaque_gate(span, gate.name.name, gate.span)
        key = id(gate), tuple(arguments)
        if key not in self._known:
            names: dict[str, Thing] = {
                name.name: value for name, value in zip(gate.parameters, arguments, strict=True)
            }
            names |= {name.name: Qubits([k], True) for k, name in enumerate(gate.qubits)}
            outer = BUILT_IN if gate.span.source.name == library.SOURCE else self._outermost
            self._open.append([])
            try:
                self._run(gate.body, Names(names, outer))
            except ProgramError as error:
                raise errors.in_gate(error, span, outer is BUILT_IN) from None
            self._known[key] = self._open.pop()
        return self._known[key]

    def emit(self, steps: Sequence[Step], span: Span) -> None:
        if self._open:
            self._open[-1] += steps
            if len(self._open[-1]) > limits.current().expansion:
                raise errors.too_long_a_gate(span)
            return
        self.steps += steps
        for step in steps:
            if step.name == PHASE and not step.controls:
                self.phase = math.remainder(self.phase + step.angles[0], math.tau)
                continue
            self.rounding += step.error
            if step.name != PHASE or step.angles[0]:
                gates, lost = unitaries.gates_of(step, self._spare, span)
                self.phase += lost
                for gate in gates:
                    self._reader.machine.emit(gate)

    def _spare(self, number: int) -> Wire:
        while len(self.spares) <= number:
            self.spares.append(Wire(self.wires))
            self.wires += 1
        return self.spares[number]


def _all_whole(powers: Sequence[Value | None]) -> bool:
    return all([power is None or power.type.kind in ("int", "uint") for power in powers])
