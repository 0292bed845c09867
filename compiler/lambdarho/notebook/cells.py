"""The cells that have run, and which of them each name comes from.

A cell keeps the meanings that its names had when it ran, as a Python assignment does.
"""

import re
import warnings
from collections.abc import Mapping

from lambdarho.base.cautions import UnusedBinding
from lambdarho.base.source import Source
from lambdarho.calculi.given import Earlier, Exports
from lambdarho.program import Program

_DECLARED = re.compile(r"(?<![\w'])(?:def|type|import[^\n]*?\sas)\s+([^\s(:=]+)")


class Cells:
    def __init__(self) -> None:
        self._cells: dict[str, Exports] = {}

    def check(
        self,
        key: str,
        source: Source,
        entry: str,
        define: Mapping[str, str],
        bind: Mapping[str, object],
        limits: Mapping[str, int],
    ) -> Program:
        """Check a cell. If it passes, it takes the place of the cell that had this key."""
        text = source.name_for(f"{source.code()} {source.as_seen().code()}")
        # A cell never sees an older version of its own names, so running it twice changes nothing.
        own = {*_DECLARED.findall(text), *define, *bind}
        # Only the cells that it may need are elaborated again.
        wanted = {
            name: cell
            for name, cell in self._origins(key).items()
            if name not in own and (name == entry or _mentions(text, name))
        }
        # A cell may bind a name for later ones.
        with warnings.catch_warnings(action="ignore", category=UnusedBinding):
            program = Program(source, entry, define, bind={**wanted, **bind}, limits=limits)
        if not program.is_library:
            program.type  # noqa: B018 - The entry is checked when it is first asked for.
        self._cells.pop(key, None)
        self._cells[key] = program.exports
        return program

    def names(self) -> dict[str, str]:
        """Each name that the cells have defined or bound, with the cell that it comes from."""
        return {
            name: cell.origin.source.name
            for cell in self._cells.values()
            for name in sorted(cell.defined)
        }

    def clear(self) -> None:
        self._cells.clear()

    def _origins(self, without: str) -> dict[str, Earlier]:
        others = [cell for key, cell in self._cells.items() if key != without]
        standard = {name: cell.origin for cell in others for name in cell.standard}
        return standard | {name: cell.origin for cell in others for name in cell.defined}


def _mentions(text: str, name: str) -> bool:
    """This may say yes for a variable of the same name, which does no harm."""
    return name in text and bool(re.search(rf"(?<![A-Za-z_]){re.escape(name)}(?![A-Za-z_])", text))
