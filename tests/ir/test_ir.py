import math
import random

import pytest

import lambdarho
from lambdarho_ir.angles import format_angle
from lambdarho_ir.circuit import Branch, Circuit, CircuitFault, Gate, Measure
from lambdarho_ir.validation import validate

X = Gate("x", (0,))


@pytest.mark.parametrize(
    ("body", "fields", "complaint"),
    [
        ([Gate("x", (2,))], {}, "out of range"),
        ([Measure(0, 2)], {}, "out of range"),
        ([Gate("cx", (0, 0))], {}, "not distinct"),
        ([Gate("foo", (0,))], {}, "unknown gate"),
        ([Gate("rx", (0,))], {}, "1 angles"),
        ([Gate("rx", (0,), (math.nan,))], {}, "not finite"),
        ([Measure(0, 0), Branch(0, (), ())], {}, "empty"),
        ([Branch(0, (), (X,))], {}, "read before"),
        ([Measure(0, 0), Branch(0, (Measure(0, 1),), (Branch(1, (), (X,)),))], {}, "read before"),
        ([], {"outputs": (1, 1)}, "not distinct"),
        ([], {"outcome": (0,)}, "never written"),
    ],
)
def test_the_validator_refuses(body, fields, complaint):
    with pytest.raises(CircuitFault, match=complaint):
        validate(Circuit(2, 2, tuple(body), **fields))


def test_angles_read_back_exactly():
    rng = random.Random(0)
    angles = [k * math.pi / d + e for k in range(-9, 10) for d in (1, 3, 8) for e in (0, 1e-15)]
    for angle in [*angles, 1e-300, 1e300, *(rng.uniform(-7, 7) for _ in range(200))]:
        assert eval(format_angle(angle), {"pi": math.pi}) == angle


def test_the_printed_form():
    program = lambdarho.parse("\\x:2. letcase y = π^1 x in {Rx(0.5)[1] y, π^1 y |> \\r. |00>}")
    lines = program.compile(optimize=False).to_ir().splitlines()
    assert lines[:2] == ["# type: 2 -o 2", "# inputs: [0, 1]"]
    assert lines[6:9] == ["measure q0 -> c0", "if c0 = 1 {", "  measure q0 -> c1"]
    assert lines[-3:] == ["} else {", "  rx(0.5) q1", "}"]
