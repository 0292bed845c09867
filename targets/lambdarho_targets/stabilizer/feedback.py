"""Branches and assignments as Stim has them: a Pauli gate under one measured bit."""

from dataclasses import replace
from functools import reduce
from operator import xor

from lambdarho_ir.circuit import (
    Assign,
    Bit,
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Measure,
    Op,
    Origin,
    Reset,
    Wire,
    when,
)
from lambdarho_ir.conditions import And, Condition, Not, Xor
from lambdarho_targets.stabilizer import errors
from lambdarho_targets.stabilizer.cliffords import NAMED, PAULIS, is_pauli, spelling, word_of

_Polynomial = frozenset[frozenset[Bit]]
"""A sum, modulo 2, of products of bits."""

_ZERO, _ONE = _Polynomial(), _Polynomial([frozenset()])
_MAX_TERMS = 1 << 16


def with_records(circuit: Circuit) -> Circuit:
    """The same channel, in which measurement k writes bit k, and a branch is `if bit {Pauli}`.

    Clifford gates must have their names. The first operation that cannot be had is refused.
    """
    return _Recorder(circuit).recorded()


class _Recorder:
    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.ops: list[Op] = []
        self.records = 0
        self.wires = circuit.wires
        self.parities: dict[Bit, _Polynomial] = {}
        """Each bit of the circuit, in terms of the records."""

    def recorded(self) -> Circuit:
        circuit = self.circuit
        for op in circuit.body:
            match op:
                case Measure(wire, bit):
                    self.parities[bit] = _variable(self._measure(wire, op.origin))
                case Gate() if type(op) is Gate and op.name not in NAMED:
                    raise errors.not_clifford("Stim", op)
                case Gate() | Reset():
                    self.ops.append(op)
                case Branch() if parts := _factored(op):
                    self.ops += parts[0]
                    self._control(parts[1])
                case _:
                    self._control(op)
        outcome, readout, exhausted = (
            tuple(map(self._record_of, bits))
            for bits in (circuit.outcome, circuit.readout, circuit.exhausted)
        )
        places = replace(circuit, outcome=outcome, readout=readout, exhausted=exhausted)
        return replace(places, wires=self.wires, bits=self.records, body=tuple(self.ops))

    def _measure(self, wire: Wire, origin: Origin) -> Bit:
        self.ops.append(Measure(wire, record := Bit(self.records), origin))
        self.records += 1
        return record

    def _control(self, op: Op) -> None:
        effect = _Effect(op.origin)
        effect.follow((op,), _ONE)
        for (name, wire), polynomial in effect.paulis.items():
            self._flip(name, wire, self._in_records(polynomial, op.origin), op.origin)
        self.parities |= {bit: self._in_records(p, op.origin) for bit, p in effect.bits.items()}

    def _in_records(self, polynomial: _Polynomial, origin: Origin) -> _Polynomial:
        total: set[frozenset[Bit]] = set()
        for term in polynomial:
            total ^= _product([self.parities.get(bit, _ZERO) for bit in term], origin)
        if any(len(term) > 1 for term in total):
            raise errors.not_a_parity(origin)
        return frozenset(total)

    def _flip(self, name: str, wire: Wire, parity: _Polynomial, origin: Origin) -> None:
        gate = Gate(name, (wire,), (), origin)
        for term in sorted(map(sorted, parity)):
            self.ops.append(when(term[0], True, (gate,), origin) if term else gate)

    def _record_of(self, bit: Bit) -> Bit:
        """A bit that no record holds is measured from a spare qubit."""
        parity = self.parities.get(bit, _ZERO)
        if [len(term) for term in parity] == [1]:
            ((record,),) = parity
            return record
        spare = Wire(self.circuit.wires)
        self.wires = spare + 1
        self.ops.append(Reset(spare))
        self._flip("x", spare, parity, None)
        return self._measure(spare, None)


class _Effect:
    """What one branch does, in terms of the bits before it. Its parts need not be parities."""

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.paulis: dict[tuple[str, Wire], _Polynomial] = {}
        self.bits: dict[Bit, _Polynomial] = {}

    def follow(self, block: Block, reached: _Polynomial) -> None:
        for op in block:
            match op:
                case Gate(name, (wire,)) if name in PAULIS:
                    for axis in "xz" if name == "y" else name:
                        self.paulis[axis, wire] = self.paulis.get((axis, wire), _ZERO) ^ reached
                case Assign(bit, value):
                    old = self._value(bit)
                    change = _product([reached, old ^ self._value(value)], self.origin)
                    self.bits[bit] = old ^ change
                case Branch(test, zero, one):
                    taken = _product([reached, self._value(test)], self.origin)
                    self.follow(zero, reached ^ taken)
                    self.follow(one, taken)
                case Loop():
                    raise errors.loop_in_stim(op)
                case _:
                    raise errors.not_a_pauli(op)

    def _value(self, condition: Condition) -> _Polynomial:
        if isinstance(condition, int):
            return self.bits.get(condition, _variable(condition))
        if isinstance(condition, Not):
            return self._value(condition.operand) ^ _ONE
        operands = [self._value(operand) for operand in condition.operands]
        if isinstance(condition, Xor):
            return reduce(xor, operands, _ZERO)
        if isinstance(condition, And):
            return _product(operands, self.origin)
        return _product([operand ^ _ONE for operand in operands], self.origin) ^ _ONE


def _factored(op: Branch) -> tuple[Block, Branch] | None:
    """Arms such as S and S†, as one arm's gates and then the Paulis by which the other differs."""
    arms: dict[Wire, tuple[list[Gate], list[Gate]]] = {}
    for side, arm in enumerate((op.zero, op.one)):
        for gate in arm:
            if not isinstance(gate, Gate) or gate.name not in NAMED or len(gate.wires) > 1:
                return None
            arms.setdefault(gate.wires[0], ([], []))[side].append(gate)
    if all(gate.name in PAULIS for zero, one in arms.values() for gate in zero + one):
        return None
    paulis = []
    for wire, (zero, one) in arms.items():
        if not is_pauli(names := spelling(word_of(one), word_of(zero))):
            return None
        paulis += [Gate(name, (wire,), (), op.origin) for name in names or ()]
    return op.zero, when(op.condition, True, tuple(paulis), op.origin)


def _variable(bit: Bit) -> _Polynomial:
    return frozenset([frozenset([bit])])


def _product(factors: list[_Polynomial], origin: Origin) -> _Polynomial:
    product = _ONE
    for factor in factors:
        if len(product) > 1 and len(product) * len(factor) > _MAX_TERMS:
            raise errors.not_a_parity(origin)
        terms: set[frozenset[Bit]] = set()
        for one in product:
            for other in factor:
                terms ^= {one | other}
        product = frozenset(terms)
    return product
