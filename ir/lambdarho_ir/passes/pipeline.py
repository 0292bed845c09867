"""The order of the passes."""

from collections.abc import Callable
from functools import partial

from lambdarho_ir.circuit import Circuit, CircuitFault, Gate, Reset
from lambdarho_ir.passes.align import align_arms
from lambdarho_ir.passes.allocate import allocate
from lambdarho_ir.passes.basis import expose_toffolis, in_cx
from lambdarho_ir.passes.classical import measure_early, use_measured_bits
from lambdarho_ir.passes.dead_code import remove_dead_code
from lambdarho_ir.passes.factor import factor_branches
from lambdarho_ir.passes.folding import fold_rotations
from lambdarho_ir.passes.hoist import hoist_shared
from lambdarho_ir.passes.peephole import apply_first_peepholes, apply_peepholes
from lambdarho_ir.passes.propagate import propagate_bits
from lambdarho_ir.passes.remeasuring import measure_once
from lambdarho_ir.passes.single_bits import use_single_bits
from lambdarho_ir.passes.swaps import rename_swaps
from lambdarho_ir.passes.toffolis import pair_toffolis
from lambdarho_ir.profiles import BASES, CONDITIONS, PROFILES, LoopRemains, violation
from lambdarho_ir.profiles.defer import defer
from lambdarho_ir.profiles.flatten import flatten
from lambdarho_ir.profiles.unroll import MAX_OPERATIONS, first_loop
from lambdarho_ir.profiles.unroll import unroll as unroll_loops
from lambdarho_ir.resets import delay_resets, prune_resets
from lambdarho_ir.stats import stats_of
from lambdarho_ir.timing import Timing
from lambdarho_ir.validation import validate

_Pass = Callable[[Circuit], Circuit]

_FIRST = (propagate_bits, remove_dead_code, rename_swaps, apply_first_peepholes)
_CLASSICAL = (
    align_arms,
    hoist_shared,
    propagate_bits,
    measure_once,
    measure_early,
    use_measured_bits,
    factor_branches,
    hoist_shared,
    rename_swaps,
    apply_peepholes,
)
"""These find nothing in a circuit of gates and resets alone."""
OPTIMIZATIONS = (*_FIRST, *_CLASSICAL, remove_dead_code)

_FOLDING_ROUNDS = 4


def finish(
    circuit: Circuit,
    profile: str = "dynamic",
    *,
    optimize: bool = True,
    reuse: bool = True,
    unroll: int | None = None,
    most: int = MAX_OPERATIONS,
    conditions: str = "bits",
    basis: str | None = None,
    erase: bool = True,
) -> Circuit:
    """From a lowered circuit on virtual wires to one that keeps to the profile.

    `erase` lets a measurement take the place of a Toffoli that only clears a spare qubit.
    """
    if profile not in PROFILES:
        raise ValueError(f"the profile is one of {', '.join(PROFILES)}, not {profile!r}")
    if conditions not in CONDITIONS:
        raise ValueError(f"conditions are {' or '.join(CONDITIONS)}, not {conditions!r}")
    if basis is not None and basis not in BASES:
        raise ValueError(f"the basis is {' or '.join(BASES)}, not {basis!r}")
    expressions = conditions == "expressions" and profile != "static"
    reuse = reuse and optimize and profile != "static"
    dynamic = profile == "dynamic"
    placed = partial(_placed, bits=reuse and dynamic)

    def built(optimizer: _Optimizer) -> Circuit:
        shaped = _shaped(
            circuit, profile, optimizer if optimize else None, unroll, most, expressions
        )
        if optimize:
            return _with_fewer_gates(shaped, basis, dynamic, erase and reuse and dynamic)
        return in_cx(shaped) if basis else shaped

    virtual = built(optimizer := _Optimizer(profile, early=True))
    result = placed(virtual, wires=reuse)
    if reuse and optimizer.has_moved and _depth(result) > _depth(prune_resets(virtual)):
        # An early measurement frees its qubit early, and reuse then puts parallel work in a row.
        late = placed(built(_Optimizer(profile, early=False)), wires=True)
        if result.wires < late.wires and _depth(result) > _depth(late):
            wide = placed(virtual, wires=False)
            result = wide if wide.wires <= late.wires else late
    validate(result)
    if found := violation(result, profile):
        raise CircuitFault(f"the {profile} circuit has {found}")
    return result


class _Optimizer:
    def __init__(self, profile: str, *, early: bool) -> None:
        # Without feed-forward, a condition would only turn back into a control.
        self._skipped: list[_Pass] = [use_measured_bits] if profile == "static" else []
        if profile == "static" or not early:
            self._skipped.append(measure_early)
        self.has_moved = False
        """Whether a measurement has moved back."""

    def __call__(self, circuit: Circuit) -> Circuit:
        for rewrite in _FIRST:
            circuit = rewrite(circuit)
        if set(map(type, circuit.body)) - {Gate, Reset}:
            for rewrite in _CLASSICAL:
                if rewrite not in self._skipped:
                    before, circuit = circuit, rewrite(circuit)
                    self.has_moved |= rewrite is measure_early and circuit is not before
        return remove_dead_code(circuit)


def _shaped(
    circuit: Circuit,
    profile: str,
    optimized: _Pass | None,
    unroll: int | None,
    most: int,
    expressions: bool,
) -> Circuit:
    """The circuit with only the branches, loops and conditions that are allowed."""
    if optimized:
        circuit = optimized(circuit)
    if unroll is not None and first_loop(circuit):
        circuit = unroll_loops(circuit, unroll, most)
        circuit = remove_dead_code(propagate_bits(circuit)) if optimized else circuit
    if profile == "dynamic":
        if expressions or (plain := use_single_bits(circuit)) is circuit:
            return circuit
        # Arms may share their work on spare qubits, and factoring may find another parity.
        return use_single_bits(optimized(plain)) if optimized else plain
    if loop := first_loop(circuit):
        raise LoopRemains(loop.origin)
    circuit = flatten(circuit, expressions=expressions)
    circuit = use_single_bits(circuit, flat=True, expressions=expressions)
    if profile == "static":
        circuit = defer(circuit)
    return _tidied(circuit, dynamic=False) if optimized else circuit


def _with_fewer_gates(circuit: Circuit, basis: str | None, dynamic: bool, erase: bool) -> Circuit:
    if basis is None:
        # A Toffoli on data stays one gate, for a target that has it.
        folded = fold_rotations(pair_toffolis(circuit, erase=erase, everywhere=False))
        return circuit if folded is circuit else _tidied(folded, dynamic)
    circuit = expose_toffolis(circuit)
    # Whole Toffolis that share controls may fold to fewer T gates than their cheaper forms.
    paired = pair_toffolis(circuit, erase=erase)
    if paired is circuit:
        return _folded_in_cx(circuit, dynamic)
    return min((_folded_in_cx(each, dynamic) for each in (circuit, paired)), key=_cost)


def _folded_in_cx(circuit: Circuit, dynamic: bool) -> Circuit:
    circuit = _tidied(in_cx(circuit), dynamic)
    # Two T gates that fold into an S no longer stand in the way of others.
    for _ in range(_FOLDING_ROUNDS):
        if (folded := fold_rotations(circuit)) is circuit:
            break
        circuit = _tidied(folded, dynamic)
    return in_cx(circuit)


def _tidied(circuit: Circuit, dynamic: bool) -> Circuit:
    return remove_dead_code(apply_peepholes(circuit, branches=dynamic))


def _placed(circuit: Circuit, *, wires: bool, bits: bool) -> Circuit:
    return prune_resets(
        allocate(delay_resets(circuit) if wires else circuit, wires=wires, bits=bits)
    )


def _cost(circuit: Circuit) -> tuple[int, int]:
    stats = stats_of(circuit)
    return stats.t_count, stats.two_qubit_gates


def _depth(circuit: Circuit) -> int:
    return Timing(circuit.body).depth
