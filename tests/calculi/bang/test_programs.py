"""Programs with a memory, gates in boxes, and where a general trace ends."""

import numpy as np
import pytest

from tests.calculi.bang.test_bang import OMEGA, bang
from tests.support import assert_close, projector, refusal


@pytest.mark.parametrize("gate", ["Ry(1)", "T†", "Rx(pi/3)†", "ctrl(S)", "[[0, 1], [1, 0]]†"])
@pytest.mark.parametrize("boxes", ["!", "!!"])
def test_a_box_takes_a_whole_gate(gate, boxes):
    assert bang(f"{boxes}{gate}").evaluate().results == bang(f"{boxes}({gate})").evaluate().results


def test_a_boxed_variable_takes_no_arguments():
    assert bang("\\!Ry. (\\!f q. f q) !Ry (new)").evaluate().results == [(1, "λ!Ry'. Ry' r0")]


@pytest.mark.parametrize("seed", range(6))
def test_a_program_is_the_same_under_re_indexing(seed):
    """Example 3.5, on a random entangled memory."""
    rng = np.random.default_rng(seed)
    ket = rng.normal(size=8) + 1j * rng.normal(size=8)
    ket, order = ket / np.linalg.norm(ket), rng.permutation(3)
    written = " + ".join(f"({z.real} + {z.imag}i) |{k:03b}>" for k, z in enumerate(ket))
    program = bang(f"[{written}; <{', '.join(f'r{k}' for k in order)}>]")
    expected = projector(*ket.reshape(2, 2, 2).transpose(order).ravel())
    assert_close(program.evaluate().density, expected)
    assert program.verify().ok


def test_a_memory_is_measured_traced_and_compiled():
    program = bang(
        "def bell = [|1> & (|00> + |11>)/sqrt(2); <meas(r1, X, I) r2, r0>] def main = bell"
    )
    assert_close(program.evaluate().density, projector(0, 0, 0, 1))
    assert program.trace().results == [(pytest.approx(1), "[|11⟩; ⟨r0, r1⟩]")]
    assert program.verify().ok


def test_each_line_of_a_trace_is_a_program():
    program = bang("let <a, b> = CNOT <H new, X new> in <T b, a>")
    for node, *_ in program.trace().nodes():
        assert_close(bang(node.term).evaluate().density, program.evaluate().density, 1e-6)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("[|01>; r0]", "dropped"),
        ("[|0>^5000; r0]", "dropped"),
        ("[|0>; <r0, r0>]", "cloned"),
        ("[|0>; <r0, r1>]", "unknown-name"),
        ("[|0>; !r0]", "boxed"),
        ("[|0> + |1>; r0]", "invalid-ket"),
        ("[H; r0]", "wrong-kind"),
        ("[1/2 |0><0| + 1/2 |1><1|; r0]", "wrong-kind"),
        ("H [|0>; r0]", "wrong-kind"),
        ("def p = [|0>; r0] def main = !p", "wrong-kind"),
    ],
)
def test_a_memory_that_does_not_fit(text, code):
    assert refusal(f"calculus bang {text}").code == code


@pytest.mark.parametrize("text", [f"!{OMEGA}", "!((\\!x. H (x !x)) !(\\!x. H (x !x)))"])
def test_a_surface_normal_form_has_ended_under_the_general_strategy(text):
    trace = bang(text).trace("general", 10)
    assert (trace.unfinished, [p for p, _ in trace.results]) == (0, [1])


def test_only_what_is_surface_normal_has_ended():
    assert bang(OMEGA).trace("general", 10).unfinished == 1
    assert bang("!((\\x. x) H)").trace("general").results == [(1, "[|⟩; !H]")]
