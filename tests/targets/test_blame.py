"""A device's limit points at the line that breaks it."""

import pytest

import lambdarho
from lambdarho_targets.errors import TargetError
from lambdarho_targets.gate_sets import in_gates
from lambdarho_targets.providers.devices import Device, Limits, excess

PROGRAM = """import "std"
def main = \\x:2. x
  |> CNOT
  |> (\\x. letcase y = π^1 x in {y, T[1] y})
  |> H
  |> (\\x. letcase y = π^1 x in {y, S[1] y})
  |> reset[0]
  |> (\\x. x & |1>)
  |> Ry(0.3)[2]
"""


@pytest.mark.parametrize("profile", ["dynamic", "flat"])
@pytest.mark.parametrize(
    ("limits", "line"),
    [
        (Limits(qubits=2), 8),
        (Limits(reset=False), 7),
        (Limits(conditions=0), 4),
        (Limits(conditions=1), 6),
    ],
)
def test_a_limit(limits, line, profile):
    circuit = lambdarho.parse(PROGRAM).compile(profile=profile).circuit
    assert excess(Device("small", limits, None), circuit).origin.line == line


@pytest.mark.parametrize(("lacking", "line"), [("cx", 3), ("rz", 4), ("ry", 5), ("rx", 8)])
def test_a_missing_gate(lacking, line):
    circuit = lambdarho.parse(PROGRAM).compile().circuit
    with pytest.raises(TargetError) as caught:
        in_gates(circuit, {"rx", "ry", "rz", "cx"} - {lacking})
    assert caught.value.origin.line == line
