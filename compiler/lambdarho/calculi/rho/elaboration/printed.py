"""Vectors and matrices as numpy and Qiskit print them."""

import re
from collections.abc import Sequence

from lambdarho.base import limits
from lambdarho.base.literals import Amplitudes
from lambdarho.base.source import Span
from lambdarho.calculi.rho.elaboration import linear, value_errors
from lambdarho.calculi.rho.elaboration.coercions import as_matrix, literal_in
from lambdarho.calculi.rho.elaboration.kind_errors import wrong_kind
from lambdarho.calculi.rho.elaboration.numbers import calculate
from lambdarho.calculi.rho.elaboration.values import Item, Ket, Matrix, Value
from lambdarho_ir.arrays import np

_SIZE = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_ENTRY = re.compile(rf"[-+]?{_SIZE}(?:[-+]{_SIZE}[ij]|[ij])?")
_PADDING = re.compile(rf"(?<=[0-9.]) +(?=[-+]{_SIZE}[ij])")
"""numpy lines up its columns with spaces between a real part and its imaginary part."""
_ROW = re.compile(r"\[([^][]*)\]")


def read(span: Span) -> Ket | Matrix:
    """`[0.6 0.8]`, `[0.6, 0.8]` or `[[0 1] [1 0]]`"""
    if "..." in span.text:
        raise value_errors.abridged(span)
    rows = _ROW.findall(span.text)
    if len(rows) == 1:
        return _ket(_entries(rows[0], None, span), span)
    entries = [_entries(row, len(rows), span) for row in rows]
    require_square(entries, span)
    return Matrix((np.array(entries, dtype=np.complex128),), origin=span)


def require_square(rows: Sequence[Sequence[object]], span: Span) -> None:
    size = len(rows)
    if size < 2 or size.bit_count() != 1 or any(len(row) != size for row in rows):
        raise value_errors.matrix_shape([len(row) for row in rows], span)


def array(items: Sequence[Item], _: Span) -> Value:
    """numpy's `array(…)`"""
    if not isinstance(value := items[0].value, Ket | Matrix):
        raise wrong_kind(items[0], "a vector or a matrix", "write `array([[0, 1], [1, 0]])`")
    return value


def statevector(items: Sequence[Item], span: Span) -> Value:
    """Qiskit's qubit 0 is the lowest bit of an index. It stays qubit 0, as it does when bound."""
    if not isinstance(ket := literal_in(items[0]), Ket):
        raise wrong_kind(items[0], "a vector", "write `Statevector([0.6, 0.8])`")
    factors = [
        Amplitudes(f.width, {_reversed(k, f.width): value for k, value in f.entries.items()})
        for f in reversed(ket.factors)
    ]
    return Ket(tuple(factors), span)


def operator(items: Sequence[Item], span: Span) -> Value:
    """Qiskit's `Operator(…)` and `DensityMatrix(…)`, reordered as a `Statevector` is."""
    factors = []
    for factor in reversed(as_matrix(items[0]).factors):
        width = linear.width_of(Matrix((factor,)))
        order = [_reversed(k, width) for k in range(len(factor))]
        factors.append(factor[np.ix_(order, order)])
    return Matrix(tuple(factors), origin=span)


def _reversed(index: int, width: int) -> int:
    return int(f"{index:0{width}b}"[::-1], 2)


def _entries(row: str, size: int | None, span: Span) -> list[complex]:
    if "," in row:
        parts = row.strip().removesuffix(",").split(",")
        words = [re.sub(r"\s*([-+])\s*", r"\1", part.strip()) for part in parts]
    elif len(words := _PADDING.sub("", row).split()) != size and len(row.split()) == size:
        words = row.split()  # Written by hand, as in `[0 -1j]`.
    for word in words:
        if not _ENTRY.fullmatch(word):
            raise value_errors.not_an_entry(word, span)
    return [calculate(complex, span, word.replace("i", "j")) for word in words]


def _ket(entries: list[complex], span: Span) -> Ket:
    if len(entries) < 2 or len(entries).bit_count() != 1:
        raise value_errors.vector_length(len(entries), span)
    kept = {index: entry for index, entry in enumerate(entries) if entry}
    if len(kept) > limits.current().amplitudes:
        raise value_errors.too_many_amplitudes(span)
    return Ket((Amplitudes(len(entries).bit_length() - 1, kept),), span)
