"""The two common ladders for a NOT under many controls differ in their top rung."""

from dataclasses import replace

from lambdarho_ir.circuit import Circuit, Gate, Op, Wire, touched


def lengthened(circuit: Circuit) -> Circuit | None:
    """Each Toffoli gate at the top of a ladder goes through a spare wire too, if there is one.

    That is one which a conjunction controls, and whose target is none. The channel is the same.
    """
    used, conjunctions = set(circuit.inputs), set[Wire]()
    wires = circuit.wires
    ops: list[Op] = []
    for op in circuit.body:
        if isinstance(op, Gate) and op.name == "ccx":
            *controls, target = op.wires
            if target not in used:
                conjunctions.add(target)
            elif target not in conjunctions and conjunctions.intersection(controls):
                spare, wires = Wire(wires), wires + 1
                rung = Gate("ccx", (*controls, spare), (), op.origin)
                ops += rung, Gate("cx", (spare, target), (), op.origin)
                op = rung
        ops.append(op)
        used |= touched([op])
    return replace(circuit, wires=wires, body=tuple(ops)) if wires > circuit.wires else None
