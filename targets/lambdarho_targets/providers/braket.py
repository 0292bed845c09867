"""Amazon Braket: its local simulator, and the devices that it hosts."""

import logging
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lambdarho_ir.circuit import Bit, Circuit, Gate, Measure, Op, Wire, rename, touched
from lambdarho_ir.stats import stats_of
from lambdarho_targets.bits import Layout, layout_of, reported
from lambdarho_targets.extras import require
from lambdarho_targets.formats.braket import NAMES, to_braket
from lambdarho_targets.gate_sets import in_gates
from lambdarho_targets.providers import errors
from lambdarho_targets.providers.devices import Device, Job, Limits, Prepared, Size, reporting

_ARN = re.compile(r"arn:aws[\w-]*:braket:[\w-]*:\d*:device/.+")
_OPENQASM = "braket.ir.openqasm.program"


def local() -> Device:
    simulator = require("braket.default_simulator", "braket").StateVectorSimulator()
    return Device("braket:local", Limits(simulator.properties.paradigm.qubitCount), _prepare_local)


def hosted(arn: str) -> Device:
    """A QPU or an on-demand simulator. Feed-forward is not part of what these publish."""
    if not _ARN.fullmatch(arn):
        raise errors.not_an_arn(arn)
    with _calling("Braket did not give the device", "check the ARN, and your AWS permissions"):
        aws = require("braket.aws", "braket").AwsDevice(arn)
    action = getattr(aws.properties, "action", {}).get(_OPENQASM)
    if action is None:
        raise errors.not_a_gate_device(aws.name)
    if (status := getattr(aws, "status", "ONLINE")) != "ONLINE":
        raise errors.not_online(aws.name, status)
    supported = {name.lower() for name in action.supportedOperations}
    gates = {ours for ours, theirs in NAMES.items() if theirs in supported}
    least, most = aws.properties.service.shotsRange
    limits = Limits(aws.properties.paradigm.qubitCount, ("static",), False, None, least, most)
    prepare = partial(_prepare_hosted, aws, gates, bool(action.requiresContiguousQubitIndices))
    return Device(f"braket:{arn}", limits, prepare, remote=True)


def fetch(arn: str, layout: Layout) -> Counter[str]:
    with _calling(f"Braket did not give the task {arn}", "use the account that sent it"):
        task = require("braket.aws", "braket").AwsQuantumTask(arn)
    return _hosted_counts(task, layout)


def _prepare_local(circuit: Circuit) -> Prepared:
    # The simulator leaves out the bits that no shot wrote, so those that we read must come first.
    order = dict.fromkeys([*reported(circuit), *map(Bit, range(circuit.bits))])
    number = {bit: Bit(k) for k, bit in enumerate(order)}
    circuit = replace(
        in_gates(replace(circuit, body=rename(circuit.body, {}, number)), NAMES),
        readout=tuple(number[bit] for bit in circuit.readout),
        outcome=tuple(number[bit] for bit in circuit.outcome),
        exhausted=tuple(number[bit] for bit in circuit.exhausted),
    )
    submit = partial(_simulate, to_braket(circuit))
    return Prepared(_size(circuit), layout_of(circuit), submit, sent=lambda: circuit)


def _simulate(text: str, shots: int, seed: int | None) -> Job:
    generator = np.random.default_rng(seed)
    simulator = require("braket.default_simulator", "braket").StateVectorSimulator()
    initialize = simulator.initialize_simulation

    def seeded(**settings: Any) -> Any:
        """The simulator takes no seed, and starts a new generator for each state."""
        simulation = initialize(**settings)
        simulation._rng_generator = generator
        return simulation

    simulator.initialize_simulation = seeded
    # It warns that hosted devices lack some of what the text uses, but they get another text.
    logging.getLogger("braket.default_simulator").setLevel(logging.ERROR)
    with reporting("Braket's simulator could not run this circuit", "use `--backend aer`"):
        task = require("braket.devices", "braket").LocalSimulator(simulator)
        counts = task.run(_program(text), shots=shots).result().measurement_counts
    return Job(None, lambda: Counter(counts))


def _prepare_hosted(aws: Any, gates: set[str], contiguous: bool, circuit: Circuit) -> Prepared:
    """Devices report qubits, not bits, and some insist that each is measured just once."""
    source = {op.bit: Bit(op.wire) for op in circuit.body if isinstance(op, Measure)}
    parts = (circuit.readout, circuit.outcome, circuit.exhausted)
    readout, outcome, exhausted = (tuple(source[bit] for bit in bits) for bits in parts)
    wires = [Wire(k) for k in range(circuit.wires)]
    body: list[Op] = [op for op in circuit.body if not isinstance(op, Measure)]
    idle = sorted(set(wires) - touched(body))
    if contiguous:  # Only a gate makes a qubit count as used.
        body += [Gate("rz", (wire,), (0.0,)) for wire in idle]
    # A function is only ever verified, and has to keep its outputs.
    body += [Measure(k, Bit(k)) for k in wires if not circuit.inputs or Bit(k) in source.values()]
    places = circuit.inputs, circuit.outputs, outcome, readout, exhausted
    measured = in_gates(Circuit(len(wires), len(wires), tuple(body), *places), gates)
    layout = Layout(readout, outcome, exhausted, tuple(idle))

    def submit(shots: int, _: int | None) -> Job:
        with _calling(f"{aws.name} did not take the task", "check the device's status and quota"):
            task = aws.run(_program(to_braket(measured)), shots=shots)
        return Job(task.id, partial(_hosted_counts, task, layout))

    return Prepared(_size(measured), layout, submit, sent=lambda: measured)


def _hosted_counts(task: Any, layout: Layout) -> Counter[str]:
    """Character k of a key is qubit k, whichever qubits the device lists, and in whatever order."""
    again = f"unless the task itself failed, try again with `lrho result {task.id}`"
    with _calling("the task gave no result", again):
        if (result := task.result()) is None:
            reason = task.metadata().get("failureReason") or f"its state is {task.state()}"
            raise errors.no_result(reason, again)
        column = {int(qubit): k for k, qubit in enumerate(result.measured_qubits)}
    needed = {*layout.readout, *layout.outcome, *layout.exhausted}
    if missing := needed.difference(column, layout.idle):
        raise errors.qubit_not_reported(min(missing), column)
    qubits = range(max(needed, default=0) + 1)
    counts: Counter[str] = Counter()
    for key, number in result.measurement_counts.items():
        counts["".join(key[column[k]] if k in column else "0" for k in qubits)] += number
    return counts


def _program(text: str) -> Any:
    return require("braket.ir.openqasm", "braket").Program(source=text)


def _size(circuit: Circuit) -> Size:
    stats = stats_of(circuit)
    return Size(stats.qubits, stats.depth, stats.two_qubit_gates)


@contextmanager
def _calling(what: str, remedy: str) -> Iterator[None]:
    boto = require("botocore.exceptions", "braket")
    missing = (boto.NoCredentialsError, boto.PartialCredentialsError, boto.NoRegionError)
    with reporting(what, remedy):
        try:
            yield
        except (*missing, boto.ProfileNotFound) as error:
            raise errors.no_aws_account(error) from None
