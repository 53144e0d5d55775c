"""Writing tables as CSV and xlsx, so that names stay text."""

import csv
import io
import re
import tempfile
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import Any

from qaptain.core.errors import InputError
from qaptain.core.names import visible

Rows = Iterable[Sequence[Any]]
MAX_ROWS, MAX_LETTERS = 1_048_576, 32_767  # of a sheet, and of a cell
# What a spreadsheet would run as a formula, or rewrite as a date or another number.
_MISREAD = re.compile(
    r"\s*([=+\-@\uff1d\uff0b\uff0d\uff20].*|0\d+|\d{12,}|\d+([-/:.,e]\d+)+|true|false)",
    re.IGNORECASE | re.DOTALL,
)


def guarded(cell: Any) -> Any:
    """Put a tab before a name that a spreadsheet would misread. It then shows as typed."""
    if not isinstance(cell, str):
        return cell
    return "\t" * bool(_MISREAD.fullmatch(cell)) + visible(cell)


def format_csv(rows: Rows) -> bytes:
    """Write CSV with the byte-order mark that tells Excel it is UTF-8."""
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(guarded, row) for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def format_xlsx(sheets: Mapping[str, Rows], drawn: Container[str] = ()) -> bytes:
    """Write a workbook whose sheets each start with a header. Those ``drawn`` are floor plans."""
    import xlsxwriter

    content = io.BytesIO()
    try:
        # The rows go through temporary files, which a failure would leave behind.
        with (
            tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
            xlsxwriter.Workbook(content, {"constant_memory": True, "tmpdir": folder}) as book,
        ):
            bold = book.add_format({"bold": True, "bottom": 1})
            for title, rows in sheets.items():
                _fill(sheet := book.add_worksheet(title), rows, bold)
                if title in drawn:
                    _as_squared_paper(book, sheet)
    except (OSError, xlsxwriter.exceptions.FileCreateError) as error:
        cause = error if isinstance(error, OSError) else error.args[0]
        raise OSError(cause.errno, f"{cause.strerror}, in the folder for temporary files") from None
    return content.getvalue()


def _fill(sheet: Any, rows: Rows, bold: Any) -> None:
    widths: dict[int, int] = {}
    sheet.freeze_panes(1, 1)
    for i, row in enumerate(rows):
        if i == MAX_ROWS:
            raise InputError(f"A workbook holds {MAX_ROWS:,} rows at most. Write a .csv file.")
        for j, cell in enumerate(row):
            # A spreadsheet would round an integer past 2^53.
            if isinstance(cell, str) or (abs(cell or 0) > 2**53 and isinstance(cell, int)):
                sheet.write_string(i, j, visible(str(cell)), None if i else bold)
            elif cell is not None:
                sheet.write_number(i, j, cell)
            if i < 300:
                widths[j] = max(widths.get(j, 0), len(str(cell or "")))
    for j, width in widths.items():
        sheet.set_column(j, j, min(width + 3, 100))


def _as_squared_paper(book: Any, sheet: Any) -> None:
    """Make the cells square, and shade each wall, also those that are typed later."""
    sheet.freeze_panes(1, 0)
    for column in range(200):
        sheet.set_column(column, column, 5)
    sheet.set_default_row(30)
    shade = book.add_format({"bg_color": "#56616e", "font_color": "#aab2bc"})
    walls = {"type": "cell", "criteria": "==", "value": '"#"', "format": shade}
    sheet.conditional_format(0, 0, 999, 199, walls)
