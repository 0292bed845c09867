"""What has no recording. The program is not wrong for that."""

from lambdarho.base.source import Span


class Unrecordable(Exception):
    """The reason is a clause about what stands at the span."""

    def __init__(self, reason: str, span: Span) -> None:
        super().__init__(reason, span)
        self.reason = reason
        self.span = span


def too_wide_a_table(bits: int, span: Span) -> Unrecordable:
    return Unrecordable(f"a number would need a table over {bits} measured bits", span)


def no_value(span: Span) -> Unrecordable:
    return Unrecordable("a number has no value for some outcome", span)


def too_wide_a_matrix(qubits: int, span: Span) -> Unrecordable:
    return Unrecordable(f"a matrix on {qubits} qubits is too wide to turn into gates", span)


def too_high_a_power(span: Span) -> Unrecordable:
    return Unrecordable("a power of a gate is too long to write out", span)
