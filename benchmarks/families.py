"""Wide circuits as an expert would write them, each beside the program that it should equal.

The circuits are OpenQASM 3 with our comment at the top, so that `verify --against` needs no flags.
"""

import math
from functools import partial
from typing import NamedTuple


class Pair(NamedTuple):
    program: str
    circuit: str
    correction: int
    """A line of the circuit that cannot be dropped."""
    stray: tuple[int, str, int]
    """A line, and a rotation and a qubit that make a difference just before it."""

    def without_correction(self):
        lines = self.circuit.split("\n")
        del lines[self.correction]
        return "\n".join(lines)

    def with_stray_rotation(self, angle=1e-5):
        lines = self.circuit.split("\n")
        line, gate, qubit = self.stray
        lines.insert(line, f"{gate}({angle}) q[{qubit}];")
        return "\n".join(lines)


class _Text:
    def __init__(self, qubits, bits, inputs, outputs, outcome=()):
        self.lines = [
            "OPENQASM 3.0;",
            f"// inputs: {list(inputs)}",
            f"// outputs: {list(outputs)}",
            f"// outcome: {list(outcome)}",
            'include "stdgates.inc";',
            f"qubit[{qubits}] q;",
            f"bit[{bits}] c;",
        ]

    def gate(self, name, *qubits, when=None):
        call = f"{name} {', '.join(f'q[{k}]' for k in qubits)};"
        self.lines.append(call if when is None else f"if (c[{when}] == true) {{ {call} }}")
        return len(self.lines) - 1

    def measure(self, qubit, bit):
        self.lines.append(f"c[{bit}] = measure q[{qubit}];")
        return len(self.lines) - 1

    def pair(self, program, correction, stray):
        return Pair(program, "\n".join(self.lines) + "\n", correction, stray)


def teleported_gate(qubits):
    """A CNOT between the ends of a line, in constant depth."""
    last = qubits - 1
    text = _Text(qubits, last - 1, [0, last], [0, last])
    for k in range(1, last, 2):
        text.gate("h", k)
        text.gate("cx", k, k + 1)
    for k in range(0, last, 2):
        text.gate("cx", k, k + 1)
    for k in range(1, last):
        if k % 2 == 0:
            text.gate("h", k)
        text.measure(k, k - 1)
    fixes = [text.gate(*(("x", last), ("z", 0))[k % 2], when=k) for k in range(last - 1)]
    middle = fixes[len(fixes) // 2]
    return text.pair("CNOT", middle, (len(text.lines), "rz", last))


def feed_forward_ghz(qubits):
    """The odd qubits compare their neighbours, and then join the state."""
    checks = range(1, qubits - 1, 2)
    text = _Text(qubits, len(checks), [], range(qubits))
    for k in range(0, qubits, 2):
        text.gate("h", k)
    for k in checks:
        text.gate("cx", k - 1, k)
        text.gate("cx", k + 1, k)
        text.measure(k, k // 2)
    fixes = [text.gate("x", j, when=k // 2) for k in checks for j in range(k + 1, qubits, 2)]
    for k in range(1, qubits, 2):
        text.gate("reset", k)
        text.gate("cx", k - 1, k)
    middle = fixes[len(fixes) // 2]
    return text.pair(
        f'import "std" def main = ghz({qubits})', middle, (len(text.lines), "rz", qubits // 2)
    )


def _entangling(text, n):
    for k in range(n):
        text.gate(f"ry({0.4 + k / n!r})", k)
    for k in range(1, n):
        text.gate("cz", k - 1, k)
    return (
        f"|0>^{n} |> for k in 0..{n} {{ Ry(0.4 + k/{n})[k] }} |> for k in 1..{n} {{ CZ[k-1, k] }}"
    )


def injected_t(n):
    text, fixes = _Text(2 * n, n, [], range(n)), []
    state = _entangling(text, n)
    for k in range(n):
        text.gate("h", n + k)
        text.gate("t", n + k)
        text.gate("cx", k, n + k)
        text.measure(n + k, k)
        fixes.append(text.gate("s", k, when=k))
    program = f"{state} |> for k in 0..{n} {{ T[k] }}"
    return text.pair(program, fixes[n // 2], (fixes[n // 2], "rz", n // 2))


def semiclassical_fourier(n):
    order = range(n - 1, -1, -1)
    text, fixes = _Text(n, n, range(n), order, order), {}
    for k in range(n):
        for j in range(k):
            fixes[j, k] = text.gate(f"p({math.pi * 0.5 ** (k - j)!r})", k, when=j)
        text.gate("h", k)
        text.measure(k, k)
    line = fixes[max(0, n // 2 - 7), n // 2]
    return text.pair(f'import "std" def main = qft({n}) >> π^{n}', line, (line, "rz", n // 2))


def erased_ladder(toffolis, four_t=False):
    """A NOT under many controls. Each AND is undone by a measurement and a CZ.

    With `four_t`, an AND takes four T gates, and is right only because its target is |0⟩.
    """
    controls = toffolis + 1
    text = _Text(2 * controls, toffolis, range(controls + 1), range(controls + 1))
    ands = [0, *range(controls + 1, 2 * controls)]
    for k in range(toffolis):
        a, b, target = ands[k], k + 1, ands[k + 1]
        steps = ["h", "t", ("cx", b), "tdg", ("cx", a), "t", ("cx", b), "tdg", "h", "sdg"]
        for step in steps if four_t else [("ccx", a, b)]:
            text.gate(*([step] if isinstance(step, str) else step), target)
    middle, fixes = text.gate("cx", ands[-1], controls), []
    for k in reversed(range(toffolis)):
        text.gate("h", ands[k + 1])
        text.measure(ands[k + 1], k)
        fixes.append(text.gate("cz", ands[k], k + 1, when=k))
    program = f'import "std" def main = mcx({controls})'
    return text.pair(program, fixes[toffolis // 2], (middle, "rz", ands[toffolis // 2]))


def parallel_teleportations(n):
    """The program hands its qubits on untouched, beside random bits."""
    text, fixes = _Text(3 * n, 2 * n, range(n), range(2 * n, 3 * n), range(2 * n)), []
    for k in range(n):
        text.gate("h", n + k)
        text.gate("cx", n + k, 2 * n + k)
        text.gate("cx", k, n + k)
        text.gate("h", k)
        text.measure(k, k)
        text.measure(n + k, n + k)
        text.gate("x", 2 * n + k, when=n + k)
        fixes.append(text.gate("z", 2 * n + k, when=k))
    program = rf"\x:{n}. let (b, _) = π^{2 * n} |+>^{2 * n} in (b, x)"
    return text.pair(program, fixes[n // 2], (fixes[n // 2] - 4, "rz", n // 2))


def dephasing(n):
    """The circuit measures each qubit, where the program tosses a coin for a Z."""
    text = _Text(n, n, [], range(n))
    for k in range(n):
        text.gate(f"ry({0.4 + k / n!r})", k)
    for k in range(1, n):
        text.gate("cx", k - 1, k)
    lines = [text.measure(k, k) for k in range(n)]
    program = (
        f"|0>^{n} |> for k in 0..{n} {{ Ry(0.4 + k/{n})[k] }} "
        f"|> for k in 1..{n} {{ CNOT[k-1, k] }} |> for k in 0..{n} {{ (1/2 I + 1/2 Z)[k] }}"
    )
    return text.pair(program, lines[n // 2], (lines[n // 2], "ry", n // 2))


FAMILIES = {
    "a CNOT teleported across 300 qubits": (teleported_gate, 300, 4),
    "feed-forward GHZ on 120 qubits": (feed_forward_ghz, 120, 6),
    "T by injection on 100 entangled qubits": (injected_t, 100, 3),
    "the semiclassical Fourier transform on 100": (semiclassical_fourier, 100, 3),
    "64 Toffolis, each erased by measurement": (erased_ladder, 64, 2),
    "the same, each with four T gates": (partial(erased_ladder, four_t=True), 64, 2),
    "60 teleportations, with 120 bits kept": (parallel_teleportations, 60, 2),
    "dephasing by coins and by measuring, on 60": (dephasing, 60, 4),
}
"""Each family with its full size, and one that the dense check can hold."""
