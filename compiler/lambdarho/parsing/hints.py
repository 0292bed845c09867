"""Remedies for what is written out of habit from Qiskit, Q#, Python or a textbook."""

import re

from lambdarho.base.diagnostics import (
    InvalidLiteral,
    Malformed,
    ProgramError,
    TypeMismatch,
    UnknownValue,
    WrongArguments,
    WrongKind,
)
from lambdarho.base.source import Span, name_at

_MEASURE = (
    "measure with `measure[0] t`, and branch on the result: `let (b, y) = … in if b then … else …`"
)
_NAMES = (
    (r"(?i)ccnot", "did you mean `CCX`?"),
    (r"(?i)hadamard", "did you mean `H`?"),
    (r"C(R[xyz]|P|U)", r"a controlled gate is written `ctrl(\1(…))`"),
    (r"C(S|T|SX)", r"a controlled gate is written `ctrl(\1)`"),
    (r"Controlled", "a controlled gate is written `ctrl(G)`"),
    (r"Adjoint|dagger", "the adjoint of a gate is written `inv(G)` or `G†`"),
    (r"R1|(?i:phase)", "the phase gate is `P(θ)`"),
    (r"M|MResetZ|MeasureEachZ|measure_all", _MEASURE),
    (r"([XYZHST])([0-9]+)", r"define it, or give the gate a position, from 0: `\1[\2]`"),
    (r"[0-9]+", "a ket takes no subscript; its place in a tensor product says which qubit it is"),
)
_LOOKALIKES = str.maketrans("ΗΙΡΤΧΥΖНІРТХУЅС", "HIPTXYZHIPTXYSC")

_GATE = r"\b(?:[HXYZST]|[ST]dg|SX|CNOT|C[XYZH]|C?SWAP|CCX)"
_NOT_A_CALL = (Malformed, WrongKind, InvalidLiteral)
_NOT_INFIX = (Malformed, WrongArguments, WrongKind)
_OPERAND = r"[^\s(){},=!<>]+"
_TEST = rf"{_OPERAND}(?: *[=!<>]=? *{_OPERAND})?"
_AFTER_A_VALUE = r"(?<=[\w\])])(?<!\bif)(?<!\bin)(?<!\bthen)(?<!\belse)"
_FORMS = (
    (Malformed, rf"({_OPERAND}) *% *({_OPERAND})", r"a remainder is written `mod(\1, \2)`"),
    (Malformed, r"%", "a remainder is written `mod(a, b)`"),
    (
        _NOT_INFIX,
        rf"({_TEST}){_AFTER_A_VALUE} +(and|or|xor) +({_TEST})",
        r"`\2` stands in front: `\2(\1, \3)`",
    ),
    (_NOT_INFIX, rf"{_AFTER_A_VALUE} +(and|or|xor) ", r"`\1` stands in front: `\1(a, b)`"),
    (Malformed, r"&&", "write `and(a, b)`"),
    (Malformed, r"\|\|(?![-01+]+[>⟩])", "write `or(a, b)`"),
    (Malformed, rf"(?<=[\s(])[!~]({_OPERAND})", r"write `not(\1)`"),
    (
        Malformed,
        rf"= +({_OPERAND} *(?:[=!]=|[<>]=?) *{_OPERAND}) +in\b",
        r"outside `if`, a comparison stands in parentheses: `(\1)`",
    ),
    (_NOT_A_CALL, rf"({_GATE})\((\d+(?:, *\d+)*)\)", r"positions go in brackets: `\1[\2] t`"),
    (_NOT_A_CALL, rf"({_GATE})\((\w+), *(\w+)\)", r"join the states first: `\1 (\2 & \3)`"),
    (
        (WrongKind, TypeMismatch),
        rf"({_GATE}) +([a-z]\w*)\[([\d, ]+)\]",
        r"positions follow the gate: `\1[\3] \2`",
    ),
    (
        WrongKind,
        r"\bif +\(?(?:measure|π|pi\^)",
        "name the outcome first: `let (b, y) = measure[0] t in if b then … else …`",
    ),
    (
        TypeMismatch,
        rf"({_GATE}) *([&⊗]) *({_GATE}) *\|",
        r"bracket the product: `(\1 \2 \3) |…>`",
    ),
    (Malformed, r"\b(?:np|numpy|math)\.(\w+)", r"there are no modules; write `\1`"),
    (Malformed, r"(\d+) *°", r"angles are in radians: `\1 * pi/180`"),
    (Malformed, r"->|→", "a function is written `\\\\x. t`, and its type `A -o B`"),
    (Malformed, r"\blambda +(\w+) *:", r"a function is written `\\\1. t`"),
    (Malformed, r"/\*", "a comment runs from `#` or `//` to the end of its line"),
    (Malformed, r"\*\*", "a power is written `a^b`"),
    (
        Malformed,
        r"[⁰¹²³⁴-⁹ⁿ⁺⁻]+",
        "a superscript is one number or `ⁿ`; write others as `^(n - 1)`",
    ),
    (Malformed, r"/ *(\d+)√(\d+)", r"this is ambiguous; write `/(\1√\2)` or `/\1 * √\2`"),
)
_NEAR = 30


def remedy_for(error: ProgramError, span: Span) -> str | None:
    if isinstance(error, UnknownValue):
        return _for_name(name_at(span))
    start, end = max(0, span.start - _NEAR), min(span.end, span.start + _NEAR) + _NEAR
    for kinds, pattern, remedy in _FORMS:
        near = re.compile(pattern).finditer(span.source.plain, start, end)
        for found in near if isinstance(error, kinds) else ():
            if found.start() <= span.end and found.end() > span.start:
                return found.expand(remedy)
    return None


def _for_name(name: str) -> str | None:
    if (latin := name.translate(_LOOKALIKES)) != name and latin.isascii():
        return f"this has a Greek or Cyrillic letter; did you mean `{latin}`?"
    matches = ((re.fullmatch(pattern, name), remedy) for pattern, remedy in _NAMES)
    return next((found.expand(remedy) for found, remedy in matches if found), None)
