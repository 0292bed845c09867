"""The store that computes nothing, and writes what a program does as a plain circuit.

It is the prover's side of the program, so it shares no code with lowering, passes or profiles.
"""

from lambdarho.verification.recording.errors import Unrecordable
from lambdarho.verification.recording.recorder import Recorder, Recording

__all__ = ["Recorder", "Recording", "Unrecordable"]
