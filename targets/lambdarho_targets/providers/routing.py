"""Layout, routing and a device's own gates, by Qiskit's passes."""

from dataclasses import dataclass, replace
from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler import (
    PassManager,
    StagedPassManager,
    Target,
    TranspilerError,
    generate_preset_pass_manager,
)
from qiskit.transpiler.passes import GateDirection, Unroll3qOrMore
from qiskit.transpiler.passes.layout.vf2_layout import VF2LayoutStopReason
from qiskit.transpiler.preset_passmanagers import generate_translation_passmanager

from lambdarho_ir.circuit import Branch, Circuit, Gate, Loop, Op, Wire, rename, touched, walk
from lambdarho_targets.providers.branch_routing import CloseBranches, OpenBranches
from lambdarho_targets.providers.calibration import both_ways, chance_of_no_error, working_part
from lambdarho_targets.providers.devices import Size
from lambdarho_targets.providers.outlines import outline_of, size_of
from lambdarho_targets.providers.swap_fusion import FuseSwaps
from lambdarho_targets.qiskit_circuit import to_qiskit
from lambdarho_targets.qiskit_reading import from_qiskit

LEVELS = (3, 1)
"""Level 3 rounds small rotations away, so a circuit from it needs a check. Level 1 is exact."""

_SEEDS = 8
_EFFORT = 4000
"""No more seeds are tried once their circuits have so many two-qubit gates in all."""


@dataclass(frozen=True, slots=True)
class Routed:
    built: QuantumCircuit
    size: Size
    error_free: float | None
    level: int


def routed(circuit: Circuit, backend: Any, level: int) -> Routed:
    try:
        return _best(circuit, backend, level)
    except TranspilerError:
        # Inside an `if`, Qiskit can pick the gate of another coupler. Its plain layout may escape.
        fresh = not circuit.inputs
        passes = generate_preset_pass_manager(
            1, backend, seed_transpiler=0, qubits_initially_zero=fresh
        )
        return _measured(passes.run(to_qiskit(circuit)), backend.target, 1)


def _best(circuit: Circuit, backend: Any, level: int) -> Routed:
    """The fewest two-qubit gates of several tries, and among those the best qubits.

    The seeds are fixed, so a dry run shows the very circuit that a run submits.
    """
    target, source = working_part(backend.target, circuit.wires), to_qiskit(circuit)
    tries: list[Routed] = []
    may_fit = True
    for seed in range(_SEEDS):
        settings = {
            "backend": backend,
            "target": target,
            "seed_transpiler": seed,
            "qubits_initially_zero": not circuit.inputs,
        }
        if any(map(_hides_gates, circuit.body)):
            inlined = _passes(1, settings, may_fit)
            settings["initial_layout"] = _layout_when_inlined(circuit, inlined)
            may_fit = _has_fitted(inlined)
        passes = _passes(level, settings, may_fit)
        tries.append(_measured(built := passes.run(source), target, level))
        may_fit &= "initial_layout" in settings
        spent = sum(each.size.two_qubit_gates for each in tries)
        if _has_fitted(passes) or built.layout is None or spent > _EFFORT:
            break
    return min(tries, key=lambda each: (each.size.two_qubit_gates, -(each.error_free or 0)))


def _measured(built: QuantumCircuit, target: Target, level: int) -> Routed:
    outline = outline_of(built)
    return Routed(built, size_of(outline), chance_of_no_error(walk(outline), target), level)


def read_back(built: QuantumCircuit, circuit: Circuit) -> Circuit:
    """What was built from the circuit, with its places followed, and without the idle qubits."""
    found, first, last = from_qiskit(built), range(circuit.wires), range(circuit.wires)
    if built.layout is not None:
        first, last = built.layout.initial_index_layout(), built.layout.final_index_layout()
    inputs = [Wire(first[wire]) for wire in circuit.inputs]
    outputs = [Wire(last[wire]) for wire in circuit.outputs]
    used = dict.fromkeys([*inputs, *outputs, *sorted(touched(found.body))])
    number = {wire: Wire(k) for k, wire in enumerate(used)}
    return replace(
        circuit,
        wires=len(used),
        body=rename(found.body, number, {}),
        inputs=tuple(number[wire] for wire in inputs),
        outputs=tuple(number[wire] for wire in outputs),
    )


def _has_fitted(passes: StagedPassManager) -> bool:
    return passes.property_set["VF2Layout_stop_reason"] is VF2LayoutStopReason.SOLUTION_FOUND


def _passes(level: int, settings: dict[str, Any], may_fit: bool) -> StagedPassManager:
    """Only the rewriting of gates goes by the level. Level 1's own layout ignores calibration.

    The search for a layout without swaps can take half a minute to fail, whatever the seed.
    """
    passes = generate_preset_pass_manager(3, **settings)
    if not may_fit:
        passes.layout = generate_preset_pass_manager(3, layout_method="sabre", **settings).layout
    passes.pre_layout = PassManager([OpenBranches()])
    passes.post_routing = PassManager([CloseBranches()])
    if level != 3:
        gentle = generate_preset_pass_manager(level, **settings)
        passes.init, passes.optimization = gentle.init, gentle.optimization
        passes.post_routing.append(FuseSwaps())
    if (both := both_ways(target := settings["target"])) is not None:
        passes.pre_init = PassManager([Unroll3qOrMore()])  # No one two-qubit gate is the basis.
        passes.pre_translation = generate_translation_passmanager(both)
        passes.pre_translation.append(GateDirection(None, target))
    return passes


def _hides_gates(op: Op) -> bool:
    """Whether it has two-qubit gates that `OpenBranches` will not bring out."""
    if not isinstance(op, Branch | Loop):
        return False
    _, *inner = walk([op])
    opens = isinstance(op, Branch) and all(isinstance(each, Gate) for each in inner)
    return not opens and any(isinstance(each, Gate) and len(each.wires) > 1 for each in inner)


def _layout_when_inlined(circuit: Circuit, passes: StagedPassManager) -> list[int] | None:
    body = tuple(op for op in walk(circuit.body) if not isinstance(op, Branch | Loop))
    layout = passes.run(to_qiskit(replace(circuit, body=body))).layout
    return None if layout is None else list(layout.initial_index_layout(filter_ancillas=True))
