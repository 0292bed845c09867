"""What the parts of the walk over expressions need of the whole."""

from typing import Protocol, TypeAlias

from lambdarho.calculi.rho import syntax as s
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.elaboration.annotations import TypeReader
from lambdarho.calculi.rho.elaboration.expansion import Expansion
from lambdarho.calculi.rho.elaboration.scope import Scope
from lambdarho.calculi.rho.elaboration.values import Item, Value

Meaning: TypeAlias = Value | t.Binder


class Walker(Protocol):
    names: Scope[Meaning]
    types: TypeReader
    expansion: Expansion

    def item(self, expr: s.Expr) -> Item: ...

    def term(self, expr: s.Expr) -> t.Term: ...
