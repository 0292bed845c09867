"""Headers, System F, traces, the two interpretations and equivalence."""

import shutil
import subprocess

import numpy as np
import pytest

import lambdarho
from tests import generator
from tests.support import SAMPLES, assert_close, density, from_pairs, projector, refusal

PAPER = SAMPLES / "paper"
HEADERS = ["rho", "rho°", "rho2-affine", "rho2", "rho2°"]
BOOL = "type Bool = forall X. X -o X -o X def yes : Bool = \\a b. a def no : Bool = \\a b. b "
NOT = BOOL + "def not : Bool -o Bool = \\b. b no yes "


@pytest.mark.parametrize(
    ("text", "accepted_by"),
    [
        ("let x = |00> in x |> for k in 0..2 { H[k] }", HEADERS),
        ("letcase y = π^1 (I/2) in {_ => y}", HEADERS),
        ("(0, |0>)", ["rho", "rho2-affine", "rho2"]),
        ("\\x. 1/2 x + 1/2 H x", ["rho°", "rho2°"]),
        ("def noise = 1/2 I + 1/2 Z", ["rho°", "rho2°"]),
        ("letcase° y = π^1 |+> in {y, y}", ["rho°", "rho2°"]),
        ("type Id = forall X. X -o X", HEADERS[2:]),
        ("\\x. letcase y = π^1 |+> in {x, y}", HEADERS[2:]),
        ("\\x. letcase y = π^1 |+> in {0 => y, _ => x}", HEADERS[2:]),
        ("\\x. letcase y = π^1 |+> in {x, x}", ["rho2", "rho2°"]),
        ("\\x. letcase y = π^1 |+> in {_ => x}", ["rho2", "rho2°"]),
        ("\\x. letcase y = π^2 |++> in {00 => y, _ => x}", ["rho2", "rho2°"]),
        ("letcase x = π^1 |+> in {letcase y = π^1 |+> in {x, y}, x}", HEADERS[2:]),
        ("measure[0] |0>", []),
        ("reset[0]", []),
        ("def f(k) = \\x. discard[k] x def main = f(0)", []),
        ("repeat H >> π^1 until 1", []),
        ("1/2 (0, |0>) + 1/2 (1, |1>)", []),
    ],
)
def test_each_header_accepts_its_calculus_and_a_refusal_names_one_that_would(text, accepted_by):
    for header in HEADERS:
        if header in accepted_by:
            assert lambdarho.parse(f"calculus {header} {text}").source
            continue
        error = refusal(f"calculus {header} {text}")
        assert error.code == "not-in-calculus"
        assert "rule" in error.message
        named = [other for other in accepted_by if f"`calculus {other}`" in error.remedy]
        assert named if accepted_by else "remove the header" in error.remedy


@pytest.mark.parametrize(
    ("text", "bit"),
    [
        (NOT + "def main = not (not (not yes)) |0> |1>", 1),
        (NOT + "def main = (yes |> not |> not) |0> |1>", 0),
        (NOT + "def main = (not >> not >> not) no |0> |1>", 0),
        (NOT + "def id = \\x. x def main = id not (id yes) |0> |1>", 1),
        (NOT + "def flip = \\x f. f x def main = flip yes not |0> |1>", 1),
        (NOT + "def main = (yes not (\\b. b)) yes |0> |1>", 1),
        (NOT + "def main = not (letcase c = π^1 |1> in {yes, no}) |0> |1>", 0),
        (BOOL + "def and : Bool -o Bool -o Bool = \\p q. p q no def main = and yes no |0> |1>", 1),
        (BOOL + "def main = let b = no in letcase c = π^1 |+> in {b |0> |1>, b I X |0>}", 1),
        ("def id : forall X. X -o X = \\x:X. (x : X) def main = id id X |0>", 1),
        (
            NOT + "def pair = \\a b f. f a b "
            "def first : forall A B. (forall R. (A -o B -o R) -o R) -o A = \\p. p (\\a b. a) "
            "def both : forall R. (Bool -o Bool -o R) -o R = pair no yes "
            "def main = not (first both) |0> |1>",
            0,
        ),
    ],
)
def test_system_f_terms_evaluate_and_compile(text, bit):
    assert_close(density(text), projector(1 - bit, bit))
    assert lambdarho.parse(text).verify().ok


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("\\y. (\\x. y : forall X. X -o X)", "type-escape"),
        (NOT + "def main = \\b. not (\\x y. b x y)", "type-escape"),
        ("def f : forall X Y. X -o Y = \\x. x", "type-mismatch"),
        ("def f : forall X. X -o 1 = \\x. x", "type-mismatch"),
        (NOT + "def main = not (\\a:1 b:1. a)", "type-mismatch"),
        ("\\b. letcase c = π^1 |+> in {b |0> |1>, b I X |0>}", "type-mismatch"),
        ("\\f. letcase c = π^1 |+> in {f, \\x. f}", "type-mismatch"),
        ("def f : forall X. X -o X = \\x. x def g = \\y:X. y", "unknown-name"),
    ],
)
def test_system_f_refusals(text, code):
    assert refusal(text).code == code


@pytest.mark.parametrize("strategy", ["call-by-value", "call-by-name", "normal-order"])
def test_the_coin_experiment_reaches_five_eighths_and_three_eighths(strategy):
    tree = lambdarho.load(PAPER / "coin_experiment.lrho").trace(strategy)
    assert tree.results == [(pytest.approx(5 / 8), "|0⟩⟨0|"), (pytest.approx(3 / 8), "|1⟩⟨1|")]
    line = lambdarho.load(PAPER / "coin_experiment_mixed.lrho").trace(strategy)
    assert all(len(node.children) <= 1 for node, *_ in line.nodes())
    assert "normal forms:\n  1  5/8 |0⟩⟨0| + 3/8 |1⟩⟨1|\n" in line.to_text()


def rules_of(trace):
    return [node.rule for node, parent, *_ in trace.nodes() if parent]


def test_teleportation_takes_the_steps_of_example_3_1():
    trace = lambdarho.load(PAPER / "teleportation.lrho").trace()
    assert rules_of(trace)[:6] == ["β", "⊗", "U", "U", "π", "letcase"]
    assert [p for p, _ in trace.results] == pytest.approx([1 / 4] * 4)


@pytest.mark.parametrize(("entry", "weights"), [("O1", [1 / 2, 1 / 2]), ("O2", [3 / 4, 1 / 4])])
def test_the_traces_and_outcomes_of_example_5_2(entry, weights):
    def applied(name):
        text = (PAPER / name).read_text("utf-8") + f"def applied = {entry} ρ"
        return lambdarho.parse(text, entry="applied")

    assert [p for p, _ in applied("dephasing.lrho").trace().results] == pytest.approx(weights)
    assert [m.probability for m in applied("dephasing.lrho").outcomes()] == pytest.approx(weights)
    assert "  1  3/4 |0⟩⟨0| + 1/4 |1⟩⟨1|\n" in applied("dephasing_mixed.lrho").trace().to_text()


def test_romeros_counterexample():
    program = lambdarho.load(PAPER / "not_confluent.lrho", entry="counterexample")
    assert [p for p, _ in program.trace("call-by-value").results] == pytest.approx([0.5, 0.5])
    assert program.trace("call-by-name").results == [
        (1, "λz. letcase x = z in {π^1 |+⟩⟨+|, π^1 |+⟩⟨+|}")
    ]
    affine = program.source.text.replace("\ncalculus rho2", "\ncalculus rho2-affine")
    assert refusal(affine).code == "not-in-calculus"


@pytest.mark.parametrize(
    ("text", "strategy", "rules"),
    [
        ("(\\x. |0>) (H |0>)", "cbv", ["U", "β"]),
        ("(\\x. |0>) (H |0>)", "cbn", ["β"]),
        ("\\x. x & H |0>", "cbv", []),
        ("\\x. x & H |0>", "normal", ["U"]),
        ("π^1 |0>", "cbv", ["π"]),
        ("calculus rho° π^1 |+>", "cbv", []),
        ("calculus rho° letcase y = π^1 |0> in {\\x. x, \\x. y}", "cbv", ["letcase°", "Σt"]),
        ("1/2 (\\x. H x) + 1/2 (\\y. H y)", "cbv", ["Σt"]),
        ("1/2 (\\x y. x) + 1/2 (\\x y. y)", "cbv", []),
        (
            "letcase° y = 1/2 π^1 |+> + 1/2 π^1 |0> in {y, y}",
            "cbv",
            ["Σletcase", "letcase°", "letcase°", "Σρ"],
        ),
    ],
)
def test_which_rules_apply(text, strategy, rules):
    assert rules_of(lambdarho.parse(text).trace(strategy)) == rules


def test_a_long_trace_stops_at_its_limit_and_a_flag_raises_it(lrho):
    text = "letcase y = π^5 |+>^5 in {_ => y" + " |> X" * 31 + "}"
    stopped = lrho("trace", "-e", text)
    assert stopped.status == 0
    assert "limit of 1000 steps" in stopped.out
    whole = lrho("trace", "-e", text, "--max-steps", 1 + 32 * 32, "--json").json
    assert (whole["unfinished"], len(whole["results"])) == (0, 32)


AWKWARD = "\\a_b' é ж नमस्ते. letcase β00 = π^2 (a_b' & é) in {01 => ж, _ => SX† नमस्ते}"
WRITTEN = {
    "teleportation": (PAPER / "teleportation.lrho").read_text("utf-8"),
    "sums": (PAPER / "coin_experiment_mixed.lrho").read_text("utf-8"),
    "church": (SAMPLES / "church.lrho").read_text("utf-8"),
    "names": f"({AWKWARD}) |+> |+> |0> |1>",
    "deep": "|0>" + " |> Rx(0.123456789)" * 300,
    "wide": "letcase y = π^5 |+>^5 in {" + "X[1] y, " * 32 + "}",
    "generated": generator.program(3, loops=True),
}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("name", WRITTEN)
@pytest.mark.parametrize("what", ["derivation", "trace"])
def test_the_latex_compiles(name, what, tmp_path):
    program = lambdarho.parse(WRITTEN[name])
    written = program.trace(max_steps=30) if what == "trace" else program.derivation()
    assert_compiles(written, tmp_path)


def assert_compiles(written, tmp_path):
    (tmp_path / "a.tex").write_text(written.to_latex(), encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert finished.returncode == 0, finished.stdout.decode(errors="replace")[-600:]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("name", ["bang/teleport", "bang/recursive_coin", "nonlinear/teleport"])
def test_the_traces_of_the_other_calculi_compile(name, tmp_path):
    assert_compiles(lambdarho.load(SAMPLES / f"{name}.lrho").trace(max_steps=25), tmp_path)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("name", ["logic", "patterns", "teleport"])
def test_a_nonlinear_derivation_compiles(name, tmp_path):
    assert_compiles(lambdarho.load(SAMPLES / f"nonlinear/{name}.lrho").derivation(), tmp_path)


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
@pytest.mark.parametrize("name", WRITTEN)
def test_graphviz_reads_the_trace(name):
    trace = lambdarho.parse(WRITTEN[name]).trace(max_steps=30)
    laid_out = subprocess.check_output(["dot", "-Tplain"], input=trace.to_dot().encode()).decode()
    assert laid_out.count("\nedge ") == len(rules_of(trace))


def test_outcomes_merge_equal_members_only(lrho):
    text = "letcase c = π^2 |++> in {π^1 |0>, (0, |0>), (1, |0>), (0, |1>)}"
    members = lrho("eval", "--outcomes", "--json", "-e", text).json["outcomes"]
    found = [(round(m["probability"], 9), m["outcome"], m["density"][0][0][0]) for m in members]
    assert found == [(0.5, "0", 1), (0.25, "0", 0), (0.25, "1", 1)]
    assert [m.outcome for m in lambdarho.parse("I/2").outcomes()] == [None]


@pytest.mark.parametrize("seed", range(12))
def test_kraus_operators_and_the_choi_matrix_act_as_the_function(lrho, seed):
    source = generator.Generator(seed, generator.FULL, loops=False)
    body = source.term(source.first_order(), [("x", 2)], 3)
    text = "\n".join([*source.definitions, f"def f = \\x:2. {body}"])
    state = source.literal(2)
    rho, expected = density(state), density(f"{text} def main = f {state}")
    result = lrho("eval", "-e", text, "--entry", "f", "--json").json
    kraus = [from_pairs(operator["matrix"]) for operator in result["kraus"]]
    assert_close(sum(k @ rho @ k.conj().T for k in kraus), expected)
    choi = from_pairs(result["choi"]).reshape(4, len(expected), 4, -1)
    assert_close(np.einsum("ij,iajb->ab", rho, choi), expected)


def test_o1_and_o2_are_one_channel(lrho):
    finished = lrho("equiv", PAPER / "dephasing.lrho", "O1", "O2", "--json")
    assert (finished.status, finished.json["equivalent"]) == (0, True)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("\\x. x", "Z"),
        ("Rx(1e-6)", "I"),
        ("\\x. letcase y = π^1 (H S x) in {_ => y}", "\\x. I/2"),
        ("\\a:1 b:2. CZ[0, 2] (a & b)", "\\a b. a & b"),
        ("\\x. discard[0] (CZ x)", "discard[0]"),
    ],
)
def test_the_input_that_equiv_prints_tells_the_two_apart(lrho, left, right):
    text = f"def a = {left} def b = {right} "
    finished = lrho("equiv", "-e", text, "a", "b", "--json")
    assert (finished.status, finished.json["equivalent"]) == (1, False)
    one, other = (density(f"{text} def main = {f} {finished.json['input']}") for f in "ab")
    assert np.abs(one - other).max() >= finished.json["distance"] / 2 > 1e-7


def test_equiv_on_states_outcomes_expressions_and_unlike_types():
    program = lambdarho.parse("def twice(G) = G >> G")
    assert program.equiv("twice(S)", "\\x:2. Z x").equivalent
    assert program.equiv("|0>", "|1>").distance == pytest.approx(np.sqrt(2))
    assert not program.equiv("(0, |0>)", "(1, |0>)").equivalent
    with pytest.raises(lambdarho.ProgramError, match="differ"):
        program.equiv("|0>", "|00>")
