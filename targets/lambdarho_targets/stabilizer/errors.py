"""What a stabiliser simulator refuses."""

from lambdarho_ir.angles import format_call
from lambdarho_ir.circuit import Gate, Loop, Measure, Op, Origin, Reset
from lambdarho_targets.errors import TargetError

_ELSEWHERE = "use `--backend aer`, or another format"


def not_clifford(simulator: str, gate: Gate) -> TargetError:
    message = (
        f"{simulator} takes only Clifford gates and Pauli noise, and this needs "
        f"`{format_call(gate.name, gate.angles)}`"
    )
    return TargetError("device-limit", message, _ELSEWHERE, origin=gate.origin)


def loop_in_stim(loop: Loop) -> TargetError:
    message = "Stim has no loop that ends on a measurement"
    return TargetError("device-limit", message, _ELSEWHERE, origin=loop.origin)


def not_a_pauli(op: Op) -> TargetError:
    what = {Measure: "a measurement", Reset: "a reset"}.get(type(op), "noise")
    what = f"`{op.name}`" if type(op) is Gate else what
    message = f"in Stim a condition can pick only X, Y and Z, and this one picks {what}"
    return TargetError("device-limit", message, _ELSEWHERE, origin=op.origin)


def not_a_parity(origin: Origin) -> TargetError:
    message = "in Stim a condition is a parity of measured bits, and this one is not"
    return TargetError("device-limit", message, _ELSEWHERE, origin=origin)
