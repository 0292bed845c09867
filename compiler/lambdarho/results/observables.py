"""Reading an observable, from text such as `ZZI + 0.5 XXI` or from a Qiskit `SparsePauliOp`."""

import math
import re
from collections import defaultdict
from typing import Protocol

from lambdarho.base.source import Source, Span
from lambdarho.density.observables import Term
from lambdarho.results import errors

_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_SIGNS = re.compile(r"[-+\s]*")
_WEIGHT = re.compile(rf"({_NUMBER})\s*(?:/\s*({_NUMBER})\s*)?(\*\s*)?")
_FACTOR = re.compile(r"([IXYZ]+)(?:\[\s*([0-9]{1,9}(?:\s*,\s*[0-9]{1,9})*)\s*\])?\s*")
_ROUNDING = 1e-12


class PauliSum(Protocol):
    """What is read of a `SparsePauliOp`, so that Qiskit need not be imported."""

    @property
    def num_qubits(self) -> int: ...
    def to_sparse_list(self) -> list[tuple[str, list[int], complex]]: ...


def terms_of(observable: str | PauliSum, width: int) -> list[Term]:
    if isinstance(observable, str):
        return _read(Source.of(observable, "<observable>"), width)
    if not hasattr(observable, "to_sparse_list"):
        raise TypeError(
            f"an observable is a str or a SparsePauliOp, not {type(observable).__name__}"
        )
    if observable.num_qubits != width:
        raise errors.observable_width(observable.num_qubits, width, None)
    weights: dict[frozenset[tuple[int, str]], complex] = defaultdict(complex)
    for letters, qubits, weight in observable.to_sparse_list():
        if not set(letters) <= set("XYZ"):
            raise ValueError("an observable is a sum of products of I, X, Y and Z")
        weights[frozenset(zip(qubits, letters, strict=True))] += complex(weight)
    sizes = [abs(weight) for weight in weights.values()]
    least = _ROUNDING * max(sizes, default=0)
    if not math.isfinite(sum(sizes)) or any(abs(w.imag) > least for w in weights.values()):
        raise ValueError("an observable has finite real coefficients")
    return [Term(weight.real, dict(letters)) for letters, weight in weights.items()]


def _read(source: Source, width: int) -> list[Term]:
    text, at, size = source.plain, 0, 0.0
    terms: list[Term] = []
    while at < len(text) or not terms:
        signs = _SIGNS.match(text, at)
        assert signs
        start = at = signs.end()
        if terms and not signs[0]:
            raise errors.unreadable_observable(Span(source, at, at + 1))
        weight = (-1.0) ** signs[0].count("-")
        if number := _WEIGHT.match(text, at):
            at = number.end()
            weight *= float(number[1]) / (float(number[2] or 1) or math.nan)
            if not math.isfinite(size := size + abs(weight)):
                raise errors.observable_weight(Span(source, start, at))
        letters, end = _product(source, at, width)
        if end == at and (not number or number[3]):
            raise errors.unreadable_observable(Span(source, at, min(at + 1, len(text))))
        terms.append(Term(weight, letters))
        at = end
    return terms


def _product(source: Source, at: int, width: int) -> tuple[dict[int, str], int]:
    """The factors from here on, and where they end."""
    letters: dict[int, str] = {}
    while factor := _FACTOR.match(source.plain, at):
        span, word = Span(source, at, at + len(factor[0].rstrip())), factor[1]
        if not factor[2] and len(word) != width:
            # `ZZQ` is no word of two letters.
            if source.plain[span.end : span.end + 1].strip("+- \t\n"):
                raise errors.unreadable_observable(Span(source, span.end, span.end + 1))
            raise errors.observable_width(len(word), width, span)
        qubits = list(map(int, factor[2].split(","))) if factor[2] else list(range(width))
        if len(qubits) != len(word) or len({*qubits} - letters.keys()) < len(word):
            raise errors.observable_positions(span)
        if max(qubits) >= width:
            raise errors.observable_width(max(qubits) + 1, width, span)
        letters.update(zip(qubits, word, strict=True))
        at = factor.end()
    return {qubit: letter for qubit, letter in letters.items() if letter != "I"}, at
