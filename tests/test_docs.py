"""The examples in the README and the manual are run, from the top of each page to its end.

A block whose fence names a file is saved under that name. A `lrho` block is checked, a `python`
block is run, and each `$ lrho` line of a `console` block must print what follows it, where `…`
stands for any text. It must exit with 0, unless it ends in a comment such as `# exits with 1`.
With UPDATE_DOCS=1, what differs is rewritten.
"""

import os
import re
import shlex

import pytest

import lambdarho
from tests.support import ROOT, SAMPLES

PAGES = [
    ROOT / "README.md",
    ROOT / "benchmarks" / "README.md",
    *sorted((ROOT / "docs").glob("*.md")),
]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def matches(shown, printed):
    return re.fullmatch(re.escape(shown).replace("…", ".*"), printed, re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_hold(page, lrho, tmp_path, monkeypatch):
    (tmp_path / "samples").symlink_to(SAMPLES)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")

    def console(match):
        line, shown = match.groups()
        command = re.sub(r"  # exits with \d+$", "", line)
        finished = lrho(*shlex.split(command))
        command += f"  # exits with {finished.status}" * (finished.status != 0)
        printed = "".join(
            line.rstrip() + "\n" for line in (finished.out + finished.err).splitlines()
        )
        return f"$ lrho {command}\n{shown if matches(shown, printed) else printed}"

    def block(match):
        language, name, body = match.groups()
        if name:
            (tmp_path / name).write_text(body, encoding="utf-8")
        elif language == "lrho":
            assert lambdarho.parse(body).definitions
        elif language == "python":
            exec(body, {})
        elif language == "console":
            body = re.sub(r"^\$ lrho (.*)\n((?:(?!\$ ).*\n)*)", console, body, flags=re.MULTILINE)
            return f"```console\n{body}```"
        return match.group()

    text = page.read_text(encoding="utf-8")
    current = BLOCK.sub(block, text)
    if os.environ.get("UPDATE_DOCS"):
        page.write_text(text := current, encoding="utf-8")
    assert current == text


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(r"^python3 .*pytest$", PAGES[0].read_text("utf-8"), re.MULTILINE)
    assert command in (ROOT / ".ci" / "run").read_text().splitlines()
