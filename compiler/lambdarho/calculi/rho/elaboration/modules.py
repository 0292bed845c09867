"""Files, their imports, and the names that they are given from outside."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lambdarho.base.diagnostics import Errors, Note, ProgramError
from lambdarho.base.files import read_source
from lambdarho.base.literals import Amplitudes
from lambdarho.base.source import Source, Span
from lambdarho.calculi.given import Bound, Earlier, Given
from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.dialects import FULL, Dialect, dialect_named
from lambdarho.calculi.rho.elaboration import name_errors, numbers
from lambdarho.calculi.rho.elaboration.coercions import term_or_none
from lambdarho.calculi.rho.elaboration.definitions import Namespace
from lambdarho.calculi.rho.elaboration.expansion import Expansion
from lambdarho.calculi.rho.elaboration.scope import Entry, Table
from lambdarho.calculi.rho.elaboration.values import Item, Ket, Matrix, Value
from lambdarho.calculi.rho.parser import parse
from lambdarho.calculi.rho.typing.restrictions import enforce
from lambdarho.parsing.pasted_text import forgivingly

LIBRARY = Path(__file__).parent.parent / "std.lrho"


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


class Overrides:
    """The values that `--define` gives, and which of them have found their definition."""

    def __init__(self, given: Given) -> None:
        self.given = {k: v for k, v in given.items() if not isinstance(v, Bound | Earlier)}
        self.bound = {k: _value_of(v) for k, v in given.items() if isinstance(v, Bound)}
        self.used: set[str] = set()

    def apply(self, name: str, default: Value, span: Span) -> Value:
        if name not in self.given:
            return default
        if not numbers.is_number(default):
            raise name_errors.overrides_no_number(name, default, span)
        self.used.add(name)
        source = Source.of(str(self.given[name]), f"<define {name}>")
        value = forgivingly(_Loader({}).load_whole, source).own.get("main")
        if value is None:
            raise name_errors.override_is_no_number(name)
        return numbers.as_number(value)

    def require_all_used(self, known: Collection[str]) -> None:
        for name in self.given.keys() - self.used:
            raise name_errors.nothing_to_override(name, known)


class _Loader:
    def __init__(self, given: Given, outer: _Loader | None = None) -> None:
        self.overrides = Overrides(given)
        self.expansion: Expansion = outer.expansion if outer else Expansion()
        self.made: list[t.Definition] = outer.made if outer else []
        self.cells: dict[Source, Namespace] = outer.cells if outer else {}
        self.loaded: dict[Path, Module] = {}
        self.loading: dict[Path, str] = {}

    def load_whole(self, source: Source, given: Given | None = None) -> Module:
        module = self.load(source, errors := Errors(), given or {})
        errors.finish()
        return module

    def load(self, source: Source, errors: Errors, given: Given) -> Module:
        file = parse(source, errors)
        dialect = dialect_named(file.header.text, file.header.span) if file.header else FULL
        space = Namespace(self.expansion, self.made, records=dialect.extensions)
        module = Module(source, dialect, space, {}, self.loaded)
        for name, outside in given.items():
            if isinstance(outside, Bound):
                module.namespace.names.library[name] = Entry(
                    _value_of(outside), Span(source, 0, 0), 0
                )
            elif isinstance(outside, Earlier):
                self._inherit(name, outside, module.namespace)
        if source.path:
            self.loading[source.path.resolve()] = source.name
        for declaration in file.declarations:
            try:
                self._declare(declaration, module)
            except ProgramError as error:
                errors.add(error)
                errors.lose(None if isinstance(declaration, s.Import) else declaration.name.text)
        if not dialect.extensions:
            self.expansion.restricted.add(source)
            try:
                enforce(dialect, module.terms(), module.namespace.quantifiers)
            except ProgramError as error:
                errors.add(error)
        if source.path:
            self.loaded[source.path.resolve()] = module
        return module

    def _declare(self, declaration: s.Definition | s.Alias | s.Import, module: Module) -> None:
        space = module.namespace
        match declaration:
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
                value = space.replaced(declaration, self.overrides.bound[name])
                space.names.declare(name, value, span, span)
                module.own[name] = Item(value, span)
            case s.Definition(s.Name(span, name)):
                value = space.meaning_of(declaration)
                if module.source.path != LIBRARY:
                    value = self.overrides.apply(name, value, span)
                space.names.declare(name, value, span, span)
                module.own[name] = Item(value, declaration.body.span)

    def _inherit(self, name: str, cell: Earlier, space: Namespace) -> None:
        """The cell is elaborated anew, so that no program can change what another one holds."""
        if cell.source not in self.cells:
            loader = _Loader(cell.given, self)
            self.cells[cell.source] = loader.load_whole(cell.source, cell.given).namespace
        other = self.cells[cell.source]
        _lend(space.names, other.names, name)
        _lend(space.types, other.types, name)

    def _import(self, declaration: s.Import, importer: Source) -> Module:
        folder = importer.path.parent if importer.path else Path()
        if declaration.path == "std":
            source = Source.of(LIBRARY.read_text(encoding="utf-8"), "<std>", LIBRARY)
        else:
            source = read_source(folder / declaration.path, declaration.span)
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


def _value_of(bound: Bound) -> Value:
    name, value = bound
    if isinstance(value, Amplitudes):
        return Ket((value,))
    if isinstance(value, int | float | complex):
        return value
    remedy = f"check the array bound to `{name}`: a gate is unitary, and a state has trace 1"
    return Matrix((value,), remedy)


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
