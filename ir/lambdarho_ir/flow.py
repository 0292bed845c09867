"""Facts about wires and bits, followed through branches in time close to linear in their depth."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from typing import Generic, TypeVar

from lambdarho_ir.circuit import Block, Op, height_of

Key = TypeVar("Key", bound=int)
Value = TypeVar("Value")
Result = TypeVar("Result")

_TALL = 32


def is_tall(block: Iterable[Op]) -> bool:
    """Whether a block nests so deeply that to look through it at each level would be quadratic."""
    return height_of(block) > _TALL


class Flow(Generic[Key, Value]):
    """A map that each arm of a branch changes from the same start, after which the two are joined.

    A key that is absent has the value None. `stands(old, new)` says that a change holds whatever
    the other arm does. Such changes by the taller arm are not looked at again, and nothing is
    copied, so the work at a branch follows the size of its shorter arm.
    """

    def __init__(
        self,
        join: Callable[[Value | None, Value | None], Value | None],
        stands: Callable[[Value | None, Value | None], bool],
    ) -> None:
        self.now: dict[Key, Value] = {}
        """For reading. Changes go through `put`."""
        self._join, self._stands = join, stands
        self._trail: list[Key] = []
        self._history: dict[Key, list[tuple[int, Value | None]]] = {}
        self._unsettled: list[dict[Key, None]] = []

    def put(self, key: Key, value: Value | None) -> None:
        if self._unsettled:
            old = self.now.get(key)
            self._history.setdefault(key, []).append((len(self._trail), old))
            self._trail.append(key)
            if not self._stands(old, value):
                self._unsettled[-1][key] = None
        if value is None:
            self.now.pop(key, None)
        else:
            self.now[key] = value

    def across(
        self,
        zero: Block,
        one: Block,
        follow: Callable[[Block, bool], Result],
        join: Callable[[Value | None, Value | None], Value | None] | None = None,
    ) -> tuple[Result, Result]:
        """Follow both arms. A `join` for this branch alone gets the arms' values in order."""
        swapped = not one or (is_tall(zero) and height_of(zero) > height_of(one))
        start = len(self._trail)
        self._unsettled.append({})
        first = follow(one if swapped else zero, swapped)
        changed = {key: self.now.get(key) for key in self._trail[start:]}
        for key in changed:
            self.put(key, self._at(key, start))
        self._unsettled[-1] = {}
        second = follow(zero if swapped else one, not swapped)
        for key in self._unsettled.pop() | changed:
            entry, late = self._at(key, start), self.now.get(key)
            early = changed.get(key, entry)
            joined = (join or self._join)(*((late, early) if swapped else (early, late)))
            if joined != late:
                self.put(key, joined)
            if self._unsettled and joined != entry and not self._stands(entry, joined):
                self._unsettled[-1][key] = None
        if self._trail and not self._unsettled:
            self._trail, self._history = [], {}
        return (second, first) if swapped else (first, second)

    def _at(self, key: Key, time: int) -> Value | None:
        """The value at a time since which it has been put."""
        history = self._history[key]
        return history[bisect_left(history, (time,))][1]


class Possible(Flow[int, bool]):
    """The lanes of which something is true on some path."""

    def __init__(self, lanes: Iterable[int] = ()) -> None:
        super().__init__(lambda a, b: a or b, lambda _, new: bool(new))
        self.add(lanes)

    def add(self, lanes: Iterable[int]) -> None:
        for lane in lanes:
            if lane not in self.now:
                self.put(lane, True)

    def discard(self, lane: int) -> None:
        if lane in self.now:
            self.put(lane, None)
