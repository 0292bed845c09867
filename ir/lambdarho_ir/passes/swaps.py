"""Turn each SWAP outside all branches and loops into a renaming of the wires after it.

Assumes any valid circuit. Guarantees no SWAP at the top level. The outputs may move to other wires.
"""

from dataclasses import replace

from lambdarho_ir.circuit import Circuit, Gate, Op, Wire, rename


def rename_swaps(circuit: Circuit) -> Circuit:
    where: dict[Wire, Wire] = {}
    ops: list[Op] = []
    for op in circuit.body:
        if isinstance(op, Gate) and op.name == "swap":
            a, b = op.wires
            where[a], where[b] = where.get(b, b), where.get(a, a)
        else:
            ops += rename([op], where, {}) if where else [op]
    outputs = tuple(where.get(wire, wire) for wire in circuit.outputs)
    return replace(circuit, body=tuple(ops), outputs=outputs)
