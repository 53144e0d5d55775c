"""Reading the sheets of xlsx, xls and ods workbooks."""

import html
import io
import posixpath
import re
import sys
import zipfile
import zlib
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from qaptain.errors import InputError, listing
from qaptain.io.tables.cell_grid import Grid, check_cells
from qaptain.io.tables.decoding import log, read_bytes
from qaptain.model.names import Names

MAX_UNPACKED = 10**9
_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,7})"[^>]*(?<!/)>')
_ERROR = re.compile(rb't="e"[^>]*>(?:<f[^>]*/>|<f.*?</f>)?<v>([^<]*)')
_UNCALCULATED = re.compile(rb"(?:</f>|<f[^<>]*/>)(?:<v ?/>|<v></v>)?</c>")


def is_workbook(data: bytes) -> bool:
    """Tell a workbook by its first bytes, whatever the file is called."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def holds_workbook(path: Path) -> bool:
    """Tell whether a path is a workbook's file."""
    return path.is_file() and is_workbook(read_bytes(path, sys.maxsize, head=8))


class Workbook:
    """An open workbook."""

    def __init__(self, data: bytes, source: str) -> None:
        self._source = source
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
            if self._zip and sum(part.file_size for part in self._zip.infolist()) > MAX_UNPACKED:
                raise InputError(
                    f"{source} unpacks to more than the limit of {MAX_UNPACKED // 10**6:,} MB."
                )
            if self._zip and "content.xml" in self._zip.namelist():
                _check_ods(self._zip.read("content.xml"), source)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        except (CalamineError, zipfile.BadZipFile, zlib.error, OSError) as error:
            raise InputError(
                f"{source} is damaged, locked with a password, or no workbook: {error}."
            ) from None
        found = self._book.sheets_metadata
        self.all_sheets = [sheet.name for sheet in found]
        self._charts = [sheet.name for sheet in found if sheet.typ != SheetTypeEnum.WorkSheet]
        self._hidden = [
            sheet.name
            for sheet in found
            if sheet.visible != SheetVisibleEnum.Visible and sheet.name not in self._charts
        ]
        # The sheets that are read unasked.
        self.sheets = [x for x in self.all_sheets if x not in self._charts + self._hidden]
        if not self.sheets and not self._hidden:
            raise InputError(f"{source} has no sheet of cells.")

    def name_skipped(self) -> None:
        """Tell the user of the sheets that are left out of ``sheets``."""
        if self._hidden:
            log.warning(
                "%s: hidden sheets are not used: %s. To use one, unhide it, or name it as in %s#%s",
                *(self._source, listing(self._hidden), self._source, self._hidden[0]),
            )
        if self._charts:
            log.info("%s: chart sheets are not used: %s.", self._source, listing(self._charts))
        if not self.sheets:
            raise InputError(f"{self._source} has only hidden sheets: {listing(self._hidden)}.")

    def grid(self, sheet: str) -> Grid:
        """Return the cells of a sheet."""
        name = self.all_sheets[Names(self.all_sheets, "sheets").find(sheet, self._source)]
        source = f"{self._source}, sheet {name}"
        if name in self._charts:
            raise InputError(f"{source} is a chart. Pick a sheet of cells.")
        try:
            faults = _faulty_cells(self._sheet_xml(name), source)
            found = self._book.get_sheet_by_name(name)
            bottom, right = found.end or (0, 0)
            check_cells(bottom + 1, right + 1, source)
            rows: list[list[Any]] = found.to_python(skip_empty_area=False)
        except (
            CalamineError,
            zipfile.BadZipFile,
            zlib.error,
            ElementTree.ParseError,
            KeyError,
        ) as error:
            raise InputError(f"{source} is damaged: {error}.") from None
        rows = [[x if type(x) in (str, float, int) else str(x) for x in row] for row in rows]
        for i, j, text in faults:
            rows += [[] for _ in range(i + 1 - len(rows))]
            rows[i] += [""] * (j + 1 - len(rows[i]))
            rows[i][j] = text
        return Grid.of(rows, source, "workbook")

    def has_table(self, sheet: str) -> bool:
        """Tell whether a sheet holds more than a title."""
        try:
            return bool(self.grid(sheet).filled.sum() > 1)
        except InputError as error:
            return not str(error).endswith("is empty.")

    def _sheet_xml(self, name: str) -> bytes:
        if self._zip is None or "xl/workbook.xml" not in self._zip.namelist():
            return b""
        book, links = (
            ElementTree.fromstring(self._zip.read(part))
            for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
        )
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for sheet in book.iterfind(".//{*}sheet"):
            for key, link in sheet.items():
                if sheet.get("name") == name and key.endswith("}id"):
                    return self._zip.read(posixpath.join("xl", targets[link]).lstrip("/"))
        return b""


def _position(letters: bytes, digits: bytes) -> tuple[int, int]:
    return int(digits) - 1, sum((x - 64) * 26**k for k, x in enumerate(reversed(letters))) - 1


def _faulty_cells(xml: bytes, source: str) -> list[tuple[int, int, str]]:
    """Check an xlsx sheet's extent, and find what the reader would silently give as blanks."""
    columns, last = set(), b"1"
    for cell in _CELL.finditer(xml):
        columns.add(cell[1])
        last = cell[2]
    check_cells(int(last), max((_position(x, last)[1] + 1 for x in columns), default=1), source)
    found = [(m.start(), html.unescape(m[1].decode())) for m in _ERROR.finditer(xml)]
    found += [
        (m.start(), "a formula that was never calculated") for m in _UNCALCULATED.finditer(xml)
    ]
    faults = []
    for position, text in found:
        opening = _CELL.match(xml, xml.rfind(b"<c ", 0, position))
        if opening and b't="str"' not in opening[0]:
            faults.append((*_position(opening[1], opening[2]), text))
    return faults


def _check_ods(xml: bytes, source: str) -> None:
    """Refuse cells that repeat past the limit, which the reader would lay out in full."""
    for table in xml.split(b"<table:table ")[1:]:
        height = bottom = right = 0
        for row in table.split(b"<table:table-row")[1:]:
            repeats = re.match(rb'[^>]*rows-repeated="(\d{1,18})"', row)
            height += int(repeats[1]) if repeats else 1
            if (end := row.rfind(b"value-type=")) >= 0:
                before = row[: row.find(b">", end)]
                more = sum(
                    int(x) - 1 for x in re.findall(rb'columns-repeated="(\d{1,18})"', before)
                )
                bottom, right = height, max(right, before.count(b"<table:table-cell") + more)
        check_cells(bottom, right, source)
