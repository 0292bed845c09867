"""What a request to draw a program is about, for the command, the API and the notebook alike."""

from pathlib import PurePath
from typing import Any

from lambdarho.compiled import Compiled
from lambdarho.pictures import readings
from lambdarho.pictures.figures import KINDS
from lambdarho.pictures.readings import Reading
from lambdarho.pictures.text import text_of
from lambdarho.program import Program
from lambdarho_ir.printing import describe_interface

_SHOTS = 1024


def subject_of(
    program: Program, kind: str, shots: int | None, seed: int | None, **shape: Any
) -> Compiled | Reading:
    if kind not in KINDS:
        raise ValueError(f"the kind is one of {', '.join(KINDS)}, not {kind!r}")
    if shots is not None or seed is not None:
        if kind != "histogram":
            raise ValueError("shots and a seed go with a histogram")
        run = program.run(_SHOTS if shots is None else shots, seed=seed, **shape)
        return readings.bars_of_run(run)
    if kind == "circuit":
        return program.compile(**shape)
    return readings.reading_of(program.evaluate(), kind)


def title_of(program: Program) -> str:
    """The name of the file, and that of the entry if it is not `main`."""
    file = PurePath(program.source.name).name if program.source.path else ""
    return ": ".join(filter(None, [file, program.entry * (program.entry != "main")]))


def as_text(subject: Compiled | Reading, columns: int = 100) -> str:
    if isinstance(subject, Compiled):
        return "\n".join([subject.draw(columns), *describe_interface(subject.circuit)]) + "\n"
    return text_of(subject)
