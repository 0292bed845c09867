"""From a grammar to its LALR tables, by lark. The result is plain data, fit for JSON."""

from typing import Any

from lark import Lark
from lark.parsers.lalr_analysis import Shift


def analyse(grammar: str) -> dict[str, Any]:
    """The fields of a `Tables`."""
    lark: Any = Lark(grammar, parser="lalr", maybe_placeholders=False)
    table = lark.parser.parser.parser.parse_table
    numbers = {rule: k for k, rule in enumerate(lark.rules)}
    actions = [
        {
            str(symbol): target if action is Shift else ~numbers[target]
            for symbol, (action, target) in table.states[state].items()
        }
        for state in range(len(table.states))
    ]
    used = [symbol for rule in lark.rules for symbol in rule.expansion if symbol.is_term]
    kept = {symbol.name for symbol in used if not symbol.filter_out}
    assert not any(symbol.filter_out and symbol.name in kept for symbol in used)
    terminals = sorted(
        lark.terminals, key=lambda t: (-t.priority, -t.pattern.max_width, -len(t.pattern.value))
    )
    patterns = {terminal.name: terminal.pattern.to_regexp() for terminal in terminals}
    (ignored,) = lark.ignore_tokens
    return {
        "blank": patterns.pop(ignored),
        "patterns": patterns,
        "spellings": {t.name: t.pattern.value for t in terminals if t.pattern.type == "str"},
        "kept": sorted(kept),
        "rules": [(str(rule.origin.name), len(rule.expansion), _node(rule)) for rule in lark.rules],
        "actions": actions,
        "first": table.start_states["start"],
        "last": table.end_states["start"],
    }


def _node(rule: Any) -> str | None:
    """A rule whose name starts with `_` or `?` makes no node, unless it has an alias."""
    if rule.alias:
        return str(rule.alias)
    return None if rule.options.expand1 or rule.origin.name[0] == "_" else str(rule.origin.name)
