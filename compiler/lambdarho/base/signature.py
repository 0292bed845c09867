"""The shape of a circuit: the widths of its arguments, its outcome and its result."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Signature:
    arguments: tuple[int, ...]
    bits: int | None
    """The m of a result of type (m, n)."""
    width: int

    def __str__(self) -> str:
        result = str(self.width) if self.bits is None else f"({self.bits}, {self.width})"
        return " -o ".join([*map(str, self.arguments), result])
