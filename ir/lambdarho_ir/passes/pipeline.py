"""The order of the passes."""

from lambdarho_ir.circuit import Circuit, CircuitFault
from lambdarho_ir.passes.allocate import allocate
from lambdarho_ir.profiles import PROFILES, LoopRemains, violation
from lambdarho_ir.profiles.defer import defer
from lambdarho_ir.profiles.flatten import flatten
from lambdarho_ir.profiles.unroll import has_loop
from lambdarho_ir.profiles.unroll import unroll as unroll_loops
from lambdarho_ir.resets import prune_resets
from lambdarho_ir.validation import validate


def finish(
    circuit: Circuit,
    profile: str = "dynamic",
    *,
    optimize: bool = True,
    reuse: bool = True,
    unroll: int | None = None,
) -> Circuit:
    """From a lowered circuit on virtual wires to one that keeps to the profile."""
    if profile not in PROFILES:
        raise ValueError(f"the profile is one of {', '.join(PROFILES)}, not {profile!r}")
    if unroll is not None:
        circuit = unroll_loops(circuit, unroll)
    if profile != "dynamic":
        if has_loop(circuit):
            raise LoopRemains
        circuit = flatten(circuit)
    if profile == "static":
        circuit = defer(circuit)
    reuse = reuse and optimize and profile != "static"
    circuit = prune_resets(allocate(circuit, wires=reuse, bits=reuse and profile == "dynamic"))
    validate(circuit)
    if found := violation(circuit, profile):
        raise CircuitFault(f"the {profile} circuit has {found}")
    return circuit
