"""Surveying the sheets of ods files, which store each cell's text as it is shown."""

import re
import zipfile
from functools import cache
from xml.parsers import expat

from qaptain.tables.cells.cell_grid import check_cells
from qaptain.tables.cells.sheet_formats.number_formats import code_showing
from qaptain.tables.cells.sheet_formats.survey import Survey, cells_in

_SPREADSHEETS = re.compile(rb"generator>[^<]*(Office|Collabora|Gnumeric|Calligra|Google)")
_ERROR = re.compile(r"#[^\W\d_][\w/]*[!?]|#N/?[AVD]|#{3}|[A-Za-z]{3,6}: ?\d{3}")
_CELLS = "table-cell", "covered-table-cell"
_HIDDEN = "collapse", "filter"


def survey_ods(package: zipfile.ZipFile, source: str) -> dict[str, Survey]:
    """Go through all sheets, and refuse cells that repeat past the limit."""
    about = package.read("meta.xml") if "meta.xml" in package.namelist() else b""
    return _Scanner(bool(_SPREADSHEETS.search(about)), source).scan(package.read("content.xml"))


@cache
def _local(name: str) -> str:
    return name.rpartition(":")[2]


class _Scanner:
    def __init__(self, calculated: bool, source: str) -> None:
        self._calculated, self._source = calculated, source
        self._surveys: dict[str, Survey] = {}
        self._survey = Survey()
        self._row = self._rows = self._column = self._width = 0
        self._cell: dict[str, str] = {}
        self._text: list[str] | None = None
        self._depth = self._cell_depth = 0
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._open
        self._parser.EndElementHandler = self._close

    def scan(self, xml: bytes) -> dict[str, Survey]:
        self._parser.Parse(xml, True)
        return self._surveys

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        tag = _local(tag)
        if self._cell_depth:
            if tag == "p" and self._depth == self._cell_depth + 1:  # deeper, it is a comment's
                self._text = self._text or []
                self._parser.CharacterDataHandler = self._text.append
            return
        named = {_local(key): value for key, value in attributes.items()}
        if tag in _CELLS:
            if any(_local(k) == "value-type" and v == "error" for k, v in attributes.items()):
                named["value-type"] = "error"
            self._cell, self._text, self._cell_depth = named, None, self._depth
        elif tag == "table-row":
            self._row, self._column = self._row + self._rows, 0
            self._rows = int(named.get("number-rows-repeated", 1))
            if named.get("visibility") in _HIDDEN:
                self._survey.hidden_rows.append(range(self._row, self._row + self._rows))
        elif tag == "table-column":  # these come before the first row
            first = self._column
            self._column += int(named.get("number-columns-repeated", 1))
            if named.get("visibility") in _HIDDEN:
                self._survey.hidden_columns.append(range(first, self._column))
        elif tag == "table":
            self._survey = self._surveys[named.get("name", "")] = Survey()
            self._row = self._rows = self._column = self._width = 0

    def _close(self, _: str) -> None:
        if self._depth == self._cell_depth + 1:
            self._parser.CharacterDataHandler = None
        elif self._depth == self._cell_depth:
            self._cell_depth = 0
            columns = int(self._cell.get("number-columns-repeated", 1))
            if "value-type" in self._cell or "formula" in self._cell:
                self._note(columns)
            self._column += columns
        self._depth -= 1

    def _note(self, columns: int) -> None:
        cell, survey, first = self._cell, self._survey, (self._row, self._column)
        self._width = max(self._width, self._column + columns)
        check_cells(self._row + self._rows, self._width, self._source)
        cells = cells_in((first, (self._row + self._rows - 1, self._column + columns - 1)))
        kind, text = cell.get("value-type"), "".join(self._text or ()).strip()
        down, across = (int(cell.get(f"number-{x}-spanned", 1)) for x in ("rows", "columns"))
        if down * across > 1:
            survey.merged.append((first, (self._row + down - 1, self._column + across - 1)))
        if kind == "error" or ("formula" in cell and _ERROR.fullmatch(text)):
            survey.errors |= dict.fromkeys(cells, text or "#ERROR!")
            return
        if "formula" in cell:
            stored = [value for key, value in cell.items() if key.endswith("value")]
            if not stored and self._text is None and not self._calculated:
                survey.valueless += cells
            else:
                trivial = (stored or [text])[0] in ("", "0", "0.0")
                for each in cells:
                    survey.note_result(each, trivial, self._calculated)
        if kind in ("date", "time") and text:
            survey.dates |= dict.fromkeys(cells, text)
        elif kind == "float" and (code := code_showing(text)):
            survey.formats[code] += cells
