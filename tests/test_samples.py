"""Every sample verifies, and gives the result that its comment promises."""

import numpy as np
import pytest

import lambdarho
from tests.support import SAMPLES, assert_close, projector

RHO = projector(np.sqrt(3), 1)
DEPHASED = np.diag([3 / 4, 1 / 4])

DENSITIES = {
    "teleport": RHO,
    "entanglement_swapping": projector(1, 0, 0, 1),
    "paper/teleportation": np.kron(np.eye(4) / 4, RHO),
    "paper/teleportation_mixed": np.kron(np.eye(4) / 4, RHO),
    "paper/coin_experiment": np.diag([5 / 8, 3 / 8]),
    "paper/coin_experiment_mixed": np.diag([5 / 8, 3 / 8]),
    "paper/dephasing": np.kron(DEPHASED, DEPHASED),
    "paper/dephasing_mixed": np.kron(DEPHASED, DEPHASED),
    "paper/measurement_mixed": DEPHASED,
    "paper/coin": (projector(1, 1) + projector(0, 1)) / 2,
    "church": np.diag([1 / 4, 3 / 4]),
}


def sample(name, **options):
    return lambdarho.load(SAMPLES / f"{name}.lrho", **options)


@pytest.mark.parametrize("path", sorted(SAMPLES.rglob("*.lrho")), ids=lambda path: path.stem)
def test_it_verifies(path):
    diverges = path.stem in ("maybe_diverges", "strict_lifting")
    assert lambdarho.load(path).verify(unroll=1 if diverges else None).ok


@pytest.mark.parametrize("name", DENSITIES)
def test_its_density(name):
    assert_close(sample(name).evaluate().density, DENSITIES[name])


def test_teleportation_as_printed_loses_the_state():
    density = sample("paper/teleportation_as_printed").evaluate().density
    assert_close(np.einsum("aiaj->ij", density.reshape(4, 2, 4, 2)), np.eye(2) / 2)


def probabilities(name, entry="main", **define):
    found = sample(name, entry=entry, define=define).evaluate().probabilities
    return {bits: p for bits, p in found.items() if p > 1e-12}


@pytest.mark.parametrize("message", range(4))
def test_superdense_coding(message):
    assert probabilities("superdense_coding", message=message) == pytest.approx(
        {f"{message:02b}": 1}
    )


def test_deutsch_jozsa():
    assert probabilities("deutsch_jozsa", "constant") == pytest.approx({"000": 1})
    assert "000" not in probabilities("deutsch_jozsa")


def test_bernstein_vazirani():
    assert probabilities("bernstein_vazirani") == pytest.approx({"1011": 1})
    assert probabilities("bernstein_vazirani", n=6, secret=50) == pytest.approx({"110010": 1})


def test_grover():
    assert probabilities("grover")["110"] == pytest.approx(121 / 128)
    expected = np.sin(9 * np.arcsin(32**-0.5)) ** 2
    assert probabilities("grover", n=5, marked=1)["00001"] == pytest.approx(expected)


@pytest.mark.parametrize("name", ["phase_estimation", "iterative_phase_estimation"])
def test_phase_estimation(name):
    assert probabilities(name) == pytest.approx({"011": 1})
    offsets = 0.3 - np.arange(16) / 16
    textbook = (np.sin(16 * np.pi * offsets) / np.sin(np.pi * offsets) / 16) ** 2
    assert_close(list(probabilities(name, n=4, phase=0.3).values()), textbook)


def test_order_finding():
    assert probabilities("order_finding") == pytest.approx(
        {f"{k:03b}": 1 / 4 for k in (0, 2, 4, 6)}
    )
    text = sample("order_finding").source.text + "def thirteen = times_7 |0100>"
    assert lambdarho.parse(text, entry="thirteen").evaluate().probabilities == {"1101": 1}


def test_the_three_qubit_code():
    assert probabilities("three_qubit_code")["1"] == pytest.approx(0.028)
    assert sample("three_qubit_code").equiv("protected", "bit_flip(3*p^2 - 2*p^3)").equivalent


def test_the_steane_code():
    p, q = 0.01, 0.99
    f = 21 * p**2 * q**5 + 7 * p**3 * q**4 + 28 * p**4 * q**3 + 7 * p**6 * q + p**7
    assert sample("steane_code").equiv("protected", f"bit_flip({f}) >> phase_flip({f})").equivalent


def test_magic_state_injection_is_a_t_gate():
    assert sample("magic_state_injection").equiv("inject", "T").equivalent


def test_repeat_until_success_is_a_rotation():
    program = sample("repeat_until_success")
    assert program.equiv("rotate", "Rz(acos(3/5))").equivalent
    assert program.run(50).counts.keys() == {"0", "1"}


def test_bb84():
    assert probabilities("bb84", "quiet") == pytest.approx({"0": 1})
    assert probabilities("bb84")["1"] == pytest.approx(1 / 4)


def test_chsh():
    assert probabilities("chsh")["1"] == pytest.approx(np.cos(np.pi / 8) ** 2)


def test_distillation():
    density = sample("distillation").evaluate().density
    assert np.trace(density @ projector(1, 0, 0, 1)) == pytest.approx(25 / 34)
