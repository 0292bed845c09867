"""Λ(U): types, the store semantics, and circuits."""

import random

import numpy as np
import pytest

import lambdarho
from lambdarho.calculi.nonlinear import printing, stores, types
from lambdarho.calculi.nonlinear.calculus import step
from lambdarho.calculi.nonlinear.semantics import state_of
from lambdarho.calculi.nonlinear.terms import Loc, is_value, locations, term_of
from lambdarho.density import states
from tests.support import SAMPLES, assert_close, projector, refusal

BIT, UNIT = "bit", "unit"
PAIR, THREE = ("&", BIT, BIT), ("+", UNIT, BIT)
COIN, PLUS = np.eye(2) / 2, projector(1, 1)
PRELUDE = """
def Turn = {inj0 * <-> inj1 0 | inj1 0 <-> inj1 1 | inj1 1 <-> inj0 *}
def Pack = {<0, 0> <-> inj0 * | <0, 1> <-> inj1 (inj1 0) | <1, 0> <-> inj1 (inj0 *)
           | <1, 1> <-> inj1 (inj1 1)}
"""
each_sharing = pytest.mark.parametrize("sharing", ["always", "live"])


def nonlinear(text, sharing="always"):
    return lambdarho.parse(f"calculus nonlinear sharing {sharing} {text}")


def term(rng, type_, context, depth):
    """A well-typed term, in which variables are used any number of times."""

    def sub(type_, *bound):
        return term(rng, type_, [*context, *bound], depth - 1)

    def arms(left, right):
        return f"[{x} => {sub(type_, (x, left))} | {y} => {sub(type_, (y, right))}]"

    x, y = f"x{len(context)}", f"y{len(context)}"
    fitting = [name for name, other in context if other == type_]
    roll = rng.random()
    if fitting and (depth <= 0 or roll < 0.25):
        return rng.choice(fitting)
    if depth > 0 and roll > 0.5:
        other = rng.choice([BIT, BIT, BIT, PAIR, THREE, ("->", BIT, BIT)])
        return rng.choice(
            [
                lambda: f"(let {x} = {sub(other)} in {sub(type_, (x, other))})",
                lambda: f"(let {x} = H {sub(BIT)} in {sub(type_, (x, BIT))})",
                lambda: f"({sub(('->', other, type_))} {sub(other)})",
                lambda: f"(let <{x}, {y}> = {sub(PAIR)} in {sub(type_, (x, BIT), (y, BIT))})",
                lambda: f"(if {sub(BIT)} then {sub(type_)} else {sub(type_)})",
                lambda: f"match {sub(THREE)} {arms(UNIT, BIT)}",
                lambda: f"match Pack {sub(PAIR)} {arms(UNIT, THREE)}",
            ]
        )()
    if type_ == BIT:
        gate = rng.choice(["H", "Ry(1)", "Rx(2)", "T", "I"])
        return f"({gate} {sub(BIT) if depth > 0 else rng.choice('01')})"
    if type_ == PAIR:
        return f"({rng.choice(['', 'CNOT', 'CH', 'CY'])} <{sub(BIT)}, {sub(BIT)}>)"
    if type_ == THREE:
        return (
            f"(Turn {sub(THREE) if depth > 1 else rng.choice(['(inj0 *)', f'(inj1 {sub(BIT)})'])})"
        )
    return f"(\\{x}. {sub(type_[2], (x, type_[1]))})"


def generated(seed, sharing, depth=3):
    rng = random.Random(seed)
    body = term(rng, rng.choice([BIT, PAIR]), [("q", BIT)], depth)
    return nonlinear(f"{PRELUDE} def main = let q = Ry(0.7) 0 in {body}", sharing)


def any_value(type_):
    sign, parts = types.known(type_).sign, types.sides(type_)
    return (
        (None, *map(any_value, parts)) if sign == "&" else (0, any_value(parts[0])) if parts else ()
    )


def closed(term_):
    """The term with a value of its type for each location, so that the checker can read it."""
    if isinstance(term_, Loc):
        return term_of(any_value(term_.place.type))
    return term_.over([closed(child) for child in term_.children])


@each_sharing
@pytest.mark.parametrize("seed", range(15))
def test_progress_preservation_and_norm(seed, sharing):
    """Theorems B.4, B.3 and 3.8, along one random path."""
    program, rng = generated(seed, sharing, depth=2), random.Random(seed)
    store, current = stores.EMPTY, program._calculus.main.term
    while found := step((store, current), live=sharing == "live"):
        assert sum(p for p, _ in found[1]) == pytest.approx(1)
        store, current = rng.choice(found[1])[1]
        assert store.weight == pytest.approx(1)
        assert set(locations(current)) <= set(store.locations)
        again = nonlinear(printing.show(closed(current), nodes=10**6))._calculus.main.type
        assert types.unify(again, types.copied(program._calculus.main.type))
    assert is_value(current)


@each_sharing
@pytest.mark.parametrize("seed", range(15))
def test_eval_agrees_with_the_whole_store(seed, sharing):
    program = generated(seed, sharing, depth=2)
    pending, density = [(1.0, (stores.EMPTY, program._calculus.main.term))], 0
    while pending:
        probability, (store, current) = pending.pop()
        if found := step((store, current), live=sharing == "live"):
            pending += [(probability * p, after) for p, after in found[1]]
        else:
            read = stores.mixed([(store, locations(current))], locations(current))
            density = density + probability * states.density(state_of({current: read}))
    assert_close(density, program.evaluate().density)


@each_sharing
@pytest.mark.parametrize("seed", range(40))
def test_generated_programs_agree_with_aer(seed, sharing):
    assert generated(seed, sharing).verify(optimize=seed % 3 > 0).distance < 1e-9


@pytest.mark.parametrize(
    ("text", "always", "live"),
    [
        ("H (H 0)", COIN, projector(1, 0)),
        ("(\\x. (\\z. z) (H x)) (H 0)", COIN, projector(1, 0)),
        ("(\\x. (\\z. (\\y. z) x) (H x)) (H 0)", COIN, COIN),
        (
            "(\\x. CNOT <x, x>) (H 0)",
            np.kron(COIN, projector(1, 0)),
            np.kron(PLUS, projector(1, 0)),
        ),
        ("(\\x. <x, <*, x>>) (H 0)", projector(1, 0, 0, 1), projector(1, 0, 0, 1)),
        ("let <a, b> = CH <1, 0> in b", COIN, PLUS),
        (PRELUDE + "def main = match Turn (inj1 (H 0)) [u => 0 | b => b]", COIN, COIN),
        ("CCX <1, <1, 0>>", projector(*np.eye(8)[7]), projector(*np.eye(8)[7])),
        ("*", [[1]], [[1]]),
    ],
)
def test_what_sharing_changes(text, always, live):
    for sharing, density in (("always", always), ("live", live)):
        assert_close(nonlinear(text, sharing).evaluate().density, density)
        assert nonlinear(text, sharing).verify().ok


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("\\x. <x, x>", "A -> A & A"),
        ("CCX", "bit & bit & bit -> bit & bit & bit"),
        ("inj0 <*, 1>", "unit & bit + A"),
        ("\\f x. f (f x)", "(A -> A) -> A -> A"),
        (PRELUDE + "def main = Pack", "bit & bit -> unit + unit + bit"),
        ("def id = \\x. x def main = id id <id 0, id *>", "bit & unit"),
    ],
)
def test_types(text, expected):
    assert nonlinear(text).type == expected


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("\\x. x x", "type-mismatch"),
        ("CNOT 0", "type-mismatch"),
        ("if 0 then 0 else *", "type-mismatch"),
        ("let id = \\x. x in <id 0, id *>", "type-mismatch"),
        ("{0 <-> 1}", "not-a-bijection"),
        ("{0 <-> 1 | 0 <-> 0}", "not-a-bijection"),
        ("{inj0 * <-> inj0 *}", "not-a-bijection"),
        ("{0 <-> * | 1 <-> 0}", "not-a-bijection"),
        ("{0 <-> H 0 | 1 <-> 0}", "not-a-bijection"),
        ("sharing never 0", "syntax"),
        ("match 0 [x => x]", "syntax"),
        ("H", "no-circuit"),
        ("def main = 2", "wrong-kind"),
    ],
)
def test_refusals(text, code):
    assert refusal(f"calculus nonlinear {text}").code == code


def test_any_other_result_is_printed(lrho):
    result = lrho("eval", "--json", "-e", "calculus nonlinear if H 0 then X else \\x. x").json
    assert result["density"] is None
    assert {r["term"]: r["probability"] for r in result["results"]} == pytest.approx(
        {"X": 0.5, "λx. x": 0.5}
    )


@each_sharing
def test_long_programs_stay_small(sharing):
    coins = "".join(
        f"let b{k + 1} = if H 0 then b{k} else (if b{k} then 0 else 1) in " for k in range(30)
    )
    program = nonlinear(f"let b0 = 0 in {coins} " + "H (" * 41 + "b30" + ")" * 41, sharing)
    assert_close(program.evaluate().density, COIN)
    assert program.compile().stats.measurements < 200
    assert program.verify().ok


def test_a_trace_shows_the_term_and_the_store():
    assert nonlinear("H 0").trace().to_text().splitlines()[:3] == [
        "[|⟩; H 0]",
        "→1 [Q-Prep] [|l0=0⟩; H l0]",
        "→1 [Q-Evolve] [1/sqrt(2) |l0=0, l1=0⟩ + 1/sqrt(2) |l0=0, l1=1⟩; l1]",
    ]


@pytest.mark.parametrize(
    ("name", "density"),
    [
        ("sharing", COIN),
        ("logic", np.diag([3 / 4, 1 / 4])),
        ("teleport", np.diag([3 / 4, 1 / 4])),
        ("teleport_live", projector(3**0.5, 1)),
        ("patterns", projector(1, 3**0.5)),
        ("no_eta", COIN),
    ],
)
def test_the_samples(lrho, name, density):
    path = SAMPLES / "nonlinear" / f"{name}.lrho"
    assert_close(lambdarho.load(path).evaluate().density, density)
    for command in ("check", "eval", "trace", "compile", "run", "verify", "draw"):
        finished = lrho(command, path)
        assert (finished.status, bool(finished.out)) == (0, True)
