"""A copy of an earlier call is just what lowering it again would give."""

import pytest

import lambdarho
from lambdarho.lowering import templates
from lambdarho_ir.circuit import walk
from tests.dynamic_generator import DynamicGenerator
from tests.generator import FULL, Generator
from tests.ir.test_origins import lowered


def repeated_calls(seed):
    generator = (DynamicGenerator if seed % 2 else Generator)(seed, FULL, seed % 3 == 0)
    f, g = (generator.term(type_, [("x", 2)], 3) for type_ in (2, (1, 2)))
    hop = "let (b, y) = g (f x) in if b then H y else CNOT y"
    main = "\\x:2. x |> f |> hop |> SWAP |> f |> hop |> hop |> both |> both |> both |> g"
    return "\n".join([
        *generator.definitions,
        f"def f : 2 -o 2 = \\x. {f}",
        f"def g : 2 -o (1, 2) = \\x. {g}",
        f"def hop = \\x:2. {hop}",
        "def both = \\x:2. hop (f x)",
        f"def main = {main}",
    ])  # fmt: skip


PROGRAMS = [
    *map(repeated_calls, range(60)),
    'import "std" def main = \\x:3. x |> qft(3) |> qft(3) |> mcx(2) |> qft(3) |> qft(3)',
    'import "std" def main = \\x:1. x' + " |> amplitude_damping(0.1) |> depolarizing(0.2)" * 4,
]


def places(circuit):
    return [op.origin[1:] for op in walk(circuit.body)]


def without_copies(monkeypatch):
    monkeypatch.setattr(templates, "_MOST_STEPS", -1)


@pytest.mark.parametrize("text", PROGRAMS, ids=range(len(PROGRAMS)))
def test_the_circuit_and_its_origins_are_the_same(text, monkeypatch):
    copied = lowered(text)
    without_copies(monkeypatch)
    assert copied == (anew := lowered(text))
    assert places(copied) == places(anew)


HOPS = "def hop = \\x:1. letcase y = π^1 (H x) in {y, X y} def main = |0>" + "\n|> hop" * 30


def test_only_the_first_two_calls_are_lowered(monkeypatch):
    copies, copy = [], templates.Template.copy
    monkeypatch.setattr(templates.Template, "copy", lambda *a: copies.append(a[2]) or copy(*a))
    lambdarho.parse(HOPS).compile()
    assert sum(map(bool, copies)) == 28


@pytest.mark.parametrize("limit", ["circuit", "size"])
@pytest.mark.parametrize("most", range(200, 205))
def test_a_limit_is_passed_at_the_same_place(limit, most, monkeypatch):
    twice = "def twice = \\x:1. hop (hop x) def four = \\x:1. twice (twice x)"
    text = HOPS.replace("> hop", "> four").replace("def main", f"{twice} def main")

    def complaint():
        program = lambdarho.parse(text, limits={limit: most})
        with pytest.raises(lambdarho.ProgramError) as error:
            program.compile()
        return str(error.value)

    copied = complaint()
    without_copies(monkeypatch)
    assert copied == complaint()
