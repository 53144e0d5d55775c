"""Turning stored values into what the sheet shows, and marking those that cannot be used."""

import datetime
import math
import re
from dataclasses import replace
from typing import Any

from qaptain.core.errors import quoted
from qaptain.core.names import FormattedName, Unreadable
from qaptain.tables.cells.cell_grid import NamedNumber, cell_reference, check_cells, name_of
from qaptain.tables.cells.numbers import is_number
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.sheet_formats.number_formats import number_format, show_date
from qaptain.tables.cells.sheet_formats.survey import Cell, Survey, cells_in

Rows = list[list[Any]]
_RECALCULATE = "Open it in a spreadsheet, recalculate (Ctrl+Shift+F9 in LibreOffice), and save."
_DAY_AND_MONTH = re.compile(r"\W*\w+[^\w:]+\w+\W*")  # two parts, and no time of day
_TIME = "time", "it holds a time. Multiply by 1440 for minutes, and format the cells as numbers."


def shown_rows(rows: Rows, survey: Survey, source: str) -> Rows:
    """Return a sheet's cells, each as text or a number."""
    faults = _faults(rows, survey)
    dates = dict(survey.dates)
    for code, cells in survey.formats.items():
        _name_numbers(rows, code, cells)
        for cell in cells if re.search("[ymdhs]", code, re.IGNORECASE) else ():
            if isinstance(value := _at(rows, cell), datetime.date | datetime.time):
                dates[cell] = show_date(value, code) or str(value)
    _name_dates(rows, dates, source)
    rows = [[x if type(x) in (str, float, int) else _plain(x) for x in row] for row in rows]
    # A faulty cell beside numbers is stored as a number. As text, it could make its row or column
    # look like notes, which are left out without an error.
    numeric = {cell for cell in faults if _among_numbers(rows, cell, faults)}
    for (i, j), (text, complaint) in faults.items():
        fault = Unreadable(text)
        fault.complaint = f"{source}, cell {cell_reference(i, j)}: {complaint}"
        rows += [[] for _ in range(i + 1 - len(rows))]
        rows[i] += [""] * (j + 1 - len(rows[i]))
        rows[i][j] = NamedNumber(0, fault) if (i, j) in numeric else fault
    # Several faults can keep a table from being found, and that error would not name them.
    if len(faults) > 1:
        first = min(faults)
        tell(
            f"{source}: {len(faults):,} cells have no usable value. "
            f"The first is {cell_reference(*first)}: {faults[first][1]}",
            warning=True,
        )
    if survey.doubtful and survey.has_results:
        tell(
            f"{source}: a program wrote this file, and the 0 in cell "
            f"{cell_reference(*survey.doubtful[0])} may only stand in for its formula's result. "
            f"{_RECALCULATE}",
            warning=True,
        )
    return rows


def drawn_rows(rows: Rows, survey: Survey, source: str) -> Rows:
    """Return a sheet's cells, with the value of a merged cell in all that it covers."""
    rows = shown_rows(rows, replace(survey, merged=[]), source)
    areas = [area for area in survey.merged if _at(rows, area[0]) != ""]
    height = max([len(rows), *(bottom + 1 for _, (bottom, _) in areas)])
    width = max([0, *map(len, rows), *(right + 1 for _, (_, right) in areas)])
    check_cells(height, width, source)
    rows = [row + [""] * (width - len(row)) for row in rows + [[]] * (height - len(rows))]
    for (top, left), (bottom, right) in areas:
        for row in rows[top : bottom + 1]:
            row[left : right + 1] = [rows[top][left]] * (right + 1 - left)
    return rows


def _plain(value: Any) -> Any:
    return value if isinstance(value, str | float) else str(value)


def _at(rows: Rows, cell: Cell) -> Any:
    i, j = cell
    return rows[i][j] if 0 <= i < len(rows) and 0 <= j < len(rows[i]) else ""


def _neighbours(cell: Cell) -> list[Cell]:
    i, j = cell
    return [(i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)]


def _is_numeric(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _among_numbers(rows: Rows, cell: Cell, faults: dict[Cell, Any]) -> bool:
    return any(other in faults or _is_numeric(_at(rows, other)) for other in _neighbours(cell))


def _matrix_of_times(rows: Rows) -> list[Cell]:
    """Return the cells that hold times, if they form a matrix. One row or column may be names."""
    kinds = {datetime.time, datetime.timedelta}
    cells = [
        (i, j)
        for i, row in enumerate(rows)
        if not kinds.isdisjoint(map(type, row))
        for j, value in enumerate(row)
        if type(value) in kinds
    ]
    height, width = len({i for i, _ in cells}), len({j for _, j in cells})
    square = width > 1 and abs(height - width) <= 1 and 2 * len(cells) >= height * width
    return cells if square else []


def _faults(rows: Rows, survey: Survey) -> dict[Cell, tuple[str, str]]:
    """Return the cells that would pass for a blank or 0, each with a text and a complaint."""
    faults = dict.fromkeys(_matrix_of_times(rows), _TIME)
    height, width = len(rows), max(map(len, rows), default=0)
    for first, (bottom, right) in survey.merged:
        if not _is_numeric(value := _at(rows, first)) or not value:
            continue
        area = cells_in((first, (min(bottom, height - 1), min(right, width - 1))))
        around = {other for cell in area for other in _neighbours(cell)} - set(area)
        # A merged number with no other number beside it is a title, such as a year.
        if any(_is_numeric(_at(rows, other)) for other in around):
            reference = cell_reference(*first)
            complaint = (
                f"it is merged with {reference}, so it could be {name_of(value)} or blank. "
                "Unmerge the cells, and fill in each."
            )
            faults |= dict.fromkeys(area[1:], (f"merged with {reference}", complaint))
    never = "uncalculated formula", f"its formula was never calculated. {_RECALCULATE}"
    faults |= dict.fromkeys(survey.uncalculated, never)
    for cell, text in survey.errors.items():
        faults[cell] = text, f"{quoted(text)} is an error value. Mend its formula, or type it in."
    return faults


def _name_numbers(rows: Rows, code: str, cells: list[Cell]) -> None:
    """Give numbers the name that their format shows. They keep their value."""
    if (form := number_format(code)) is None:
        return
    cells = [cell for cell in cells if type(_at(rows, cell)) in (int, float)]
    values = {rows[i][j] for i, j in cells}
    # Names fill one row or column, or the two columns of a list. Cells that fill a wider block
    # are amounts, so a unit in their format, as in "5 m", does not make them names.
    block = _holds_block(cells)
    if block and form.worded:
        return
    # Whole numbers that are shown as 2.00 keep the name 2, unless they are among names like 1.10.
    if form.places and not form.worded and (block or all(x % 1 == 0 for x in values)):
        values = {x for x in values if x % 1}
    elif block:
        values.discard(0)
    named = {}
    for value in values:
        if (text := form.show(value)) and text != name_of(value):
            named[value] = NamedNumber(value, _formatted(text, name_of(value)))
    for i, j in cells if named else ():
        rows[i][j] = named.get(rows[i][j], rows[i][j])


def _holds_block(cells: list[Cell]) -> bool:
    """Tell whether the cells fill some block that is two rows high and three columns wide."""
    held = set(cells)
    return any(all(other in held for other in cells_in(((i, j), (i + 1, j + 2)))) for i, j in cells)


def _formatted(text: str, plain: str) -> FormattedName:
    name = FormattedName(text)
    name.plain = plain
    return name


def _name_dates(rows: Rows, dates: dict[Cell, str], source: str) -> None:
    """Write dates as they are shown, and warn of the first that may have been typed as a name."""
    warned = False
    for (i, j), text in sorted(dates.items()):
        value = _at(rows, (i, j))
        if not isinstance(value, datetime.date | datetime.time):
            continue
        name = _formatted(text, str(value))
        # A date that is shown as 1.10 gets the value NaN, so that it is refused as an amount.
        rows[i][j] = NamedNumber(math.nan, name) if is_number(text) else name
        if not warned and isinstance(value, datetime.date) and _DAY_AND_MONTH.fullmatch(text):
            warned = True
            tell(
                f"{source}, cell {cell_reference(i, j)}: {quoted(text)} is a date, read as shown. "
                "If it was typed as a name, such as 1-10, format the cells as Text and retype it.",
                warning=True,
            )
