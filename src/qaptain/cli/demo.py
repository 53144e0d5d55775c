"""``qaptain demo``."""

import logging
import tempfile
from pathlib import Path
from typing import Annotated

import typer

from qaptain.cli.common.options import Json, Outputs, ProblemOptions, option
from qaptain.cli.common.terminal import INTERRUPTED, notes_on_stderr, say, tell
from qaptain.cli.solve import search
from qaptain.core.errors import InputError
from qaptain.kinds import kind_of


def demo(
    output: Outputs = None,
    as_json: Json = False,
    seed: Annotated[int, option("The seed of the search.", "N")] = 1,
) -> None:
    """Lay out a small clinic, and write a report on it."""
    from qaptain.report.renderer import warm_up

    warm_up()  # on another core, while the library is imported

    from qaptain.api.read import read
    from qaptain.api.templates import template_workbook
    from qaptain.cli.common.result_output import check_outputs, save_all, show
    from qaptain.core.system.atomic_files import check_writable

    if not output:
        output = [str(Path("qaptain-demo.html").absolute())]
        try:
            check_writable(output[0])
        except InputError:
            output = [str(Path(tempfile.mkdtemp(), "qaptain-demo.html"))]
    check_outputs(output, [])
    with tempfile.TemporaryDirectory() as folder, notes_on_stderr(logging.WARNING):
        book = Path(folder, "clinic.xlsx")
        book.write_bytes(template_workbook())
        problem = read(book)
        problem.readings = tuple(x.replace(str(book), book.name) for x in problem.readings)
        today = ProblemOptions().read_starts(None, str(book), problem)
    for path in output:
        kind_of(problem).check_output(path, several=False)
    (tell if as_json else say)(
        f"A clinic has {len(problem.facilities)} departments and {len(problem.locations)} rooms. "
        "Which layout saves the most metres of walking a day?\n"
    )
    result = search(problem, False, start=today, seed=seed, certify=5)
    try:
        show(result, None, None, as_json)
    finally:
        tell("")
        save_all(result, output)
    tell("To do this with your own data, run: qaptain app")
    if result.stop_reason == "interrupted":
        raise typer.Exit(INTERRUPTED)
