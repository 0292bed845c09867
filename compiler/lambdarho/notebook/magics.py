"""The `%%lrho` cell and the `%lrho` line."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import click
from IPython.core.error import UsageError

from lambdarho.base.diagnostics import ProgramError, TooLarge
from lambdarho.base.source import Source
from lambdarho.display import html, markup
from lambdarho.display.markup import Html
from lambdarho.display.pictures import figures, readings
from lambdarho.execution.shots import Run
from lambdarho.notebook.cells import Cells
from lambdarho.notebook.options import Options, read_options
from lambdarho.program import Program
from lambdarho.terminal import views

Bundle = Mapping[str, str | bytes]
"""One output, in each of its media types."""

_TEXT_GATES = 500
"""A larger circuit is not worth a text diagram, which only a terminal would show."""


class Refusal(Exception):
    """Fails the cell. IPython shows the message where the traceback would be."""

    def _render_traceback_(self) -> list[str]:
        return str(self).split("\n")


class Magics:
    def __init__(self, shell: Any) -> None:
        self._shell = shell
        self._cells = Cells()
        self._cell_id: str | None = None
        shell.events.register("pre_run_cell", self._starting)
        shell.register_magic_function(self.lrho, "line_cell", "lrho")

    def lrho(self, line: str, cell: str | None = None) -> None:
        """Check a λρ program and show its result. Later cells may use its definitions.

        %%lrho [OPTIONS]

          --name VARIABLE           store the Program in a Python variable
          --bind NAME[=VARIABLE]    use a Python number, array or Qiskit object under this name
          --check, --eval, --qasm, --run, --verify
                                    what to show; by default, the exact result
          --draw [circuit|density|bloch|histogram]
          --shots N, --seed N, --backend NAME
          --entry, --define, --limit, --profile, --conditions, --basis, --unroll, -O0, --no-reuse
                                    as for the lrho command

        %lrho lists the names that cells have defined, and %lrho --reset forgets them.
        """
        try:
            for bundle in self._line(line) if cell is None else self._cell(line, cell):
                self._shell.display_pub.publish(bundle)
        except click.ClickException as error:
            raise UsageError(f"{error.format_message()} (`%%lrho?` lists the options)") from None
        except ProgramError as error:
            raise Refusal(str(error)) from None

    def _starting(self, info: Any) -> None:
        self._cell_id = getattr(info, "cell_id", None)

    def _line(self, line: str) -> Iterator[Bundle]:
        if line.strip() == "--reset":
            self._cells.clear()
        elif line.strip():
            raise click.UsageError("%lrho takes only --reset; a program goes in a %%lrho cell")
        else:
            names = [f"{name}  {cell}" for name, cell in self._cells.names().items()]
            yield {"text/plain": "\n".join(names) or "no definitions"}

    def _cell(self, line: str, text: str) -> Iterator[Bundle]:
        options = read_options(line)
        request = options.request
        number = len(self._shell.history_manager.input_hist_raw) - 1
        # The cell's first line is the magic's, and messages count lines as the editor does.
        source = Source.of(f"\n{text}", f"<cell {number}>")
        program = self._cells.check(
            self._cell_id or source.text,
            source,
            request.entry,
            request.define,
            dict(map(self._variable, options.bind)),
            request.limits,
        )
        for caution in program.warnings:
            if caution.span:
                print(caution, file=sys.stderr)
        if options.name:
            self._shell.user_ns[options.name] = program
        return _outputs(program, options)

    def _variable(self, binding: str) -> tuple[str, object]:
        name, _, variable = binding.partition("=")
        if (variable := variable or name) not in self._shell.user_ns:
            raise click.UsageError(f"there is no Python variable `{variable}` to bind")
        return name, self._shell.user_ns[variable]


def _outputs(program: Program, options: Options) -> Iterator[Bundle]:
    sampled = (options.shots, options.seed, options.backend) != (None, None, None)
    runs = options.run or (sampled and "histogram" not in options.draw)
    others = options.check or options.draw or options.qasm or runs or options.verify
    if options.check or (program.is_library and not (others or options.evaluate)):
        yield _types(program)
    elif not (others or options.evaluate):
        yield from _if_it_fits(program)
    if options.evaluate:
        yield _evaluated(program)
    run = _run(program, options) if runs or sampled else None
    for kind in options.draw:
        yield _drawn(program, kind, run, options)
    if options.qasm:
        yield {"text/plain": program.compile(**options.shape).to_qasm3()}
    if run and runs:
        yield _bundle(views.run(run), html.run(run))
    if options.verify:
        verdict = program.verify(**options.shape)
        yield _bundle(views.verdict(program.source.name, verdict), html.verdict(verdict))


def _types(program: Program) -> Bundle:
    lines = [] if program.is_library else [f"type: {program.type or 'valid'}"]
    lines += [f"{k} : {kind}" for k, kind in program.definitions.items() if k != program.entry]
    return _bundle("\n".join(lines) or "no definitions", html.program(program, source=False))


def _evaluated(program: Program) -> Bundle:
    result = program.evaluate()
    return _bundle(views.evaluation(result), html.evaluation(result))


def _if_it_fits(program: Program) -> Iterator[Bundle]:
    """Nobody asked for the state, so one that is too large is no failure."""
    try:
        yield _evaluated(program)
    except TooLarge as error:
        yield _types(program)
        yield {"text/plain": f"Not evaluated: {error.message}. Try --run or --draw."}


def _run(program: Program, options: Options) -> Run:
    def announce(job: str) -> None:
        print(f"submitted job {job}; lambdarho.result({job!r}) waits for it", file=sys.stderr)

    shots, backend = options.shots or 1024, options.backend
    return program.run(shots, backend, options.seed, submitted=announce, **options.shape)


def _drawn(program: Program, kind: str, run: Run | None, options: Options) -> Bundle:
    if kind == "circuit":
        compiled = program.compile(**options.shape)
        text = views.picture(compiled) if compiled.stats.gates <= _TEXT_GATES else repr(compiled)
        return _bundle(text, html.compiled(compiled))
    if run and kind == "histogram":
        reading: readings.Reading = readings.bars_of_run(run)
    else:
        reading = readings.reading_of(program.evaluate(), kind)
    figure = figures.figure_of(reading)
    from lambdarho.display.pictures.canvas import encoded

    return {"text/plain": views.picture(reading), "image/png": encoded(figure, "png", dpi=100)}


def _bundle(text: str, blocks: Iterable[Html]) -> Bundle:
    return {"text/plain": text, "text/html": markup.page(blocks)}
