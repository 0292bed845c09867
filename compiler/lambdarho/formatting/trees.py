"""Syntax trees that keep every token, and what stands between the tokens."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

SUFFIXES = frozenset({"power", "raised", "positions", "adjoint"})
PATTERNS = frozenset({"split", "typed_name", "result_pattern", "pattern_group", "pair_pattern"})

# A gap holds only blanks and comments, so any other character starts a comment.
_COMMENT = re.compile(r"[^\s\u200b-\u200d\u2060\ufeff].*")


class Token(NamedTuple):
    sign: str
    """As the parser reads it."""
    typed: str
    """As it is to be written."""
    gap: str
    """The blanks and comments before it."""
    start: int = -1

    def spelled(self, sign: str) -> Token:
        return Token(sign, sign, self.gap, self.start)


class Node(NamedTuple):
    """Its kind is a rule of the grammar. The root ends with an empty token, for the last gap."""

    kind: str
    parts: list[Part]


Part: TypeAlias = Node | Token


def token(sign: str, gap: str = "") -> Token:
    return Token(sign, sign, gap)


def kind_of(part: Part | None) -> str:
    """A node's kind, or nothing."""
    return part.kind if isinstance(part, Node) else ""


def sign_of(part: Part | None) -> str:
    """A token's sign, or nothing."""
    return part.sign if isinstance(part, Token) else ""


def first_token(part: Part) -> Token:
    while isinstance(part, Node):
        part = part.parts[0]
    return part


def last_token(part: Part) -> Token:
    while isinstance(part, Node):
        part = part.parts[-1]
    return part


def with_gap(part: Part, gap: str) -> Part:
    if isinstance(part, Token):
        return part._replace(gap=gap)
    return Node(part.kind, [with_gap(part.parts[0], gap), *part.parts[1:]])


def walk(root: Part) -> Iterator[Part]:
    """Each node before its parts, in the order of the text."""
    pending = [root]
    while pending:
        yield (part := pending.pop())
        if isinstance(part, Node):
            pending += reversed(part.parts)


def outline(root: Node) -> list[str]:
    """Equal for two trees exactly if they have one shape and the same signs."""
    return [p.sign if isinstance(p, Token) else f"{p.kind} {len(p.parts)}" for p in walk(root)]


def comment_in(line: str) -> str:
    """The comment in one line of a gap, if there is one."""
    found = _COMMENT.search(line)
    return found[0] if found else ""


def comments_in(root: Node) -> list[str]:
    gaps = [part.gap for part in walk(root) if isinstance(part, Token) and len(part.gap) > 0]
    return _COMMENT.findall("\n".join(gaps))
