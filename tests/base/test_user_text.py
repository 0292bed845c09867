"""Names, comments and file names stay text in all that is written."""

import shutil
import subprocess
import xml.etree.ElementTree as ET

import pytest

from tests.support import assert_close, circuit_density, projector

NAMES = ["input", "end", "_", "a_b__c", "x''", "état", "ψ₁", "量子", "node", "q"]
NASTY = '*/ x q[0]; \\input{MARK} "]; MARK -> b [ <b>MARK</b> $ % & \x1b[2J \u2028 x q[0];'
PROGRAM = (
    f"# {NASTY}\n"
    + "".join(f"def f{name} = \\{name}. H {name} // {NASTY}\n" for name in NAMES)
    + f"def main = |1> |> {' |> '.join(f'f{name}' for name in NAMES)}"
)


@pytest.fixture
def path(tmp_path):
    found = tmp_path / 'MARK\nx q[0]; \\input{a} "<b> \x1b[31m.lrho'
    found.write_text(PROGRAM, encoding="utf-8")
    return found


@pytest.mark.parametrize("form", ["qasm3", "qasm2"])
def test_openqasm(lrho, path, form):
    text = lrho("compile", path, "--to", form, "-O0").out
    assert "MARK" not in text
    assert_close(circuit_density(text, [0]), projector(0, 1))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("how", [("trace", "--format"), ("check", "--derivation")])
def test_latex(lrho, path, how):
    text = lrho(how[0], path, how[1], "latex").out
    assert not any(word in text for word in ("MARK", "\\input"))
    assert "\\mathsf{input}" in text
    (path.parent / "a.tex").write_text(text, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
    assert subprocess.run(command, cwd=path.parent, capture_output=True).returncode == 0


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_graphviz(lrho, path):
    graph = lrho("trace", path, "--format", "dot").out
    drawn = subprocess.run(["dot", "-Tsvg"], input=graph.encode(), capture_output=True, check=True)
    shown = " ".join(ET.fromstring(drawn.stdout).itertext())
    assert "MARK" not in shown
    assert all(f"λ{name.replace('₁', '1')}" in shown for name in NAMES)


def test_a_terminal(lrho, path, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    (line,) = lrho("verify", path).out.splitlines()
    assert "\x1b[31m" not in line
    path.write_text(f"nothing # {NASTY}", encoding="utf-8")
    message = lrho("check", path).err
    assert ("\x1b[2J" in message, len(message.splitlines())) == (False, 5)
