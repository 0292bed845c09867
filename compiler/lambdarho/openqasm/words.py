"""Whole numbers that are known only at run time, and the logic that computes with them."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

from lambdarho_ir.conditions import (
    FALSE,
    TRUE,
    Condition,
    as_constant,
    conjunction,
    disjunction,
    negation,
    parity,
)

Word: TypeAlias = tuple[Condition, ...]
"""Two's complement from the lowest bit up. The last bit is the sign, and repeats for ever."""
Hold: TypeAlias = Callable[[Condition], Condition]
"""Puts a condition into a bit, so that using it twice does not double a tree."""


def word(number: int | Word) -> Word:
    if isinstance(number, tuple):
        return number
    return tuple([TRUE if number >> k & 1 else FALSE for k in range(number.bit_length() + 1)])


def settled(bits: Iterable[Condition]) -> int | Word:
    """The number if every bit is known, and otherwise its shortest word."""
    kept = list(bits)
    while len(kept) > 1 and kept[-1] == kept[-2]:
        kept.pop()
    known = [as_constant(bit) for bit in kept]
    if None in known:
        return tuple(kept)
    unsigned = int("".join(["1" if bit else "0" for bit in reversed(known)]), 2)
    return unsigned - (1 << len(known) if known[-1] else 0)


def low_bits(number: int | Word, width: int) -> Word:
    bits = word(number)
    return bits[:width] + bits[-1:] * (width - len(bits))


def wrapped(number: int | Word, width: int, signed: bool) -> int | Word:
    if isinstance(number, int):
        half = 1 << (width - 1) if signed else 0
        return ((number + half) & ((1 << width) - 1)) - half
    bits = low_bits(number, width)
    return settled(bits if signed else (*bits, FALSE))


def _aligned(a: Word, b: Word, spare: int = 0) -> list[tuple[Condition, Condition]]:
    width = max(len(a), len(b)) + spare
    return list(zip(low_bits(a, width), low_bits(b, width), strict=True))


def bitwise(join: Callable[[Iterable[Condition]], Condition], a: Word, b: Word) -> Word:
    return tuple([join(pair) for pair in _aligned(a, b)])


def inverted(a: Word) -> Word:
    return tuple(map(negation, a))


def added(a: Word, b: Word, hold: Hold, carry: Condition = FALSE) -> Word:
    total = []
    for x, y in _aligned(a, b, 1):
        x, y, carry = hold(x), hold(y), hold(carry)
        total.append(parity([x, y, carry]))
        carry = disjunction([conjunction([x, y]), conjunction([carry, parity([x, y])])])
    return tuple(total)


def subtracted(a: Word, b: Word, hold: Hold) -> Word:
    return added(a, inverted(b), hold, TRUE)


def multiplied(a: Word, b: Word, hold: Hold) -> Word:
    a, total = tuple(map(hold, a)), word(0)
    for k, bit in enumerate(map(hold, b)):
        if bit != FALSE:
            row = (FALSE,) * k + tuple([conjunction([bit, x]) for x in a])
            total = word(settled((subtracted if k == len(b) - 1 else added)(total, row, hold)))
    return total


def equal(a: Word, b: Word) -> Condition:
    return conjunction([negation(parity(pair)) for pair in _aligned(a, b)])


def less(a: Word, b: Word, hold: Hold) -> Condition:
    *pairs, (sign_a, sign_b) = _aligned(a, b)
    below = FALSE
    for k, (x, y) in enumerate([*pairs, (sign_b, sign_a)], 1):
        below = below if k % 8 else hold(below)
        wins, may_win = conjunction([negation(x), y]), disjunction([negation(x), y])
        below = disjunction([wins, conjunction([may_win, below])])
    return below
