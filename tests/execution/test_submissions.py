"""What is sent to a device with couplers: where it is laid out, and that it is the program."""

import random
from dataclasses import replace

import pytest
from qiskit import QuantumCircuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import Operator
from qiskit.transpiler import CouplingMap, InstructionProperties, TranspilerError
from qiskit_aer.noise import NoiseModel
from qiskit_ibm_runtime.fake_provider import FakeFez, FakeManilaV2

import lambdarho
from lambdarho.execution import submissions
from lambdarho.results.verdict import Verdict
from lambdarho_ir.circuit import Branch, Circuit, Gate, Loop, Measure, Reset, branch, walk
from lambdarho_ir.conditions import parity
from lambdarho_targets.exact import channel_of_circuit
from lambdarho_targets.providers import backends, noise, routing
from lambdarho_targets.providers.devices import Device, Limits, excess
from lambdarho_targets.providers.outlines import outline_of, size_of
from lambdarho_targets.providers.swap_fusion import FuseSwaps
from lambdarho_targets.qiskit_circuit import to_qiskit
from tests.support import SAMPLES, assert_close
from tests.toolchains import LOPSIDED

pytestmark = pytest.mark.filterwarnings("ignore:.*QubitProperties")

# Level 3 takes the rotation for the identity, and the chance of a 1 is first order in it.
FAINT = "|++> |> ctrl(Rz(0.00002)) |> Rx(pi/2)[1]"


def line(qubits, **options):
    coupling = CouplingMap.from_line(qubits)
    return GenericBackendV2(qubits, coupling_map=coupling, control_flow=True, seed=1, **options)


def std(text):
    return lambdarho.parse(f'import "std" def main = {text}')


def random_circuit(draw, nested):
    def gates(most):
        kinds = [("cx", 2, 0), ("cp", 2, 1), ("swap", 2, 0), ("ry", 1, 1), ("ccx", 3, 0)]
        return tuple(
            Gate(name, tuple(draw.sample(range(4), wires)), (draw.uniform(0.3, 3),) * angles)
            for name, wires, angles in draw.choices(kinds, [3, 3, 1, 4, 1], k=draw.randint(1, most))
        )

    body = (*[Gate("ry", (k,), (1.0 + k,)) for k in range(4)], Measure(3, 1))
    for _ in range(3):
        body += (*gates(2), Measure(draw.randrange(4), 0))
        arms = [gates(3), gates(3) * draw.randrange(2)]
        if nested:
            arms[0] += (Reset(draw.randrange(4)), *branch(1, (), gates(2)))
        body += branch(draw.choice([0, parity([0, 1])]), *draw.sample(arms, 2))
    return Circuit(4, 2, body, inputs=(2,), outputs=(3, 0, 1), outcome=(1, 0))


@pytest.mark.parametrize("level", routing.LEVELS)
@pytest.mark.parametrize("seed", range(6))
def test_routing_keeps_the_channel_and_keeps_to_the_couplers(seed, level, monkeypatch):
    monkeypatch.setattr(routing, "_SEEDS", 1)
    circuit, backend = random_circuit(random.Random(seed), nested=seed > 3), line(5)
    built = routing.routed(circuit, backend, level).built
    for op in walk(outline_of(built)):
        assert not isinstance(op, Gate) or backend.target.instruction_supported(op.name, op.wires)
    meant, found = map(channel_of_circuit, (circuit, routing.read_back(built, circuit)))
    assert meant.keys() == found.keys()
    for outcome, state in meant.items():
        assert_close(found[outcome], state, 1e-7)


def test_the_layout_sees_the_gates_in_branches_and_loops():
    start = (Gate("h", (0,)), Measure(0, 0))
    inner = (Gate("cx", (1, 3)), Gate("cx", (3, 2)), Gate("cx", (2, 0)))
    for op in (Branch(0, (), inner), Loop(0, True, inner + start)):
        size = routing.routed(Circuit(4, 1, (*start, op)), line(30), 3).size
        assert (size.qubits, size.two_qubit_gates) == (4, 3)


def test_a_branch_stays_whole_where_no_swap_cuts_it():
    inner = (Gate("cx", (1, 2)), Gate("h", (3,)), Gate("cx", (2, 3)))
    body = (Gate("h", (0,)), Measure(0, 0), Branch(0, (), inner), Gate("h", (1,)))
    assert routing.routed(Circuit(4, 1, body), line(6), 3).built.count_ops()["if_else"] == 1


def test_branches_stay_small_on_a_large_chip():
    backend = FakeFez()
    game = lambdarho.load(SAMPLES / "chsh.lrho").dry_run(backend=backend)
    assert (game.qubits <= 6, game.two_qubit_gates <= 20, game.verdict) == (True, True, "equal")
    loop = lambdarho.load(SAMPLES / "repeat_until_success.lrho").dry_run(backend=backend, unroll=2)
    assert (loop.qubits <= 6, loop.two_qubit_gates <= 70) == (True, True)
    assert std("w(8)").dry_run(backend=backend).two_qubit_gates <= 14


def test_a_ghz_state_avoids_the_dead_coupler_of_sherbrooke():
    counts = std("ghz(7)").run(1024, "fake:sherbrooke", seed=1).counts
    assert counts["0" * 7] + counts["1" * 7] > 800


def test_swaps_go_round_a_dead_coupler_and_cross_one_only_if_they_must():
    backend = GenericBackendV2(6, coupling_map=CouplingMap.from_ring(6), seed=1)
    program = std("qft(6) (each(6, Ry(1)) |0>^6)")
    for pair, works in [((0, 1), True), ((3, 4), False)]:
        for on in (pair, pair[::-1]):
            backend.target.update_instruction_properties("cx", on, InstructionProperties(1e-7, 1.0))
        plan = program.dry_run(backend=backend)
        assert (plan.error_free > 0.3, plan.verdict) == (works, "equal")


def test_the_chance_of_no_error_is_that_of_the_best_qubit():
    backend = line(3)
    best = max(
        (1 - backend.target["x"][k,].error) * (1 - backend.target["measure"][k,].error)
        for k in range(3)
    )
    assert lambdarho.parse("|1>").dry_run(backend=backend).error_free == pytest.approx(best)
    assert lambdarho.parse("|1>").dry_run(backend=line(3, noise_info=False)).error_free is None


def test_depth_looks_inside_branches():
    arm = (Gate("h", (1,)), Gate("cx", (1, 2)), Gate("h", (2,)))
    circuit = Circuit(4, 1, (Measure(0, 0), Branch(0, arm[:1], arm), Branch(0, (), arm[:1])))
    size = size_of(outline_of(to_qiskit(circuit)))
    assert (size.qubits, size.depth, size.two_qubit_gates) == (3, 4, 1)


def test_a_run_falls_back_where_level_3_drops_a_rotation(monkeypatch):
    sent = []
    submit = backends.submit
    monkeypatch.setattr(backends, "submit", lambda *job: sent.append(job[1]) or submit(*job))
    program, backend = lambdarho.parse(FAINT), line(3)
    plan = program.dry_run(backend=backend)
    assert (plan.level, plan.verdict, plan.two_qubit_gates) == (1, "equal", 2)
    program.run(1, backend)
    assert sent[0].count_ops()["cx"] == 2
    assert lambdarho.parse(FAINT.replace("0.00002", "0.2")).dry_run(backend=backend).level == 3


def test_the_exact_transpilation_is_nearly_as_lean():
    circuit = std("qft(6)").compile().circuit
    strong, exact = (routing.routed(circuit, line(6), level).size for level in routing.LEVELS)
    assert exact.two_qubit_gates <= 1.1 * strong.two_qubit_gates


@pytest.mark.parametrize("seed", range(20))
def test_fusing_swaps_keeps_the_matrix(seed):
    draw, built = random.Random(seed), QuantumCircuit(2)
    for name in draw.choices(["swap", "swap", "cx", "ch", "crx", "cp", "ry", "t"], k=6):
        wires = draw.sample(range(2), 1 if name in ("ry", "t") else 2)
        getattr(built, name)(*[draw.uniform(0, 3)] * (name in ("crx", "cp", "ry")), *wires)
    assert Operator(FuseSwaps()(built)).equiv(Operator(built), atol=1e-12)


def test_a_proof_is_preferred_where_it_costs_no_gates(monkeypatch):
    def briefly(_, __, prepared):
        return Verdict(prepared.level == 1, None, None, reason="level 3 is obscure")

    monkeypatch.setattr(submissions, "_briefly", briefly)
    assert std("bell").dry_run(backend=line(3)).level == 1
    assert lambdarho.parse(FAINT).dry_run(backend=line(3)).level == 3


@pytest.mark.parametrize("sample", ["entanglement_swapping", "deutsch_jozsa"])
def test_couplers_may_differ_in_gate_and_direction(sample):
    plan = lambdarho.load(SAMPLES / f"{sample}.lrho").dry_run(backend="fake:cairo")
    assert plan.verdict == "equal"


def test_plain_level_1_is_the_last_resort(monkeypatch):
    def fail(*_):
        raise TranspilerError("no rules are known")

    monkeypatch.setattr(routing, "_passes", fail)
    plan = std("ghz(3)").dry_run(backend=line(3))
    assert (plan.level, plan.verdict) == (1, "equal")


@pytest.fixture
def faulty(monkeypatch):
    """A transpiler that flips a qubit first, at every level."""
    routed = routing.routed

    def flipping(circuit, *rest):
        return routed(replace(circuit, body=(Gate("x", (0,)), *circuit.body)), *rest)

    monkeypatch.setattr(routing, "routed", flipping)


@pytest.mark.parametrize("text", ["Ry(1) |0>", "|0>^12", LOPSIDED])
def test_a_circuit_that_differs_is_never_submitted(text, faulty, monkeypatch):
    monkeypatch.setattr(backends, "submit", lambda *_: pytest.fail("it was submitted"))
    with pytest.raises(lambdarho.ProgramError, match="differs from the program"):
        lambdarho.parse(text).run(1, line(12))


def test_a_run_goes_ahead_when_its_check_runs_out(monkeypatch):
    monkeypatch.setattr(submissions, "_SHARE_OF_PROOF", 10**9)
    program, backend = std("w(10)"), line(10, noise_info=False)
    plan = program.dry_run(backend=backend)
    assert (plan.two_qubit_gates, plan.verdict) == (18, "undecided")
    assert all(key.count("1") == 1 for key in program.run(20, backend, seed=1).counts)


def test_parities_reach_an_ibm_device_as_expressions(monkeypatch):
    sent = []
    submit = backends.submit
    monkeypatch.setattr(backends, "submit", lambda *job: sent.append(job[1]) or submit(*job))
    program = lambdarho.parse("let (b, _) = π^3 |+++> in if parity(b) { H } |0>")
    program.run(1, "fake:manila")
    (test,) = [op for op in walk(outline_of(sent[0])) if isinstance(op, Branch)]
    assert len(test.condition.operands) == 3


def test_only_a_test_of_a_new_bit_is_a_broadcast():
    def fits(body, most):
        return excess(Device("d", Limits(conditions=most), None), Circuit(1, 60, body)) is None

    flip = (Gate("x", (0,)),)
    one = (Measure(0, 0), *[Branch(0, (), flip)] * 3)
    assert (fits(one * 2, 2), fits(one * 3, 2)) == (True, False)
    wide = (*[Measure(0, k) for k in range(60)], Branch(parity(range(60)), (), flip))
    assert (fits(wide * 300, 2400), fits(wide * 301, 2400)) == (True, False)


def test_a_fake_has_aers_noise_for_its_qubits_built_once(monkeypatch):
    backend, made, build = FakeManilaV2(), [], noise.noisy_simulator
    assert build(backend.target, range(5)).options.noise_model == NoiseModel.from_backend(backend)
    monkeypatch.setattr(noise, "noisy_simulator", lambda *a: made.append(build(*a)) or made[-1])
    assert std("bell").run(3000, backend, seed=1).shots == 3000
    assert [len(each.options.noise_model.noise_qubits) for each in made] == [2]
