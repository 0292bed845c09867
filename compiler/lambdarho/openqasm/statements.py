"""Running a checked file: what is known is computed, and the rest becomes the circuit.

`break`, `continue`, `return` and `end` each set a flag. Where a measurement decides a flag, what
follows is read under the condition that it is not set.

Actions are closures, because a call through `functools.partial` would recurse on the C stack.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple, assert_never

from lambdarho.base import limits
from lambdarho.base.source import Span
from lambdarho.openqasm import errors, pragmas
from lambdarho.openqasm import syntax as s
from lambdarho.openqasm.checking import Checker
from lambdarho.openqasm.expressions import Evaluator
from lambdarho.openqasm.gates import BUILT_IN, Gates
from lambdarho.openqasm.machine import Slot
from lambdarho.openqasm.names import Names
from lambdarho.openqasm.operators import binary
from lambdarho.openqasm.places import Bits, Qubits, Scope, Stride, Table, Thing, shape_of
from lambdarho.openqasm.values import BOOL, DURATION, INT, Needed, Value, cast, known, truth
from lambdarho.openqasm.variables import assign, store, variable
from lambdarho_ir.circuit import Reset, Wire
from lambdarho_ir.conditions import (
    FALSE,
    TRUE,
    Condition,
    as_constant,
    conjunction,
    disjunction,
    negation,
)

_Action = Callable[[], object]


class _Exits(NamedTuple):
    """The flag of each jump that is possible here, and where `return` leaves its value."""

    flags: Mapping[str, Slot]
    result: Thing | None = None


class Interpreter(Evaluator):
    def __init__(
        self, version: int, checked: Checker, inputs: Mapping[str, s.Expression | s.Listed]
    ) -> None:
        super().__init__(version, checked.subroutines)
        self.outermost = Names({}, BUILT_IN)
        self.gates = Gates(self, checked.gates, self._gate_body, self.outermost)
        self.qubits_declared: list[Wire] = []
        self.bits_declared: list[tuple[Slot, Span]] = []
        self._inputs, self._physical = inputs, checked.physical
        self._ended = self.machine.slot(BOOL)
        self._jumps = 0
        self._calls_open: list[s.Subroutine] = []
        self._fuel = limits.Fuel()

    def run(self, statements: Sequence[s.Statement]) -> None:
        if self._physical:
            self._allocate(self._physical.number + 1, self._physical.span)
        exits = _Exits({"end": self._ended})
        for node in self._in_turn(statements, self.outermost, exits):
            # What is declared after `end` still has its place among the qubits and the bits.
            if isinstance(node, s.Declaration) and node.type.kind in ("qubit", "bit"):
                self._declare(node._replace(initial=None, qualifier=""), self.outermost)
            elif isinstance(node, s.Declaration) and node.qualifier == "const":
                self._declare(node, self.outermost)

    def _gate_body(self, body: s.Block, scope: Scope) -> None:
        self._statement(body, scope, _Exits({}))

    def _in_turn(
        self, statements: Sequence[s.Statement], scope: Scope, exits: _Exits
    ) -> Sequence[s.Statement]:
        """Read the statements, and return those that no path reaches."""

        def step(node: s.Statement) -> _Action:
            return lambda: self._statement(node, scope, exits)

        actions = ((node.span, step(node)) for node in statements)
        return statements[self._until_stopped(actions, exits.flags.values()) :]

    def _until_stopped(self, actions: Iterator[tuple[Span, _Action]], flags: Iterable[Slot]) -> int:
        """Do each on the paths that have set none of the flags. Return how many were done."""
        done = 0

        def stretch(going: bool) -> None:
            nonlocal done
            if not going or first is None:
                return
            jumps = self._jumps
            for flag in flags if done else ():
                self.machine.assume_zero(flag)
            for _, action in chain([first], actions):
                action()
                done += 1
                if self._jumps != jumps:
                    return

        going = TRUE
        while first := next(actions, None):
            if done and (going := self._going(flags, first[0])) == FALSE:
                break
            self.machine.branch(going, stretch, first[0])
        return done

    def _going(self, flags: Iterable[Slot], span: Span) -> Condition:
        return negation(disjunction([truth(self.machine.get(flag), span) for flag in flags]))

    def _statement(self, node: s.Statement, scope: Scope, exits: _Exits) -> None:
        span = node.span
        match node:
            case s.Application():
                self._timed(node.duration, scope)
                self.by_cases(lambda: self.gates.apply(node, scope), span)
            case s.Assignment(_, target, value):
                self.by_cases(
                    lambda: assign(self, self.thing(target, scope), value, scope, span), span
                )
            case s.Resetting(_, operand):
                self.by_cases(lambda: self._reset(operand, scope, span), span)
            case s.Block(_, statements):
                self._fuel.burn(span, len(statements))
                self._in_turn(statements, Names({}, scope), exits)
            case s.If(_, condition, then, otherwise):
                self._choose(self.condition(condition, scope), then, otherwise, scope, exits, span)
            case s.Declaration():
                self._declare(node, scope)
            case s.Alias(_, name, target):
                try:
                    scope.names[name.name] = self.thing(target, scope)
                except Needed:
                    raise errors.not_constant(target.span, "an alias") from None
            case s.Evaluated(_, s.Call() as call) if call.name in self.subroutines:
                self.by_cases(lambda: self.call(call, scope), span)
            case s.Evaluated(_, expression):
                self.by_cases(lambda: self.thing(expression, scope), span)
            case s.Idle(_, duration, operands):
                self._timed(duration, scope)
                self.by_cases(lambda: [self.qubits(each, scope) for each in operands], span)
            case s.For():
                self.by_cases(lambda: self._for(node, scope, exits), span)
            case s.While():
                self._while(node, scope, exits)
            case s.Switch():
                self.by_cases(lambda: self._switch(node, scope, exits), span)
            case s.Jump():
                self._jump(node, scope, exits)
            case s.Directive(_, "pragma"):
                pragmas.obey(node, self.gates, scope)
            case s.GateDefinition() | s.Subroutine() | s.Directive():
                pass
            case _:
                assert_never(node)

    def _timed(self, node: s.Expression | None, scope: Scope) -> None:
        if node:
            self.by_cases(lambda: cast(self.value(node, scope), DURATION, node.span), node.span)

    def _reset(self, operand: s.Expression, scope: Scope, span: Span) -> None:
        for wire in self.qubits(operand, scope).wires:
            self.machine.emit(Reset(Wire(wire), span))

    def _allocate(self, count: int, span: Span) -> range:
        if len(self.qubits_declared) + count > limits.current().width:
            raise errors.too_wide(span, "the circuit")
        self.gates.wires += count
        wires = range(self.gates.wires - count, self.gates.wires)
        self.qubits_declared += map(Wire, wires)
        return wires

    def _declare(self, node: s.Declaration, scope: Scope) -> None:
        span, kind, name, initial, qualifier = node
        if kind.kind == "qubit":
            if self._physical:
                raise errors.physical_and_declared(self._physical.span, span)
            size = self.type(kind, scope).size
            wires = self._allocate(1 if size is None else size, span)
            scope.names[name.name] = Qubits(wires, size is None)
            return
        if qualifier == "const" and initial and not isinstance(initial, s.Listed):
            try:
                value = cast(self.value(initial, scope), self.type(kind, scope), span)
                known(value.data)
            except Needed:
                raise errors.not_constant(initial.span, "a constant") from None
            scope.names[name.name] = value
            return
        made = variable(self, kind, scope, scope is self.outermost)
        if isinstance(made, Bits) and scope is self.outermost:
            if len(self.bits_declared) + len(made.slots) > limits.current().width:
                raise errors.too_wide(span, "the circuit")
            self.bits_declared += [(slot, span) for slot in made.slots]
            for slot in made.slots:
                self.machine.home(slot)
        if qualifier == "input" and (initial := self._inputs.get(name.name)) is None:
            raise errors.no_input(span, name.name)
        if initial:
            self.by_cases(lambda: assign(self, made, initial, scope, span), span)
        scope.names[name.name] = made

    def _choose(
        self,
        condition: Condition,
        then: s.Statement,
        otherwise: s.Statement | None,
        scope: Scope,
        exits: _Exits,
        span: Span,
    ) -> None:
        def arm(side: bool) -> None:
            if body := (then if side else otherwise):
                self._statement(body, Names({}, scope), exits)

        self.machine.branch(condition, arm, span)

    def _switch(self, node: s.Switch, scope: Scope, exits: _Exits) -> None:
        subject, seen = self.value(node.subject, scope), dict[int, Span]()
        if subject.type.kind not in ("int", "uint", "bit"):
            raise errors.wrong_kind(
                node.subject.span, "a whole number", f"of type `{subject.type}`"
            )
        tests = []
        for case in node.cases:
            matches = []
            for label in case.labels:
                if (number := self.whole(label, scope)) in seen:
                    raise errors.repeated_case(label.span, seen[number])
                seen[number] = label.span
                equal = binary("==", subject, Value(INT, number), label.span, lambda bit: bit)
                matches.append(truth(equal, label.span))
            tests.append(disjunction(matches) if matches else TRUE)

        def arm(k: int, taken: bool) -> None:
            if taken:
                self._statement(node.cases[k].body, scope, exits)
            elif k + 1 < len(tests):
                self.machine.branch(
                    tests[k + 1], lambda side: arm(k + 1, side), node.cases[k + 1].span
                )

        arm(-1, False)

    def _round(self, body: s.Statement, scope: Scope, exits: _Exits, broke: Slot) -> None:
        self.expand(body.span)
        flags = {**exits.flags, "break": broke, "continue": self.machine.slot(BOOL)}
        self._statement(body, scope, _Exits(flags, exits.result))

    def _for(self, node: s.For, scope: Scope, exits: _Exits) -> None:
        broke, kind = self.machine.slot(BOOL), node.type or s.Declared(node.span, "int", None)

        def turn(member: Thing) -> None:
            made = variable(self, kind, scope)
            self.by_cases(lambda: store(self, made, member, at), at)
            self._round(node.body, Names({node.name.name: made}, scope), exits, broke)

        def step(member: Thing) -> _Action:
            return lambda: turn(member)

        at, members = node.over.span, self._members(node.over, kind, scope)
        rounds = ((node.span, step(member)) for member in members)
        self._until_stopped(rounds, [*exits.flags.values(), broke])

    def _members(
        self, over: s.Expression | s.Range | s.Listed, kind: s.Declared, scope: Scope
    ) -> Iterable[Thing]:
        if isinstance(over, s.Range):
            stride = self.subscript(over, scope)
            assert isinstance(stride, Stride)
            start, step, stop = stride
            if start is None or stop is None:
                raise errors.open_range(over.span)
            return (Value(INT, k) for k in range(start, stop + (1 if step > 0 else -1), step))
        members: Sequence[Thing]
        if isinstance(over, s.Listed):
            members = [self.value(m, scope) for m in over.members if not isinstance(m, s.Listed)]
        elif isinstance(whole := self.thing(over, scope), Table):
            members = whole.members
        elif isinstance(whole, Bits):
            members = whole.slots
        else:
            raise errors.wrong_kind(over.span, "a range, a set, bits or an array", "something else")
        # The body may write what the loop runs over.
        copies = [variable(self, kind, scope) for _ in members]
        for copy, member in zip(copies, members, strict=True):
            store(self, copy, member, over.span)
        return copies

    def _while(self, node: s.While, scope: Scope, exits: _Exits) -> None:
        """It is unrolled for as long as it is known whether it goes on."""
        machine, span = self.machine, node.span
        broke = machine.slot(BOOL)
        flags, jumps = [*exits.flags.values(), broke], self._jumps

        def test() -> Condition:
            going = TRUE if self._jumps == jumps else self._going(flags, span)
            if going == TRUE or (going != FALSE and not self.calls(node.condition)):
                return conjunction([going, self.condition(node.condition, scope)])
            holds = machine.slot(BOOL)
            self.test_where(going, holds, node.condition, scope)
            return truth(machine.get(holds), span)

        def body() -> None:
            self._round(node.body, Names({}, scope), exits, broke)

        last = mark = machine.mark()
        while going := as_constant(test()):
            body()
            last, mark = mark, machine.mark()
        if going is None:
            machine.rewind(last)
            machine.loop(test, body, span)

    def _jump(self, node: s.Jump, scope: Scope, exits: _Exits) -> None:
        if node.word == "end" and any([each.returns for each in self._calls_open]):
            raise errors.end_in_expression(node.span)
        if (value := node.value) and (result := exits.result) is not None:
            self.by_cases(lambda: assign(self, result, value, scope, node.span), node.span)
        self.machine.put([exits.flags[node.word]], [Value(BOOL, 1)], node.span)
        self._jumps += 1

    def call(self, node: s.Call, scope: Scope) -> Value | None:
        definition, inner = self.subroutines[node.name], Names({}, self.outermost)
        assert definition.body
        self.expand(node.span)
        if len(self._calls_open) >= limits.current().recursion:
            raise errors.too_deep_a_recursion(node.span)
        wires: list[int] = []
        for parameter, argument in zip(definition.parameters, node.arguments, strict=True):
            given = self._argument(
                parameter.type, inner, self.thing(argument, scope), argument.span
            )
            inner.names[parameter.name.name] = given
            wires += given.wires if isinstance(given, Qubits) else ()
        if len(set(wires)) < len(wires):
            raise errors.repeated_qubit(node.span)
        result = definition.returns and variable(self, definition.returns, inner)
        returned, jumps, ended = self.machine.slot(BOOL), self._jumps, self._ended.value
        self._calls_open.append(definition)
        self._statement(
            definition.body, inner, _Exits({"end": self._ended, "return": returned}, result)
        )
        self._calls_open.pop()
        if self._ended.value is ended:
            self._jumps = jumps
        if result is not None and returned.value.data == 0:
            raise errors.wrong_return(node.span, node.name, True)
        return None if result is None else self.load(result, node.span)

    def _argument(self, kind: s.Declared, scope: Scope, given: Thing, span: Span) -> Thing:
        """Qubits and arrays are passed by reference, and all else by value."""
        if kind.kind == "qubit":
            size = self.type(kind, scope).size
            if not isinstance(given, Qubits):
                raise errors.wrong_kind(span, "a qubit", "classical")
            if len(given.wires) != (size or 1):
                raise errors.unequal_sizes(span, size or 1, len(given.wires))
            return Qubits(given.wires, size is None)
        if not kind.access:
            store(self, made := variable(self, kind, scope), given, span)
            return made
        shape, wanted = shape_of(given), tuple([self.whole(size, scope) for size in kind.shape])
        if not shape or (
            len(shape) != self.whole(kind.rank, scope) if kind.rank else shape != wanted
        ):
            raise errors.wrong_kind(span, f"`{kind.span.text}`", "of another shape")
        return given
