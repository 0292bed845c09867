"""What each entry at the prompt does."""

import re
import shutil
from collections.abc import Callable, Mapping
from pathlib import Path

import click

from lambdarho.base import limits
from lambdarho.base.diagnostics import ProgramError, Unfinished
from lambdarho.base.files import read_source
from lambdarho.base.source import Source, Span
from lambdarho.calculi.given import is_circuit
from lambdarho.program import Program
from lambdarho.repl import errors
from lambdarho.repl.session import Piece, Session, as_entered
from lambdarho.terminal import views
from lambdarho.terminal.output import echo, report

_SHOWN: dict[str, tuple[str, Callable[[Program], str]]] = {
    "type": ("its type", lambda p: p.type or "valid"),
    "trace": ("its reduction, step by step", lambda p: p.trace().to_text()),
    "qasm": ("its circuit, as OpenQASM 3", lambda p: p.compile().to_qasm3()),
    "draw": ("its circuit, drawn", lambda p: p.compile().draw(shutil.get_terminal_size().columns)),
    "run": ("1,024 shots of its circuit on Aer", lambda p: views.run(p.run())),
    "verify": ("its circuit against its meaning", lambda p: views.verdict("circuit", p.verify())),
}
COMMANDS = {
    **{name: ("EXPRESSION", about) for name, (about, _) in _SHOWN.items()},
    "load": ("FILE", "start again from this file, or from the last one"),
    "list": ("", "the declarations so far"),
    "reset": ("", "forget them"),
    "help": ("", "this list"),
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

    def _show(self, expression: Span, view: Callable[[Program], str]) -> None:
        program, pieces = self.session.program(expression)
        self._last = expression
        try:
            echo(view(program).rstrip("\n"))
        except ProgramError as error:
            raise as_entered(error, pieces) from None

    def _announce(self, program: Program, pieces: list[Piece]) -> None:
        described = {program.source.name_for(k): kind for k, kind in program.definitions.items()}
        self.names = [*described, *program.exports.defined, *program.exports.standard]
        for piece in pieces:
            if piece.keyword == "def":
                echo(
                    f"{click.style(piece.name, bold=True)} : {described.get(piece.name, 'number')}"
                )


def _whole(source: Source) -> Span:
    return Span(source, 0, len(source.text))
