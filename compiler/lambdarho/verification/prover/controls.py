"""Writing the steps of an isometry: gates under quantum controls and under a Boolean guard."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple

from lambdarho.verification.prover.angles import EIGHTH, HALF_TURN, QUARTER, exact
from lambdarho.verification.prover.boolean import TRUE, Functions
from lambdarho.verification.prover.isometries import Axis, Step, Turn
from lambdarho_ir.circuit import Origin

_EXPANDED = 3
"""A guard on more variables than this is computed onto a wire, unless it is a parity."""

Parity = tuple[tuple[int, ...], int]
"""The sum of some wires and a constant."""


class _Rotation(NamedTuple):
    """A gate that is a rotation, times e^(iθ/2) if it is `phased`, which only a control can see."""

    letter: str
    angle: int | None
    phased: bool


_ROTATIONS = {
    "x": _Rotation("X", HALF_TURN, True),
    "y": _Rotation("Y", HALF_TURN, True),
    "z": _Rotation("Z", HALF_TURN, True),
    "s": _Rotation("Z", QUARTER, True),
    "sdg": _Rotation("Z", -QUARTER, True),
    "t": _Rotation("Z", EIGHTH, True),
    "tdg": _Rotation("Z", -EIGHTH, True),
    "sx": _Rotation("X", QUARTER, True),
    "p": _Rotation("Z", None, True),
    "rx": _Rotation("X", None, False),
    "ry": _Rotation("Y", None, False),
    "rz": _Rotation("Z", None, False),
}


@cache
def axis_of(letter: str, wire: int) -> Axis:
    return Axis((wire,) * (letter != "Z"), (wire,) * (letter != "X"))


class Writer:
    """A variable is held by a wire that nothing changes any more, and that is not an output."""

    def __init__(self, wires: int, functions: Functions) -> None:
        self.wires = wires
        self.functions = functions
        self.steps: list[Step] = []
        self.error = 0.0
        self.origin: Origin = None
        self._records: list[int] = []
        self._computed: dict[int, Parity] = {}

    def fresh(self) -> int:
        self.wires += 1
        return self.wires - 1

    def record(self, wire: int) -> int:
        """Give a wire up, for a new variable that is its value."""
        self._records.append(wire)
        return self.functions.variable(len(self._records) - 1)

    def gate(
        self, name: str, angles: Sequence[float], wire: int, controls: Sequence[int], guard: int
    ) -> None:
        """A gate of the table on one qubit."""
        plain = guard == TRUE and not controls
        if name == "h" and plain:
            self.steps.append(wire)
        elif name == "h":
            self.steps.append(Turn(axis_of("Y", wire), -EIGHTH, self.origin))
            self.gate("z", (), wire, controls, guard)
            self.steps.append(Turn(axis_of("Y", wire), EIGHTH, self.origin))
        elif name == "u":
            assert not controls, "the table has no controlled u"
            for part, k in (("rz", 2), ("ry", 0), ("rz", 1)):
                self.gate(part, angles[k : k + 1], wire, (), guard)
        elif name in ("x", "z") and (sources := self._sources(controls, guard)):
            self.functions.work.spend(len(sources[0]))
            around = [wire] * (name == "z")
            self.steps += [*around, *[(source, wire) for source in sources[0]], *around]
            self.steps += [Turn(axis_of(name.upper(), wire), HALF_TURN)] * sources[1]
        else:
            letter, angle, phased = _ROTATIONS[name]
            if angle is None:
                angle, error = exact(angles[0])
                self.error += error
            if plain:
                self.steps.append(Turn(axis_of(letter, wire), angle, self.origin))
            else:
                self._controlled(axis_of(letter, wire), angle, phased, controls, guard)

    def parity(self, function: int) -> Parity:
        """Wires whose parity is the function. A node that is not linear takes a new wire."""
        if function not in self._computed:
            if found := self.functions.parity(function):
                result = tuple([self._records[variable] for variable in found[0]]), found[1]
            else:
                result = self._selected(*self.functions.nodes[function])
            self._computed[function] = result
        return self._computed[function]

    def _selected(self, variable: int, low: int, high: int) -> Parity:
        """`low`, plus the variable times the sum of both."""
        (lows, first), (highs, second) = self.parity(low), self.parity(high)
        record, change = self._records[variable], tuple(sorted({*lows} ^ {*highs}))
        if not change:
            return (*lows, record), first
        spare = self.fresh()
        factor = [((), 1), (change, 1 if first ^ second else -1)]
        self._expand(axis_of("X", spare), HALF_TURN, False, [record], factor, 1)
        return (*lows, spare), first

    def _sources(self, controls: Sequence[int], guard: int) -> Parity | None:
        """What a Pauli gate is controlled by, if that makes it a Clifford gate."""
        if guard == TRUE and len(controls) == 1:
            return tuple(controls), 0
        linear = not controls and self.functions.parity(guard)
        return self.parity(guard) if linear else None

    def _controlled(
        self, axis: Axis, angle: int, phased: bool, controls: Sequence[int], guard: int
    ) -> None:
        variables = self.functions.support(guard, _EXPANDED)
        if variables is None:
            wires, constant = self.parity(guard)
            self._expand(axis, angle, phased, controls, [((), 1), (wires, 2 * constant - 1)], 1)
            return
        subsets = _subsets(variables)
        raised = [set(each) for each in subsets if self.functions.value(guard, set(each))]
        terms = [
            (
                tuple([self._records[variable] for variable in subset]),
                sum([(-1) ** len(each.intersection(subset)) for each in raised]),
            )
            for subset in subsets
        ]
        self._expand(axis, angle, phased, controls, terms, len(variables))

    def _expand(
        self,
        axis: Axis,
        angle: int,
        phased: bool,
        controls: Sequence[int],
        guard: Sequence[tuple[tuple[int, ...], int]],
        halvings: int,
    ) -> None:
        """A control is the projector (1 − Z)/2, and the guard is Σ weight · Z^wires / 2^halvings.

        A phase on the variables alone is left out, since nothing sees their coherence.
        """
        self.functions.work.spend(sum([4 + len(wires) // 8 for wires, _ in guard]))
        share = angle >> halvings + len(controls)
        for subset in _subsets(controls):
            for wires, weight in guard:
                if part := share * weight * (-1) ** len(subset):
                    zs = subset + wires
                    self.steps.append(Turn(Axis(axis.xs, axis.zs + zs), part, self.origin))
                    if phased and subset:
                        self.steps.append(Turn(Axis((), zs), -part, self.origin))


def _subsets(items: Sequence[int]) -> list[tuple[int, ...]]:
    return [subset for size in range(len(items) + 1) for subset in combinations(items, size)]
