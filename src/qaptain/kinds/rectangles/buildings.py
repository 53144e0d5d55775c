"""Telling what ``--building`` is: a size, settings, a list of rectangles, a drawn plan or a DXF."""

import itertools
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, NamedTuple

from qaptain.core.errors import InputError
from qaptain.kinds.rectangles.given_rectangles import COLUMNS
from qaptain.kinds.rectangles.outlines import (
    building_sides,
    read_outline,
    states_outline,
    without_settings,
)
from qaptain.tables.cells.cell_grid import TITLE_ROWS, Grid
from qaptain.tables.cells.decoding import decode, read_bytes
from qaptain.tables.cells.memory_tables import is_file, is_table
from qaptain.tables.cells.numbers import is_number
from qaptain.tables.cells.picks import picked, split_reference
from qaptain.tables.cells.workbooks import Workbook, is_workbook
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.roles.premises.plan_cells import given_plan, text_plan
from qaptain.tables.roles.table_files import keyed_rows
from qaptain.tables.roles.table_reader import TableReader

_MARKED = re.compile(r"^'?[#=]+$|##|==|^#\S*#$")


class Shape(NamedTuple):
    """A building that is more than a size. It is open, but only a floor can read it."""

    form: Literal["listed", "drawn", "dxf"]
    content: Any  # a grid, or the path of a DXF

    @property
    def is_bare(self) -> bool:
        """Whether it is taken as drawn only since it states no size: no cell is like the next."""
        if self.form != "drawn":
            return False
        cells, filled = self.content.cells, self.content.filled
        return not (filled[:, 1:] & (cells[:, 1:] == cells[:, :-1])).any()


def read_building(given: Any, tables: TableReader) -> dict[str, Any]:
    """Return the settings that a building states, and any ``Shape`` under "shape"."""
    if isinstance(given, dict):
        columns = all(isinstance(x, list | tuple) for x in given.values())
        given = keyed_rows(given, "facilities") if columns else list(given.items())
    if isinstance(given, str) and "\n" in given.strip():
        given = given.strip("\n").splitlines()
    if _are_lines(given):
        return _shape("drawn", *_cut("\n".join(given), "building", "text", tables.decimal))
    if not is_table(given) and not _names_file(given):
        return building_sides(given, "--building", tables.decimal)
    if is_file(given) and is_cad(given):
        return _shape("dxf", {}, str(given))
    try:
        grid = tables.grid(given, "building")
    except InputError:
        if (drawn := pictured(given, tables)) is None:
            raise
        return _shape("drawn", *drawn)
    form = _form_of(grid)
    if form is None:
        return read_outline(grid)
    if form == "listed":
        return _shape(form, *without_settings(grid))
    if grid.file is None and not isinstance(given, Grid):
        grid = replace(given_plan(given), source="building", decimal=tables.decimal)
    return _shape(form, *as_drawn(grid, tables))


def _shape(form: Any, settings: dict[str, Any], content: Any) -> dict[str, Any]:
    return settings | {"shape": Shape(form, content)}


def is_cad(path: Any) -> bool:
    """Tell a CAD file by its name."""
    return Path(path).suffix.lower() in (".dxf", ".dwg")


def _names_file(given: Any) -> bool:
    if not is_file(given):
        return False
    path = split_reference(given)[0]
    return bool(re.search(r"\.[a-zA-Z]{3,7}(#|$)", path)) or os.path.isfile(path)


def _are_lines(given: Any) -> bool:
    if not isinstance(given, list | tuple) or not all(isinstance(x, str) for x in given):
        return False
    return len(given) > 2 or not all(re.match(r"\s*[-+.,]?\d", x) for x in given)


def _form_of(grid: Grid) -> str | None:
    """Tell "listed" and "drawn" from a table of settings, which gives None."""
    top = grid[grid.filled.any(axis=1), :][:TITLE_ROWS, :TITLE_ROWS]
    rows = [top.names(i, top.filled[i]) for i in range(top.shape[0])]
    parted = [row for row in rows if any(x.are(y) for x in words.PARTS.values() for y in row)]
    for row in rows:
        if all(any(map(COLUMNS[axis].are, row)) for axis in "xy") and len(set(row)) == len(row):
            several = any(map(words.WIDTH.are, row)) and row not in rows[-2:]
            if parted or several or any(map(words.KIND.are, row)):
                return "listed"
    if grid.column is not None and parted:
        return "listed"
    if sum(any(map(_MARKED.search, row)) for row in rows) > 2:
        return "drawn"
    if any(len(row) <= 6 and sum(map(is_number, row)) == 4 for row in parted):
        return "listed"
    return None if states_outline(grid) else "drawn"


def pictured(given: Any, tables: TableReader) -> tuple[dict[str, Any], Grid] | None:
    """Open a text file that is no table as a drawn plan, if it has the marks of one."""
    if not is_file(given) or is_workbook(data := read_bytes(path := split_reference(given)[0])):
        return None
    text, encoding = decode(data, path, tables.encoding)
    marked = re.search(r"[#=][\s,;|]*[#=]", text) and Path(path).suffix.lower() != ".json"
    return _cut(text, path, encoding, tables.decimal) if marked else None


def as_drawn(grid: Grid, tables: TableReader) -> tuple[dict[str, Any], Grid]:
    """Open a table again as a drawn plan, in which merged cells and blanks count."""
    path, settings = grid.file, dict[str, Any]()
    if path and grid.separator and grid.source == path:
        text, encoding = decode(read_bytes(path), path, tables.encoding)
        settings, drawn = _cut(text, path, encoding, tables.decimal)
    elif path and grid.form == "workbook" and ", table " not in grid.source:
        drawn = Workbook(read_bytes(path), path).grid(grid.within[0], drawn=True)
    else:
        return without_settings(grid)
    drawn = replace(drawn, decimal=grid.decimal, file=path, within=grid.within)
    drawn = picked(drawn, grid.cropped)
    return (settings, drawn) if grid.separator else without_settings(drawn)


def _cut(text: str, source: str, encoding: str, decimal: str | None) -> tuple[dict[str, Any], Grid]:
    """Take the lines of settings out of a text, and cut the others into cells."""
    lines = text.split("\n")
    whole = Grid.of([[x if x.strip(",;|\t ") else ""] for x in lines], source, encoding, " ")
    settings, rest = without_settings(replace(whole, decimal=decimal))
    kept = set(rest.rows.tolist())
    lines = [line * (k in kept) for k, line in enumerate(lines)]
    grid = text_plan("\n".join(lines), source, encoding)
    if grid.separator == " " and (grid.shape[1] == 1 or "character" in grid.form):
        grid = Grid.of(
            list(map(_characters, lines)), source, f"{encoding}, a character a cell", " "
        )
    return settings, grid


def _characters(line: str) -> list[str]:
    """Give each character a cell. A word fills all of its cells, unless it is like AB or aabb."""
    cells = []
    for word in re.findall(r"[^\W_]+|.", line):
        in_runs = 2 * len(list(itertools.groupby(word))) <= len(word)
        cells += (
            list(word) if in_runs or (word.isalpha() and word.isupper()) else [word] * len(word)
        )
    return cells
