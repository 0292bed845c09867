"""Programs whose right answers were computed without this project."""

import json

import openqasm3
import pytest

from tests.support import TESTS, assert_close, circuit_density, costs, from_pairs

CASES = sorted((TESTS / "cases").glob("*/*.lrho"))


def cases_with(key, only=lambda answer: True):
    answers = [(path, json.loads(path.with_suffix(".json").read_text())) for path in CASES]
    chosen = [
        pytest.param(path, answer[key], id=f"{path.parent.name}/{path.stem}")
        for path, answer in answers
        if key in answer and only(answer)
    ]
    assert chosen
    return pytest.mark.parametrize(("path", "expected"), chosen)


@cases_with("type")
def test_check_prints_the_type(lrho, path, expected):
    assert lrho("check", path).out == expected + "\n"


@cases_with("type")
def test_verify_passes_where_the_type_has_a_circuit(lrho, path, expected):
    assert lrho("eval", path, "--json").json["type"] == expected
    verdict = lrho("verify", path, "--json").json
    if expected.startswith("(") and "-o" in expected:
        assert verdict["errors"][0]["code"] == "no-circuit"
    else:
        assert verdict["distance"] < 1e-9


@cases_with("density")
def test_eval_gives_the_density(lrho, path, expected):
    assert_close(from_pairs(lrho("eval", path, "--json").json["density"]), from_pairs(expected))


@cases_with("termination")
def test_eval_gives_the_termination(lrho, path, expected):
    assert lrho("eval", path, "--json").json["termination"] == pytest.approx(expected, abs=1e-9)


@cases_with("density", only=lambda answer: answer.get("termination", 1) == 1)
@pytest.mark.parametrize("level", ["-O0", "-O1"])
def test_the_emitted_circuit_gives_the_density(lrho, path, expected, level):
    compiled = lrho("compile", path, level, "--json").json
    assert openqasm3.parse(compiled["text"]).version == "3.0"
    assert_close(circuit_density(compiled["text"], compiled["outputs"]), from_pairs(expected))


@cases_with("rejected")
@pytest.mark.parametrize("command", ["check", "eval", "compile"])
def test_an_error_points_at_the_line(lrho, path, expected, command):
    finished = lrho(command, path, "--json")
    assert finished.status == 1
    assert finished.json["errors"][0]["line"] == expected


@cases_with("at_most")
def test_the_emitted_text_is_lean(lrho, path, expected):
    found = costs(lrho("compile", path).out)
    assert {key: found[key] for key in expected if found[key] > expected[key]} == {}
