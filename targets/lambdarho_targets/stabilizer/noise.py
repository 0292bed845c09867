"""Coins as Pauli noise.

A qubit that starts in |0⟩, meets only gates on itself alone and is then measured is a coin, however
biased. Such qubits and their bits are followed here as a classical distribution, with the gates
that they pick held back. When anything else needs one of those qubits or bits, the distribution is
written out as one Pauli channel. A bit that is still wanted then is measured from a spare qubit
that the channel flips.

This assumes a valid circuit, and guarantees the same channel. Loops are left as they are, since Aer
draws a shot's noise once, and every round would get the same.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from math import prod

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
    lanes_of,
    reads_of,
    walk,
    when,
    written,
)
from lambdarho_ir.flow import is_tall
from lambdarho_targets.stabilizer.cliffords import (
    is_pauli,
    spelling,
    with_cliffords_named,
    word_of,
)
from lambdarho_targets.stabilizer.coins import Coins, World

_MAX_WORLDS = 4096


@dataclass(slots=True, unsafe_hash=True)
class Noise(Gate):
    """At most one of some Pauli strings, such as `XIZ`, with the chances in `angles`."""

    strings: tuple[str, ...] = field(default=(), kw_only=True)


def with_noise(circuit: Circuit) -> Circuit:
    """The circuit with its coins as `Noise`, and its Clifford gates by name."""
    spares = _Spares(circuit.wires, circuit.bits)
    blank = {*range(-circuit.bits, circuit.wires)} - {*circuit.inputs}
    live = {*circuit.outputs, *(~bit for bit in circuit.results)}
    body = _Rewriter(spares, blank).rewritten(circuit.body, live)
    wires, bits = circuit.wires + spares.wires_taken, spares.next_bit
    return with_cliffords_named(replace(circuit, wires=wires, bits=bits, body=body))


@dataclass(slots=True)
class _Spares:
    first_wire: int
    next_bit: int
    wires_taken: int = 0


class _Rewriter:
    def __init__(self, spares: _Spares, blank: set[int]) -> None:
        self.spares = spares
        self.blank = blank
        """The lanes that are 0 after `ops`. What is held back comes on top of that."""
        self.owners: dict[int, Coins] = {}
        self.ops: list[Op] = []

    def rewritten(self, block: Block, live: set[int]) -> Block:
        for op, (lanes, dead) in zip(block, _lifetimes(block, live), strict=True):
            if not self._held_back(op, lanes):
                self._write(op, lanes, dead)
            for lane in dead:
                self._forget(lane)
        self._release(list(self.owners))
        return tuple(self.ops)

    def _held_back(self, op: Op, lanes: set[int]) -> bool:
        """Leave the operation to the coins, if it is theirs."""
        if not self._is_classical(op):
            return False
        # Noise that has been settled is independent of what follows, and joining them would grow.
        for coins in self._owning(lanes):
            lone = len(coins.lanes) == 1 and coins.lanes <= self.blank
            if isinstance(op, Branch) and min(coins.lanes) >= 0 and not lone:
                self._release(coins.lanes)
        if not self._is_classical(op):
            return False
        coins, *others = self._owning(lanes) or [Coins()]
        if prod(len(part.worlds) for part in (coins, *others)) > _MAX_WORLDS:
            return False
        for other in others:
            coins.include(other)
        coins.lanes |= lanes
        self.owners.update(dict.fromkeys(coins.lanes, coins))
        coins.follow((op,))
        return True

    def _is_classical(self, op: Op) -> bool:
        if not isinstance(op, Branch):
            return self._suits(op, False)
        if is_tall([op]):
            return False
        # A bit that only some worlds write must be known in the others.
        return all(map(self._is_known, written([op]))) and all(
            self._suits(inner, True) for inner in walk([op])
        )

    def _suits(self, op: Op, picked: bool) -> bool:
        match op:
            case Gate(wires=(wire,)):
                return picked or wire in self.blank
            case Measure(wire) | Reset(wire):
                return wire in self.blank
            case Gate() | Loop():
                return False
            case _:
                return all(map(self._is_known, reads_of(op)))

    def _is_known(self, bit: Bit) -> bool:
        return ~bit in self.owners or ~bit in self.blank

    def _write(self, op: Op, lanes: set[int], dead: set[int]) -> None:
        self._release(lanes)
        cleared = {op.wire} if isinstance(op, Reset) else set[int]()
        if isinstance(op, Branch) and not is_tall([op]):
            zero, one = (_Rewriter(self.spares, self.blank & lanes) for _ in range(2))
            arms = zero.rewritten(op.zero, lanes - dead), one.rewritten(op.one, lanes - dead)
            op, cleared = Branch(op.condition, *arms, op.origin), zero.blank & one.blank
        self.ops.append(op)
        self.blank -= lanes
        self.blank |= cleared

    def _owning(self, lanes: Iterable[int]) -> list[Coins]:
        return list(dict.fromkeys(self.owners[k] for k in sorted(lanes) if k in self.owners))

    def _forget(self, lane: int) -> None:
        if coins := self.owners.pop(lane, None):
            coins.forget(lane)

    def _release(self, lanes: Iterable[int]) -> None:
        """Write out all that is held back on these lanes, and all that is correlated with it."""
        for coins in self._owning(lanes):
            letters: dict[Wire, list[str]] = {}
            flags: dict[Bit, list[bool]] = {}
            picked: list[Op] = []
            for lane in sorted(coins.lanes, key=abs):
                del self.owners[lane]
                if lane < 0:
                    values = [~lane in world.ones for world in coins.worlds]
                    if any(values) or lane not in self.blank:
                        flags[Bit(~lane)] = values
                elif any(world.on(Wire(lane)) for world in coins.worlds):
                    self.blank.discard(lane)
                    picked += self._split(Wire(lane), list(coins.worlds), letters, flags)
            self._write_noise(coins, letters, flags)
            self.ops += picked

    def _split(
        self,
        wire: Wire,
        worlds: list[World],
        letters: dict[Wire, list[str]],
        flags: dict[Bit, list[bool]],
    ) -> Block:
        """Write the gates that all worlds share, if the rest are Paulis. Else give branches."""
        words = [world.on(wire) for world in worlds]
        shared = min(words, key=len)
        rests = [spelling(word_of(word), word_of(shared)) for word in words]
        if all(map(is_pauli, rests)):
            self.ops += shared
            letters[wire] = [rest[0].upper() if rest else "I" for rest in rests]
            return ()
        branches = []
        for word in filter(None, dict.fromkeys(words)):
            bit = Bit(self.spares.next_bit)
            self.spares.next_bit += 1
            flags[bit] = [word == other for other in words]
            branches.append(when(bit, True, word, word[-1].origin))
        return tuple(branches)

    def _write_noise(
        self, coins: Coins, letters: dict[Wire, list[str]], flags: dict[Bit, list[bool]]
    ) -> None:
        spares = {bit: Wire(self.spares.first_wire + k) for k, bit in enumerate(flags)}
        self.spares.wires_taken = max(self.spares.wires_taken, len(spares))
        letters |= {spares[bit]: ["IX"[value] for value in row] for bit, row in flags.items()}
        origin = _origin_of(coins)
        self.ops += _channel(letters, list(coins.worlds.values()), origin)
        for bit, wire in spares.items():
            self.ops += Measure(wire, bit, origin), Reset(wire, origin)
            self.blank.discard(~bit)


def _origin_of(coins: Coins) -> Origin:
    return next((gates[-1].origin for world in coins.worlds for _, gates in world.gates), None)


def _channel(letters: dict[Wire, list[str]], chances: list[float], origin: Origin) -> Block:
    """From each wire's Pauli in each world. A wire that gets the same in all just gets that."""
    sure = {wire: row[0] for wire, row in letters.items() if len(set(row)) == 1}
    ops = [Gate(name.lower(), (wire,), (), origin) for wire, name in sure.items() if name != "I"]
    if wires := tuple(wire for wire in letters if wire not in sure):
        terms: dict[str, float] = {}
        for k, chance in enumerate(chances):
            string = "".join(letters[wire][k] for wire in wires)
            terms[string] = terms.get(string, 0.0) + chance
        strings = tuple(sorted(terms.keys() - {"I" * len(wires)}))
        ops.append(
            Noise("noise", wires, tuple(map(terms.__getitem__, strings)), origin, strings=strings)
        )
    return tuple(ops)


def _lifetimes(block: Block, live: set[int]) -> list[tuple[set[int], set[int]]]:
    """Each operation's lanes, and those of them whose values nothing reads after it."""
    found = []
    for op in reversed(block):
        lanes = lanes_of(op)
        found.append((lanes, lanes - live))
        live |= lanes
        if isinstance(op, Reset):
            live.remove(op.wire)
        elif isinstance(op, Measure | Assign) and op.bit not in reads_of(op):
            live.remove(~op.bit)
    return found[::-1]
