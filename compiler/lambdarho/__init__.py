"""A compiler from quantum lambda calculi to circuits, checked against the reference semantics.

>>> program = parse("CNOT (H |00>)")
>>> program.type
'2'
>>> program.verify().ok
True
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lambdarho.compiled import Compiled
    from lambdarho.diagnostics import ProgramError
    from lambdarho.equivalence import Equivalence
    from lambdarho.evaluation import Evaluation, Outcome
    from lambdarho.fitting import Fit
    from lambdarho.planning import Plan
    from lambdarho.program import Program, load, parse
    from lambdarho.running import Run, result
    from lambdarho.verification import Verdict

__all__ = [
    "Compiled",
    "Equivalence",
    "Evaluation",
    "Fit",
    "Outcome",
    "Plan",
    "Program",
    "ProgramError",
    "Run",
    "Verdict",
    "load",
    "parse",
    "result",
]

# A name is imported when it is first used, so that each command pays only for what it needs.
_HOMES = {
    "Compiled": "compiled",
    "Equivalence": "equivalence",
    "Evaluation": "evaluation",
    "Fit": "fitting",
    "Outcome": "evaluation",
    "Plan": "planning",
    "Program": "program",
    "ProgramError": "diagnostics",
    "Run": "running",
    "Verdict": "verification",
    "load": "program",
    "parse": "program",
    "result": "running",
}


def load_ipython_extension(shell: object) -> None:
    """What `%load_ext lambdarho` calls, to add the `%%lrho` cell."""
    from lambdarho.notebook.magics import Magics

    Magics(shell)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(f"lambdarho.{_HOMES[name]}"), name)
        from importlib.util import find_spec

        if name.isidentifier() and name[0] != "_" and find_spec(f"lambdarho.{name}"):
            return import_module(f"lambdarho.{name}")
        raise AttributeError(f"module 'lambdarho' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
