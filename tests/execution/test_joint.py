"""A run reports each outcome together with what was read from the outputs."""

import lambdarho
from lambdarho.terminal import views

OPPOSITE = "π^1 (X[1] (CNOT (H |00>)))"


def test_joint_counts_keep_the_correlation():
    found = lambdarho.parse(OPPOSITE).run(200, seed=1)
    assert found.joint == {"0 01": found.outcomes["0"], "1 10": found.outcomes["1"]}
    assert "1 10" in views.run(found).partition("outcome and outputs")[2]


def test_there_are_none_without_an_outcome():
    assert lambdarho.parse("H |0>").run(10).joint is None
