"""Typing derivations, rebuilt from the types that inference found."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as core
from lambdarho.calculi.rho.dialects import Branches, Dialect
from lambdarho.calculi.rho.rewriting import terms as p
from lambdarho.calculi.rho.rewriting.desugaring import Desugarer, refusal
from lambdarho.calculi.rho.rewriting.printing import Printer, show_type
from lambdarho.calculi.rho.types import (
    Arrow,
    Forall,
    Qubits,
    Type,
    TypePrinter,
    TypeVariable,
    Unknown,
    opened,
    parts,
    rebuild,
    resolve,
)
from lambdarho.calculi.rho.typing.constraints import Constraints, least_solution, value_of
from lambdarho.calculi.rho.typing.inference import Inference
from lambdarho.calculi.rho.typing.schemes import Scheme
from lambdarho.calculi.rho.typing.unification import unify
from lambdarho.calculi.rho.widths import combine
from lambdarho.display.derivations import Derivation, Judgement

_RULES = {core.Gate: "u", core.Measure: "m"}

Context = dict[p.Var, Type]
Found = Mapping[Hashable, Type]


@dataclass(slots=True)
class Proof:
    """`context ⊢ term : type`, by a rule from premises."""

    rule: str
    term: p.Term
    type: Type
    premises: list[Proof] = field(default_factory=list)
    bound: Context = field(default_factory=dict)
    """The variable that the rule binds, if any."""
    context: Context = field(default_factory=dict)
    free: set[p.Var] = field(init=False)

    def __post_init__(self) -> None:
        used = [self.term] if isinstance(self.term, p.Var) else []
        self.free = set(used).union(*(q.free for q in self.premises)).difference(self.bound)


def prove(
    definition: core.Definition,
    type_: Type,
    schemes: Mapping[core.Definition, Scheme],
    dialect: Dialect,
) -> Proof:
    """The proof that a definition has its least type, with all other definitions written out."""
    body = type_
    for _ in {part for part in parts(schemes[definition].type) if isinstance(part, Unknown)}:
        body = body.body if isinstance(body, Forall) else body
    proof = _adapt(_Prover(schemes, dialect).definition(definition, body), type_, definition.span)
    _share_out(proof, {}, dialect)
    return proof


def written(proof: Proof, dialect: Dialect) -> Derivation:
    printer, types = Printer(nodes=120), TypePrinter()
    turnstile = "⊢" if dialect.pairs else "⊩"

    def judgement(proof: Proof) -> Judgement:
        term = printer(proof.term, list(proof.context))
        context = [
            f"{printer.name_of(x)} : {show_type(a, types)}" for x, a in proof.context.items()
        ]
        text = f"{', '.join(context)} {turnstile} {term} : {show_type(proof.type, types)}".strip()
        return Judgement(proof.rule, text, [judgement(premise) for premise in proof.premises])

    return Derivation(judgement(proof), printer.definitions())


class _Prover:
    def __init__(self, schemes: Mapping[core.Definition, Scheme], dialect: Dialect) -> None:
        self.schemes = schemes
        self.desugarer = Desugarer(dialect)

    def definition(self, definition: core.Definition, type_: Type) -> Proof:
        """Infer the body's type again, at this instance, and take the least of what stays open."""
        found: dict[Hashable, Type] = {}
        inference = Inference(self.schemes, found)
        fits = unify(
            inference.infer(definition.body), type_, inference.constraints, definition.span
        )
        assert fits, "a use is an instance of the definition's scheme"
        values = least_solution(inference.constraints.bounds, [])
        ground = {
            key: rebuild(value, _ground, lambda width: value_of(width, values))
            for key, value in found.items()
        }
        return self.at(definition.body, type_, ground)

    def at(self, term: core.Term, type_: Type, found: Found) -> Proof:
        return _adapt(self.proof(term, found), type_, term.span)

    def proof(self, term: core.Term, found: Found) -> Proof:
        desugarer = self.desugarer
        match term:
            case core.Var():
                return Proof("ax", desugarer.term(term), found[term.binder])
            case core.State():
                return Proof("ax_ρ", desugarer.term(term), found[term])
            case core.Known():
                return Proof("ax_am", desugarer.term(term), found[term])
            case core.Ref():
                return self.definition(term.definition, found[term])
            case core.Annotated():
                return self.at(term.body, found[term], found)
            case core.Lam():
                variable, type_ = desugarer.bind(term.binder), found[term.binder]
                body = self.proof(term.body, found)
                if (wanted := found.get((term, "body"))) is not None:
                    body = _adapt(body, wanted, term.span)
                return _abstraction(variable, type_, body)
            case core.App():
                function, argument = (
                    self.proof(term.function, found),
                    self.proof(term.argument, found),
                )
                return _application(function, argument, found.get((term, "function")), term.span)
            case core.Pipe():
                proof = self.proof(term.start, found)
                for step in term.steps:
                    arrow = found.get((step, "step"))
                    if isinstance(step, core.Primitive):
                        proof = self._primitive(step, proof, found[step, "step"], found)
                    else:
                        proof = _application(self.proof(step, found), proof, arrow, step.span)
                return proof
            case core.Tensor():
                proof, *others = [
                    self.at(part, found[part, "factor"], found) for part in term.parts
                ]
                for other in others:
                    assert isinstance(proof.type, Qubits)
                    assert isinstance(other.type, Qubits)
                    type_ = Qubits(combine([(1, proof.type.width), (1, other.type.width)]))
                    proof = Proof("⊗", p.Tensor(proof.term, other.term), type_, [proof, other])
                return proof
            case core.Letcase():
                scrutinee = self.at(term.scrutinee, found[term, "scrutinee"], found)
                variable = desugarer.bind(term.binder)
                arms = [self.at(arm, found[term], found) for arm in term.arms]
                whole = desugarer.letcase(term, variable, scrutinee.term, [a.term for a in arms])
                bound = {variable: found[term.binder]}
                return Proof("lc", whole, found[term], [*arms, scrutinee], bound)
            case core.Sum():
                summands = [self.at(part, found[term], found) for part in term.parts]
                mixture = p.Sum(term.weights, tuple([summand.term for summand in summands]))
                return Proof("+", mixture, found[term], summands)
            case core.Gate() | core.Measure() | core.Discard() | core.Reset() | core.Repeat():
                arrow = found[term]
                assert isinstance(arrow, Arrow)
                axiom = Proof("ax", variable := p.Var("x"), arrow.argument)
                return _abstraction(
                    variable, axiom.type, self._primitive(term, axiom, arrow, found)
                )
            case _:
                raise refusal(term)

    def _primitive(self, step: core.Primitive, operand: Proof, arrow: Type, found: Found) -> Proof:
        assert isinstance(arrow, Arrow)
        premises = [_adapt(operand, arrow.argument, step.span)]
        if isinstance(step, core.Repeat):
            premises.append(self.at(step.body, found[step, "round"], found))
        rule = _RULES.get(type(step), type(step).__name__.lower())
        return Proof(rule, self.desugarer.applied(step, operand.term), arrow.result, premises)


def _ground(leaf: TypeVariable | Unknown) -> Type:
    return Qubits(1) if isinstance(leaf, Unknown) else leaf


def _abstraction(variable: p.Var, type_: Type, body: Proof) -> Proof:
    function = p.Lam(variable, None, body.term)
    return Proof("⊸i", function, Arrow(type_, body.type), [body], {variable: type_})


def _application(function: Proof, argument: Proof, arrow: Type | None, span: Span) -> Proof:
    """A `let` has no `arrow` of its own: its function has just the type that its parts give it."""
    function = _adapt(function, arrow or function.type, span)
    assert isinstance(function.type, Arrow)
    premises = [function, _adapt(argument, function.type.argument, span)]
    return Proof("⊸e", p.App(function.term, argument.term), function.type.result, premises)


def _adapt(proof: Proof, wanted: Type, span: Span) -> Proof:
    """From the type that a rule gave to the one that is needed: by ∀e, and then by ∀i."""
    if unify(proof.type, wanted, Constraints(), span):
        return proof
    instances, generalisations = [proof.type], [wanted]
    rigid: dict[Unknown, str] = {}
    while isinstance(top := resolve(instances[-1]), Forall):
        instances.append(opened(top, Unknown()))
    while isinstance(top := resolve(generalisations[-1]), Forall):
        rigid[unknown := Unknown()] = top.variable.name
        generalisations.append(opened(top, unknown))
    fits = unify(instances[-1], generalisations[-1], Constraints(), span)
    assert fits, "inference accepted this use"
    for unknown, name in rigid.items():
        if isinstance(open_ := resolve(unknown), Unknown):
            open_.solution = TypeVariable(name)
    for rule, types in (("∀e", instances[1:]), ("∀i", generalisations[-2::-1])):
        for type_ in types:
            proof = Proof(rule, proof.term, rebuild(type_, _ground), [proof])
    return proof


def _share_out(proof: Proof, context: Context, dialect: Dialect) -> None:
    """Hand each premise its part of the context. What none of them uses goes to the last."""
    proof.context = context
    premises = proof.premises
    if proof.rule in ("+", "⊸i"):
        shares = [context | proof.bound] * len(premises)
    else:
        needs = [premise.free for premise in premises[:-1]]
        if proof.rule == "lc" and dialect.branches is Branches.SHARED:
            needs = [set[p.Var]().union(*needs)] * len(needs)
        shares = [{x: a for x, a in context.items() if x in need} | proof.bound for need in needs]
        shares.append({x: a for x, a in context.items() if not any(x in need for need in needs)})
    for premise, share in zip(premises, shares, strict=False):
        _share_out(premise, share, dialect)
