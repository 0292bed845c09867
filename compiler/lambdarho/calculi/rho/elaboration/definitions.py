"""Definitions, and the expansion of those that have parameters."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import field, replace

from lambdarho.base import limits, measured
from lambdarho.base.diagnostics import Note, ProgramError
from lambdarho.base.source import Span
from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import name_errors
from lambdarho.calculi.rho.elaboration.builtins import BORROWED, BUILTINS
from lambdarho.calculi.rho.elaboration.coercions import as_term, is_nearly_state, is_state
from lambdarho.calculi.rho.elaboration.expansion import Expansion
from lambdarho.calculi.rho.elaboration.expressions import (
    Elaborator,
    require_closed,
    used_at,
)
from lambdarho.calculi.rho.elaboration.scope import Scope, Table
from lambdarho.calculi.rho.elaboration.values import (
    Bits,
    Callee,
    Item,
    Quantity,
    Scaled,
    Tuned,
    Value,
    held_by,
    is_literal,
    is_measured,
    show_number,
    with_values,
)
from lambdarho.calculi.rho.elaboration.walker import Meaning
from lambdarho.calculi.rho.types import Arrow, Qubits, Type
from lambdarho_ir.records import dataclass

_NEVER_SHARED = (t.Measure, t.Discard, t.Reset, t.Kraus)
"""These are closed as they are, and at the head of an application take all that follows."""


@dataclass(slots=True)
class Namespace:
    """The declarations of one file, and what all the files of a program share."""

    expansion: Expansion
    made: list[t.Definition]
    """Every definition that is a term, each after those that it uses."""
    names: Table[Meaning] = field(default_factory=Table)
    types: Table[Type] = field(default_factory=Table)
    quantifiers: list[Span] = field(default_factory=list)
    """Where the file writes a ∀, which its header may forbid."""
    records: bool = True
    """Whether its header lets an outcome be wider than its state."""
    borrowed: bool = False
    """Whether it is another calculus's. The built-in names are not kept, as they do not pickle."""

    def elaborator(self, names: int, types: int) -> Elaborator:
        """One that sees this many of the file's definitions and types."""
        builtins = BORROWED if self.borrowed else BUILTINS
        scopes = Scope(self.names, names, builtins), Scope(self.types, types, {})
        return Elaborator(*scopes, self.expansion, self.quantifiers, self.records)

    def meaning_of(self, definition: s.Definition) -> Value:
        if definition.parameters:
            return _Template(self, definition).callee()
        elaborator = self.elaborator(self.names.size, self.types.size)
        return self.elaborate(definition, definition.name.text, elaborator)

    def replaced(self, definition: s.Definition, value: Value) -> Value:
        """A definition with a bound value for its body. Its signature still holds."""
        name = definition.name
        if definition.parameters:
            raise name_errors.bound_with_parameters(name)
        elaborator = self.elaborator(self.names.size, self.types.size)
        with elaborator.names.binding(name.text, value):
            return self.elaborate(definition._replace(body=name), name.text, elaborator)

    def elaborate(self, definition: s.Definition, name: str, elaborator: Elaborator) -> Value:
        signature = elaborator.types.read(definition.type) if definition.type else None
        with elaborator.types.variables_of(signature):
            item = elaborator.item(definition.body)
        if signature is None:
            return self.shared(item.value, name, definition.name.span)
        term = t.Annotated(item.span, body := as_term(item), signature)
        reference = self.shared(term, name, definition.name.span)
        # A literal stays one, so that it can still be added, controlled or stand in `(b, ρ)`.
        match body, signature:
            case t.Gate(_, gate), Arrow(Qubits(int(width))) if (
                is_literal(item.value) and width >= gate.width
            ):
                return replace(gate, width=width, placed=(), signed=gate.signed | {width})
        return item.value if is_state(item) or is_nearly_state(item) else reference

    def shared(self, value: Value, name: str, span: Span) -> Value:
        """The value in a form that can be used many times: a term becomes a reference to it."""
        if isinstance(value, Scaled):
            return Scaled(value.weight, self.shared(value.value, name, span))
        if not isinstance(value, t.Term) or isinstance(value, _NEVER_SHARED):
            return value
        reads = require_closed(value, "a parameter")
        self.made.append(t.define(span, name, value, self.expansion.calls, reads))
        return t.Ref(span, self.made[-1])


class _Template:
    """A definition with parameters. It is expanded once for each list of arguments.

    All measured arguments of one sort count as the same. The instance reads them from its own
    binders, which each call binds.
    """

    def __init__(self, namespace: Namespace, definition: s.Definition) -> None:
        self.namespace = namespace
        self.definition = definition
        self.visible = namespace.names.size + 1, namespace.types.size  # It sees itself.
        self.expanded: dict[tuple[Hashable, ...], tuple[Value, list[t.Binder]]] = {}
        self.applied: dict[tuple[Hashable, ...], Value] = {}

    def callee(self) -> Callee:
        names = [parameter.text for parameter in self.definition.parameters]
        for k, parameter in enumerate(self.definition.parameters):
            if parameter.text in names[:k]:
                raise name_errors.parameter_twice(parameter)
        return Callee(self.definition.name.text, names, self.expand)

    def expand(self, arguments: Sequence[Item], span: Span) -> Value:
        expansion = self.namespace.expansion
        expansion.spend(1, span)
        values = [
            value if isinstance(value, t.Ref) else self.namespace.shared(value, name.text, at)
            for (value, at), name in zip(arguments, self.definition.parameters, strict=True)
        ]
        key = tuple(map(_key, values))
        if key not in self.expanded:
            binders, inside = [], values.copy()
            for k, (value, name) in enumerate(zip(values, self.definition.parameters, strict=True)):
                if isinstance(value, Bits | Quantity) and is_measured(value):
                    binders.append(t.Binder(name.span, name.text))
                    inside[k] = held_by(binders[-1], value)
            self.expanded[key] = self._instance(inside, arguments, span), binders
        instance, binders = self.expanded[key]
        if not binders:
            return used_at(instance, span)
        given = [v.reading for v in values if isinstance(v, Bits | Quantity) and is_measured(v)]
        return self._given(used_at(instance, span), dict(zip(binders, given, strict=True)), span)

    def _given(self, value: Value, arguments: dict[t.Binder, t.Reading], span: Span) -> Value:
        """An instance, with its measured parameters bound."""
        if isinstance(value, Scaled):
            return Scaled(value.weight, self._given(value.value, arguments, span))
        if isinstance(value, t.Ref):
            term: t.Term = value
            for binder, reading in reversed(arguments.items()):
                term = t.Name(span, binder, reading, term)
            return term
        if not isinstance(value, Bits | Quantity | Tuned):
            return value
        # Equal calls share their result, or a recursion that calls itself twice would double it.
        if (key := (value, *arguments.values())) not in self.applied:
            held = [k for _, k in value.steps if k] if isinstance(value, Tuned) else [value.reading]
            size = sum(1 for reading in held for _ in measured.in_order(reading))
            self.namespace.expansion.spend(size // 4, span)
            self.applied[key] = with_values(value, arguments)
        return self.applied[key]

    def _instance(self, values: list[Value], arguments: Sequence[Item], span: Span) -> Value:
        expansion = self.namespace.expansion
        if expansion.depth >= (most := limits.current().recursion):
            raise name_errors.endless_expansion(self.definition.name.text, most, span)
        shown = [
            show_number(value) if isinstance(value, int | float | complex) else at.text[:20]
            for value, at in arguments
        ]
        name = f"{self.definition.name.text}({', '.join(shown)})"
        note, outer = Note(span, f"in the call {name}"), expansion.calls
        elaborator = self.namespace.elaborator(*self.visible)
        for parameter, value in zip(self.definition.parameters, values, strict=True):
            elaborator.names.local[parameter.text] = value
        expansion.calls = t.Calls(note, outer)
        expansion.depth += 1
        try:
            return self.namespace.elaborate(self.definition, name, elaborator)
        except ProgramError as error:
            raise error.noted(note) from None
        finally:
            expansion.calls = outer
            expansion.depth -= 1


def _key(argument: Value) -> Hashable:
    if isinstance(argument, t.Ref):
        return argument.definition
    if isinstance(argument, Bits):
        known = argument.reading
        return (known.value, known.width) if isinstance(known, measured.Constant) else Bits
    return (argument.range,) if isinstance(argument, Quantity) else argument
