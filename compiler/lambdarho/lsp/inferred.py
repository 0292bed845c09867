"""Types for an editor: of variables as well as definitions, and of a file that has errors."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any, NamedTuple

from lambdarho.base import measured as m
from lambdarho.base.diagnostics import Errors, ProgramError, count
from lambdarho.base.source import Source, Span
from lambdarho.calculi.nonlinear import types as simple
from lambdarho.calculi.nonlinear.reading import NonlinearReader
from lambdarho.calculi.registry import family_of
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration.coercions import term_or_none
from lambdarho.calculi.rho.elaboration.modules import load_module
from lambdarho.calculi.rho.elaboration.values import Callee, Item, Value, kind_of, show_number
from lambdarho.calculi.rho.types import Arrow, Forall, Qubits, Type, Unknown, show
from lambdarho.calculi.rho.typing.inference import Inference
from lambdarho.calculi.rho.typing.schemes import Scheme, generalize, least_type
from lambdarho.lsp.symbols import Symbol

Describe = Callable[[Symbol], str | None]
"""What to write after a name, such as ` : 1 -o 1` or ` = 3`."""

_MOST_INSTANCES = 50
_MOST_SHOWN = 4


def describer(source: Source) -> Describe:
    family = family_of(source)
    with suppress(ProgramError):
        if family != "bang":
            return (_Rho if family == "rho" else _Nonlinear)(source).describe
    return lambda symbol: None


def describe_value(value: Value, span: Span) -> str | None:
    """For a value that mentions no definition."""
    if isinstance(value, Callee):
        return f"({', '.join(value.parameters)})"
    if isinstance(value, int | float | complex):
        return f" = {show_number(value)}"
    if (term := term_or_none(Item(value, span))) is None:
        return None
    inference = Inference({})
    scheme = generalize(inference.infer(term), inference.constraints)
    return f" : {show(least_type(scheme, polymorphic=True))}"


class _Bound(NamedTuple):
    """A variable's type, in one expansion of the definition that holds it."""

    type: Type
    owner: Scheme | None
    """With all of its bounds. It is None if the definition has an error."""
    reading: t.Reading | None = None
    """Of a measured value, whose length is then given as the width of a state."""


class _Rho:
    def __init__(self, source: Source) -> None:
        self._module = load_module(source, {}, Errors())
        self._schemes: dict[t.Definition, Scheme] = {}
        self._failed: set[t.Definition] = set()
        self._variables: dict[tuple[int, int], list[_Bound]] = defaultdict(list)
        self._values: dict[t.Binder, t.Reading] = {}
        for definition in self._module.namespace.made:
            self._infer(definition)

    def describe(self, symbol: Symbol) -> str | None:
        if symbol.is_local:
            bound = self._variables.get((symbol.span.start, symbol.span.end), [])
            shown = list(dict.fromkeys(map(self._shown, bound[:_MOST_INSTANCES])))
            more = ["…"] * (len(shown) > _MOST_SHOWN)
            return " : " + " or ".join(shown[:_MOST_SHOWN] + more) if shown else None
        space = self._module.namespace
        table = space.types if symbol.is_type else space.names
        for entry in (table.entries.get(symbol.name), table.library.get(symbol.name)):
            if entry and entry.span[1:] == symbol.span[1:]:
                meaning: Any = entry.meaning
                return f" = {show(meaning)}" if symbol.is_type else self._value(meaning, entry.span)
        return None

    def _value(self, value: Value, span: Span) -> str | None:
        if (term := term_or_none(Item(value, span))) is None:
            return describe_value(value, span) or f"  # {kind_of(value)}"
        self._infer(definition := t.define(span, "", term))
        if definition in self._failed:
            return None
        return f" : {show(self._least(self._schemes[definition]))}"

    def _infer(self, definition: t.Definition) -> None:
        found: dict[Hashable, Type] = {}
        inference, whole = Inference(self._schemes, found), None
        self._schemes[definition] = Scheme(Unknown(), [])
        with suppress(ProgramError):
            self._schemes[definition] = scheme = inference.scheme_of(definition)
            whole = Scheme(scheme.type, inference.constraints.bounds)
        terms = list(t.subterms(definition.body))
        uses = [term.definition for term in terms if isinstance(term, t.Ref)]
        if whole is None or not self._failed.isdisjoint(uses):
            self._failed.add(definition)
            whole = None
        for key, type_ in found.items():
            if isinstance(key, t.Binder):
                self._keep(key, _Bound(type_, whole))
        for term in terms:
            if isinstance(term, t.Open | t.Name):
                if (binder := t.binders_of(term)[0]) in inference.lengths:
                    self._keep(
                        binder, _Bound(Qubits(inference.lengths[binder]), whole, m.Leaf(binder))
                    )
                if isinstance(term, t.Name):
                    self._values.setdefault(binder, term.value)

    def _keep(self, binder: t.Binder, bound: _Bound) -> None:
        if binder.span.source.text is self._module.source.text:
            self._variables[binder.span.start, binder.span.end].append(bound)

    def _shown(self, bound: _Bound) -> str:
        if bound.reading and self._is_number(bound.reading):
            return "number"
        shown = self._type_of(bound)
        if bound.reading is None:
            return shown
        return count(int(shown), "bit") if shown.isdigit() else "bits"

    def _is_number(self, reading: t.Reading) -> bool:
        while True:
            if isinstance(reading, m.Leaf) and reading.name in self._values:
                reading = self._values[reading.name]
            elif isinstance(reading, m.Select):
                reading = reading.operands[1]
            else:
                return isinstance(reading, m.Number | m.Unsigned | m.Weight | m.Arithmetic)

    def _type_of(self, bound: _Bound) -> str:
        """At the widths, and with the letters, that the definition is reported with."""
        if bound.owner is None:
            return show(bound.type)
        both = self._least(Scheme(Arrow(bound.owner.type, bound.type), bound.owner.bounds))
        while isinstance(both, Forall):
            both = both.body
        assert isinstance(both, Arrow)
        return show(both.result)

    def _least(self, scheme: Scheme) -> Type:
        return least_type(scheme, polymorphic=self._module.dialect.polymorphic)


class _Nonlinear(NonlinearReader):
    def __init__(self, source: Source) -> None:
        self._variables: dict[int, simple.Type] = {}
        with suppress(ProgramError):
            super().__init__(source, {})

    def describe(self, symbol: Symbol) -> str | None:
        if not symbol.is_local:
            known = self.definitions.get(symbol.name)
            return known and f" : {simple.show(known[0].type)[0]}"
        if (type_ := self._variables.get(symbol.span.start)) is None:
            return None
        # Shown after its definition's type, it has the same letters.
        above = [d.type for d, at in self.definitions.values() if at.start <= symbol.span.start]
        return f" : {simple.show(*above[-1:], type_)[-1]}"

    def note(self, binder: Span, type_: simple.Type) -> None:
        self._variables[binder.start] = type_
