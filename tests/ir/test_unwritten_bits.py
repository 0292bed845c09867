"""A bit may be read where only one arm wrote it, since its value there makes no difference."""

from dataclasses import replace

import pytest

from lambdarho_ir.circuit import Gate, Measure, Reset
from lambdarho_ir.passes import finish
from lambdarho_targets.bits import with_bits_cleared
from tests import generator
from tests.circuits import error, lowered

# The second coin is tossed in one arm, and read again where the function is applied.
CHOICE = "\\x:1. (1/2 (\\y:1. H y) + 1/2 (1/3 (\\y:1. T y) + 2/3 (\\y:1. X y))) x"


def with_bits_set(circuit):
    spare = circuit.wires
    ones = (Reset(spare), Gate("x", (spare,)), *(Measure(spare, k) for k in range(circuit.bits)))
    return replace(circuit, wires=spare + 1, body=ones + circuit.body)


@pytest.mark.parametrize("profile", ["dynamic", "flat", "static"])
def test_a_right_circuit_reads_a_bit_from_one_arm(profile):
    circuit, meant = lowered(CHOICE)
    assert with_bits_cleared(circuit) != circuit
    assert error(finish(circuit, profile), meant) < 1e-9


@pytest.mark.parametrize("optimize", [False, True])
@pytest.mark.parametrize("seed", [None, *range(16)])
def test_no_result_depends_on_how_the_bits_start(seed, optimize):
    text = CHOICE if seed is None else generator.program(seed, loops=seed % 4 == 0)
    circuit, meant = lowered(text)
    assert error(with_bits_set(finish(circuit, optimize=optimize)), meant) < 1e-9
