"""The prompt in a terminal: history, completion, and entries of several lines."""

import re
from collections.abc import Iterator

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

from lambdarho.calculi.rho.elaboration.builtins import BUILTINS
from lambdarho.calculi.rho.parser import KEYWORDS
from lambdarho.execution import jobs
from lambdarho.repl.commands import COMMANDS, Interpreter


class _Names(Completer):
    def __init__(self, interpreter: Interpreter) -> None:
        self.interpreter = interpreter

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        before = document.text_before_cursor
        if path := re.fullmatch(r"\s*:l(?:o|oa|oad)?\s+(.*)", before):
            yield from PathCompleter(expanduser=True).get_completions(Document(path[1]), event)
            return
        word = re.split(r"[^\w']", before[-100:])[-1]
        is_command = before.lstrip() == f":{word}"
        names = COMMANDS if is_command else {*self.interpreter.names, *BUILTINS, *KEYWORDS.split()}
        for name in sorted(names):
            if name.startswith(word):
                about = COMMANDS[name][1] if is_command else ""
                yield Completion(name, -len(word), display_meta=about)


def prompt_for(interpreter: Interpreter) -> PromptSession[str]:
    keys = KeyBindings()

    @keys.add("enter")
    def enter(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        if interpreter.is_unfinished(buffer.text):
            buffer.insert_text("\n")
        else:
            buffer.validate_and_handle()

    @keys.add("escape", "enter")
    def new_line(event: KeyPressEvent) -> None:
        event.current_buffer.insert_text("\n")

    return PromptSession(
        "λρ> ",
        multiline=True,
        prompt_continuation="  … ",
        key_bindings=keys,
        history=_history(),
        completer=_Names(interpreter),
        complete_while_typing=False,
    )


def _history() -> History:
    """It is kept beside the records of jobs, or in memory if that folder cannot be written."""
    try:
        path = jobs.folder().with_name("history")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.open("ab").close()
    except (OSError, RuntimeError):
        return InMemoryHistory()
    return FileHistory(path)
