"""Shots as arrays, so that a million are counted without a loop over them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

_CHUNK_BYTES = 1 << 20
"""Bits are unpacked this many at a time, which stays in the cache."""


class Tally(Mapping[str, int]):
    """How often each bit string came up. The strings are made only when they are asked for."""

    def __init__(self, rows: NDArray[np.uint8], numbers: NDArray[np.int64], width: int) -> None:
        self.rows = rows
        """Eight bits to a byte, the lowest first. A row may be there many times."""
        self.numbers = numbers
        self.width = width

    @staticmethod
    def of(counts: Mapping[str, int]) -> Tally:
        if isinstance(counts, Tally):
            return counts
        width = len(next(iter(counts), ""))
        digits = np.frombuffer("".join(counts).encode(), np.uint8).reshape(len(counts), width)
        rows = np.packbits(digits & 1, axis=1, bitorder="little")
        return Tally(rows, np.fromiter(counts.values(), np.int64), width)

    @staticmethod
    def joined(batches: Iterable[Mapping[str, int]]) -> Tally:
        """The sum of one batch or more."""
        parts = [Tally.of(batch) for batch in batches]
        rows = np.concatenate([part.rows for part in parts])
        return Tally(rows, np.concatenate([part.numbers for part in parts]), parts[0].width)

    def total(self) -> int:
        return int(self.numbers.sum())

    def where_zero(self, bits: Iterable[int]) -> Tally:
        """The shots in which all these bits are 0."""
        rows, numbers = self.rows, self.numbers
        for bit in bits:
            kept = rows[:, bit // 8] & (1 << bit % 8) == 0
            rows, numbers = rows[kept], numbers[kept]
        return Tally(rows, numbers, self.width)

    def marginal(self, *groups: Sequence[int]) -> dict[str, int]:
        """The counts of these bits alone, in the order of the keys. A space parts the groups."""
        if not len(self.rows):
            return {}
        words = self._words([bit for group in groups for bit in group])
        order = np.lexsort(words.T[::-1]) if words.shape[1] > 1 else np.argsort(words[:, 0])
        words = words.take(order, axis=0)
        starts = np.flatnonzero(np.r_[True, (words[1:] != words[:-1]).any(axis=1)])
        numbers = np.add.reduceat(self.numbers[order], starts)
        keys = _strings(words.take(starts, axis=0), [len(group) for group in groups])
        return dict(zip(keys, numbers.tolist(), strict=True))

    def _words(self, bits: Sequence[int]) -> NDArray[np.uint64]:
        """These bits of each row, as numbers that sort as the strings do."""
        packed = np.zeros((len(self.rows), 8 * max(1, -(-len(bits) // 64))), np.uint8)
        columns = np.array(bits, np.intp)
        for part in _chunks(len(self.rows), max(self.width, len(bits))):
            chosen = np.unpackbits(self.rows[part], axis=1, bitorder="little").take(columns, axis=1)
            packed[part, : -(-len(bits) // 8)] = np.packbits(chosen, axis=1)
        return packed.view(">u8").astype(np.uint64)

    @cached_property
    def _counts(self) -> dict[str, int]:
        return self.marginal(range(self.width))

    def __getitem__(self, key: str) -> int:
        return self._counts[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)


def _strings(words: NDArray[np.uint64], lengths: Sequence[int]) -> list[str]:
    packed, width = words.astype(">u8").view(np.uint8), sum(lengths) + len(lengths)
    keys: list[str] = []
    for part in _chunks(len(packed), width):
        digits = np.unpackbits(packed[part], axis=1) + np.uint8(ord("0"))
        text = np.full((len(digits), width), ord(" "), np.uint8)
        start = 0
        for spaces, length in enumerate(lengths):
            text[:, start + spaces : start + spaces + length] = digits[:, start : start + length]
            start += length
        text[:, -1] = ord("\n")
        keys += text.tobytes().decode().split("\n")[:-1]
    return keys


def _chunks(rows: int, width: int) -> Iterator[slice]:
    step = max(1, _CHUNK_BYTES // max(1, width))
    return (slice(start, start + step) for start in range(0, rows, step))
