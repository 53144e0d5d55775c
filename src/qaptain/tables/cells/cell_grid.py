"""A table of cells from any file, which knows where each cell stood."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError
from qaptain.core.names import FormattedName, Unreadable, loose

MAX_CELLS = 30_000_000
TITLE_ROWS = 30
"""How far down a header is looked for."""
_UNIT = re.compile(r"[(\[][^\d()\[\]]{1,20}[)\]]|-")
_TOTALS = re.compile(
    r"(grand|row|col(umn)?|sub)?(totals?|sums?|summe|gesamt|gesamtsumme|gesamtergebnis|insgesamt|totale?s?"
    r"|avg|average|mittelwert|durchschnitt|moyenne|promedio"
    r"|totaal|totalt|summa|suma|soma|somme|\u03c3|∑|итого|всего|合計|合计|总计)(in|out|from|to|général|general)?:?"
)


class EmptyTableError(InputError):
    """A file or a sheet has no cell that is filled in."""


def check_cells(rows: int, columns: int, source: str) -> None:
    """Refuse a table past the limit."""
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{source} spans {rows:,} rows and {columns:,} columns, "
            f"past the limit of {MAX_CELLS:,} "
            "cells. Clear any stray cells, or use an edge list, coordinates or a .npy file."
        )


class NamedNumber(float):
    """A number with another name than its digits. Rooms 1.1 and 1.10 are not the same cell."""

    __slots__ = ("name",)
    name: str

    def __new__(cls, value: float, name: str) -> "NamedNumber":
        number = super().__new__(cls, value)
        number.name = name
        return number

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NamedNumber) or self.name != other.name:
            return False
        return self.hex() == other.hex()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.name)

    def __str__(self) -> str:
        return self.name


def cell_reference(row: int, column: int) -> str:
    """Name a cell as a spreadsheet does."""
    return f"{column_letters(column)}{row + 1}"


def name_of(cell: Any) -> str:
    """Return a cell as a name. A lone space is one: the space bar."""
    if isinstance(cell, NamedNumber):
        return cell.name
    if isinstance(cell, FormattedName | Unreadable):
        return cell
    if isinstance(cell, str):
        return cell.strip() or " " * bool(cell)
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else str(cell)


def factorised(cells: Sequence[Any] | Array) -> tuple[Array, list[Any]]:
    """Return a number for each cell, and the distinct cells in order of appearance."""
    index = {cell: k for k, cell in enumerate(dict.fromkeys(cells))}
    return np.fromiter(map(index.__getitem__, cells), np.intp, len(cells)), list(index)


def checked_name(cell: Any) -> str:
    """Return a cell as a name, unless it is a spreadsheet's error."""
    name = name_of(cell)
    if isinstance(name, Unreadable):
        raise InputError(name.complaint)
    return name


def formatted_twins(cells: Array, distinct: Iterable[Any]) -> dict[Any, str]:
    """Return the name of each bare number in a list that is also there with a format: 7 and 007.

    1.1 and 1.10 in the same column are two rooms, and so is a number with two formats.
    """
    shown: dict[float, list[NamedNumber]] = {}
    for cell in distinct:
        if isinstance(cell, NamedNumber) and re.fullmatch(r"[\d.]+", cell.name):
            shown.setdefault(float(cell), []).append(cell)
    columns = [set(column) for column in cells.T] if shown else []
    return {
        value: twins[0].name
        for value, twins in shown.items()
        if len(twins) == 1
        and (value.is_integer() or not any({value, *twins} <= column for column in columns))
    }


def word_of(cell: Any) -> str:
    """Return a heading without its case, spaces and unit: "X (m)" gives "x"."""
    return re.sub(r"[(\[].*|[\s_#.:-]", "", loose(name_of(cell)))


def words_of(cell: Any) -> list[str]:
    """Split a heading into words, without case, accents and unit: "PosX (m)" gives pos, x."""
    text = unicodedata.normalize("NFKD", re.sub(r"[(\[].*", "", name_of(cell)[:200]))
    text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold())


def is_total(cell: Any) -> bool:
    """Tell whether a cell heads a row or column of totals."""
    return bool(_TOTALS.fullmatch(loose(name_of(cell))))


def column_letters(column: int) -> str:
    """Name a column as a spreadsheet does."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


@dataclass(frozen=True)
class Grid:
    """Cells, each text or a number, with "" for a blank."""

    cells: Array
    filled: Array
    rows: Array  # the place of each row and column in the file, from 0
    columns: Array
    source: str
    form: str  # how the file was saved, for the user
    separator: str = ""
    decimal: str | None = None  # the decimal mark, if the user has said
    file: str | None = None
    within: tuple[str, ...] = ()  # the sheet, or the keys, that lead to it in its file
    cropped: str | None = None  # the range that the user has picked
    column: str | None = None  # the columns that the user has picked
    widths: Array | None = None  # in a text file, how many cells each line has
    hidden_rows: frozenset[int] = frozenset()  # in a sheet, the places of those hidden or filtered
    hidden_columns: frozenset[int] = frozenset()
    keyed: bool = False  # the names were a mapping's keys, so no two spellings are one name

    @classmethod
    def of(cls, rows: list[list[Any]], source: str, form: str, separator: str = "") -> "Grid":
        """Make a grid from rows of any lengths. Rows of no cells at all are left out."""
        places = np.array([k for k, row in enumerate(rows) if row], np.intp)
        width = max(map(len, rows), default=0)
        check_cells(len(places), width, source)
        flat = chain.from_iterable(
            row if len(row) == width else row + [""] * (width - len(row)) for row in rows if row
        )
        cells = np.fromiter(flat, object, len(places) * width).reshape(len(places), width)
        marks = (not isinstance(cell, str) or bool(cell.strip()) for cell in cells.flat)
        filled = np.fromiter(marks, bool, cells.size).reshape(cells.shape)
        if not filled.any():
            raise EmptyTableError(f"{source} is empty.")
        widths = np.fromiter(map(len, rows), np.intp, len(rows)) if separator else None
        return cls(cells, filled, places, np.arange(width), source, form, separator, widths=widths)

    def __getitem__(self, index: tuple[Any, Any]) -> "Grid":
        # A mask that keeps everything need not copy millions of cells.
        down, across = (
            slice(None) if getattr(x, "dtype", None) == np.bool_ and x.all() else x for x in index
        )
        cells, filled = (part[down][:, across] for part in (self.cells, self.filled))
        return replace(
            self, cells=cells, filled=filled, rows=self.rows[down], columns=self.columns[across]
        )

    @property
    def shape(self) -> tuple[int, int]:
        """The number of rows and of columns."""
        return len(self.rows), len(self.columns)

    def compact(self) -> "Grid":
        """Leave out empty rows and columns, comments, and a row of units under the header."""
        rows = np.asarray(self.filled.any(axis=1))
        for i in np.flatnonzero(self.filled[:30].sum(axis=1) > 1)[:1] + 1:
            rows[i : i + 1] &= not self._holds_units(i)
        for i in np.flatnonzero(self.filled[:, 0] & (self.filled.sum(axis=1) == 1)):
            rows[i] = not re.match(r"(#|//)\s*\S\S", str(self.cells[i, 0]))
        return self[rows, self.filled[rows].any(axis=0)]

    def _holds_units(self, i: int) -> bool:
        """Tell a row with no name that has only units or dashes, right under a row of words."""
        if i == self.shape[0] or self.cells[i, 0] != "":
            return False
        above, own = (self.names(k, self.filled[k]) for k in (i - 1, i))
        worded = all(any(map(str.isalpha, name)) for name in above)
        return worded and all(map(_UNIT.fullmatch, own))

    def untitled(self) -> "Grid":
        """Leave out the titles above a list: leading rows that are narrower than most."""
        grid = self.compact()
        counts = grid.filled.sum(axis=1)
        if not len(counts):
            raise InputError(f"{self.source} holds only comments.")
        top = 0
        while (
            top < len(counts) - 1
            and counts[top] == 1
            and counts.max() > 1
            and (grid.cells[top] != " ").all()
        ):
            top += 1
        return grid[top:, :].compact()

    def range(self, top: int | None = None) -> str:
        """Name the cells as a spreadsheet does, from the row ``top`` of the file if given."""
        if 0 in self.shape:
            return ""
        first = cell_reference(
            int(self.rows.min() if top is None else top), int(self.columns.min())
        )
        return f"{first}:{cell_reference(int(self.rows.max()), int(self.columns.max()))}"

    def names(self, i: Any, j: Any) -> list[str]:
        """Return part of a row or column as names."""
        return [name_of(cell) for cell in self.cells[i, j]]

    def at(self, i: int, j: int) -> str:
        """Say where a cell stands."""
        row = self.rows[i] + 1
        if self.form == "JSON":
            return f"{self.source}, entry {row - 1}, field {self.columns[j] + 1}"
        cell = f"cell {column_letters(int(self.columns[j]))}{row}"
        return f"{self.source}, row {row}, {cell}" if self.separator else f"{self.source}, {cell}"
