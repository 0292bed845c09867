"""Two programs of Q side by side: each normal form is an outcome, with its state."""

from collections.abc import Sequence

from lambdarho.base.signature import Signature
from lambdarho.calculi.bang import printing
from lambdarho.calculi.bang.semantics import Limit, mixture
from lambdarho.calculi.bang.terms import REGISTER, Term, components
from lambdarho.calculi.debruijn.terms import nameless
from lambdarho.density import states
from lambdarho.density.channels import Channel
from lambdarho.verification.meanings import Computed, Described, Doubt, Meaning

_LISTED = 8


def sides_of(limits: Sequence[Limit]) -> list[Meaning]:
    """A narrower state is padded with |0⟩, so that all have one width."""
    ends = [
        [(term, nameless(term), *mixture(memories)) for term, memories in limit.normal.items()]
        for limit in limits
    ]
    forms = {key: term for side in ends for term, key, _, _ in side}
    numbers = {key: k for k, key in enumerate(forms)}
    width = max([state.width for side in ends for *_, state in side], default=0)
    signature = _signature(list(forms.values()), width)
    # Two functions may be written differently and do the same.
    opaque = {key for key in forms if not _is_data(key)}
    sides: list[Meaning] = []
    for limit, side in zip(limits, ends, strict=True):
        blocks: Channel = {}
        for _, key, weight, state in side:
            padded = states.select(state, [*range(state.width), *[None] * (width - state.width)])
            outcome = numbers[key] if signature.bits else None
            blocks[outcome] = blocks.get(outcome, 0) + weight * states.density(padded)
        sides.append(meaning := Computed(blocks, signature))
        unsure = sum(weight for _, key, weight, _ in side if key in opaque)
        if limit.undecided > 1e-10:
            reason = f"{limit.undecided:.3g} of the probability was not followed to an end"
            meaning.doubt = Doubt(limit.undecided, reason, spoils_equality=True)
        elif unsure:
            meaning.doubt = Doubt(
                unsure, "functions and boxes are compared only as they are written"
            )
    return sides


def _signature(forms: list[Term], width: int) -> Signature:
    if len(forms) < 2:
        return Signature((), None, width)
    bits = (len(forms) - 1).bit_length()
    names = [
        f"{k:0{bits}b} for {printing.show(term, 30)}" for k, term in enumerate(forms[:_LISTED])
    ]
    names += ["…"] * (len(forms) > _LISTED)
    return Described((), bits, width, f"({bits}, {width}), with the outcome {', '.join(names)}")


def _is_data(term: Term) -> bool:
    """Whether it is a register, or a pair of such terms."""
    pair = components(term)
    return term is REGISTER or (pair is not None and all(map(_is_data, pair)))
