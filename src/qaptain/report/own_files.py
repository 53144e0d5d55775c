"""Telling a file that is nothing but a saved result, and so may be replaced by a newer one."""

import re
import zipfile
from pathlib import Path

from qaptain.core.errors import InputError
from qaptain.report.json_results import read_saved
from qaptain.tables.cells.decoding import read_bytes
from qaptain.tables.cells.workbooks import Workbook

# A spreadsheet that saves the file again drops the quotes around such headings.
_CSV_HEADER = re.compile(
    r'\ufeff("point",.*|"node a","node b"(,"confidence")?'
    r'|"facility",("location"(,"seat")?(,"previous","moves")?'
    r'|"x","y","width","height"(,"door x","door y","kind")?))\r\n'
)
_SHEETS = {
    "Layout",
    "Front",
    "Chosen",
    "By location",
    "Before",
    "Steps",
    "By table",
    "A to Z",
    "Typing",
    "Rules",
    "Summary",
}
# XlsxWriter gives this date to each part of a workbook. A program that edits one does not.
_UNEDITED = 1980, 1, 31


def is_saved_result(path: str) -> bool:
    """Tell whether a file is as qaptain wrote it, with nothing of the user's in it."""
    extension = Path(path).suffix.lower()
    try:
        if extension == ".json":
            return "stop_reason" in read_saved(path)
        if extension == ".csv":
            return bool(_CSV_HEADER.match(read_bytes(path).decode(errors="replace")))
        if extension == ".xlsx":
            with zipfile.ZipFile(path) as package:
                dates = {part.date_time[:3] for part in package.infolist()}
            sheets = set(Workbook(read_bytes(path), path).all_sheets)
            return dates == {_UNEDITED} and {"Summary"} < sheets <= _SHEETS
    except (InputError, OSError, zipfile.BadZipFile):
        return False
    return extension in (".sln", ".po")
