"""The names that every program starts with. A definition may shadow any of them."""

import cmath
import math
import operator
from collections.abc import Callable, Sequence
from functools import partial

from lambdarho.base.source import Span
from lambdarho.calculi.rho.elaboration import (
    channels,
    gates,
    printed,
    quantities,
    strings,
    suffixes,
    tuned,
)
from lambdarho.calculi.rho.elaboration.numbers import as_number, as_real, calculate
from lambdarho.calculi.rho.elaboration.values import Callee, Item, NeedsPositions, Number, Pi, Value
from lambdarho_ir.gates import GATES, GateKind

_Call = Callable[[Sequence[Item], Span], Value]


def _formula(name: str, parameters: Sequence[str], known: _Call) -> Callee:
    """A function of numbers, which waits for run time if one of them is measured."""

    def call(items: Sequence[Item], span: Span) -> Value:
        if quantities.any_measured(items):
            return quantities.calculate(name, items, span)
        return known(items, span)

    return Callee(name, parameters, call)


def _on_numbers(name: str, function: Callable[[complex], Number]) -> Callee:
    return _formula(name, ["x"], lambda items, span: calculate(function, span, as_number(items[0])))


def _floor(items: Sequence[Item], span: Span) -> Value:
    # 0.29 * 100 is 28.999999999999996, and whoever wrote it means 29.
    number = as_real(items[0])
    return math.floor(number if isinstance(number, int) else number + 1e-12)


def _gate(kind: GateKind, spelling: str) -> Value:
    if not kind.angles:
        return gates.named(kind.name)

    def call(items: Sequence[Item], _: Span) -> Value:
        if quantities.any_measured(items):
            return tuned.named(kind.name, items)
        return gates.named(kind.name, [float(as_real(item)) for item in items])

    return Callee(spelling, ["theta", "phi", "lambda"][: kind.angles], call)


SQUARE_ROOT = _on_numbers("sqrt", cmath.sqrt)

_FUNCTIONS = (cmath.exp, cmath.sin, cmath.cos, cmath.asin, cmath.acos)
_CALLEES = (
    SQUARE_ROOT,
    *(_on_numbers(function.__name__, function) for function in _FUNCTIONS),
    _formula("floor", ["x"], _floor),
    _formula("mod", ["a", "b"], lambda xs, span: calculate(operator.mod, span, *map(as_real, xs))),
    Callee("ctrl", ["G"], lambda items, span: tuned.controlled(tuned.demand(items[0]), span)),
    Callee("inv", ["G"], lambda items, _: suffixes.adjoint(items[0])),
    Callee("pow", ["G", "k"], lambda items, at: tuned.power(tuned.demand(items[0]), items[1], at)),
)
_OWN = (
    Callee("xor", ["a", "b", "…"], partial(strings.bitwise, "xor"), variadic=True),
    Callee("and", ["a", "b", "…"], partial(strings.bitwise, "and"), variadic=True),
    Callee("or", ["a", "b", "…"], partial(strings.bitwise, "or"), variadic=True),
    Callee("not", ["a"], strings.invert),
    Callee("parity", ["b"], strings.parity),
    Callee("weight", ["b"], strings.weight),
    Callee("bits", ["v", "m"], strings.truncate),
    Callee("kraus", ["K0", "K1", "…"], channels.kraus, variadic=True),
    Callee("array", ["entries"], printed.array),
    Callee("Statevector", ["entries"], printed.statevector),
    Callee("Operator", ["rows"], printed.operator),
    Callee("DensityMatrix", ["rows"], printed.operator),
)

BORROWED: dict[str, Value] = {
    "I": gates.IDENTITY,
    "pi": Pi(None),
    "π": Pi(None),
    **{name: NeedsPositions(name) for name in ("measure", "discard", "reset")},
    **{spelling: _gate(kind, spelling) for kind in GATES.values() for spelling in kind.spellings},
    **{callee.name: callee for callee in _CALLEES},
}
"""Those that the other calculi know too."""

BUILTINS = BORROWED | {callee.name: callee for callee in _OWN}
