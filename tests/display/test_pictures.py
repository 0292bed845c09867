"""What the figures show, read back from their artists and held against independent values."""

import sys
from itertools import combinations
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit import quantum_info as qi

import lambdarho
from lambdarho.display.pictures import circuits, shapes
from lambdarho.display.pictures.columns import Columns
from lambdarho_ir.circuit import Branch, Loop, walk, wires_of
from tests.support import SAMPLES, assert_close, from_pairs

TELEPORT = SAMPLES / "teleport.lrho"
KINDS = ["circuit", "density", "bloch", "histogram"]
MIXED = "|000> |> U(1, 2, 3) & Rx(1) & Ry(2) |> CNOT[2, 0] |> (0.7 I + 0.3 S)[2]"
HALF_ENDS = "|+> & |1> |> repeat π^1 until 1"


def mixed_in_qiskit():
    circuit = QuantumCircuit(3)
    circuit.u(1, 2, 3, 0)
    circuit.rx(1, 1)
    circuit.ry(2, 2)
    circuit.cx(2, 0)
    pure = qi.DensityMatrix(circuit)
    return 0.7 * pure + 0.3 * pure.evolve(np.diag([1, 1j]), [2])


def texts(artists):
    return [artist.get_text() for artist in artists]


def notes(figure):
    return " ".join(texts(figure.texts))


def bars(figure):
    (axes,) = figure.axes
    (drawn,) = axes.containers
    upright = drawn.orientation == "vertical"
    labels = texts(axes.get_xticklabels() if upright else axes.get_yticklabels())
    sizes = [bar.get_height() if upright else bar.get_width() for bar in drawn]
    return dict(zip(labels, sizes, strict=True))


def cells(figure):
    real, imaginary = (np.asarray(axes.collections[0].get_array()) for axes in figure.axes[:2])
    return real + 1j * imaginary


def svg_texts(path):
    return [node.text for node in ElementTree.parse(path).iterfind(".//{*}text")]


def test_the_cells_are_the_density_matrix():
    figure, expected = lambdarho.parse(MIXED).plot("density"), mixed_in_qiskit().reverse_qargs()
    assert_close(cells(figure), expected.data)
    imaginary = figure.axes[1]
    assert texts(imaginary.get_xticklabels())[1] == "|001⟩"
    assert texts(imaginary.get_yticklabels())[6] == "⟨110|"
    assert len(imaginary.texts) > 40
    for number in imaginary.texts:
        column, row = map(int, number.get_position())
        assert float(number.get_text()) == pytest.approx(expected.data[row, column].imag, abs=6e-4)


def test_a_wide_density_matrix_is_cut_and_says_so():
    figure = lambdarho.parse("(0.6 |0>^12 + 0.8i |1>^12) & |1>^20").plot("density")
    assert_close(cells(figure), [[0.36, -0.48j], [0.48j, 0.64]])
    assert texts(figure.axes[0].get_xticklabels())[0] == f"|{'0' * 12}{'1' * 20}⟩"
    assert "the others are zero" in notes(figure)
    figure = lambdarho.parse("|+>^6").plot("density")
    assert_close(cells(figure), np.full((32, 32), 1 / 64))
    assert "32 of 64 rows and columns; these are the likeliest" in notes(figure)


def test_the_bloch_vectors_are_the_expectations(lrho):
    state = mixed_in_qiskit()
    expected = [[state.expectation_value(qi.Pauli(p), [k]).real for p in "XYZ"] for k in range(3)]
    assert_close(lrho("draw", "-e", MIXED, "--kind", "bloch", "--json").json["bloch"], expected)
    # The arrows are measured against the three axes as they are drawn.
    (axes,) = lambdarho.parse(MIXED).plot("bloch").axes
    straight = [line.get_xydata() for line in axes.lines if len(line.get_xydata()) == 2]
    for vector, (*frame, arrow) in zip(expected, np.reshape(straight, (3, 4, 2, 2)), strict=True):
        units = [(end - start) / 2 for start, end in frame]
        assert_close(arrow[1] - arrow[0], np.dot(vector, units))
        assert units[0][0] < 0 < units[1][0]
        assert units[2][1] < 0
    written = [text[1:-1].split(",") for text in texts(axes.texts) if text.startswith("(")]
    assert_close(np.array(written, dtype=float), expected, 6e-4)


def test_bloch_spheres_of_a_wide_product(lrho):
    text = "|1> & S |+> & |->^498"
    vectors = lrho("draw", "-e", text, "--kind", "bloch", "--json").json["bloch"]
    assert_close(vectors, [[0, 0, -1], [0, 1, 0]] + [[-1, 0, 0]] * 498)
    assert "first 32 of 500 qubits" in notes(lambdarho.parse(text).plot("bloch"))


def test_the_bars_are_the_probabilities_or_the_counts():
    expected = {str(k)[::-1]: p for k, p in mixed_in_qiskit().probabilities_dict().items()}
    program = lambdarho.parse(MIXED)
    assert bars(program.evaluate().plot("histogram")) == pytest.approx(expected)
    counts = bars(program.plot("histogram", shots=4000, seed=1))
    assert counts == bars(program.run(4000, seed=1).plot())
    assert sum(counts.values()) == 4000
    assert {key: n / 4000 for key, n in counts.items()} == pytest.approx(expected, abs=0.03)
    assert bars(lambdarho.parse("|10>").plot("histogram")) == {"00": 0, "01": 0, "10": 1, "11": 0}


def test_a_long_histogram_keeps_the_likeliest():
    figure = lambdarho.parse("(sqrt(0.99) |1> + 0.1 |0>)^63").plot("histogram")
    expected = {"1" * k + "0" + "1" * (62 - k): 0.01 * 0.99**62 for k in range(63)}
    assert bars(figure) == pytest.approx(expected | {"1" * 63: 0.99**63})
    assert f"64 likeliest of {2**63:,}" in notes(figure)


def test_what_does_not_end_is_noted(lrho):
    found = lrho("draw", "-e", HALF_ENDS, "--kind", "density", "--json").json
    assert_close(from_pairs(found["density"]), np.diag([0, 0, 0, 0.5]))
    assert found["notes"] == ["The program ends with probability 0.5."]
    never = lambdarho.parse("|0> |> repeat π^1 until 1")
    assert "9 of 9 shots ran out" in notes(never.plot("histogram", shots=9, unroll=2))


def test_the_circuit_reads_from_left_to_right():
    (axes,) = lambdarho.load(TELEPORT).plot().axes
    rows = [[], [], []]
    for label in sorted(axes.texts, key=lambda label: label.get_position()):
        rows[round(label.get_position()[1] - 0.7)].append(label.get_text())
    assert [" ".join(row) for row in rows] == [
        "q0 |0⟩ Ry π/3 H c0",
        "q1 |0⟩ H c1",
        "q2 |0⟩ if c1 = 1 X if c0 = 1 Z out 0",
    ]


@pytest.mark.parametrize(
    "name", ["repeat_until_success", "iterative_phase_estimation", "steane_code", "bb84"]
)
def test_a_frame_holds_its_block_and_nothing_overlaps(name):
    circuit = lambdarho.load(SAMPLES / f"{name}.lrho").compile().circuit
    columns = Columns(circuit, 10**6)
    sizes = [
        sum(bool(wires_of(inner)) for inner in walk(arm))
        for op in walk(circuit.body)
        if isinstance(op, Branch | Loop)
        for arm in ([op.body] if isinstance(op, Loop) else [op.zero, op.one])
        if arm
    ]
    held = [
        sum(
            f.first <= k <= f.last and f.top <= wires_of(op)[0] <= f.bottom
            for k, op in columns.placed
        )
        for f in columns.frames
    ]
    assert sizes
    assert sorted(held) == sorted(sizes)
    drawn = circuits.drawing_of(circuit).shapes
    solid = [shape for shape in drawn if isinstance(shape, shapes.Box) and shape.opacity == 1]
    for a, b in combinations(solid, 2):
        assert a.right <= b.left or b.right <= a.left or a.bottom <= b.top or b.bottom <= a.top


def test_a_long_circuit_is_folded_and_then_cut():
    def drawn(rounds):
        text = f"|0> |> for k in 0..{rounds} {{ H >> T }}"
        drawing = circuits.drawing_of(lambdarho.parse(text).compile(optimize=False).circuit)
        gates = [s for s in drawing.shapes if isinstance(s, shapes.Label) and s.text in ("H", "T")]
        return "".join(gate.text for gate in sorted(gates, key=lambda g: (g.y, g.x))), drawing.notes

    assert drawn(50) == ("HT" * 50, [])
    gates, (note,) = drawn(2000)
    assert f"first {len(gates)} of 4,000 operations" in note


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_as_png_svg_and_text(lrho, tmp_path, kind):
    source = tmp_path / "$\\frac{a$ <b>&量.lrho"
    source.write_bytes(TELEPORT.read_bytes())
    for name in ("a.PNG", "a.svg", "a.txt"):
        finished = lrho("draw", source, "--kind", kind, "-o", tmp_path / name)
        assert (finished.status, finished.out, finished.err) == (0, "", "")
    assert (tmp_path / "a.PNG").read_bytes().startswith(b"\x89PNG")
    assert source.name in svg_texts(tmp_path / "a.svg")
    assert (tmp_path / "a.txt").read_text("utf-8") == lrho("draw", source, "--kind", kind).out


def test_figures_leave_no_global_state():
    before = dict.copy(matplotlib.rcParams)
    figure = lambdarho.load(TELEPORT).compile().plot("$a$")
    assert figure._repr_png_().startswith(b"\x89PNG")
    assert figure.canvas.manager is None
    assert dict.copy(matplotlib.rcParams) == before


@pytest.mark.parametrize(
    ("text", "kind", "code"),
    [
        ("H", "density", "needs-input"),
        ("\\f. f |0>", "bloch", "needs-input"),
        ("|0>^65", "histogram", "too-large"),
        ("|0>^65", "circuit", "too-large"),
        ("|0> |> repeat π^1 until 1", "bloch", "no-state"),
        ("calculus bang \\x. x", "density", "no-state"),
    ],
)
def test_what_has_no_picture_is_refused(lrho, tmp_path, text, kind, code):
    finished = lrho("draw", "-e", text, "--kind", kind, "-o", tmp_path / "a.png", "--json")
    assert [error["code"] for error in finished.json["errors"]] == [code]
    assert not list(tmp_path.iterdir())


def test_wrong_usage_and_the_source(lrho, tmp_path):
    assert lrho("draw", TELEPORT, "--shots", 5).status == 2
    assert lrho("draw", TELEPORT, "-o", tmp_path / "a.jpg").status == 2
    (source := tmp_path / "a.svg").write_text("|1>")
    assert lrho("draw", source, "-o", source).status == 1
    assert source.read_text() == "|1>"


def test_without_matplotlib_there_is_text(lrho, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    finished = lrho("draw", TELEPORT, "-o", tmp_path / "a.png")
    assert finished.status == 1
    assert 'pip install ".[plot]"' in finished.err
    assert lrho("draw", TELEPORT, "--kind", "histogram").out.split()[:2] == ["0", "0.750000"]
