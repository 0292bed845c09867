"""A proof tree, as text or as LaTeX."""

from __future__ import annotations

from dataclasses import dataclass

from lambdarho.display import latex, outline

_RULES = {
    "ax_ρ": r"\mathsf{ax}_\rho",
    "ax_am": r"\mathsf{ax}_{\mathsf{am}}",
    "⊸i": r"\multimap_i",
    "⊸e": r"\multimap_e",
    "∀i": r"\forall_i",
    "∀e": r"\forall_e",
    "⊗": r"\otimes",
    "π₁": r"\pi_1",
    "π₂": r"\pi_2",
    "⊤-I": r"\top\textsf{-I}",
    "→-I": r"{\to}\textsf{-I}",
    "→-E": r"{\to}\textsf{-E}",
    "⊗-I": r"{\otimes}\textsf{-I}",
    "⊗-E": r"{\otimes}\textsf{-E}",
    "⊕₀-I": r"{\oplus_0}\textsf{-I}",
    "⊕₁-I": r"{\oplus_1}\textsf{-I}",
    "⊕-E": r"{\oplus}\textsf{-E}",
}
# A subtree that would make a figure wider (in characters) or taller than this is set apart.
_WIDTH, _HEIGHT, _ROW = 170, 10, 5
_LONGEST = 900


@dataclass(frozen=True, slots=True)
class Judgement:
    rule: str
    conclusion: str
    premises: list[Judgement]


@dataclass(frozen=True, slots=True)
class Derivation:
    root: Judgement
    legend: dict[str, str]
    """The matrices that the terms mention by name."""

    def to_text(self) -> str:
        """Each conclusion, with its premises below it."""
        lines, pending = [], [(self.root, "", "")]
        while pending:
            judgement, prefix, below = pending.pop()
            lines.append(f"{prefix}[{judgement.rule}] {judgement.conclusion}")
            for k, premise in enumerate(reversed(judgement.premises)):
                pending.append((premise, *outline.branch_prefixes(below, last=k == 0)))
        return "\n".join([*lines, *outline.legend_lines(self.legend)]) + "\n"

    def to_latex(self) -> str:
        """A whole document. A large tree is cut into numbered parts, as in the paper."""
        order, pending = [], [self.root]
        while pending:
            order.append(pending.pop())
            pending += order[-1].premises
        parts: list[str] = []
        done: list[_Figure] = []
        for judgement in reversed(order):
            first = len(done) - len(judgement.premises)
            done[first:] = [_figure(judgement, done[first:], parts)]
        numbered = [rf"\fitted{{({k + 1})\quad {part}}}" for k, part in enumerate(parts)]
        return latex.document([*numbered, rf"\fitted{{{done[0].code}}}"], self.legend)


@dataclass(frozen=True, slots=True)
class _Figure:
    code: str
    width: int
    height: int


def _figure(judgement: Judgement, premises: list[_Figure], parts: list[str]) -> _Figure:
    for k in sorted(range(len(premises)), key=lambda k: -premises[k].width):
        if sum(premise.width for premise in premises) > _WIDTH or premises[k].height >= _HEIGHT:
            parts.append(premises[k].code)
            premises[k] = _Figure(f"({len(parts)})", 6, 1)
    per_row = max(_ROW, int(len(premises) ** 0.5) + 1)
    rows = [premises[k : k + per_row] for k in range(0, len(premises), per_row)]
    above = r" \\ ".join(r" \qquad ".join(premise.code for premise in row) for row in rows)
    if len(rows) > 1:
        above = rf"\begin{{array}}[b]{{c}} {above} \end{{array}}"
    text = judgement.conclusion
    if len(text) > _LONGEST:  # TeX has a largest dimension.
        text = f"{text[: _LONGEST // 2]} … {text[-_LONGEST // 2 :]}"
    rule = _RULES.get(judgement.rule, rf"\mathsf{{{judgement.rule}}}")
    code = f"\\dfrac{{{above}}}\n{{{latex.math(text)}}}\\,{{{rule}}}"
    width = max(len(text), sum(premise.width for premise in premises)) + 6
    return _Figure(code, width, 1 + max((premise.height for premise in premises), default=0))
