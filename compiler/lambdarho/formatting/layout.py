"""From a tree to text. The author's line breaks stay, and the tree gives each line its indent."""

from lambdarho.formatting.spacing import spaces
from lambdarho.formatting.trees import Node, Token, comment_in, first_token, kind_of, sign_of

_STEP = 2
_DEEPEST = 80
"""Lines are indented no further, or the size of a deep program would be quadratic."""

_CLOSERS = frozenset(")]}>⟩")
_CHAINS = frozenset({"expr", "comparison", "widths", "arrow"})


def lay_out(root: Node) -> str:
    page = _Page()
    previous = ""
    for part in root.parts:
        first = first_token(part)
        # Q and Λ(U) have no node for the header, so its name is a bare token.
        if previous == "calculus" and isinstance(part, Token):
            page.advance(first.gap, _STEP, _STEP, space=True)
        else:
            page.start_declaration(first.gap)
        _write(page, part, "start", None)
        previous = sign_of(part)
    return page.text()


def _write(page: "_Page", part: Node | Token, parent: str, inherited: int | None) -> None:
    """The gap before the part is already written. A chain of `let` or `else` inherits an indent."""
    if isinstance(part, Token):
        page.put(part.typed)
        return
    kind, parts = part
    if len(parts) == 1:
        _write(page, parts[0], kind, inherited)
        return
    outer, column = page.indent, page.column
    inner = outer + _STEP
    level = outer if page.is_fresh else inner if inherited is None else inherited
    if kind == "matrix" and "\n" not in first_token(parts[1]).gap:
        inner = column + 1
    _write(page, parts[0], kind, None)
    for k, space in enumerate(spaces(part, parent), 1):
        sign = sign_of(parts[k])
        is_tail = k == len(parts) - 1 and kind in ("let", "unpair", "if")
        closes = sign in _CLOSERS and kind != "comparison"
        if closes:
            indent = outer
        elif sign in ("in", "then", "else", "until", "{") or kind in _CHAINS:
            indent = level
        elif kind == "if" and sign_of(parts[k - 1]) in ("then", "else"):
            indent = level + _STEP
        else:
            indent = level if is_tail else inner
        comments = inner if closes else indent
        page.advance(first_token(parts[k]).gap, indent, comments, space=space)
        if sign == "{" and page.is_fresh:
            outer, inner = level, level + _STEP
        chained = is_tail or (kind == kind_of(parts[k]) == "arrow")
        _write(page, parts[k], kind, level if chained else None)


class _Page:
    """The lines so far, and the one that is being written."""

    def __init__(self) -> None:
        self._lines: list[str] = []
        self._pieces: list[str] = []
        self.indent = 0
        self.column = 0

    @property
    def is_fresh(self) -> bool:
        return not self._pieces

    def text(self) -> str:
        return "".join([line + "\n" for line in self._lines]).rstrip("\n") + "\n" * any(self._lines)

    def put(self, text: str) -> None:
        self._pieces.append(text)
        self.column += len(text)

    def advance(self, gap: str, indent: int, comments: int, *, space: bool) -> None:
        """Cross a gap. If it breaks the line, go on at `indent`."""
        if "\n" not in gap:
            if space:
                self.put(" ")
            return
        first, *between, _ = gap.split("\n")
        self._end_line(comment_in(first))
        for line in between:
            self._own_line(comment_in(line), comments)
        self.indent = self.column = min(indent, _DEEPEST)

    def start_declaration(self, gap: str) -> None:
        """A comment that was indented under the declaration before stays there."""
        lines = gap.split("\n")
        # Only at the end of the file can a gap end in a comment.
        margin = 0 if comment_in(lines[-1]) or len(lines) == 1 else len(lines.pop())
        under = 0 if self.is_fresh else self.indent
        if not self.is_fresh:
            self._end_line(comment_in(lines.pop(0)))
        for line in lines:
            comment = comment_in(line)
            if not comment or len(line) - len(comment) <= margin:
                under = 0
            self._own_line(comment, under)
        self.indent = self.column = 0

    def _end_line(self, comment: str) -> None:
        code = " " * self.indent + "".join(self._pieces)
        self._lines.append(f"{code}  {comment}" if comment else code)
        self._pieces.clear()

    def _own_line(self, comment: str, indent: int) -> None:
        if comment:
            self._lines.append(" " * min(indent, _DEEPEST) + comment)
        elif self._lines and self._lines[-1]:
            self._lines.append("")
