"""Refusals of a value that is of another kind than its place needs."""

from lambdarho.base.diagnostics import ProgramError
from lambdarho.calculi.rho.elaboration.values import Callee, Item, kind_of


def wrong_kind(item: Item, wanted: str, remedy: str) -> ProgramError:
    if isinstance(item.value, Callee):
        name, parameters = item.value.name, ", ".join(item.value.parameters)
        message, remedy = f"`{name}` needs its arguments", f"write `{name}({parameters})`"
        return ProgramError("wrong-arguments", message, item.span, remedy)
    message = f"expected {wanted}, but this is {kind_of(item.value)}"
    return ProgramError("wrong-kind", message, item.span, remedy)
