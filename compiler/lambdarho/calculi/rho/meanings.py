"""A term as one side of a comparison. Both forms come from the reference evaluator."""

from dataclasses import dataclass, replace

from lambdarho.base.signature import Signature
from lambdarho.calculi.rho.semantics.evaluator import run
from lambdarho.calculi.rho.semantics.meaning import channel_of
from lambdarho.calculi.rho.terms import Term
from lambdarho.density.channels import Channel
from lambdarho.verification.meanings import Meaning
from lambdarho.verification.recording import Recorder, Recording, Unrecordable


@dataclass
class OfTerm(Meaning):
    term: Term
    signature: Signature

    def channel(self) -> Channel:
        return channel_of(self.term, self.signature)

    def recording(self) -> Recording | str:
        try:
            return recording_of(self.term, self.signature)
        except Unrecordable as error:
            return f"at line {error.span.line} of {error.span.source.name}, {error.reason}"


def recording_of(term: Term, signature: Signature) -> Recording:
    """What the term does, as a circuit that owes nothing to lowering."""
    recorder = Recorder(term.span, frees=True)
    found = recorder.recording(*run(term, signature, recorder))
    if not recorder.has_freed:
        return found
    recorder = Recorder(term.span)
    return replace(found, as_written=recorder.recording(*run(term, signature, recorder)))
