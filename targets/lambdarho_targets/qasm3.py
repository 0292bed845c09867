"""OpenQASM 3, in the subset that every reader takes alike.

There is one qubit register and one bit register, and each condition is `c[i] == true` or
`c[i] == false`. Readers refuse or misread `!c[i]`, `c[i] == 1`, whole registers and `switch`.
"""

from collections.abc import Sequence

from lambdarho_ir.angles import format_call
from lambdarho_ir.circuit import Circuit, Gate
from lambdarho_ir.printing import Notation, describe_interface, write_block


def _gate(gate: Gate) -> str:
    call = format_call("U" if gate.name == "u" else gate.name, gate.angles)
    return f"{call} q[{'], q['.join(map(str, gate.wires))}];"


NOTATION = Notation(
    gate=_gate,
    measure=lambda op: f"c[{op.bit}] = measure q[{op.wire}];",
    reset=lambda op: f"reset q[{op.wire}];",
    condition=lambda bit, value: f"(c[{bit}] == {str(value).lower()})",
)


def to_qasm3(circuit: Circuit, comments: Sequence[str] = ()) -> str:
    """The text of the circuit. Each comment is one line."""
    lines = ["OPENQASM 3.0;", *(f"// {line}" for line in (*comments, *describe_interface(circuit)))]
    lines += ['include "stdgates.inc";', f"qubit[{circuit.wires}] q;"]
    if circuit.bits:
        lines.append(f"bit[{circuit.bits}] c;")
    write_block(circuit.body, NOTATION, lines)
    return "\n".join(lines) + "\n"
