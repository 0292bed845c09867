"""Refusals of an OpenQASM file that stands for a program, or for a name in one."""

from collections.abc import Collection

from lambdarho.base.diagnostics import ProgramError, count, did_you_mean
from lambdarho.base.signature import Signature
from lambdarho.base.source import Source, Span


def no_qubits(source: Source) -> ProgramError:
    message, remedy = "the circuit has no qubits", "declare some, as in `qubit[2] q;`"
    return ProgramError("unsupported-qasm", message, Span(source, 0, 0), remedy)


def out_of_range(source: Source, key: str, total: int, noun: str, *, given: bool) -> ProgramError:
    which = f"the {key}" if given else f"the {key} in its comment"
    message = f"{source.name}: {which} must be distinct, and among its {count(total, noun)}"
    remedy = f"give `--{key}` numbers that count from 0, through the registers as they are declared"
    return ProgramError("wiring", message, None, remedy)


def no_outputs(source: Source) -> ProgramError:
    message = f"{source.name}: a program has at least one output"
    return ProgramError("wiring", message, None, "name a qubit, as in `--outputs 0`")


def not_a_circuit(source: Source, key: str) -> ProgramError:
    message = f"{source.name} is no OpenQASM file, so its type says what its {key} must be"
    return ProgramError("wiring", message, None, f"drop `--{key}`; it goes with a .qasm file")


def needs_input(source: Source, signature: Signature, verb: str) -> ProgramError:
    message = f"the circuit is a function, of type `{signature}`, and has no input to {verb} on"
    remedy = "give `--inputs ''` to start all its qubits in |0⟩, or import it into a program"
    return ProgramError("needs-input", message, Span(source, 0, 0), remedy)


def no_entry(source: Source, entry: str) -> ProgramError:
    message = f"{source.name} is one circuit, and has no definition `{entry}`"
    return ProgramError("unknown-name", message, None, "drop `--entry`")


def no_input(source: Source, name: str, known: Collection[str]) -> ProgramError:
    message = f"{source.name} has no `input` called `{name}`"
    remedy = did_you_mean(name, known) or f"declare it, as in `input float {name};`"
    return ProgramError("unknown-name", message, None, remedy)


def input_is_no_number(source: Source, name: str) -> ProgramError:
    message = f"the value bound to `{name}` is no real number"
    remedy = f"{source.name} takes values only for its `input` variables"
    return ProgramError("wrong-kind", message, None, remedy)


def no_definitions(source: Source) -> ProgramError:
    message = "an OpenQASM file has no definitions to compare"
    remedy = "compare it with another file: `lrho equiv A B`"
    return ProgramError("not-in-calculus", message, Span(source, 0, 0), remedy)


def not_formatted(source: Source) -> ProgramError:
    message = "`fmt` does not format OpenQASM"
    remedy = "`lrho compile -O0 FILE` prints the circuit afresh, without its comments"
    return ProgramError("not-in-calculus", message, Span(source, 0, 0), remedy)


def types_differ(*sides: tuple[Source, Signature], circuits: bool) -> ProgramError:
    shown = " and ".join(f"`{source.name} : {signature}`" for source, signature in sides)
    remedy = "only programs of one type can be the same"
    if circuits:
        remedy = (
            "a circuit gets another type from `--inputs`, `--outputs` and `--outcome`; "
            "`--inputs ''` starts all its qubits in |0⟩. These flags go to both files; "
            "in `lrho verify A --against B`, they go to B alone"
        )
    return ProgramError("type-mismatch", f"the types of {shown} differ", None, remedy)


def import_needs_name(span: Span) -> ProgramError:
    remedy = f"write `import {span.text} as NAME`"
    return ProgramError("syntax", "an imported circuit needs a name", span, remedy)


def import_takes_no_name(span: Span) -> ProgramError:
    message = "only a file whose name ends in `.qasm` is imported under a name"
    remedy = f"drop `as {span.text}`; the definitions of a program keep their own names"
    return ProgramError("syntax", message, span, remedy)


def too_many_rounds(span: Span) -> ProgramError:
    message = "a loop of the circuit takes too many rounds for its outcomes to be listed"
    return ProgramError("too-large", message, span, "plain `lrho eval` gives the limit")
