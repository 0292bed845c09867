"""Q: validity, reduction, the limit, and circuits."""

import random

import numpy as np
import pytest

import lambdarho
from lambdarho.calculi.bang import printing, rules, semantics
from lambdarho.calculi.bang.calculus import take
from lambdarho.density import states
from tests.support import SAMPLES, assert_close, projector, refusal

OMEGA = "((\\!x. x !x) !(\\!x. x !x))"
PLUS, ZERO, ONE = projector(1, 1), projector(1, 0), projector(0, 1)


def bang(text):
    return lambdarho.parse(f"calculus bang {text}")


class Generator:
    """Valid terms that end with probability 1. Each gives one qubit, and uses all it is handed."""

    def __init__(self, seed, loops):
        self.rng, self.loops, self.names = random.Random(seed), loops, 0

    def name(self):
        self.names += 1
        return f"v{self.names}"

    def gate(self):
        return self.rng.choice(
            ["H", "T", "X", "SX†", f"Ry({self.rng.uniform(0.5, 2.5):.3f})", "Rx(1)"]
        )

    def function(self, depth):
        x = self.name()
        return self.gate() if depth <= 0 else f"(\\{x}. {self.qubit([x], depth - 1)})"

    def qubit(self, linear, depth):
        rng = self.rng
        if depth <= 0 and len(linear) < 2:
            return f"({self.gate()} {linear[0] if linear else 'new'})"
        cut = rng.randint(0, len(linear)) if depth > 0 else 1
        one, other = (self.qubit(part, depth - 1) for part in (linear[:cut], linear[cut:]))
        x, y, f, g = self.name(), self.name(), self.function(depth - 1), self.function(depth - 1)
        forms = [
            f"meas({one}, {f}, {g}) {other}",
            f"let <{x}, {y}> = CNOT <{one}, {other}> in meas({y}, {f}, {g}) {x}",
            f"(\\{x} {y}. CH <{y}, {x}> (\\{x} {y}. meas({x}, {f}, {g}) {y})) {one} {other}",
            f"(\\!{x}. {x} ({x} {other})) meas({one}, !({f}), !({g}))",
        ]
        if self.loops:
            coin = f"(\\!{x}. meas(Ry(1.5) new, {f}, {x} !{x}))"
            forms.append(f"meas({one}, {coin} !{coin}, {g}) {other}")
            choose = f"(\\!k. k ({self.gate()} q)) meas(Ry(1) c, !(\\q. q), !({x} !{x}))"
            carry = f"(\\!{x} {y}. CZ <H new, {y}> (\\c q. {choose}))"
            forms.append(f"meas({one}, {f}, {g}) ({carry} !{carry} {other})")
        return f"({rng.choice(forms)})"


def generated(seed, depth=2, loops=False):
    source = Generator(seed, loops)
    parts = [source.qubit([], depth) for _ in range(1 + seed % 2)]
    return bang(parts[0] if len(parts) == 1 else f"CY <{parts[0]}, {parts[1]}>")


def start_of(program):
    return semantics.start_of(program._calculus.main)


def summed(distribution):
    """For each term, the density matrix of its memories."""
    total = {}
    for probability, (memory, term) in distribution:
        total[term] = total.get(term, 0) + probability * states.density(memory)
    return total


def same(one, other):
    return one.keys() == other.keys() and all(np.allclose(one[t], other[t]) for t in one)


def wander(program, rng, count, general=False):
    """Configurations along one random path of random steps."""
    memory, term = start_of(program)
    for _ in range(count):
        yield memory, term
        if not (options := list(rules.steps(term, general=general))):
            return
        memory, term = rng.choice(take(rng.choice(options), memory))[1]


@pytest.mark.parametrize("seed", range(20))
def test_any_step_keeps_a_term_valid(seed):
    """Proposition 4.2. A register is checked as the linear variable that it must behave like."""
    for memory, term in wander(generated(seed, loops=True), random.Random(seed), 25, general=True):
        assert rules.registers(term) == memory.width
        binders = "".join(f"\\r{k}. " for k in range(memory.width))
        assert bang(binders + printing.show(term, nodes=10**6)).type is None


@pytest.mark.parametrize("seed", range(20))
def test_surface_reduction_has_the_diamond_property(seed):
    """Lemma 6.2: after two different steps, one more step in each member closes the diagram."""

    def closings(distribution):
        options = [[]]
        for p, (memory, term) in distribution:
            nexts = [[(p * q, c) for q, c in take(step, memory)] for step in rules.steps(term)]
            options = [done + more for done in options for more in nexts]
        return [summed(option) for option in options]

    rng, forks = random.Random(seed), 0
    for memory, term in wander(generated(seed), rng, 12):
        if len(options := list(rules.steps(term))) > 1:
            left, right = (closings(take(step, memory)) for step in rng.sample(options, 2))
            assert any(same(one, other) for one in left for other in right)
            forks += 1
    assert forks


@pytest.mark.parametrize("general", [False, True])
@pytest.mark.parametrize("seed", range(15))
def test_the_limit_does_not_depend_on_the_order_of_steps(seed, general):
    """Theorems 7.3 and 7.5."""
    program, rng = generated(seed, depth=1), random.Random(seed)
    pending, density = [(1.0, start_of(program))], 0
    while pending:
        probability, (memory, term) = pending.pop()
        if next(rules.steps(term), None) is None:
            density = density + probability * states.density(memory)
            continue
        step = rng.choice(list(rules.steps(term, general=general)))
        pending += [(probability * p, after) for p, after in take(step, memory)]
    assert_close(density, program.evaluate().density)


@pytest.mark.parametrize("seed", range(50))
def test_generated_programs_agree_with_aer(seed):
    program = generated(seed, depth=1, loops=True) if seed >= 25 else generated(seed)
    assert program.evaluate().termination == 1
    # Unoptimised loops keep too many qubits alive here. Smaller ones are checked further down.
    assert program.verify(optimize=seed >= 25 or seed % 3 > 0).distance < 1e-9


@pytest.mark.parametrize(
    ("text", "code", "column"),
    [
        ("\\x. <x, x>", "cloned", 9),
        ("\\y x. y", "dropped", 4),
        ("\\x. !(H x)", "boxed", 9),
        ("\\x y. meas(x, y, new)", "boxed", 15),
        ("let <a, b> = new in a", "dropped", 9),
        ("CCX", "not-in-calculus", 1),
        ("H nwe", "unknown-name", 3),
        ("H |0>", "syntax", 3),
        ("H 3", "syntax", 3),
        ("\\!X. ctrl(X)", "wrong-kind", 6),
        ("def T = \\x. x def main = T†", "wrong-kind", 26),
        ("Ry(1/0) new", "division-by-zero", 6),
        ("Ry new", "wrong-arguments", 1),
        ("meas(H new, new, <new, new>)", "no-circuit", 1),
        (f"meas(H new, new, {OMEGA})", "endless-loop", 1),
        ("(\\!x. meas(H new, x !x, x !x)) !(\\!x. meas(H new, x !x, x !x))", "endless-loop", 1),
    ],
)
def test_refusals(text, code, column):
    error = refusal(f"calculus bang\n{text}")
    assert (error.code, error.line, error.column) == (code, 2, column)


@pytest.mark.parametrize(
    ("text", "termination", "density"),
    [
        ("\\x. x", 1, [[1]]),
        ("!new", 1, [[1]]),
        ("\\!x. H new", 1, PLUS),
        ("(H new) (X new)", 1, np.kron(PLUS, ONE)),
        ("(\\x y. <y, x>) (H new) (X new)", 1, np.kron(ONE, PLUS)),
        ("(\\!x. new) !" + OMEGA, 1, ZERO),
        (
            "def a = pi/2 def G = Ry(a) "
            "def main = G† (ctrl(G) <X new, new> (\\c q. meas(c, I, I) q))",
            1,
            ZERO,
        ),
        ("[[0, 1], [1, 0]] new", 1, ONE),
        (f"meas(new, H new, {OMEGA})", 1, PLUS),
        (f"<new, {OMEGA}>", 0, None),
        ("meas(H new, new, <new, new>)", 1, None),
        # The qubit turns in every round, so there are infinitely many memories but few terms.
        (
            "def f = \\!f q. (\\!k. k (X q)) meas(H new, !(\\q. q), !(f !f)) def main = f !f new",
            1,
            np.diag([1 / 3, 2 / 3]),
        ),
        (
            f"def f = \\!f. meas(H new, meas(H new, new, {OMEGA}), f !f) def main = f !f",
            1 / 2,
            ZERO / 2,
        ),
        ("def f = \\!f. meas(Ry(1e-4) new, f !f, new) def main = f !f", 1, ZERO),
    ],
)
def test_the_limit(text, termination, density):
    result = bang(text).evaluate()
    assert (result.termination, result.undecided) == (pytest.approx(termination, abs=1e-12), 0)
    if density is None:
        assert result.density is None
    else:
        assert_close(result.density, density)


GROWING = "def f = \\!f. meas(H new, new, X (f !f)) def main = f !f"


def test_endless_unfolding_gives_a_bound_and_can_be_cut(lrho):
    result = lrho("eval", "--json", "-e", f"calculus bang {GROWING}").json
    assert 0 < result["undecided"] < 1e-12
    assert result["probabilities"] == pytest.approx({"0": 2 / 3, "1": 1 / 3})
    assert refusal(f"calculus bang {GROWING}").code == "unbounded"
    verdict = bang(GROWING).verify(unroll=4)
    assert (verdict.ok, verdict.exhausted) == (True, pytest.approx(1 / 16))


def test_a_term_that_grows_for_ever_is_undecided():
    result = bang("meas(H new, new, (\\!x. x !x !x) !(\\!x. x !x !x))").evaluate()
    assert (result.termination, result.undecided) == pytest.approx((1 / 2, 1 / 2))


@pytest.mark.parametrize(
    "text",
    [
        # Nested loops, two ways into one loop, and a loop that is left wider than it was entered.
        "def i = \\!i !k. meas(H new, i !i !k, k) "
        "def o = \\!o. i !i !meas(Ry(1) new, o !o, H new) def main = o !o",
        "def a = \\!a !b. meas(H new, b !a !b, X new) "
        "def b = \\!a !b. meas(Ry(1) new, a !a !b, H new) "
        "def main = meas(Ry(2) new, a !a !b, b !a !b)",
        "def f = \\!f. meas(H new, f !f, CNOT <H new, new>) def main = f !f",
    ],
)
@pytest.mark.parametrize("optimize", [False, True])
def test_loops_of_any_shape(text, optimize):
    program = bang(text)
    assert "while" in program.compile().to_qasm3()
    assert program.compile().exhausted == []
    assert program.verify(optimize=optimize).ok
    assert program.verify(optimize=optimize, unroll=2, profile="flat").ok


def test_what_follows_a_measurement_is_compiled_once():
    program = bang(
        "def step = \\q. meas(H new, T, H) q def main = " + "step (" * 40 + "new" + ")" * 40
    )
    assert program.compile().stats.measurements == 40
    assert program.verify().ok


def test_a_loop_that_only_looks_as_if_it_could_end_is_not_run(lrho):
    text = "calculus bang def f = \\!f. meas(new, f !f, new) def main = f !f"
    assert "endless-loop" in lrho("run", "-e", text).err


def test_traces():
    coin = lambdarho.load(SAMPLES / "bang" / "recursive_coin.lrho").trace(max_steps=8)
    assert [node.rule for node, *_ in coin.nodes()][1:5] == ["!b", "n", "u1", "m"]
    assert coin.results == [(pytest.approx(3 / 4), "[|⟩; λy. y]")]
    boxed = bang("!((\\x. x) new)")
    assert (boxed.trace().steps, boxed.trace("general").results) == (0, [(1, "[|⟩; !new]")])


@pytest.mark.parametrize(
    ("name", "density"),
    [
        ("maybe_diverges", [[1 / 2]]),
        ("recursive_coin", [[1]]),
        ("thunk", projector(1, 0, 0, 1)),
        ("chosen_function", (ONE + PLUS) / 2),
        ("entangled_pair", np.eye(2) / 2),
        ("strict_lifting", ZERO / 2),
        ("reindexing", np.kron(ZERO, PLUS)),
        ("teleport", projector(3**0.5, 1)),
    ],
)
def test_the_samples(lrho, name, density):
    path = SAMPLES / "bang" / f"{name}.lrho"
    assert_close(lambdarho.load(path).evaluate().density, density)
    for command in ("check", "eval", "trace", "compile", "run", "verify", "draw"):
        cut = ["--unroll", 3] * (
            bool(np.trace(density) < 0.9) and command not in ("check", "eval", "trace")
        )
        finished = lrho(command, path, *cut, *["--max-steps", 20] * (command == "trace"))
        assert (finished.status, bool(finished.out)) == (0, True)


def test_a_loop_that_may_not_end_and_is_followed_by_a_measurement():
    program = bang(
        "def f = \\!s q. let <b, a> = CNOT <q, new> in meas(a, \\b. meas(H new, I, I) b, s !s) b "
        "def main = f !f (H new)"
    )
    assert_close(program.evaluate().density, ZERO / 2)
    assert program.verify().ok


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("\\r0. <r0, new>", "λr0'. ⟨r0', r0⟩"),
        ("(\\f H. f H) (\\x. H x)", "λH'. H H'"),
        ("meas(H new, \\x. x, \\y. y)", "λx. x"),
    ],
)
def test_normal_forms_are_printed_up_to_renaming_and_without_capture(text, shown):
    ((probability, term),) = bang(text).evaluate().results
    assert (probability, term.replace("y", "x")) == (pytest.approx(1), shown)
