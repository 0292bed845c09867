"""Reversible arithmetic, as a width and a list of gates. A gate is its controls and its target."""


def toffoli_chain(controls):
    """A NOT under many controls, through qubits that are taken to be |0⟩."""
    partial = [0, *range(controls + 1, 2 * controls - 1)]
    ladder = [(partial[k], k + 1, partial[k + 1]) for k in range(controls - 2)]
    return 2 * controls - 1, [*ladder, (partial[-1], controls - 1, controls), *ladder[::-1]]


def borrowing_chain(controls):
    """The same through qubits in any state, after Barenco et al."""
    width, chain = toffoli_chain(controls)
    ladder, last = chain[: controls - 2], chain[controls - 2]
    return width, [last, *ladder[:0:-1], *ladder] * 2


def multiplier(n, taps):
    """Takes c from 0 to ab, in GF(2^n) modulo x^n + 1 + the powers of x in `taps`.

    By Horner's rule. Multiplying c by x moves its digits round, which is only a renaming.
    """
    c, gates = list(range(2 * n, 3 * n)), []
    for k in reversed(range(n)):
        gates += [(j, n + k, c[j]) for j in range(n)]
        if k:
            c = [c[-1], *c[:-1]]
            gates += [(c[0], c[tap]) for tap in taps]
    return 3 * n, gates


def ripple_adder(n):
    """Cuccaro et al.: the carry in, then b and a digit by digit, then the carry out."""
    digits = [(2 * k, 2 * k + 1, 2 * k + 2) for k in range(n)]
    up = [gate for c, b, a in digits for gate in ((a, b), (a, c), (c, b, a))]
    down = [gate for c, b, a in digits[::-1] for gate in ((c, b, a), (a, c), (c, b))]
    return 2 * n + 2, [*up, (2 * n, 2 * n + 1), *down]


def multiple_of_five():
    """Flips the last qubit if the first four spell a multiple of 5."""
    pairs = [(a, b, 4) for a in (0, 2) for b in (1, 3)]
    return 5, [(4,), *pairs, *[(k, 4) for k in range(4)]]


def as_program(width, gates):
    steps = [f"{('X', 'CNOT', 'CCX')[len(gate) - 1]}{list(gate)}" for gate in gates]
    return f"def main = \\x:{width}. x |> " + " |> ".join(steps)


def as_qasm(width, gates):
    lines = [f"{'c' * (len(g) - 1)}x {', '.join(f'q[{k}]' for k in g)};\n" for g in gates]
    return f'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[{width}];\n' + "".join(lines)
