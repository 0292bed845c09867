"""The order of the passes."""

from lambdarho_ir.circuit import Circuit, CircuitFault
from lambdarho_ir.passes.align import align_arms
from lambdarho_ir.passes.allocate import allocate
from lambdarho_ir.passes.classical import measure_early, use_measured_bits
from lambdarho_ir.passes.dead_code import remove_dead_code
from lambdarho_ir.passes.factor import factor_branches
from lambdarho_ir.passes.hoist import hoist_shared
from lambdarho_ir.passes.peephole import apply_peepholes
from lambdarho_ir.passes.propagate import propagate_bits
from lambdarho_ir.passes.single_bits import use_single_bits
from lambdarho_ir.passes.swaps import rename_swaps
from lambdarho_ir.profiles import CONDITIONS, PROFILES, LoopRemains, violation
from lambdarho_ir.profiles.defer import defer
from lambdarho_ir.profiles.flatten import flatten
from lambdarho_ir.profiles.unroll import MAX_OPERATIONS, first_loop
from lambdarho_ir.profiles.unroll import unroll as unroll_loops
from lambdarho_ir.resets import delay_resets, prune_resets
from lambdarho_ir.validation import validate

OPTIMIZATIONS = (
    propagate_bits,
    remove_dead_code,
    rename_swaps,
    apply_peepholes,
    align_arms,
    hoist_shared,
    propagate_bits,
    measure_early,
    use_measured_bits,
    factor_branches,
    hoist_shared,
    rename_swaps,
    apply_peepholes,
    remove_dead_code,
)


def finish(
    circuit: Circuit,
    profile: str = "dynamic",
    *,
    optimize: bool = True,
    reuse: bool = True,
    unroll: int | None = None,
    most: int = MAX_OPERATIONS,
    conditions: str = "bits",
) -> Circuit:
    """From a lowered circuit on virtual wires to one that keeps to the profile."""
    if profile not in PROFILES:
        raise ValueError(f"the profile is one of {', '.join(PROFILES)}, not {profile!r}")
    if conditions not in CONDITIONS:
        raise ValueError(f"conditions are {' or '.join(CONDITIONS)}, not {conditions!r}")
    expressions = conditions == "expressions" and profile != "static"
    if optimize:
        circuit = _optimized(circuit, profile)
    if unroll is not None and first_loop(circuit):
        circuit = unroll_loops(circuit, unroll, most)
        circuit = remove_dead_code(propagate_bits(circuit)) if optimize else circuit
    if profile != "dynamic":
        if loop := first_loop(circuit):
            raise LoopRemains(loop.origin)
        circuit = flatten(circuit, expressions=expressions)
        circuit = use_single_bits(circuit, flat=True, expressions=expressions)
    elif not expressions and (plain := use_single_bits(circuit)) is not circuit:
        # Arms may share their work on spare qubits, and factoring may find another parity.
        circuit = use_single_bits(_optimized(plain, profile)) if optimize else plain
    if profile == "static":
        circuit = defer(circuit)
    if optimize and profile != "dynamic":
        circuit = remove_dead_code(apply_peepholes(circuit, branches=False))
    if reuse := reuse and optimize and profile != "static":
        circuit = delay_resets(circuit)
    circuit = prune_resets(allocate(circuit, wires=reuse, bits=reuse and profile == "dynamic"))
    validate(circuit)
    if found := violation(circuit, profile):
        raise CircuitFault(f"the {profile} circuit has {found}")
    return circuit


def _optimized(circuit: Circuit, profile: str) -> Circuit:
    for rewrite in OPTIMIZATIONS:
        # Without feed-forward, a condition would only turn back into a control.
        if profile != "static" or rewrite not in (measure_early, use_measured_bits):
            circuit = rewrite(circuit)
    return circuit
