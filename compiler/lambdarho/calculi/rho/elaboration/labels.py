"""Which outcomes each arm of a `letcase` is for."""

from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho.elaboration import label_errors


def read_label(label: s.Name) -> int:
    if label.text.strip("01"):
        raise label_errors.not_an_outcome(label)
    return int(label.text, 2)


def read_labels(letcase: s.Letcase) -> tuple[int | None, tuple[int | None, ...]]:
    """The number of bits, if the arms tell it, and each arm's outcome, None for `_`."""
    arms = letcase.arms
    written = [arm.label for arm in arms if arm.label]
    if not written:
        if len(arms) < 2 or len(arms).bit_count() != 1:
            raise label_errors.branch_count(len(arms), letcase.span)
        return len(arms).bit_length() - 1, tuple(range(len(arms)))
    for arm in arms:
        if not arm.label:
            raise label_errors.unlabelled(arm.body.span)

    seen: dict[int | None, s.Name] = {}
    first = next((label for label in written if label.text != "_"), None)
    for label in written:
        outcome = None if label.text == "_" else read_label(label)
        if first and outcome is not None and len(label.text) != len(first.text):
            raise label_errors.label_length(label, first)
        if outcome in seen:
            raise label_errors.label_twice(label, seen[outcome])
        seen[outcome] = label
    bits = len(first.text) if first else None
    if bits and None not in seen and len(seen) < 1 << bits:
        missing = next(k for k in range(1 << bits) if k not in seen)
        raise label_errors.missing_branch(missing, bits, letcase.span)
    return bits, tuple(seen)
