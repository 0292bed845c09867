"""The values that a program is given from outside its text."""

from collections.abc import Collection

from lambdarho.base.literals import Amplitudes, Unitary
from lambdarho.base.measured import Leaf
from lambdarho.base.source import Source, Span
from lambdarho.calculi.given import Bound, Earlier, Given, Open
from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho.elaboration import name_errors, numbers
from lambdarho.calculi.rho.elaboration.definitions import Namespace
from lambdarho.calculi.rho.elaboration.expansion import Expansion
from lambdarho.calculi.rho.elaboration.values import Item, Ket, Matrix, Quantity, Range, Value
from lambdarho.calculi.rho.parser import parse
from lambdarho.parsing.pasted_text import forgivingly


class Overrides:
    """The values that `--define` gives, and which of them have found their definition."""

    def __init__(self, given: Given) -> None:
        self.given = {k: v for k, v in given.items() if not isinstance(v, Bound | Earlier | Open)}
        self.open = {k: _left_open(v) for k, v in given.items() if isinstance(v, Open)}
        self.bound = {k: _value_of(v) for k, v in given.items() if isinstance(v, Bound)}
        self.used: set[str] = set()

    def apply(self, name: str, default: Value, span: Span) -> Value:
        if name not in self.given and name not in self.open:
            return default
        # A default may be worked out from a number that is left open.
        if not numbers.is_number(default) and not isinstance(default, Quantity):
            raise name_errors.overrides_no_number(name, default, span)
        self.used.add(name)
        if name in self.open:
            return self.open[name]
        source = Source.of(str(self.given[name]), f"<define {name}>")
        value = forgivingly(_main_of, source)
        if value is None:
            raise name_errors.override_is_no_number(name)
        return numbers.as_number(value)

    def require_all_used(self, known: Collection[str]) -> None:
        for name in {*self.given, *self.open} - self.used:
            raise name_errors.nothing_to_override(name, known)


def _main_of(source: Source) -> Item | None:
    space, main = Namespace(Expansion(), []), None
    for declaration in parse(source).declarations:
        if isinstance(declaration, s.Definition):
            span, name = declaration.name
            space.names.declare(name, value := space.meaning_of(declaration), span, span)
            main = Item(value, declaration.body.span) if name == "main" else main
    return main


def _left_open(number: Open) -> Quantity:
    return Quantity(Leaf(number.binder), Range.REAL)


def _value_of(bound: Bound) -> Value:
    name, value = bound
    if isinstance(value, Amplitudes):
        return Ket((value,))
    if isinstance(value, int | float | complex | Unitary):
        return value
    if isinstance(value, Open):
        return _left_open(value)
    if callable(value):
        term: Value = value(Span(Source("<bind>", name), 0, len(name)))
        return term
    remedy = f"check the array bound to `{name}`: a gate is unitary, and a state has trace 1"
    return Matrix((value,), remedy)
