"""Whether a circuit means what its program means."""

from lambdarho.results.verdict import Verdict

__all__ = ["Verdict"]
