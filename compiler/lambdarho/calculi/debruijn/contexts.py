"""A term taken apart into one subterm and its context, so that a step need not start at the root.

A context is a chain of frames, innermost first. Frames are terms, so equal contexts are one object,
and what a calculus notes about the parts of a term it also notes about a context.
"""

from lambdarho.calculi.debruijn.terms import Term, node

TOP = node("top", data=(None, 0))
_HOLE = node("hole")


def enter(term: Term, k: int, context: Term) -> tuple[Term, Term]:
    """Child k, and its context."""
    return term.children[k], node(
        "frame", term.at(k, _HOLE), context, data=(k, depth_of(context) + 1)
    )


def leave(term: Term, context: Term) -> tuple[Term, Term]:
    """The parent, and its context."""
    parent, outer = context.children
    return parent.at(context.data[0], term), outer


def depth_of(context: Term) -> int:
    return int(context.data[1])


def plugged(term: Term, context: Term) -> Term:
    while context is not TOP:
        term, context = leave(term, context)
    return term
