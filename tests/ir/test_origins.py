"""Each operation knows its place in the source, and nothing else about it depends on that."""

import base64
import pickle

import pytest

import lambdarho
from lambdarho.base.source import Span
from lambdarho_ir.circuit import Branch, Circuit, Gate, Loop, Measure, Reset, rename, walk
from lambdarho_ir.passes import finish
from lambdarho_ir.profiles import PROFILES, LoopRemains, TooManyRounds
from lambdarho_targets.gate_sets import in_gates
from tests import generator
from tests.ir.test_optimizer import ALIKE, LEAN, RARE

BODY = (
    Reset(0),
    Measure(0, 0),
    Branch(0, (), (Gate("rx", (0,), (0.5,)),)),
    Loop(0, True, (Measure(0, 0),)),
)
# The circuit of that body, as pickled by a version whose operations had no origin.
STORED = (
    "gASVzwAAAAAAAACMFGxhbWJkYXJob19pci5jaXJjdWl0lIwHQ2lyY3VpdJSTlCmBlF2UKEsBSwEoaACMBVJlc2V0lJOU"
    "KYGUXZRLAGFiaACMB01lYXN1cmWUk5QpgZRdlChLAEsAZWJoAIwGQnJhbmNolJOUKYGUXZQoSwApaACMBEdhdGWUk5Qp"
    "gZRdlCiMAnJ4lEsAhZRHP+AAAAAAAACFlGVihZRlYmgAjARMb29wlJOUKYGUXZQoSwCIaAopgZRdlChLAEsAZWKFlGVi"
    "dJQpaBYpKSllYi4="
)

PROGRAMS = [
    *(generator.program(seed, loops=seed % 3 == 0) for seed in range(60)),
    *(f'import "std" def main = {text}' for text, _ in LEAN),
    *ALIKE,
    *RARE,
]


def lowered(text, lean=True):
    calculus = lambdarho.parse(text)._calculus
    with calculus.working():
        return calculus.lower(lean=lean, unroll=None)[0]


@pytest.mark.parametrize("text", PROGRAMS, ids=range(len(PROGRAMS)))
def test_every_operation_has_a_place_in_the_programs_own_file(text):
    for optimize in (False, True):
        circuit = lowered(text, optimize)
        for profile in PROFILES:
            unroll = None if profile == "dynamic" else 2
            finished = finish(circuit, profile, optimize=optimize, unroll=unroll)
            for op in walk(in_gates(finished, ("rx", "ry", "rz", "cx")).body):
                assert isinstance(op.origin, Span), (profile, optimize, op)
                assert op.origin.source.text == text


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("def f = \\x:1. T x\ndef main = \\x:1. x |> H |> f", {"h": "H", "t": "T"}),
        ('import "std" def main = \\x:1. x |> T |> teleport', {"t": "T", "h": "teleport"}),
        ('import "std" def main = \\x:2. x |> T[1] |> qft(2)', {"t": "T[1]", "h": "qft(2)"}),
        ('import "std" def main = \\x:3. x & ghz(3)', {"h": "ghz(3)", "cx": "ghz(3)"}),
        ('import "std" def main = teleport', {"h": "teleport"}),
        ('import "std" def main = qft(2)', {"h": "qft(2)"}),
        ("\\x:1. T x & |1>", {"t": "T", "x": "|1>"}),
    ],
)
def test_which_place(text, places, profile):
    ops = walk(lambdarho.parse(text).compile(profile=profile).circuit.body)
    found = {(op.name, op.origin.text) for op in ops if isinstance(op, Gate) and op.name in places}
    assert found == set(places.items())


def test_control_is_not_put_down_to_what_it_holds():
    case = "letcase y = π^1 x in {y, T y}"
    loop = "repeat H >> π^1 until 1"
    ops = list(walk(finish(lowered(f"\\x:1. ({case}) |> {loop}")).body))
    assert {op.origin.text.strip("()") for op in ops if isinstance(op, Branch)} <= {case, loop}
    assert case in next(op.origin.text for op in ops if isinstance(op, Branch))
    assert {op.origin.text for op in ops if isinstance(op, Loop)} == {loop}


@pytest.mark.parametrize(("unroll", "refusal"), [(None, LoopRemains), (10**9, TooManyRounds)])
def test_a_refused_loop_is_one_that_runs(unroll, refusal):
    unused, used = "repeat H >> π^1 until 0", "repeat H >> π^1 until 1"
    circuit = lowered(f"letcase y = (1, |0>) in {{({unused}) y, y}} |> {used}")
    with pytest.raises(refusal) as caught:
        finish(circuit, "flat", unroll=unroll)
    assert caught.value.origin.text == used


def test_an_origin_is_no_part_of_an_operations_value():
    placed = rename(BODY, {}, {}, {None: "a place"})
    assert all(op.origin == "a place" for op in walk(placed))
    assert (placed, hash(placed), repr(placed)) == (BODY, hash(BODY), repr(BODY))
    assert pickle.dumps(placed) == pickle.dumps(rename(BODY, {}, {}, {None: "another"}))
    assert pickle.loads(pickle.dumps(placed)) == BODY


def test_a_stored_circuit_opens():
    circuit = pickle.loads(base64.b64decode(STORED))
    assert circuit == Circuit(1, 1, BODY, outputs=(0,))
    assert {op.origin for op in walk(circuit.body)} == {None}
