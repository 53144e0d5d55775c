"""Surveying the sheets of xlsb files. The records are those of [MS-XLSB]."""

import struct
import zipfile
from collections.abc import Iterator

from qaptain.core.errors import InputError
from qaptain.tables.cells.cell_grid import cell_reference, check_cells
from qaptain.tables.cells.sheet_formats.number_formats import format_codes
from qaptain.tables.cells.sheet_formats.packages import links_of, read_part
from qaptain.tables.cells.sheet_formats.survey import ERROR_CODES, Survey

_ROW, _FORMAT, _STYLE, _COLUMNS, _SHEET, _MERGED, _CELL_STYLES = 0, 44, 47, 60, 156, 176, 617
_VALUES, _NUMBERS, _ERRORS = range(2, 12), (2, 5, 9), (3, 11)
_BLANK, _RICH_TEXT = 1, 62
_SHORT = range(12, 19)  # the cells of types 1 to 7, each in the column after the one before


class Xlsb:
    """The parts of a binary workbook. Only spreadsheets write formulas in one."""

    def __init__(self, package: zipfile.ZipFile, main_part: str) -> None:
        self._package, self._parts = package, {}
        links = links_of(package, main_part)
        for kind, body in _records(read_part(package, main_part)):
            if kind == _SHEET:
                link, end = _text(body, 8)
                self._parts[_text(body, end)[0]] = links.get(link, "")
        own, used = {}, list[int]()
        for kind, body in _records(
            read_part(package, links["styles"]) if "styles" in links else b""
        ):
            if kind == _FORMAT:
                own[struct.unpack_from("<H", body)[0]] = _text(body, 2)[0]
            elif kind == _CELL_STYLES:
                used.clear()  # those before were the named styles
            elif kind == _STYLE:
                used.append(struct.unpack_from("<H", body, 2)[0])
        self._codes = dict(enumerate(format_codes(used, own)))

    def survey(self, sheet: str, source: str) -> Survey:
        """Go through a sheet, and refuse one whose cells span too much."""
        survey, row, column, height, width = Survey(), 0, -1, 0, 0
        for kind, body in _records(read_part(self._package, self._parts[sheet])):
            if kind in _SHORT:
                kind, body = kind - 11, struct.pack("<I", column + 1) + body
            if kind == _ROW:
                row, column = struct.unpack_from("<I", body)[0], -1
                if body[11] & 0x10:  # fDyZero
                    survey.hidden_rows.append(range(row, row + 1))
            elif kind in _VALUES:
                column, style = struct.unpack_from("<2I", body)
                height, width = max(height, row + 1), max(width, column + 1)
                if kind in _ERRORS:
                    survey.errors[row, column] = ERROR_CODES.get(body[8], "#ERROR!")
                elif kind in _NUMBERS:
                    survey.note_format((row, column), self._codes.get(style & 0xFFFFFF, ""))
            elif kind == _BLANK:
                (column,) = struct.unpack_from("<I", body)
            elif kind == _RICH_TEXT:  # calamine would give a blank
                cell = cell_reference(row, struct.unpack_from("<I", body)[0])
                raise InputError(f"{source}, cell {cell}: its text cannot be read. Save as xlsx.")
            elif kind == _COLUMNS and body[16] & 1:  # fHidden
                first, last = struct.unpack_from("<2I", body)
                survey.hidden_columns.append(range(first, last + 1))
            elif kind == _MERGED:
                top, bottom, left, right = struct.unpack_from("<4I", body)
                survey.merged.append(((top, left), (bottom, right)))
        check_cells(height, width, source)
        return survey


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _short_number(data, at)
        size, at = _short_number(data, at)
        yield kind, data[at : at + size]
        at += size


def _short_number(data: bytes, at: int) -> tuple[int, int]:
    """Read a number of seven bits a byte, and return it with where it ends."""
    number = 0
    for shift in 0, 7, 14, 21:
        number |= (data[at] & 127) << shift
        at += 1
        if data[at - 1] < 128:
            break
    return number, at


def _text(body: bytes, at: int) -> tuple[str, int]:
    """Read a text, and return it with where it ends."""
    end = at + 4 + 2 * max(struct.unpack_from("<i", body, at)[0], 0)
    return body[at + 4 : end].decode("utf-16-le", "replace"), end
