"""The group of all commands. Each one's module is imported only when it is asked for."""

from importlib import import_module

import click

from lambdarho.terminal import options

_COMMANDS = {
    "check": ("programs", "check"),
    "compile": ("circuits", "compile_"),
    "draw": ("drawing", "draw"),
    "equiv": ("programs", "equiv"),
    "eval": ("programs", "evaluate"),
    "explain": ("explaining", "explain"),
    "fmt": ("formatting", "fmt"),
    "lsp": ("serving", "lsp"),
    "repl": ("prompting", "repl"),
    "result": ("shots", "result"),
    "run": ("shots", "run"),
    "trace": ("programs", "trace"),
    "verify": ("verifying", "verify"),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        # An unknown name loads them all, for click to suggest one.
        for name in [cmd_name] if cmd_name in _COMMANDS else _COMMANDS:
            module, function = _COMMANDS[name]
            self.add_command(getattr(import_module(f"lambdarho.cli.{module}"), function))
        return self.commands.get(cmd_name)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="lambdarho")
@options.debug
def lrho() -> None:
    """Compile quantum lambda calculi to circuits, run them, and check that they are right.

    FILE is a program, OpenQASM if its name ends in .qasm, or - for standard input.
    """
