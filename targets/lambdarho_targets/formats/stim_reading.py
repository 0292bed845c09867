"""Reading our Stim circuits back, as Stim parses them, with each noise as coins."""

from collections.abc import Iterable
from math import asin, sqrt
from typing import Any

from lambdarho_ir.circuit import Assign, Bit, Circuit, Gate, Measure, Op, Reset, Wire, when
from lambdarho_ir.conditions import And, Not, Or
from lambdarho_targets.extras import require

# Kept apart from the writer's table, so that a wrong name there cannot cancel out here.
_GATES = {name.upper(): name for name in "x y z h s cx cy cz swap".split()}
_GATES |= {"S_DAG": "sdg", "SQRT_X": "sx"}


def read_stim(text: str, wires: Iterable[int] = ()) -> Circuit:
    """Record k is bit k. `wires` are qubits that exist even if the text leaves them idle."""
    parsed = require("stim", "stim").Circuit(text)
    reader = _Reader(max([parsed.num_qubits, *(k + 1 for k in wires)]), parsed.num_measurements)
    for instruction in parsed:
        for targets in instruction.target_groups():
            reader.read(instruction.name, instruction.gate_args_copy(), targets)
    return Circuit(reader.coin + reader.tossed, reader.happened + 1, tuple(reader.ops))


class _Reader:
    def __init__(self, qubits: int, records: int) -> None:
        self.coin, self.heads, self.happened = Wire(qubits), Bit(records), Bit(records + 1)
        self.tossed = False
        self.records = 0
        self.ops: list[Op] = []

    def read(self, name: str, numbers: list[float], targets: list[Any]) -> None:
        wires = tuple(target.value for target in targets)
        if name == "M":
            self.ops.append(Measure(wires[0], Bit(self.records)))
            self.records += 1
        elif name == "R":
            self.ops.append(Reset(wires[0]))
        elif name in ("E", "ELSE_CORRELATED_ERROR"):
            paulis = [Gate(target.pauli_type.lower(), (target.value,)) for target in targets]
            self._error(numbers[0], paulis, first=name == "E")
        elif name in ("X_ERROR", "Y_ERROR", "Z_ERROR"):
            self._error(numbers[0], [Gate(name[0].lower(), wires)], first=True)
        elif name in ("PAULI_CHANNEL_1", "DEPOLARIZE1"):
            chances = numbers if len(numbers) == 3 else [numbers[0] / 3] * 3
            for k, chance in enumerate(chances):
                given = chance and chance / max(chance, 1 - sum(chances[:k]))
                self._error(given, [Gate("xyz"[k], wires)], first=not k)
        elif targets[0].is_measurement_record_target:
            pauli = Gate(_GATES[name.removeprefix("C")], wires[1:])
            self.ops.append(when(self.records + wires[0], True, (pauli,)))
        else:
            self.ops.append(Gate(_GATES[name], wires))

    def _error(self, chance: float, paulis: list[Gate], *, first: bool) -> None:
        """Apply these with this chance, unless an earlier error of the same chain happened."""
        self.tossed = True
        fresh = self.heads if first else And((self.heads, Not(self.happened)))
        self.ops += [
            Reset(self.coin),
            Gate("ry", (self.coin,), (2 * asin(sqrt(chance)),)),
            Measure(self.coin, self.heads),
            when(fresh, True, tuple(paulis)),
            Assign(self.happened, self.heads if first else Or((self.happened, self.heads))),
        ]
