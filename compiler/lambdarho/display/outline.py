"""What traces and proof trees share as text."""

from collections.abc import Mapping

# Deeper levels are not indented further, or the text would grow with the square of the depth.
_MAX_INDENT = 120


def branch_prefixes(indent: str, last: bool) -> tuple[str, str]:
    """What goes before a child's first line, and before the lines below it."""
    indent = indent[:_MAX_INDENT]
    return (indent + "└─ ", indent + "   ") if last else (indent + "├─ ", indent + "│  ")


def legend_lines(legend: Mapping[str, str]) -> list[str]:
    lines = [f"  {name} = {value}" for name, value in legend.items()]
    return ["where", *lines] if lines else []
