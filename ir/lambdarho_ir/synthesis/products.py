"""Finding the tensor factors of a ket or a matrix, on any subsets of its qubits."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations

from lambdarho_ir.arrays import np
from lambdarho_ir.gates import Array
from lambdarho_ir.synthesis.recipe import NOISE

# Past this width only single qubits and leading runs are tried as factors.
_SEARCHED_QUBITS = 10

Entries = Mapping[int, complex]


def ket_factors(width: int, amplitudes: Entries) -> list[tuple[list[int], dict[int, complex]]]:
    """Each factor's qubits, and its amplitudes, normalised up to a phase."""
    found = []
    for qubits, entries in _factors(amplitudes, [[width - 1 - q] for q in range(width)]):
        norm = float(np.linalg.norm(list(entries.values())))
        found.append((qubits, {index: value / norm for index, value in entries.items()}))
    return found


def matrix_factors(matrix: Array) -> list[tuple[list[int], Array]]:
    """Each factor's qubits, and its matrix up to a scale."""
    width = len(matrix).bit_length() - 1
    entries = {k: value for k, value in enumerate(matrix.ravel().tolist()) if abs(value) > NOISE}
    found = []
    for qubits, own in _factors(
        entries, [[2 * width - 1 - q, width - 1 - q] for q in range(width)]
    ):
        factor = np.zeros(1 << 2 * len(qubits), dtype=np.complex128)
        factor[list(own)] = list(own.values())
        found.append((qubits, factor.reshape(1 << len(qubits), -1)))
    return found


def _factors(
    entries: Entries, places: Sequence[Sequence[int]]
) -> Iterator[tuple[list[int], dict[int, complex]]]:
    """`places[q]` are the bits of an index that belong to qubit q."""
    pivot = max(entries, key=lambda index: abs(entries[index]))
    masks = [sum(1 << place for place in own) for own in places]
    rest = list(range(len(places)))
    while rest:
        splits = (
            part for part in _parts(rest) if _splits(entries, pivot, sum(masks[q] for q in part))
        )
        part = next(splits, rest)
        mask = sum(masks[q] for q in part)
        order = sorted(place for q in part for place in places[q])
        yield (
            part,
            {
                sum((index >> place & 1) << k for k, place in enumerate(order)): value
                for index, value in entries.items()
                if not (index ^ pivot) & ~mask
            },
        )
        entries = {index: value for index, value in entries.items() if not (index ^ pivot) & mask}
        rest = sorted(set(rest) - set(part))


def _parts(qubits: list[int]) -> Iterator[list[int]]:
    """Subsets that may be factors, the smallest first."""
    searched = len(qubits) <= _SEARCHED_QUBITS
    for size in range(1, len(qubits) // 2 + 1 if searched else len(qubits)):
        yield from (
            map(list, combinations(qubits, size)) if searched or size == 1 else [qubits[:size]]
        )


def _splits(entries: Entries, pivot: int, mask: int) -> bool:
    """Whether the entries have rank 1, as a matrix from the masked bits to the others."""
    rows, columns = set(), set()
    for index, value in entries.items():
        row, column = index & mask | pivot & ~mask, index & ~mask | pivot & mask
        if abs(entries.get(row, 0) * entries.get(column, 0) / entries[pivot] - value) > NOISE:
            return False
        rows.add(row)
        columns.add(column)
    return len(rows) * len(columns) == len(entries)
