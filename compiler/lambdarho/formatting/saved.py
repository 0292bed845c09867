"""How a file was saved: its encoding, byte-order mark and line ends, all of which it keeps."""

import re
from contextlib import suppress

from lambdarho.base.source import Source
from lambdarho.formatting.errors import cannot_encode, not_text

LINE_END = re.compile("\r\n|\r|\n")

_UNICODE = ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
_GUESS = "cp1252"


def decode(data: bytes, source: Source) -> tuple[str, str]:
    """A text that encodes to these very bytes, and the encoding in which the compiler read them."""
    if source.guessed:
        # The true code page may be another, and use the five bytes that this one leaves out.
        return data.decode(_GUESS, "surrogateescape"), _GUESS
    for encoding in _UNICODE:
        with suppress(UnicodeDecodeError):
            if Source.of(text := data.decode(encoding), "").text == source.text:
                return text, encoding
    raise not_text(source.name)


def encode(text: str, encoding: str, source: Source) -> bytes:
    with suppress(UnicodeEncodeError):
        data = text.encode(encoding, "surrogateescape")
        # Without a mark the encoding is told from the contents, which have just changed.
        if Source.of_bytes(data, "").text == Source.of(data.decode(encoding, "replace"), "").text:
            return data
    raise cannot_encode(source.name)


def with_line_ends_of(original: str, text: str) -> str:
    """The text with the original's mark, and with the line end that the original has first."""
    found = LINE_END.search(original)
    mark = "\ufeff" if original.startswith("\ufeff") else ""
    return mark + (text.replace("\n", found[0]) if found else text)
