"""One program at many values of its numbers, by the quickest way that its calculus has."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from lambdarho.base.diagnostics import ProgramError
from lambdarho.calculi.given import Bound, Defines, Given, Wiring, is_circuit
from lambdarho.calculi.interface import Calculus
from lambdarho.calculi.registry import checked, family_of

if TYPE_CHECKING:
    from lambdarho.calculi.rho.sweeping import OpenProgram

_KEPT = 16


class Sweep:
    def __init__(self, checked_once: Calculus, given: Given, wiring: Wiring) -> None:
        self._source, self._entry = checked_once.source, checked_once.entry
        self._given = {self._source.name_for(name): value for name, value in given.items()}
        self._wiring = wiring
        self._open: dict[object, OpenProgram | None] = {}

    def at(self, define: Defines) -> Calculus:
        """Floats may be angles. Where they are more than that, the source is checked again."""
        define = {self._source.name_for(name): value for name, value in define.items()}
        floats = {
            k: float(v) for k, v in define.items() if isinstance(v, float) and math.isfinite(v)
        }
        others = {name: value for name, value in define.items() if name not in floats}
        program = self._left_open(sorted(floats), others) if floats else None
        point = program.at(floats) if program else None
        return point or checked(self._source, self._entry, self._with(define), self._wiring)

    def _left_open(self, names: list[str], others: Defines) -> OpenProgram | None:
        if is_circuit(self._source.name) or family_of(self._source) != "rho":
            return None
        from lambdarho.calculi.rho.sweeping import OpenProgram

        if (key := (*names, repr(sorted(others.items())))) not in self._open:
            if len(self._open) >= _KEPT:
                self._open.clear()
            try:
                self._open[key] = OpenProgram(self._source, self._entry, self._with(others), names)
            except ProgramError:
                self._open[key] = None
        return self._open[key]

    def _with(self, define: Defines) -> Given:
        bound = {k: v for k, v in define.items() if isinstance(self._given.get(k), Bound)}
        given = {k: v for k, v in {**self._given, **define}.items() if k not in bound}
        if not bound:
            return given
        from lambdarho.calculi.python_values import with_bound

        return with_bound(given, bound)
