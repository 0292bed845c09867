"""Multi-controlled X gates for a permutation of basis states."""

from collections.abc import Mapping

from lambdarho_ir.synthesis.checking import require


def permutation_gates(table: Mapping[int, int], width: int) -> list[tuple[tuple[int, ...], int]]:
    """The controls and target of each gate, for a permutation that extends this injection.

    This is the method of Miller, Maslov and Dueck: fix one basis state after another, in rising
    order, with gates whose controls no smaller state meets.
    """
    unused = iter(sorted(set(range(1 << width)) - set(table.values())))
    images = [table[k] if k in table else next(unused) for k in range(1 << width)]
    undo: list[tuple[int, int]] = []
    for k in range(1 << width):
        for raising in (True, False):
            for bit in (1 << place for place in range(width)):
                if (k & ~images[k] if raising else images[k] & ~k) & bit:
                    undo.append((controls := images[k] if raising else k, bit))
                    images = [_flipped(image, controls, bit) for image in images]
    for state, wanted in table.items():
        for controls, bit in reversed(undo):
            state = _flipped(state, controls, bit)
        require(float(state != wanted), "a permutation")
    return [
        (
            tuple(q for q in range(width) if controls >> (width - 1 - q) & 1),
            width - bit.bit_length(),
        )
        for controls, bit in reversed(undo)
    ]


def _flipped(state: int, controls: int, bit: int) -> int:
    return state ^ bit if state & controls == controls else state
