"""Random circuits with expressions, assignments and loops keep their channel."""

import itertools
from functools import cache, partial

import pytest

from lambdarho_ir import conditions as c
from lambdarho_ir import flow
from lambdarho_ir.circuit import Branch, has_expressions, walk
from lambdarho_ir.passes import finish
from lambdarho_ir.passes.allocate import allocate
from lambdarho_ir.passes.pipeline import OPTIMIZATIONS
from lambdarho_ir.passes.single_bits import use_single_bits
from lambdarho_ir.resets import delay_resets, prune_resets
from lambdarho_ir.validation import validate
from tests.circuits import difference, interpret, random_circuit

PASSES = {rewrite.__name__: rewrite for rewrite in (*OPTIMIZATIONS, delay_resets, prune_resets)}
PASSES |= {
    "allocate": partial(allocate, wires=True, bits=True),
    "use_single_bits": partial(use_single_bits, one_spare=True),
    "use_single_bits, flat": partial(use_single_bits, flat=True, one_spare=True),
}


@cache
def sample(seed, rounds=None):
    circuit = random_circuit(seed, loops=seed % 3 == 0)
    return circuit, interpret(circuit, rounds)


@pytest.fixture(params=[32, 0], ids=["shallow", "as if deep"])
def tall(request, monkeypatch):
    monkeypatch.setattr(flow, "_TALL", request.param)


@pytest.mark.parametrize("name", PASSES)
def test_each_pass(name, tall):
    for circuit, meant in map(sample, range(12)):
        validate(after := PASSES[name](circuit))
        assert after == circuit or difference(interpret(after), meant) < 1e-10


@pytest.mark.parametrize("conditions", ["bits", "expressions"])
@pytest.mark.parametrize("optimize", [False, True])
def test_the_whole_pipeline(conditions, optimize, tall):
    kept = 0
    for circuit, meant in map(sample, range(12 if optimize else 4)):
        after = finish(circuit, optimize=optimize, conditions=conditions)
        kept += has_expressions(after.body)
        assert difference(interpret(after), meant) < 1e-10
    assert bool(kept) == (conditions == "expressions")


@pytest.mark.parametrize("conditions", ["bits", "expressions"])
@pytest.mark.parametrize("profile", ["dynamic", "flat", "static"])
def test_each_profile(profile, conditions):
    for seed in range(10):
        circuit = random_circuit(seed, loops=seed % 2 == 0, size=4, bits=3)
        after = finish(circuit, profile, unroll=2, conditions=conditions)
        assert conditions == "expressions" or not has_expressions(after.body)
        assert difference(interpret(after), interpret(circuit, 2)) < 1e-10


def test_folding_keeps_the_value():
    ops = [op for seed in range(30) for op in walk(random_circuit(seed).body)]
    tests = [op.condition for op in ops if isinstance(op, Branch)]
    for values in itertools.product([False, True], repeat=4):
        value = partial(c.holds, value_of=values.__getitem__)
        for test, zero, one in zip(tests, tests[1:], tests[2:], strict=False):
            assert value(c.folded(test)) == value(test)
            assert value(c.choice(test, zero, one)) == value(one if value(test) else zero)
            known = c.substituted(test, lambda bit, values=values: c.constant(values[bit]))
            assert c.as_constant(known) is value(test)


def test_an_unknown_kind_of_conditions_is_refused():
    with pytest.raises(ValueError, match="bits or expressions"):
        finish(random_circuit(0), conditions="words")
