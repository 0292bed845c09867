"""From text to the tree, by the tables of grammar.lark."""

import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from lambdarho.base.source import Source, Span, name_at
from lambdarho.openqasm import syntax as s
from lambdarho.openqasm import text_errors
from lambdarho.openqasm.values import BOOL, COMPLEX, DURATION, FLOAT, INT, WIDEST, Type, Value
from lambdarho.parsing.driver import Builder, Parser
from lambdarho.parsing.grammars import tables_from

_RESERVED = "OPENQASM include qreg creg gate measure reset barrier if".split()
_RESERVED_IN_3 = (
    "qubit const input output let complex array def extern delay box else for in while switch case"
    " default durationof bit int uint float angle bool duration stretch readonly mutable inv ctrl"
    " negctrl break continue end return true false defcalgrammar defcal cal pragma void"
).split()
_ONLY_IN_3 = (
    "_QUBIT _CONST _INPUT _OUTPUT _LET _COMPLEX _ARRAY _DEF _EXTERN _NOP _DELAY _BOX _ELSE _FOR"
    " _WHILE _SWITCH _DURATIONOF SIZED UNSIZED INV POW CTRL JUMP RETURN TRUTH CALIBRATION PRAGMA"
    " ANNOTATION PHYSICAL QUANTITY"
).split()
_LEVELS = ("++", "||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %")
_PRECEDENCE = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs.split()}
_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "µs": 1e-6, "μs": 1e-6, "ns": 1e-9}
_EXACT_DIGITS = 3
"""A number with no more significant digits than this, such as 0.25, is taken to be meant."""


def parse(source: Source, version: int) -> tuple[s.Statement, ...]:
    block: s.Block = _parser(version).parse(Span(source, 0, len(source.text)))
    return block.statements


class _Parser(Parser):
    def explain(self, rest: Span, expected: set[str]) -> Exception:
        return text_errors.unexpected(rest, expected, self.tables)


@cache
def _parser(version: int) -> Parser:
    tables = tables_from(Path(__file__).with_name("grammar.lark").read_text("utf-8"))
    patterns = dict(tables.patterns)
    reserved = _RESERVED + (_RESERVED_IN_3 if version == 3 else [])
    patterns["NAME"] = patterns["NAME"].replace("RESERVED", "|".join(reserved))
    if version == 2:
        patterns = {name: text for name, text in patterns.items() if name not in _ONLY_IN_3}
        patterns |= {"POWER": r"\^|\*\*", "UNARY": "-(?!>)|[+~√]"}
    return _Parser(tables._replace(patterns=patterns), _BUILDERS.__getitem__)


def _name(span: Span, *_: Span) -> s.Name:
    return s.Name(span, name_at(span))


def _whole(span: Span, digits: str, base: int) -> int:
    if len(digits) > WIDEST // 4:
        raise text_errors.long_number(span)
    return int(digits, base)


@lru_cache(maxsize=1024)
def _small(digits: str) -> Value:
    return Value(INT, int(digits))


def _number(span: Span, token: Span) -> s.Literal:
    text = token.text
    if len(text) < 10 and text.isdigit():
        return s.Literal(span, _small(text))
    text = text.replace("_", "").lower()
    if text.isdigit() or text[1] in "xob":
        return s.Literal(span, Value(INT, _whole(span, text, 10 if text.isdigit() else 0)))
    digits, _, exponent = text.partition("e")
    error = 0.0
    if len(digits.replace(".", "").strip("0")) > _EXACT_DIGITS and "." in digits:
        places = len(digits.partition(".")[2])
        error = float(f"0.{'0' * places}5e{exponent or 0}")
    return s.Literal(span, Value(FLOAT, float(text), error))


def _quantity(span: Span, token: Span) -> s.Literal:
    digits, unit = re.split(r"[ \t]*(?=[a-zµμ]+$)", token.text.replace("_", ""), maxsplit=1)
    if unit == "im":
        return s.Literal(span, Value(COMPLEX, complex(0, float(digits))))
    # Only a device knows how long a `dt` is.
    return s.Literal(span, Value(DURATION, float(digits) * _SECONDS.get(unit, float("nan"))))


def _bit_string(span: Span, token: Span) -> s.Literal:
    if not re.fullmatch(r'"[01](?:_?[01])*"', token.text):
        raise text_errors.no_bit_string(span)
    digits = token.text[1:-1].replace("_", "")
    return s.Literal(span, Value(Type("bit", len(digits)), int(digits, 2)))


def _chain(span: Span, first: s.Expression, *rest: Any) -> s.Expression:
    operands, signs = [first], list[str]()

    def reduce(level: int) -> None:
        while signs and _PRECEDENCE[signs[-1]] >= level:
            right, left = operands.pop(), operands.pop()
            operands.append(s.Binary(left.span.to(right.span), signs.pop(), left, right))

    for sign, operand in zip(rest[::2], rest[1::2], strict=True):
        reduce(_PRECEDENCE[sign.text])
        signs.append(sign.text)
        operands.append(operand)
    reduce(0)
    return operands[0]


def _unary(span: Span, sign: Span, operand: s.Expression) -> s.Expression:
    if sign.text == "√":
        return s.Call(span, "sqrt", (operand,))
    return operand if sign.text == "+" else s.Unary(span, sign.text, operand)


def _raised(span: Span, base: s.Expression, power: Span) -> s.Binary:
    return s.Binary(span, "**", base, s.Literal(power, Value(INT, unicodedata.digit(power.text))))


def _range(span: Span, start: s.Expression | None, *rest: s.Expression | None) -> s.Range:
    return s.Range(span, start, rest[0] if len(rest) == 2 else None, rest[-1])


def _application(
    span: Span, modifiers: tuple[s.Modifier, ...], head: s.Expression, *operands: s.Expression
) -> s.Application:
    duration = None
    if isinstance(head, s.Indexed) and len(head.subscripts) == 1:
        (subscript,) = head.subscripts
        if not isinstance(subscript, s.Range | s.Listed):
            head, duration = head.base, subscript
    if head.span.source.plain[head.span.start] != "(":
        if isinstance(head, s.Name):
            return s.Application(span, modifiers, head, (), operands, duration)
        if isinstance(head, s.Call):
            at = Span(span.source, head.span.start, head.span.start + len(head.name))
            name = s.Name(at, head.name)
            return s.Application(span, modifiers, name, head.arguments, operands, duration)
    raise text_errors.no_gate(head.span)


def _expression(span: Span, inner: s.Expression) -> s.Statement:
    if isinstance(inner, s.Call) and inner.name == "gphase":
        return _application(span, (), inner)
    return s.Evaluated(span, inner)


def _assignment(span: Span, target: s.Expression, value: s.Expression) -> s.Assignment:
    base = target
    while isinstance(base, s.Indexed):
        base = base.base
    if not isinstance(base, s.Name) or base.span.text[0] == "(":
        raise text_errors.no_variable(target.span)
    return s.Assignment(span, target, value)


def _update(span: Span, target: s.Expression, sign: Span, value: s.Expression) -> s.Assignment:
    if sign.text == "~=":
        raise text_errors.no_such_update(sign)
    return _assignment(span, target, s.Binary(span, sign.text[:-1], target, value))


def _declared(kind: str, old: bool = False) -> Builder:
    def build(span: Span, first: Any, second: Any) -> s.Declaration:
        name, size = (first, second) if old else (second, first)
        return s.Declaration(span, s.Declared(span, kind, size), _name(name))

    return build


def _calibration(span: Span, _: Span) -> None:
    raise text_errors.calibration(span)


def _names(_: Span, *names: Span) -> tuple[s.Name, ...]:
    return tuple(map(_name, names))


_BUILDERS: dict[str, Builder] = {
    **dict.fromkeys(["start", "block"], lambda at, *body: s.Block(at, body)),
    **dict.fromkeys(["set", "table"], lambda at, *members: s.Listed(at, members)),
    **dict.fromkeys(["arguments", "modifiers"], lambda _, *parts: parts),
    **dict.fromkeys(["names", "parameters"], _names),
    **dict.fromkeys(["qubits", "qubit_argument"], _declared("qubit")),
    **dict.fromkeys(["old_qubits", "old_qubit_argument"], _declared("qubit", old=True)),
    **dict.fromkeys(["old_bits", "old_bit_argument"], _declared("bit", old=True)),
    "nothing": lambda _: None,
    "version": lambda at, number: s.Directive(at, "OPENQASM", number.text),
    "include": lambda at, path: s.Directive(at, "include", path.typed[1:-1]),
    "pragma": lambda at, text: s.Directive(at, "pragma", text.text.partition("pragma")[2].strip()),
    "annotation": lambda at, text: s.Directive(at, "@", text.text),
    "calibration": _calibration,
    "variable": lambda at, kind, name, value: s.Declaration(at, kind, _name(name), value),
    "constant": lambda at, kind, name, value: s.Declaration(at, kind, _name(name), value, "const"),
    "input": lambda at, kind, name: s.Declaration(at, kind, _name(name), None, "input"),
    "argument": lambda at, kind, name: s.Declaration(at, kind, _name(name)),
    "alias": lambda at, name, target: s.Alias(at, _name(name), target),
    "scalar": lambda at, kind, size: s.Declared(at, kind.text, size),
    "complex": lambda at, *_: s.Declared(at, "complex", None),
    "array": lambda at, of, *shape: of._replace(span=at, shape=shape),
    "reference": lambda at, how, of, *shape: of._replace(span=at, shape=shape, access=how.text),
    "open_reference": lambda at, how, of, rank: of._replace(span=at, rank=rank, access=how.text),
    "gate": lambda at, name, *parts: s.GateDefinition(at, _name(name), *parts),
    "opaque": lambda at, name, angles, on: s.GateDefinition(at, _name(name), angles, on, None),
    "subroutine": lambda at, name, *parts: s.Subroutine(at, _name(name), *parts),
    "extern": lambda at, name, *parts: s.Subroutine(at, _name(name), (), parts[-1], None),
    "application": lambda at, *parts: _application(at, (), *parts),
    "modified": _application,
    "modifier": lambda at, word, argument: s.Modifier(at, word.text, argument),
    "expression": _expression,
    "assignment": _assignment,
    "update": _update,
    "measurement": lambda at, value, target: _assignment(at, target, value),
    "measure": s.Measured,
    "reset": s.Resetting,
    "idle": lambda at, duration, *operands: s.Idle(at, duration, operands),
    "box": lambda at, duration, body: s.Block(at, (s.Idle(at, duration, ()), body)),
    "conditional": s.If,
    "for_loop": lambda at, kind, name, over, body: s.For(at, kind, _name(name), over, body),
    "while_loop": s.While,
    "switch": lambda at, subject, *cases: s.Switch(at, subject, cases),
    "case": lambda at, *parts: s.Case(at, parts[:-1], parts[-1]),
    "jump": lambda at, word, *value: s.Jump(at, word.text, *value),
    "chain": _chain,
    "unary": _unary,
    "power": lambda at, base, sign, power: s.Binary(at, sign.text, base, power),
    "name": _name,
    "physical": lambda at, token: s.Physical(at, _whole(at, token.text[1:], 10)),
    "number": _number,
    "quantity": _quantity,
    "fraction": lambda at, token: s.Literal(at, Value(FLOAT, unicodedata.numeric(token.text))),
    "truth": lambda at, token: s.Literal(at, Value(BOOL, int(token.text == "true"))),
    "bit_string": _bit_string,
    "grouped": lambda at, inner: inner._replace(span=at),
    "call": lambda at, name, *arguments: s.Call(at, name_at(name), arguments),
    "cast": s.Cast,
    "duration_of": s.DurationOf,
    "indexed": lambda at, base, *subscripts: s.Indexed(at, base, subscripts),
    "raised": _raised,
    "range": _range,
}
