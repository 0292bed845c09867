"""Seeded pairs of small circuits: one rewritten from the other, and for an odd seed then spoilt.

`python -m tests.verification.prover.pairs 5000` holds the prover against a dense check on so many
of them. With `--aer`, that is the check behind `verify`.
"""

import math
import random
import sys
from collections import Counter
from dataclasses import replace
from functools import reduce

import numpy as np

import lambdarho
from lambdarho.verification.prover import Different, Equal, prove
from lambdarho.verification.prover.proving import _Search
from lambdarho.verification.prover.work import Work
from lambdarho_ir.circuit import Assign, Branch, Circuit, Gate, Measure, Reset, walk
from lambdarho_ir.conditions import FALSE, And, Not, Or, Xor
from lambdarho_ir.gates import GATES
from lambdarho_ir.passes import finish
from lambdarho_targets.exact import channel_of_circuit
from lambdarho_targets.gate_sets import in_gates
from tests.circuits import interpret

TOLERANCE = 1e-9
STEPS = 1_000_000
BITS = 3
CLIFFORD = "x y z h h h s sdg sx cx cx cx cy cz swap".split()
STYLES = [CLIFFORD, [*CLIFFORD, "t", "t", "tdg", "ccx"], [*CLIFFORD, *GATES], [*GATES]]


def circuit(rng):
    wires, names = rng.randint(2, 4), rng.choice(STYLES)
    names = [name for name in names if GATES[name].qubits <= wires]
    dynamic = rng.random() < 0.75
    body = block(rng, wires, names, rng.randint(3, 16), 2 if dynamic else -1)
    return Circuit(
        wires,
        BITS,
        (*(Assign(bit, FALSE) for bit in range(BITS)), *body),
        tuple(rng.sample(range(wires), rng.randint(0, min(3, wires)))),
        tuple(rng.sample(range(wires), rng.choice([wires, rng.randint(1, wires)]))),
        tuple(rng.sample(range(BITS), rng.randint(0, BITS) * dynamic)),
    )


def block(rng, wires, names, length, depth):
    ops = []
    for _ in range(length):
        kind = rng.random() if depth >= 0 else 1
        if kind < (0.2 if depth == 2 else 0.07):
            ops.append(Measure(rng.randrange(wires), rng.randrange(BITS)))
        elif 0.2 < kind < 0.23:
            ops.append(Reset(rng.randrange(wires)))
        elif 0.23 < kind < 0.26:
            ops.append(Assign(rng.randrange(BITS), condition(rng)))
        elif 0.26 < kind < 0.4 and depth > 0:
            arms = [block(rng, wires, names, rng.randint(k, 2), depth - 1) for k in (0, 1)]
            ops.append(Branch(condition(rng), *arms))
        else:
            ops.append(gate(rng, wires, names))
    return tuple(ops)


def gate(rng, wires, names):
    kind = GATES[rng.choice(names)]
    angles = [
        rng.choice([rng.uniform(-7, 7), rng.randint(-8, 8) * math.pi / 4])
        for _ in range(kind.angles)
    ]
    return Gate(kind.name, tuple(rng.sample(range(wires), kind.qubits)), tuple(angles))


def condition(rng):
    a, b, c = rng.sample(range(BITS), 3)
    return rng.choice([a, a, a, Not(a), Xor((a, b)), And((a, Not(b))), Or((a, Xor((b, c))))])


def rewritten(rng, original):
    """By gadgets of this file, and by the compiler's own passes."""
    changed = original
    for rewrite in rng.sample([teleported, euler, compiled, compiled, unfolded], 2):
        candidate = rewrite(rng, changed)
        changed = candidate if candidate.wires <= 8 else changed
    return changed


def teleported(rng, c):
    """One wire goes through a Bell pair at some point, with a T by injection and its inverse."""
    wire, (a, b), (m, n) = rng.randrange(c.wires), (c.wires, c.wires + 1), (c.bits, c.bits + 1)
    hop = [Reset(a), Reset(b), Gate("h", (a,)), Gate("cx", (a, b)), Gate("cx", (wire, a))]
    hop += [Gate("h", (wire,)), Measure(wire, m), Measure(a, n), Branch(n, (), (Gate("x", (b,)),))]
    hop += [Branch(m, (), (Gate("z", (b,)),)), Gate("swap", (wire, b))]
    inject = [Reset(a), Gate("h", (a,)), Gate("t", (a,)), Gate("cx", (wire, a)), Measure(a, m)]
    inject += [Branch(m, (), (Gate("s", (wire,)),)), Gate("tdg", (wire,))]
    at = rng.randint(0, len(c.body))
    body = (*c.body[:at], *rng.choice([hop, inject]), *c.body[at:])
    return replace(c, wires=c.wires + 2, bits=c.bits + 2, body=body)


def euler(_, c):
    """Each run of gates on one wire becomes one `u`."""
    ops = []
    for op in c.body:
        if ops and all(isinstance(o, Gate) and o.wires == op.wires[:1] for o in (op, ops[-1])):
            later, earlier = (GATES[o.name].matrix(*o.angles) for o in (op, ops.pop()))
            (a, _), (b, _) = (m := later @ earlier) / np.sqrt(np.linalg.det(m))
            first, second = float(np.angle(a)), float(np.angle(b))
            angles = 2 * math.atan2(abs(b), abs(a)), second - first, -second - first
            op = Gate("u", op.wires, angles)
        ops.append(op)
    return replace(c, body=tuple(ops))


def compiled(rng, c):
    begun = replace(c, body=(*(Reset(w) for w in range(c.wires) if w not in c.inputs), *c.body))
    profile = rng.choice(["dynamic", "dynamic", "flat", "static"])
    return finish(begun, profile, conditions=rng.choice(["bits", "expressions"]))


def unfolded(_, c):
    return in_gates(c, {"rx", "ry", "rz", "cx", "h"})


def spoilt(rng, c):
    ops = list(walk(c.body))
    gates = [op for op in ops if isinstance(op, Gate)]
    turns = [op for op in gates if op.angles]
    branches = [op for op in ops if isinstance(op, Branch)]
    new, stray = gate(rng, c.wires, "xyzhst"), Gate(rng.choice(["rx", "rz"]), (0,), (1e-6,))
    ways = [lambda: changed(c, rng.choice(ops), lambda op: [op, rng.choice([new, stray])])]
    if gates:
        ways += [lambda: changed(c, rng.choice(gates), lambda op: [])]
        ways += [
            lambda: changed(c, rng.choice(gates), lambda op: [replace(op, wires=op.wires[::-1])])
        ]
    if len(c.body) > 1:
        k = rng.randrange(len(c.body) - 1)
        ways += [lambda: replace(c, body=(*c.body[:k], c.body[k + 1], c.body[k], *c.body[k + 2 :]))]
    if turns:
        ways += [lambda: changed(c, rng.choice(turns), nudged)] * 2
    if branches:
        ways += [lambda: changed(c, rng.choice(branches), negated)] * 2
    if len(c.outcome) > 1:
        ways += [lambda: replace(c, outcome=(*c.outcome[1:], c.outcome[0]))]
    return rng.choice(ways)() if ops else replace(c, body=(new,))


def nudged(op):
    return [replace(op, angles=(op.angles[0] + 1e-6, *op.angles[1:]))]


def negated(op):
    return [Branch(Not(op.condition), op.zero, op.one)]


def changed(c, target, change):
    def inside(block):
        ops = []
        for op in block:
            if op is target:
                ops += change(op)
            elif isinstance(op, Branch):
                ops.append(Branch(op.condition, inside(op.zero), inside(op.one)))
            else:
                ops.append(op)
        return tuple(ops)

    return replace(c, body=inside(c.body))


def measured_at_the_end(rng):
    """A unitary, and the same with its gates fused and a last gate that may or may not be seen."""
    wires = rng.randint(2, 3)
    names = [name for name in rng.choice(STYLES[1:]) if GATES[name].qubits <= wires]
    body, order = block(rng, wires, names, rng.randint(3, 12), -1), rng.sample(range(wires), wires)
    count, last = rng.randint(1, wires), gate(rng, wires, ["t", "s", "rz", "cz", "cp", "rx"])
    inputs = tuple(range(rng.choice([wires, wires, 1])))
    outputs = tuple(order[rng.choice([0, count]) :] or order[:1])
    reads = tuple(map(Measure, order, range(count)))
    one = Circuit(wires, BITS, body + reads, inputs, outputs, tuple(range(count)))
    other = euler(rng, unfolded(rng, replace(one, body=(*body, *[last] * rng.randint(0, 1)))))
    return one, replace(other, body=other.body + reads)


def pair(seed):
    rng = random.Random(seed)
    if seed % 10 < 8:
        other = rewritten(rng, one := circuit(rng))
    else:
        one, other = measured_at_the_end(rng)
    other = spoilt(rng, other) if seed % 2 else other
    return (one, other) if rng.random() < 0.7 else (other, one)


def judged(one, other, channel=interpret):
    """The prover's verdict and whether the two are really equal, once the verdict is checked."""
    found = prove(one, other, TOLERANCE, STEPS)
    blocks = channel(one), channel(other)
    distance = trace_distance(*blocks)
    if isinstance(found, Different):
        witness = found.refutation
        density = lambdarho.parse(witness.input).evaluate().density if one.inputs else np.eye(1)
        means = [mean(each, density, witness, one) for each in blocks]
        assert np.allclose(means, witness.means, rtol=0, atol=1e-11), "the witness is false"
        assert abs(means[0] - means[1]) / 2 + 1e-12 >= witness.distance > TOLERANCE
        # A refutation comes early, and would hide a fault in the later attempts at a proof.
        search = _Search((one, other), TOLERANCE, 0, Work(STEPS))
        search._normalise()
        later = search._otherwise() or search._by_every_observable()
        assert not isinstance(later, Equal), "a later proof is false"
    elif found.bound is not None:
        assert distance <= found.bound + 1e-13, "the bound is false"
        assert found.bound <= TOLERANCE or not isinstance(found, Equal)
    return type(found).__name__, bool(distance <= TOLERANCE)


def trace_distance(one, other):
    """Between the Choi states, which is the distance for one input."""
    gaps = [one.get(key, 0) - other.get(key, 0) for key in {*one, *other}]
    return sum(np.abs(np.linalg.eigvalsh(gap)).sum() for gap in gaps) / 2


def mean(channel, density, witness, shape):
    letters = [witness.outputs.get(k) for k in range(len(shape.outputs))]
    factors = [GATES[letter.lower()].matrix() if letter else np.eye(2) for letter in letters]
    observable = reduce(np.kron, factors, len(density) * density.T)
    mask = sum(1 << len(shape.outcome) - 1 - bit for bit in witness.bits)
    return sum(
        (-1) ** ((key or 0) & mask).bit_count() * np.trace(observable @ block).real
        for key, block in channel.items()
    )


if __name__ == "__main__":
    check = channel_of_circuit if "--aer" in sys.argv else interpret
    tally = Counter()
    for seed in range(int(sys.argv[1])):
        try:
            tally[judged(*pair(seed), check)] += 1
        except AssertionError as failure:
            sys.exit(f"seed {seed}: {failure}")
    for (verdict, equal), number in sorted(tally.items()):
        print(f"{verdict:10} {'equal' if equal else 'different':10} by the dense check {number:6}")
