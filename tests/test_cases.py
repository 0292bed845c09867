"""Programs whose right answers were computed without this project."""

import json
from collections import defaultdict

import openqasm3
import pytest

import lambdarho
from lambdarho_targets.exact import channel_on_aer
from tests.importers import imported
from tests.support import TESTS, assert_close, circuit_density, costs, from_pairs

CASES = sorted((TESTS / "cases").glob("*/*.lrho"))
WIDE = [
    TESTS / "cases" / "bits" / f"{name}.lrho"
    for name in ("constant_depth_ghz", "long_range_cnot", "memory", "phase_estimation", "vote")
]
"""These are slow to simulate or too wide for it, and are verified at a smaller n."""


def cases_with(key, only=lambda answer: True, without=()):
    answers = [(path, json.loads(path.with_suffix(".json").read_text())) for path in CASES]
    chosen = [
        pytest.param(path, answer[key], id=f"{path.parent.name}/{path.stem}")
        for path, answer in answers
        if key in answer and only(answer) and path not in without
    ]
    assert chosen
    return pytest.mark.parametrize(("path", "expected"), chosen)


@cases_with("type")
def test_check_prints_the_type(lrho, path, expected):
    assert lrho("check", path).out == expected + "\n"


@cases_with("type", without=WIDE)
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


def assert_same_blocks(found, expected):
    """An outcome that one side leaves out has probability 0."""
    for outcome in found.keys() | expected.keys():
        meant = from_pairs(expected[outcome]) if outcome in expected else 0
        assert_close(found.get(outcome, 0) - meant, 0)


@cases_with("blocks")
def test_eval_gives_the_blocks(path, expected):
    blocks = defaultdict(int)
    for probability, outcome, density in lambdarho.load(path).outcomes():
        blocks[outcome or ""] += probability * density
    assert_same_blocks(blocks, expected)


@cases_with("blocks")
@pytest.mark.parametrize("level", ["-O0", "-O1"])
def test_the_emitted_circuit_gives_the_blocks(lrho, path, expected, level):
    compiled = lrho("compile", path, level, "--json").json
    outcome = compiled["outcome"]
    blocks = channel_on_aer(imported("qasm3", compiled["text"]), [], compiled["outputs"], outcome)
    named = {"" if k is None else f"{k:0{len(outcome)}b}": block for k, block in blocks.items()}
    assert_same_blocks(named, expected)


@cases_with("rejected")
@pytest.mark.parametrize("command", ["check", "eval", "compile"])
def test_an_error_points_at_the_line(lrho, path, expected, command):
    finished = lrho(command, path, "--json")
    assert finished.status == 1
    assert finished.json["errors"][0]["line"] == expected
    assert path.parent.name != "bits" or finished.json["errors"][0]["code"] != "syntax"


@cases_with("at_most")
def test_the_emitted_text_is_lean(lrho, path, expected):
    found = costs(lrho("compile", path).out)
    assert {key: found[key] for key in expected if found[key] > expected[key]} == {}


@cases_with("with_expressions")
def test_the_text_with_expressions_is_lean(lrho, path, expected):
    compiled = lrho("compile", path, "--conditions", "expressions", "--json").json
    found = costs(compiled["text"]) | {"depth": compiled["stats"]["depth"]}
    assert {key: found[key] for key in expected if found[key] > expected[key]} == {}


@pytest.mark.parametrize("path", WIDE, ids=lambda path: path.stem)
@pytest.mark.parametrize("conditions", ["bits", "expressions"])
def test_a_wide_case_is_right_at_a_small_size(lrho, path, conditions):
    verdict = lrho("verify", path, "--define", "n=3", "--conditions", conditions, "--json").json
    assert verdict["distance"] < 1e-9
