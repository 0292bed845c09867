"""A compiler from quantum lambda calculi to circuits, checked against the reference semantics.

>>> program = parse("CNOT (H |00>)")
>>> program.type
'2'
>>> program.verify().ok
True
"""

from importlib import import_module
from typing import TYPE_CHECKING

from lambdarho import _moved

if TYPE_CHECKING:
    from lambdarho.base.cautions import Caution as Caution
    from lambdarho.base.cautions import UnusedBinding as UnusedBinding
    from lambdarho.base.diagnostics import Note as Note
    from lambdarho.base.diagnostics import ProgramError as ProgramError
    from lambdarho.base.limits import Limits as Limits
    from lambdarho.base.signature import Signature as Signature
    from lambdarho.base.source import Source as Source
    from lambdarho.base.source import Span as Span
    from lambdarho.calculi.given import Earlier as Earlier
    from lambdarho.calculi.given import Exports as Exports
    from lambdarho.density.distance import Difference as Difference
    from lambdarho.density.kraus import Kraus as Kraus
    from lambdarho.density.purity import Mixedness as Mixedness
    from lambdarho.density.states import State as State
    from lambdarho.display.derivations import Derivation as Derivation
    from lambdarho.display.derivations import Judgement as Judgement
    from lambdarho.display.pictures.readings import Bars as Bars
    from lambdarho.display.pictures.readings import Cells as Cells
    from lambdarho.display.pictures.readings import Vectors as Vectors
    from lambdarho.display.traces import Node as Node
    from lambdarho.display.traces import Trace as Trace
    from lambdarho.execution.device_choice import Plan as Plan
    from lambdarho.execution.goodness_of_fit import Fit as Fit
    from lambdarho.execution.shots import Run as Run
    from lambdarho.execution.shots import result as result
    from lambdarho.program import Program as Program
    from lambdarho.program import load as load
    from lambdarho.program import parse as parse
    from lambdarho.results.compiled import Compiled as Compiled
    from lambdarho.results.equivalence import Equivalence as Equivalence
    from lambdarho.results.evaluation import Evaluation as Evaluation
    from lambdarho.results.evaluation import Outcome as Outcome
    from lambdarho.results.evaluation import Part as Part
    from lambdarho.results.verdict import Line as Line
    from lambdarho.results.verdict import Verdict as Verdict
    from lambdarho_ir.circuit import Circuit as Circuit
    from lambdarho_ir.stats import Stats as Stats

# A name is imported when it is first used, so that each command pays only for what it needs.
_NAMES = {
    "lambdarho.base.cautions": "Caution UnusedBinding",
    "lambdarho.base.diagnostics": "Note ProgramError",
    "lambdarho.base.limits": "Limits",
    "lambdarho.base.signature": "Signature",
    "lambdarho.base.source": "Source Span",
    "lambdarho.calculi.given": "Earlier Exports",
    "lambdarho.density.distance": "Difference",
    "lambdarho.density.kraus": "Kraus",
    "lambdarho.density.purity": "Mixedness",
    "lambdarho.density.states": "State",
    "lambdarho.display.derivations": "Derivation Judgement",
    "lambdarho.display.pictures.readings": "Bars Cells Vectors",
    "lambdarho.display.traces": "Node Trace",
    "lambdarho.execution.device_choice": "Plan",
    "lambdarho.execution.goodness_of_fit": "Fit",
    "lambdarho.execution.shots": "Run result",
    "lambdarho.program": "Program load parse",
    "lambdarho.results.compiled": "Compiled",
    "lambdarho.results.equivalence": "Equivalence",
    "lambdarho.results.evaluation": "Evaluation Outcome Part",
    "lambdarho.results.verdict": "Line Verdict",
    "lambdarho_ir.circuit": "Circuit",
    "lambdarho_ir.stats": "Stats",
}
_HOMES = {name: home for home, names in _NAMES.items() for name in names.split()}

_moved.install()


def load_ipython_extension(shell: object) -> None:
    """What `%load_ext lambdarho` calls, to add the `%%lrho` cell."""
    from lambdarho.notebook.magics import Magics

    Magics(shell)


if not TYPE_CHECKING:
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(_HOMES[name]), name)
        from importlib.util import find_spec

        if name.isidentifier() and name[0] != "_" and find_spec(f"lambdarho.{name}"):
            return import_module(f"lambdarho.{name}")
        raise AttributeError(f"module 'lambdarho' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
