"""The draw command: a circuit, a state or counts, as text or as a picture."""

import shutil

import click

from lambdarho.display.pictures.figures import KINDS, figure_of, require_matplotlib
from lambdarho.display.pictures.readings import Cells, Reading, Vectors
from lambdarho.results.compiled import Compiled
from lambdarho.terminal import views
from lambdarho.terminal.options import Request, Shape, file_argument, takes_request, takes_shape
from lambdarho.terminal.output import matrix_json, print_json, save


@click.command()
@file_argument
@click.option("--kind", type=click.Choice(KINDS), default="circuit", show_default=True)
@click.option("-o", "--output", metavar="OUT", help="Write a .png, a .svg, or else a text file.")
@click.option("--shots", type=click.IntRange(1, 10**8), metavar="N", help="Draw counts from Aer.")
@click.option("--seed", type=click.IntRange(0, 2**63 - 1), metavar="N", help="Fix the counts.")
@takes_request
@takes_shape
def draw(
    request: Request,
    file: str | None,
    shape: Shape,
    kind: str,
    output: str | None,
    shots: int | None,
    seed: int | None,
) -> None:
    """Draw the circuit, the density matrix, Bloch spheres or a histogram."""
    if kind != "histogram" and (shots, seed) != (None, None):
        raise click.UsageError("--shots and --seed go with --kind histogram")
    output = None if output == "-" else output
    form = _image_format(output or "")
    program = request.program(file)
    if form:
        require_matplotlib()
    subject = program.subject(kind, shots, seed, **shape)
    columns = shutil.get_terminal_size((100, 24)).columns
    text = views.picture(subject, columns) if request.as_json or not form else ""
    if output and form:
        from lambdarho.display.pictures.canvas import encoded

        save(program, output, encoded(figure_of(subject, program.title), form))
    elif output:
        save(program, output, text.encode())
    if request.as_json:
        print_json({"type": program.type, "text": text, **_numbers(subject)})
    elif not output:
        click.echo(text, nl=False)


def _image_format(name: str) -> str | None:
    if name.lower().endswith((".pdf", ".jpg", ".jpeg")):
        raise click.UsageError("draw writes PNG, SVG or text, so end -o with .png, .svg or .txt")
    return name[-3:].lower() if name.lower().endswith((".png", ".svg")) else None


def _numbers(subject: Compiled | Reading) -> dict[str, object]:
    if isinstance(subject, Compiled):
        return {}
    found: dict[str, object]
    if isinstance(subject, Cells):
        found = {"labels": subject.labels, "density": matrix_json(subject.matrix)}
    elif isinstance(subject, Vectors):
        found = {"bloch": subject.vectors}
    else:
        found = {"counts" if subject.shots else "probabilities": subject.heights}
    return found | {"notes": subject.notes}
