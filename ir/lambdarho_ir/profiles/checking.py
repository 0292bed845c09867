"""Whether a circuit keeps to a profile. Simulators of real devices do not check this."""

from lambdarho_ir.circuit import Assign, Branch, Circuit, Gate, Loop, Measure, Reset, walk

PROFILES = ("dynamic", "flat", "static")
CONDITIONS = ("bits", "expressions")
BASES = ("cx",)


def violation(circuit: Circuit, profile: str) -> str | None:
    """The first thing in the circuit that the profile forbids, if there is one."""
    if profile == "dynamic":
        return None
    if any(isinstance(op, Loop) for op in walk(circuit.body)):
        return "a loop"
    if any(isinstance(op, Assign) for op in circuit.body):
        return "an assignment"
    return _not_flat(circuit) if profile == "flat" else _not_static(circuit)


def _not_flat(circuit: Circuit) -> str | None:
    for op in circuit.body:
        if isinstance(op, Branch):
            if op.zero and op.one:
                return "an `else`"
            for inner in op.zero + op.one:
                if isinstance(inner, Assign):
                    return "an assignment"
                if not isinstance(inner, Gate):
                    return f"a {type(inner).__name__.lower()} inside a condition"
    return None


def _not_static(circuit: Circuit) -> str | None:
    measuring = False
    for op in circuit.body:
        if isinstance(op, Branch | Reset):
            return "a condition" if isinstance(op, Branch) else "a reset"
        if measuring and isinstance(op, Gate):
            return "a gate after a measurement"
        measuring = isinstance(op, Measure)
    return None
