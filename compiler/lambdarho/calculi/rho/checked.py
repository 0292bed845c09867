"""The front end as a whole: from a source to definitions that are known to be well typed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from lambdarho.base import limits
from lambdarho.base.diagnostics import Errors, ProgramError
from lambdarho.base.source import Source
from lambdarho.calculi.given import Given
from lambdarho.calculi.rho import errors
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration.coercions import as_term, term_or_none
from lambdarho.calculi.rho.elaboration.modules import Module, load_module
from lambdarho.calculi.rho.elaboration.values import Callee, Item, kind_of
from lambdarho.calculi.rho.parser import parse
from lambdarho.calculi.rho.syntax import Definition
from lambdarho.calculi.rho.types import Type, Unknown, show
from lambdarho.calculi.rho.typing.affine import uses_in
from lambdarho.calculi.rho.typing.inference import Inference
from lambdarho.calculi.rho.typing.outcome_widths import with_outcome_widths
from lambdarho.calculi.rho.typing.schemes import Scheme, least_type
from lambdarho_ir.records import dataclass


@dataclass(frozen=True, slots=True)
class Entry:
    """A definition to run, at its least type."""

    definition: t.Definition
    type: Type
    schemes: Mapping[t.Definition, Scheme]
    opens: bool
    """Whether the program may open a result, and so need the width of every outcome."""

    def term(self, name: str = "size") -> t.Term:
        """Its term, unless that is past the limit of this name."""
        if self.definition.size > (limit := getattr(limits.current(), name)):
            raise errors.too_large_written_out(self.definition, name, limit)
        if self.opens:
            return with_outcome_widths(self.definition, self.type, self.schemes)
        return self.definition.body


class CheckedFile:
    """A file whose every definition has passed the type checker."""

    def __init__(self, source: Source, given: Given) -> None:
        self.module: Module = load_module(source, given, errors := Errors())
        self.schemes: dict[t.Definition, Scheme] = {}
        self._check_new(errors)

    def entry(self, name: str) -> Entry:
        return self._entry_of(self._item(name), name)

    def common(self, texts: Sequence[str]) -> tuple[list[Entry], Type]:
        """Expressions in the file's scope, with the least type that they all have."""
        entries = [self._expression(text) for text in texts]
        span = entries[0].definition.span
        uses = tuple(t.Ref(span, entry.definition) for entry in entries)
        try:
            either = t.Sum(span, (1 / len(uses),) * len(uses), uses)
            type_ = self._entry_of(Item(either, span), "either").type
        except ProgramError:
            raise errors.types_differ(
                [(e.definition.name, e.type) for e in entries], span
            ) from None
        return [replace(entry, type=type_) for entry in entries], type_

    def _expression(self, text: str) -> Entry:
        space = self.module.namespace
        source = Source.of(text, "<argument>")
        match parse(source).declarations:
            case [Definition(_, [], None, body)]:
                item = space.elaborator(space.names.size, space.types.size).item(body)
            case _:
                raise errors.not_one_term(source)
        self._check_new(Errors())
        return self._entry_of(item, text)

    def _entry_of(self, item: Item, name: str) -> Entry:
        term = as_term(item)
        if isinstance(term, t.Ref):
            definition = term.definition
        else:
            self._check(definition := t.define(item.span, name, term))
        polymorphic = self.module.dialect.polymorphic
        type_ = least_type(self.schemes[definition], polymorphic=polymorphic)
        return Entry(definition, type_, self.schemes, self.module.namespace.expansion.opens)

    def describe(self, name: str) -> str:
        """A definition's type, or what it is if it has none."""
        value = self.module.own[name].value
        if isinstance(value, Callee):
            return f"typed at each use of {name}({', '.join(value.parameters)})"
        if term_or_none(self.module.own[name]) is None:
            return kind_of(value).removeprefix("a ").removeprefix("an ")
        return show(self.entry(name).type)

    def _item(self, name: str) -> Item:
        module = self.module
        if name in module.own:
            return module.own[name]
        table = module.namespace.names
        found = table.entries.get(name) or table.library.get(name)
        if found and not isinstance(found.meaning, t.Binder):
            return Item(found.meaning, found.span)
        if not table.size:
            raise errors.no_program(
                module.source, bool(module.dialect.header or module.namespace.types.size)
            )
        raise errors.no_definition(name, list(module.own), module.source)

    def _check_new(self, errors: Errors) -> None:
        """A definition that fails gets every type, so that its uses are checked on their own."""
        for definition in self.module.namespace.made:
            if definition not in self.schemes:
                try:
                    self._check(definition)
                except ProgramError as error:
                    errors.add(error)
                    self.schemes[definition] = Scheme(Unknown(), [])
        errors.finish()

    def _check(self, definition: t.Definition) -> None:
        try:
            uses_in(definition.body)
            records = definition.span.source not in self.module.namespace.expansion.restricted
            inference = Inference(self.schemes, records=records)
            self.schemes[definition] = inference.scheme_of(definition)
        except ProgramError as error:
            notes = [*error.notes, *t.call_notes(definition.calls)]
            raise error.placed(definition.span).amended(notes=notes) from None
