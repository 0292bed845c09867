"""Bits, numbers and control flow, whether they are known at once or only at run time."""

import random

import numpy as np
import pytest
from braket.default_simulator.openqasm.interpreter import Interpreter

from tests.openqasm import programs
from tests.openqasm.meaning import density, outcomes, read_text
from tests.support import assert_close


def digits(number, width):
    return f"{number % (1 << width):0{width}b}"[::-1]


@pytest.mark.parametrize("seed", range(24))
def test_a_generated_program_computes_what_python_does(seed):
    text, result = programs.program(seed)
    meant = {digits(seen, 4) + digits(result(seen), 8): 1 / 16 for seen in range(16)}
    assert outcomes(text) == pytest.approx(meant)
    known = text.replace("seen = measure q", f'seen = "{seed % 16:04b}"')
    assert list(outcomes(known)) == [digits(seed % 16, 4) + digits(result(seed % 16), 8)]


@pytest.mark.parametrize("seed", range(15))
def test_generated_loops_and_angles_agree_with_brakets_interpreter(seed):
    rng = random.Random(seed)
    lines = ["OPENQASM 3.0;", "gate g(b, a) u, v { ry(b) u; cnot u, v; rz(a - b) v; }"]
    lines += ["qubit[3] q;", "int[16] n = 1;", "h q;"]
    for _ in range(3):
        span = rng.choice(["[0:2]", "[2:-1:0]", "{2, 0}", "[0:2:2]"])
        gate = rng.choice(["g(0.1 * n, k)", "inv @ g(k, 0.7)", "negctrl @ rx(n)", "xy(n * 0.5)"])
        test = f"n % {rng.randint(2, 4)} {rng.choice(programs.COMPARISONS)} k"
        step = f"n = n {rng.choice('+*')} {rng.randint(2, 3)};"
        lines.append(
            f"for int k in {span} {{ if ({test}) {{ {step} }} {gate} q[k], q[(k + 1) % 3]; }}"
        )
    text, state = "\n".join(lines), np.eye(1, 8, dtype=complex).reshape(2, 2, 2)
    for step in Interpreter().build_circuit(text).instructions:
        front, matrix = range(len(step.targets)), step.matrix
        moved = np.moveaxis(state, step.targets, front).copy()
        active = moved[tuple(step.control_state)]
        active[...] = (matrix @ active.reshape(len(matrix), -1)).reshape(active.shape)
        state = np.moveaxis(moved, front, step.targets)
    assert_close(density(text), np.outer(state, state.conj()))


@pytest.mark.parametrize(
    ("code", "meaning"),
    [
        ("r = int[4](c) >> 1;", lambda c: (c - 16 * (c > 7)) >> 1),
        ("r = int[4](c) / 3;", lambda c: int((c - 16 * (c > 7)) / 3)),
        ("r = int[4](c) < -2;", lambda c: 7 < c < 14),
        ("r = int[4](c) * int[4](c) + 1;", lambda c: c * c + 1),
        ("r = uint[4](c) + uint[4](c) > 8;", lambda c: 2 * c % 16 > 8),
        ("r = uint[4](c) + 9 > 16;", lambda c: c > 7),
        ("r = ~c;", lambda c: ~c),
        ("r = -c;", lambda c: -c),
        ("r = popcount(c);", int.bit_count),
        ("r = c; r = rotl(r, 1);", lambda c: c << 1 | c >> 3),
        ("r = c; r <<= 1;", lambda c: c << 1),
        ("r = c; r[3:-1:0] = r;", lambda c: int(digits(c, 4), 2)),
        ("r = 2 ** c[0:1];", lambda c: 2 ** (c & 3)),
        ("r[c[0:1]] = 1;", lambda c: 1 << (c & 3)),
        ("uint[4] u = 8; u[0:1] = c[2:3]; r = u;", lambda c: 8 + (c >> 2)),
        ("let low = r[0:1]; low = c[{3, 0}];", lambda c: c >> 3 | (c & 1) << 1),
        ("for bit b in c { r = r + b; c = 0; } c = measure q;", int.bit_count),
        ("for int k in [1:c] r += 2;", lambda c: 2 * c),
        (
            "array[int, 2, 2] t = {{1, 2}, {3, 4}}; r = t[c[0], c[1]];",
            lambda c: [1, 3, 2, 4][c & 3],
        ),
        ("float f = 0.1; if (c[0]) f = 0.3; if (c[1]) f += 1; r = f == 0.3;", lambda c: c & 3 == 1),
        ("r = sin(c) > 0.5;", lambda c: np.sin(c) > 0.5),
        ("angle[4] a = angle[4](c); a += pi; r = bit[4](a * 3);", lambda c: (c + 8) * 3),
        ("int n = c; while (n > 2) { n -= 3; r += 1; }", lambda c: c // 3),
        ("while (true) { r += 1; if (r >= c) break; }", lambda c: max(c, 1)),
        (
            "def set(mutable array[int, #dim = 1] t, int v) { t[sizeof(t) - 1] = v; }"
            " array[int, 3] t; set(t[0:1], c); r = t[1];",
            lambda c: c,
        ),
        (
            "def fact(int n) -> int { if (n < 2) return 1; return n * fact(n - 1); }"
            " if (c[0]) r = fact(3);",
            lambda c: 6 * (c & 1),
        ),
        (
            "def flip(qubit a) -> bool { x a; return true; }"
            " if (c[0] && flip(q[1])) r[0] = 1; r[1] = measure q[1];",
            lambda c: c & 1 | ((c ^ c >> 1) & 1) << 1,
        ),
        ("def stop(bit b) { if (b) end; } r = 1; stop(c[2]); r = 2;", lambda c: 1 if c & 4 else 2),
        (
            "if (c[0]) end; for int k in [0:3] { if (k == 2) break; r[k] = 1; }",
            lambda c: 0 if c & 1 else 3,
        ),
    ],
)
def test_a_measured_number_is_computed_with(code, meaning):
    found = outcomes(f"qubit[4] q; bit[4] c; bit[4] r; h q; c = measure q; {code}")
    assert set(found) == {digits(c, 4) + digits(int(meaning(c)), 4) for c in range(16)}


@pytest.mark.parametrize(
    ("code", "angle"),
    [
        ("ry(0.2 + c / 4.0 - c[0] * 0.5) t;", lambda c: 0.2 + c / 4 - (c & 1) * 0.5),
        ("pow(c) @ ry(0.3) t;", lambda c: 0.3 * c),
        ("gate g(a) u { ry(a * a) u; } g(c) t;", lambda c: c * c),
        ("float f = c; c = 0; inv @ ry(f) t;", lambda c: -c),
        (
            "float f = 1; for int k in [0:1] if (c[k]) f *= k + 2; ry(f) t;",
            [1, 2, 3, 6].__getitem__,
        ),
    ],
)
def test_an_angle_depends_on_measured_bits(code, angle):
    found = density(f"qubit[2] q; qubit t; bit[2] c; h q; c = measure q; {code}")
    for c in range(4):
        at, state = 2 * int(digits(c, 2), 2), [np.cos(angle(c) / 2), np.sin(angle(c) / 2)]
        assert_close(found[at : at + 2, at : at + 2], np.outer(state, state) / 4)


def test_bits_and_qubits_count_as_declared_even_after_the_end():
    text = "qubit a; bit x; { bit local = measure a; } x a; x = measure a; end; qubit b; bit y = 1;"
    assert (outcomes(text), read_text(text).qubits) == ({"10": 1}, 2)


def test_an_input_takes_a_number_or_a_text():
    text = "input float turn; input bit[2] b; input bool on; qubit q; if (on) ry(turn) q;"
    assert_close(density(text, turn="pi / 2", b='"01"', on=True), np.full((2, 2), 0.5))
    assert list(outcomes(text, turn=1.5, b=2, on="false")) == ["01"]
