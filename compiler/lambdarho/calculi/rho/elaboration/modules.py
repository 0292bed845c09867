"""Files, their imports, and the names that they are given from outside."""

from __future__ import annotations

from collections.abc import Collection
from functools import cache
from pathlib import Path
from typing import Any

from lambdarho.base.diagnostics import Errors, Note, ProgramError
from lambdarho.base.files import read_source
from lambdarho.base.source import Source, Span
from lambdarho.calculi import circuit_errors
from lambdarho.calculi.given import Bound, Earlier, Given, is_circuit
from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.dialects import FULL, Dialect, dialect_named
from lambdarho.calculi.rho.elaboration import name_errors
from lambdarho.calculi.rho.elaboration.coercions import term_or_none
from lambdarho.calculi.rho.elaboration.definitions import Namespace
from lambdarho.calculi.rho.elaboration.expansion import Expansion
from lambdarho.calculi.rho.elaboration.overrides import Overrides
from lambdarho.calculi.rho.elaboration.scope import Entry, Table
from lambdarho.calculi.rho.elaboration.values import Item, Value
from lambdarho.calculi.rho.parser import parse
from lambdarho.calculi.rho.typing.restrictions import enforce
from lambdarho.parsing.pasted_text import forgivingly
from lambdarho_ir.records import dataclass

LIBRARY = Path(__file__).parent.parent / "std.lrho"


@cache
def library() -> Source:
    return Source.of(LIBRARY.read_text(encoding="utf-8"), "<std>", LIBRARY)


@cache
def _library_syntax() -> s.File:
    """Parsing it takes longer than all the rest of a small program's check."""
    return parse(library())


@dataclass(frozen=True, slots=True)
class Module:
    """An elaborated file."""

    source: Source
    dialect: Dialect
    namespace: Namespace
    own: dict[str, Item]
    """The file's own definitions, each with the place of its body."""
    files: Collection[Path]
    """All the files of the program."""

    def terms(self) -> list[t.Term]:
        """The file's own definitions, as far as they are terms."""
        return [term for item in self.own.values() if (term := term_or_none(item))]


def load_module(source: Source, given: Given, errors: Errors) -> Module:
    """Elaborate a file and all that it imports.

    A declaration that fails is reported to `errors`, and left out.
    """
    loader = _Loader(given)
    module = loader.load(source, errors, given)
    if not errors.found:
        loader.overrides.require_all_used(module.own)
    return module


class _Loader:
    def __init__(self, given: Given, outer: _Loader | None = None) -> None:
        self.overrides = Overrides(given)
        self.expansion: Expansion = outer.expansion if outer else Expansion()
        self.made: list[t.Definition] = outer.made if outer else []
        self.cells: dict[Source, Namespace] = outer.cells if outer else {}
        self.loaded: dict[Path, Module] = {}
        self.files: dict[Path, None] = {}
        self.loading: dict[Path, str] = {}

    def load_whole(self, source: Source, given: Given | None = None) -> Module:
        module = self.load(source, errors := Errors(), given or {})
        errors.finish()
        return module

    def load(self, source: Source, errors: Errors, given: Given) -> Module:
        standard = source.path == LIBRARY and source is library()
        file = _library_syntax() if standard else parse(source, errors)
        dialect = dialect_named(file.header.text, file.header.span) if file.header else FULL
        space = Namespace(self.expansion, self.made, records=dialect.extensions)
        module = Module(source, dialect, space, {}, self.files)
        for name, outside in given.items():
            if isinstance(outside, Bound):
                span = Span(source, 0, 0)
                space.names.library[name] = Entry(self._bound(name, space, span), span, 0)
            elif isinstance(outside, Earlier):
                self._inherit(name, outside, module.namespace)
        if source.path:
            self.loading[source.path.resolve()] = source.name
        for declaration in file.declarations:
            try:
                self._declare(declaration, module)
            except ProgramError as error:
                errors.add(error)
                errors.lose(declaration.name.text if declaration.name else None)
        if not dialect.extensions:
            self.expansion.restricted.add(source)
            try:
                enforce(dialect, module.terms(), module.namespace.quantifiers)
            except ProgramError as error:
                errors.add(error)
        if source.path:
            self.loaded[source.path.resolve()] = module
            self.files[source.path.resolve()] = None
        return module

    def _declare(self, declaration: s.Definition | s.Alias | s.Import, module: Module) -> None:
        space = module.namespace
        match declaration:
            case s.Import(name=s.Name(span, name)):
                if name in self.overrides.bound:
                    value = self._bound(name, space, span)
                else:
                    value = space.shared(self._circuit(declaration, span, module), name, span)
                space.names.declare(name, value, span, span)
                module.own[name] = Item(value, span)
            case s.Import() if is_circuit(declaration.path):
                raise circuit_errors.import_needs_name(declaration.span)
            case s.Import():
                other = self._import(declaration, module.source).namespace
                _merge(space.names, other.names, declaration)
                _merge(space.types, other.types, declaration)
            case s.Alias(s.Name(span, name), written):
                type_ = space.elaborator(space.names.size, space.types.size).types.read(written)
                space.types.declare(name, type_, span, span)
            case s.Definition(s.Name(span, name)) if (
                name in self.overrides.bound and module.source.path != LIBRARY
            ):
                value = space.replaced(declaration, self._bound(name, space, span))
                space.names.declare(name, value, span, span)
                module.own[name] = Item(value, span)
            case s.Definition(s.Name(span, name)):
                value = space.meaning_of(declaration)
                if module.source.path != LIBRARY:
                    value = self.overrides.apply(name, value, span)
                space.names.declare(name, value, span, span)
                module.own[name] = Item(value, declaration.body.span)

    def _bound(self, name: str, space: Namespace, span: Span) -> Value:
        return space.shared(self.overrides.bound[name], name, span)

    def _circuit(self, declaration: s.Import, name: Span, importer: Module) -> Value:
        from lambdarho.calculi.rho.elaboration.circuits import value_of
        from lambdarho.openqasm import read

        if not is_circuit(declaration.path):
            raise circuit_errors.import_takes_no_name(name)
        source = read_source(_folder(importer.source) / declaration.path, declaration.span)
        try:
            file = read(source, self.overrides.given)
            value = value_of(file, name)
        except ProgramError as error:
            raise error.noted(Note(declaration.span, "imported here")) from None
        self.overrides.used.update(file.inputs)
        self.files |= {each.path.resolve(): None for each in file.sources if each.path}
        return value

    def _inherit(self, name: str, cell: Earlier, space: Namespace) -> None:
        """The cell is elaborated anew, so that no program can change what another one holds."""
        if cell.source not in self.cells:
            loader = _Loader(cell.given, self)
            self.cells[cell.source] = loader.load_whole(cell.source, cell.given).namespace
        other = self.cells[cell.source]
        _lend(space.names, other.names, name)
        _lend(space.types, other.types, name)

    def _import(self, declaration: s.Import, importer: Source) -> Module:
        if declaration.path == "std":
            source = library()
        else:
            source = read_source(_folder(importer) / declaration.path, declaration.span)
        assert source.path
        if (path := source.path.resolve()) in self.loading:
            names = list(self.loading.values())[list(self.loading).index(path) :]
            raise name_errors.import_cycle(names, declaration.span)
        try:
            return self.loaded.get(path) or forgivingly(self.load_whole, source)
        except ProgramError as error:
            raise error.noted(Note(declaration.span, "imported here")) from None
        finally:
            self.loading.pop(path, None)


def _folder(source: Source) -> Path:
    return source.path.parent if source.path else Path()


def _lend(table: Table[Any], lender: Table[Any], name: str) -> None:
    if entry := lender.entries.get(name) or lender.library.get(name):
        table.library[name] = entry._replace(order=0)


def _merge(table: Table[Any], imported: Table[Any], declaration: s.Import) -> None:
    """Bring in all that the other file sees, except its `main`."""
    standard = declaration.path == "std"
    for name, entry in (imported.entries if standard else imported.library).items():
        table.library.setdefault(name, Entry(entry.meaning, entry.span, table.size))
    for name, entry in imported.entries.items():
        if not standard and name != "main":
            table.declare(name, entry.meaning, entry.span, declaration.span)
