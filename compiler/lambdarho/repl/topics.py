"""What `:help NAME` says of a name."""

import re
from collections.abc import Sequence

from lambdarho.calculi.rho.descriptions import descriptions
from lambdarho.calculi.rho.elaboration.builtins import BUILTINS
from lambdarho.calculi.rho.elaboration.modules import library
from lambdarho.calculi.rho.elaboration.values import Callee
from lambdarho.repl.session import Piece

_STANDARD = re.compile(r"^(?:#.*\n)*def (\w+).*(?:\n .*)*", re.MULTILINE)


def topics(pieces: Sequence[Piece]) -> dict[str, str]:
    """The text for each name. The user's shadow the library's, which shadow those built in."""
    found = descriptions()
    for name, value in BUILTINS.items():
        parameters = f"({', '.join(value.parameters)})" if isinstance(value, Callee) else ""
        found[name] = f"{name}{parameters}: {found[name]}"
    for text in _STANDARD.finditer(library().text):
        found[text[1]] = f'# From `import "std"`.\n{text[0]}'
    for piece in pieces:
        if piece.keyword in ("def", "type"):
            found[piece.name] = (piece.prefix + piece.span.typed).strip()
    return found
