"""From source to terms of Q, with the validity of Definition 3.2 checked on the way."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from lambdarho.base.literals import Amplitudes
from lambdarho.base.source import Source, Span
from lambdarho.calculi.bang import errors
from lambdarho.calculi.bang.terms import (
    REGISTER,
    BangLam,
    Box,
    Gate,
    Meas,
    New,
    Term,
)
from lambdarho.calculi.debruijn.reading import NamedGate, Reader, Tree
from lambdarho.calculi.debruijn.terms import App, Lam, Var
from lambdarho.calculi.given import Given
from lambdarho.calculi.rho.elaboration.coercions import as_term
from lambdarho.calculi.rho.terms import State

GRAMMAR = Path(__file__).with_name("grammar.lark"), "meas"
"""The file, and the keywords that it adds."""


class Memory(NamedTuple):
    factors: tuple[Amplitudes, ...] = ()
    order: tuple[int, ...] = ()
    """The numbers of the registers, as they stand in the term from the left."""


class Program(NamedTuple):
    """`[ψ; M]`. A term alone has the empty memory."""

    term: Term
    memory: Memory = Memory()


@dataclass(slots=True)
class _Linear:
    bound: Span
    walls: int
    used: Span | None = None
    register: int | None = None


class BangReader(Reader[Program]):
    prefix = "box"

    def __init__(self, source: Source, overrides: Given) -> None:
        self._linear: list[_Linear | None] = []
        self._walls: list[tuple[Span, bool]] = []
        """The boxes and branches that are open, which a linear variable cannot enter."""
        self._registers: list[int] = []
        super().__init__(source, *GRAMMAR, overrides)

    def constant(self, text: str) -> Program | None:
        return Program(New()) if text == "new" else None

    def gate(self, gate: NamedGate, span: Span) -> Program:
        if gate.unitary.width > 2:
            raise errors.gate_too_wide(gate.unitary.width, span)
        return Program(Gate(gate))

    def application(
        self, function: Program, argument: Program, spans: tuple[Span, Span]
    ) -> Program:
        return Program(App(_bare(function, spans[0]), _bare(argument, spans[1])))

    def variable(self, index: int, span: Span) -> Program:
        if linear := self._linear[-1 - index]:
            if len(self._walls) > linear.walls:
                wall, is_branch = self._walls[linear.walls]
                raise errors.boxed(span, wall, is_branch=is_branch)
            if linear.used:
                raise errors.cloned(span, linear.used)
            linear.used = span
            if linear.register is not None:
                self._registers.append(linear.register)
                return Program(REGISTER)
        return Program(Var(index))

    def form(self, kind: str, parts: Sequence[Any], span: Span) -> Program:
        return (
            self._program(*parts) if kind == "program" else Program(self._form(kind, parts, span))
        )

    def _part(self, tree: Tree) -> Term:
        return _bare(self.term(tree), tree.span)

    def _program(self, head: Span, body: Tree) -> Program:
        ket = Span(head.source, head.start + 1, head.end - 1)
        factors = self._factors(ket, head)
        width = sum(factor.width for factor in factors)
        if width > body.span.end - body.span.start:  # So many registers cannot all be there.
            raise errors.register_unused(None, width, head)
        registers = [_Linear(head, len(self._walls), register=k) for k in range(width)]
        outer, self._registers = self._registers, []
        with ExitStack() as bound:
            for k, register in enumerate(registers):
                bound.enter_context(self._bound(f"r{k}", register))
            term = self._part(body)
        order, self._registers = tuple(self._registers), outer
        for register in registers:
            if not register.used:
                raise errors.register_unused(register.register, width, head)
        return Program(term, Memory(factors, order))

    def _factors(self, ket: Span, head: Span) -> tuple[Amplitudes, ...]:
        if ket.text.strip() in ("", "|>", "|⟩"):
            return ()
        state = as_term(self.constants.item(ket))
        if not isinstance(state, State) or not all(
            isinstance(f, Amplitudes) for f in state.factors
        ):
            raise errors.memory_is_no_ket(head)
        return tuple([factor for factor in state.factors if isinstance(factor, Amplitudes)])

    def _form(self, kind: str, parts: Sequence[Any], span: Span) -> Term:
        match kind:
            case "function":
                binders = [(b.children[-1], len(b.children) > 1) for b in parts[:-1]]
                return self._function(binders, lambda: self._part(parts[-1]))
            case "unpair":
                x, y, pair, body = parts
                value, binders = self._part(pair), [(x, False), (y, False)]
                return App(value, self._function(binders, lambda: self._part(body)))
            case "box":
                with self._wall(span, is_branch=False):
                    return Box(self._part(parts[1]))
            case "meas":
                children = [self._part(parts[0])]
                for branch in parts[1:]:
                    with self._wall(branch.span, is_branch=True):
                        children.append(self._part(branch))
                return Meas(*children)
            case _:
                return self._pair(parts)

    def _function(self, binders: Sequence[tuple[Any, bool]], body: Callable[[], Term]) -> Term:
        if not binders:
            return body()
        name, banged = binders[0]
        linear = None if banged else _Linear(name.span, len(self._walls))
        with self._bound(name.text, linear):
            inner = self._function(binders[1:], body)
        if linear and not linear.used:
            raise errors.dropped(name.text, linear.bound)
        return BangLam(inner, name.text) if banged else Lam(inner, name.text)

    def _pair(self, parts: Sequence[Any]) -> Term:
        """⟨M, N⟩ is λf. f M N, and longer tuples nest to the right."""
        if len(parts) == 1:
            return self._part(parts[0])
        with self._bound("", None):
            body: Term = App(App(Var(0), self._part(parts[0])), self._pair(parts[1:]))
        return Lam(body, "f")

    @contextmanager
    def _bound(self, name: str, linear: _Linear | None) -> Iterator[None]:
        self._linear.append(linear)
        try:
            with self.binding([name]):
                yield
        finally:
            self._linear.pop()

    @contextmanager
    def _wall(self, span: Span, *, is_branch: bool) -> Iterator[None]:
        self._walls.append((span, is_branch))
        try:
            yield
        finally:
            self._walls.pop()


def _bare(program: Program, span: Span) -> Term:
    if program.memory.factors:
        raise errors.memory_in_a_term(span)
    return program.term
