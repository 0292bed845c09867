"""An input that shows a difference, as a term of the language."""

import cmath
import math
import re
from collections.abc import Mapping, Sequence
from itertools import groupby

from lambdarho.verification.prover.angles import in_radians
from lambdarho.verification.prover.paulis import ones
from lambdarho.verification.prover.words import Rotation
from lambdarho_ir.angles import format_angle

Eigenstate = tuple[str, int]
"""The letter of a Pauli operator, and its value."""

_HALF = math.sqrt(0.5)
_KETS: dict[Eigenstate, tuple[str, complex, complex]] = {
    ("Z", 1): ("|0>", 1, 0),
    ("Z", -1): ("|1>", 0, 1),
    ("X", 1): ("|+>", _HALF, _HALF),
    ("X", -1): ("|->", _HALF, -_HALF),
    ("Y", 1): ("(S |+>)", _HALF, _HALF * 1j),
    ("Y", -1): ("(S |->)", _HALF, _HALF * -1j),
}


def letters_of(x: int, z: int) -> dict[int, str]:
    return {wire: " XZY"[(x >> wire & 1) + 2 * (z >> wire & 1)] for wire in ones(x | z)}


def term_of(width: int, states: Mapping[int, Eigenstate], rotations: Sequence[Rotation]) -> str:
    """The state that these rotations of the inputs take to a product of these eigenstates.

    A qubit that is not named gets whatever keeps the state a product for longest.
    """
    states, inputs = dict(states), (1 << width) - 1
    kets: dict[int, tuple[complex, complex]] = {}
    gates: list[str] = []
    for rotation in reversed(rotations):
        x, z, p, _ = rotation.axis
        letters = letters_of(x, z & inputs)
        angle = in_radians(rotation.angle) * (1 if p - (x & z).bit_count() & 3 else -1)
        for wire, letter in list(letters.items()):
            own = states.setdefault(wire, (letter, 1))
            if not gates and wire not in kets and own[0] == letter:
                angle *= own[1]
                del letters[wire]
        if gates or len(letters) > 1:
            gates += _gates(letters, angle)
            continue
        for wire, letter in letters.items():
            kets[wire] = _turned(kets.get(wire, _KETS[states[wire]][1:]), letter, angle)
    factors = [
        _prepared(*kets[wire]) if wire in kets else _KETS[states.get(wire, ("Z", 1))][0]
        for wire in range(width)
    ]
    return " |> ".join([_joined(factors), *gates])


def _turned(ket: tuple[complex, complex], letter: str, angle: float) -> tuple[complex, complex]:
    zero, one = ket
    moved = {"X": (one, zero), "Y": (-1j * one, 1j * zero), "Z": (zero, -one)}[letter]
    cosine, sine = math.cos(angle / 2), -1j * math.sin(angle / 2)
    return cosine * zero + sine * moved[0], cosine * one + sine * moved[1]


def _prepared(zero: complex, one: complex) -> str:
    theta, phi = 2 * math.atan2(abs(one), abs(zero)), cmath.phase(one) - cmath.phase(zero)
    return f"(U({format_angle(theta)}, {format_angle(phi)}, 0) |0>)"


def _gates(letters: Mapping[int, str], angle: float) -> list[str]:
    """A rotation about a Pauli operator, by gathering its parity on one wire."""
    first, *others = letters
    there = {"X": "H", "Y": "SX"}
    before = [f"{there[letter]}[{wire}]" for wire, letter in letters.items() if letter != "Z"]
    before += [f"CNOT[{wire}, {first}]" for wire in others]
    after = [gate.replace("SX", "inv(SX)") for gate in reversed(before)]
    return [*before, f"Rz({format_angle(angle)})[{first}]", *after]


def _joined(factors: Sequence[str]) -> str:
    parts = []
    for factor, run in groupby(factors):
        copies = len(list(run))
        parts += [f"{factor}^{copies}"] if copies > 3 and factor[0] == "|" else [factor] * copies
    return re.sub(r"> & \|(?=.>(?!\^))", "", " & ".join(parts))
