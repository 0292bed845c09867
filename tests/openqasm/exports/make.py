"""Writes the files of this folder: `python make.py TOOL...`, where those tools are installed.

Each circuit is exported by a tool. Beside the text goes what that same tool computes for it: the
unitary, with qubit 0 as the most significant bit, or the probability of each outcome.
"""

import json
import os
import sys
from collections import Counter
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent


def save(name, text, unitary=None, outcomes=None, **more):
    """A unitary is kept as what it makes of one state that has no structure."""
    answer = {"outcomes": outcomes, **more} if outcomes else more
    if unitary is not None:
        state = np.array(unitary) @ probe(len(unitary))
        answer["state"] = np.stack([state.real, state.imag], 1).round(13).tolist()
    (HERE / f"{name}.qasm").write_text(text.rstrip() + "\n", encoding="utf-8")
    (HERE / f"{name}.json").write_text(json.dumps(answer) + "\n", encoding="utf-8")


def probe(size):
    state = np.arange(1, size + 1) * np.exp(1j * np.arange(size) ** 2)
    return state / np.linalg.norm(state)


def qiskit():
    from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister, qasm2, qasm3
    from qiskit.circuit import Parameter, library
    from qiskit.circuit.classical import expr
    from qiskit.quantum_info import Operator, random_unitary
    from qiskit_aer import AerSimulator

    gates = QuantumCircuit(4)
    for k, gate in enumerate(library.get_standard_gate_name_mapping().values()):
        if gate.name not in ("measure", "reset", "delay", "global_phase"):
            angles = [0.3 + 0.1 * k + j for j in range(len(gate.params))]
            gates.append(gate.base_class(*angles), [(k + j) % 4 for j in range(gate.num_qubits)])
    gates.unitary(random_unitary(4, seed=1), [2, 0])
    gates.append(library.HGate().control(2, ctrl_state=1, annotated=False), [3, 1, 0])
    gates.mcx([0, 1, 3], 2)
    gates.barrier()
    matrix = Operator(gates).reverse_qargs().data
    gates.delay(20, 1)
    save("qiskit_gates_2", qasm2.dumps(gates), matrix)
    save("qiskit_gates_3", qasm3.dumps(gates), matrix)

    theta, open_angle = Parameter("θ"), QuantumCircuit(2)
    open_angle.rzz(2 * theta + 1, 0, 1)
    open_angle.ry(theta / 3, 1)
    matrix = Operator(open_angle.assign_parameters([0.7])).reverse_qargs().data
    save("qiskit_input", qasm3.dumps(open_angle), matrix, define={"θ": "0.7"})

    q, c, d = QuantumRegister(6, "q"), ClassicalRegister(3, "c"), ClassicalRegister(3, "d")
    flow = QuantumCircuit(q, c, d)
    flow.h(q[:3])
    flow.measure(q[:3], c)
    with flow.if_test(expr.logic_and(c[0], expr.bit_xor(c[1], c[2]))) as otherwise:
        flow.x(3)
    with otherwise, flow.if_test(expr.less(expr.bit_and(expr.bit_not(c), 6), 3)):
        flow.x(4)
    with flow.switch(c) as case:
        with case(1, 6):
            flow.x(5)
        with case(case.DEFAULT), flow.for_loop(range(3)):
            flow.x(4)
    with flow.if_test((c, 3)):
        flow.x(5)
    flow.measure(q[3:], d)
    counts = AerSimulator().run(flow, shots=400, seed_simulator=1).result().get_counts()
    save("qiskit_flow", qasm3.dumps(flow), outcomes=even(k.replace(" ", "")[::-1] for k in counts))


def even(seen):
    """Fair coins decide all else in these circuits, so the outcomes are equally likely."""
    keys = sorted(Counter(seen))
    return dict.fromkeys(keys, 1 / len(keys))


def cirq():
    import cirq
    import sympy

    a, b, c = cirq.LineQubit.range(3)
    gates = cirq.Circuit(
        [cirq.H(a), cirq.X(b) ** -0.5, cirq.Y(c) ** 0.31, cirq.Z(a) ** 0.17, cirq.H(b) ** 0.4],
        [cirq.CZ(a, b) ** 0.3, cirq.ISWAP(b, c), cirq.SWAP(a, c) ** 0.5, cirq.CCZ(a, b, c)],
        [cirq.FSimGate(0.4, 0.9)(a, c), cirq.CSWAP(b, a, c), cirq.rx(1.234)(a), cirq.I(b)],
        [cirq.PhasedXZGate(x_exponent=0.2, z_exponent=0.3, axis_phase_exponent=0.7)(c)],
        [cirq.PhasedXPowGate(phase_exponent=0.3, exponent=0.5)(a), cirq.XX(a, b) ** 0.2],
    )
    flow = cirq.Circuit(
        [cirq.H(a), cirq.H(b), cirq.measure(a, key="a"), cirq.measure(b, key="b")],
        [cirq.X(c).with_classical_controls("a"), cirq.reset(a)],
        [cirq.X(a).with_classical_controls(sympy.Eq(sympy.Symbol("b"), 0))],
        cirq.measure(a, c, key="c", invert_mask=(False, True)),
    )
    result = cirq.Simulator(seed=1).run(flow, repetitions=200).measurements
    rows = np.hstack([result[key] for key in "abc"])
    for version in "23":
        save(f"cirq_gates_{version}", gates.to_qasm(version=f"{version}.0"), gates.unitary())
        seen = even("".join(map(str, row)) for row in rows)
        save(f"cirq_flow_{version}", flow.to_qasm(version=f"{version}.0"), outcomes=seen)


def pennylane():
    import pennylane as qml

    ops = [qml.Hadamard(0), qml.Rot(0.1, 0.2, 0.3, 1), qml.CRX(0.4, [0, 2]), qml.SX(1)]
    ops += [qml.IsingXY(0.5, [1, 2]), qml.Toffoli([2, 0, 1]), qml.adjoint(qml.T(0))]
    ops += [qml.U2(0.6, 0.7, 2), qml.PhaseShift(0.8, 1), qml.QFT([0, 1, 2]), qml.CRZ(0.9, [2, 1])]
    tape = qml.tape.QuantumScript(ops)
    save("pennylane_gates", qml.to_openqasm(tape, measure_all=False), qml.matrix(tape, [0, 1, 2]))

    @qml.qnode(qml.device("default.qubit"))
    def flow():
        qml.RY(0.9, 0)
        qml.cond(qml.measure(0), qml.RX)(1.3, 1)
        return qml.probs([0, 1])

    # The file measures both qubits into `c`, and keeps the bit in the middle after those.
    chances = {f"{k:02b}{k >> 1}": float(p) for k, p in enumerate(flow()) if p > 1e-12}
    save("pennylane_flow", qml.to_openqasm(flow)(), outcomes=chances)


def pytket():
    from pytket import Circuit, OpType
    from pytket.circuit.logic_exp import reg_geq
    from pytket.qasm import circuit_to_qasm_str

    gates = Circuit(3).H(0).V(1).SXdg(2).CRz(0.3, 0, 1).TK1(0.1, 0.2, 0.3, 2).ECR(1, 2).CV(0, 2)
    gates.ZZPhase(0.4, 0, 2).XXPhase(0.5, 1, 0).YYPhase(0.6, 1, 2).ISWAP(0.7, 0, 1).CSX(2, 0)
    gates.CU3(0.2, 0.4, 0.9, 1, 0).CCX(2, 1, 0).CS(0, 1).CSdg(1, 2)
    save("pytket_gates", circuit_to_qasm_str(gates), gates.get_unitary())
    native = Circuit(2).PhasedX(0.3, 0.8, 0).Rz(0.4, 1).ZZMax(0, 1).PhasedX(0.6, 0.1, 1)
    native.ZZPhase(0.7, 1, 0).add_gate(OpType.TK2, [0.1, 0.2, 0.3], [0, 1])
    save("pytket_native", circuit_to_qasm_str(native, header="hqslib1"), native.get_unitary())

    flow = Circuit(3)
    c, d = flow.add_c_register("c", 2), flow.add_c_register("d", 2)
    flow.H(0).H(1).Measure(flow.qubits[0], c[0]).Measure(flow.qubits[1], c[1])
    flow.X(2, condition=c[0] ^ c[1]).X(2, condition=reg_geq(c, 3)).Measure(flow.qubits[2], d[0])
    flow.add_c_and(c[0], c[1], d[1])
    # pytket has no simulator for conditions, so this is worked out here. Its own bits come last.
    seen = even(f"{x}{y}{x | y}{x & y}{x ^ y}0" for x in (0, 1) for y in (0, 1))
    save("pytket_flow", circuit_to_qasm_str(flow, header="hqslib1"), outcomes=seen)


def braket():
    from braket.circuits import Circuit, serialization
    from scipy.stats import unitary_group

    gates = Circuit().h(0).v(1).vi(2).si(0).ti(1).i(2).cnot(0, 1).ccnot(2, 0, 1).cv(1, 2).ecr(2, 0)
    gates.xx(0, 1, 0.1).yy(1, 2, 0.2).zz(0, 2, 0.3).xy(1, 0, 0.4).iswap(0, 2).pswap(2, 1, 0.5)
    gates.cphaseshift00(0, 1, 0.6).cphaseshift01(1, 2, 0.7).cphaseshift10(2, 0, 0.8).gpi(0, 0.9)
    gates.gpi2(1, 1.1).ms(0, 2, 1.2, 1.3, 1.4).prx(1, 1.5, 1.6).u(2, 0.3, 0.2, 0.1).gphase(0.4)
    gates.rx(0, 0.7, control=[1, 2]).x(1, power=0.3).h(2, power=-2.5)
    gates.unitary(matrix=unitary_group.rvs(4, random_state=1), targets=[2, 0]).state_vector()
    save("braket_gates", gates.to_ir("OPENQASM").source, gates.to_unitary())
    boxed = Circuit().add_verbatim_box(Circuit().rx(0, 0.3).cz(0, 1).prx(1, 0.2, 0.9)).probability()
    how = serialization.OpenQASMSerializationProperties(serialization.QubitReferenceType.PHYSICAL)
    save("braket_verbatim", boxed.to_ir("OPENQASM", how).source, boxed.to_unitary())


def qdk():
    """The QDK writes OpenQASM only by printing a program that it has parsed."""
    from qdk import openqasm

    text = """OPENQASM 3.0; include "stdgates.inc";
    def coin(qubit a) -> bit { h a; bit b = measure a; return b; }
    gate turn(b, a) u, v { ctrl @ U(b, a, 0) u, v; }
    qubit[5] q; output bit[5] c;
    c[0] = coin(q[0]); c[1] = coin(q[1]);
    int n = 0;
    for int k in [1:-1:0] { if (c[k] == 1) n += k + 1; }
    while (n > 1) { x q[2]; n -= 1; }
    h q[3]; turn(2 * pi, 0) q[3], q[4]; h q[3];
    if (c[0] && !c[1]) pow(3) @ inv @ x q[4];
    c[2] = measure q[2]; c[3] = measure q[3]; c[4] = measure q[4];"""
    text = openqasm.dumps(openqasm.parse_program(text))
    shots = openqasm.run(text, shots=100, as_bitstring=True)
    save("qdk_flow", text, outcomes=even(shots))


if __name__ == "__main__":
    os.environ["QDK_PYTHON_TELEMETRY"] = "none"
    for tool in sys.argv[1:]:
        globals()[tool]()
