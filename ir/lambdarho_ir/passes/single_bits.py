"""Do with tests of single bits, and a spare qubit, what expressions and assignments do.

Assumes any valid circuit. Guarantees no assignment and, unless `expressions` are kept, that each
condition is one bit. New wires and bits get new numbers, and the others keep theirs. With `flat`,
a flat circuit stays flat.

Gates that undo themselves stand under each bit of a parity in turn, and a conjunction becomes a
nest. Any other value is computed by flipping a spare qubit, which is then measured.
"""

from dataclasses import replace
from itertools import combinations

from lambdarho_ir.circuit import (
    Assign,
    Bit,
    Block,
    Branch,
    Circuit,
    Gate,
    Loop,
    Measure,
    Origin,
    Reset,
    Wire,
    branch,
    has_expressions,
    when,
)
from lambdarho_ir.conditions import (
    And,
    Condition,
    Not,
    Or,
    Xor,
    as_constant,
    conjunction,
    equals,
    folded,
    is_atom,
    negation,
    signed,
)
from lambdarho_ir.passes.regroup import Regrouped, are_paulis, undoes_itself
from lambdarho_ir.records import dataclass

_MAX_PAIRED = 16


def use_single_bits(
    circuit: Circuit, *, flat: bool = False, expressions: bool = False, one_spare: bool = False
) -> Circuit:
    """Each value gets a virtual wire, or with `one_spare` all share one, as after allocation."""
    if not has_expressions(circuit.body):
        return circuit
    rewriter = _Rewriter(flat, expressions, one_spare, Wire(circuit.wires), circuit.bits)
    body = rewriter.block(circuit.body)
    return replace(circuit, wires=circuit.wires + rewriter.spares, bits=rewriter.bits, body=body)


@dataclass(slots=True)
class _Rewriter:
    flat: bool
    expressions: bool
    one_spare: bool
    first_spare: Wire
    bits: int
    spares: int = 0

    def block(self, block: Block) -> Block:
        ops = Regrouped()
        for op in block:
            match op:
                case Assign(bit, value):
                    self._write(ops, bit, folded(value), op.origin)
                case Branch(test, zero, one):
                    self._branch(ops, folded(test), self.block(zero), self.block(one), op.origin)
                case Loop():
                    self._loop(ops, op)
                case _:
                    ops.add(op)
        return ops.block()

    def _branch(self, ops: Regrouped, test: Condition, zero: Block, one: Block, at: Origin) -> None:
        test, plain = signed(test)
        zero, one = (zero, one) if plain else (one, zero)
        if (known := as_constant(test)) is not None or not (zero or one):
            ops.add(*(one if known else zero))
        elif isinstance(test, int) or self.expressions:
            ops.add(Branch(test, zero, one, at))
        elif isinstance(test, Xor) and _toggles(zero, one):
            ops.add(*zero)
            for operand in test.operands:
                self._branch(ops, operand, (), zero + one, at)
        elif isinstance(test, Or) and not self.flat and _is_short(one):
            self._branch(ops, conjunction(map(negation, test.operands)), one, zero, at)
        elif isinstance(test, And) and not self.flat and _is_short(zero):
            for bit, value in reversed([self._test(ops, term, at) for term in test.operands]):
                one = branch(bit, zero, one, at) if value else branch(bit, one, zero, at)
            ops.add(*one)
        else:
            self._branch(ops, equals(*self._test(ops, test, at)), zero, one, at)

    def _loop(self, ops: Regrouped, op: Loop) -> None:
        test, plain = signed(folded(op.condition))
        body = self.block(op.body)
        if not (isinstance(test, int) or self.expressions):
            flag, again = self._new_bit(), Regrouped()
            self._write(ops, flag, test, op.origin)
            self._write(again, flag, test, op.origin)
            test, body = flag, body + again.block()
        ops.add(Loop(test, op.value == plain, body, op.origin))

    def _test(self, ops: Regrouped, condition: Condition, at: Origin) -> tuple[Bit, bool]:
        """A bit, and the value that it has when the condition holds."""
        test, value = signed(condition)
        if not isinstance(test, int):
            self._write(ops, bit := self._new_bit(), test, at)
            return bit, value
        return test, value

    def _write(self, ops: Regrouped, bit: Bit, value: Condition, at: Origin) -> None:
        self.spares = 1 if self.one_spare else self.spares + 1
        spare = Wire(self.first_spare + self.spares - 1)
        flips = self._flips(ops, value, spare, at)
        ops.add(Reset(spare, at), *flips, Measure(spare, bit, at))

    def _flips(self, ops: Regrouped, value: Condition, spare: Wire, at: Origin) -> Block:
        """What flips the spare if the value holds. Bits that this needs are computed in `ops`."""
        flip = (Gate("x", (spare,), (), at),)
        if (known := as_constant(value)) is not None:
            return flip if known else ()
        if is_atom(value) or self.expressions:
            return (when(*signed(value), flip, at),)
        if isinstance(value, Not):
            return flip + self._flips(ops, value.operand, spare, at)
        assert not isinstance(value, int)
        if isinstance(value, And):
            return self._flips_if_all(ops, value.operands, spare, at)
        if isinstance(value, Xor) or _exclusive(value.operands):
            return tuple([op for o in value.operands for op in self._flips(ops, o, spare, at)])
        return flip + self._flips(ops, conjunction(map(negation, value.operands)), spare, at)

    def _flips_if_all(
        self, ops: Regrouped, terms: tuple[Condition, ...], spare: Wire, at: Origin
    ) -> Block:
        *others, last = sorted(terms, key=lambda term: not is_atom(term))
        tests = [self._test(ops, term, at) for term in others]
        if not self.flat:
            flips = self._flips(ops, last, spare, at)
            for bit, value in reversed(tests):
                flips = (when(bit, value, flips, at),)
            return flips
        one, other = tests[0], self._test(ops, last, at)
        for test in tests[1:]:
            one = self._test(ops, conjunction([equals(*one), equals(*test)]), at)
        # HZH is X, while H twice, or Z alone, leaves a basis state as it is.
        steps = (one, "h"), (other, "z"), (one, "h")
        return tuple([when(*test, (Gate(name, (spare,), (), at),), at) for test, name in steps])

    def _new_bit(self) -> Bit:
        self.bits += 1
        return Bit(self.bits - 1)


def _toggles(zero: Block, one: Block) -> bool:
    """Whether running both arms turns the effect of either into that of the other."""
    return are_paulis(zero + one) if zero and one else undoes_itself(zero or one)


def _is_short(arm: Block) -> bool:
    """Whether an arm costs less to repeat at each level of a nest than a spare qubit would."""
    return not arm or (len(arm) == 1 and isinstance(arm[0], Gate) and len(arm[0].wires) == 1)


def _exclusive(terms: tuple[Condition, ...]) -> bool:
    """Whether each two terms are seen to exclude each other, so that their sum is their parity."""
    pairs = combinations(terms, 2)
    return len(terms) <= _MAX_PAIRED and all(as_constant(conjunction(p)) is False for p in pairs)
