"""Saving a result in the format that a file's extension names."""

from pathlib import Path

from qaptain.api.save_rectangles import rectangle_content
from qaptain.core.errors import InputError, quoted
from qaptain.core.results import Choice, Front, Result, Solution
from qaptain.core.system.atomic_files import PathLike, check_writable, write_file
from qaptain.kinds.assignment.files.solution_files import format_front, format_solution
from qaptain.kinds.rectangles.layout import RectangleResult
from qaptain.kinds.rectangles.view.dxf import dxf_library
from qaptain.report import spreadsheets
from qaptain.report.json_results import format_result
from qaptain.report.renderer import RendererError, warm_up

EXTENSIONS = (".html", ".xlsx", ".csv", ".json", ".png", ".svg", ".pdf", ".dxf", ".sln", ".PO")


def is_drawn(path: PathLike) -> bool:
    """Tell a page or a picture from a file of data."""
    return Path(path).suffix.lower() in (".html", ".htm", ".png", ".svg", ".pdf")


def check_output(path: PathLike, several: bool | None = None, rectangles: bool = False) -> str:
    """Refuse a path that could not be saved to, and return its extension.

    ``several`` is None as long as the kind of result is unknown.
    """
    extension = Path(path).suffix.lower()
    if extension not in (".htm", *map(str.lower, EXTENSIONS)):
        raise InputError(
            f"{path}: {quoted(extension)} is not an extension that qaptain writes. "
            f"Use {', '.join(EXTENSIONS)}."
        )
    if rectangles and extension in (".sln", ".po"):
        raise InputError(f"{path} cannot hold rectangles. Use .json, .csv, .xlsx or .dxf.")
    if extension == ".dxf" and several is not None:
        if not rectangles:
            raise InputError(f"{path}: .dxf is for --building and --rows. Use .svg, .pdf or .png.")
        dxf_library()
    if extension == (".sln" if several else ".po") and several is not None:
        raise InputError(f"{path}: use .sln for one solution, and .PO for a front.")
    check_writable(path)
    return extension


def save(result: Result, path: PathLike, choice: Choice | None = None) -> None:
    """Write a result. For a front, ``choice`` is the point to show first: the knee by default."""
    assert isinstance(result, Solution | Front)
    extension = check_output(path, isinstance(result, Front), isinstance(result, RectangleResult))
    if isinstance(result, Front):
        choice = choice or result.pick()
    if is_drawn(path):
        warm_up()  # it starts while the charts are made
    try:
        write_file(path, _content(result, extension, choice))
    except RendererError as error:
        raise InputError(
            f"{path} could not be drawn: {error}. Save the result as .html, which a browser "
            "draws, or as .json, which `qaptain report` draws on another machine."
        ) from None


def _content(result: Solution | Front, extension: str, choice: Choice | None) -> str | bytes:
    if isinstance(result, RectangleResult):
        return rectangle_content(result, extension, choice)
    if extension == ".json":
        return format_result(result)
    if extension == ".xlsx":
        return spreadsheets.format_xlsx(spreadsheets.result_sheets(result, choice))
    if extension == ".csv":
        rows = (
            spreadsheets.front_rows(result)
            if isinstance(result, Front)
            else spreadsheets.layout_rows(result)
        )
        return spreadsheets.format_csv(rows)
    if extension in (".sln", ".po"):
        if isinstance(result, Front):
            return format_front(result.assignments, result.costs)
        return format_solution(result.assignment, result.cost)
    if extension in (".html", ".htm"):
        from qaptain.report.page.result_page import page

        return page(result, choice)
    from qaptain.kinds.assignment.view.view import main_chart
    from qaptain.report.chart_style import rendered

    return rendered(main_chart(result, choice), extension)
