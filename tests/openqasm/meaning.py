"""What a text means: its circuit, run path by path on state vectors."""

from collections import Counter

import numpy as np

from lambdarho.base.source import Source
from lambdarho.openqasm import read
from lambdarho_ir.circuit import Assign, Branch, Gate, Loop, Measure
from lambdarho_ir.conditions import holds
from lambdarho_ir.gates import GATES
from lambdarho_ir.validation import validate


def read_text(text, **define):
    file = read(Source.of(text, "test.qasm"), define)
    validate(file.circuit)
    return file


def applied(gate, state):
    front = range(len(gate.wires))
    moved = np.moveaxis(state, gate.wires, front)
    product = GATES[gate.name].matrix(*gate.angles) @ moved.reshape(1 << len(front), -1)
    return np.moveaxis(product.reshape(moved.shape), front, gate.wires)


def followed(block, paths):
    """A path is the set of the bits that are 1, and a state whose norm gives its probability."""
    for op in block:
        if isinstance(op, Gate):
            paths = [(ones, applied(op, state)) for ones, state in paths]
        elif isinstance(op, Assign):
            paths = [(given(o, op.bit, holds(op.value, o.__contains__)), s) for o, s in paths]
        elif isinstance(op, Branch):
            zero, one = divided(op.condition, paths)
            paths = (zero and followed(op.zero, zero)) + (one and followed(op.one, one))
        elif isinstance(op, Loop):
            going, paths = paths, []
            while going:
                sides = divided(op.condition, going)
                paths += sides[not op.value]
                going = merged(followed(op.body, sides[op.value]))
        else:
            paths = [after for path in paths for after in collapsed(op, *path)]
    return paths


def given(ones, bit, value):
    return ones | {bit} if value else ones - {bit}


def divided(condition, paths):
    return [[p for p in paths if holds(condition, p[0].__contains__) == v] for v in (False, True)]


def collapsed(op, ones, state):
    for value in (0, 1):
        kept = np.zeros_like(state)
        np.moveaxis(kept, op.wire, 0)[value * isinstance(op, Measure)] = state.take(value, op.wire)
        if np.vdot(kept, kept).real > 1e-15:
            yield given(ones, op.bit, value) if isinstance(op, Measure) else ones, kept


def merged(paths):
    groups = {}
    for ones, state in paths:
        weight = np.vdot(state, state).real
        unit = state / np.sqrt(weight)
        key = ones, (np.outer(unit, unit.conj()).round(11) + 0).tobytes()
        groups.setdefault(key, [unit, 0])[1] += weight
    return [(key[0], unit * np.sqrt(weight)) for key, (unit, weight) in groups.items()]


def paths_of(circuit):
    start = np.eye(1, 1 << circuit.wires, dtype=complex).reshape((2,) * circuit.wires)
    return followed(circuit.body, [(frozenset(), start)])


def outcomes(text, **define):
    """The probability of each value of the global bits, written from index 0."""
    file, found = read_text(text, **define), Counter()
    for ones, state in paths_of(file.circuit):
        found["".join("01"[bit in ones] for bit in range(file.bits))] += np.vdot(state, state).real
    return {key: weight for key, weight in found.items() if weight > 1e-12}


def density(text, **define):
    file = read_text(text, **define)
    columns = [state.reshape(1 << file.qubits, -1) for _, state in paths_of(file.circuit)]
    return sum(each @ each.conj().T for each in columns)


def unitary(text, **define):
    """With its global phase, and with qubit 0 as the most significant bit."""
    file = read_text(text, **define)
    wires, step = file.circuit.wires, 1 << (file.circuit.wires - file.qubits)
    state = np.eye(1 << wires, dtype=complex)[:, ::step].reshape((2,) * wires + (-1,))
    for op in file.circuit.body:
        state = applied(op, state) if isinstance(op, Gate) else state
    return np.exp(1j * file.phase) * state.reshape(1 << wires, -1)[::step]
