"""What each picture of a result shows, for where there can be no picture."""

import math
from collections.abc import Iterator
from typing import assert_never

from lambdarho.display import dirac
from lambdarho.display.blocks import Block, Histogram, Note, Table
from lambdarho.display.pictures.readings import Bars, Cells, Reading, Vectors


def report(reading: Reading) -> Iterator[Block]:
    match reading:
        case Cells(labels, matrix):
            rows = [
                [f"<{label}|", *map(dirac.decimal, row)]
                for label, row in zip(labels, matrix.tolist(), strict=True)
            ]
            yield Table(["", *(f"|{label}>" for label in labels)], rows)
        case Vectors(vectors):
            rows = [
                [str(qubit), *(dirac.fixed(value, 6) for value in (*vector, math.hypot(*vector)))]
                for qubit, vector in enumerate(vectors)
            ]
            yield Table(["qubit", "x", "y", "z", "length"], rows)
        case Bars(heights, shots):
            yield Histogram("outputs", heights, shots)
        case _:
            assert_never(reading)
    yield from map(Note, reading.notes)
