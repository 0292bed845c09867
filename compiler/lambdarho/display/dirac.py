"""Numbers, kets and matrices written in the language's own syntax."""

import math
from fractions import Fraction

import numpy as np

from lambdarho.density.groups import Group, from_columns, in_order
from lambdarho.density.purity import Mixedness, mixedness
from lambdarho_ir.gates import Array

_ROUNDING = 1e-12
MAX_TERMS = 16
_MAX_ROOT = 70


def decimal(value: complex, digits: int = 6) -> str:
    real, imaginary = (fixed(x, digits).rstrip("0").rstrip(".") for x in (value.real, value.imag))
    if imaginary == "0":
        return real
    return f"{imaginary}i" if real == "0" else f"{real}+{imaginary}i".replace("+-", "-")


def fixed(value: float, digits: int) -> str:
    """With no sign on a zero."""
    return f"{round(value, digits) + 0.0:.{digits}f}"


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


def describe(root: Array, found: Mixedness | None = None) -> str:
    """The state VV†."""
    group = from_columns(range(len(root).bit_length() - 1), root)
    return part(group, found or mixedness(root))


def part(group: Group, found: Mixedness) -> str:
    """As a ket if it is pure, and as a matrix or a summary if not."""
    qubits = sorted(group.qubits)
    if found.rank == 1:
        root = in_order(group, qubits)
        longest = root[:, np.argmax(np.linalg.norm(root, axis=0))]
        return ket(longest / np.linalg.norm(longest))
    if len(qubits) <= 10:
        return operator(group.density(qubits))
    return f"a mixed state of rank {found.rank} and purity {found.purity:.6g}"


def purity_and_rank(found: Mixedness) -> str:
    purity = number(found.purity) if found.purity > 1e-9 else f"{found.purity:.6g}"
    purity = purity if found.purity else "below 1e-300"
    rank, bits = found.rank, math.log2(found.rank)
    exact = "about " * (rank.bit_count() > 1)
    return f"purity {purity}, rank {rank if bits <= 40 else f'{exact}2^{bits:.6g}'}"


def _real(value: float) -> str:
    if abs(value) < _ROUNDING:
        return "0"
    sign, size = "-" * (value < 0), abs(value)
    if ratio := _ratio(size):
        return f"{sign}{ratio}"
    if (square := _ratio(size**2)) and abs(math.sqrt(square) - size) < _ROUNDING:
        outside, root = _square_free(square.numerator * square.denominator)
        ratio = Fraction(outside, square.denominator)
        if ratio == Fraction(1, root):
            return f"{sign}1/sqrt({root})"
        if 1 < root <= _MAX_ROOT:
            top = f"sqrt({root})" if ratio.numerator == 1 else f"{ratio.numerator}*sqrt({root})"
            return sign + top + (f"/{ratio.denominator}" if ratio.denominator > 1 else "")
    return f"{value:.8g}"


def _ratio(size: float) -> Fraction | None:
    """A small fraction that this is to rounding, or one over a power of two."""
    if size >= 1 << 20:
        return None
    ratios = (
        Fraction(size).limit_denominator(256),
        Fraction(1, 1 << max(0, round(-math.log2(size)))),
    )
    return next(
        (ratio for ratio in ratios if abs(ratio - size) < _ROUNDING * min(1, 256 * size)), None
    )


def _square_free(whole: int) -> tuple[int, int]:
    """The a and b, with b small, for which √whole is a√b."""
    outside = 1
    for factor in range(2, 257):
        while whole % factor**2 == 0:
            outside, whole = outside * factor, whole // factor**2
    return outside, whole


def combination(terms: list[tuple[complex, str]], total: int) -> str:
    """The first terms of a linear combination that has `total` of them."""
    shown = []
    for value, basis in terms:
        scale = number(complex(value))
        shown.append({"1": basis, "-1": f"-{basis}"}.get(scale, f"{scale} {basis}"))
    if total > len(terms):
        shown.append(f"… ({total - len(terms):,} more)")
    return " + ".join(shown).replace("+ -", "- ") or "0"
