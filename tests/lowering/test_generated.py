"""The circuits of generated programs against the reference semantics."""

from dataclasses import replace

import openqasm3
import pytest

import lambdarho
from lambdarho.calculi.rho import lowering
from lambdarho.lowering import control
from lambdarho.lowering.builder import Builder
from lambdarho_ir.validation import validate
from lambdarho_targets.exact import channel_on_aer
from tests import generator
from tests.support import assert_close

SEEDS = range(80)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_emitted_text_means_what_the_program_means(seed):
    assert lambdarho.parse(generator.program(seed)).verify(method="aer").distance < 1e-9


@pytest.mark.parametrize("seed", range(100, 130))
def test_so_does_the_unoptimised_text(seed):
    program = lambdarho.parse(generator.program(seed, depth=3))
    assert program.verify(method="aer", optimize=False).distance < 1e-9


@pytest.mark.parametrize("seed", range(200, 230))
def test_the_qiskit_circuit_and_the_text_are_the_same_channel(seed):
    from qiskit import qasm3

    compiled = lambdarho.parse(generator.program(seed, depth=3)).compile()
    validate(compiled.circuit)
    assert openqasm3.parse(compiled.to_qasm3()).statements
    built, read = (
        channel_on_aer(circuit, compiled.inputs, compiled.outputs, compiled.outcome)
        for circuit in (compiled.to_qiskit(), qasm3.loads(compiled.to_qasm3()))
    )
    assert built.keys() == read.keys()
    for outcome in built:
        assert_close(built[outcome], read[outcome])


@pytest.mark.parametrize("seed", range(300, 320))
def test_shots_on_aer_follow_the_probabilities(seed):
    """Here Aer itself measures and branches, which the exact check does for it."""
    program = lambdarho.parse(generator.program(seed, depth=3, inputs=False))
    exact, counts = program.evaluate().probabilities, program.run(2000, seed=seed).counts
    assert counts.keys() <= exact.keys()
    assert max(abs(counts.get(bits, 0) / 2000 - p) for bits, p in exact.items()) < 0.05


def swap_arms(patch):
    branch = Builder.branch
    patch.setattr(Builder, "branch", lambda self, test, zero, one: branch(self, test, one, zero))


def change_operations(patch, change):
    apply = lowering.apply_operation
    patch.setattr(
        lowering,
        "apply_operation",
        lambda b, op, *rest, **k: change(op) and apply(b, change(op), *rest, **k),
    )


def drop_a_gate(patch):
    change_operations(patch, lambda op: None if str(op.base) == "ry" else op)


def ignore_adjoints(patch):
    change_operations(patch, lambda op: replace(op, adjoint=False))


def skip_the_join(patch):
    patch.setattr(control, "_move_onto", lambda *_: None)


def reuse_without_reset(patch):
    patch.setattr(Builder, "fresh", Builder.name_wires)


@pytest.mark.parametrize(
    "sabotage", [swap_arms, drop_a_gate, ignore_adjoints, skip_the_join, reuse_without_reset]
)
def test_a_broken_lowering_fails_the_same_batch(sabotage, monkeypatch):
    sabotage(monkeypatch)
    assert not all(
        lambdarho.parse(generator.program(seed)).verify(method="aer").ok for seed in SEEDS
    )
