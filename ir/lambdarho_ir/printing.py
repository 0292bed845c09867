"""The printed form of the IR, and the pieces that every textual target shares with it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lambdarho_ir.angles import format_call
from lambdarho_ir.circuit import Assign, Block, Branch, Circuit, Gate, Measure, Reset
from lambdarho_ir.conditions import And, Condition, Not, Or, Xor, as_constant, equals

# Deeper blocks are not indented further, or the text would grow with the square of the depth.
_MAX_INDENT = 40
_SIGNS = {Xor: " ^ ", And: " && ", Or: " || "}


@dataclass(frozen=True, slots=True)
class Notation:
    """How a language with `if`, `else`, `while` and braces spells each operation."""

    gate: Callable[[Gate], str]
    measure: Callable[[Measure], str]
    reset: Callable[[Reset], str]
    assign: Callable[[Assign], str]
    condition: Callable[[Condition, bool], str]


def write_condition(condition: Condition, bit: str = "c{}") -> str:
    """The condition with C's operators, and brackets around each operand that has its own."""
    if isinstance(condition, int):
        return bit.format(condition)
    if (known := as_constant(condition)) is not None:
        return str(known).lower()
    operands = (condition.operand,) if isinstance(condition, Not) else condition.operands
    texts = [
        ("{}" if isinstance(operand, int | Not) else "({})").format(write_condition(operand, bit))
        for operand in operands
    ]
    return f"!{texts[0]}" if isinstance(condition, Not) else _SIGNS[type(condition)].join(texts)


def write_test(condition: Condition, value: bool) -> str:
    """That the condition has this value, as the printed IR and the pictures say it."""
    if isinstance(condition, int):
        return f"c{condition} = {int(value)}"
    return write_condition(equals(condition, value))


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
        if isinstance(op, Gate):
            lines.append(indent + notation.gate(op))
        elif isinstance(op, Branch):
            lines.append(f"{indent}if {notation.condition(op.condition, bool(op.one))} {{")
            write_block(op.one or op.zero, notation, lines, depth + 1)
            if op.one and op.zero:
                lines.append(indent + "} else {")
                write_block(op.zero, notation, lines, depth + 1)
            lines.append(indent + "}")
        elif isinstance(op, Measure):
            lines.append(indent + notation.measure(op))
        elif isinstance(op, Reset):
            lines.append(indent + notation.reset(op))
        elif isinstance(op, Assign):
            lines.append(indent + notation.assign(op))
        else:
            lines.append(f"{indent}while {notation.condition(op.condition, op.value)} {{")
            write_block(op.body, notation, lines, depth + 1)
            lines.append(indent + "}")


_IR = Notation(
    gate=lambda op: " ".join([format_call(op.name, op.angles), *(f"q{w}" for w in op.wires)]),
    measure=lambda op: f"measure q{op.wire} -> c{op.bit}",
    reset=lambda op: f"reset q{op.wire}",
    assign=lambda op: f"c{op.bit} := {write_condition(op.value)}",
    condition=write_test,
)


def to_text(circuit: Circuit, comments: Sequence[str] = ()) -> str:
    """The circuit as `lrho compile --to ir` prints it. Each comment is one line."""
    lines = [f"# {line}" for line in (*comments, *describe_interface(circuit))]
    lines += [f"qubits {circuit.wires}", f"bits {circuit.bits}"]
    write_block(circuit.body, _IR, lines)
    return "\n".join(lines) + "\n"
