"""Deciding whether two circuits are one channel, without a state. docs/proofs.md has the rules."""

from lambdarho.verification.prover.proving import Different, Equal, Unknown, prove

__all__ = ["Different", "Equal", "Unknown", "prove"]
