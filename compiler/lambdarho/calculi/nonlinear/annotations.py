"""Types as a program writes them."""

from lambdarho.base.source import Span
from lambdarho.calculi.debruijn.reading import Tree
from lambdarho.calculi.nonlinear import errors, types
from lambdarho.calculi.nonlinear.types import BIT, UNIT, Former, Type, Unknown

_NAMED = {"unit": UNIT, "⊤": UNIT, "bit": BIT}
_SIGNS = {"function_type": "->", "sum_type": "+", "product_type": "&"}


class Annotations:
    """Those of one definition, throughout which a type variable is the same."""

    def __init__(self) -> None:
        self._variables: dict[str, tuple[Unknown, Span]] = {}

    def type_of(self, tree: Tree) -> Type:
        if tree.kind == "type_group":
            return self.type_of(tree.children[0])
        if tree.kind in _SIGNS:
            return Former(_SIGNS[tree.kind], tuple([self.type_of(part) for part in tree.children]))
        if tree.text in _NAMED:
            return _NAMED[tree.text]
        if not tree.text[0].isupper():
            raise errors.unknown_type(tree.text, tree.span)
        return self._variables.setdefault(tree.text, (Unknown(), tree.span))[0]

    def require_general(self) -> None:
        """A variable stands for any type, so inference must have left each one open."""
        open_: dict[Unknown, str] = {}
        for name, (variable, span) in self._variables.items():
            found = types.resolve(variable)
            if isinstance(found, Former) or found in open_:
                raise errors.too_general(name, types.show(found, names=open_)[0], span)
            open_[found] = name
