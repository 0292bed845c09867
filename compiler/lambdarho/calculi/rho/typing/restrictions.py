"""What a `calculus` header forbids."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lambdarho.base.diagnostics import Note
from lambdarho.base.source import Span
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.dialects import DIALECTS, Branches, Dialect
from lambdarho.calculi.rho.types import Forall, Type, parts
from lambdarho.calculi.rho.typing import errors

_EXTENSIONS = {
    t.Discard: "`discard`",
    t.Reset: "`reset`",
    t.Repeat: "`repeat`",
    t.Split: "patterns",
    t.Open: "patterns",
    t.At: "a function at positions",
    t.Kraus: "`kraus`",
    **dict.fromkeys((t.Name, t.Record, t.If, t.Rotation, t.Power), "measured values"),
}


class _Breach(NamedTuple):
    span: Span
    message: str
    notes: Sequence[Note] = ()


def beyond_the_papers(term: t.Term) -> str | None:
    """What to call this node, if no published calculus has it."""
    if isinstance(term, t.Known) and not isinstance(term.state, t.State):
        return "a pair whose state is no literal"
    return _EXTENSIONS.get(type(term))


def enforce(dialect: Dialect, roots: Sequence[t.Term], quantifiers: Sequence[Span]) -> None:
    """Refuse terms, or definitions that they use, or a written ∀, that the calculus lacks."""
    terms = list(t.reachable(roots))
    breach = next(_breaches(dialect, terms, quantifiers), None)
    if breach is None:
        return
    others = sorted(DIALECTS, key=lambda other: other.sums != dialect.sums)
    accepting = (d.header for d in others if next(_breaches(d, terms, quantifiers), None) is None)
    raise errors.not_in_calculus(*breach, next(accepting, None))


def _breaches(
    dialect: Dialect, terms: Sequence[t.Term], quantifiers: Sequence[Span]
) -> Iterator[_Breach]:
    name = dialect.title
    no_forall = f"{name} has no `forall`: it lacks the rules ∀i and ∀e"
    if not dialect.polymorphic:
        yield from (_Breach(span, no_forall) for span in quantifiers)
    for term in terms:
        match term:
            case t.Sum() if not dialect.sums:
                yield _Breach(
                    term.span, f"{name} has no sums of terms: it lacks rule (+) of Table 8"
                )
            case t.Letcase(mixing=True) if not dialect.sums:
                yield _Breach(term.span, f"{name} has no `letcase°`: it lacks rule lc of Table 8")
            case t.Letcase():
                yield from _shared_variables(term, dialect)
            case t.Known() if not dialect.pairs:
                yield _Breach(term.span, f"{name} has no pairs `(b, ρ)`: it lacks rule ax_am")
            case t.Measure(named=True):
                yield _Breach(
                    term.span, f"{name} has no `measure[…]`: rule m takes the first qubits"
                )
            case _ if form := beyond_the_papers(term):
                yield _Breach(term.span, f"{name} has no rule for {form}")
            case t.Lam(annotation=written) | t.Annotated(type=written):
                if not dialect.polymorphic and _quantified(written):
                    yield _Breach(term.span, no_forall)


def _quantified(type_: Type | None) -> bool:
    return type_ is not None and any(isinstance(part, Forall) for part in parts(type_))


def _shared_variables(letcase: t.Letcase, dialect: Dialect) -> Iterator[_Breach]:
    if dialect.branches is Branches.SHARED:
        return
    rule = f"rule lc of {dialect.title}"
    earlier: dict[t.Binder, Span] = {}
    for label, arm in zip(letcase.labels, letcase.arms, strict=True):
        outer = t.free_variables(arm) - {letcase.binder}
        # Without a label to tell the number of bits, there is at least one.
        outcomes = 1 if label is not None else (1 << (letcase.bits or 1)) - len(letcase.arms) + 1
        uses = (
            [v for v in t.subterms(arm) if isinstance(v, t.Var) and v.binder in outer]
            if outer
            else []
        )
        for use in uses:
            variable = f"`{use.binder.name}`"
            if dialect.branches is Branches.CLOSED:
                own = f"`{letcase.binder.name}`"
                yield _Breach(use.span, f"{rule} gives a branch only {own}, and not {variable}")
            elif outcomes > 1:
                message = f"{rule} gives {variable} to one branch only, and `_` stands for several"
                yield _Breach(use.span, message)
            elif outcomes and use.binder in earlier:
                note = Note(earlier[use.binder], "another branch has it here")
                yield _Breach(use.span, f"{rule} gives {variable} to one branch only", [note])
        earlier |= {use.binder: use.span for use in uses if outcomes}
