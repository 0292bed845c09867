"""Stim's circuit format. Wire k is qubit k, and the bits are the measurement record."""

from collections.abc import Iterator, Sequence
from math import fsum

from lambdarho_ir.circuit import Branch, Circuit, CircuitFault, Gate, Measure, Reset
from lambdarho_ir.printing import describe_interface
from lambdarho_targets.stabilizer.feedback import with_records
from lambdarho_targets.stabilizer.noise import Noise, with_noise

_NAMES = {"sdg": "S_DAG", "sx": "SQRT_X"}


def for_stim(circuit: Circuit) -> Circuit:
    """The circuit as Stim gets it, with its results as places in the record."""
    return with_records(with_noise(circuit))


def to_stim(circuit: Circuit, comments: Sequence[str] = ()) -> str:
    """The text of what `for_stim` gave. Each comment is one line."""
    lines = [f"# {line}" for line in (*comments, *describe_interface(circuit))]
    rows: list[tuple[str, list[str]]] = []
    for name, targets in _instructions(circuit):
        # The targets of a correlated error are one product, and those of the rest act in turn.
        if rows and rows[-1][0] == name and not name.startswith("E"):
            rows[-1][1].extend(targets)
        else:
            rows.append((name, targets))
    return "\n".join([*lines, *(" ".join([name, *targets]) for name, targets in rows), ""])


def _instructions(circuit: Circuit) -> Iterator[tuple[str, list[str]]]:
    records = 0
    for op in circuit.body:
        match op:
            case Noise():
                yield from _noise(op)
            case Gate(name, wires):
                yield _NAMES.get(name, name.upper()), list(map(str, wires))
            case Measure(wire):
                records += 1
                yield "M", [str(wire)]
            case Reset(wire):
                yield "R", [str(wire)]
            case Branch(int(record), (), (Gate(name, (wire,)),)):
                yield f"C{name.upper()}", [f"rec[{record - records}]", str(wire)]
            case _:
                raise CircuitFault(f"Stim cannot hold {op}")


def _noise(op: Noise) -> Iterator[tuple[str, list[str]]]:
    chances = dict(zip(op.strings, op.angles, strict=True))
    if len(op.wires) > 1:
        # Each has its chance given that none before it happened.
        left = 1.0
        for k, (string, chance) in enumerate(chances.items()):
            name = "ELSE_CORRELATED_ERROR" if k else "E"
            paulis = [f"{p}{wire}" for p, wire in zip(string, op.wires, strict=True) if p != "I"]
            yield f"{name}({_number(chance / max(left, chance))})", paulis
            left -= chance
        return
    x, y, z = (_number(chances.get(letter, 0)) for letter in "XYZ")
    if len(chances) == 1:
        name = f"{op.strings[0]}_ERROR({_number(op.angles[0])})"
    elif max(op.angles) - min(op.angles) < 1e-14 * max(op.angles) and len(chances) == 3:
        # Stim derives an exact model of errors from this, and not from the general channel.
        name = f"DEPOLARIZE1({_number(fsum(op.angles))})"
    else:
        name = f"PAULI_CHANNEL_1({x}, {y}, {z})"
    yield name, [str(op.wires[0])]


def _number(chance: float) -> str:
    """The last digits are noise from the way through an angle, which made 0.1 0.0999…98."""
    return f"{chance:.14g}"
