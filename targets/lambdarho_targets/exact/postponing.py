"""Running each gate as late as it can, so that fewer qubits are alive at once."""

from collections.abc import Iterable

from lambdarho_targets.exact.steps import Apply, If, Observe, Step, While, nested


def postponed(steps: list[Step]) -> list[Step]:
    """The same steps, where a gate waits until a step other than a gate depends on it."""
    ordered: list[Step] = []
    waiting: list[Apply] = []
    for step in steps:
        if isinstance(step, Apply):
            waiting.append(step)
            continue
        needed, due, later = _qubits(nested([step])), [], []
        for gate in reversed(waiting):
            if needed.isdisjoint(gate.qubits):
                later.append(gate)
            else:
                needed.update(gate.qubits)
                due.append(gate)
        waiting = later[::-1]
        if isinstance(step, If):
            step = If(step.condition, postponed(step.then), postponed(step.otherwise))
        elif isinstance(step, While):
            step = While(step.condition, postponed(step.body))
        ordered += [*reversed(due), step]
    return [*ordered, *waiting]


def _qubits(steps: Iterable[Step]) -> set[int]:
    qubits: set[int] = set()
    for step in steps:
        qubits.update([step.qubit] if isinstance(step, Observe) else getattr(step, "qubits", ()))
    return qubits
