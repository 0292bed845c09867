"""A reduction, and its three written forms."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field

from lambdarho.display import dirac, latex, outline


@dataclass(slots=True)
class Node:
    """A term, with the rule and the probability of the step that led to it."""

    term: str
    rule: str | None = None
    probability: float = 1.0
    children: list[Node] = field(default_factory=list, repr=False)
    cut: bool = False
    """Whether it could take another step, but the limit was reached."""


@dataclass(frozen=True, slots=True)
class Trace:
    root: Node
    results: list[tuple[float, str]]
    """Each normal form with its total probability, the likeliest first."""
    unfinished: float
    """The probability of the terms at which the limit stopped the trace."""
    steps: int
    legend: dict[str, str] = field(default_factory=dict)
    """The matrices that the terms mention by name."""
    branching: bool = True
    """Whether the relation is Table 2's →, and not Table 7's ⇝."""

    def nodes(self) -> Iterator[tuple[Node, Node | None, str, str]]:
        """Each node in reading order, with its parent, its own prefix and that of what follows."""
        pending: list[tuple[Node, Node | None, str, str]] = [(self.root, None, "", "")]
        while pending:
            yield (entry := pending.pop())
            node, indent = entry[0], entry[3]
            for child in reversed(node.children):
                prefixes = outline.branch_prefixes(indent, child is node.children[-1])
                pending.append(
                    (child, node, *(prefixes if node.children[1:] else (indent, indent)))
                )

    def to_text(self) -> str:
        lines = []
        for node, parent, prefix, below in self.nodes():
            arrow = f"→{dirac.number(node.probability)}" if self.branching else "⇝"
            lines.append(f"{prefix}{arrow} [{node.rule}] {node.term}" if parent else node.term)
            lines += [f"{below}…"] * node.cut
        lines += ["normal forms:"] * bool(self.results)
        lines += [f"  {dirac.number(p)}  {self.legend.get(t, t)}" for p, t in self.results]
        lines += [*self._stopped(), *outline.legend_lines(self.legend)]
        return "\n".join(lines) + "\n"

    def to_dot(self) -> str:
        lines = ["digraph trace {", '  node [shape=box, fontname="monospace"];']
        numbers: dict[int, int] = {}
        for node, parent, _, _ in self.nodes():
            numbers[id(node)] = number = len(numbers)
            style = ", style=dashed" if node.cut else "" if node.children else ", peripheries=2"
            lines.append(f"  n{number} [label={_quoted([node.term])}{style}];")
            if parent:
                label = _quoted([f" {node.rule}, {dirac.number(node.probability)}"])
                lines.append(f"  n{numbers[id(parent)]} -> n{number} [label={label}];")
        notes = [f"{dirac.number(p)}  {term}" for p, term in self.results]
        notes = ["normal forms:", *notes, *self._stopped(), *outline.legend_lines(self.legend)]
        lines += [
            f"  note{k} [shape=plaintext, label={_quoted(notes[k : k + 8])}];"
            for k in range(0, len(notes), 8)
        ]
        return "\n".join([*lines, "}\n"])

    def to_latex(self) -> str:
        paragraphs = []
        for node, parent, prefix, _ in self.nodes():
            probability = latex.math(dirac.number(node.probability))
            arrow = rf"\longrightarrow_{{{probability}}}" if self.branching else r"\rightsquigarrow"
            step = rf"{arrow}\;{latex.math(f'[{node.rule}] ')}" if parent else ""
            bullet = r"\llap{$\bullet\;$}" if prefix.endswith("─ ") else ""
            indent = rf"\setlength{{\leftskip}}{{{min(len(prefix), 60) / 2}em}}\hangindent=2em"
            paragraphs.append(
                rf"{indent}\leavevmode{bullet}${step}{latex.math(node.term + ' …' * node.cut)}$"
            )
        paragraphs.append(r"\setlength{\leftskip}{0em}Normal forms:")
        paragraphs += [f"${latex.math(f'{dirac.number(p)} : {term}')}$" for p, term in self.results]
        return latex.document(
            [*paragraphs, *(s.replace("--", "-{}-") for s in self._stopped())], self.legend
        )

    def to_json(self) -> dict[str, object]:
        numbers: dict[int, int] = {}
        nodes = []
        for node, parent, _, _ in self.nodes():
            numbers[id(node)] = len(numbers)
            step = {"parent": parent and numbers[id(parent)], "rule": node.rule}
            nodes.append({"term": node.term, **step, "probability": node.probability})
        results = [{"probability": p, "term": term} for p, term in self.results]
        totals = {"unfinished": self.unfinished, "steps": self.steps, "legend": self.legend}
        return {"nodes": nodes, "results": results, **totals}

    def _stopped(self) -> list[str]:
        if not self.unfinished:
            return []
        return [
            f"Stopped at the limit of {self.steps} steps, with probability "
            f"{self.unfinished:.6g} unfinished. Raise it with --max-steps."
        ]


def _quoted(lines: list[str]) -> str:
    """A Graphviz label, wrapped and set to the left."""
    wrapped = [piece for line in lines for piece in textwrap.wrap(line, 70, max_lines=20)]
    escaped = (
        piece.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") for piece in wrapped
    )
    return '"' + "".join(piece + "\\l" for piece in escaped) + '"'
