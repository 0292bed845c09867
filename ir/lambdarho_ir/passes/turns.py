"""Adding the angles of one-qubit rotations, with multiples of π/4 kept exact."""

import math

from lambdarho_ir.circuit import Gate

_NAMED = {"t": 1, "s": 2, "z": 4, "sdg": 6, "tdg": 7}
_NAMES = {eighths: name for name, eighths in _NAMED.items()}
_EIGHTHS = {count * math.pi / 4: count for count in range(-8, 9)}
# Added to a larger angle than this, a small one would lose too many of its digits.
_MAX_ANGLE = 1000


def eighths_of(gate: Gate) -> int | None:
    """The rotation in eighths of a turn, if it is exactly a whole number of them."""
    return _EIGHTHS.get(gate.angles[0]) if gate.angles else _NAMED[gate.name]


def added(first: float, second: float) -> float | None:
    """The sum, unless rounding would lose one of the two."""
    total = first + second
    if total in (first, second) or max(abs(first), abs(second)) > _MAX_ANGLE:
        return None
    return total


def turned(first: Gate, second: Gate, sign: int = 1) -> list[Gate] | None:
    """The first rotation with the second's angle added, as one gate or none, if that is safe."""
    one, other = eighths_of(first), eighths_of(second)
    name = first.name if first.angles else "p"
    if one is None or other is None:
        angle = added(_angle(first), sign * _angle(second))
    elif (eighths := (one + sign * other) % 8) in _NAMES and name in ("p", "rz"):
        return [Gate(_NAMES[eighths], first.wires, (), first.origin)]
    else:
        angle = eighths * math.pi / 4
    if angle is None:
        return None
    return [Gate(name, first.wires, (angle,), first.origin)] if angle else []


def by_name(gate: Gate) -> list[Gate]:
    """A rotation about Z by a multiple of π/4 as named gates. Any other gate stays."""
    if gate.name not in ("p", "rz") or (eighths := eighths_of(gate)) is None:
        return [gate]
    parts = {0: [], 3: [2, 1], 5: [4, 1]}.get(eighths % 8, [eighths % 8])
    return [Gate(_NAMES[part], gate.wires, (), gate.origin) for part in parts]


def _angle(gate: Gate) -> float:
    return gate.angles[0] if gate.angles else ((_NAMED[gate.name] + 3) % 8 - 3) * math.pi / 4
