"""The choice of Aer's method, and noise under its stabiliser method."""

import pytest

import lambdarho
from lambdarho_targets.providers.aer import method_for

LAYER = "each(n, Ry(0.3)) |> for k in 0..n { CNOT[k, mod(k + 5, n)] }"
FLIP = r"(\x. letcase y = π^1 x in {y, each(n, X) y})"


def parsed(text, n=1):
    return lambdarho.parse(f'import "std"\ndef n = {n}\ndef main = {text}')


@pytest.mark.parametrize(
    ("n", "text", "method"),
    [
        (3, f"ghz(n) |> {FLIP}", "statevector"),
        (22, f"ghz(n) |> {FLIP}", "stabilizer"),
        (22, "ghz(n) |> each(n, depolarizing(0.1)) |> Rz(pi/2)", "stabilizer"),
        (22, f"ghz(n) |> T |> {FLIP}", "matrix_product_state"),
        (22, f"|0>^n |> {LAYER} |> {LAYER} |> {LAYER}", "statevector"),
        (14, f"|0>^n |> {LAYER} |> {LAYER} |> {FLIP}", "statevector"),
        (40, "ghz(n) |> T |> H", "matrix_product_state"),
    ],
)
def test_the_method_follows_the_cost(n, text, method):
    assert method_for(parsed(text, n).compile(measure=True).circuit) == method


def test_a_measured_ghz_state_on_22_qubits():
    assert parsed(f"ghz(n) |> {FLIP}", 22).run(seed=1).counts == {"0" * 22: 1024}


@pytest.mark.parametrize(
    "text",
    [
        "letcase y = π^1 (|+> & |0>) in {bit_flip(0.1) y, (0.6 I + 0.4 X[1]) y}",
        "|0>^2 |> (0.9 I + 0.1 H) |> CNOT",
    ],
)
def test_noise_with_conditions(text):
    assert parsed(text).run(3000, "aer:stabilizer", seed=1, compare=True).comparison.explained


@pytest.mark.parametrize(
    "text",
    [
        "ghz(2)\n |> T |> H",
        "|0> |> repeat (\\x.\n π^1 (bit_flip(0.3) x)) until 1",
    ],
)
def test_the_stabilizer_method_refuses_at_the_line(text):
    with pytest.raises(lambdarho.ProgramError, match="only Clifford") as caught:
        parsed(text).run(backend="aer:stabilizer")
    assert caught.value.span.line == 4
