"""The command that serves an editor."""

import click

from lambdarho.base import limits
from lambdarho.base.target_errors import refusing
from lambdarho.terminal import options
from lambdarho_targets.extras import require


@click.command()
@click.option("--stdio", is_flag=True, expose_value=False, help="Ignored. Some editors pass it.")
@options.limit
@options.debug
def lsp(limit: dict[str, int]) -> int:
    """Run the language server, on standard input and output."""
    with refusing():
        require("pygls.lsp.server", "lsp")
    from lambdarho.lsp.server import serve

    return serve(limits.chosen(limit))
