"""When each operation could run, if a gate, a measurement and a reset each take one step."""

from collections.abc import Mapping

from lambdarho_ir.circuit import Assign, Bit, Block, Branch, Gate, Measure, Reset, Wire
from lambdarho_ir.conditions import bits_read
from lambdarho_ir.flow import Flow


class Timing:
    """An operation waits for its qubits, and for the last write of each bit that it depends on.

    Tests of one bit do not wait for each other, nor the arms of a branch. A loop counts once.
    """

    def __init__(self, block: Block, qubits: Mapping[Wire, Wire] | None = None) -> None:
        self.first_write: dict[Bit, int] = {}
        """The earliest time at which a write of the bit starts."""
        self.last_use: dict[Bit, int] = {}
        """When all that writes the bit, or runs under a test of it, has ended."""
        self._qubits = qubits or {}
        self._ready = Flow[int, int](lambda a, b: max(a or 0, b or 0), lambda _, __: True)
        self.depth = self._block(block, 0)

    def _block(self, block: Block, start: int) -> int:
        ready, put, qubit, end = self._ready.now, self._ready.put, self._qubits.get, start
        for op in block:
            time = start
            if isinstance(op, Gate):
                for wire in op.wires:
                    if (free := ready.get(qubit(wire, wire), 0)) > time:
                        time = free
                time += 1
                for wire in op.wires:
                    put(qubit(wire, wire), time)
            elif isinstance(op, (Measure, Reset)):
                time = max(time, ready.get(wire := qubit(op.wire, op.wire), 0))
                time = self._write(op.bit, time, 1) if isinstance(op, Measure) else time + 1
                put(wire, time)
            else:
                bits = bits_read(op.value if isinstance(op, Assign) else op.condition)
                for bit in bits:
                    time = max(time, ready.get(~bit, 0))
                if isinstance(op, Assign):
                    time = self._write(op.bit, time, 0)
                elif isinstance(op, Branch):
                    time = self._arms(op.zero, op.one, time)
                else:
                    time = self._block(op.body, time)
                for bit in bits:
                    self.last_use[bit] = max(time, self.last_use.get(bit, 0))
            if time > end:
                end = time
        return end

    def _arms(self, zero: Block, one: Block, start: int) -> int:
        if not (zero and one):
            return self._block(zero or one, start)
        return max(self._ready.across(zero, one, lambda arm, _: self._block(arm, start)))

    def _write(self, bit: Bit, start: int, steps: int) -> int:
        start = max(start, self._ready.now.get(~bit, 0))
        self.first_write[bit] = min(start, self.first_write.get(bit, start))
        self.last_use[bit] = max(start + steps, self.last_use.get(bit, 0))
        self._ready.put(~bit, start + steps)
        return start + steps
