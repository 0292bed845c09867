"""Refusals of a command at the prompt."""

from collections.abc import Iterable

from lambdarho.base.diagnostics import ProgramError, did_you_mean
from lambdarho.base.source import Span

_HELP = "`:help` lists the commands"


def nothing_to_load() -> ProgramError:
    return ProgramError("syntax", "`:load` needs a file", None, _HELP)


def unknown_command(word: str, known: Iterable[str]) -> ProgramError:
    close = did_you_mean(f":{word}", [f":{name}" for name in known])
    return ProgramError("syntax", f"there is no command `:{word}`", None, close or _HELP)


def needs_two(span: Span) -> ProgramError:
    remedy = "put a comma between them, as in `:equiv H >> H, I`"
    return ProgramError("syntax", "`:equiv` needs two expressions", span, remedy)


def no_topic(name: str, known: Iterable[str]) -> ProgramError:
    remedy = did_you_mean(name, known) or _HELP
    return ProgramError("unknown-name", f"there is no name or command `{name}`", None, remedy)


def circuit_loaded(file: str) -> ProgramError:
    message = "an OpenQASM file has no definitions to load"
    return ProgramError("not-in-calculus", message, None, f'enter `import "{file}" as NAME`')
