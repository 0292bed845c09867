"""The rules that hold for all of a file, run or not: names, arities, and what may stand where."""

from collections.abc import Iterable
from typing import NamedTuple, assert_never

from lambdarho.base.source import Span
from lambdarho.openqasm import errors, library
from lambdarho.openqasm import syntax as s
from lambdarho.openqasm.names import Names
from lambdarho.openqasm.operators import CONSTANTS, FUNCTIONS

_FUNCTIONS = {**FUNCTIONS, "sizeof": (1, 2)}


class _Entry(NamedTuple):
    span: Span
    role: str
    """`const`, `readonly`, `variable` or `qubit`."""
    outermost: bool


class _Place(NamedTuple):
    scope: Names[_Entry]
    within: s.GateDefinition | s.Subroutine | None = None
    looping: bool = False

    def inner(self) -> "_Place":
        return _Place(Names({}, self.scope), self.within, self.looping)


class Checker:
    def __init__(self, version: int) -> None:
        self.gates: dict[str, s.GateDefinition] = {}
        self.subroutines: dict[str, s.Subroutine] = {}
        self.physical: s.Physical | None = None
        """The physical qubit with the highest number."""
        self._version = version
        self._borrowed: dict[tuple[str, str], Span] = {}
        """Where each standard name is first used, after which the file may not define it."""

    def check(self, statements: Iterable[s.Statement]) -> None:
        place = _Place(Names({}))
        for statement in statements:
            self._statement(statement, place)

    def _statement(self, node: s.Statement, place: _Place) -> None:
        match node:
            case s.Application():
                self._application(node, place)
            case s.Declaration(span, kind, name, initial, qualifier):
                if kind.kind == "qubit" or qualifier == "input":
                    self._global(span, "a declaration of qubits or of an input", place)
                self._expressions([kind, initial], place)
                self._declare(name, _role(node), place)
            case s.Alias(_, name, target):
                self._expressions([target], place)
                self._declare(name, self._role_of(target, place), place)
            case s.GateDefinition() | s.Subroutine():
                self._definition(node, place)
            case s.Evaluated(_, expression):
                if isinstance(expression, s.Name | s.Call):
                    self._refuse_bare_gate(expression, place)
                self._expressions([expression], place)
            case s.Assignment(_, target, value):
                self._expressions([target, value], place)
                if (role := self._role_of(target, place)) != "variable":
                    raise errors.not_assignable(target.span, role)
            case s.Resetting(span, operand):
                self._outside_gates(span, "`reset`", place)
                self._operands([operand], place)
            case s.Idle(_, duration, operands):
                self._expressions([duration], place)
                self._operands(operands, place)
            case s.Block(_, statements):
                inner = place.inner()
                for statement in statements:
                    self._statement(statement, inner)
            case s.If(_, condition, then, otherwise):
                self._expressions([condition], place)
                for arm in (then, otherwise) if otherwise else (then,):
                    self._statement(arm, place.inner())
            case s.For(_, kind, name, over, body):
                self._expressions([kind, over], place)
                self._declare(name, "variable", inner := place.inner()._replace(looping=True))
                self._statement(body, inner)
            case s.While(_, condition, body):
                self._expressions([condition], place)
                self._statement(body, place.inner()._replace(looping=True))
            case s.Switch(_, subject, cases):
                self._expressions([subject], place)
                for case in cases:
                    if not case.labels and case is not cases[-1]:
                        raise errors.misplaced(case.span, "`default`", "as the last case")
                    self._expressions(case.labels, place)
                    self._statement(case.body, place)
            case s.Jump():
                self._jump(node, place)
            case s.Directive(span, word, _):
                if word != "@" and (word != "pragma" or place.scope.outer):
                    where = "at the start" if word == "OPENQASM" else "outside all blocks"
                    raise errors.misplaced(span, f"`{word}`", where)
            case _:
                assert_never(node)

    def _application(self, node: s.Application, place: _Place) -> None:
        name = node.name.name
        if (own := self.gates.get(name)) is None:
            if name not in library.NAMES or name in self.subroutines:
                called = name in self.subroutines
                raise errors.unknown_gate(node.name.span, [*self.gates, *library.NAMES], called)
            self._borrowed.setdefault(("gate", name), node.name.span)
        elif own is place.within:
            raise errors.recursive_gate(node.name.span)
        angles, qubits = library.arity(own or library.standard(name, self._version))
        if len(node.arguments) != angles:
            raise errors.miscounted(node.span, name, angles, "parameter", len(node.arguments))
        if not node.modifiers and len(node.operands) != qubits and name != "gphase":
            raise errors.miscounted(node.span, name, qubits, "qubit", len(node.operands))
        self._expressions([*node.arguments, node.duration], place)
        self._expressions([modifier.argument for modifier in node.modifiers], place)
        self._operands(node.operands, place)

    def _refuse_bare_gate(self, node: s.Name | s.Call, place: _Place) -> None:
        name = node.name
        if name in self.subroutines or place.scope.get(name):
            return
        if name in self.gates or name in library.NAMES:
            gate = self.gates.get(name) or library.standard(name, self._version)
            raise errors.miscounted(node.span, name, library.arity(gate)[1], "qubit", 0)

    def _definition(self, node: s.GateDefinition | s.Subroutine, place: _Place) -> None:
        self._global(node.span, "a definition", place)
        name, inner = node.name.name, place.inner()._replace(within=node)
        if earlier := self.gates.get(name) or self.subroutines.get(name):
            raise errors.declared_twice(node.name.span, earlier.name.span)
        self._refuse_late(node.name, "gate" if isinstance(node, s.GateDefinition) else "function")
        if isinstance(node, s.GateDefinition):
            self.gates[name] = node
            for parameter in node.parameters:
                self._declare(parameter, "const", inner)
            for qubit in node.qubits:
                self._declare(qubit, "qubit", inner)
        else:
            self.subroutines[name] = node
            self._expressions([node.returns], inner)
            for argument in node.parameters:
                self._expressions([argument.type], inner)
                self._declare(argument.name, _role(argument), inner)
        for statement in node.body.statements if node.body else ():
            self._statement(statement, inner)

    def _jump(self, node: s.Jump, place: _Place) -> None:
        if node.word == "end":
            self._outside_gates(node.span, "`end`", place)
        elif node.word != "return":
            if not place.looping:
                raise errors.misplaced(node.span, f"`{node.word}`", "in a loop")
        elif not isinstance(place.within, s.Subroutine):
            raise errors.misplaced(node.span, "`return`", "in a subroutine")
        elif (node.value is None) != (place.within.returns is None):
            raise errors.wrong_return(node.span, place.within.name.name, node.value is None)
        self._expressions([node.value], place)

    def _expressions(
        self, nodes: Iterable[s.Expression | s.Range | s.Listed | s.Declared | None], place: _Place
    ) -> None:
        for node in nodes:
            match node:
                case None | s.Literal():
                    pass
                case s.Name():
                    self._role_of(node, place)
                case s.Indexed(_, base, subscripts):
                    self._expressions([base, *subscripts], place)
                case s.Binary(_, _, left, right):
                    self._expressions([left, right], place)
                case s.Unary(_, _, operand):
                    self._expressions([operand], place)
                case s.Physical(span, number):
                    self._outside_gates(span, "a physical qubit", place)
                    if self.physical is None or number > self.physical.number:
                        self.physical = node
                case s.Call():
                    self._call(node, place)
                case s.Cast(_, kind, operand):
                    self._expressions([kind, operand], place)
                case s.Measured(span, operand):
                    self._outside_gates(span, "`measure`", place)
                    self._operands([operand], place)
                case s.DurationOf(_, body):
                    self._statement(body, place)
                case s.Range(_, start, step, stop):
                    self._expressions([start, step, stop], place)
                case s.Listed(_, members):
                    self._expressions(members, place)
                case s.Declared(_, _, size, shape, rank):
                    self._expressions([size, *shape, rank], place)
                case _:
                    assert_never(node)

    def _operands(self, nodes: Iterable[s.Expression], place: _Place) -> None:
        for node in nodes:
            if not s.plain_index(node):
                self._expressions([node], place)
            if self._role_of(node, place) != "qubit":
                raise errors.wrong_kind(node.span, "a qubit", "classical")

    def _call(self, node: s.Call, place: _Place) -> None:
        if own := self.subroutines.get(node.name):
            if own.body is None:
                raise errors.extern_call(node.span, node.name, own.span)
            self._outside_gates(node.span, "a call of a subroutine", place)
            counts: tuple[int, ...] = (len(own.parameters),)
        elif node.name in _FUNCTIONS:
            self._borrowed.setdefault(("function", node.name), node.span)
            counts = _FUNCTIONS[node.name]
        else:
            raise errors.unknown_name(node.span, node.name, [*self.subroutines, *_FUNCTIONS])
        if len(node.arguments) not in counts:
            raise errors.miscounted(
                node.span, node.name, counts[0], "argument", len(node.arguments)
            )
        self._expressions(node.arguments, place)

    def _role_of(self, node: s.Expression, place: _Place) -> str:
        while isinstance(node, s.Indexed):
            node = node.base
        if isinstance(node, s.Binary) and node.operator == "++":
            roles = self._role_of(node.left, place), self._role_of(node.right, place)
            return roles[roles[0] == "variable"]
        if not isinstance(node, s.Name):
            return "qubit" if isinstance(node, s.Physical) else "const"
        if entry := place.scope.get(node.name):
            if place.within and entry.outermost and entry.role != "const":
                raise errors.not_visible(node.span, entry.span)
            return entry.role
        if node.name not in CONSTANTS:
            raise errors.unknown_name(node.span, node.name, [*place.scope.visible(), *CONSTANTS])
        self._borrowed.setdefault(("constant", node.name), node.span)
        return "const"

    def _declare(self, name: s.Name, role: str, place: _Place) -> None:
        if earlier := place.scope.names.get(name.name):
            raise errors.declared_twice(name.span, earlier.span)
        if not place.scope.outer:
            self._refuse_late(name, "constant")
        place.scope.names[name.name] = _Entry(name.span, role, not place.scope.outer)

    def _refuse_late(self, name: s.Name, kind: str) -> None:
        if used := self._borrowed.get((kind, name.name)):
            raise errors.defined_after_use(name.span, used)

    def _global(self, span: Span, what: str, place: _Place) -> None:
        if place.scope.outer:
            raise errors.misplaced(span, what, "outside all blocks")

    def _outside_gates(self, span: Span, what: str, place: _Place) -> None:
        if isinstance(place.within, s.GateDefinition):
            raise errors.misplaced(span, what, "outside the definitions of gates")


def _role(node: s.Declaration) -> str:
    if node.type.kind == "qubit":
        return "qubit"
    if node.type.access == "readonly":
        return "readonly"
    return "const" if node.qualifier == "const" else "variable"
