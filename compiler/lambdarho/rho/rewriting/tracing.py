"""A whole reduction: a tree where measurements branch, and otherwise a line."""

from collections import deque

from lambdarho.display.traces import Node, Trace
from lambdarho.rho.rewriting.printing import Printer
from lambdarho.rho.rewriting.rules import Strategy, step
from lambdarho.rho.rewriting.terms import Term, alike


def trace(term: Term, strategy: Strategy, measures: bool, max_steps: int) -> Trace:
    """Reduce breadth first, so that a branch that never ends does not hide the others."""
    printer = Printer()
    root = Node(printer(term))
    pending = deque([(root, term, 1.0)])
    normal: dict[Term, float] = {}
    steps, unfinished = 0, 0.0
    while pending:
        node, term, probability = pending.popleft()
        found = step(term, strategy, measures)
        if found is None:
            term = next((other for other in normal if alike(other, term)), term)
            normal[term] = normal.get(term, 0.0) + probability
        elif steps >= max_steps:
            node.cut = True
            unfinished += probability
        else:
            steps += 1
            for share, reduct in found.reducts:
                node.children.append(Node(printer(reduct), found.rule, share))
                pending.append((node.children[-1], reduct, probability * share))
    results = sorted(
        ((p, printer(term)) for term, p in normal.items()), key=lambda r: (-round(r[0], 12), r[1])
    )
    return Trace(root, results, unfinished, steps, printer.definitions(), branching=measures)
