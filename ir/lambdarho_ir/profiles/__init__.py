"""What each class of device accepts, and the passes that rewrite a circuit for it."""

from lambdarho_ir.profiles.checking import BASES, CONDITIONS, PROFILES, violation
from lambdarho_ir.profiles.unroll import LoopRemains, TooManyRounds

__all__ = ["BASES", "CONDITIONS", "PROFILES", "LoopRemains", "TooManyRounds", "violation"]
