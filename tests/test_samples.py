"""Every sample verifies, and gives the result that its comment promises."""

from collections import Counter
from itertools import product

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


def outcomes(name, **define):
    found = Counter()
    for probability, bits, _ in sample(name, define=define).outcomes():
        found[bits] += probability
    return dict(sorted(found.items()))


def cost(name, **define):
    return sample(name, define=define).compile(conditions="expressions").stats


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
    assert outcomes(name) == pytest.approx({"011": 1})
    offsets = 0.3 - np.arange(16) / 16
    textbook = (np.sin(16 * np.pi * offsets) / np.sin(np.pi * offsets) / 16) ** 2
    assert_close(list(outcomes(name, n=4, phase=0.3).values()), textbook)


def test_iterative_phase_estimation_measures_once_for_each_digit():
    stats = cost("iterative_phase_estimation", n=12, phase=0.3)
    assert (stats.qubits, stats.measurements) == (2, 12)
    program = sample("iterative_phase_estimation", define={"n": 12, "phase": 2741 / 4096})
    assert program.run(5, seed=1).outcomes == {f"{2741:012b}": 5}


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


def test_constant_depth_ghz():
    assert_close(sample("constant_depth_ghz").evaluate().density, projector(1, *[0] * 126, 1))
    stats = cost("constant_depth_ghz", n=50)
    assert (stats.qubits, stats.conditions) == (101, 50)
    assert stats.gates <= 251
    assert stats.depth <= 6


@pytest.mark.parametrize("n", [1, 2, 3])
def test_the_long_range_cnot_is_a_cnot(n):
    assert sample("long_range_cnot", define={"n": n}).equiv("main", "CNOT").equivalent


def test_the_long_range_cnot_has_two_conditions():
    stats = cost("long_range_cnot", n=50)
    assert (stats.qubits, stats.two_qubit_gates, stats.conditions) == (102, 101, 2)
    assert stats.depth <= 6


def test_two_party_teleportation():
    for n in (1, 2):
        assert sample("two_party_teleportation", define={"n": n}).equiv("main", "I^n").equivalent
    stats = cost("two_party_teleportation", n=33)
    assert (stats.qubits, stats.two_qubit_gates, stats.conditions) == (99, 66, 66)


def test_the_repetition_memory_records_each_round():
    expected = Counter()
    for flips in product((0, 1), repeat=6):
        rounds = np.cumsum(np.reshape(flips, (2, 3)), axis=0)
        record = "".join(map(str, np.diff(rounds).ravel() % 2))
        expected[record] += 0.1 ** sum(flips) * 0.9 ** (6 - sum(flips))
    assert outcomes("repetition_memory") == pytest.approx(dict(expected))
    stats = cost("repetition_memory", n=51, rounds=3)
    assert (stats.qubits, stats.two_qubit_gates) == (101, 300)


# At distance 3: the data qubits of each Z check, by its place among the eight checks of a round.
Z_CHECKS = {1: (0, 3), 3: (1, 2, 4, 5), 4: (3, 4, 6, 7), 6: (5, 8)}


@pytest.mark.parametrize("flipped", [0, 4])
def test_the_surface_code_records_a_flip(flipped):
    joint = sample("surface_code_memory", define={"d": 3, "flipped": flipped}).run(4, seed=1).joint
    assert len({key[:8] for key in joint}) > 1
    for key in joint:
        record, data = (np.array(list(bits), int) for bits in key.split())
        first, second, third = record.reshape(3, 8)
        assert list(second ^ first) == [flipped in Z_CHECKS.get(k, ()) for k in range(8)]
        assert list(third) == list(second)
        for k, qubits in Z_CHECKS.items():
            assert (first[k], third[k]) == (0, data[list(qubits)].sum() % 2)
        assert data[:3].sum() % 2 == (flipped < 3)  # The top row reads the logical qubit.


@pytest.mark.parametrize(("d", "qubits"), [(3, 17), (7, 97)])
def test_the_surface_code_needs_no_qubit_for_its_record(d, qubits):
    stats = cost("surface_code_memory", d=d)
    assert (stats.qubits, stats.measurements) == (qubits, 3 * (d * d - 1))
    assert (stats.two_qubit_gates, stats.conditions) == (3 * 4 * d * (d - 1), 0)
    assert stats.depth <= 3 * 8


@pytest.mark.parametrize("n", [1, 2])
def test_the_adder_adds_in_superposition(n):
    expected = np.zeros((2 * 4**n, 4**n))
    for a, b in product(range(2**n), repeat=2):
        expected[(a << n + 1) + a + b, (a << n) + b] = 1
    vector = expected.ravel()
    (kraus,) = sample("adder", define={"n": n}).evaluate().kraus
    assert_close(projector(*np.ravel(kraus.matrix)), projector(*vector))


def test_the_adder_at_other_sizes():
    assert probabilities("adder", "example") == pytest.approx({"11101": 1})
    text = sample("adder").source.text + "def wide = add (number(13) & number(11))"
    wide = lambdarho.parse(text, entry="wide", define={"n": 4})
    assert wide.run(1).counts == {f"{13:04b}{24:05b}": 1}
    stats = cost("adder", n=49)
    assert (stats.qubits, stats.gates) == (100, 6 * 49 + 1)


def test_magic_state_distillation():
    passed = [each for each in sample("magic_state_distillation").outcomes() if each[1] == "0000"]
    accepted = sum(each.probability for each in passed)
    wrong = projector(1, -np.exp(1j * np.pi / 4))
    error = (
        sum(each.probability * np.trace(each.density @ wrong).real for each in passed) / accepted
    )
    q = 1 - 2 * 0.01  # Bravyi and Kitaev's formulas, from the weights of the code's words.
    assert accepted == pytest.approx((1 + 15 * q**8) / 16)
    assert error == pytest.approx((1 - 15 * q**7 + 15 * q**8 - q**15) / (2 + 30 * q**8))
    assert error == pytest.approx(35e-6, rel=0.05)


def test_larger_factories():
    (only,) = sample("magic_state_distillation", define={"checks": 5, "p": 0}).outcomes()
    assert only.outcome == "00000"
    assert_close(only.density, projector(1, np.exp(1j * np.pi / 4)))
    stats = cost("magic_state_distillation", copies=3)
    assert stats.t_count == 45
    assert stats.qubits <= 9
