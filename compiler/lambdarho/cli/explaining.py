"""The explain command, which reads errors.md."""

import re
from pathlib import Path

import click

from lambdarho.base.diagnostics import did_you_mean, printable
from lambdarho.terminal.output import echo


def explanations() -> dict[str, str]:
    """The text of each code. Its first line is a summary."""
    page = (Path(__file__).parent.parent / "errors.md").read_text(encoding="utf-8")
    sections = [section.partition("\n") for section in page.split("\n## ")[1:]]
    return {code: text.strip() for code, _, text in sections}


@click.command()
@click.argument("code", required=False)
def explain(code: str | None) -> None:
    """Describe an error code, or list them all."""
    known = explanations()
    if code is None:
        for name, text in known.items():
            echo(f"{click.style(f'{name:<18}', bold=True)} {text.splitlines()[0]}")
        return
    # The code may come as it was copied from a message: `error[cloned]:`.
    name = re.sub(r"^(?:error)?\[|\]:?$", "", code.strip().lower()).replace("_", "-")
    if name not in known:
        hint = did_you_mean(name, known) or "`lrho explain` lists them"
        raise click.UsageError(f"there is no error code `{printable(code)}`; {hint}")
    text = re.sub(r"^- (\w+:) `(.*)`$", lambda m: f"  {m[1]:<10}{m[2]}", known[name], flags=re.M)
    echo(f"{click.style(name, bold=True)}: {text}")
