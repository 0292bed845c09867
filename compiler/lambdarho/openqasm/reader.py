"""From a file, and the files that it includes, to a circuit."""

import os
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from lambdarho.base import limits
from lambdarho.base.collector import uncollected
from lambdarho.base.diagnostics import ProgramError
from lambdarho.base.files import read_source
from lambdarho.base.source import Source, Span
from lambdarho.openqasm import errors, library, text_errors
from lambdarho.openqasm import syntax as s
from lambdarho.openqasm.checking import Checker
from lambdarho.openqasm.parser import parse
from lambdarho.openqasm.statements import Interpreter
from lambdarho.openqasm.unitaries import Step, placed
from lambdarho.parsing.errors import raised_point
from lambdarho.parsing.pasted_text import RAISED_POINT
from lambdarho_ir.circuit import Circuit, Gate, Reset, Wire, rename
from lambdarho_ir.conditions import Bit

_LISTS = ("inputs", "outputs", "outcome", "readout", "exhausted")
_VERSION_2 = re.compile(r'\s*(?:OPENQASM\s+2|include\s+"(?:qelib1|hqslib1))')
_VERSIONS = re.compile(r"[23](\.[0-9]+)?")


@dataclass(frozen=True, slots=True)
class Read:
    """What a file means."""

    circuit: Circuit
    """Its inputs and outputs are all the declared qubits, and its outcome all the global bits.

    These come first, in the order of their declarations. Any further wire is reset at the start,
    and is |0⟩ again at the end. The origin of an operation is its statement's `Span`.
    """
    qubits: int
    bits: int
    said: Mapping[str, list[int]]
    """The lists that our own comment gives, such as `inputs`, `outputs` and `outcome`."""
    sources: tuple[Source, ...]
    """The file, and those that it includes."""
    phase: float | None
    """If it has only gates, the file's unitary is exp(i·phase) times that of the circuit."""
    rounding: float
    """A bound on the trace distance by which the rounding of its digits may have moved the result.

    A loop that ends at run time counts as one round.
    """
    inputs: tuple[str, ...]
    """The names of its `input` variables."""
    steps: Sequence[Step] | None
    """If it has only gates, its unitary with its phase, on the declared qubits alone."""


def read(source: Source, define: Mapping[str, object] | None = None) -> Read:
    """`define` has a number or a text for each `input`. Its other names are left alone.

    As in a program, an invisible character counts as a space, and failing that as nothing.
    """
    if not source.text.isascii() and (seen := source.as_seen()).text != source.text:
        with suppress(ProgramError):
            return _read(source, define or {})
        source = seen
    return _read(source, define or {})


def declared(text: str) -> dict[str, list[int]]:
    """The lists such as `// outputs: [0, 2]`, from the comment that heads our own output."""
    line = rf"^ *+(?://|;) *+({'|'.join(_LISTS)}) *+: *+\[([0-9, ]*+)\] *+$"
    lines = re.findall(line.replace(" *+", r"[^\S\n]*+"), text, re.MULTILINE)
    return {key: list(map(int, re.findall(r"[0-9]{1,9}", row))) for key, row in reversed(lines)}


def _read(source: Source, define: Mapping[str, object]) -> Read:
    code = text_errors.without_comments(source)
    version, sources = 2 if _VERSION_2.match(code) else 3, list[Source]()
    try:
        with limits.deep_stack(Span(source, 0, 0)), uncollected():
            if not (statements := _statements(source, version, sources, ())) and not code.strip():
                raise text_errors.no_circuit(source)
            (checker := Checker(version)).check(statements)
            inputs = {
                node.name.name: _given(node.name.name, define[node.name.name])
                for node in statements
                if isinstance(node, s.Declaration) and node.qualifier == "input"
                if node.name.name in define
            }
            (reader := Interpreter(version, checker, inputs)).run(statements)
            return _result(reader, tuple(sources), tuple(inputs))
    except ProgramError as error:
        raise text_errors.with_cause(error, source) from None


def _statements(
    source: Source, version: int, sources: list[Source], including: tuple[str, ...]
) -> list[s.Statement]:
    """Those of the file, with each included file's in the place of its `include`."""
    sources.append(source)
    for found in RAISED_POINT.finditer(source.text) if "·" in source.text else ():
        if text_errors.without_comments(source)[found.start()] == "0":
            raise raised_point(Span(source, *found.span()), "unreadable-qasm")
    including += (os.path.realpath(source.path),) if source.path else ()
    statements: list[s.Statement] = []
    for k, node in enumerate(nodes := parse(source, version)):
        if not isinstance(node, s.Directive):
            statements.append(node)
        elif node.word == "OPENQASM" and not k:
            if not _VERSIONS.fullmatch(node.text):
                raise text_errors.unknown_version(node.span)
        elif node.word == "@" and node is nodes[-1]:
            raise errors.misplaced(node.span, "an annotation", "before a statement")
        elif node.word != "include":
            statements.append(node)
        elif node.text not in library.HEADERS:
            path = (source.path.parent if source.path else Path()) / node.text
            included = read_source(path, node.span)
            if os.path.realpath(path) in including:
                raise text_errors.circular_include(node.span)
            if len(sources) > limits.current().recursion:
                raise errors.too_deep_a_recursion(node.span)
            statements += _statements(included, version, sources, including)
    return statements


def _given(name: str, value: object) -> s.Expression | s.Listed:
    """A value from `--define` is read as an expression of OpenQASM that names no variable."""
    text = str(value).lower() if isinstance(value, bool) else str(value)
    source = Source.of(f"int {name} = {text};", f"<--define {name}>")
    match statements := parse(source, 3):
        case [s.Declaration(initial=initial)] if initial:
            Checker(3).check(statements)
            return initial
    raise errors.wrong_kind(Span(source, 0, len(source.text)), "one value", "something else")


def _result(reader: Interpreter, sources: tuple[Source, ...], inputs: tuple[str, ...]) -> Read:
    machine, gates = reader.machine, reader.gates
    unitary = all([isinstance(op, Gate) for op in machine.ops])
    for slot, span in reader.bits_declared:
        machine.spill(slot, span)
    outcome = [machine.home(slot) for slot, _ in reader.bits_declared]
    order = dict.fromkeys([*outcome, *map(Bit, range(machine.bits))])
    bits = {bit: Bit(k) for k, bit in enumerate(order) if bit != k}
    wires = {w: Wire(k) for k, w in enumerate([*reader.qubits_declared, *gates.spares]) if w != k}
    body = (*map(Reset, gates.spares), *machine.ops)
    if wires or bits:
        body = rename(body, wires, bits)
    qubits = tuple(map(Wire, range(len(reader.qubits_declared))))
    results = tuple(map(Bit, range(len(outcome))))
    circuit = Circuit(gates.wires, machine.bits, body, qubits, qubits, results)
    phase = gates.phase if unitary else None
    said = declared(sources[0].text)
    steps = gates.steps if unitary else None
    if steps and wires:
        steps = placed(steps, [wires.get(Wire(k), k) for k in range(gates.wires)])
    counts = len(qubits), len(results)
    return Read(circuit, *counts, said, sources, phase, gates.rounding, inputs, steps)
