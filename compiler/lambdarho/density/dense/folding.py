"""Noise that is written with a qubit of its own, as a channel that needs none."""

import numpy as np

from lambdarho.density import groups, states
from lambdarho.density.dense.steps import Apply, Channel, Prepare

_MOST_HELPERS = 2


def folded(first: Prepare, second: Apply) -> Channel | None:
    """The two steps as one, if new qubits meet one other qubit and are then dead.

    That is how amplitude damping is written, and each qubit more makes a noisy group 4 times as
    large.
    """
    new = first.writes
    if not first.factors or len(new) > _MOST_HELPERS or len(second.reads) != len(new) + 1:
        return None
    if not all([qubit in second.reads and qubit in second.dead for qubit in new]):
        return None
    if len(second.choices) > 1 or len(second.choices[0]) > 1:
        return None
    (kept,) = set(second.reads).difference(new)
    if kept in second.dead:
        return None
    start = groups.in_order(groups.merged(states.of_literal(first.factors).groups), range(len(new)))
    unitary = states.product((*new, kept), second.choices[0][0][1]).matrix()
    blocks = unitary.reshape(len(start), 2, len(start), 2)
    operators = np.einsum("iajb,jk->ikab", blocks, start).reshape(-1, 2, 2)
    return Channel(second.origin, (kept,), (), [own for own in operators if own.any()])
