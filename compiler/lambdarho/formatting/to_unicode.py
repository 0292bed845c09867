"""Respelling a tree with the signs of the papers."""

from lambdarho.formatting.roles import Roles, name_of
from lambdarho.formatting.to_ascii import LOCAL_SIGNS, SIGNS
from lambdarho.formatting.trees import (
    SUFFIXES,
    Node,
    Part,
    Token,
    first_token,
    kind_of,
    sign_of,
    token,
    walk,
    with_gap,
)

_SIGNS = {plain: sign for sign, plain in SIGNS.items()}
_BRACKETS = str.maketrans("<>", "⟨⟩")
_BRACKETED = frozenset({"ket", "outer", "pair", "unpair", "pair_pattern", "program"})
_HOLDS_VALUES = frozenset({"expr", "power", "root"})
_PIPES = ("|>", ">>")


def to_unicode(node: Node, roles: Roles) -> Node:
    kind = node.kind
    parts: list[Part] = [
        part.spelled(_sign(part.sign, kind, roles))
        if isinstance(part, Token)
        else to_unicode(part, roles)
        for part in node.parts
    ]
    if kind in _HOLDS_VALUES:
        for k, part in enumerate(parts):
            name = name_of(part)
            is_pi = name == "pi" or (name == "measure" and _is_applied(parts, k))
            if is_pi and roles.is_builtin(name):
                parts[k] = Node("name", [first_token(part).spelled("π")])
    return Node(kind, _with_daggers(parts) if kind == "expr" and roles.is_builtin("inv") else parts)


def _sign(sign: str, kind: str, roles: Roles) -> str:
    if kind in _BRACKETED:
        return sign.translate(_BRACKETS)
    if kind in LOCAL_SIGNS and sign == LOCAL_SIGNS[kind][1]:
        return LOCAL_SIGNS[kind][0]
    if kind == "header":
        return sign.replace("-o", "°")
    if sign == "letcase" and roles.mixing:
        return "letcase°"
    return sign if kind == "name" else _SIGNS.get(sign, sign)


def _is_applied(run: list[Part], k: int) -> bool:
    """Whether `measure^m` stands at k, in a place where `π^m` cannot be taken for a number."""
    before = run[k - 1] if k else None
    power, after = [*run[k + 1 : k + 3], None, None][:2]
    if not isinstance(power, Node) or power.kind not in ("power", "raised"):
        return False
    if after is None or isinstance(after, Token):
        return sign_of(before) in _PIPES and sign_of(after) in ("", *_PIPES)
    # In `measure^f(2)`, the parenthesis may belong to the exponent. In ASCII, `½` has one too.
    named = kind_of(power.parts[-1]) == "name" or sign_of(power.parts[-1]) == "ⁿ"
    return after.kind not in SUFFIXES and not (named and after.kind in ("group", "number"))


def _with_daggers(run: list[Part]) -> list[Part]:
    """`inv(T)` becomes `T†`. A longer operand reads better in its parentheses."""
    done: list[Part] = []
    for part in run:
        if done and name_of(done[-1]) == "inv" and (gate := _only_name(part)):
            done[-1] = with_gap(gate, first_token(done[-1]).gap)
            part = Node("adjoint", [token("†")])
        done.append(part)
    return done


def _only_name(part: Part) -> Part | None:
    match part:
        case Node("group", [_, Node("expr", [Node("name") as name]), _]):
            broken = any(isinstance(p, Token) and "\n" in p.gap for p in walk(part))
            return None if broken else name
    return None
