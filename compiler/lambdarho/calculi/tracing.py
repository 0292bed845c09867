"""A whole reduction, in any calculus: a tree where measurements branch, and otherwise a line."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import TypeVar

from lambdarho.display.traces import Node, Trace

State = TypeVar("State")


def explore(
    start: State,
    step: Callable[[State], tuple[str, Sequence[tuple[float, State]]] | None],
    show: Callable[[State], str],
    alike: Callable[[State, State], bool],
    max_steps: int,
    has_ended: Callable[[State], bool] = lambda _: False,
) -> Trace:
    """Reduce breadth first, so that a branch that never ends does not hide the others.

    A state that `has_ended` is a result if the limit stops it, although it could take a step.
    """
    root = Node(show(start))
    pending = deque([(root, start, 1.0)])
    normal: list[tuple[State, str]] = []
    weights: dict[int, float] = {}
    steps, unfinished = 0, 0.0
    while pending:
        node, state, probability = pending.popleft()
        found = step(state)
        if found is None or (steps >= max_steps and has_ended(state)):
            k = next((k for k, (other, _) in enumerate(normal) if alike(other, state)), len(normal))
            normal += [(state, node.term)] * (k == len(normal))
            weights[k] = weights.get(k, 0.0) + probability
        elif steps >= max_steps:
            node.cut = True
            unfinished += probability
        else:
            steps += 1
            for share, reduct in found[1]:
                node.children.append(Node(show(reduct), found[0], share))
                pending.append((node.children[-1], reduct, probability * share))
    results = [(weight, normal[k][1]) for k, weight in weights.items()]
    results.sort(key=lambda result: (-round(result[0], 12), result[1]))
    return Trace(root, results, unfinished, steps)
