"""Building a calculus's parser from its grammar and the tokens that all of them share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lark import Lark

_TOKENS = Path(__file__).with_name("tokens.lark")


def build_parser(grammars: Sequence[Path], keywords: str, **options: Any) -> Lark:
    text = "\n".join(path.read_text(encoding="utf-8") for path in (*grammars, _TOKENS))
    return Lark(text.replace("KEYWORDS", "|".join(keywords.split())), parser="lalr", **options)
