"""A compiler from quantum lambda calculi to circuits, checked against the reference semantics.

>>> program = parse("CNOT (H |00>)")
>>> program.type
'2'
>>> program.verify().ok
True
"""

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
