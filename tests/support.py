"""What the tests share: paths, and short ways to ask for a state."""

import re
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

import lambdarho
from lambdarho_targets.exact import channel_on_aer
from tests.importers import imported

TESTS = Path(__file__).parent
ROOT = TESTS.parent
SAMPLES = ROOT / "samples"


def density(text):
    return lambdarho.parse(text).evaluate().density


def projector(*amplitudes):
    vector = np.array(amplitudes, dtype=complex) / np.linalg.norm(amplitudes)
    return np.outer(vector, vector.conj())


def assert_close(found, expected, tolerance=1e-9):
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)


def from_pairs(rows):
    return np.array(rows) @ [1, 1j]


def circuit_density(text, outputs):
    """What an OpenQASM text leaves on these qubits, by Qiskit's importer and Aer."""
    form = "qasm2" if text.startswith("OPENQASM 2") else "qasm3"
    return channel_on_aer(imported(form, text), [], outputs, [])[None]


def refusal(text, **options):
    with pytest.raises(lambdarho.ProgramError) as caught:
        lambdarho.parse(text, **options).compile()
    return caught.value


def matrix_text(matrix):
    rows = (", ".join(f"{z.real!r} + {z.imag!r}i" for z in row) for row in (matrix + 0j).tolist())
    return "[" + ", ".join(f"[{row}]" for row in rows) + "]"


def costs(qasm):
    """What an OpenQASM 3 text spends, with each wider gate counted by the CX gates in it."""
    words = re.findall(r"^ *(?:c\[\d+\] = )?(\w+)", qasm.split("qubit[")[1], re.MULTILINE)[1:]
    counts = Counter(word for word in words if word != "bit")
    weights = {"cx": 1, "cy": 1, "cz": 1, "ch": 1, "swap": 3, "ccx": 6, "cswap": 8}
    return {
        "qubits": int(re.search(r"qubit\[(\d+)\]", qasm)[1]),
        "cx": sum(n * weights.get(word, 2 * word.startswith("c")) for word, n in counts.items()),
        "gates": sum(
            n for word, n in counts.items() if word not in ("measure", "reset", "if", "while")
        ),
        "measure": counts["measure"],
        "if": counts["if"],
    }
