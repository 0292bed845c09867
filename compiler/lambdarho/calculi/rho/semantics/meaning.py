"""What a whole program means: a state, or for a function its channel."""

from lambdarho.base.collector import uncollected
from lambdarho.base.signature import Signature
from lambdarho.calculi.rho import errors
from lambdarho.calculi.rho import terms as t
from lambdarho.calculi.rho.semantics.evaluator import Evaluator, run
from lambdarho.density.channels import Channel
from lambdarho.density.dense import results
from lambdarho.density.dense.store import DenseStore
from lambdarho.density.store import Held
from lambdarho_ir.gates import Array


def ending_of(term: t.Term) -> results.Ending:
    """How a program ends, whatever its outcome. A function ends with a state of no qubits."""
    store = DenseStore(term.span)
    evaluator = Evaluator(store, term.span)
    with uncollected():
        value = evaluator.value(term, {}, term.span)
    ending = results.ending(store, value.qubits if isinstance(value, Held) else ())
    return ending._replace(recorded=evaluator.recorded)


def channel_of(term: t.Term, signature: Signature) -> Channel:
    inputs, held = run(term, signature, store := DenseStore(term.span))
    return results.channel(
        store, inputs, None if signature.bits is None else held.bits, held.qubits
    )


def outcomes_of(term: t.Term, signature: Signature) -> list[tuple[float, int | None, Array]]:
    """⟦t⟧ for a program of type n or (m, n), in the order of the outcomes."""
    ends = ending_of(term).probability
    _, held = run(term, signature, store := DenseStore(term.span))
    listed = results.members(store, None if signature.bits is None else held.bits, held.qubits)
    if abs(sum(p for p, _, _ in listed) - ends) > 1e-9:
        raise errors.too_many_rounds(term.span)
    return sorted(listed, key=lambda entry: entry[1] or 0)
