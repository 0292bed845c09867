"""What is shown of a state or a channel."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Protocol

from lambdarho.base.diagnostics import count
from lambdarho.base.signature import Signature
from lambdarho.density.kraus import Kraus
from lambdarho.density.purity import Mixedness, of_product
from lambdarho.density.states import MAX_DENSITY_QUBITS, MAX_LISTED
from lambdarho.display import dirac
from lambdarho.display.blocks import (
    MAX_ROWS,
    Block,
    ByMedium,
    Fact,
    Histogram,
    Matrix,
    More,
    Notation,
    Note,
    Section,
    histogram,
    listing,
)
from lambdarho.display.pictures import readings
from lambdarho_ir.gates import Array

_MATRIX_QUBITS = 3
_MAX_PARTS = 16
"""In HTML. Text has them all."""


class Evaluation(readings.Evaluated, Protocol):
    @property
    def signature(self) -> Signature | None: ...
    @property
    def record(self) -> int: ...
    @property
    def purity(self) -> float | None: ...
    @property
    def rank(self) -> int | None: ...
    @property
    def kraus(self) -> Sequence[Kraus] | None: ...
    @property
    def density(self) -> Array | None: ...
    @property
    def mixedness(self) -> Sequence[Mixedness]: ...
    @property
    def probabilities(self) -> Mapping[str, float] | None: ...


def report(result: Evaluation) -> Iterator[Block]:
    if result.type:
        yield Fact("type", result.type)
    yield from _termination(result)
    if result.results:
        rows = [(dirac.number(p), term) for p, term in result.results[:MAX_ROWS]]
        heads = "probability", "normal form"
        yield Section("normal forms", listing(heads, rows, len(result.results)))
    if result.state is None and result.stabilizers is not None:
        yield from _stabilizers(result, result.stabilizers)
    elif result.state is None and result.results is None:
        yield _channel(result)
    elif result.state and (width := result.state.width):
        yield ByMedium(_state_in_text(result, width), _state_in_html(result, width))
    yield from _left_out(result)


def expectation(result: Evaluation, mean: float) -> Iterator[Block]:
    if result.termination != 1:
        yield from _termination(result)
    yield Fact("expectation", f"{round(mean, 14) + 0.0:.12g}")


def _left_out(result: Evaluation) -> Iterator[Block]:
    """What a reader may look for and not find, and where it is."""
    if result.state is None and result.stabilizers is None:
        return
    if result.record:
        summed = f"This is the mixture over an outcome of {count(result.record, 'bit')}."
        yield _advice(
            summed, "`--outcomes` lists each value", "The program's `outcomes` lists each value"
        )
    if result.state and result.state.width <= MAX_DENSITY_QUBITS:
        return
    why = f"There is no density matrix past {MAX_DENSITY_QUBITS} qubits"
    if result.state is None:
        why = "There is no density matrix, as the state is too large to hold"
    if result.probabilities is None:
        why += f", and no list of probabilities past {MAX_LISTED:,} bit strings"
    yield _advice(
        f"{why}.",
        "`--expect` gives the mean of an observable, and `lrho run` samples",
        "`expect` gives the mean of an observable, and the program's `run` samples",
    )


def _advice(why: str, in_a_terminal: str, in_a_notebook: str) -> Block:
    return ByMedium([Note(f"{why} {in_a_terminal}.")], [Note(f"{why} {in_a_notebook}.")])


def _termination(result: Evaluation) -> Iterator[Block]:
    if result.termination is None:
        return
    exact = Fact("termination", f"{result.termination:.9g}")
    if result.termination != 1:
        bound = Fact("termination", f"at least {exact.value}")
        yield ByMedium([exact], [bound]) if result.undecided else exact
    elif not result.type:
        yield ByMedium(text=[exact])
    if result.undecided:
        doubt = Fact("undecided", f"{result.undecided:.3g}, so that is a lower bound")
        yield ByMedium(text=[doubt])


def _stabilizers(result: Evaluation, generators: Sequence[str]) -> Iterator[Block]:
    yield Section("stabilizers", listing(["stabilizer"], [[text] for text in generators]))
    yield Note(dirac.purity_and_rank(Mixedness(purity=result.purity or 0.0, rank=result.rank or 1)))
    if result.probabilities:
        yield Section("probabilities", histogram("outputs", result.probabilities))


def _channel(result: Evaluation) -> Block:
    if result.kraus is None:
        why = "is too wide to show" if result.signature else "takes a function or a measurement"
        remedy = "Apply it to see a result."
        return ByMedium(
            [Note(f"This function {why}. {remedy}")],
            [Note(f"This function has no channel to show. {remedy}")],
        )
    kept = [(kraus.outcome, dirac.operator(kraus.matrix)) for kraus in result.kraus[:MAX_ROWS]]
    heads = "outcome" * any(kraus.outcome for kraus in result.kraus), "Kraus operator"
    lines = [[f"outcome {outcome}: {matrix}" if outcome else matrix] for outcome, matrix in kept]
    rows = [(outcome or str(k), Notation(matrix)) for k, (outcome, matrix) in enumerate(kept)]
    total = len(result.kraus)
    both = ByMedium(listing(heads, lines, total), listing(heads, rows, total))
    return Section("Kraus operators", [both])


def _state_in_text(result: Evaluation, width: int) -> Iterator[Block]:
    """In Dirac notation: as a whole if that is short, and otherwise group by group."""
    if result.termination:
        if width <= _MATRIX_QUBITS and result.density is not None:
            name = "state" if result.termination == 1 else "state, if it ends"
            yield Fact(name, Notation(dirac.state(result.density / result.termination)))
        else:
            yield from _parts(result, len(result.mixedness))
        yield _purity(result)
    yield from _matrix(result, width)
    if result.probabilities:
        yield Section("probabilities", histogram("outputs", result.probabilities))


def _state_in_html(result: Evaluation, width: int) -> Iterator[Block]:
    if not result.termination:
        return
    parts = _parts(result, _MAX_PARTS)
    yield from parts if parts[1:] else [Fact("state", parts[0].value)]
    yield More(len(result.mixedness) - len(parts))
    yield from _matrix(result, width)
    if width <= readings.MAX_LABEL:
        bars = readings.bars_of(result)
        yield Histogram("outputs", bars.heights, None)
        yield from map(Note, bars.notes)
    yield _purity(result)


def _parts(result: Evaluation, most: int) -> list[Fact]:
    shown = readings.parts_of(result)[:most]
    return [
        Fact(
            f"qubit{'s' * (len(qubits) > 1)} {', '.join(map(str, qubits))}",
            Notation(dirac.part(group, own)),
        )
        for (qubits, group), own in zip(shown, result.mixedness, strict=False)
    ]


def _purity(result: Evaluation) -> Note:
    return Note(dirac.purity_and_rank(of_product(result.mixedness)))


def _matrix(result: Evaluation, width: int) -> Iterator[Block]:
    if width <= _MATRIX_QUBITS and result.density is not None:
        yield Section("density", [Matrix(result.density)])
