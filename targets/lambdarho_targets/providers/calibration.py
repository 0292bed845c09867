"""What a Qiskit `Target` says of its qubits and couplers."""

import math
from collections.abc import Callable, Iterable, Sequence

from qiskit.transpiler import CouplingMap, Target

from lambdarho_ir.circuit import Gate, Measure, Op, Reset, wires_of

_DEAD = 0.5
"""An error from which an operation is of no use. IBM gives 1 for one that failed calibration."""


def restricted(target: Target, keep: Callable[[Sequence[int]], bool]) -> Target:
    """The target with only the operations whose qubits pass. Each qubit keeps its number."""
    part = Target(
        num_qubits=target.num_qubits,
        dt=target.dt,
        qubit_properties=target.qubit_properties,
        **vars(target.timing_constraints()),
    )
    for name, places in target.items():
        operation = target.operation_from_name(name)
        if isinstance(operation, type):
            part.add_instruction(operation, name=name)
        elif kept := {on: each for on, each in places.items() if on is None or keep(on)}:
            part.add_instruction(operation, kept, name)
    return part


def both_ways(target: Target) -> Target | None:
    """If couplers differ in their gates, the target with each gate in both directions.

    Qiskit looks for a coupler's gates only in the direction that is asked for.
    """
    gates = [name for name, places in target.items() if any(on and len(on) == 2 for on in places)]
    if len({frozenset(frozenset(on) for on in target[name]) for name in gates}) < 2:
        return None
    both = Target(num_qubits=target.num_qubits)
    for name, places in target.items():
        operation = target.operation_from_name(name)
        turned = {way: None for on in places if on for way in (on, on[::-1])}
        both.add_instruction(operation, turned or None, name)
    return both


def working_part(target: Target, qubits: int) -> Target:
    """The largest region with no dead qubit or coupler, if it has so many qubits, or else all."""
    dead = {
        frozenset(on)
        for places in target.values()
        for on, properties in places.items()
        if on and properties and (properties.error or 0) >= _DEAD
    }
    if not dead or (coupling := target.build_coupling_map()) is None:
        return target
    alive = [
        (a, b)
        for a, b in coupling.get_edges()
        if dead.isdisjoint(map(frozenset, [(a,), (b,), (a, b)]))
    ]
    region = set(CouplingMap(alive).largest_connected_component()) if alive else set()
    if len(region) < max(qubits, 1):
        return target
    return restricted(target, lambda on: region.issuperset(on) and frozenset(on) not in dead)


def chance_of_no_error(ops: Iterable[Op], target: Target) -> float | None:
    """That each operation succeeds once, by its reported error. None if none has one."""
    errors = []
    for op in ops:
        if isinstance(op, Gate | Measure | Reset):
            name = op.name if isinstance(op, Gate) else type(op).__name__.lower()
            properties = target[name].get(wires_of(op)) if name in target else None
            if properties and properties.error is not None:
                errors.append(properties.error)
    return math.prod(1 - error for error in errors) if errors else None
