"""Shots at width, against Stim by hand, and our QIR on Quantinuum's emulator."""

import sys
from collections import Counter
from pathlib import Path

import lambdarho
from benchmarks import stim_by_hand
from benchmarks.processes import LRHO, in_turns
from benchmarks.tables import cost, heading, row
from lambdarho.execution.goodness_of_fit import fit, tables_of

SAMPLES = Path(__file__).parent.parent / "samples"
SURFACE = SAMPLES / "surface_code_memory.lrho"
SHOTS = 1_000_000
RUN = f"""import sys, lambdarho
lambdarho.load(sys.argv[1], define={{"d": 5}}).run({SHOTS}, "stim", seed=1)"""
GHZ = 'import "std" def main = letcase y = π^1 (ghz({0}){1}) in {{y, each({0}, X) y}}'
ON_SELENE = ["repeat_until_success", "chsh", "teleport", "three_qubit_code", "steane_code"]


def report(_, rounds):
    # A Clifford circuit's records are uniform on a set, here one of 4,096, so the sets must agree.
    ours = lambdarho.load(SURFACE, define={"d": 5}).run(100_000, "stim", seed=1)
    rows = stim_by_hand.surface_code(5).compile_sampler(seed=1).sample(100_000)
    counts, outcomes, _ = stim_by_hand.tables(rows, 5)
    if (ours.counts.keys(), ours.outcomes.keys()) != (counts.keys(), outcomes.keys()):
        sys.exit("the surface code by hand is not the sample's")
    by_hand = [sys.executable, stim_by_hand.__file__]
    found = in_turns(
        {
            "`run(backend='stim')`": [sys.executable, "-c", RUN, SURFACE],
            "Stim by hand, counted": [*by_hand, "count", 5, SHOTS],
            "Stim by hand, raw samples": [*by_hand, "sample", 5, SHOTS],
        },
        rounds,
    )
    heading("A million shots of the distance-5 surface code", "", "whole process", "ours over it")
    for name, taken in found.items():
        row(name, cost(taken), f"{next(iter(found.values())).seconds / taken.seconds:.2f}")

    cases = {"22 qubits": (22, ""), "22, with a T": (22, " |> T"), "25": (25, "")}
    runs = {name: [*LRHO, "run", "-e", GHZ.format(*case)] for name, case in cases.items()}
    heading("A GHZ state, measured and corrected, on Aer", "", "1,024 shots")
    for name, taken in in_turns(runs, rounds).items():
        row(name, cost(taken))


def report_selene(folder, _):
    """The first build compiles Selene's C runtime, which takes most of a minute."""
    heading("QIR through qir-qis, on Selene", "sample", "QIR 2", "QIR 1")
    for name in ON_SELENE:
        program = lambdarho.load(SAMPLES / f"{name}.lrho")
        compiled, tables = program.compile(measure=True), tables_of(program.evaluate())
        verdicts = []
        for form in ("qir", "qir1"):
            counts = on_selene(compiled.emit(form), folder / f"{name}_{form}", 400)
            if not fit(tables, counts, 400).explained:
                sys.exit(f"{name} as {form} has the wrong counts on Selene: {counts}")
            verdicts.append("counts agree")
        row(name, *verdicts)


def on_selene(text, folder, shots):
    import qir_qis
    import selene_sim

    qir_qis.validate_qir(bitcode := qir_qis.qir_ll_to_bc(text))
    qubits = int(qir_qis.get_entry_attributes(bitcode)["required_num_qubits"])
    runner = selene_sim.build(qir_qis.qir_to_qis(bitcode, target="native"), build_dir=folder)
    results = runner.run_shots(
        selene_sim.Quest(random_seed=1), qubits, n_shots=shots, timeout=120.0
    )
    # The first entry of a shot is the length of the array.
    return Counter("".join(str(bit) for _, bit in list(shot)[1:]) for shot in results)
