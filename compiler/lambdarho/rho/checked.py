"""The front end as a whole: from a source to definitions that are known to be well typed."""

from collections.abc import Mapping
from dataclasses import dataclass

from lambdarho import limits
from lambdarho.diagnostics import ProgramError, did_you_mean
from lambdarho.rho import terms as t
from lambdarho.rho.elaboration.coercions import as_term
from lambdarho.rho.elaboration.modules import Module, load_module
from lambdarho.rho.elaboration.values import Callee, Item, Number, kind_of
from lambdarho.rho.types import Type, show
from lambdarho.rho.typing.affine import uses_in
from lambdarho.rho.typing.inference import Inference
from lambdarho.rho.typing.schemes import Scheme, generalize, least_type
from lambdarho.source import Source, Span


@dataclass(frozen=True, slots=True)
class Entry:
    """A definition to run, at its least type."""

    definition: t.Definition
    type: Type

    def term(self) -> t.Term:
        """Its term, unless that is too large to run."""
        if self.definition.size > limits.PROGRAM_SIZE:
            message = (
                f"with each definition written out, `{self.definition.name}` has more than "
                f"{limits.PROGRAM_SIZE:,} terms and gates"
            )
            raise ProgramError("too-large", message, self.definition.span, "make it smaller")
        return self.definition.body


class CheckedFile:
    """A file whose every definition has passed the type checker."""

    def __init__(self, source: Source, overrides: Mapping[str, Number | str]) -> None:
        self.module: Module = load_module(source, overrides)
        self.schemes: dict[t.Definition, Scheme] = {}
        for definition in self.module.namespace.made:
            self._check(definition)

    def entry(self, name: str) -> Entry:
        item = self._item(name)
        term = as_term(item)
        if isinstance(term, t.Ref):
            definition = term.definition
        else:
            self._check(definition := t.define(item.span, name, term))
        polymorphic = self.module.dialect.polymorphic
        return Entry(definition, least_type(self.schemes[definition], polymorphic=polymorphic))

    def describe(self, name: str) -> str:
        """A definition's type, or what it is if it has none."""
        value = self.module.own[name].value
        if isinstance(value, Callee):
            return f"typed at each use of {name}({', '.join(value.parameters)})"
        try:
            as_term(self.module.own[name])
        except ProgramError:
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
        start = Span(module.source, 0, 0)
        if not table.size:
            remedy = "write an expression such as `H |0>`, or `def main = …`"
            raise ProgramError("no-entry", "there is no program here", start, remedy)
        remedy = (
            f"add `def {name} = …`, or pick one with `--entry {next(reversed(module.own), 'NAME')}`"
        )
        close = did_you_mean(name, module.own) if name != "main" else None
        raise ProgramError("no-entry", f"there is no definition `{name}`", start, close or remedy)

    def _check(self, definition: t.Definition) -> None:
        try:
            uses_in(definition.body)
            inference = Inference(self.schemes)
            type_ = inference.infer(definition.body)
            self.schemes[definition] = generalize(type_, inference.constraints)
        except ProgramError as error:
            error.notes += t.call_notes(definition.calls)
            raise
