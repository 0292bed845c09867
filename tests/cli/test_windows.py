"""What Windows leaves to a program: the encoding of a pipe, and patterns of file names."""

import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from lambdarho import cli


def test_a_pipe_gets_utf_8_whatever_the_code_page(lrho):
    arguments = ["trace", "-e", r"(\x. H x) |0>"]
    piped = subprocess.run(
        [sys.executable, "-m", "lambdarho", *arguments],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert piped.stdout.decode().splitlines() == lrho(*arguments).out.splitlines()
    assert "λ".encode() in piped.stdout


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("b.lrho", "a.lrho", "[a].lrho", "H0"):
        (tmp_path / name).write_text("|0>")


def test_only_patterns_of_files_are_expanded(files):
    assert cli.expanded(["check", "?.lrho"]) == ["check", "a.lrho", "b.lrho"]
    kept = ["check", "[a].lrho", "*.qasm", "-e", "H[0]", "%PATH%"]
    assert cli.expanded(kept) == kept


@pytest.mark.parametrize(("system", "files_given"), [("nt", 2), ("posix", 1)])
def test_and_only_on_windows(files, monkeypatch, system, files_given):
    monkeypatch.setattr(cli, "os", SimpleNamespace(name=system, path=os.path))
    monkeypatch.setattr(cli, "gc", SimpleNamespace(set_threshold=id, freeze=list))
    monkeypatch.setattr(cli, "execute", len)
    monkeypatch.setattr(sys, "argv", ["lrho", "?.lrho"])
    with pytest.raises(SystemExit, match=str(files_given)):
        cli.main()
