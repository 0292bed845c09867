"""Which bits a run reports, and setting those that a path may leave unwritten."""

from dataclasses import dataclass, replace

from lambdarho_ir.circuit import Bit, Block, Branch, Circuit, Loop, Measure, Wire, walk


@dataclass(frozen=True, slots=True)
class Layout:
    """Where the parts of a program's result are in the bit string of one shot."""

    readout: tuple[int, ...]
    outcome: tuple[int, ...]
    exhausted: tuple[int, ...]


def layout_of(circuit: Circuit) -> Layout:
    return Layout(circuit.readout, circuit.outcome, circuit.exhausted)


def reported(circuit: Circuit) -> tuple[Bit, ...]:
    return circuit.readout + circuit.outcome + circuit.exhausted


def with_bits_cleared(circuit: Circuit) -> Circuit:
    """Start by measuring |0⟩ into each bit that is used where it may not have been written.

    Qiskit reads such a bit as 0. In QIR it is undefined, and Braket reports a qubit in its place.
    """
    unset: set[Bit] = set()
    written = _written(circuit.body, set(), unset)
    unset |= set(reported(circuit)) - written
    if not unset:
        return circuit
    zero = Wire(min(set(range(circuit.wires + 1)) - set(circuit.inputs)))
    origins = {op.bit: op.origin for op in walk(circuit.body) if isinstance(op, Measure)}
    body = tuple(Measure(zero, bit, origins.get(bit)) for bit in sorted(unset)) + circuit.body
    return replace(circuit, wires=max(circuit.wires, zero + 1), body=body)


def _written(block: Block, before: set[Bit], unset: set[Bit]) -> set[Bit]:
    """The bits that the block adds to `before` on every path. `before` is left as it was."""
    new: set[Bit] = set()
    for op in block:
        added: set[Bit] = set()
        if isinstance(op, Branch | Loop) and op.bit not in before:
            unset.add(op.bit)
        if isinstance(op, Measure):
            added = {op.bit} - before
        elif isinstance(op, Branch):
            added = _written(op.zero, before, unset) & _written(op.one, before, unset)
        elif isinstance(op, Loop):
            _written(op.body, before, unset)
        new |= added
        before |= added
    before -= new
    return new
