"""Each node of a derivation is checked against its rule, apart from the code that built it."""

import pytest

import lambdarho
from lambdarho.base.limits import deep_stack
from lambdarho.calculi.rho.dialects import DIALECTS, FULL, Branches
from lambdarho.calculi.rho.rewriting import terms
from lambdarho.calculi.rho.rewriting.derivations import prove
from lambdarho.calculi.rho.types import (
    Arrow,
    Forall,
    Measured,
    Qubits,
    Unknown,
    opened,
    parts,
    show,
)
from lambdarho.calculi.rho.typing.constraints import Constraints
from lambdarho.calculi.rho.typing.unification import unify
from tests import generator
from tests.support import SAMPLES, TESTS


def same(one, other):
    return unify(one, other, Constraints(), None)


def split(context, *shares):
    """The shares are disjoint, and together are the context."""
    return sum(map(len, shares)) == len(context) and set().union(*shares) == set(context)


def follows_its_rule(node, dialect):
    term, type_, context, premises = node.term, node.type, node.context, node.premises
    types, contexts = [p.type for p in premises], [p.context for p in premises]
    match node.rule:
        case "ax":
            return same(context[term], type_)
        case "ax_ρ":
            return type_ == Qubits(len(term.matrix).bit_length() - 1)
        case "ax_am":
            return term.outcome < 2**type_.bits <= 2**type_.width == len(term.state.matrix)
        case "⊸i":
            inner = {**context, term.variable: type_.argument}
            return contexts == [inner] and same(types[0], type_.result)
        case "⊸e":
            return same(types[0], Arrow(types[1], type_)) and split(context, *contexts)
        case "u":
            fits = term.operator.unitary.width <= type_.width
            return fits and types == [type_] and contexts == [context]
        case "m":
            measured = Measured(len(term.operator.positions), types[0].width)
            return type_ == measured and measured.bits <= measured.width and contexts == [context]
        case "⊗":
            return type_ == Qubits(types[0].width + types[1].width) and split(context, *contexts)
        case "+":
            return all(same(t, type_) for t in types) and all(c == context for c in contexts)
        case "lc":
            outer = [set(c) - {term.variable} for c in contexts[:-1]]
            if dialect.branches is Branches.SHARED:
                outer = outer[:1] if all(c == outer[0] for c in outer) else None
            return (
                all(c[term.variable] == Qubits(types[-1].width) for c in contexts[:-1])
                and all(same(t, type_) for t in types[:-1])
                and term.bits in (None, types[-1].bits)
                and split(context, *outer, contexts[-1])
                and not (dialect.branches is Branches.CLOSED and any(outer))
            )
        case "∀e":
            return dialect.polymorphic and same(opened(types[0], Unknown()), type_)
        case "∀i":
            variable = Unknown()
            fits = isinstance(type_, Forall) and same(opened(type_, variable), types[0])
            around = [opened(type_, Unknown()), *context.values()]
            free = {id(part) for t in around for part in parts(t)}
            return dialect.polymorphic and fits and id(variable.solution) not in free
        case _:
            return dialect.extensions and isinstance(term, terms.Op | terms.Repeat)


def assert_valid(program):
    entry, dialect = program._calculus.main, program._calculus.file.module.dialect
    with deep_stack(None):
        pending = [prove(entry.definition, entry.type, program._calculus.file.schemes, dialect)]
    assert (show(pending[0].type), pending[0].context) == (program.type, {})
    while pending:
        node = pending.pop()
        assert follows_its_rule(node, dialect), node.rule
        pending += node.premises


@pytest.mark.parametrize("dialect", [*DIALECTS, FULL], ids=lambda dialect: str(dialect.header))
@pytest.mark.parametrize("seed", range(25))
def test_generated_programs(dialect, seed):
    assert_valid(lambdarho.parse(generator.program(seed, dialect, loops=dialect is FULL)))


@pytest.mark.parametrize(
    "path",
    [
        SAMPLES / "church.lrho",
        *sorted((SAMPLES / "paper").glob("*.lrho")),
        *(
            TESTS / "cases" / "types" / f"{n}.lrho"
            for n in ("booleans", "impredicative", "identity")
        ),
    ],
    ids=lambda path: path.stem,
)
def test_written_programs(path):
    for name in lambdarho.load(path).definitions:
        assert_valid(lambdarho.load(path, entry=name))


def test_the_text_of_a_derivation(lrho):
    assert lrho("check", "--derivation", "-e", "calculus rho2° \\f. f (H |0>)").out == (
        "[∀i] ⊩ λf. f (H |0⟩⟨0|) : ∀X. (1 ⊸ X) ⊸ X\n"
        "└─ [⊸i] ⊩ λf. f (H |0⟩⟨0|) : (1 ⊸ X) ⊸ X\n"
        "   └─ [⊸e] f : 1 ⊸ X ⊩ f (H |0⟩⟨0|) : X\n"
        "      ├─ [ax] f : 1 ⊸ X ⊩ f : 1 ⊸ X\n"
        "      └─ [u] ⊩ H |0⟩⟨0| : 1\n"
        "         └─ [ax_ρ] ⊩ |0⟩⟨0| : 1\n"
    )


def test_the_flag_may_come_before_the_file(lrho):
    path = SAMPLES / "teleport.lrho"
    assert lrho("check", "--derivation", path).out == lrho("check", path, "--derivation").out != ""
