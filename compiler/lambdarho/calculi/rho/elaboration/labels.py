"""Which outcomes each arm of a `letcase` is for."""

from lambdarho.base.diagnostics import Note, ProgramError, count
from lambdarho.calculi.rho import syntax as s


def read_label(label: s.Name) -> int:
    if label.text.strip("01"):
        message = f"`{label.text}` is not an outcome"
        remedy = "an outcome is a string of bits, such as `01`"
        raise ProgramError("invalid-label", message, label.span, remedy)
    return int(label.text, 2)


def read_labels(letcase: s.Letcase) -> tuple[int | None, tuple[int | None, ...]]:
    """The number of bits, if the arms tell it, and each arm's outcome, None for `_`."""
    arms = letcase.arms
    written = [arm.label for arm in arms if arm.label]
    if not written:
        if len(arms) < 2 or len(arms).bit_count() != 1:
            message = f"this `letcase` has {len(arms)} branch{'es' * (len(arms) > 1)}"
            remedy = "measuring m qubits takes 2^m branches, or labels: `{00 => a, _ => b}`"
            raise ProgramError("branch-count", message, letcase.span, remedy)
        return len(arms).bit_length() - 1, tuple(range(len(arms)))
    for arm in arms:
        if not arm.label:
            remedy = "label every branch or none; `_ =>` takes the remaining outcomes"
            raise ProgramError("invalid-label", "this branch has no label", arm.body.span, remedy)

    seen: dict[int | None, s.Name] = {}
    first = next((label for label in written if label.text != "_"), None)
    for label in written:
        outcome = None if label.text == "_" else read_label(label)
        if first and outcome is not None and len(label.text) != len(first.text):
            message = f"this label has {count(len(label.text), 'bit')}"
            note = Note(first.span, f"this one has {len(first.text)}")
            remedy = "give each label one bit for each measured qubit"
            raise ProgramError("invalid-label", message, label.span, remedy, [note])
        if outcome in seen:
            message, note = f"`{label.text}` labels two branches", Note(seen[outcome].span, "first")
            raise ProgramError("invalid-label", message, label.span, "remove one of them", [note])
        seen[outcome] = label
    bits = len(first.text) if first else None
    if bits and None not in seen and len(seen) < 1 << bits:
        missing = next(k for k in range(1 << bits) if k not in seen)
        message = f"no branch is for the outcome {missing:0{bits}b}"
        raise ProgramError("branch-count", message, letcase.span, "add it, or add `_ => …`")
    return bits, tuple(seen)
