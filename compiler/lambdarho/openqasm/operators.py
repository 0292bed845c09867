"""The operators and the built-in functions, on values that are known now or only at run time."""

import cmath
import math
import operator
from collections.abc import Callable, Sequence
from typing import Any

from lambdarho.base.source import Span
from lambdarho.openqasm import errors, words
from lambdarho.openqasm.values import (
    BIT,
    BOOL,
    COMPLEX,
    DURATION,
    FLOAT,
    INT,
    UINT,
    WIDEST,
    Sum,
    Type,
    Value,
    as_sum,
    cast,
    known,
    known_real,
    real,
    scaled,
    summed,
    truth,
    truth_value,
    whole,
)
from lambdarho.openqasm.words import Hold, Word, low_bits, settled, word, wrapped
from lambdarho_ir.conditions import FALSE, conjunction, disjunction, negation, parity

CONSTANTS = {"pi": math.pi, "π": math.pi, "tau": math.tau, "τ": math.tau}
CONSTANTS |= {"euler": math.e, "ℇ": math.e}
REAL_FUNCTIONS: dict[str, Callable[[float], float]] = {
    **{name: getattr(math, name) for name in "sin cos tan asin acos atan exp log sqrt".split()},
    **{"arcsin": math.asin, "arccos": math.acos, "arctan": math.atan, "ln": math.log},
}
FUNCTIONS = dict.fromkeys([*REAL_FUNCTIONS, "floor", "ceiling", "popcount", "real", "imag"], (1,))
FUNCTIONS |= dict.fromkeys(["mod", "pow", "rotl", "rotr"], (2,))
"""How many arguments each takes."""

_Operation = Callable[[Any, Any], Any]
_COMPARISONS: dict[str, _Operation] = {"==": operator.eq, "!=": operator.ne, "<": operator.lt}
_COMPARISONS |= {"<=": operator.le, ">": operator.gt, ">=": operator.ge}
_RING: dict[str, _Operation] = {"+": operator.add, "-": operator.sub, "*": operator.mul}
_FIELD: dict[str, _Operation] = {**_RING, "/": operator.truediv, "**": operator.pow}
_BITWISE = {"&": conjunction, "|": disjunction, "^": parity}


def unary(sign: str, value: Value, span: Span, hold: Hold) -> Value:
    kind, data = value.type, value.data
    if sign == "!" or (sign == "~" and kind == BOOL):
        return truth_value(negation(truth(value, span)))
    if not isinstance(data, int | tuple):
        if sign == "~":
            raise errors.no_operator(span, sign, str(kind))
        return value._replace(data=scaled(data, -1) if isinstance(data, Sum) else -data)
    if sign == "~":
        return _typed(kind, settled(words.inverted(word(data))), span)
    negated = _arithmetic("-", 0, data, span, hold)
    return _typed(INT if kind.kind in ("bit", "bool") else kind, negated, span, value.error)


def binary(sign: str, a: Value, b: Value, span: Span, hold: Hold) -> Value:
    kinds = {a.type.kind, b.type.kind}
    if "duration" in kinds:
        return _timed(sign, a, b, span)
    if "angle" in kinds and (result := _angular(sign, a, b, span, hold)):
        return result
    x, y = a.data, b.data
    if "angle" in kinds or not (isinstance(x, int | tuple) and isinstance(y, int | tuple)):
        return _continuous(sign, a, b, span)
    if sign == "==" and a.type in (BIT, BOOL) and y == 1:
        return Value(BOOL, x)
    if sign in _COMPARISONS:
        return _compared(sign, x, y, hold)
    if sign == "**" and whole(b, span) < 0:
        return _continuous(sign, a, b, span)
    return _typed(_promoted(sign, a.type, b.type), _arithmetic(sign, x, y, span, hold), span)


def _promoted(sign: str, a: Type, b: Type) -> Type:
    """As in C: the wider type, and at one width the unsigned one. Bits count as a plain `int`."""
    if sign in ("<<", ">>"):
        return INT if a == BOOL else a
    if {a.kind, b.kind} <= {"bit", "bool"} and sign in _BITWISE:
        return max(a, b, key=lambda kind: kind.width)
    a, b = (INT if kind.kind in ("bit", "bool") else kind for kind in (a, b))
    return max(a, b, key=lambda kind: (kind.width, kind.kind == "uint"))


def _typed(kind: Type, data: int | Word, span: Span, error: float = 0.0) -> Value:
    """A plain `int` is exact until it is stored, so that `pi / 2**70` means what it says."""
    if kind != INT:
        return Value(kind, wrapped(data, kind.width, kind.kind == "int"), error)
    if (data.bit_length() if isinstance(data, int) else len(data)) > WIDEST:
        raise errors.not_finite(span)
    return Value(kind, data)


def _compared(sign: str, x: int | Word, y: int | Word, hold: Hold) -> Value:
    if isinstance(x, int) and isinstance(y, int):
        return Value(BOOL, int(_COMPARISONS[sign](x, y)))
    a, b = (word(y), word(x)) if sign in (">", "<=") else (word(x), word(y))
    holds = words.equal(a, b) if sign in ("==", "!=") else words.less(a, b, hold)
    return truth_value(negation(holds) if sign in ("!=", "<=", ">=") else holds)


def _arithmetic(sign: str, x: int | Word, y: int | Word, span: Span, hold: Hold) -> int | Word:
    if sign in _BITWISE:
        return settled(words.bitwise(_BITWISE[sign], word(x), word(y)))
    if sign in _RING:
        if isinstance(x, int) and isinstance(y, int):
            return int(_RING[sign](x, y))
        circuit = {"+": words.added, "-": words.subtracted, "*": words.multiplied}[sign]
        return settled(circuit(word(x), word(y), hold))
    right = int(known(y).real)
    if sign in ("<<", ">>"):
        if not 0 <= right <= WIDEST:
            raise errors.out_of_range(span, "a shift", right, 0, WIDEST)
        bits = word(x)
        return settled((FALSE,) * right + bits if sign == "<<" else bits[right:] or bits[-1:])
    if sign in ("/", "%") and right > 0 and right.bit_count() == 1 and word(x)[-1] == FALSE:
        shift = right.bit_length() - 1
        return _arithmetic(*((">>", x, shift) if sign == "/" else ("&", x, right - 1)), span, hold)
    left = int(known(x).real)
    if sign == "**":
        if right * (abs(left).bit_length() - 1) > WIDEST:
            raise errors.not_finite(span)
        return int(left**right)
    if not right:
        raise errors.not_finite(span)
    quotient = abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)
    return quotient if sign == "/" else left - quotient * right


def _angular(sign: str, a: Value, b: Value, span: Span, hold: Hold) -> Value | None:
    """What the specification defines on the bits of an angle. Any other use takes it as a float."""
    kinds = [value.type for value in (a, b) if value.type.kind == "angle"]
    kind = max(kinds, key=lambda each: each.width)
    by_whole = len(kinds) == 1 and a.type.discrete and b.type.discrete
    if sign in _COMPARISONS or sign in ("+", "-", *_BITWISE) or (sign, len(kinds)) == ("/", 2):
        a, b, error = cast(a, kind, span), cast(b, kind, span), a.error + b.error
    elif by_whole and (sign == "*" or (sign in ("/", "<<", ">>") and a.type == kind)):
        error = a.error + b.error
    else:
        return None
    x, y = a.data, b.data
    assert isinstance(x, int | tuple)
    assert isinstance(y, int | tuple)
    if sign in _COMPARISONS:
        return _compared(sign, x, y, hold)
    if sign == "/" and not by_whole:
        kind = Type("uint", kind.size)
    return _typed(kind, _arithmetic(sign, x, y, span, hold), span, error)


def _continuous(sign: str, a: Value, b: Value, span: Span) -> Value:
    if COMPLEX in (a.type, b.type) and sign in (*_FIELD, "==", "!="):
        pair = [known(cast(value, COMPLEX, span).data) for value in (a, b)]
        if sign in _COMPARISONS:
            return Value(BOOL, int(_COMPARISONS[sign](*pair)))
        return Value(COMPLEX, _finite(_FIELD[sign], pair, span))
    if sign not in (*_FIELD, *_COMPARISONS, "%"):
        raise errors.no_operator(span, sign, str(a.type), str(b.type))
    x, y = as_sum(real(a, span)), as_sum(real(b, span))
    if x.terms or y.terms:
        if sign in ("+", "-"):
            y = as_sum(scaled(y, -1)) if sign == "-" else y
            total = summed(x.constant + y.constant, [*x.terms, *y.terms])
            return Value(FLOAT, total, a.error + b.error)
        if sign == "*" and not x.terms:
            a, b, x, y = b, a, y, x
        if not y.terms and (sign == "*" or (sign == "/" and y.constant)):
            factor = y.constant if sign == "*" else 1 / y.constant
            reach = abs(x.constant) + sum([abs(weight) for _, weight in x.terms])
            error = a.error * abs(factor) + reach * b.error * (1 if sign == "*" else factor**2)
            return Value(FLOAT, scaled(x, factor), error)
    if sign in _COMPARISONS:
        return Value(BOOL, int(_COMPARISONS[sign](known_real(a, span), known_real(b, span))))
    operation = {"%": math.fmod, "**": math.pow}.get(sign) or _FIELD[sign]
    return _real_function(operation, [a, b], span)


def _timed(sign: str, a: Value, b: Value, span: Span) -> Value:
    x, y = (known(v.data) if v.type == DURATION else known_real(v, span) for v in (a, b))
    both = a.type == b.type
    if both and sign in _COMPARISONS and not cmath.isnan(x + y):
        return Value(BOOL, int(_COMPARISONS[sign](x, y)))
    if sign == "/" and a.type == DURATION and y:
        return Value(FLOAT if both else DURATION, x / y)
    if sign in (("+", "-") if both else ("*",)):
        return Value(DURATION, _RING[sign](x, y))
    raise errors.no_operator(span, sign, str(a.type), str(b.type))


def _finite(operation: Callable[..., Any], numbers: Sequence[complex], span: Span) -> Any:
    try:
        if cmath.isfinite(result := operation(*numbers)):
            return result
    except (ArithmeticError, ValueError):
        pass
    raise errors.not_finite(span)


def _real_function(function: Callable[..., float], arguments: Sequence[Value], span: Span) -> Value:
    numbers = [known_real(argument, span) for argument in arguments]
    result, error = _finite(function, numbers, span), 0.0
    for k, argument in enumerate(arguments):
        moves = [0.0]
        for shift in (-argument.error, argument.error) if argument.error else ():
            try:
                moved = function(*numbers[:k], numbers[k] + shift, *numbers[k + 1 :])
            except (ArithmeticError, ValueError):
                continue
            moves.append(abs(moved - result))
        error += max(moves)
    return Value(FLOAT, float(result), error)


def function(name: str, arguments: Sequence[Value], span: Span, hold: Hold) -> Value:
    first = arguments[0]
    if name in ("mod", "pow"):
        return binary("%" if name == "mod" else "**", first, arguments[1], span, hold)
    if name in ("real", "imag"):
        return Value(FLOAT, float(getattr(known(cast(first, COMPLEX, span).data), name)))
    if name in ("floor", "ceiling"):
        rounded = (math.floor if name == "floor" else math.ceil)(known_real(first, span))
        return Value(FLOAT, float(rounded))
    if first.type == COMPLEX and name in ("exp", "sqrt"):
        return Value(COMPLEX, _finite(getattr(cmath, name), [known(first.data)], span))
    if name in REAL_FUNCTIONS:
        return _real_function(REAL_FUNCTIONS[name], arguments, span)
    if not isinstance(first.data, int | tuple):
        raise errors.no_operator(span, name, str(first.type))
    bits = low_bits(first.data, first.type.width)
    if name == "popcount":
        counts = [(bit, FALSE) for bit in bits]
        queue: list[Word] = [*counts]
        for k in range(0, 2 * len(bits) - 2, 2):  # Adding in pairs keeps most of the sums short.
            queue.append(word(settled(words.added(queue[k], queue[k + 1], hold))))
        return Value(UINT, settled(queue[-1]))
    cut = (whole(arguments[1], span) * (1 if name == "rotr" else -1)) % len(bits)
    return Value(first.type, wrapped(bits[cut:] + bits[:cut], len(bits), first.type.kind == "int"))
