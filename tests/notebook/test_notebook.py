"""The `%%lrho` cell in a shell, the tour on a kernel, and results as HTML."""

import base64
import pickle
import re
import subprocess
import sys
from html.parser import HTMLParser
from xml.etree import ElementTree

import nbformat
import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output
from nbclient import NotebookClient
from traitlets.config import Config

import lambdarho
from tests.support import SAMPLES

TELEPORT = SAMPLES / "teleport.lrho"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.images = set(), [], []
        self.feed(html)
        self.words = " ".join(" ".join(self.texts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        if tag == "img":
            self.images.append(base64.b64decode(dict(attributes)["src"].split(",")[1]))

    def handle_data(self, data):
        self.texts.append(data)


def words(value):
    return Page(value._repr_html_()).words


@pytest.fixture
def shell(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    shell = InteractiveShell.instance(config=Config(HistoryManager={"enabled": False}))
    shell.run_cell("%load_ext lambdarho")
    yield shell
    InteractiveShell.clear_instance()


@pytest.fixture
def cell(shell):
    """Run a cell, and give all its plain text. `fails` says how it must end."""

    def run(options, text, id=None, fails=False):
        with capture_output() as captured:
            result = shell.run_cell(f"%%lrho {options}\n{text}", store_history=True, cell_id=id)
        shown = "\n".join(output.data["text/plain"] for output in captured.outputs)
        assert result.success != fails, captured.stdout + captured.stderr
        return shown + captured.stdout + captured.stderr

    return run


@pytest.fixture
def bits(shell, cell):
    """The one bit string that a cell gives."""

    def run(text, options=""):
        cell(f"-n found {options}", text)
        (only,) = pickle.loads(pickle.dumps(shell.user_ns["found"])).evaluate().probabilities
        return only

    return run


def test_the_tour(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))
    tour = nbformat.read(SAMPLES / "tour.ipynb", 4)
    code = [cell for cell in tour.cells if cell.cell_type == "code"]
    assert not any(cell.outputs or cell.execution_count for cell in code)
    NotebookClient(tour, timeout=120).execute()
    shown = {cell.id: cell.outputs for cell in code}

    def html(name, k=0):
        return Page(shown[name][k].data["text/html"])

    assert "00 0.5 11 0.5" in html("bell").words
    assert "teleport 1 -o 1" in html("teleport").words
    assert b"c1 = 1" in html("circuit").images[0]
    assert "✓ ok" in html("circuit", 1).words
    zeros = int(re.search(r"share 0 (\d+)", html("counts").words)[1])
    assert zeros == pytest.approx(750, abs=60)
    assert "// inputs: [0]" in shown["qasm"][0].data["text/plain"]
    assert "1  0.000000  0.500000  0.000000" in shown["bloch"][0].data["text/plain"]
    assert "0 0.64 1 0.36" in html("bound").words
    for picture in (*shown["bloch"], *shown["histogram"]):
        assert base64.b64decode(picture.data["image/png"]).startswith(b"\x89PNG")
    (error,) = shown["cloned"]
    assert error.traceback[0].startswith("error[cloned]")
    assert f"<cell {len(code)}>:2:" in error.traceback[1]
    assert error.traceback[-1].startswith("help: ")


def test_later_cells_see_definitions_types_and_imports(cell, bits):
    assert "flip : typed at" in cell("", 'import "std" type Q = 1 def flip(k) = X[k] def n₁ = 2')
    cell("", "def one : Q = X |0> def bell = |10>")
    assert bits("flip(n1) (one & bell) & mcx(1) |10>") == "11111"
    assert bits('import "std" def main = bell') == "10"
    assert bits("# Nothing but the entry.", "--entry one") == "1"
    assert "unknown name `main`" in cell("", "X main", fails=True)


def test_running_a_cell_again_replaces_its_definitions(cell, bits):
    cell("", "def a = |0> def gone = H", id="first")
    cell("", "def b = a & a", id="second")
    cell("", "def a = |1>", id="first")
    assert bits("a & b") == "100"
    assert "unknown name `gone`" in cell("", "gone", fails=True)
    cell("", "def b = a & a", id="second")
    assert bits("b") == "11"
    cell("", "def a = |01>")
    assert bits("a") == "01"


def test_a_refused_cell_shows_every_error_and_defines_nothing(cell, bits):
    cell("", "def a = |1>", id="first")
    text = "def a = CNOT |0>\ndef b = \\x. x & x"
    shown = cell("", text, id="first", fails=True)
    with pytest.raises(lambdarho.ProgramError) as caught:
        lambdarho.parse(f"\n{text}", name="<cell 2>")
    assert len(caught.value.errors) == 2
    assert shown.strip() == str(caught.value)
    assert "invalid-ket" in cell("", "def a = |0> def main = a + a", fails=True)
    assert bits("a") == "1"


def test_an_error_in_an_earlier_template_is_found_each_time(cell):
    cell("", "def f(k) = \\x:1. X[k] x")
    for _ in range(2):
        assert "<cell 1>:2:" in cell("", "f(3) |0>", fails=True)


def test_bound_and_overridden_values_stay_with_their_cell(shell, cell, bits):
    shell.user_ns["flip"] = np.array([[0, 1], [1, 0]])
    cell("--bind G=flip --define n=2", "def n = 1 def s = G |0>^n")
    shell.user_ns["flip"][:] = np.eye(2)
    assert bits("s & G |0>") == "101"
    assert bits("G |0>", "-b G=flip") == "0"


def test_the_line_magic_lists_and_forgets(shell, cell):
    cell("", "def a = |0>")
    with capture_output() as captured:
        shell.run_cell("%lrho\n%lrho --reset\n%lrho")
    assert [out.data["text/plain"] for out in captured.outputs] == ["a  <cell 1>", "no definitions"]


def test_options_choose_what_is_shown(cell):
    assert cell("--check", "def a = |0> def main = a & a") == "type: 2\na : 1"
    assert cell("--shots 7", "|10>").split()[:2] == ["10", "7"]
    assert cell("--draw histogram --shots 7", "|10>").count("10  7") == 1
    assert "reset" not in cell("--qasm --profile static", "reset[0] |+>")
    assert "Not evaluated" in cell("", 'import "std" def main = T ghz(40)')
    assert "too-large" in cell("--eval", "T ghz(40)", fails=True)
    assert "+ZZII" in cell("", "ghz(40)")
    assert "normal forms" in cell("", "calculus bang H new")


@pytest.mark.parametrize(
    "options", ["--nope", "--bind missing", "--name 1a", "--shots 0", "--draw cake", "'", "--json"]
)
def test_wrong_usage_fails_in_one_line(cell, options):
    (line,) = cell(options, "|0>", fails=True).splitlines()
    assert line.startswith("UsageError")


def test_user_text_is_neither_markup_nor_mathematics():
    text = "# <script>alert(1)</script> $x$ \\(y\\) \\begin{a} &lt;\ndef f' = \\x. x def main = |0>"
    page = Page(lambdarho.parse(text, name='<img src="a"> $b$')._repr_html_())
    assert not page.tags & {"script", "img"}
    assert text in "".join(page.texts)
    assert '<img src="a"> $b$' in "".join(page.texts)
    assert all(len(piece) == 1 for piece in page.texts if "$" in piece or "\\" in piece)
    run = lambdarho.Run({"0": 1}, None, 1, backend="<i>a</i>", job="<u>")
    assert not Page(run._repr_html_()).tags & {"i", "u"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S |+>", "ρ |0⟩ |1⟩ ⟨0| 0.5 -0.5i ⟨1| 0.5i 0.5 outputs probability 0 0.5 1 0.5"),
        ("|1>^100", "qubit 15 |1⟩ … and 84 more"),
        ("|+>^20", "64 likeliest of 1,048,576"),
        ("π^1", "outcome Kraus operator 0 |0⟩⟨0| 1 |1⟩⟨1|"),
        ("\\f. f |0>", "Apply it"),
        ("|0> |> repeat π^1 until 1", "termination 0"),
        ("calculus bang \\x. x", "normal form 1"),
    ],
)
def test_evaluations(text, expected):
    assert expected in words(lambdarho.parse(text).evaluate())


def test_circuits_counts_and_verdicts():
    program = lambdarho.parse("measure[1] |01>")
    (svg,) = Page(program.compile()._repr_html_()).images
    assert {"X", "c0", "out 1"} <= set(ElementTree.fromstring(svg).itertext())
    assert "too wide" in words(lambdarho.parse("|0>^100").compile())
    assert "01 5 1.0000 outcome count share 1 5" in words(program.run(5, compare=True))
    wrong = lambdarho.parse("|1>").verify('OPENQASM 2.0; include "qelib1.inc"; qreg q[1];')
    assert words(wrong) == "✗ DIFFERENT distance 1.4 entry program circuit ⟨0|ρ|0⟩ 0 1"


def test_reprs_are_short():
    program = lambdarho.parse("|+>^12")
    assert repr(program) == "<Program '<text>' : 12>"
    assert repr(program.evaluate()) == "<Evaluation : 12>"
    assert repr(program.compile()) == "<Compiled : 12, 12 qubits, 12 gates, dynamic profile>"
    assert len(repr(program.run(500))) < 250
    assert repr(lambdarho.parse("def a = H")) == "<Program '<text>' : library>"
    assert "no definition `b`" in words(lambdarho.parse("def a = H", entry="b"))


def test_rich_display_needs_nothing_heavy():
    script = (
        "import sys, lambdarho\n"
        f"program = lambdarho.load({str(TELEPORT)!r})\n"
        "compiled = program.compile()\n"
        "assert not {'lambdarho.notebook', 'lambdarho.display.pictures'} & sys.modules.keys()\n"
        "for each in program, compiled, program.evaluate(): each._repr_html_()\n"
        "assert not {'matplotlib', 'qiskit', 'IPython'} & sys.modules.keys()"
    )
    assert subprocess.run([sys.executable, "-c", script], timeout=60).returncode == 0


def test_a_cell_warns_of_a_rounded_literal(cell):
    assert "warning[rounded]" in cell("", "0.866 |0> + 0.5 |1>")
