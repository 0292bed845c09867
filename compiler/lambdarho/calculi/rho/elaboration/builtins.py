"""The names that every program starts with. A definition may shadow any of them."""

import cmath
import math
import operator
from collections.abc import Callable, Sequence

from lambdarho.base.source import Span
from lambdarho.calculi.rho.elaboration import gates, suffixes
from lambdarho.calculi.rho.elaboration.numbers import as_number, as_real, as_whole, calculate
from lambdarho.calculi.rho.elaboration.values import Callee, Item, NeedsPositions, Number, Pi, Value
from lambdarho_ir.gates import GATES, GateKind


def _on_numbers(name: str, function: Callable[[complex], Number]) -> Callee:
    return Callee(name, ["x"], lambda items, span: calculate(function, span, as_number(items[0])))


def _floor(items: Sequence[Item], span: Span) -> Value:
    # 0.29 * 100 is 28.999999999999996, and whoever wrote it means 29.
    number = as_real(items[0])
    return math.floor(number if isinstance(number, int) else number + 1e-12)


def _gate(kind: GateKind, spelling: str) -> Value:
    if not kind.angles:
        return gates.named(kind.name)
    return Callee(
        spelling,
        ["theta", "phi", "lambda"][: kind.angles],
        lambda items, _: gates.named(kind.name, [float(as_real(item)) for item in items]),
    )


def _pow(items: Sequence[Item], span: Span) -> Value:
    return gates.power(gates.demand(items[0]), as_whole(items[1], "the exponent of a gate"), span)


_FUNCTIONS = (cmath.sqrt, cmath.exp, cmath.sin, cmath.cos, cmath.asin, cmath.acos)
_CALLEES = (
    *(_on_numbers(function.__name__, function) for function in _FUNCTIONS),
    Callee("floor", ["x"], _floor),
    Callee("mod", ["a", "b"], lambda items, at: calculate(operator.mod, at, *map(as_real, items))),
    Callee("ctrl", ["G"], lambda items, span: gates.controlled(gates.demand(items[0]), span)),
    Callee("inv", ["G"], lambda items, _: suffixes.adjoint(items[0])),
    Callee("pow", ["G", "k"], _pow),
)

BUILTINS: dict[str, Value] = {
    "I": gates.IDENTITY,
    "pi": Pi(None),
    "π": Pi(None),
    **{name: NeedsPositions(name) for name in ("measure", "discard", "reset")},
    **{spelling: _gate(kind, spelling) for kind in GATES.values() for spelling in kind.spellings},
    **{callee.name: callee for callee in _CALLEES},
}
