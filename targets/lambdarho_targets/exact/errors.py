"""The refusals of the exact simulation."""

from lambdarho_targets.errors import TargetError

_SMALLER = "check a smaller instance, or sample this one with `lrho run --compare`"


def too_wide(qubits: int, branches: int, most: int) -> TargetError:
    message = f"the circuit is too wide for an exact check: {qubits} qubits are alive at once"
    if qubits <= most:
        message = (
            f"an exact check would hold too much: {branches:,} matrices of {qubits} qubits at once"
        )
        return TargetError("too-large", message, _SMALLER)
    remedy = f"the limit is {most} qubits, with each input counted twice; {_SMALLER}"
    return TargetError("too-large", message, remedy)


def too_many_branches(most: int) -> TargetError:
    message = f"an exact check would follow more than {most:,} branches at once"
    return TargetError("too-large", message, _SMALLER)


def aer_failed(status: str) -> TargetError:
    return TargetError("backend", f"Aer failed: {status}", "check a smaller instance")


def unsupported(what: str) -> TargetError:
    remedy = "use gates with fixed angles, `measure`, `reset`, `if`, `for` and `while`"
    return TargetError("unsupported-qasm", f"the cross-check cannot follow {what}", remedy)
