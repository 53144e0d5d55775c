"""``qaptain template``."""

from pathlib import Path
from typing import Annotated

import typer

from qaptain.api.templates import template_workbook, templates
from qaptain.cli.common.options import option
from qaptain.cli.common.terminal import say
from qaptain.core.errors import InputError, either, quoted, suggestion
from qaptain.core.system.processes import shell_word


def template(
    file: Annotated[
        str | None,
        typer.Argument(metavar="KIND|FILE", help="A kind, for KIND.xlsx; or the file to write."),
    ] = None,
    output: Annotated[
        str | None,
        option("The file to write; else KIND.xlsx or problem.xlsx.", "FILE", "-o", "--output"),
    ] = None,
    kind: Annotated[
        str | None, option(f"{either(templates())}. The default is clinic.", "NAME")
    ] = None,
) -> None:
    """Write a filled-in workbook to start from."""
    from qaptain.core.system.atomic_files import check_writable, write_file

    if file and file.isalpha() and kind is None:
        kind, file = file, None
    chosen = (kind or "clinic").lower()
    if chosen not in templates():
        raise InputError(
            f"There is no template {quoted(kind)}.{suggestion(chosen, templates())} "
            "A file's name must end in .xlsx."
        )
    path = output or file or f"{chosen if kind else 'problem'}.xlsx"
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is a workbook, so its name must end in .xlsx.")
    check_writable(path)
    if Path(path).exists():
        raise InputError(f"{path} exists, and is left as it is. Name another file.")
    write_file(path, template_workbook(chosen))
    say(
        f"Wrote {path}. Put your own data in it, then run: "
        f"qaptain solve {shell_word(path)} -o plan.html"
    )
