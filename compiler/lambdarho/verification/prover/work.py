"""The limit on a proof. It counts steps and not time, so that a verdict can be reproduced."""

from __future__ import annotations


class Undecided(Exception):
    """This way of deciding leads nowhere, for the reason given."""


class OutOfWork(Undecided):
    def __init__(self) -> None:
        super().__init__("the limit on work was reached")


class Work:
    """A step takes about a microsecond."""

    def __init__(self, steps: int, whole: Work | None = None) -> None:
        self.left = steps
        self.whole = whole

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.whole:
            self.whole.spend(steps)
        if self.left < 0:
            raise OutOfWork

    def share(self, parts: int) -> Work:
        """A part of what is left, so that one attempt cannot starve those after it."""
        return Work(self.left // parts, self)
