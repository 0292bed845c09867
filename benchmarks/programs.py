"""The same work, written for us and for each peer."""

import random

ANGLE = 1.1
"""The state that is teleported is Ry(ANGLE) |0>."""

NOISE = 0.25
WEAK_NOISE = 0.01

_ONE_QUBIT = ("H", "X", "S", "T", "Rx", "Ry", "Rz")
_QISKIT = {"CNOT": "cx"}


def random_gates(count, qubits, seed=1):
    """Names, angles and positions. One in three is a CNOT or a CZ."""
    draw = random.Random(seed)
    gates = []
    for _ in range(count):
        if draw.random() < 1 / 3:
            gates.append((draw.choice(("CNOT", "CZ")), (), draw.sample(range(qubits), 2)))
        else:
            name = draw.choice(_ONE_QUBIT)
            angles = (round(draw.uniform(0.1, 3), 6),) if name.startswith("R") else ()
            gates.append((name, angles, [draw.randrange(qubits)]))
    return gates


def qiskit_name(name):
    return _QISKIT.get(name, name.lower())


def lrho_gates(start, gates):
    lines = [
        f"  |> {name}{''.join(f'({angle})' for angle in angles)}{positions}\n"
        for name, angles, positions in gates
    ]
    return f"def main = {start}\n{''.join(lines)}"


def ghz_gates(qubits):
    return [("H", (), [0]), *(("CNOT", (), [k - 1, k]) for k in range(1, qubits))]


def with_noise(gates, channel):
    """The channel on each qubit of each gate, after it."""
    return [
        step for gate in gates for step in (gate, *((channel, (WEAK_NOISE,), [k]) for k in gate[2]))
    ]


def lrho_hops(count):
    return f"""\
def bell = CNOT (H |00>)
def hop =
  \\x. letcase y = π^2 (H (CNOT (x & bell))) in {{ y, X[2] y, Z[2] y, Z[2] X[2] y }}
  |> discard[0, 1]
def main = Ry({ANGLE}) |0>{" |> hop" * count}
"""


def lrho_pairs(qubits):
    return f"""\
import "std"
def main = |0>^{qubits}
  |> for k in 0..{qubits // 2} {{ H[2*k] >> CNOT[2*k, 2*k + 1] >> phase_flip({NOISE})[2*k] }}
"""


def lrho_ghz(qubits):
    """Noise on each qubit gives the circuit branches."""
    steps = "".join(f"  |> CNOT[{k}, {k + 1}]\n" for k in range(qubits - 1))
    noise = f"  |> each({qubits}, depolarizing({NOISE}))\n"
    return f'import "std"\ndef main = H |0>^{qubits}\n{steps}{noise}'


def lrho_definitions(count):
    """Each definition uses the one before it."""
    lines = [f"def f{k + 1} = \\x. {'HT'[k % 2]} (f{k} x)\n" for k in range(count - 1)]
    return f"def f0 = \\x. X x\n{''.join(lines)}def main = f{count - 1} |0>\n"


def qsharp_gates(qubits, gates):
    lines = [
        f"    {name}({', '.join([*map(str, angles), *(f'q[{k}]' for k in positions)])});\n"
        for name, angles, positions in gates
    ]
    return f"operation Main() : Unit {{\n    use q = Qubit[{qubits}];\n{''.join(lines)}}}\n"


def qsharp_hops(count):
    """The state goes back and forth between qubits 0 and 2."""
    calls = [f"    Hop(q[{2 * (k % 2)}], q[1], q[{2 - 2 * (k % 2)}]);\n" for k in range(count)]
    return f"""\
operation Hop(x : Qubit, a : Qubit, b : Qubit) : Unit {{
    H(a); CNOT(a, b); CNOT(x, a); H(x);
    if MResetZ(a) == One {{ X(b); }}
    if MResetZ(x) == One {{ Z(b); }}
}}
operation Main() : Unit {{
    use q = Qubit[3];
    Ry({ANGLE}, q[0]);
{"".join(calls)}}}
"""


def qiskit_gates(qubits, gates):
    lines = [
        f"c.{qiskit_name(name)}({', '.join(map(str, [*angles, *positions]))})\n"
        for name, angles, positions in gates
    ]
    return f"""\
from qiskit import QuantumCircuit, qasm3
c = QuantumCircuit({qubits})
{"".join(lines)}print(qasm3.dumps(c))
"""


def qiskit_hops(count):
    calls = [f"hop({2 * (k % 2)}, 1, {2 - 2 * (k % 2)})\n" for k in range(count)]
    return f"""\
from qiskit import QuantumCircuit, qasm3
c = QuantumCircuit(3, 2)
def hop(x, a, b):
    c.h(a); c.cx(a, b); c.cx(x, a); c.h(x)
    c.measure([x, a], [0, 1])
    with c.if_test((c.clbits[1], True)):
        c.x(b)
    with c.if_test((c.clbits[0], True)):
        c.z(b)
    c.reset([x, a])
c.ry({ANGLE}, 0)
{"".join(calls)}print(qasm3.dumps(c))
"""
