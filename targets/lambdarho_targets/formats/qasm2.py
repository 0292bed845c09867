"""OpenQASM 2, with no gates but those of the original `qelib1.inc`.

A condition tests a whole register, so each bit is a register of its own: bit k is `ck[0]`.
"""

import re
from collections.abc import Iterator, Sequence

from lambdarho_ir.angles import format_call
from lambdarho_ir.circuit import Branch, Circuit, CircuitFault, Gate, Measure, Op, Reset
from lambdarho_ir.printing import describe_interface
from lambdarho_targets.bits import without_assignments
from lambdarho_targets.gate_sets import in_gates

_NAMES = {name: name for name in "x y z h s sdg t tdg rx ry rz cx cy cz ch ccx crz".split()}
_NAMES |= {"u": "u3", "p": "u1", "cp": "cu1"}
# The grammar has no real number without a point, such as 1e-05.
_BARE_EXPONENT = re.compile(r"(?<![\d.])(\d+)e")


def to_qasm2(circuit: Circuit, comments: Sequence[str] = ()) -> str:
    """The text of a flat circuit. Each comment is one line."""
    circuit = without_assignments(circuit)
    lines = ["OPENQASM 2.0;", *(f"// {line}" for line in (*comments, *describe_interface(circuit)))]
    lines += ['include "qelib1.inc";', f"qreg q[{circuit.wires}];"]
    lines += [f"creg c{bit}[1];" for bit in range(circuit.bits)]
    for op in in_gates(circuit, _NAMES).body:
        lines += _statements(op)
    return "\n".join(lines) + "\n"


def _statements(op: Op) -> Iterator[str]:
    match op:
        case Measure(wire, bit):
            yield f"measure q[{wire}] -> c{bit}[0];"
        case Reset(wire):
            yield f"reset q[{wire}];"
        case Branch(_, zero, one):
            for value, arm in enumerate((zero, one)):
                yield from (f"if (c{op.bit} == {value}) {_gate(inner)}" for inner in arm)
        case _:
            yield _gate(op)


def _gate(op: Op) -> str:
    if not isinstance(op, Gate):
        raise CircuitFault("OpenQASM 2 needs a flat circuit")
    call = _BARE_EXPONENT.sub(r"\1.0e", format_call(_NAMES[op.name], op.angles))
    return f"{call} {', '.join(f'q[{wire}]' for wire in op.wires)};"
