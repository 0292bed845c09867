"""One report is behind both media, and a result keeps the limits of its program."""

import pickle
import re
import typing

import numpy as np
import pytest

import lambdarho
from lambdarho import ProgramError
from lambdarho.base.limits import Limits, applying, current
from lambdarho.density.distance import Difference
from lambdarho.display import blocks as b
from lambdarho.display import html, markup, text
from lambdarho.display.pictures import circuits, readings
from lambdarho.execution.shots import Run
from lambdarho.terminal import views

BLOCKS = [
    (b.Fact("name", "value"), "value"),
    (b.Note("a note"), "a note"),
    (b.More(1234), "1,234 more"),
    (b.Listing(["head"], [["entry"]]), "entry"),
    (b.Table(["head"], [["0.75"]]), "0.75"),
    (b.Histogram("outputs", {"0110": 3}, 3), "0110"),
    (b.Matrix(np.diag([0.375, 0.625])), "0.625"),
    (b.Ruling(True, "ok", "distance 0", [b.Fact("bound", "1e-9")]), "1e-9"),
    (b.Disagreement(Difference((), "101", "0", "1", 0.5, 0), "a", "b"), "101"),
    (b.Section("title", [b.Note("inside")]), "inside"),
    (b.ByMedium([b.Note("both ways")], [b.Fact("both ways", "")]), "both ways"),
]


def test_each_kind_of_block_has_a_case():
    assert {type(block) for block, _ in BLOCKS} == set(typing.get_args(b.Block))


@pytest.mark.parametrize(("block", "content"), BLOCKS)
def test_both_writers_show_each_block(block, content):
    assert content in text.written([block])
    assert content in markup.page(html.written([block]))


def test_each_medium_keeps_the_same_commonest_rows():
    counts = {f"{k:07b}": 1 + 37 * k % 128 for k in range(128)}
    run = Run(counts, None, sum(counts.values()))
    commonest = [key for key, n in counts.items() if n > 64]
    for shown in (views.run(run), run._repr_html_(), views.picture(readings.bars_of_run(run))):
        assert re.findall(r"\b[01]{7}\b", shown) == commonest


def test_the_limit_on_drawing_stops_a_compiled_program():
    program = "H |0> & H |1>"
    assert "H" in lambdarho.parse(program).compile().draw()
    with pytest.raises(ProgramError, match=r"drawing=N`, which is now 1$"):
        lambdarho.parse(program, limits={"drawing": 1}).compile().draw()


def test_the_limit_on_memory_stops_a_density_matrix():
    result = lambdarho.parse("|+>^9", limits={"memory": 1}).evaluate()
    assert len(result.probabilities) == 512
    with pytest.raises(ProgramError, match=r"memory=N`, which is now 1$"):
        _ = result.density


def test_a_density_matrix_ignores_the_limits_of_another_program():
    result = lambdarho.parse("|+>^9").evaluate()
    with applying(Limits(memory=1)):
        assert result.density.shape == (512, 512)


def test_a_picture_is_laid_out_under_the_limits_of_its_program(monkeypatch):
    seen, draw = [], circuits.drawing_of
    monkeypatch.setattr(circuits, "drawing_of", lambda c: seen.append(current()) or draw(c))
    compiled = lambdarho.parse("H |0>", limits={"nesting": 500_000}).compile()
    compiled._repr_html_()
    compiled.plot()
    assert [limits.nesting for limits in seen] == [500_000] * 2


def test_results_that_were_pickled_without_limits_get_the_defaults():
    program = lambdarho.parse("H |0>", limits={"memory": 7})
    compiled, evaluation = program.compile(), program.evaluate()
    assert pickle.loads(pickle.dumps(compiled)).limits.memory == 7
    assert pickle.loads(pickle.dumps(evaluation)).limits.memory == 7
    old = object.__new__(type(compiled))
    old.__setstate__([compiled.type, compiled.circuit, compiled.profile])
    assert old.to_qasm3() == compiled.to_qasm3()
    del vars(evaluation)["limits"]
    assert np.allclose(pickle.loads(pickle.dumps(evaluation)).density, 0.5)


def test_what_is_left_out_for_its_size_is_explained(lrho):
    assert "no density" not in lrho("eval", "-e", "|+>^13").out
    assert "past 13 qubits. `--expect`" in lrho("eval", "-e", "|+>^14").out
    assert "past 65,536 bit strings" in lrho("eval", "-e", "|+>^17").out
    assert "too large to hold" in lrho("eval", "-e", 'import "std" def main = ghz(60)').out
    assert "past 65,536 bit strings" in lambdarho.parse("|+>^17").evaluate()._repr_html_()


def test_only_a_record_points_to_its_outcomes(lrho):
    assert "2 bits. `--outcomes`" in lrho("eval", "-e", "let (b, x) = π^1 |+> in (b & b, x)").out
    assert "--outcomes" not in lrho("eval", "-e", "π^1 |+>").out
    assert "--outcomes" not in lrho("eval", "-e", "(1, |+>)").out


def test_a_difference_comes_with_its_size(lrho):
    shown = lrho("equiv", "-e", 'import "std"', "I", "bit_flip(0.1)").out
    assert "fidelity 0.9, trace distance 0.1\n" in shown
