"""Surveying the sheets of xlsx and xlsm files."""

import zipfile
from functools import cache
from xml.etree import ElementTree
from xml.parsers import expat

from qaptain.tables.cells.cell_grid import check_cells
from qaptain.tables.cells.sheet_formats.number_formats import format_codes
from qaptain.tables.cells.sheet_formats.packages import links_of, read_part
from qaptain.tables.cells.sheet_formats.survey import Cell, Survey, cells_in

_DIGITS = "0123456789"
_TRUE = "1", "true"


class Xlsx:
    """The parts of a workbook in XML."""

    def __init__(self, package: zipfile.ZipFile, main_part: str) -> None:
        self._package = package
        book = ElementTree.fromstring(read_part(package, main_part))
        links = links_of(package, main_part)
        self._parts = {
            sheet.get("name"): links.get(link, "")
            for sheet in book.iterfind(".//{*}sheet")
            for key, link in sheet.items()
            if key.endswith("}id")
        }
        self._codes = self._read_formats(links.get("styles", "xl/styles.xml"))
        self._calculated = not any(map(_awaits_calculation, book.iterfind("{*}calcPr")))

    def _read_formats(self, part: str) -> dict[str, str]:
        try:
            styles = ElementTree.fromstring(read_part(self._package, part))
        except KeyError:
            return {}
        own = {
            int(each.get("numFmtId") or 0): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        used = [int(each.get("numFmtId") or 0) for each in styles.iterfind("{*}cellXfs/{*}xf")]
        return {str(style): code for style, code in enumerate(format_codes(used, own))}

    def survey(self, sheet: str, source: str) -> Survey:
        """Go through a sheet, and refuse one whose cells span too much."""
        scanner = _Scanner(self._codes, self._calculated, source)
        return scanner.scan(read_part(self._package, self._parts[sheet]))


def _awaits_calculation(settings: ElementTree.Element) -> bool:
    """Tell a library's file, which asks the next spreadsheet to calculate it."""
    if settings.get("fullCalcOnLoad") in _TRUE:
        return True
    # XlsxWriter, when it is set to manual calculation.
    return (settings.get("calcId"), settings.get("calcOnSave")) == ("124519", "0")


@cache
def _column(letters: str) -> int:
    return sum((ord(x) - 64) * 26**k for k, x in enumerate(reversed(letters.upper()))) - 1


def _position(reference: str) -> Cell:
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]) - 1, _column(letters[:4])


def _area(reference: str) -> tuple[Cell, Cell]:
    first, _, last = reference.replace("$", "").partition(":")
    return _position(first), _position(last or first)


class _Scanner:
    """Follows a sheet's XML. Only formulas and errors are looked into, as they are few."""

    def __init__(self, codes: dict[str, str], calculated: bool, source: str) -> None:
        self._codes, self._calculated, self._source = codes, calculated, source
        self._survey = Survey()
        self._row = self._column = self._bottom = self._right = -1
        self._in_cell = False
        self._cell: dict[str, str] = {}
        self._formula: dict[str, str] | None = None
        self._value: list[str] | None = None
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._open

    def scan(self, xml: bytes) -> Survey:
        self._parser.Parse(xml, True)
        return self._survey

    def _open(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if tag == "c":
            self._cell, self._formula, self._value = attributes, None, None
            self._in_cell = True
            if reference := attributes.get("r"):
                self._row, self._column = _position(reference)
            else:
                self._column += 1
            if attributes.get("t") == "e":
                self._parser.EndElementHandler = self._close
        elif tag in ("v", "is") and self._in_cell:
            self._open_value()
        elif tag == "row":
            self._row, self._column = int(attributes.get("r") or self._row + 2) - 1, -1
            if attributes.get("hidden") in _TRUE:
                self._survey.hidden_rows.append(range(self._row, self._row + 1))
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            first, last = int(attributes["min"]), int(attributes["max"])
            self._survey.hidden_columns.append(range(first - 1, last))
        elif tag == "f" and self._in_cell:
            self._formula = attributes
            self._reach(self._row, self._column)
            self._parser.EndElementHandler = self._close
        elif tag in ("extLst", "AlternateContent"):  # these have formulas of their own
            self._in_cell = False
        elif tag == "mergeCell" and ":" in attributes.get("ref", ""):
            self._survey.merged.append(_area(attributes["ref"]))

    def _open_value(self) -> None:
        if self._row > self._bottom or self._column > self._right:
            self._reach(self._row, self._column)
        if code := self._codes.get(self._cell.get("s", "0")):
            self._survey.note_format((self._row, self._column), code)
        if self._formula is not None or self._cell.get("t") == "e":
            self._value = []
            self._parser.CharacterDataHandler = self._value.append

    def _reach(self, row: int, column: int) -> None:
        self._bottom, self._right = max(self._bottom, row), max(self._right, column)
        check_cells(self._bottom + 1, self._right + 1, self._source)

    def _close(self, tag: str) -> None:
        self._parser.CharacterDataHandler = None
        if tag.rpartition(":")[2] != "c":
            return
        self._parser.EndElementHandler = None
        cell, kind = (self._row, self._column), self._cell.get("t")
        value = "".join(self._value or ()).strip()
        if kind == "e" and value:
            self._survey.errors[cell] = value
        elif self._formula is not None:
            # An empty text is a result, as of =IF(A1, 1, ""). An empty number is none.
            if self._value is None or (not value and kind not in ("str", "inlineStr")):
                self._survey.valueless += self._filled_by(self._formula)
            else:
                # No spreadsheet writes 0 as 0.0, but Apache POI's placeholder is that.
                calculated = self._calculated and value != "0.0"
                for each in self._filled_by(self._formula):
                    self._survey.note_result(each, value in ("", "0", "0.0"), calculated)

    def _filled_by(self, formula: dict[str, str]) -> list[Cell]:
        """Return the cells of a formula. That of an array stands only in the first."""
        if formula.get("t") != "array" or "ref" not in formula:
            return [(self._row, self._column)]
        area = _area(formula["ref"])
        self._reach(*area[1])
        return cells_in(area)
