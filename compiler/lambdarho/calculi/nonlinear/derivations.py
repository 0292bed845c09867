"""Typing derivations by Figure 4, with every definition written out."""

from __future__ import annotations

from typing import NamedTuple

from lambdarho.calculi.debruijn.terms import App, Lam, Var, fresh_names
from lambdarho.calculi.nonlinear import printing, types
from lambdarho.calculi.nonlinear.terms import Gate, Inj, Match, Pair, Star, Term, Unpair
from lambdarho.calculi.nonlinear.types import BIT, UNIT, Former, Type, Unknown
from lambdarho.display.derivations import Derivation, Judgement

Context = tuple[tuple[str, Type], ...]

_SIGNS = {"->": "→", "+": "⊕", "&": "⊗", "unit": "⊤"}


class Proof(NamedTuple):
    """`context ⊢ term : type`, by a rule from premises. A surface term needs no store typing."""

    rule: str
    context: Context
    term: Term
    type: Type
    premises: list[Proof]


def prove(term: Term, type_: Type, context: Context = ()) -> Proof:
    """The types of the parts are found by unification, so they are whole only at the end."""

    def by(rule: str, given: Type, *premises: Proof) -> Proof:
        fits = types.unify(given, type_)
        assert fits, "the reader accepted this term"
        return Proof(rule, context, term, type_, list(premises))

    def under(body: Term, result: Type, *bound: tuple[str, Type]) -> Proof:
        names = fresh_names([name or "_" for name, _ in bound], [name for name, _ in context])
        return prove(body, result, (*context, *zip(names, [t for _, t in bound], strict=True)))

    a, b = Unknown(), Unknown()
    match term:
        case Var(0):
            return by("π₁", context[-1][1])
        case Var(index):
            return by("π₂", type_, prove(Var(index - 1), type_, context[:-1]))
        case Star():
            return by("⊤-I", UNIT)
        case Gate(operator):
            return by("Op", Former("->", (operator.argument, operator.result)))
        case Lam(body, x):
            return by("→-I", Former("->", (a, b)), under(body, b, (x, a)))
        case App(function, argument):
            return by("→-E", b, under(function, Former("->", (a, b))), under(argument, a))
        case Pair(left, right):
            return by("⊗-I", Former("&", (a, b)), under(left, a), under(right, b))
        case Unpair(pair, body, x, y):
            parts = under(pair, Former("&", (a, b))), under(body, type_, (x, a), (y, b))
            return by("⊗-E", type_, *parts)
        case Inj(value, tag, is_bit):
            whole = BIT if is_bit else Former("+", (a, b))
            return by(f"⊕{'₀₁'[tag]}-I", whole, under(value, whole.parts[tag]))
        case Match(scrutinee, zero, one, x, y):
            tested = under(scrutinee, Former("+", (a, b)))
            return by("⊕-E", type_, tested, under(zero, type_, (x, a)), under(one, type_, (y, b)))
        case _:
            raise AssertionError("a surface term holds no location")


def written(proof: Proof) -> Derivation:
    letters: dict[Unknown, str] = {}

    def shown(type_: Type) -> str:
        (text,) = types.show(type_, names=letters)
        for sign, printed in _SIGNS.items():
            text = text.replace(sign, printed)
        return text

    def judgement(proof: Proof) -> Judgement:
        context = ", ".join([f"{x} : {shown(type_)}" for x, type_ in proof.context])
        term = printing.show(proof.term, 120, [x for x, _ in proof.context])
        text = f"{context} ⊢ {term} : {shown(proof.type)}".strip()
        return Judgement(proof.rule, text, [judgement(premise) for premise in proof.premises])

    return Derivation(judgement(proof), {})
