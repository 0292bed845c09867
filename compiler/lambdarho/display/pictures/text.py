"""What each picture of a result shows, as text."""

import math
from collections.abc import Sequence
from typing import assert_never

from lambdarho.display import dirac
from lambdarho.display.pictures.readings import Bars, Cells, Reading, Vectors

_BAR = 40


def text_of(reading: Reading) -> str:
    match reading:
        case Cells(labels, matrix):
            rows = [
                [f"<{label}|", *map(dirac.decimal, row)]
                for label, row in zip(labels, matrix.tolist(), strict=True)
            ]
            lines = _aligned([["", *(f"|{label}>" for label in labels)], *rows])
        case Vectors(vectors):
            rows = [
                [str(qubit), *(fixed(value, 6) for value in (*vector, math.hypot(*vector)))]
                for qubit, vector in enumerate(vectors)
            ]
            lines = _aligned([["qubit", "x", "y", "z", "length"], *rows])
        case Bars(heights, shots):
            top = max(heights.values(), default=1)
            rows = [[key, str(h) if shots else fixed(h, 6)] for key, h in heights.items()]
            lines = [
                f"{line}  {'█' * round(_BAR * height / top)}".rstrip()
                for line, height in zip(_aligned(rows), heights.values(), strict=True)
            ]
        case _:
            assert_never(reading)
    return "".join(f"{line}\n" for line in lines + reading.notes)


def fixed(value: float, digits: int) -> str:
    """With no sign on a zero."""
    return f"{round(value, digits) + 0.0:.{digits}f}"


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in rows]
