"""The benchmarks run, and notice a wrong answer. Their times are not looked at."""

import pytest

from benchmarks import compiling, evaluating, programs


def test_the_three_compilers_agree(tmp_path):
    for work in (compiling.hops(3), compiling.gates(40)):
        assert float(compiling.compare(*work, tmp_path, rounds=1)[-1]) < 1e-12


def test_a_wrong_circuit_ends_the_run(tmp_path):
    title, (_, *peers), outputs = compiling.hops(1)
    wrong = programs.lrho_hops(1).replace("Z[2] y, Z[2] X[2] y", "y, X[2] y")
    with pytest.raises(SystemExit, match="the answers differ"):
        compiling.compare(title, (wrong, *peers), outputs, tmp_path, rounds=1)


@pytest.mark.parametrize("kind", ["mixed", "pure"])
def test_we_agree_with_aer(tmp_path, kind):
    assert float(evaluating.compare("", kind, 4, "Aer", tmp_path, rounds=1)[-1]) < 1e-12
