"""Refusals of the branches of a `letcase`."""

from lambdarho.base.diagnostics import Note, ProgramError, count
from lambdarho.base.source import Span
from lambdarho.calculi.rho import syntax as s


def not_an_outcome(label: s.Name) -> ProgramError:
    message = f"`{label.text}` is not an outcome"
    remedy = "an outcome is a string of bits, such as `01`"
    return ProgramError("invalid-label", message, label.span, remedy)


def branch_count(branches: int, span: Span) -> ProgramError:
    message = f"this `letcase` has {branches} branch{'es' * (branches > 1)}"
    remedy = "measuring m qubits takes 2^m branches, or labels: `{00 => a, _ => b}`"
    return ProgramError("branch-count", message, span, remedy)


def unlabelled(span: Span) -> ProgramError:
    remedy = "label every branch or none; `_ =>` takes the remaining outcomes"
    return ProgramError("invalid-label", "this branch has no label", span, remedy)


def label_length(label: s.Name, first: s.Name) -> ProgramError:
    message = f"this label has {count(len(label.text), 'bit')}"
    note = Note(first.span, f"this one has {len(first.text)}")
    remedy = "give each label one bit for each measured qubit"
    return ProgramError("invalid-label", message, label.span, remedy, [note])


def label_twice(label: s.Name, first: s.Name) -> ProgramError:
    message, note = f"`{label.text}` labels two branches", Note(first.span, "first")
    return ProgramError("invalid-label", message, label.span, "remove one of them", [note])


def missing_branch(missing: int, bits: int, span: Span) -> ProgramError:
    message = f"no branch is for the outcome {missing:0{bits}b}"
    return ProgramError("branch-count", message, span, "add it, or add `_ => …`")
