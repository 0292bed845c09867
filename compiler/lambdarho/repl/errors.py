"""Refusals of a command at the prompt."""

from collections.abc import Iterable

from lambdarho.base.diagnostics import ProgramError, did_you_mean

_HELP = "`:help` lists the commands"


def nothing_to_load() -> ProgramError:
    return ProgramError("syntax", "`:load` needs a file", None, _HELP)


def unknown_command(word: str, known: Iterable[str]) -> ProgramError:
    close = did_you_mean(f":{word}", [f":{name}" for name in known])
    return ProgramError("syntax", f"there is no command `:{word}`", None, close or _HELP)
