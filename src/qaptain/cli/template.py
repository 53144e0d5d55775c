"""``qaptain template``."""

from pathlib import Path
from typing import Annotated

import typer

from qaptain.cli.options import option
from qaptain.cli.terminal import say
from qaptain.errors import InputError
from qaptain.system.processes import shell_word


def template(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="The workbook to write.")
    ] = "problem.xlsx",
    output: Annotated[str | None, option("The same as FILE.", "FILE", "-o", "--output")] = None,
) -> None:
    """Write a filled-in workbook to start from."""
    from qaptain.io.templates.clinic import template_workbook
    from qaptain.system.atomic_files import check_writable, write_file

    path = output or file
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is a workbook, so its name must end in .xlsx.")
    check_writable(path)
    if Path(path).exists():
        raise InputError(f"{path} exists, and is left as it is. Name another file.")
    write_file(path, template_workbook())
    say(
        f"Wrote {path}. Put your own data in it, then run: "
        f"qaptain solve {shell_word(path)} -o plan.html"
    )
