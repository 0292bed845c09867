"""Refusals of a command at the prompt."""

from collections.abc import Iterable

from lambdarho.base.diagnostics import ProgramError, did_you_mean

_HELP = "`:help` lists the commands"


def nothing_to_load() -> ProgramError:
    return ProgramError("syntax", "`:load` needs a file", None, _HELP)


def unknown_command(word: str, known: Iterable[str]) -> ProgramError:
    close = did_you_mean(f":{word}", [f":{name}" for name in known])
    return ProgramError("syntax", f"there is no command `:{word}`", None, close or _HELP)


def circuit_loaded(file: str) -> ProgramError:
    message = "an OpenQASM file has no definitions to load"
    return ProgramError("not-in-calculus", message, None, f'enter `import "{file}" as NAME`')
