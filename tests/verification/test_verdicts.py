"""The three verdicts, the choice of method, and stabilisers, as a user meets them."""

import pytest

import lambdarho
from tests.support import SAMPLES

GHZ = 'import "std" def main = ghz({})'.format
HEAD = 'OPENQASM 3; include "stdgates.inc";\n'
# The stray angle only dephases, by 2.5e-11, which a bound of the first order cannot show.
DEPHASED = HEAD + "qubit[16] q; h q[15]; cx q[15], q[0]; rz(1e-5) q[0]; cx q[15], q[0];"
WIRED = {"inputs": range(15), "outputs": range(15)}


def test_a_small_circuit_runs_on_aer_and_a_wide_or_long_one_is_proved(lrho):
    def method(*arguments):
        found = lrho("verify", *arguments, "--json").json
        assert (found["ok"], found["verdict"]) == (True, "equal")
        return found["method"]

    assert method(SAMPLES / "teleport.lrho") == "aer"
    assert method(SAMPLES / "teleport.lrho", "--method", "symbolic") == "symbolic"
    assert method("-e", GHZ(14)) == method("-e", "π^9 |+>^9") == "symbolic"
    assert method("-e", 'import "std" def main = for k in 0..60 { teleport }') == "symbolic"


def test_auto_falls_back_on_aer():
    text = DEPHASED.replace("16", "10").replace("15", "9").replace("h q[9];", "h q[0]; h q[9];")
    program, wired = lambdarho.parse("|+> & |0>^6"), {"outputs": range(7)}
    assert program.verify(text, method="symbolic", **wired).verdict == "undecided"
    found = program.verify(text, **wired)
    assert (found.verdict, found.method) == ("equal", "aer")


def test_a_small_result_of_a_wide_circuit_is_decided_to_the_second_order():
    found = lambdarho.parse("I").verify(DEPHASED, inputs=[0], outputs=[0], method="symbolic")
    assert found.ok
    assert found.distance == pytest.approx(5e-11, rel=1e-3)


def test_undecided_says_what_was_left_and_the_best_bound():
    program = lambdarho.parse("I^15")
    found = program.verify(DEPHASED, **WIRED)
    assert (found.verdict, found.ok, found.method) == ("undecided", False, None)
    assert found.distance == pytest.approx(5e-6)
    assert found.reason.startswith("1 rotation did not cancel")
    assert found.lines == (("<qasm>", 2),)
    assert program.verify(DEPHASED, tolerance=1e-5, **WIRED).ok


def test_the_limit_on_work_gives_undecided_and_names_its_flag(lrho):
    finished = lrho("verify", "-e", GHZ(100), "--limit", "proof=100")
    assert finished.status == 1
    assert "UNDECIDED" in finished.out
    assert "--limit proof=N" in finished.out


def test_a_witness_can_be_evaluated(lrho):
    text = "def a = for k in 0..20 { H[k] }  def b = a >> S[7]"
    found = lrho("equiv", "-e", text, "a", "b", "--json").json
    assert (found["verdict"], found["equivalent"]) == ("different", False)
    assert found["difference"]["observable"] == "X[7]"
    for name, side in (("a", "left"), ("b", "right")):
        main = f"{text} def main = {name} {found['input']} |> H[7] |> discard[0..7, 8..20]"
        zero = lambdarho.parse(main).evaluate().probabilities.get("0", 0)
        assert 2 * zero - 1 == pytest.approx(found["difference"][side][0])


def test_rounded_digits_are_named_at_width_too():
    text = HEAD + "qubit[20] q; ry(1.0472) q;"
    program = lambdarho.parse("for k in 0..20 { Ry(pi/3)[k] }")
    found = program.verify(text)
    assert found.verdict == "different"
    assert program.verify(text, tolerance=found.rounding).ok


@pytest.mark.parametrize("flag", [("--tolerance", "0"), ("--tolerance", "nan"), ("--method", "x")])
def test_a_bad_setting_is_wrong_usage(lrho, flag):
    assert lrho("verify", "-e", "|0>", *flag).status == 2


def test_a_refusal_of_the_dense_check_names_its_cause(lrho):
    assert "512 outcomes" in lrho("verify", "-e", "π^9 |+>^9", "--method", "aer").err


def test_eval_gives_the_generators_of_a_wide_state(lrho):
    found = lrho("eval", "-e", GHZ(200), "--json").json
    pairs = ["+Z" + "I" * k + "Z" + "I" * (198 - k) for k in range(199)]
    assert found["stabilizers"] == ["+" + "X" * 200, *pairs]
    assert found["probabilities"] == {"0" * 200: 0.5, "1" * 200: 0.5}
    assert (found["purity"], found["rank"], found["density"]) == (1, 1, None)


def test_feed_forward_and_mixtures_have_generators_too():
    wide = lambdarho.load(SAMPLES / "constant_depth_ghz.lrho", define={"n": 50}).evaluate()
    assert (len(wide.stabilizers), len(wide.probabilities)) == (101, 2)
    mixed = lambdarho.parse(GHZ(40) + " |> X[3] |> discard[0]").evaluate()
    assert (mixed.rank, mixed.purity) == (2, 0.5)
    assert mixed.probabilities == {"001" + "0" * 36: 0.5, "110" + "1" * 36: 0.5}


def test_a_state_that_fits_has_generators_only_if_it_is_wide_and_a_stabiliser_state():
    def generators(text):
        return lambdarho.parse(text).evaluate().stabilizers

    assert len(generators(GHZ(12))) == 12
    assert generators(GHZ(3)) is generators(GHZ(12) + " |> T") is None
