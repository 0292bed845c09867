"""The size of each sample's circuit after Qiskit's level 3, without our optimiser and with it."""

from pathlib import Path

from qiskit import transpile

import lambdarho

SAMPLES = Path(__file__).parent.parent / "samples"
BASIS = ["u", "cx", "measure", "reset", "if_else", "while_loop"]


def count(circuit):
    """Two-qubit gates and conditions, in the whole text."""
    gates = conditions = 0
    for step in circuit.data:
        blocks = [count(block) for block in getattr(step.operation, "blocks", ())]
        gates += (step.name == "cx") + sum(inner for inner, _ in blocks)
        conditions += bool(blocks) + sum(inner for _, inner in blocks)
    return gates, conditions


def size(program, optimize):
    try:
        compiled = program.compile(optimize=optimize)
    except lambdarho.ProgramError:  # A path never ends, so there is no circuit unless it is cut.
        compiled = program.compile(optimize=optimize, unroll=1)
    circuit = transpile(
        compiled.to_qiskit(),
        basis_gates=BASIS,
        optimization_level=3,
        qubits_initially_zero=not compiled.inputs,
        seed_transpiler=1,
    )
    return circuit.num_qubits, *count(circuit)


def main():
    print("| sample | qubits | two-qubit gates | conditions |\n|---|---|---|---|")
    worse = []
    for path in sorted(SAMPLES.rglob("*.lrho")):
        name, program = path.relative_to(SAMPLES).with_suffix(""), lambdarho.load(path)
        plain, ours = size(program, False), size(program, True)
        cells = " | ".join(f"{a} → {b}" for a, b in zip(plain, ours, strict=True))
        print(f"| {name} | {cells} |")
        if ours[0] > plain[0] or ours[1] > plain[1]:
            worse.append(str(name))
    print(f"\nWorse in qubits or two-qubit gates: {', '.join(worse) or 'none'}.")


if __name__ == "__main__":
    main()
