"""The printed form of the IR, and the pieces that every textual target shares with it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import assert_never

from lambdarho_ir.angles import format_call
from lambdarho_ir.circuit import Bit, Block, Branch, Circuit, Gate, Loop, Measure, Reset

# Deeper blocks are not indented further, or the text would grow with the square of the depth.
_MAX_INDENT = 40


@dataclass(frozen=True, slots=True)
class Notation:
    """How a language with `if`, `else`, `while` and braces spells each operation."""

    gate: Callable[[Gate], str]
    measure: Callable[[Measure], str]
    reset: Callable[[Reset], str]
    condition: Callable[[Bit, bool], str]


def describe_interface(circuit: Circuit) -> list[str]:
    """The lines that say where a circuit takes its argument and leaves its result."""
    lines = [
        f"inputs: {list(circuit.inputs)}",
        f"outputs: {list(circuit.outputs)}",
        f"outcome: {list(circuit.outcome)}",
    ]
    optional = {"readout": circuit.readout, "exhausted": circuit.exhausted}
    return lines + [f"{name}: {list(bits)}" for name, bits in optional.items() if bits]


def write_block(block: Block, notation: Notation, lines: list[str], depth: int = 0) -> None:
    """Append a line for each operation to `lines`."""
    indent = "  " * min(depth, _MAX_INDENT)
    for op in block:
        match op:
            case Gate():
                lines.append(indent + notation.gate(op))
            case Measure():
                lines.append(indent + notation.measure(op))
            case Reset():
                lines.append(indent + notation.reset(op))
            case Branch(bit, zero, one):
                lines.append(f"{indent}if {notation.condition(bit, bool(one))} {{")
                write_block(one or zero, notation, lines, depth + 1)
                if one and zero:
                    lines.append(indent + "} else {")
                    write_block(zero, notation, lines, depth + 1)
                lines.append(indent + "}")
            case Loop(bit, value, body):
                lines.append(f"{indent}while {notation.condition(bit, value)} {{")
                write_block(body, notation, lines, depth + 1)
                lines.append(indent + "}")
            case _:
                assert_never(op)


_IR = Notation(
    gate=lambda op: " ".join([format_call(op.name, op.angles), *(f"q{w}" for w in op.wires)]),
    measure=lambda op: f"measure q{op.wire} -> c{op.bit}",
    reset=lambda op: f"reset q{op.wire}",
    condition=lambda bit, value: f"c{bit} = {int(value)}",
)


def to_text(circuit: Circuit, comments: Sequence[str] = ()) -> str:
    """The circuit as `lrho compile --to ir` prints it. Each comment is one line."""
    lines = [f"# {line}" for line in (*comments, *describe_interface(circuit))]
    lines += [f"qubits {circuit.wires}", f"bits {circuit.bits}"]
    write_block(circuit.body, _IR, lines)
    return "\n".join(lines) + "\n"
