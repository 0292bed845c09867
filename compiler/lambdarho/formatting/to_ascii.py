"""Respelling a tree in ASCII. A sign stays where no spelling is sure to mean the same."""

import unicodedata
from typing import NamedTuple

from lambdarho.formatting.roles import RESULTS, Role, Roles, name_of
from lambdarho.formatting.trees import (
    SUFFIXES,
    Node,
    Part,
    Token,
    first_token,
    kind_of,
    sign_of,
    token,
    with_gap,
)

SIGNS = {"λ": "\\", "⊗": "&", "⊸": "-o", "∀": "forall", "≠": "!=", "≤": "<=", "≥": ">=", "↔": "<->"}

LOCAL_SIGNS = {
    "match": ("⇒", "=>"),
    "function_type": ("→", "->"),
    "sum_type": ("⊕", "+"),
    "type_name": ("⊤", "unit"),
}
"""Those of Λ(U) whose ASCII is respelled in one kind of node only."""

_LOCAL = dict(LOCAL_SIGNS.values())
_BRACKETS = str.maketrans("⟨⟩", "<>")
_WRAPPABLE = ("name", "group", "matrix", "outer", "ket", "annotated", "for", "when", "letcase")


class _Operand(NamedTuple):
    """A piece of a run, with the arguments and suffixes that it has taken so far."""

    start: int | None
    """Where it begins, or None if that depends on what a name stands for."""
    role: Role
    takes: Role
    """The role of the name that a `(` would come right after."""
    is_pi: bool = False
    """With a superscript, it is then a measurement."""


def to_ascii(node: Node, roles: Roles) -> Node:
    kind, parts = node
    if kind == "expr":
        return Node(kind, _run(parts, roles))
    if kind == "name":
        return Node(kind, [first_token(node).spelled(_name(node, roles))])
    if kind == "raised":
        return _power(first_token(node))
    if kind == "header":
        dialect = name_of(Node("name", parts[1:])).replace("°", "-o")
        return Node(kind, [parts[0], first_token(parts[1]).spelled(dialect)])
    return Node(kind, [_single(part, roles) for part in parts])


def _single(part: Part, roles: Roles) -> Part:
    """A part that must stay one part."""
    if isinstance(part, Token):
        if part.sign.startswith('"'):
            return part.spelled(part.sign)  # Its quotes are plain, and its path is as typed.
        sign = "letcase" if part.sign == "letcase°" and roles.mixing else part.sign
        return part.spelled(SIGNS.get(sign) or _LOCAL.get(sign) or sign.translate(_BRACKETS))
    if part.kind == "raised":  # Q lets `!²` parse, and `!^2` would be another tree.
        return part
    pieces = _pieces(part, roles)
    return pieces[0] if len(pieces) == 1 else _group(pieces)


def _pieces(node: Node, roles: Roles) -> list[Part]:
    if node.kind == "number" and not (first := first_token(node)).sign.isascii():
        above, below = unicodedata.normalize("NFKC", first.sign).split("⁄")
        return [Node("number", [first.spelled(above)]), token("/"), Node("number", [token(below)])]
    if node.kind == "root" and roles.is_builtin("sqrt"):
        root, operand = node.parts
        assert isinstance(operand, Node)
        inner = _pieces(operand, roles)
        if "\n" in first_token(operand).gap or operand.kind != "group" or len(operand.parts) != 3:
            inner = [Node("group", [token("("), Node("expr", inner), token(")")])]
        return [Node("name", [first_token(root).spelled("sqrt")]), with_gap(inner[0], "")]
    return [to_ascii(node, roles)]


def _run(run: list[Part], roles: Roles) -> list[Part]:
    done: list[Part] = []
    operand: _Operand | None = None
    leading, divides = True, False
    for k, part in enumerate(run):
        if isinstance(part, Token):
            if part.sign != "-" or operand:  # A minus that negates starts nothing new.
                leading, divides = part.sign not in ("*", "/"), part.sign == "/"
            operand = None
            done.append(_single(part, roles))
            continue
        following = kind_of(run[k + 1]) if k + 1 < len(run) else ""
        start = len(done)
        if part.kind == "adjoint" and operand and _can_invert(done, operand, roles):
            done[operand.start :] = _inverse(done[operand.start :], first_token(part))
        elif part.kind == "root" and operand and not divides and operand.role is not Role.OTHER:
            # A number multiplies a root that follows it, but not a call.
            if operand.role is Role.NUMBER and roles.is_builtin("sqrt"):
                done += [token("*", " "), *_pieces(part, roles)]
                start += 1
            else:
                done.append(to_ascii(part, roles))
        elif part.kind == "number" and not (leading and following not in {*SUFFIXES, "root"}):
            done.append(_single(part, roles))
        else:
            done += _pieces(part, roles)
        extended = _extended(operand, part, start, roles)
        divides &= operand is None or extended.start == operand.start
        operand, leading = extended, False
    return done


def _extended(last: _Operand | None, part: Node, start: int, roles: Roles) -> _Operand:
    """The operand that ends with this part."""
    if last and part.kind in SUFFIXES:
        role = Role.OTHER if last.is_pi or part.kind == "adjoint" else last.role
        if part.kind == "positions" and role is not Role.OTHER:  # It may pick bits.
            role = Role.UNKNOWN
        takes = Role.OTHER
        if part.kind in ("power", "raised"):
            exponent = part if part.kind == "power" else _power(first_token(part))
            takes = roles.of(exponent.parts[-1])
        return _Operand(last.start, role, takes)
    if last and part.kind == "group" and last.takes in RESULTS:
        return _Operand(last.start, RESULTS.get(last.role, last.role), Role.OTHER)
    if last and part.kind == "group" and last.takes is Role.UNKNOWN:
        return _Operand(None, Role.UNKNOWN, Role.UNKNOWN)
    if part.kind in ("box", "inj"):  # In `!Ry (1)†` the parenthesis belongs to what is boxed.
        return _Operand(start, Role.OTHER, Role.UNKNOWN)
    role = roles.of(part)
    return _Operand(start, role, role, name_of(part) in ("π", "pi"))


def _can_invert(done: list[Part], operand: _Operand, roles: Roles) -> bool:
    known = operand.start is not None and kind_of(done[operand.start]) in _WRAPPABLE
    return known and roles.is_builtin("inv")


def _inverse(pieces: list[Part], dagger: Token) -> list[Part]:
    name = Node("name", [token("inv", first_token(pieces[0]).gap)])
    only = pieces[0]
    grouped = isinstance(only, Node) and only.kind == "group" and len(only.parts) == 3
    if grouped and len(pieces) == 1 and "\n" not in dagger.gap:
        return [name, with_gap(only, "")]
    inner = Node("expr", [with_gap(only, ""), *pieces[1:]])
    return [name, Node("group", [token("("), inner, dagger.spelled(")")])]


def _group(pieces: list[Part]) -> Node:
    inner = Node("expr", [with_gap(pieces[0], ""), *pieces[1:]])
    return Node("group", [token("(", first_token(pieces[0]).gap), inner, token(")")])


def _power(raised: Token) -> Node:
    exponent = unicodedata.normalize("NFKC", raised.sign.removeprefix("⁻"))
    leaf = Node("number" if exponent.isdigit() else "name", [token(exponent)])
    return Node("power", [raised.spelled("^"), *[token("-")] * (raised.sign[0] == "⁻"), leaf])


def _name(node: Node, roles: Roles) -> str:
    if len(roles.spellings.get(name_of(node), ())) > 1:
        return first_token(node).sign
    name, sign = name_of(node), sign_of(node.parts[0])
    if name == "π":
        return "pi" if roles.is_builtin("pi") else name
    # Without their subscripts, `₁x` and `inj₀` would not be names.
    return sign if name[0].isdigit() or name in ("inj0", "inj1") else name
