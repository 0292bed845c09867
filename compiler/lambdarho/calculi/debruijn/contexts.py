"""A term taken apart into one subterm and its context, so that a step need not start at the root.

A context is a chain of frames, innermost first. Frames are nodes, so equal contexts are one object,
and what a calculus notes about the parts of a term it also notes about a context.
"""

from __future__ import annotations

from typing import Any, TypeAlias

from lambdarho.calculi.debruijn.terms import Node, T, Var, form


@form
class Top(Node[Any]):
    """The context of a whole term."""

    depth = 0


@form
class Frame(Node[T]):
    binds = (0, 0)
    parent: T
    """With a variable in place of child `k`, since a variable adds nothing to what is noted."""
    outer: Context[T]
    k: int
    depth: int


Context: TypeAlias = Top | Frame[T]

TOP = Top()
_HOLE: Var[Any] = Var(0)


def enter(term: T, k: int, context: Context[T]) -> tuple[T, Context[T]]:
    """Child k, and its context."""
    return term.children[k], Frame(term.at(k, _HOLE), context, k, context.depth + 1)


def leave(term: T, frame: Frame[T]) -> tuple[T, Context[T]]:
    """The parent, and its context."""
    return frame.parent.at(frame.k, term), frame.outer


def plugged(term: T, context: Context[T]) -> T:
    while isinstance(context, Frame):
        term, context = leave(term, context)
    return term
