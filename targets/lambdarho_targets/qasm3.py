"""OpenQASM 3, in the subset that every reader takes alike.

There is one qubit register and one bit register, and a test of one bit is `c[i] == true` or
`c[i] == false`. Readers refuse or misread `!c[i]`, `c[i] == 1`, whole registers and `switch`.
Expressions and assignments are written only if the circuit was compiled to keep them.
"""

from collections.abc import Sequence

from lambdarho_ir.angles import format_call
from lambdarho_ir.circuit import Circuit, Gate
from lambdarho_ir.conditions import Condition, equals
from lambdarho_ir.printing import Notation, describe_interface, write_block, write_condition


def _gate(gate: Gate) -> str:
    call = format_call("U" if gate.name == "u" else gate.name, gate.angles)
    return f"{call} q[{'], q['.join(map(str, gate.wires))}];"


def _test(condition: Condition, value: bool) -> str:
    if isinstance(condition, int):
        return f"(c[{condition}] == {str(value).lower()})"
    return f"({write_condition(equals(condition, value), 'c[{}]')})"


NOTATION = Notation(
    gate=_gate,
    measure=lambda op: f"c[{op.bit}] = measure q[{op.wire}];",
    reset=lambda op: f"reset q[{op.wire}];",
    assign=lambda op: f"c[{op.bit}] = {write_condition(op.value, 'c[{}]')};",
    condition=_test,
)


def to_qasm3(circuit: Circuit, comments: Sequence[str] = ()) -> str:
    """The text of the circuit. Each comment is one line."""
    lines = ["OPENQASM 3.0;", *(f"// {line}" for line in (*comments, *describe_interface(circuit)))]
    lines += ['include "stdgates.inc";', f"qubit[{circuit.wires}] q;"]
    if circuit.bits:
        lines.append(f"bit[{circuit.bits}] c;")
    write_block(circuit.body, NOTATION, lines)
    return "\n".join(lines) + "\n"
