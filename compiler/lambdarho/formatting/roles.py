"""What names stand for, as far as the text alone shows it.

A spelling such as `inv(G)` depends on whether `inv` is still the built-in name, and on where G
begins. Types are not at hand, since a program need not have any to be formatted. So this is
cautious: a name that is bound anywhere counts as bound everywhere.
"""

from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise
from pathlib import Path

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.files import read_source
from lambdarho.base.source import Source, Span, name_at
from lambdarho.calculi.rho.elaboration.builtins import BUILTINS
from lambdarho.calculi.rho.elaboration.modules import LIBRARY
from lambdarho.calculi.rho.elaboration.values import Callee, Pi
from lambdarho.formatting.reading import read
from lambdarho.formatting.trees import (
    PATTERNS,
    SUFFIXES,
    Node,
    Part,
    first_token,
    kind_of,
    sign_of,
    walk,
)

_ON_GATES = ("ctrl", "inv", "pow", "kraus", "array")
_DECLARING = ("definition", "alias", "forall")
_BINDING = PATTERNS | {"binder", "function", "let", "unpair", "match", "letcase"}


class Role(Enum):
    NUMBER = auto()
    FORMULA = auto()
    """It takes arguments in parentheses, and gives a number."""
    GATE_MAKER = auto()
    """It takes arguments, and gives a gate or a channel."""
    TEMPLATE = auto()
    """It takes arguments, and may give anything."""
    OTHER = auto()
    """It is no number, and takes no arguments."""
    UNKNOWN = auto()


@dataclass(frozen=True, slots=True)
class Roles:
    mixing: bool
    """Whether the header makes `letcase` mean `letcase°`."""
    bound: dict[str, Role] = field(default_factory=dict)
    spellings: dict[str, set[str]] = field(default_factory=dict)
    """How each name is written where it is bound. If `x₁` and `x1` both are, they may be two."""
    _runs: dict[int, tuple[Node, Role]] = field(default_factory=dict)
    """By identity, or nested parentheses would take quadratic time. The node keeps its id alive."""

    def is_builtin(self, name: str) -> bool:
        return name not in self.bound

    def of(self, part: Part) -> Role:
        """The role of one piece of an expression, without its suffixes."""
        match kind_of(part):
            case "name":
                return self.bound.get(name := name_of(part)) or _builtin(name) or Role.UNKNOWN
            case "number" | "root":
                return Role.NUMBER
            case "group" if isinstance(part, Node) and len(part.parts) == 3:
                return self.of(part.parts[1])
            case "expr" if isinstance(part, Node):
                if id(part) not in self._runs:
                    self._runs[id(part)] = part, self._of_run(part.parts)
                return self._runs[id(part)][1]
            case kind:
                return Role.UNKNOWN if kind in ("if", "comparison") else Role.OTHER

    def _of_run(self, run: list[Part]) -> Role:
        if len(run) == 1:
            return self.of(run[0])
        roles: list[Role] = []
        for before, part in pairwise([None, *run]):
            kind, last = kind_of(part), roles[-1] if roles and kind_of(before) else None
            if kind in ("power", "raised"):
                # `π^2` is a number or a measurement, by where it stands.
                roles += [Role.UNKNOWN] * (name_of(before) in ("π", "pi"))
            elif kind == "positions":  # They place a gate, or pick bits.
                roles.append(Role.UNKNOWN)
            elif kind == "group" and last in RESULTS:
                roles.append(RESULTS[roles.pop()])
            elif kind == "group" and (last is Role.UNKNOWN or kind_of(before) in SUFFIXES):
                roles.append(Role.UNKNOWN)
            elif isinstance(part, Node):
                roles.append(self.of(part))
        if set(roles) == {Role.NUMBER}:
            return Role.NUMBER
        return Role.OTHER if Role.OTHER in roles else Role.UNKNOWN

    def bind(self, name: str, role: Role) -> None:
        self._runs.clear()
        earlier = self.bound.get(name) or _builtin(name) or role
        self.bound[name] = role if earlier is role else Role.UNKNOWN


RESULTS = {Role.FORMULA: Role.NUMBER, Role.GATE_MAKER: Role.OTHER, Role.TEMPLATE: Role.UNKNOWN}
"""For each role that takes arguments, that of the call."""


def roles_in(tree: Node, source: Source) -> Roles:
    head = tree.parts[0]
    dialect = sign_of(head.parts[1]) if isinstance(head, Node) and head.kind == "header" else ""
    roles = Roles(dialect.endswith(("°", "-o")))
    _gather(tree, source, roles, set())
    return roles


def name_of(part: Part | None) -> str:
    """The name that a part is, if it is one."""
    if part is None or kind_of(part) != "name":
        return ""
    sign = first_token(part).sign
    return sign if sign.isascii() else name_at(Span(Source("", sign), 0, len(sign)))


def imported_path(written: str, importer: Source) -> Path:
    folder = importer.path.parent if importer.path else Path()
    return LIBRARY if written == "std" else folder / written


def _builtin(name: str) -> Role | None:
    if isinstance(value := BUILTINS.get(name), Callee):
        return Role.GATE_MAKER if name[0].isupper() or name in _ON_GATES else Role.FORMULA
    return None if value is None else Role.NUMBER if isinstance(value, Pi) else Role.OTHER


def _gather(tree: Node, source: Source, roles: Roles, seen: set[Path]) -> None:
    for declaration in tree.parts:
        if isinstance(declaration, Node) and declaration.kind == "import":
            if name := name_of(declaration.parts[-1]):  # A circuit, which may be a gate.
                roles.bind(name, Role.UNKNOWN)
                roles.spellings.setdefault(name, set()).add(first_token(declaration.parts[-1]).sign)
            else:
                _import(imported_path(sign_of(declaration.parts[1])[1:-1], source), roles, seen)
        for node in walk(declaration):
            if isinstance(node, Node) and (_role_of_names(node.kind) or node.kind in _DECLARING):
                for part in filter(name_of, node.parts):
                    roles.spellings.setdefault(name_of(part), set()).add(first_token(part).sign)
            if isinstance(node, Node) and (role := _role_of_names(node.kind)):
                # A binder's type is a node of its own, so these are the bound names.
                for name in filter(None, map(name_of, node.parts)):
                    roles.bind(name, role)
            match node:
                case Node("let", [_, Node("binder", [named]), *_]):  # It may name a number.
                    roles.bind(name_of(named), Role.UNKNOWN)
        if isinstance(declaration, Node) and declaration.kind == "definition":
            takes = kind_of(declaration.parts[2]) == "parameters"
            role = Role.TEMPLATE if takes else roles.of(declaration.parts[-1])
            roles.bind(name_of(declaration.parts[1]), role)


def _role_of_names(kind: str) -> Role | None:
    if kind in _BINDING:
        return Role.OTHER
    return {"for": Role.NUMBER, "parameters": Role.UNKNOWN}.get(kind)


def _import(path: Path, roles: Roles, seen: set[Path]) -> None:
    try:
        source = read_source(path)
        if (place := path.resolve()) in seen:
            return
        seen.add(place)
        tree = read(source, source.text)
    except ProgramError:
        # A file that cannot be read may define anything.
        roles.bound.update(dict.fromkeys(BUILTINS.keys() - {"π"}, Role.UNKNOWN))
        return
    _gather(tree, source, roles, seen)
