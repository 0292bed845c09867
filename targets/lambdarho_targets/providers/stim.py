"""Stim, which samples Clifford circuits with Pauli noise, many shots at a time."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lambdarho_ir.circuit import Circuit
from lambdarho_ir.stats import stats_of
from lambdarho_targets.bits import layout_of
from lambdarho_targets.extras import require
from lambdarho_targets.formats.stim import for_stim, to_stim
from lambdarho_targets.formats.stim_reading import read_stim
from lambdarho_targets.providers.devices import Device, Job, Limits, Prepared, Size
from lambdarho_targets.stabilizer.noise import Noise
from lambdarho_targets.tally import Tally


def device() -> Device:
    return Device("stim", Limits(expressions=True), partial(_prepare, require("stim", "stim")))


def _prepare(stim: Any, circuit: Circuit) -> Prepared:
    circuit = for_stim(circuit)
    gates = tuple(op for op in circuit.body if not isinstance(op, Noise))
    stats = stats_of(replace(circuit, body=gates))
    size = Size(stats.qubits, stats.depth, stats.two_qubit_gates)
    text = to_stim(circuit)
    submit = partial(_submit, stim.Circuit(text))
    return Prepared(size, layout_of(circuit), submit, sent=partial(_read_back, text, circuit))


def _read_back(text: str, circuit: Circuit) -> Circuit:
    read = read_stim(text, range(circuit.wires))
    return replace(circuit, wires=read.wires, bits=read.bits, body=read.body)


def _submit(built: Any, shots: int, seed: int | None) -> Job:
    def counts() -> Tally:
        sampler = built.compile_sampler(seed=None if seed is None else seed % (1 << 64))
        rows = sampler.sample(shots, bit_packed=True)
        return Tally(rows, np.ones(shots, np.int64), built.num_measurements)

    return Job(None, counts)
