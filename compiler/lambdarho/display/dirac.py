"""Numbers, kets and matrices written in the language's own syntax."""

import math
from fractions import Fraction

import numpy as np

from lambdarho_ir.gates import Array

_ROUNDING = 1e-12
MAX_TERMS = 16


def decimal(value: complex, digits: int = 6) -> str:
    real, imaginary = (
        f"{round(part, digits) + 0.0:.{digits}f}".rstrip("0").rstrip(".")
        for part in (value.real, value.imag)
    )
    if imaginary == "0":
        return real
    return f"{imaginary}i" if real == "0" else f"{real}+{imaginary}i".replace("+-", "-")


def number(value: complex) -> str:
    """A fraction or root where one matches to rounding, and a decimal elsewhere."""
    real, imaginary = _real(value.real), _real(value.imag)
    if imaginary == "0":
        return real
    top, slash, bottom = imaginary.partition("/")
    imaginary = (f"{top}*1i" if top.endswith(")") else f"{top}i") + slash + bottom
    return imaginary if real == "0" else f"({real} + {imaginary})".replace("+ -", "- ")


def ket(vector: Array) -> str:
    """A state vector, without its global phase."""
    width = len(vector).bit_length() - 1
    indices = np.flatnonzero(np.abs(vector) > _ROUNDING)
    vector = vector * np.exp(-1j * np.angle(vector[indices[0]]))
    return combination([(vector[k], f"|{k:0{width}b}>") for k in indices[:MAX_TERMS]], len(indices))


def operator(matrix: Array, brackets: str = "><") -> str:
    rows, columns = (size.bit_length() - 1 for size in matrix.shape)
    places = np.argwhere(np.abs(matrix) > _ROUNDING)
    terms = [
        (matrix[r, c], f"|{r:0{rows}b}{brackets}{c:0{columns}b}|") for r, c in places[:MAX_TERMS]
    ]
    return combination(terms, len(places))


def state(density: Array) -> str:
    """A density matrix of trace 1, as a ket if it is pure."""
    if np.vdot(density, density).real < 1 - _ROUNDING:
        return operator(density)
    column = density[:, np.argmax(density.diagonal().real)]
    return ket(column / np.linalg.norm(column))


def describe(root: Array) -> str:
    """The state VV†: as a ket if it is pure, and as a matrix or a summary if not."""
    rows, columns = root.shape
    gram = root.conj().T @ root if columns < rows else root @ root.conj().T
    weights = np.linalg.eigvalsh(gram)
    if (rank := int((weights > _ROUNDING).sum())) == 1:
        longest = root[:, np.argmax(np.linalg.norm(root, axis=0))]
        return ket(longest / np.linalg.norm(longest))
    if rows <= 1024:
        return operator(root @ root.conj().T)
    return f"a mixed state of rank {rank} and purity {(weights**2).sum():.6g}"


def table(matrix: Array) -> list[str]:
    cells = [[decimal(entry) for entry in row] for row in matrix.tolist()]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in cells]


def _real(value: float) -> str:
    if abs(value) < _ROUNDING:
        return "0"
    sign, size = "-" * (value < 0), abs(value)
    for root in (1, 2, 3, 5, 6, 7):
        ratio = Fraction(size / math.sqrt(root)).limit_denominator(128 if root == 1 else 16)
        if abs(ratio * math.sqrt(root) - size) < _ROUNDING:
            if root == 1:
                return f"{sign}{ratio}"
            if ratio == Fraction(1, root):
                return f"{sign}1/sqrt({root})"
            top = f"sqrt({root})" if ratio.numerator == 1 else f"{ratio.numerator}*sqrt({root})"
            return sign + top + (f"/{ratio.denominator}" if ratio.denominator > 1 else "")
    return f"{value:.8g}"


def combination(terms: list[tuple[complex, str]], total: int) -> str:
    """The first terms of a linear combination that has `total` of them."""
    shown = []
    for value, basis in terms:
        scale = number(complex(value))
        shown.append({"1": basis, "-1": f"-{basis}"}.get(scale, f"{scale} {basis}"))
    if total > len(terms):
        shown.append(f"… ({total - len(terms):,} more)")
    return " + ".join(shown).replace("+ -", "- ") or "0"
