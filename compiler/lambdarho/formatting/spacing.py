"""Whether a space stands between two neighbours on a line."""

import re
from itertools import pairwise

from lambdarho.formatting.trees import (
    SUFFIXES,
    Node,
    Part,
    first_token,
    kind_of,
    last_token,
    sign_of,
)

_ALL_TIGHT = frozenset({"power", "root", "box", "binder"})
_NONE_AFTER = frozenset({"(", "[", "\\", "λ", "∀", "..", "meas"})
_NONE_BEFORE = frozenset({")", "]", ",", ".", ".."})
_ARITHMETIC = frozenset("+-*/")
_CALLED = frozenset({"name", "power", "raised", "box", "inj"})
# Closed up, `2² ³` and `2i ²` would be read as other tokens.
_ABSORBS = re.compile(r".*[⁰¹²³⁴-⁹]|[0-9].*[ij]")


def spaces(node: Node, parent: str) -> list[bool]:
    """For each part but the first, whether a space comes before it."""
    if node.kind in ("expr", "widths"):
        return _in_run(node.parts)
    if node.kind in _ALL_TIGHT:
        return [node.kind == "binder" and parent == "let"] * (len(node.parts) - 1)
    return [_in_form(node.kind, left, right) for left, right in pairwise(node.parts)]


def _in_form(kind: str, left: Part, right: Part) -> bool:
    before, after = sign_of(left), sign_of(right)
    if before in _NONE_AFTER or after in _NONE_BEFORE or kind_of(right) == "parameters":
        return False
    if kind in ("pair", "unpair", "pair_pattern"):
        return before not in ("<", "⟨") and after not in (">", "⟩")
    return kind in ("for", "when") or (before != "{" and after != "}")


def _in_run(run: list[Part]) -> list[bool]:
    """`n-1` and `f(x)` are the author's to choose, as are `n - 1` and `f (x)`."""
    touches = [not first_token(part).gap for part in run]
    signs = [sign_of(part) for part in run]
    numeric = ("+" in signs or "-" in signs) and _is_formula(run)

    def is_tight(k: int) -> bool:
        between = 0 < k < len(run) - 1 and not signs[k - 1] and touches[k] and touches[k + 1]
        return between and signs[k] in _ARITHMETIC and (numeric or signs[k] in "*/")

    def spaced(k: int) -> bool:
        left, right = kind_of(run[k - 1]), kind_of(run[k])
        if signs[k - 1]:
            negates = signs[k - 1] == "-" and (k == 1 or bool(signs[k - 2]))
            return not (negates or is_tight(k - 1))
        if signs[k]:
            return not is_tight(k)
        if right in SUFFIXES:
            return right == "raised" and bool(_ABSORBS.fullmatch(last_token(run[k - 1]).sign))
        return not (touches[k] and (right == "root" or (right == "group" and left in _CALLED)))

    return [spaced(k) for k in range(1, len(run))]


def _is_formula(run: list[Part]) -> bool:
    """Whether the run has no ket or matrix, and no application other than what may be a call."""
    kinds = [kind_of(part) for part in run]
    return not {"ket", "outer", "matrix"}.intersection(kinds) and all(
        not (left and right) or right in SUFFIXES or (right == "group" and left in _CALLED)
        for left, right in pairwise(kinds)
    )
