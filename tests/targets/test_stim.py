"""Clifford programs with Pauli noise, written for Stim and run on it."""

import random
import sys

import numpy as np
import pymatching
import pytest
import stim

import lambdarho
from lambdarho.results.compiled import Compiled
from lambdarho_ir.circuit import Assign, Branch, Circuit, Gate, Measure, Reset
from lambdarho_ir.conditions import And, Not, Or, Xor
from lambdarho_ir.gates import GATES
from lambdarho_targets.formats.stim import for_stim, to_stim
from lambdarho_targets.formats.stim_reading import read_stim
from lambdarho_targets.stabilizer.cliffords import NAMED
from tests.circuits import difference, interpret
from tests.support import SAMPLES
from tests.targets.test_noise import CHANNELS, UNEVEN

REPETITION = SAMPLES / "repetition_memory.lrho"


def parsed(text):
    return lambdarho.parse(f'import "std"\ndef main = {text}')


def circuit_of_parities(seed):
    rng = random.Random(seed)

    def gate(names):
        kind = GATES[rng.choice(names)]
        return Gate(kind.name, tuple(rng.sample(range(3), kind.qubits)))

    def piece():
        a, b, c = rng.sample(range(3), 3)
        test = rng.choice([a, Not(a), Xor((a, b)), Or((And((a, Not(b))), And((b, Not(a)))))])
        paulis = [tuple(gate("xyz") for _ in range(rng.randrange(k, 3))) for k in (0, 1)]
        either = Branch(c, *paulis), Branch(c, *paulis[::-1])
        return rng.choice(
            [
                [gate(NAMED), gate(NAMED)],
                [gate(["h"]), Measure(a, b)],
                [Reset(3), Gate("rx", (3,), (0.9,)), Measure(3, b)],
                [Reset(a)],
                [Assign(c, test)],
                [Branch(test, *paulis)],
                [Branch(test, (Gate("s", (c,)), *paulis[0]), (*paulis[1], Gate("sdg", (c,))))],
                [Branch(test, either[:1], either[1:])],
                [Branch(a, (), (Assign(b, Not(b)),))],
            ]
        )

    body = (gate(["h"]), gate(["cx"]), *(op for _ in range(10) for op in piece()))
    return Circuit(4, 3, body, (0, 1), (2, 0), tuple(rng.sample(range(3), 2)))


@pytest.mark.parametrize("seed", range(30))
def test_parities_keep_their_channel(seed):
    circuit = circuit_of_parities(seed)
    recorded = for_stim(circuit)
    read = read_stim(to_stim(recorded), range(3))
    back = Circuit(read.wires, read.bits, read.body, (0, 1), (2, 0), recorded.outcome)
    assert difference(interpret(back), interpret(circuit)) < 1e-7


@pytest.mark.parametrize("text", [text for text in CHANNELS if "{y, depol" not in text])
def test_the_text_has_the_channel_of_the_program(text):
    assert parsed(text).verify(to="stim").distance < 1e-9


def test_verify_reads_the_very_text(monkeypatch):
    emit = Compiled.emit
    monkeypatch.setattr(Compiled, "emit", lambda *given: emit(*given).replace("0.1)", "0.1001)"))
    assert not parsed(CHANNELS[0]).verify(to="stim").ok


def test_a_dry_run_checks_what_stim_gets(monkeypatch):
    program = parsed("ghz(2) |> each(2, bit_flip(0.1))")
    assert program.dry_run(backend="stim").verdict == "equal"
    monkeypatch.setattr("lambdarho_targets.formats.stim._number", lambda _: "0.2")
    with pytest.raises(lambdarho.ProgramError, match="differs from the program"):
        program.dry_run(backend="stim")


def test_a_coin_in_an_openqasm_file(lrho, tmp_path):
    path = tmp_path / "coin.qasm"
    path.write_text(
        'OPENQASM 3; include "stdgates.inc"; qubit[2] q; bit c;\n'
        "ry(pi/3) q[0]; c = measure q[0]; reset q[0]; if (c) x q[1];"
    )
    joint = lrho("run", path, "--backend", "stim", "--shots", 8000, "--seed", 1, "--json").json[
        "joint"
    ]
    assert joint == pytest.approx({"0 00": 6000, "1 01": 2000}, abs=150)


@pytest.mark.parametrize("name", NAMED)
def test_stim_takes_each_gate_as_we_do(name):
    kind = GATES[name]
    text = to_stim(Circuit(2, 0, (Gate(name, (0, 1)[: kind.qubits]),)))
    theirs = stim.Circuit(text).to_tableau().to_unitary_matrix(endian="big")
    assert abs(np.vdot(theirs, kind.matrix())) == pytest.approx(len(theirs), abs=1e-5)


def test_noise_is_written_as_by_hand():
    text = parsed(r"\x:2. x |> each(2, bit_flip(0.1)) |> CNOT |> depolarizing(0.2)").compile()
    assert text.to_stim().endswith("\nX_ERROR(0.1) 0 1\nCX 0 1\nDEPOLARIZE1(0.15) 0\n")


@pytest.mark.parametrize("backend", ["stim", "aer:stabilizer"])
@pytest.mark.parametrize(
    "text",
    [
        "bit_flip(0.1) |0>",
        "|0> & |+> & |1> |> CNOT[1, 0] |> depolarizing(0.5) |> (0.6 I + 0.3 X[1] + 0.1 Y[2])",
        f"|00> |> H[1] |> {UNEVEN} |> H[1] |> CNOT |> measure[1]",
        "letcase y = π^1 (Ry(1) |0> & |0> & |1>) in {y, Y[1] y}",
    ],
)
def test_the_counts_of_noise(text, backend):
    assert parsed(text).run(3000, backend, seed=1, compare=True).comparison.explained


@pytest.mark.parametrize("name", ["constant_depth_ghz", "surface_code_memory", "repetition_memory"])
def test_samples(name):
    program = lambdarho.load(SAMPLES / f"{name}.lrho")
    found = program.run(5000, "stim", seed=2, compare=True)
    assert found.comparison.explained
    assert found == program.run(5000, "stim", seed=2, compare=True)


def test_json_gives_places_in_the_record(lrho):
    text = "measure[1] (CNOT (|+> & |1>) & |0> |> H[2] |> measure[2] |> (\\(b, y). y))"
    found = lrho("compile", "-e", text, "--to", "stim", "--measure", "--json").json
    rows = stim.Circuit(found["text"]).compile_sampler(seed=1).sample(64)
    seen = {tuple(row[found["outcome"] + found["readout"][:2]]) for row in rows}
    assert seen == {(1, 0, 1), (0, 1, 0)}


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("T |> H", "needs `t`"),
        ("Rz(0.000001)", "needs `rz(1e-06)`"),
        ("CCX", "needs `ccx`"),
        (r"(\x. letcase y = π^1 x in {y, H[1] y})", "picks `h`"),
        (r"(\x. letcase y = π^1 x in {y, bit_flip(0.1) y})", "picks noise"),
        (r"(\x. letcase y = π^2 x in {y, y, y, X[2] y})", "is a parity"),
        (r"(0.9 I + 0.1 H)", "picks `h`"),
    ],
)
def test_anything_else_is_refused_at_its_line(lrho, tmp_path, line, said):
    path = tmp_path / "p.lrho"
    path.write_text(
        f'import "std"\ndef main = ghz(3) |> H |> CNOT |> H[1]\n  |> {line}\n  |> CNOT |> H\n',
        "utf-8",
    )
    for command in (["run", "--backend"], ["compile", "--to"]):
        finished = lrho(*command, "stim", path)
        assert (finished.status, finished.out) == (1, "")
        assert said in finished.err
        assert "p.lrho:3:" in finished.err


def test_a_loop_is_refused():
    circuit = parsed(r"|0> |> repeat (\x. π^1 (H x)) until 0")
    with pytest.raises(lambdarho.ProgramError, match="no loop"):
        circuit.run(backend="stim")


def test_only_running_needs_the_extra(lrho, monkeypatch):
    monkeypatch.setitem(sys.modules, "stim", None)
    assert lrho("compile", "-e", "H |0>", "--to", "stim").out.endswith("\nH 0\n")
    assert "`stim` extra" in lrho("run", "-e", "H |0>", "--backend", "stim").err


def logical_error(n, rounds=2):
    """The share of the shots in which matching, round by round, corrects the 0 into a 1."""
    program = lambdarho.load(REPETITION, define={"n": n, "rounds": rounds, "p": 0.1})
    joint = program.run(40_000, "stim", seed=n).joint
    rows = np.array([list(map(int, key.replace(" ", ""))) for key in joint], np.uint8)
    checks, data = rows[:, :-n].reshape(-1, rounds, n - 1), rows[:, -n:]
    matching = pymatching.Matching(np.eye(n - 1, n, dtype=int) + np.eye(n - 1, n, 1, dtype=int))
    for changes in (np.diff(checks, axis=1, prepend=0) % 2).astype(np.uint8).swapaxes(0, 1):
        data = data ^ matching.decode_batch(np.ascontiguousarray(changes))
    assert (data == data[:, :1]).all()
    return np.average(data[:, 0], weights=list(joint.values()))


def test_the_logical_error_falls_with_the_distance():
    # A round fails if most qubits flip, and two failures cancel.
    expected = [2 * q * (1 - q) for q in (0.028, 0.00856, 0.002728)]
    assert [logical_error(n) for n in (3, 5, 7)] == pytest.approx(expected, rel=0.2)
