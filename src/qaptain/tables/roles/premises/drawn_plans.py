"""A floor drawn in cells: # is a wall, a name is a location, and a blank is open floor."""

import re
from collections import Counter
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, check_size, counted, listing, quoted
from qaptain.core.matrices import Matrix, narrowed
from qaptain.core.names import Unreadable, tidy
from qaptain.core.premises import OPEN, WALL, DrawnPlan, two_way_graph
from qaptain.tables.cells.cell_grid import Grid, cell_reference, name_of
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import shows_rows, tell_reading
from qaptain.tables.roles.premises.measured import Measured, cut_off
from qaptain.tables.roles.premises.plan_cells import check_plan_size
from qaptain.tables.roles.premises.plan_margins import (
    dotted_rows,
    is_storey,
    stated_cell_size,
    without_margins,
)

MAX_CELLS_TIMES_LOCATIONS = 500_000_000
_WALL = re.compile(r"[#\uff03\u2588\u25a0]+")
_LIKE_A_WALL = re.compile(r"[xw01]|wall|wand|mur|muro|pared|[\W_]+", re.IGNORECASE)


@dataclass(frozen=True)
class _Sheet:
    """A plan, with its names and where it stands in its file."""

    plan: DrawnPlan
    names: list[str]
    source: str
    corner: tuple[int, int]

    def cell(self, flat: int) -> str:
        row, column = divmod(int(flat), self.plan.cells.shape[1])
        return cell_reference(self.corner[0] + row, self.corner[1] + column)

    def at(self, flat: int) -> str:
        row = self.corner[0] + flat // self.plan.cells.shape[1] + 1
        return f"{self.source}, row {row}, cell {self.cell(flat)}"

    def trimmed(self) -> "_Sheet":
        """Leave out the blank rows and columns around what is drawn."""
        rows, columns = np.nonzero(self.plan.cells != OPEN)
        top, left = int(rows.min()), int(columns.min())
        plan = DrawnPlan(self.plan.cells[top : rows.max() + 1, left : columns.max() + 1].copy())
        return _Sheet(plan, self.names, self.source, (self.corner[0] + top, self.corner[1] + left))


@shows_rows
def read_plan(grid: Grid, cell_size: Any = None) -> Measured:
    """Read a plan, and measure the shortest walks between its locations."""
    texts = _texts(grid)
    size = stated_cell_size(texts, grid) if cell_size is None else cell_size
    size = 1 if size is None else size
    if not isinstance(size, Real) or not 0 < float(size) < 1e100:
        raise InputError(f"{grid.source}: the cell size is {quoted(size)}. Give a number above 0.")
    whole = _sheet(texts, grid)
    _check_work(whole)
    _check_rooms(whole)
    _warn_of_doubtful_names(whole, dotted_rows(grid))
    # A workbook's blank margins are trimmed. In a text file they were typed, so they are kept.
    sheet = whole.trimmed() if grid.form == "workbook" else whole
    _check_reach(sheet, whole)
    steps = sheet.plan.steps()
    if sheet is not whole or not grid.filled.all():  # dots at the edge say that it is floor
        _warn_of_margins(whole, steps, sheet is whole)
    height, width = sheet.plan.cells.shape
    walls = counted(int((sheet.plan.cells == WALL).sum()), "wall cell")
    what = (
        f"{height} x {width} cells of size {float(size):g}, with {walls} and "
        f"{counted(len(sheet.names), 'location')}: {listing(sheet.names, 12)}"
    )
    tell_reading(grid, "a plan", what, grid)
    if grid.form == "workbook" and not (sheet.plan.cells == WALL).any():
        tell(f"{grid.source} has no walls. Type # for one: colours and borders do not count.", True)
    distance = narrowed(steps * float(size))
    return Measured(sheet.plan, Matrix(distance, grid.source, sheet.names, sheet.names))


def _texts(grid: Grid) -> Array:
    check_plan_size(int(grid.rows[-1]) + 1, grid.shape[1], grid.source)
    # An empty line within a plan is a row of open floor.
    texts = np.full((grid.rows[-1] + 1, grid.shape[1]), "", object)
    for i, j in np.argwhere(grid.filled).tolist():
        name = name_of(grid.cells[i, j])
        if isinstance(name, Unreadable):
            raise InputError(name.complaint)
        texts[grid.rows[i], j] = name if tidy(name) == name else tidy(name)
    if (texts == ".").sum() > 1:
        texts[texts == "."] = ""
        tell(f"{grid.source}: read each dot as open floor.")
    return texts


def _sheet(texts: Array, grid: Grid) -> _Sheet:
    rows, columns = without_margins(texts, grid)
    top = max(rows.start, int(grid.rows[0]))
    texts = texts[top : rows.stop, columns]
    uses = Counter(texts.flat)
    names = [text for text in uses if text and not _WALL.fullmatch(text)]
    if not names:
        raise InputError(f"{grid.source} has no locations. Type each one's name in its cell.")
    check_size(len(names), "locations", grid.source)
    codes = dict.fromkeys(uses, WALL) | {"": OPEN} | {name: k for k, name in enumerate(names)}
    cells = np.fromiter(map(codes.get, texts.flat), np.int32, texts.size).reshape(texts.shape)
    return _Sheet(DrawnPlan(cells), names, grid.source, (top, columns.start))


def _check_work(sheet: _Sheet) -> None:
    cells, count = sheet.plan.cells.size, len(sheet.names)
    if cells * count > MAX_CELLS_TIMES_LOCATIONS:
        raise InputError(
            f"{sheet.source}: {cells:,} cells times {count:,} locations is past the limit of "
            f"{MAX_CELLS_TIMES_LOCATIONS:,}. Draw it with fewer cells and a larger --cell-size, "
            "or use --corridors."
        )


def _check_rooms(sheet: _Sheet) -> None:
    """Make sure that the cells of each name touch, and say how such rooms are measured."""
    from scipy.sparse.csgraph import connected_components

    owners, centres = sheet.plan.cells.ravel(), sheet.plan.centres
    areas = np.bincount(owners[owners >= 0])
    if areas.max() > 1:
        ends = np.transpose(sheet.plan.graph.nonzero())
        ends = ends[owners[ends[:, 0]] == owners[ends[:, 1]]]
        parts = connected_components(two_way_graph(ends, np.ones(len(ends)), len(owners)))[1]
        named = np.flatnonzero(owners >= 0)
        for cell in named[parts[named] != parts[centres[owners[named]]]][:1]:
            raise InputError(
                f"{sheet.at(cell)}: {quoted(sheet.names[owners[cell]])} is also in cell "
                f"{sheet.cell(centres[owners[cell]])}, which it does not touch. Give each location "
                "its own name, type # for a wall, and leave doors and aisles blank."
            )
        rooms = listing(sheet.names[k] for k in np.flatnonzero(areas > 1))
        tell(f"{sheet.source}: a name in several cells counts from its middle one: {rooms}.")


def _warn_of_doubtful_names(sheet: _Sheet, dotted: set[int]) -> None:
    """Point out the first name that may be meant as a wall, a title or a note."""
    cells, centres = sheet.trimmed().plan.cells, sheet.plan.centres
    areas = np.bincount(cells[cells >= 0])
    # Alone in the first or last row: words that a blank row sets apart, or that stand among codes.
    coded = 2 * sum(any(map(str.isdigit, name)) for name in sheet.names) > len(sheet.names)
    outermost = set()
    for edge, inner in (cells[:2], cells[:-3:-1]) if len(cells) > 2 else ():
        if len(held := set(edge.tolist()) - {OPEN}) == 1 and WALL not in held:
            name = sheet.names[held.pop()]
            apart = " " in name and (inner == OPEN).all()
            if apart or (coded and not any(map(str.isdigit, name))):
                outermost.add(name)
    for name, area, centre in zip(sheet.names, areas, centres, strict=True):
        drawn = sheet.corner[0] + centre // sheet.plan.cells.shape[1] in dotted
        if area > 2 and _LIKE_A_WALL.fullmatch(name):
            doubt = "If it is a wall, type # instead."
        elif is_storey(name):
            doubt = "A plan has one floor: for several, use --corridors."
        elif not drawn and (len(name.split()) > 3 or name in outermost):
            doubt = "If it is a title or a note, delete its row."
        else:
            continue
        tell(f"{sheet.at(centre)}: {quoted(name)} is read as a location. {doubt}", warning=True)
        break


def _check_reach(sheet: _Sheet, whole: _Sheet) -> None:
    lost, member = cut_off(sheet.plan.graph, sheet.plan.centres)
    if lost:
        outside = " The plan ends at its outermost names and walls." * (sheet is not whole)
        raise InputError(
            f"{sheet.at(sheet.plan.centres[lost[0]])}: {listing(sheet.names[k] for k in lost)} "
            f"cannot be reached from {quoted(sheet.names[member])}. Clear a wall's cell to make a "
            f"door, or delete the name if it is only a label.{outside}"
        )


def _warn_of_margins(whole: _Sheet, steps: Array, walked: bool) -> None:
    """Say so if it matters whether the blank cells around a plan can be walked on."""
    inner = whole.trimmed().plan
    cells = inner.cells
    rim = np.r_[cells[0], cells[-1], cells[:, 0], cells[:, -1]] == WALL
    if cells.shape == whole.plan.cells.shape or rim.all() or not rim.any():
        return
    other = inner if walked else whole.plan
    if cut_off(other.graph, other.centres)[0] or not np.array_equal(other.steps(), steps):
        reading = (
            "count as open floor, and some walks use them. If they are a margin, delete them"
            if walked
            else "do not count as floor. If one can walk there, draw a wall around them"
        )
        tell(f"{whole.source}: the blank rows and columns at the edge {reading}.", warning=True)
