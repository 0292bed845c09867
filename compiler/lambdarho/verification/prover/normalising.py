"""From an isometry to a word in which nothing merges, and all that is left can be seen."""

from lambdarho.verification.prover.angles import QUARTER
from lambdarho.verification.prover.coordinates import Coordinates
from lambdarho.verification.prover.isometries import Axis, Isometry, Step, Turn
from lambdarho.verification.prover.paulis import Pauli, phased, times, turned
from lambdarho.verification.prover.words import Rounding, Word
from lambdarho.verification.prover.work import Work

_ROUNDS = 4
_SHORT = 4


def normalised(isometry: Isometry, rounding: Rounding, work: Work, fixed: int = 0) -> Word:
    """`fixed` is a mask of inputs that start in |0⟩ like the other wires.

    The word observes X and Z of each output, and then Z of each bit of the outcome.
    """
    inputs, steps, error = (1 << isometry.inputs) - 1 & ~fixed, isometry.steps, isometry.error
    for rounds_left in reversed(range(_ROUNDS)):
        tableau = _Tableau(isometry.wires, word := Word(inputs, rounding, work))
        word.error = error
        tableau.run(steps)
        word.observed = [row for w in isometry.outputs for row in (tableau.xs[w], tableau.zs[w])]
        for wires, constant in isometry.outcome:
            word.observed.append(phased(tableau.pulled(Axis((), wires)), 2 * constant))
        # An unseen rotation may have woken a wire, and so have kept others from merging.
        if len(isometry.outputs) == isometry.wires or not _drop_unseen(word) or not rounds_left:
            break
        steps, error = tableau.remaining(steps), word.error
    return word


class _Tableau:
    """X and Z of each wire, pulled back through the Clifford gates so far."""

    def __init__(self, wires: int, word: Word) -> None:
        word.work.spend(wires + (wires * wires >> 6))
        self.word = word
        self.xs: list[Pauli] = [(1 << wire, 0, 0, 0) for wire in range(wires)]
        self.zs: list[Pauli] = [(0, 1 << wire, 0, 0) for wire in range(wires)]
        self._taken: list[tuple[int, int | None]] = []
        """For each turn, its Clifford part and the rotation that it began."""

    def run(self, steps: list[Step]) -> None:
        xs, zs, word = self.xs, self.zs, self.word
        for start in range(0, len(steps), 1000):
            batch = steps[start : start + 1000]
            word.work.spend(len(batch) * (4 + (word.made + 2 * len(xs) >> 12)))
            for step in batch:
                if isinstance(step, int):
                    xs[step], zs[step] = zs[step], xs[step]
                elif isinstance(step, Turn):
                    self._turn(step)
                else:
                    control, target = step
                    xs[control] = times(xs[control], xs[target])
                    zs[target] = times(zs[control], zs[target])

    def pulled(self, axis: Axis) -> Pauli:
        rows = [self.xs[wire] for wire in axis.xs] + [self.zs[wire] for wire in axis.zs]
        total = rows[0] if rows else (0, 0, 0, 0)
        for row in rows[1:]:
            total = times(total, row)
        ys = [wire for wire in axis.xs if wire in axis.zs]
        return phased(total, len(ys)) if ys else total

    def remaining(self, steps: list[Step]) -> list[Step]:
        """The same steps, with each rotation of the word in the place of the turn that began it."""
        taken, rotations = iter(self._taken), self.word.rotations
        kept: list[Step] = []
        for step in steps:
            if not isinstance(step, Turn):
                kept.append(step)
                continue
            quarters, index = next(taken)
            if index in rotations:
                kept.append(step._replace(angle=rotations[index].angle))
            if quarters & 3:
                kept.append(step._replace(angle=quarters * QUARTER))
        return kept

    def _turn(self, turn: Turn) -> None:
        word, axis = self.word, self.pulled(turn.axis)
        if len(turn.axis.zs) > _SHORT:
            word.work.spend(len(turn.axis.zs) * (2 + (word.made >> 12)))
        made = word.made
        quarters, index = word.absorb(axis, turn.angle, turn.origin)
        mark = 1 << made if word.made > made else 0
        self._taken.append((quarters, index if mark else None))
        if mark or quarters & 3:
            for rows, wires in ((self.zs, turn.axis.xs), (self.xs, turn.axis.zs)):
                for wire in wires:
                    x, z, p, clashes = rows[wire]
                    rows[wire] = turned((x, z, p, clashes | mark), axis, quarters)


def _drop_unseen(word: Word) -> bool:
    """Remove each rotation that commutes with all that matters after it, and say if there was one.

    What matters is spanned by the observed operators and the later rotations, less those with X on
    a sleeping wire: the axis may be multiplied by Zs there, until it commutes with these too.
    """
    before, coordinates = len(word.rotations), Coordinates(word)
    matters: dict[int, int] = {}

    def include(vector: int) -> None:
        while vector and (row := matters.get(vector.bit_length())):
            vector ^= row
        if vector:
            matters[vector.bit_length()] = vector

    for pauli in word.observed if before else ():
        include(coordinates.vector(pauli))
    waking, seer = coordinates.waking.copy(), 0
    matters = {top: row for top, row in matters.items() if top <= coordinates.size(len(waking))}
    for index in reversed(list(word.rotations)):
        word.work.spend(4 + len(matters) // 8)
        size = coordinates.size(len(waking))
        vector = coordinates.vector(word.rotations[index].axis) & (1 << size) - 1
        dual = coordinates.dual(vector)
        # What saw one rotation is likely to see the next.
        if not (matters.get(seer, 0) & dual).bit_count() & 1:
            seer = next((top for top, row in matters.items() if (row & dual).bit_count() & 1), 0)
        if seer:
            include(vector)
        else:
            word.remove(index)
        if waking and waking[-1] == index:
            waking.pop()
            matters.pop(size, None)
            include(matters.pop(size - 1, 0) & (1 << size - 2) - 1)
    return len(word.rotations) < before
