"""What a run would submit to FakeFez, against Qiskit's level 3 on the same circuit."""

import time
from pathlib import Path
from statistics import median

from benchmarks import tables

SAMPLES = Path(__file__).parent.parent / "samples"
WORK = {
    "GHZ on 40": "ghz(40)",
    "W on 8": "w(8)",
    "Fourier on 8": "qft(8) (w(8))",
    "Fourier on 16": "qft(16) (|0>^16 |> for k in 0..16 { Ry(1 + k/16)[k] })",
    "NOT under 5 controls": "mcx(5) (each(6, Ry(1)) |0>^6)",
}
NAMED = (
    "chsh constant_depth_ghz distillation grover magic_state_distillation order_finding "
    "repeat_until_success steane_code surface_code_memory three_qubit_code"
).split()
UNROLL = 2


def report(_, rounds):
    """The peer's count is its median over `rounds` seeds, and its time that of one."""
    from qiskit import transpile
    from qiskit_ibm_runtime.fake_provider import FakeFez

    import lambdarho
    from lambdarho_targets.providers.backends import size_of

    backend = FakeFez()
    programs = {title: lambdarho.parse(f'import "std" def main = {e}') for title, e in WORK.items()}
    programs |= {f"`{name}`": lambdarho.load(SAMPLES / f"{name}.lrho") for name in NAMED}
    columns = "workload", "ours", "level 3", "ratio", "verdict", "CPU time, as a ratio"
    tables.heading("Two-qubit gates on FakeFez", *columns)
    lambdarho.load(SAMPLES / "chsh.lrho").dry_run(backend=backend)  # This pays for the imports.
    for title, program in programs.items():
        start = time.process_time()
        plan = program.dry_run(backend=backend, unroll=UNROLL)
        seconds = time.process_time() - start
        compiled = program.compile("flat", unroll=UNROLL, conditions="expressions", measure=True)
        circuit, start = compiled.to_qiskit(), time.process_time()
        built = [
            transpile(circuit, backend, optimization_level=3, seed_transpiler=seed)
            for seed in range(rounds)
        ]
        slower = seconds * rounds / (time.process_time() - start)
        ours, theirs = plan.two_qubit_gates, median(size_of(c).two_qubit_gates for c in built)
        ratio = f"{ours / theirs:.2f}" if theirs else ""
        tables.row(title, str(ours), f"{theirs:g}", ratio, plan.verdict, f"{slower:.1f}")
