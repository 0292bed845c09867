"""Circuits for tests of the passes: lowered ones, random ones, and an interpreter of the IR.

The interpreter shares nothing with the product but the classes of the IR and the gates' matrices.
"""

import random
from collections import defaultdict

import numpy as np

import lambdarho
from lambdarho.base.limits import deep_stack
from lambdarho.calculi.rho.lowering import lower
from lambdarho.calculi.rho.semantics.meaning import channel_of
from lambdarho.density.distance import distance
from lambdarho_ir.circuit import Assign, Branch, Circuit, Gate, Loop, Measure, Reset
from lambdarho_ir.conditions import And, Not, Or, Xor
from lambdarho_ir.gates import GATES
from lambdarho_targets.exact import channel_on_aer
from lambdarho_targets.qiskit_circuit import to_qiskit


def lowered(text):
    """The circuit on virtual wires, and the channel that it should have."""
    program = lambdarho.parse(text)
    with deep_stack(None):
        term, signature = program._calculus.main.term(), program._calculus.signature
        return lower(term, signature), channel_of(term, signature)


def channel(circuit, outcome=None):
    bits = circuit.outcome if outcome is None else outcome
    return channel_on_aer(to_qiskit(circuit), circuit.inputs, circuit.outputs, bits)


def error(circuit, meant):
    return distance(channel(circuit), meant)


def random_circuit(seed, *, loops=False, size=7, wires=3, bits=4):
    """A valid circuit on virtual wires, with unfolded expressions and bits written many times."""
    rng = random.Random(seed)

    def gate(names=tuple(GATES)):
        kind = GATES[rng.choice([name for name in names if GATES[name].qubits <= wires])]
        angles = tuple(rng.uniform(-3, 3) for _ in range(kind.angles))
        return Gate(kind.name, tuple(rng.sample(range(wires), kind.qubits)), angles)

    def condition(depth=2):
        if not depth or rng.random() < 0.35:
            return rng.randrange(bits)
        kind = rng.choice([Not, Xor, Xor, And, Or])
        if kind is Not:
            return Not(condition(depth - 1))
        return kind(tuple(condition(depth - 1) for _ in range(rng.choice([0, 1, 2, 2, 2, 3, 3]))))

    def coin(bit, angle):
        wire = rng.randrange(wires)
        return Reset(wire), Gate("ry", (wire,), (angle,)), Measure(wire, bit)

    def assign(bit):
        return Assign(bit, condition(rng.choice([0, 1, 2])))

    def operation(depth):
        kinds = ["gate", "gate", "measure", "reset", "assign", "assign"]
        nesting = ["branch", "branch", "correct", "correct", "alike", *["loop"] * loops]
        bit = rng.randrange(bits)
        match rng.choice(kinds + nesting * bool(depth)):
            case "gate":
                return gate()
            case "measure":
                return Measure(rng.randrange(wires), bit)
            case "reset":
                return Reset(rng.randrange(wires))
            case "assign":
                return assign(bit)
            case "loop":
                body = block(rng.randrange(3), depth - 1) + coin(bit, 0.4)
                test = rng.choice([bit, And((bit, condition(1)))])
                return (
                    Loop(Not(test), False, body) if rng.random() < 0.3 else Loop(test, True, body)
                )
            case "correct":
                names = rng.choice([("x", "y", "z"), ("x", "z", "h", "cx", "s")])
                arms = [tuple(gate(names) for _ in range(rng.randint(k, 2))) for k in (0, 1)]
            case "alike":
                start, end = block(1, depth - 1), block(rng.randrange(2), 0)
                arms = [(*start, assign(bit), *end) for _ in range(2)]
            case _:
                arms = [block(rng.randint(k, 3), depth - 1) for k in (0, 1)]
        return Branch(condition(), *rng.sample(arms, 2))

    def block(length, depth):
        return tuple(operation(depth) for _ in range(length))

    inputs = tuple(range(rng.randrange(2)))
    start = [Reset(wire) for wire in range(len(inputs), wires)]
    for bit in range(bits):
        if rng.random() < 0.25:
            start.append(Assign(bit, rng.choice([Xor(()), And(())])))
        else:
            start += [gate(["u"]), Gate("h", (bit % wires,)), Measure(bit % wires, bit)]
    body = (*start, gate(["u"]), gate(["u"]), gate(), *block(size, 2))
    outputs = tuple(rng.sample(range(wires), rng.randint(wires - 1, wires)))
    outcome = tuple(rng.sample(range(bits), rng.randrange(bits)))
    return Circuit(wires, bits, body, inputs, outputs, outcome)


def interpret(circuit, rounds=None):
    """Each outcome's part of the Choi state, as `channel_on_aer` gives it.

    Paths on which a loop wants more than `rounds`, or `exhausted` is 1, are left out. A state is
    the rows of a V with ρ = VV†, by basis state, so that wires which hold plain bits cost little.
    """
    copies = [circuit.wires + k for k in range(len(circuit.inputs))]
    rows = [_placed(n, copies) | _placed(n, circuit.inputs) for n in range(1 << len(copies))]
    start = {row: np.array([len(rows) ** -0.5 + 0j]) for row in rows}
    kept, parts = [*copies, *circuit.outputs], {}
    for ones, state in _run(circuit.body, [(frozenset(), start)], rounds):
        if not ones.isdisjoint(circuit.exhausted):
            continue
        key = _number(sum(1 << bit for bit in ones), circuit.outcome) if circuit.outcome else None
        rest = defaultdict(lambda: defaultdict(int))
        for row, vector in state.items():
            rest[row & ~_placed(-1, kept)][_number(row, kept)] = vector
        matrix = parts.setdefault(key, np.zeros((1 << len(kept),) * 2, complex))
        for part in rest.values():
            factor = np.array(list(part.values()))
            matrix[np.ix_(list(part), list(part))] += factor @ factor.conj().T
    return parts


def difference(one, other):
    """The largest difference between entries of two results of `interpret`."""
    return max([np.abs(one.get(k, 0) - other.get(k, 0)).max() for k in {*one, *other}], default=0)


def _number(row, places):
    return sum((row >> place & 1) << k for k, place in enumerate(reversed(places)))


def _placed(number, places):
    return sum((number >> k & 1) << place for k, place in enumerate(reversed(places)))


def _true(condition, ones):
    if isinstance(condition, int):
        return condition in ones
    if isinstance(condition, Not):
        return not _true(condition.operand, ones)
    count = sum(_true(operand, ones) for operand in condition.operands)
    verdicts = {Xor: count % 2 == 1, And: count == len(condition.operands), Or: count > 0}
    return verdicts[type(condition)]


def _where(paths, condition, value):
    return [(ones, state) for ones, state in paths if _true(condition, ones) == value]


def _run(block, paths, rounds):
    for op in block if paths else ():
        match op:
            case Gate(name, wires, angles):
                matrix = GATES[name].matrix(*angles)
                paths = [(ones, _applied(matrix, wires, state)) for ones, state in paths]
            case Measure(wire, bit):
                paths = [
                    (ones | {bit} if value else ones - {bit}, _part(state, wire, value, value))
                    for ones, state in paths
                    for value in (0, 1)
                ]
            case Reset(wire):
                paths = [(ones, _part(s, wire, value, 0)) for ones, s in paths for value in (0, 1)]
            case Assign(bit, value):
                paths = [(o | {bit} if _true(value, o) else o - {bit}, s) for o, s in paths]
            case Branch(test, zero, one):
                no, yes = _where(paths, test, False), _where(paths, test, True)
                paths = _run(zero, no, rounds) + _run(one, yes, rounds)
            case Loop(test, value, body):
                inside, paths = _where(paths, test, value), _where(paths, test, not value)
                for _ in range(2000 if rounds is None else rounds):
                    if not (inside := _run(body, inside, rounds)):
                        break
                    paths += _where(inside, test, not value)
                    inside = _where(inside, test, value)
        paths = _merged(paths)
    return paths


def _applied(matrix, wires, state):
    after, others = defaultdict(int), ~_placed(-1, wires)
    columns = [[(_placed(k, wires), x) for k, x in enumerate(c) if x] for c in matrix.T.tolist()]
    for row, vector in state.items():
        for place, entry in columns[_number(row, wires)]:
            after[row & others | place] += entry * vector
    return after


def _part(state, wire, found, left):
    rows = [row for row in state if row >> wire & 1 == found]
    return {row & ~(1 << wire) | left << wire: state[row] for row in rows}


def _merged(paths):
    """One state for each value of the bits, without what has a probability below 1e-15."""
    groups = defaultdict(list)
    for ones, state in paths:
        weights = {row: np.vdot(vector, vector).real for row, vector in state.items()}
        if sum(weights.values()) > 1e-15:
            groups[ones].append({row: state[row] for row in state if weights[row] > 1e-26})
    return [
        (ones, states[0] if len(states) == 1 else _sum(states)) for ones, states in groups.items()
    ]


def _sum(states):
    rows, factors = list({row for state in states for row in state}), []
    for state in states:
        zero = 0 * next(iter(state.values()))
        factors.append(np.array([state.get(row, zero) for row in rows]))
    return dict(zip(rows, np.linalg.qr(np.hstack(factors).T, mode="r").T, strict=True))
