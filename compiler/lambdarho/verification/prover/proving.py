"""The attempts at a proof and at a refutation, from the cheapest."""

import math
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from lambdarho.verification.prover.angles import in_radians, in_units
from lambdarho.verification.prover.isometries import inverse
from lambdarho.verification.prover.ladders import lengthened
from lambdarho.verification.prover.lifting import lifted
from lambdarho.verification.prover.loops import Limits
from lambdarho.verification.prover.normalising import normalised
from lambdarho.verification.prover.peeling import Peeled, peeled
from lambdarho.verification.prover.purifying import purified
from lambdarho.verification.prover.refuting import Comparison, Refutation, fixings, with_fixed
from lambdarho.verification.prover.words import Rounding, Word
from lambdarho.verification.prover.work import OutOfWork, Undecided, Work
from lambdarho_ir.circuit import Branch, Circuit, Gate, Measure, Origin

EXACT = Rounding(noise=in_units(4e-15), small=in_units(2e-13))
_SMALL = 1e-2
_ALL_CHOICES, _SINGLE_CHOICES = 5, 24
_FEW_INPUTS, _FEW_OBSERVED = 4, 12
_FEW_TERMS, _MANY_TERMS = 64, 20_000


class Equal(NamedTuple):
    bound: float
    """On the trace distance between the two results, for any input, entangled ones too."""


class Different(NamedTuple):
    refutation: Refutation
    parting: tuple[Origin, Origin]


class Unknown(NamedTuple):
    reason: str
    bound: float | None = None
    parting: tuple[Origin, Origin] = (None, None)
    ran_out: bool = False
    """Whether more work might decide it."""


def prove(
    one: Circuit,
    other: Circuit,
    tolerance: float,
    steps: int,
    error: float = 0.0,
    limits: Limits | None = None,
) -> Equal | Different | Unknown:
    """The two have equally many inputs, outputs and bits of outcome. `error` joins every bound."""
    work = Work(steps)
    try:
        return _Search((one, other), tolerance, error, work, limits).run()
    except Undecided as stop:
        return Unknown(str(stop), ran_out=isinstance(stop, OutOfWork))


def _remainder(found: Peeled) -> tuple[float, int]:
    """The peeling that leaves least says best where the two sides part."""
    return min(1, found.bound or 1), found.left


def _is_unitary_until_measured(circuit: Circuit) -> bool:
    return len(circuit.inputs) == circuit.wires and set(map(type, circuit.body)) == {Gate, Measure}


class _Way(NamedTuple):
    """What a peeling may leave out, which word it undoes, and which choices go the other way."""

    small: int
    backwards: bool = False
    contrary: int = 0
    dephased: int = 0


class _Search:
    def __init__(
        self,
        circuits: tuple[Circuit, Circuit],
        tolerance: float,
        error: float,
        work: Work,
        limits: Limits | None = None,
    ) -> None:
        self.circuits, self.tolerance, self.error, self.work = circuits, tolerance, error, work
        self.limits = limits
        self.isometries = [purified(circuit, work, limits) for circuit in circuits]
        self.rounding = Rounding(*(min(size, in_units(tolerance / 1000)) for size in EXACT))
        self.words: list[Word] = []
        self.small = in_units(min(tolerance, _SMALL))
        self.best: Peeled | None = None
        self.suspects: int | None = None
        """The inputs at which the first peeling from the end failed."""
        self.choices = 0
        """Of the latest peeling."""
        self.ran_out = False

    def run(self) -> Equal | Different | Unknown:
        with suppress(Undecided):
            if proof := self._inverted():
                return proof
        self._normalise()
        reason = ""
        for attempt in (
            self._plainly,
            self._with_longer_ladders,
            self._before_the_measurements,
            self._with_arms_alike,
            self._by_few_terms,
            self._by_few_inputs,
            self._otherwise,
            self._by_every_observable,
            self._by_more_inputs,
            self._by_many_terms,
        ):
            try:
                if found := attempt():
                    return found
            except Undecided as stop:
                self.ran_out |= isinstance(stop, OutOfWork)
                reason = reason or str(stop)
        best = self.best
        if best is None:
            return Unknown(reason, ran_out=self.ran_out)
        if best.left:
            reason = f"{best.left:,} rotation{'s' * (best.left > 1)} did not cancel"
        elif best.bound is None:
            reason = "the rotations cancel, but the Clifford gates between them do not"
        else:
            reason = "the two agree only after rounding by more than the tolerance"
        bound = best.bound + self.error if best.bound is not None and best.bound < 1 else None
        return Unknown(reason, bound, best.parting, self.ran_out)

    def _normalise(self) -> None:
        self.words = [normalised(each, self.rounding, self.work) for each in self.isometries]

    def _inverted(self) -> Equal | None:
        """Two unitaries that are measured at the end may differ by a last diagonal gate.

        That is what is left once their inverses are peeled. A unitary's errors are bounds on an
        operator norm, which the inverse keeps.
        """
        if not all(_is_unitary_until_measured(circuit) for circuit in self.circuits):
            return None
        if (found := lifted(*self.circuits)) is None:
            return None
        work = self.work.share(2)
        both = [purified(circuit, work) for circuit in found.circuits]
        if not all(each.wires == each.inputs == len(each.outputs) for each in both):
            return None
        words = [normalised(inverse(each), self.rounding, work) for each in both]
        return self._peel(words, work, _Way(self.small, dephased=found.measured))

    def _plainly(self) -> Equal | None:
        return self._peel(self.words, self.work.share(2), _Way(self.small))

    def _with_longer_ladders(self) -> Equal | None:
        for side, circuit in enumerate(self.circuits):
            if longer := lengthened(circuit):
                work, words = self.work.share(4), self.words.copy()
                words[side] = self._word(longer, work)
                if found := self._peel(words, work, _Way(self.small)):
                    return found
        return None

    def _before_the_measurements(self) -> Equal | None:
        if (found := lifted(*self.circuits)) is None:
            return None
        work = self.work.share(3)
        return self._peel([self._word(c, work) for c in found.circuits], work, _Way(self.small))

    def _with_arms_alike(self) -> Equal | None:
        if not all(Branch in map(type, circuit.body) for circuit in self.circuits):
            return None
        from lambdarho.verification.prover.arms import Spellings

        spellings = Spellings(work := self.work.share(3))
        one, other = map(spellings.of, self.circuits)
        if not spellings.error:
            return None
        search = _Search(
            (one, other), self.tolerance, self.error + spellings.error, work, self.limits
        )
        search._normalise()
        return search._plainly() or search._before_the_measurements()

    def _word(self, circuit: Circuit, work: Work) -> Word:
        return normalised(purified(circuit, work, self.limits), self.rounding, work)

    def _otherwise(self) -> Equal | None:
        for words, work in self._variants():
            with suppress(OutOfWork):
                for way in self._ways():
                    if found := self._peel(words, work, way):
                        return found
        return None

    def _ways(self) -> Iterator[_Way]:
        yield _Way(self.small)
        choices = self.choices
        yield _Way(self.small, backwards=True)
        yield _Way(self.rounding.small)
        yield _Way(self.small // 100)
        masks = [*range(1, 1 << min(choices, _ALL_CHOICES))]
        masks += [1 << k for k in range(_ALL_CHOICES, min(choices, _SINGLE_CHOICES))]
        yield from (_Way(self.small, contrary=mask) for mask in masks)

    def _variants(self) -> Iterator[tuple[list[Word], Work]]:
        """The words after more rounding, with qubits measured early, and as they are."""
        coarse = self._coarse()
        if coarse != self.rounding:
            with suppress(OutOfWork):
                work = self.work.share(4)
                yield [normalised(each, coarse, work) for each in self.isometries], work
        with suppress(OutOfWork):
            work = self.work.share(3)
            early = [purified(circuit, work, self.limits, early=True) for circuit in self.circuits]
            if any(a.steps != b.steps for a, b in zip(early, self.isometries, strict=True)):
                yield [normalised(each, coarse, work) for each in early], work
        yield self.words, self.work.share(4)

    def _coarse(self) -> Rounding:
        """As much rounding as half the tolerance leaves room for."""
        total, noise = 0.0, 0
        for size in sorted(abs(r.angle) for word in self.words for r in word.rotations.values()):
            if (total := total + in_radians(size) / 2) > self.tolerance / 2 or size > self.small:
                break
            noise = size
        return Rounding(noise, noise) if noise > self.rounding.small else self.rounding

    def _peel(self, words: list[Word], work: Work, way: _Way) -> Equal | None:
        # The word with fewer wires has less to pair.
        backwards = way.backwards != (self.isometries[0].wires > self.isometries[1].wires)
        first, second = (
            word.copy(work, way.small) for word in (words[::-1] if backwards else words)
        )
        found = peeled(first, second, way.contrary, way.dephased)
        self.choices = found.choices
        if self.suspects is None and not way.dephased:
            self.suspects = found.inputs
        found = found._replace(parting=found.parting[::-1]) if backwards else found
        if self.best is None or _remainder(found) < _remainder(self.best):
            self.best = found
        if found.bound is not None and found.bound + self.error <= self.tolerance:
            return Equal(found.bound + self.error)
        return None

    def _by_few_terms(self) -> Different | None:
        return self._refuted(self.work.share(4), _FEW_TERMS)

    def _by_many_terms(self) -> Different | None:
        return self._refuted(self.work, _MANY_TERMS)

    def _by_few_inputs(self) -> Different | None:
        return self._with_fixed(self.work.share(4), 0, _FEW_INPUTS)

    def _by_more_inputs(self) -> Different | None:
        return self._with_fixed(self.work.share(2), _FEW_INPUTS, None)

    def _with_fixed(self, work: Work, start: int, stop: int | None) -> Different | None:
        shape = self.isometries[0]
        for fixed in islice(fixings(shape.inputs, self.suspects or 0), start, stop):
            words = [with_fixed(each, fixed, self.rounding, work) for each in self.isometries]
            comparison = Comparison(words, shape, fixed, self.tolerance + self.error)
            if found := comparison.refutation(_FEW_TERMS):
                return self._different(found)
        return None

    def _refuted(self, work: Work, most: int) -> Different | None:
        found = self._comparison(work).refutation(most)
        return found and self._different(found)

    def _by_every_observable(self) -> Equal | Different | None:
        if len(self.words[0].observed) > _FEW_OBSERVED:
            return None
        found = self._comparison(self.work.share(2)).exhaustively(_MANY_TERMS)
        if isinstance(found, Refutation):
            return self._different(found)
        bound = math.inf if found is None else found + self.error
        return Equal(bound) if bound <= self.tolerance else None

    def _comparison(self, work: Work) -> Comparison:
        words = [word.copy(work, self.rounding.small) for word in self.words]
        return Comparison(words, self.isometries[0], {}, self.tolerance + self.error)

    def _different(self, found: Refutation) -> Different:
        found = found._replace(distance=found.distance - self.error)
        return Different(found, self.best.parting if self.best else (None, None))
