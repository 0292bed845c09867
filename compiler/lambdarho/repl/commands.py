"""What each entry at the prompt does."""

import re
import shutil
from collections.abc import Callable, Mapping
from itertools import pairwise
from pathlib import Path

import click

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError, Unfinished
from lambdarho.base.files import read_source
from lambdarho.base.source import Source, Span
from lambdarho.calculi.given import is_circuit
from lambdarho.program import Program
from lambdarho.repl import errors
from lambdarho.repl.session import Piece, Session, as_entered, entered_at
from lambdarho.repl.topics import topics
from lambdarho.terminal import views
from lambdarho.terminal.output import echo, report, report_warning


def _stats(program: Program) -> str:
    return views.stats(program.compile(optimize=False).stats, program.compile().stats)


_SHOWN: dict[str, tuple[str, Callable[[Program], str]]] = {
    "type": ("its type", lambda p: p.type or "valid"),
    "trace": ("its reduction, step by step", lambda p: p.trace().to_text()),
    "qasm": ("its circuit, as OpenQASM 3", lambda p: p.compile().to_qasm3()),
    "draw": ("its circuit, drawn", lambda p: p.compile().draw(shutil.get_terminal_size().columns)),
    "run": ("1,024 shots of its circuit on Aer", lambda p: views.run(p.run())),
    "verify": ("its circuit against its meaning", lambda p: views.verdict("circuit", p.verify())),
    "stats": ("the size of its circuit, before and after optimising", _stats),
}
COMMANDS = {
    **{name: ("EXPRESSION", about) for name, (about, _) in _SHOWN.items()},
    "equiv": ("A, B", "whether two expressions are the same state or channel"),
    "load": ("FILE", "start again from this file, or from the last one"),
    "list": ("", "the declarations so far"),
    "reset": ("", "forget them"),
    "help": ("[NAME]", "this list, or what a name or a command is"),
    "quit": ("", "leave, as Ctrl-D does"),
}
_INTRODUCTION = """\
Enter an expression to evaluate it, or a `def`, `type`, `import` or `calculus` to keep it.
An unfinished entry goes on at the next line. Without an expression, a command takes the last one.
"""
_COMMAND = re.compile(r"\s*:(\S*)\s*")


class Interpreter:
    def __init__(self, given_limits: Mapping[str, int]) -> None:
        self.session = Session(given_limits)
        self.names: list[str] = []
        """What the declarations so far have defined or imported."""
        self.finished = False
        self._last = _whole(Source("<input>", "main"))
        self._file = ""
        self._warned: set[Span | None] = set()

    def is_unfinished(self, text: str) -> bool:
        """Whether more lines could mend the text. An empty line ends it all the same."""
        if not text.rpartition("\n")[2].strip() or _COMMAND.match(text):
            return False
        trial = Session({**self.session.limits, "expansion": 1})  # Only the syntax matters.
        trial.pieces = [piece for piece in self.session.pieces if piece.keyword == "calculus"]
        try:
            pieces = trial.split(Source.of(text, "<input>"))
            if pieces and not pieces[-1].keyword:
                trial.program(pieces[-1].span)
            else:
                trial.declare(pieces)
        except ProgramError as error:
            return any(isinstance(each, Unfinished) for each in error.errors)
        return False

    def enter(self, text: str) -> None:
        """Carry out one entry, and print its result or its error."""
        leaves = text.strip() in ("exit", "quit", "exit()", "quit()")
        source = Source.of(
            ":quit" if leaves and text.strip() not in self.names else text, "<input>"
        )
        try:
            if command := _COMMAND.match(source.text):
                self._command(command[1], Span(source, command.end(), len(source.text)))
                return
            pieces = self.session.split(source)
            if declarations := [piece for piece in pieces if piece.keyword]:
                self._announce(self.session.declare(declarations), declarations)
            if pieces and not pieces[-1].keyword:
                self._show(pieces[-1].span, lambda program: views.evaluation(program.evaluate()))
        except ProgramError as error:
            report(error, as_json=False)

    def load(self, file: str) -> None:
        if is_circuit(file):
            raise errors.circuit_loaded(file)
        self._file = file
        with limits.applying(limits.chosen(self.session.limits)):
            source = read_source(Path(file))
        Program(source, limits=self.session.limits)  # Its errors are told as `check` tells them.
        self._announce(self.session.load(source), self.session.pieces)
        self._last = _whole(Source("<input>", "main"))

    def _command(self, word: str, rest: Span) -> None:
        name = next((name for name in COMMANDS if word and name.startswith(word)), None)
        name = {"q": "quit", "?": "help", "exit": "quit"}.get(word, name)
        argument = rest.typed.strip()
        if name in _SHOWN:
            self._show(rest if argument else self._last, _SHOWN[name][1])
        elif name == "equiv":
            self._equiv(rest)
        elif name == "help" and argument:
            click.echo(self._about(argument))
        elif name == "load" and (argument or self._file):
            self.load(str(Path(argument.strip('"')).expanduser()) if argument else self._file)
        elif name == "list":
            click.echo(re.sub(r"\n+(?=\n\n)", "", self.session.text).strip() or "no declarations")
        elif name == "reset":
            self.session.pieces, self.names = [], []
        elif name == "help":
            rows = [f"  {f':{k} {takes}':<20}{about}" for k, (takes, about) in COMMANDS.items()]
            click.echo("\n".join([_INTRODUCTION, *rows]))
        elif name == "quit":
            self.finished = True
        else:
            raise errors.nothing_to_load() if name else errors.unknown_command(word, COMMANDS)

    def _about(self, name: str) -> str:
        commands = {
            k: f":{k} {takes}".strip() + f": {about}" for k, (takes, about) in COMMANDS.items()
        }
        known = commands | topics(self.session.pieces) | {f":{k}": v for k, v in commands.items()}
        if name not in known:
            raise errors.no_topic(name, known)
        return known[name]

    def _equiv(self, rest: Span) -> None:
        sides = _two_in(rest)
        for side in sides:  # Each alone first, so that an error is shown where it was entered.
            self._warn(*self.session.program(side))
        left, right = (side.typed.strip() for side in sides)
        program, pieces = self.session.program(sides[0])
        try:
            echo(views.equivalence(program.equiv(left, right), left, right))
        except ProgramError as error:
            raise as_entered(error, pieces) from None

    def _warn(self, program: Program, pieces: list[Piece]) -> None:
        """Each entry checks all declarations again, so only what is news is shown."""
        for caution in program.warnings:
            span = caution.span and entered_at(caution.span, pieces)
            if span not in self._warned:
                self._warned.add(span)
                report_warning(caution._replace(span=span))

    def _show(self, expression: Span, view: Callable[[Program], str]) -> None:
        program, pieces = self.session.program(expression)
        self._last = expression
        self._warn(program, pieces)
        try:
            echo(view(program).rstrip("\n"))
        except ProgramError as error:
            raise as_entered(error, pieces) from None

    def _announce(self, program: Program, pieces: list[Piece]) -> None:
        self._warn(program, self.session.pieces)
        described = {program.source.name_for(k): kind for k, kind in program.definitions.items()}
        self.names = [*described, *program.exports.defined, *program.exports.standard]
        for piece in pieces:
            if piece.keyword == "def":
                echo(
                    f"{click.style(piece.name, bold=True)} : {described.get(piece.name, 'number')}"
                )


def _two_in(span: Span) -> list[Span]:
    """What stands around a comma outside all brackets, or else two words."""
    source, start, end = span
    depth, cuts = 0, []
    for k, sign in enumerate(source.code()[start:end], start):
        depth += (sign in "([{") - (sign in ")]}")
        if not depth and (sign == "," or sign.isspace()):
            cuts.append(k)
    for gaps in ([k for k in cuts if source.plain[k] == ","], cuts):
        edges = [start - 1, *gaps, end]
        sides = [Span(source, before + 1, after) for before, after in pairwise(edges)]
        if len(sides := [side for side in sides if side.text.strip()]) == 2:
            return sides
    raise errors.needs_two(span)


def _whole(source: Source) -> Span:
    return Span(source, 0, len(source.text))
