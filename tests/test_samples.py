"""Every sample verifies, and gives the result that its comment promises."""

import numpy as np
import pytest

import lambdarho
from tests.support import SAMPLES, assert_close, projector

RHO = projector(np.sqrt(3), 1)
DEPHASED = np.diag([3 / 4, 1 / 4])

DENSITIES = {
    "teleport": RHO,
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
    assert lambdarho.load(path).verify().ok


@pytest.mark.parametrize("name", DENSITIES)
def test_its_density(name):
    assert_close(sample(name).evaluate().density, DENSITIES[name])


def test_teleportation_as_printed_loses_the_state():
    density = sample("paper/teleportation_as_printed").evaluate().density
    assert_close(np.einsum("aiaj->ij", density.reshape(4, 2, 4, 2)), np.eye(2) / 2)
