"""Devices by name. Simulators stand in for every service, and no test can open a connection."""

import json
import os
import re
import socket
import sys
from types import SimpleNamespace

import pytest
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit_aer import AerSimulator

import lambdarho
from lambdarho.execution import jobs
from lambdarho_targets.providers import ibm
from tests.support import SAMPLES
from tests.toolchains import LOPSIDED, explained

TELEPORT = SAMPLES / "teleport.lrho"
REPEAT = SAMPLES / "repeat_until_success.lrho"
ORDERED = "measure[2, 1] |110>"
HOPS = TELEPORT.read_text("utf-8").partition("def main")[0] + (
    "def hop = teleport >> discard[0, 1]  def main = hop (hop (Ry(1) |0>)) & |1>"
)
ARN = "arn:aws:braket:us-east-1::device/qpu/maker/Model"
TASK = "arn:aws:braket:us-east-1:000000000000:quantum-task/1"

pytestmark = pytest.mark.filterwarnings("ignore:.*QubitProperties")


@pytest.fixture(autouse=True)
def sealed(tmp_path, monkeypatch):
    def refuse(*_, **__):
        pytest.fail("a test tried to reach a service")

    for name in list(os.environ):
        if name.startswith(("AWS_", "AMZN_", "QISKIT_IBM_", "XDG_")):
            monkeypatch.delenv(name)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setattr(socket.socket, "connect", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr("qiskit_ibm_runtime.QiskitRuntimeService", refuse)
    monkeypatch.setattr("braket.aws.AwsDevice", refuse)
    monkeypatch.setattr("braket.aws.AwsQuantumTask", refuse)


def raising(error):
    def call(*_, **__):
        raise error

    return call


@pytest.fixture
def ibm_jobs(monkeypatch):
    """A service with one noiseless device, on which the real `Sampler` runs in local mode."""
    import qiskit_ibm_runtime as runtime
    from qiskit_ibm_runtime.fake_provider import FakeManilaV2

    backend = AerSimulator.from_backend(FakeManilaV2(), noise_model=None)
    backend.name = "ibm_test"
    sent, run = {}, runtime.Sampler.run

    def recording(sampler, *arguments, **options):
        job = run(sampler, *arguments, **options)
        sent[job.job_id()] = job
        return job

    service = SimpleNamespace(backend={"ibm_test": backend}.__getitem__, job=sent.__getitem__)
    monkeypatch.setattr(runtime.Sampler, "run", recording)
    monkeypatch.setattr(runtime, "QiskitRuntimeService", lambda: service)
    return sent


@pytest.fixture
def braket_device(monkeypatch):
    """A device with few gates that lists its qubits backwards, over the local simulator."""
    from braket.devices import LocalSimulator

    def run(program, shots):
        device.sent.append(program.source)
        found = LocalSimulator().run(program, shots=shots).result()
        result = SimpleNamespace(
            measured_qubits=found.measured_qubits[::-1],
            measurement_counts={key[::-1]: n for key, n in found.measurement_counts.items()},
        )
        device.task.result = lambda: result
        return device.task

    properties = LocalSimulator().properties.copy(deep=True)
    properties.paradigm.qubitCount, properties.service.shotsRange = 12, (10, 5000)
    properties.action["braket.ir.openqasm.program"].supportedOperations = ["rx", "ry", "rz", "cnot"]
    task = SimpleNamespace(id=TASK)
    device = SimpleNamespace(name="Model", properties=properties, run=run, sent=[], task=task)
    monkeypatch.setattr("braket.aws.AwsDevice", {ARN: device}.__getitem__)
    monkeypatch.setattr("braket.aws.AwsQuantumTask", {TASK: task}.__getitem__)
    return device


@pytest.mark.parametrize(
    "backend",
    [
        "aer:statevector",
        "aer:density_matrix",
        "aer:stabilizer",
        "aer:matrix_product_state",
        "braket:local",
    ],
)
def test_each_simulator_answers_in_our_order(lrho, backend):
    found = lrho("run", "-e", ORDERED, "--backend", backend, "--shots", 5, "--json").json
    assert (found["counts"], found["outcomes"], found["job"]) == ({"110": 5}, {"01": 5}, None)


@pytest.mark.parametrize("backend", ["fake:manila", "braket:local"])
def test_a_seed_fixes_the_counts(backend):
    program = lambdarho.parse(LOPSIDED)
    first, again, other = (program.run(300, backend, seed).counts for seed in (0, 0, 1))
    assert first == again != other


def test_a_fake_device_has_its_noise(lrho):
    finished = lrho("run", "-e", ORDERED, "--backend", "fake:FakeManilaV2", "--compare", "--json")
    assert 800 < finished.json["counts"]["110"] < 1024
    assert (finished.status, finished.json["comparison"]["explained"]) == (1, False)


def test_an_ibm_backend_object_is_held_to_the_rules_of_the_hardware():
    from qiskit_ibm_runtime.fake_provider import FakeManilaV2

    run = lambdarho.load(TELEPORT).run(500, FakeManilaV2(), seed=1)
    assert (run.backend, run.profile) == ("fake:manila", "flat")
    assert run.counts["0"] / 500 == pytest.approx(0.75, abs=0.1)


@pytest.mark.parametrize(
    ("lacks", "profile"),
    [
        ((), "dynamic"),
        (("while_loop",), "flat"),
        (("while_loop", "reset"), "flat"),
        (("while_loop", "if_else", "reset"), "static"),
    ],
)
def test_the_profile_follows_the_target(lacks, profile):
    from qiskit.transpiler import Target

    backend = GenericBackendV2(10, control_flow=True, noise_info=False, seed=1)
    full, backend._target = backend.target, Target(num_qubits=10)
    for name in set(full.operation_names) - set(lacks):
        kind = full.operation_from_name(name)
        backend.target.add_instruction(kind, None if isinstance(kind, type) else full[name], name)
    program = lambdarho.parse(HOPS)
    run = program.run(500, backend, seed=1)
    assert run.profile == profile
    assert explained(program, run.counts)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["-e", "|+>^6"], "needs 6 qubits, and ibm:ibm_test has 5"),
        ([TELEPORT, "--profile", "dynamic"], "cannot run the dynamic profile"),
        ([TELEPORT, "--shots", 10**8], "takes at most"),
        ([TELEPORT, "--cluster", "tcp://127.0.0.1:1"], "a named simulator"),
        ([REPEAT], "--unroll"),
    ],
)
def test_limits_are_checked_before_anything_is_sent(lrho, ibm_jobs, arguments, said):
    finished = lrho("run", *arguments, "--backend", "ibm:ibm_test")
    assert (finished.status, ibm_jobs) == (1, {})
    assert said in finished.err


def test_too_many_conditions_are_refused_or_deferred(ibm_jobs, monkeypatch):
    monkeypatch.setattr(ibm, "_CONDITIONS", 1)
    program = lambdarho.load(TELEPORT)
    assert program.dry_run(backend="ibm:ibm_test").profile == "static"
    with pytest.raises(lambdarho.ProgramError, match=r"2 broadcasts .* ibm:ibm_test takes 1"):
        program.run(backend="ibm:ibm_test", profile="flat")


def test_a_dry_run_shows_the_transpiled_size_and_sends_nothing(lrho, ibm_jobs):
    text = "CCX (|+>^2 & Ry(1) |0>)"
    plan = lrho("run", "-e", text, "--backend", "ibm:ibm_test", "--dry-run", "--json").json
    assert (plan["profile"], plan["qubits"], ibm_jobs) == ("flat", 3, {})
    assert plan["depth"] > plan["two_qubit_gates"] >= 6


def test_ibm_takes_ten_million_shots(ibm_jobs):
    program = lambdarho.parse("|1>")
    assert program.dry_run(10**7, "ibm:ibm_test").verdict == "equal"
    with pytest.raises(lambdarho.ProgramError, match="at most 10,000,000"):
        program.dry_run(10**7 + 1, "ibm:ibm_test")


def test_an_interrupted_wait_loses_nothing(lrho, ibm_jobs, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(ibm, "_counts", raising(KeyboardInterrupt))
        finished = lrho("run", "-e", ORDERED, "--backend", "ibm:ibm_test", "--shots", 7)
    (job,) = ibm_jobs
    assert finished.status == 130
    assert f"lrho result {job}" in finished.err
    found = lrho("result", job, "--json").json
    assert (found["counts"], found["outcomes"], found["shots"]) == ({"110": 7}, {"01": 7}, 7)


def test_no_job_is_sent_that_could_not_be_recorded(lrho, ibm_jobs, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "file"))
    assert "XDG_STATE_HOME" in lrho("run", TELEPORT, "--backend", "ibm:ibm_test").err
    assert not ibm_jobs


def test_a_hosted_braket_device_gets_a_static_circuit_in_its_own_gates(lrho, braket_device):
    found = lrho("run", "-e", LOPSIDED, "--backend", f"braket:{ARN}", "--json").json
    assert (found["profile"], found["job"]) == ("static", TASK)
    exact = lambdarho.parse(LOPSIDED).evaluate().probabilities
    assert {k: n / 1024 for k, n in found["counts"].items()} == pytest.approx(exact, abs=0.1)
    assert found["outcomes"].keys() == {"10", "01"}
    statements = braket_device.sent[0].partition("] c;\n")[2].splitlines()
    assert all(line.startswith(("rx(", "ry(", "rz(", "cnot ", "c[")) for line in statements)
    assert lrho("result", TASK, "--json").json == found


def reporting_only(device, labels):
    """Have the device list just these qubits, each under the label that it is mapped to."""
    run = device.run

    def relabelled(program, shots):
        found = run(program, shots).result()
        kept = [k for k, qubit in enumerate(found.measured_qubits) if qubit in labels]
        counts = {"".join(key[k] for k in kept): n for key, n in found.measurement_counts.items()}
        found.measured_qubits = [labels[found.measured_qubits[k]] for k in kept]
        found.measurement_counts = counts
        return device.task

    device.run = relabelled


def test_a_braket_device_may_leave_out_idle_qubits(lrho, braket_device):
    reporting_only(braket_device, {0: 0, 1: 1})
    found = lrho("run", "-e", "|01010>", "--backend", f"braket:{ARN}", "--json").json
    assert found["counts"] == {"01010": 1024}
    assert lrho("result", TASK, "--json").json == found


def test_qubits_that_we_did_not_name_are_not_guessed_at(lrho, braket_device):
    reporting_only(braket_device, {0: 10, 1: 11})
    finished = lrho("run", "-e", "|10>", "--backend", f"braket:{ARN}")
    assert (finished.status, "lacks qubit 0: it has 11, 10" in finished.err) == (1, True)


@pytest.mark.parametrize(("contiguous", "used"), [(True, "012"), (False, "01")])
def test_no_qubit_is_skipped_where_indices_must_be_contiguous(braket_device, contiguous, used):
    action = braket_device.properties.action["braket.ir.openqasm.program"]
    action.requiresContiguousQubitIndices = contiguous
    assert lambdarho.parse("|101>").run(10, f"braket:{ARN}").counts == {"101": 10}
    assert set(re.findall(r"\) q\[(\d)\]", braket_device.sent[0])) == set(used)


@pytest.mark.parametrize("status", ["OFFLINE", "RETIRED"])
def test_a_braket_device_that_is_not_online_gets_nothing(lrho, braket_device, status):
    braket_device.status = status
    finished = lrho("run", TELEPORT, "--backend", f"braket:{ARN}")
    assert (finished.status, braket_device.sent) == (1, [])
    assert f"Model is {status.lower()}" in finished.err


def test_what_a_braket_device_would_get_is_checked(braket_device):
    assert lambdarho.parse(LOPSIDED).dry_run(backend=f"braket:{ARN}").verdict == "equal"


def test_a_failed_task_says_why(lrho, braket_device):
    task = braket_device.task
    task.result, task.metadata = lambda: None, lambda: {"failureReason": "out of helium"}
    braket_device.run = lambda *_, **__: task
    assert "out of helium" in lrho("run", TELEPORT, "--backend", f"braket:{ARN}").err
    assert "at least 10" in lrho("run", TELEPORT, "--backend", f"braket:{ARN}", "--shots", 1).err


def test_a_missing_account_says_what_to_do(lrho, monkeypatch):
    from botocore.exceptions import NoCredentialsError
    from qiskit_ibm_runtime.accounts import AccountNotFoundError

    monkeypatch.setattr("qiskit_ibm_runtime.QiskitRuntimeService", raising(AccountNotFoundError()))
    monkeypatch.setattr("braket.aws.AwsDevice", raising(NoCredentialsError()))
    for backend, remedy in [("ibm:any", "save_account"), (f"braket:{ARN}", "aws configure")]:
        (error,) = lrho("run", TELEPORT, "--backend", backend, "--json").json["errors"]
        assert error["code"] == "no-account"
        assert remedy in error["remedy"]


@pytest.mark.parametrize(
    ("module", "extra", "arguments"),
    [
        ("qiskit_ibm_runtime.fake_provider", "ibm", ["run", "--backend", "fake:manila"]),
        ("braket.default_simulator", "braket", ["run", "--backend", "braket:local"]),
        ("pyqir", "qir", ["verify", "--to", "qir"]),
        ("distributed", "cluster", ["verify", "--cluster", "tcp://127.0.0.1:1"]),
    ],
)
def test_so_does_a_missing_extra(lrho, monkeypatch, module, extra, arguments):
    monkeypatch.setitem(sys.modules, module, None)
    finished = lrho(*arguments, TELEPORT)
    assert finished.status == 1
    assert f'pip install ".[{extra}]"' in finished.err


@pytest.mark.parametrize("backend", ["", "nope", "aer:fast", "fake:manilla", "ibm:", "braket:sv1"])
def test_an_unknown_backend_is_refused(lrho, backend):
    (error,) = lrho("run", TELEPORT, "--backend", backend, "--json").json["errors"]
    assert error["code"] == "unknown-backend"


def test_a_method_that_lacks_a_gate_is_refused(lrho):
    finished = lrho("run", TELEPORT, "--backend", "aer:stabilizer")
    assert finished.status == 1
    assert "error[device-limit]" in finished.err


@pytest.mark.parametrize("record", [None, "{", "[]", json.dumps({"version": 2})])
def test_a_job_without_a_usable_record_is_refused(lrho, record):
    jobs.make_room()
    if record:
        (jobs.folder() / "job.json").write_text(record)
    assert lrho("result", "job", "--json").json["errors"][0]["code"] == "unknown-job"


def test_a_large_seed_fails_only_where_the_simulator_refuses_it():
    program = lambdarho.parse("|1>")
    for backend in ("braket:local", "stim"):
        assert program.run(8, backend, seed=2**70).counts == {"1": 8}
    with pytest.raises(lambdarho.ProgramError, match="use a seed below"):
        program.run(8, seed=2**70)
