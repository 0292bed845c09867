"""Running each format on its own toolchain, with none of our readers in between."""

import io
import os
from collections import Counter

os.environ["QDK_PYTHON_TELEMETRY"] = "none"

from qiskit import qasm2, qpy, transpile
from qiskit_aer import AerSimulator

from lambdarho.execution.goodness_of_fit import fit, marginal, tables_of

# Neither its outputs nor its outcome read the same backwards. The reset is of an entangled qubit.
LOPSIDED = """
def pair = Ry(1) |0> & |0> |> CNOT |> H |> reset[0]
def main = letcase y = π^1 (Ry(2) |0> & pair) in {X[1] y, H[2] y} |> measure[1, 0]
"""


def on_aer(circuit, shots):
    aer = AerSimulator(method="matrix_product_state" if circuit.num_qubits > 12 else "statevector")
    result = aer.run(transpile(circuit, aer, optimization_level=0), shots=shots, seed_simulator=1)
    return {key.replace(" ", "")[::-1]: n for key, n in result.result().get_counts().items()}


def qasm2_counts(compiled, shots):
    return marginal(on_aer(qasm2.loads(compiled.to_qasm2()), shots), reported(compiled))


def qpy_counts(compiled, shots):
    (circuit,) = qpy.load(io.BytesIO(compiled.to_qpy()))
    said = circuit.metadata
    return marginal(on_aer(circuit, shots), said["readout"] + said["outcome"] + said["exhausted"])


def qdk_counts(compiled, shots):
    from qdk import openqasm

    rows = openqasm.run(compiled.to_qasm3(), shots=shots, seed=1)
    return marginal(Counter(map(bit_string, rows)), reported(compiled))


def qir_counts(compiled, shots, form="qir"):
    from qdk.simulation import run_qir

    return Counter(map(bit_string, run_qir(compiled.emit(form), shots, seed=1, type="cpu")))


def quantinuum_code(text):
    """What Quantinuum's compiler makes of QIR. It raises on what it does not take."""
    import qir_qis

    qir_qis.validate_qir(bitcode := qir_qis.qir_ll_to_bc(text))
    return qir_qis.qir_to_qis(bitcode, opt_level=0, target="native")


def bit_string(results):
    return "".join({"Zero": "0", "One": "1"}[str(result)] for result in results)


def reported(compiled):
    return compiled.readout + compiled.outcome + compiled.exhausted


def explained(program, counts):
    """Whether the program's probabilities explain counts whose keys start with its outputs."""
    return fit(tables_of(program.evaluate()), counts, sum(counts.values())).explained
