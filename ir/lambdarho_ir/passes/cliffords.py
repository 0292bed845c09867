"""The 24 Clifford gates on one qubit, by what they do to the Paulis."""

from functools import cache

IMAGES = {
    "x": (1, -2, -3),
    "y": (-1, 2, -3),
    "z": (-1, -2, 3),
    "h": (3, -2, 1),
    "s": (2, -1, 3),
    "sdg": (-2, 1, 3),
    "sx": (1, 3, -2),
}
"""G P G† for P = X, Y and Z, which are written 1, 2 and 3, with a sign."""

LONGEST = 3
"""No Clifford gate on one qubit needs more gates than this."""


@cache
def shortest(word: tuple[str, ...]) -> tuple[str, ...]:
    """The fewest gates that do what these do in a row, up to a phase."""
    return min(word, _words()[_action(word)], key=len)


def _action(word: tuple[str, ...]) -> tuple[int, ...]:
    paulis = [1, 2, 3]
    for name in word:
        paulis = [IMAGES[name][p - 1] if p > 0 else -IMAGES[name][-p - 1] for p in paulis]
    return tuple(paulis)


@cache
def _words() -> dict[tuple[int, ...], tuple[str, ...]]:
    """Without `sx`, which not every format has."""
    words: dict[tuple[int, ...], tuple[str, ...]] = {}
    pending: list[tuple[str, ...]] = [()]
    for word in pending:
        if words.setdefault(_action(word), word) is word and len(word) < LONGEST:
            pending += [(*word, name) for name in IMAGES if name != "sx"]
    return words
