"""Boolean expressions on bits.

A condition is a tree. What several conditions share belongs in a bit, by an assignment.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import NewType, TypeAlias, assert_never

from lambdarho_ir.records import dataclass

Bit = NewType("Bit", int)


@dataclass(frozen=True, slots=True)
class Not:
    operand: Condition


@dataclass(frozen=True, slots=True)
class Xor:
    operands: tuple[Condition, ...]


@dataclass(frozen=True, slots=True)
class And:
    operands: tuple[Condition, ...]


@dataclass(frozen=True, slots=True)
class Or:
    operands: tuple[Condition, ...]


Condition: TypeAlias = Bit | Not | Xor | And | Or
"""An integer is always the number of a bit, and never a truth value: see `constant`."""

FALSE: Condition = Xor(())
TRUE: Condition = And(())


def constant(value: bool) -> Condition:
    return TRUE if value else FALSE


def as_constant(condition: Condition) -> bool | None:
    """The value of a condition that has been folded to a constant."""
    if isinstance(condition, int | Not) or condition.operands:
        return None
    return isinstance(condition, And)


def is_atom(condition: Condition) -> bool:
    """Whether it is a constant, a bit, or the negation of one."""
    inner, _ = signed(condition)
    return isinstance(inner, int) or as_constant(inner) is not None


def size_of(condition: Condition) -> int:
    """How many times it names a bit."""
    if isinstance(condition, int):
        return 1
    if isinstance(condition, Not):
        return size_of(condition.operand)
    return sum([size_of(operand) for operand in condition.operands])


def negation(condition: Condition) -> Condition:
    if isinstance(condition, Not):
        return condition.operand
    value = as_constant(condition)
    return Not(condition) if value is None else constant(not value)


def equals(condition: Condition, value: bool) -> Condition:
    return condition if value else negation(condition)


def signed(condition: Condition) -> tuple[Condition, bool]:
    """The condition without its outer negations, and the value that this must have."""
    value = True
    while isinstance(condition, Not):
        condition, value = condition.operand, not value
    return condition, value


def parity(operands: Iterable[Condition]) -> Condition:
    """Exclusive or. Equal operands cancel, and negations move to the outside."""
    odd: dict[Condition, None] = {}
    even = True
    for operand in operands:
        inner, value = signed(operand)
        known = as_constant(inner)
        even ^= (not value) ^ bool(known)
        if known is None:
            for term in inner.operands if isinstance(inner, Xor) else (inner,):
                if term in odd:
                    del odd[term]
                else:
                    odd[term] = None
    return equals(next(iter(odd)) if len(odd) == 1 else Xor(tuple(odd)), even)


def conjunction(operands: Iterable[Condition]) -> Condition:
    return _joined(And, operands)


def disjunction(operands: Iterable[Condition]) -> Condition:
    return _joined(Or, operands)


def choice(test: Condition, zero: Condition, one: Condition) -> Condition:
    """`one` if the test holds, and otherwise `zero`."""
    if zero == one:
        return one
    if zero == negation(one):
        return parity([test, zero])
    for side, fixed, other in ((test, one, zero), (negation(test), zero, one)):
        if as_constant(fixed):
            return disjunction([side, other])
    return disjunction([conjunction([test, one]), conjunction([negation(test), zero])])


def _joined(kind: type[And] | type[Or], operands: Iterable[Condition]) -> Condition:
    neutral = kind is And
    terms: dict[Condition, None] = {}
    for operand in operands:
        for term in operand.operands if isinstance(operand, kind) else (operand,):
            known = as_constant(term)
            if known is (not neutral) or negation(term) in terms:
                return constant(not neutral)
            if known is None:
                terms[term] = None
    if len(terms) == 1:
        return next(iter(terms))
    return kind(tuple(terms)) if terms else constant(neutral)


def bits_read(condition: Condition) -> tuple[Bit, ...]:
    """Each bit once, in the order of the text."""
    if isinstance(condition, int):
        return (condition,)
    found: dict[Bit, None] = {}
    pending: list[Condition] = [condition]
    while pending:
        inner = pending.pop()
        if isinstance(inner, int):
            found[inner] = None
        else:
            pending += (inner.operand,) if isinstance(inner, Not) else inner.operands[::-1]
    return tuple(found)


def holds(condition: Condition, value_of: Callable[[Bit], object]) -> bool:
    """The condition's value, given each bit's."""
    match condition:
        case int():
            return bool(value_of(condition))
        case Not(operand):
            return not holds(operand, value_of)
        case Xor(operands):
            return sum([holds(operand, value_of) for operand in operands]) % 2 == 1
        case And(operands):
            return all([holds(operand, value_of) for operand in operands])
        case Or(operands):
            return any([holds(operand, value_of) for operand in operands])
        case _:
            assert_never(condition)


def renamed(condition: Condition, bits: Mapping[Bit, Bit]) -> Condition:
    """The same tree on other bits. Those that the map leaves out stay."""
    if isinstance(condition, int):
        return bits.get(condition, condition)
    if isinstance(condition, Not):
        return Not(renamed(condition.operand, bits))
    return type(condition)(tuple([renamed(operand, bits) for operand in condition.operands]))


def substituted(condition: Condition, value_of: Callable[[Bit], Condition]) -> Condition:
    """The condition with another in place of each bit, and its constants folded."""
    if isinstance(condition, int):
        return value_of(condition)
    if isinstance(condition, Not):
        return negation(substituted(condition.operand, value_of))
    operands = [substituted(operand, value_of) for operand in condition.operands]
    return parity(operands) if isinstance(condition, Xor) else _joined(type(condition), operands)


def folded(condition: Condition) -> Condition:
    """The condition as the constructors above would have made it."""
    return substituted(condition, lambda bit: bit)
