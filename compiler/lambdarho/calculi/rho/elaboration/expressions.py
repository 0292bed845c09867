"""The walk over expressions, which resolves names and works out all that is known."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import assert_never

from lambdarho.base.diagnostics import Errors, ProgramError
from lambdarho.base.literals import Unitary
from lambdarho.base.measured import Constant
from lambdarho.base.source import Span
from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration import (
    bindings,
    control,
    linear,
    measured_errors,
    name_errors,
    numbers,
    operators,
    printed,
    quantities,
    strings,
    suffixes,
    sums,
    value_errors,
)
from lambdarho.calculi.rho.elaboration.annotations import TypeReader
from lambdarho.calculi.rho.elaboration.builtins import SQUARE_ROOT
from lambdarho.calculi.rho.elaboration.coercions import as_term
from lambdarho.calculi.rho.elaboration.expansion import Expansion
from lambdarho.calculi.rho.elaboration.labels import read_label, read_labels
from lambdarho.calculi.rho.elaboration.scope import Scope
from lambdarho.calculi.rho.elaboration.values import (
    Bits,
    Callee,
    Item,
    Matrix,
    Number,
    Quantity,
    Scaled,
    Value,
    is_measured,
)
from lambdarho.calculi.rho.elaboration.walker import Meaning
from lambdarho.calculi.rho.types import Type
from lambdarho_ir.arrays import np

_POSITIONS = (s.Places, s.Positions)
_PLACED = (t.Ref, t.Measure, t.Discard, t.Reset, t.Kraus)
_SHORT = 40
_STD = Path(__file__).parent.parent / "std.lrho"


class Elaborator:
    """Works out the expressions of one definition."""

    def __init__(
        self,
        names: Scope[Meaning],
        types: Scope[Type],
        expansion: Expansion,
        quantifiers: list[Span],
        records: bool,
    ) -> None:
        self.names = names
        self.types = TypeReader(types, self._number_named, quantifiers, records)
        self.expansion = expansion

    def item(self, expr: s.Expr) -> Item:
        return Item(self._value(expr), expr.span)

    def term(self, expr: s.Expr) -> t.Term:
        return as_term(self.item(expr))

    def _value(self, expr: s.Expr) -> Value:
        span = expr.span
        match expr:
            case s.Name():
                return self._lookup(expr)
            case s.Number():
                return numbers.read_number(expr.text, span)
            case s.Product():
                factors = [(f.divides, self._pieces(f.pieces)) for f in expr.factors]
                return self.expansion.hold(operators.multiply(factors, span), span)
            case s.Group():
                return self._value(expr.items[0]) if len(expr.items) == 1 else self._pair(expr)
            case s.Chain():
                return self.expansion.hold(
                    _chain(expr.operator, self._operands(expr.parts), span), span
                )
            case s.Comparison():
                return quantities.compare(self.item(expr.left), expr.sign, self.item(expr.right))
            case s.Root():
                return SQUARE_ROOT.call([self.item(expr.operand)], span)
            case s.Ket():
                return _ket(expr)
            case s.Matrix():
                return self._matrix(expr)
            case s.Printed():
                return printed.read(span)
            case s.Annotated():
                type_ = self.types.read(expr.type)
                with self.types.variables_of(type_):
                    return t.Annotated(span, self.term(expr.body), type_)
            case s.Function():
                return bindings.function(self, expr)
            case s.Let():
                return bindings.let(self, expr)
            case s.Letcase():
                scrutinee = self.term(expr.scrutinee)
                bits, labels = read_labels(expr)
                binder = t.Binder(expr.name.span, expr.name.text)
                with self.names.binding(binder.name, binder):
                    arms = tuple(map(as_term, self._operands([arm.body for arm in expr.arms])))
                return t.Letcase(span, expr.mixing, binder, scrutinee, bits, labels, arms)
            case s.If():
                return control.branch(self, expr)
            case s.When():
                return control.guarded(self, expr)
            case s.For():
                return control.unroll(self, expr)
            case s.Repeat():
                body = operators.as_function(self.item(expr.body))
                require_closed(body, "the body of `repeat`")
                return t.Repeat(span, body, len(expr.label.text), read_label(expr.label))
            case _:
                assert_never(expr)

    def _operands(self, parts: Sequence[s.Expr]) -> list[Item]:
        """A gate that a chain writes many times is worked out once."""
        gates: dict[str, Value] = {}
        items: list[Item] = []
        for part in parts:
            source, start, end = span = part.span
            text = source.plain[start:end] if end - start <= _SHORT else ""
            if known := gates.get(text):
                items.append(Item(known, span))
                continue
            try:
                value = self._value(part)
            except ProgramError as error:
                raise self._with_later(error, parts[len(items) + 1 :]) from None
            if text and isinstance(value, Unitary):
                gates[text] = value
            items.append(Item(value, span))
        return items

    def _with_later(self, first: ProgramError, parts: Sequence[s.Expr]) -> ProgramError:
        """The error of one part, together with those of the parts after it."""
        if self.expansion.depth:  # A call that fails is not remembered, and recursion repeats it.
            return first
        errors = Errors()
        errors.add(first)
        for part in parts:
            try:
                self._value(part)
            except ProgramError as error:
                errors.add(error)
        return first.amended(others=errors.found[1:])

    def _lookup(self, name: s.Name) -> Value:
        meaning = self.names.find(name.text)
        if meaning is None:
            defined = rf"^def {re.escape(name.text)}[ (]"
            in_std = bool(re.search(defined, _STD.read_text("utf-8"), re.MULTILINE))
            raise name_errors.unknown_value(name, self.names.closest(name.text), in_std=in_std)
        if isinstance(meaning, t.Binder):
            return t.Var(name.span, meaning)
        return used_at(meaning, name.span)

    def _number_named(self, name: s.Name) -> Number | None:
        meaning = self.names.find(name.text)
        if isinstance(meaning, Bits | Quantity):
            return numbers.as_number(Item(meaning, name.span), "a width")
        return meaning if isinstance(meaning, int | float) else None

    def _pieces(self, pieces: Sequence[s.Piece]) -> list[Item]:
        """The values side by side, each with its arguments and suffixes worked in."""
        rest = list(reversed(pieces))
        items: list[Item] = []
        while rest:
            piece = rest.pop()
            if isinstance(piece, s.Power):
                base, exponent = items.pop(), self._exponent(piece, rest)
                span = base.span.to(exponent.span)
                items.append(Item(suffixes.superscript(base, exponent, span), span))
            elif isinstance(piece, _POSITIONS):
                base, positions = items.pop(), control.listed(self, piece)
                span = base.span.to(piece.span)
                items.append(Item(suffixes.at_positions(base, positions, span), span))
            elif isinstance(piece, s.Adjoint):
                base = items.pop()
                items.append(Item(suffixes.adjoint(base), base.span.to(piece.span)))
            else:
                items.append(self._called(piece, rest))
        return items

    def _called(self, expr: s.Expr, rest: list[s.Piece]) -> Item:
        """The value of one piece, which takes the next as its arguments if it has parameters."""
        item = self.item(expr)
        callee = item.value
        if not (isinstance(callee, Callee) and rest and isinstance(group := rest[-1], s.Group)):
            return item
        span = expr.span.to(rest.pop().span)
        if len(group.items) != len(callee.parameters) and not callee.variadic:
            raise name_errors.argument_count(callee, len(group.items), span)
        return Item(callee.call([self.item(argument) for argument in group.items], span), span)

    def _exponent(self, power: s.Power, rest: list[s.Piece]) -> Item:
        """Powers group to the right. Positions after a string are its own, as in `2^b[0]`."""
        item = self._called(power.exponent, rest)
        while isinstance(item.value, Bits) and rest and isinstance(picks := rest[-1], _POSITIONS):
            span = item.span.to(rest.pop().span)
            item = Item(strings.pick(item, control.listed(self, picks), span), span)
        if rest and isinstance(higher := rest[-1], s.Power):
            rest.pop()
            exponent = self._exponent(higher, rest)
            span = item.span.to(exponent.span)
            item = Item(suffixes.superscript(item, exponent, span), span)
        if power.negative and is_measured(item.value):
            negated = quantities.calculate("*", [Item(-1, item.span), item], item.span)
            return Item(negated, item.span)
        return Item(-numbers.as_number(item), item.span) if power.negative else item

    def _matrix(self, expr: s.Matrix) -> Matrix:
        printed.require_square(expr.rows, expr.span)
        what = "an entry of a matrix"
        rows = [[complex(numbers.as_number(self.item(e), what)) for e in row] for row in expr.rows]
        return Matrix((np.array(rows, dtype=np.complex128),), origin=expr.span)

    def _pair(self, pair: s.Group) -> t.Term:
        """`(b^m, t)` or `(b, t)`"""
        if len(pair.items) != 2:
            raise value_errors.no_tuples(pair.span)
        first, second = pair.items
        bits = None
        if isinstance(first, s.Product) and len(first.factors) == 1:
            base, *rest = first.factors[0].pieces
            if rest and isinstance(rest[0], s.Power) and isinstance(base, s.Expr):
                power, later = rest[0], rest[:0:-1]
                exponent = self._exponent(power, later)
                if not later:
                    first, bits = base, numbers.as_width(exponent, "the number of outcome bits")
        item = self.item(first)
        if is_measured(item.value):
            if bits is not None:
                raise measured_errors.stated_length(pair.items[0].span)
            return t.Record(pair.span, strings.as_string(item), self.term(second))
        match item.value:
            case Bits(Constant(outcome, width)) if bits is None:
                if not (bits := width):
                    raise measured_errors.empty_outcome(item.span)
            case _:
                outcome = numbers.as_whole(item, "an outcome", 0)
        if bits is not None and outcome >> bits:
            raise value_errors.outcome_too_wide(outcome, bits, first.span)
        return t.Known(pair.span, outcome, bits, self.term(second))


def used_at(value: Value, span: Span) -> Value:
    """A named value at one of its uses, where any error about that use should point."""
    if isinstance(value, _PLACED):
        return replace(value, span=span)
    if isinstance(value, Scaled):
        return Scaled(value.weight, used_at(value.value, span))
    return value


def require_closed(term: t.Term, what: str) -> list[t.Binder]:
    """It may still read measured values, which are returned."""
    free = t.free_variables(term)
    for use in t.subterms(term) if free else ():
        if isinstance(use, t.Var) and use.binder in free:
            raise name_errors.not_closed(what, use)
    return sorted(free, key=lambda binder: binder.span.start)


def _chain(sign: str, items: list[Item], span: Span) -> Value:
    if sign == "|>":
        return operators.pipe(items[0], items[1:], span)
    if sign == ">>":
        return t.compose(span, [operators.as_function(item) for item in items])
    return sums.add(items, span) if sign == "+" else operators.tensor(items, span)


def _ket(expr: s.Ket) -> Value:
    ket = linear.ket_of(expr.ket)
    if expr.bra is None:
        return ket
    if len(expr.bra) != len(expr.ket):
        raise value_errors.bra_length(len(expr.ket), len(expr.bra), expr.span)
    return linear.outer(ket.factors, linear.ket_of(expr.bra).factors, expr.span)
