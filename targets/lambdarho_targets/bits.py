"""Which bits a run reports, and what formats need that cannot do all that the IR does with them."""

from dataclasses import dataclass, replace

from lambdarho_ir.circuit import Bit, Block, Branch, Circuit, Loop, Measure, Wire, reads_of, walk
from lambdarho_ir.flow import Possible
from lambdarho_ir.passes.single_bits import use_single_bits
from lambdarho_ir.profiles import violation
from lambdarho_ir.resets import prune_resets


@dataclass(frozen=True, slots=True)
class Layout:
    """Where the parts of a program's result are in the bit string of one shot."""

    readout: tuple[int, ...]
    outcome: tuple[int, ...]
    exhausted: tuple[int, ...]
    idle: tuple[int, ...] = ()
    """For a device that reports qubits, those that no gate acts on. It may leave them out."""


def layout_of(circuit: Circuit) -> Layout:
    return Layout(circuit.readout, circuit.outcome, circuit.exhausted)


def reported(circuit: Circuit) -> tuple[Bit, ...]:
    return circuit.readout + circuit.outcome + circuit.exhausted


def without_assignments(circuit: Circuit, *, expressions: bool = False) -> Circuit:
    """The circuit for a format that cannot assign a bit, nor by default test an expression."""
    flat = violation(circuit, "flat") is None
    plain = use_single_bits(circuit, flat=flat, expressions=expressions, one_spare=True)
    return circuit if plain is circuit else prune_resets(plain)


def with_bits_cleared(circuit: Circuit) -> Circuit:
    """Start by measuring |0⟩ into each bit that is used where it may not have been written.

    Qiskit reads such a bit as 0. In QIR it is undefined, and Braket reports a qubit in its place.
    """
    unset: set[Bit] = set()
    _find_unset(circuit.body, blank := Possible(range(circuit.bits)), unset)
    unset.update(bit for bit in reported(circuit) if bit in blank.now)
    if not unset:
        return circuit
    zero = Wire(min(set(range(circuit.wires + 1)) - set(circuit.inputs)))
    origins = {op.bit: op.origin for op in walk(circuit.body) if isinstance(op, Measure)}
    body = tuple(Measure(zero, bit, origins.get(bit)) for bit in sorted(unset)) + circuit.body
    return replace(circuit, wires=max(circuit.wires, zero + 1), body=body)


def _find_unset(block: Block, blank: Possible, unset: set[Bit]) -> None:
    """Add to `unset` the bits that are read while they may be `blank`."""
    for op in block:
        unset.update(bit for bit in reads_of(op) if bit in blank.now)
        if isinstance(op, Measure):
            blank.discard(op.bit)
        elif isinstance(op, Branch | Loop):
            arms = (op.zero, op.one) if isinstance(op, Branch) else ((), op.body)
            blank.across(*arms, lambda arm, _: _find_unset(arm, blank, unset))
