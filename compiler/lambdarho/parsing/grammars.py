"""A grammar's LALR tables, which are kept in the user's cache folder.

Making them takes longer than compiling most programs. An entry is JSON, so reading one runs no
code. It is written whole, and is ignored unless it is intact and was made from this very grammar.
A cache that cannot be written only costs time.
"""

import json
import os
import zlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.files import write_whole

_HERE = Path(__file__).parent


class Tables(NamedTuple):
    blank: str
    """The pattern of what may stand between tokens."""
    patterns: dict[str, str]
    """Each terminal's pattern, in the order in which they are tried."""
    spellings: dict[str, str]
    """The text of each terminal that has only one."""
    kept: list[str]
    """The terminals that stay in the tree."""
    rules: list[tuple[str, int, str | None]]
    """Each rule's symbol, its length, and the node that it makes, if any."""
    actions: list[dict[str, int]]
    """For each state and symbol, the next state, or ~k to reduce by rule k."""
    first: int
    last: int


def tables_of(grammars: Sequence[Path], keywords: str) -> Tables:
    text = "\n".join(path.read_text("utf-8") for path in (*grammars, _HERE / "tokens.lark"))
    return tables_from(text.replace("KEYWORDS", "|".join(keywords.split())))


def tables_from(text: str) -> Tables:
    """The tables of a grammar that has all its tokens in it."""
    made_from = text + (_HERE / "analysis.py").read_text("utf-8")
    name = f"tables-{zlib.crc32(made_from.encode()):08x}"
    with suppress(OSError, RuntimeError, ValueError):
        checksum, _, body = (cache_folder() / name).read_bytes().partition(b"\n")
        if int(checksum) == zlib.crc32(body) and (entry := json.loads(body))[0] == made_from:
            return Tables(**entry[1])

    from lambdarho.parsing.analysis import analyse

    fields = analyse(text)
    body = json.dumps([made_from, fields]).encode()
    with suppress(OSError, RuntimeError, ProgramError):
        cache_folder().mkdir(parents=True, exist_ok=True, mode=0o700)
        write_whole(cache_folder() / name, b"%d\n%b" % (zlib.crc32(body), body))
    return Tables(**fields)


def cache_folder() -> Path:
    """Raises RuntimeError if the user has no home."""
    # Every command comes here, and importing platformdirs would add about 9 ms to each.
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "lambdarho"
