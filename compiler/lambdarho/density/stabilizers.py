"""A state by its stabiliser generators, each a sign and a letter for each qubit, as in `+XXI`."""

from collections.abc import Sequence

_DIGITS = str.maketrans("IZ", "01")


def probabilities(generators: Sequence[str], width: int, most: int) -> dict[str, float] | None:
    """None past so many strings. The generators without X and Y span all such stabilisers."""
    checks: dict[int, int] = {}
    for text in generators:
        if set(text[1:]) <= {"I", "Z"}:
            row = int(text[1:].translate(_DIGITS), 2) << 1 | (text[0] == "-")
            while row.bit_length() in checks:
                row ^= checks[row.bit_length()]
            checks[row.bit_length()] = row
    if width - len(checks) >= most.bit_length():
        return None
    # Bit 0 is the constant, and each check fixes its highest bit from the lower ones.
    strings = [1]
    for top in range(2, width + 2):
        if row := checks.get(top, 0):
            strings = [s | ((s & row).bit_count() & 1) << top - 1 for s in strings]
        else:
            strings += [s | 1 << top - 1 for s in strings]
    return {f"{s >> 1:0{width}b}": 1 / len(strings) for s in sorted(strings)}
