"""What expressions cost as tests of single bits, and how deep a circuit is."""

import pytest

from lambdarho.base.limits import deep_stack
from lambdarho_ir.circuit import Assign, Branch, Circuit, Gate, Measure, Reset, when
from lambdarho_ir.conditions import FALSE, TRUE, Xor, choice, parity
from lambdarho_ir.passes import finish
from lambdarho_ir.passes.allocate import allocate
from lambdarho_ir.stats import stats_of
from tests.circuits import difference, interpret, random_circuit


def gate(name, *wires):
    return Gate(name, wires)


def coins(wires):
    """Each wire is tossed into the bit of its number."""
    steps = Reset, lambda w: Gate("ry", (w,), (1 + w / 7,)), lambda w: Measure(w, w)
    return [op(wire) for wire in wires for op in steps]


def ghz(n):
    wires = tuple(range(2 * n + 1))
    body = [*map(Reset, wires), *(gate("h", 2 * k) for k in range(n + 1))]
    body += [gate("cx", 2 * k + side, 2 * k + 1) for side in (0, 2) for k in range(n)]
    body += [Measure(2 * k + 1, k) for k in range(n)]
    body += [when(parity(range(k + 1)), True, (gate("x", 2 * k + 2),)) for k in range(n)]
    body += [op for k in range(n) for op in (Reset(2 * k + 1), gate("cx", 2 * k, 2 * k + 1))]
    return Circuit(len(wires), n, tuple(body), (), wires)


def vote(n):
    """H on wire n if most of n coins are 1, by the assignments of a decision diagram."""
    body, nodes = coins(range(n)), {}

    def node(k, needed):
        if not 0 < needed <= n - k:
            return FALSE if needed else TRUE
        if (k, needed) not in nodes:
            value = choice(k, node(k + 1, needed), node(k + 1, needed - 1))
            nodes[k, needed] = n + len(nodes)
            body.append(Assign(nodes[k, needed], value))
        return nodes[k, needed]

    body.append(when(node(0, n // 2 + 1), True, (gate("h", n),)))
    return Circuit(n + 1, n + len(nodes), tuple(body), (n,), (n,))


def nest(depth):
    inner = ()
    for k in reversed(range(1, depth + 1)):
        turn = Gate("rx", (0,), (k / 3,))
        inner = (
            *coins([k]),
            Branch(k, (turn, Assign(0, TRUE)), (gate("t", 0), *inner, gate("h", 0))),
        )
    return Circuit(depth + 1, depth + 1, (Assign(0, FALSE), *inner), (0,), (0,), (0,))


@pytest.mark.parametrize("conditions", ["bits", "expressions"])
@pytest.mark.parametrize("profile", ["dynamic", "flat"])
def test_prefix_parities_take_one_condition_each(profile, conditions):
    found = stats_of(finish(ghz(50), profile, conditions=conditions))
    assert (found.qubits, found.two_qubit_gates) == (101, 150)
    assert (found.measurements, found.conditions) == (50, 50)
    assert conditions == "bits" or (found.gates, found.depth) == (251, 6)
    small = finish(ghz(3), profile, conditions=conditions)
    assert difference(interpret(small), interpret(ghz(3))) < 1e-12


@pytest.mark.parametrize(("name", "spares"), [("x", 0), ("h", 0), ("s", 1)])
def test_only_a_gate_that_is_not_its_own_inverse_needs_a_spare_qubit(name, spares):
    body = (*coins(range(5)), when(Xor((0, 1, 2, 3, 4)), False, (gate(name, 5),)))
    found = stats_of(finish(Circuit(6, 5, body, (5,), (5,))))
    assert (found.measurements, found.conditions) == (5 + spares, 5 + spares)


def test_a_copy_of_a_measured_bit_costs_nothing():
    body = (Assign(1, FALSE), Measure(0, 0), Assign(1, 0), Assign(2, 1))
    assert finish(Circuit(1, 3, body, (0,), (0,), (2,))).body == (Measure(0, 0),)


@pytest.mark.parametrize("profile", ["dynamic", "flat"])
def test_a_decision_diagram_shares_one_spare_qubit(profile):
    found = stats_of(finish(vote(15), profile))
    assert found.qubits == 2
    assert max(found.gates, found.conditions) < 400
    assert difference(interpret(finish(vote(5), profile)), interpret(vote(5))) < 1e-12


@pytest.mark.parametrize("profile", ["dynamic", "flat"])
def test_a_nest_too_deep_to_look_through(profile):
    with deep_stack(None):
        found = finish(nest(36), profile)
        assert stats_of(found).gates < 36 * 25
        if profile == "dynamic":  # The flat one keeps too many bits to follow.
            assert difference(interpret(found), interpret(nest(36))) < 1e-12


def test_depth_looks_inside_branches():
    h0, h1, h2 = (gate("h", k) for k in range(3))
    body = (h0, Measure(0, 0), Assign(1, 0), Branch(1, (h1,), (h1, h1, h1)), Branch(0, (), (h2,)))
    assert stats_of(Circuit(3, 2, body)).depth == 5


def test_t_gates_are_counted_by_name_and_by_angle():
    eighth = 0.7853981633974483
    turns = [Gate("p", (0,), (k * eighth,)) for k in (-3, 1, 2, 0.5)]
    assert (
        stats_of(Circuit(1, 0, (gate("t", 0), gate("tdg", 0), gate("s", 0), *turns))).t_count == 4
    )


def test_sharing_bits_adds_nothing_to_the_depth():
    apart = [op for k in range(8) for op in (*coins([k]), when(k, True, (gate("x", k),)))]
    shared = 0
    for circuit in Circuit(8, 8, tuple(apart)), *(random_circuit(s, bits=8) for s in range(40)):
        after = allocate(circuit, wires=False, bits=True)
        assert stats_of(after).depth == stats_of(circuit).depth
        shared += after.bits < circuit.bits
    assert shared
