"""Files whose answers are known: the shared cases, and the specification's kinds of example."""

import json

import numpy as np
import pytest

import lambdarho
from tests.openqasm.meaning import density, outcomes
from tests.support import TESTS, assert_close, projector

CASES = sorted((TESTS / "cases" / "qasm").glob("*.qasm"))


def example(name):
    return TESTS / "openqasm" / "examples" / f"{name}.qasm"


def certain(number, width):
    return pytest.approx({f"{number:0{width}b}"[::-1]: 1})


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_the_case_holds(lrho, path):
    answer = json.loads(path.with_suffix(".json").read_text())
    if "rejected" in answer:
        (error,) = lrho("verify", "-e", "|0>", "--against", path, "--json").json["errors"]
        assert (error["file"], error["line"]) == (str(path), answer["rejected"])
        return
    rest = ["--against", path, "--json", *answer["flags"]]
    for method in ("aer", "symbolic"):
        found = [
            lrho("verify", "-e", answer[key], *rest, "--method", method).json["verdict"]
            for key in ("same_as", "differs_from")
        ]
        assert found == ["equal", "different"]


def test_teleportation_delivers_the_state():
    path = example("teleportation")
    assert lambdarho.parse("U(1.1, 0.4, 0) |0>").verify(path, outputs=[2]).ok
    assert outcomes(path.read_text()) == pytest.approx(
        dict.fromkeys(["00", "01", "10", "11"], 1 / 4)
    )


def test_the_adder_adds():
    text = example("adder").read_text()
    for left, right in np.ndindex(8, 8):
        assert outcomes(text, left=left, right=str(right)) == certain(left + right, 4)


@pytest.mark.parametrize("name", ["inverse_fourier_by_register", "inverse_fourier_by_bits"])
def test_the_inverse_fourier_transform_finds_the_number(name):
    for number in range(8):
        assert outcomes(example(name).read_text(), number=number) == certain(number, 3)


@pytest.mark.parametrize(("hit", "syndrome"), [(0, 1), (1, 3), (2, 2)])
def test_the_code_corrects_each_flip(hit, syndrome):
    text = example("error_correction").read_text()
    assert outcomes(text, hit=hit) == certain(syndrome, 2)
    data = np.einsum("aibi->ab", density(text, hit=hit).reshape(8, 4, 8, 4))
    assert_close(data, projector(np.cos(0.4), 0, 0, 0, np.sin(0.4), 0, 0, 0))


def test_repeat_until_success_ends_with_its_rotation():
    path = example("repeat_until_success")
    assert outcomes(path.read_text()) == certain(0, 3)
    assert lambdarho.parse("|000>").verify(path).ok


@pytest.mark.parametrize("number", [0, 1, 5461, 11111])
def test_an_angle_is_made_of_measured_bits(number):
    assert outcomes(example("phase_estimation").read_text(), number=number) == certain(number, 14)
