"""Reading the sheets of xlsx, xlsb, xls and ods workbooks."""

import contextlib
import io
import struct
import sys
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from qaptain.core.errors import InputError, listing
from qaptain.core.names import Names
from qaptain.tables.cells.cell_grid import EmptyTableError, Grid, check_cells
from qaptain.tables.cells.decoding import read_bytes
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.sheet_formats.ods import survey_ods
from qaptain.tables.cells.sheet_formats.packages import links_of
from qaptain.tables.cells.sheet_formats.shown_cells import drawn_rows, shown_rows
from qaptain.tables.cells.sheet_formats.survey import Survey
from qaptain.tables.cells.sheet_formats.xls import Xls
from qaptain.tables.cells.sheet_formats.xlsb import Xlsb
from qaptain.tables.cells.sheet_formats.xlsx import Xlsx

MAX_UNPACKED = 10**9
_DAMAGE = (
    *(CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError, ExpatError),
    *(struct.error, OSError, EOFError, LookupError, ValueError, OverflowError, RuntimeError),
)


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
        with _refusing(f"{source} is damaged, locked with a password, or no workbook"):
            self._survey = self._surveyor(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self._grids: dict[tuple[str, bool], Grid] = {}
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
            tell(
                f"{self._source}: hidden sheets are not used: {listing(self._hidden)}. To use one, "
                f"unhide it, or name it as in {self._source}#{self._hidden[0]}",
                warning=True,
            )
        if self._charts:
            tell(f"{self._source}: chart sheets are not used: {listing(self._charts)}.")
        if not self.sheets:
            raise InputError(f"{self._source} has only hidden sheets: {listing(self._hidden)}.")

    def grid(self, sheet: str, drawn: bool = False) -> Grid:
        """Return the cells of a sheet. In one that is ``drawn``, a merged cell fills its area."""
        name = self.all_sheets[Names(self.all_sheets, "sheets").find(sheet, self._source)]
        source = f"{self._source}, sheet {name}"
        if name in self._charts:
            raise InputError(f"{source} is a chart. Pick a sheet of cells.")
        if (name, drawn) not in self._grids:
            with _refusing(f"{source} is damaged"):
                survey = self._survey(name, source)
                found = self._book.get_sheet_by_name(name, load_merged_cells=False)
                bottom, right = found.end or (0, 0)
                check_cells(bottom + 1, right + 1, source)
                rows = found.to_python(skip_empty_area=False)
            rows = (drawn_rows if drawn else shown_rows)(rows, survey, source)
            grid = Grid.of(rows, source, "workbook")
            self._grids[name, drawn] = replace(
                grid,
                hidden_rows=_places(survey.hidden_rows, len(rows)),
                hidden_columns=_places(survey.hidden_columns, grid.shape[1]),
            )
        return self._grids[name, drawn]

    def has_table(self, sheet: str) -> bool:
        """Tell whether a sheet holds more than a title."""
        try:
            return bool(self.grid(sheet).filled.sum() > 1)
        except InputError as error:
            return not isinstance(error, EmptyTableError)

    def _surveyor(self, data: bytes) -> Callable[[str, str], Survey]:
        """Return what finds out about a sheet all that calamine passes over in silence."""
        if not data.startswith(b"PK"):
            records = Xls(data)
            return lambda name, _: records.survey(self.all_sheets.index(name))
        package = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in package.infolist()) > MAX_UNPACKED:
            raise InputError(
                f"{self._source} unpacks to more than the limit of {MAX_UNPACKED // 10**6:,} MB."
            )
        if "content.xml" in package.namelist():
            # At once, since calamine lays out every sheet of an ods as it opens it.
            surveys = survey_ods(package, self._source)
            return lambda name, _: surveys[name]
        main_part = (
            "xl/workbook.bin" if "xl/workbook.bin" in package.namelist() else "xl/workbook.xml"
        )
        with contextlib.suppress(KeyError):
            main_part = links_of(package, "")["officeDocument"]
        return (Xlsb if main_part.endswith(".bin") else Xlsx)(package, main_part).survey


def _places(runs: list[range], count: int) -> frozenset[int]:
    """Return the places in some runs, which may go on far past the last cell."""
    return frozenset(k for run in runs for k in range(max(run.start, 0), min(run.stop, count)))


@contextlib.contextmanager
def _refusing(complaint: str) -> Iterator[None]:
    """Turn whatever a damaged file causes into a refusal."""
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A panic in calamine's native code is no Exception, and its class cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise InputError(f"{complaint}: {error}.") from None
