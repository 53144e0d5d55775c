"""Reading layouts of a floor or of rows: those that qaptain writes, and those made by hand."""

from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.name_inference import is_numbering
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.rectangles.layout import SIDES
from qaptain.kinds.rectangles.model import RectangleProblem
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.decoding import read_text
from qaptain.tables.cells.json_tables import json_grid, parse_json
from qaptain.tables.cells.numbers import is_number, read_numbers
from qaptain.tables.cells.read_log import tell_table
from qaptain.tables.roles.table_files import open_table, split_reference
from qaptain.tables.roles.table_reader import TableReader
from qaptain.tables.rules.facility_tables import NAME
from qaptain.tables.shapes.headings import (
    HEIGHT,
    TITLE_ROWS,
    check_picks,
    is_one_of,
    pick_flag,
    picked_columns,
    says,
    vocabulary,
)

_WIDTH = vocabulary("width w dx breite largeur ancho larghezza largura breedte")
COLUMNS = {
    "point": vocabulary("point"),
    "x": vocabulary("x posx xpos left xmin x0"),
    "y": vocabulary("y posy ypos bottom ymin y0"),
    "width": _WIDTH,
    "height": HEIGHT | vocabulary("h dy depth tiefe profondeur"),
}
_WANTED = "Head the columns name, x, y, width and height, where x and y are the lower left corner"


class LayoutTable:
    """How a table lists the layouts of one problem."""

    columns = COLUMNS
    in_order = False  # whether a mere list of names is a layout

    def __init__(self, problem: RectangleProblem) -> None:
        self.problem = problem

    @property
    def points(self) -> dict[int, tuple[float, float]]:
        """The facilities that a table need not list, as they cannot move."""
        return {}

    def boxes(self, numbers: dict[str, Array], who: Array, source: str) -> Array:
        """Return the rectangles of the facilities that are listed, from the table's columns."""
        return np.transpose([numbers.get(side, np.full(len(who), np.nan)) for side in SIDES])


def read_rectangles(reference: PathLike, form: LayoutTable, tables: TableReader) -> Array:
    """Return layouts x facilities x 4. They need not be valid."""
    path, problem, encoding = split_reference(reference)[0], form.problem, tables.encoding
    suffix = Path(path).suffix.lower()
    if suffix in (".sln", ".po", ".best", ".dxf"):
        raise InputError(f"{path}: give a layout of a floor or of rows as .json, .csv or .xlsx.")
    if suffix == ".json":
        data = parse_json(read_text(path, 2 * 10**9, encoding), path)
        if isinstance(data, dict) and {"facilities", "format"} <= set(data):
            return _from_result(data, problem, path)
        return _from_table(json_grid(data, path), form)
    table = open_table(reference, "start", tables.decimal, encoding)
    if isinstance(table, Grid):
        return _from_table(table, form)
    return np.array([problem.checked(x, path) for x in (table if table.ndim == 3 else [table])])


def _from_result(saved: dict[str, Any], problem: RectangleProblem, path: str) -> Array:
    try:
        names = [str(name) for name in saved["facilities"]]
        layouts = np.array([point["rectangles"] for point in saved.get("front") or [saved]], float)
        if layouts.shape[1:] != (len(names), 4):
            raise ValueError
    except (KeyError, TypeError, ValueError, OverflowError):
        raise InputError(
            f"{path} is not a result of a floor or of rows: its rectangles are missing or damaged."
        ) from None
    # Python numbers unnamed facilities from 0, and a file numbers them from 1.
    if not (is_numbering(names) and is_numbering(problem.facilities)):
        return np.array([problem.checked(dict(zip(names, x, strict=True)), path) for x in layouts])
    return np.array([problem.checked(layout, path) for layout in layouts])


def _from_table(whole: Grid, form: LayoutTable) -> Array:
    grid, problem = whole.untitled(), form.problem
    top, columns = _columns(grid, form)
    used = list(columns.values())
    body = grid[0 if top is None else top + 1 :, :].without_total()
    body = body[body.filled[:, used].any(axis=1), :]
    while body.shape[0] > 1 and _is_footnote(body, columns["name"], problem):
        body = body[:-1, :]
    if not body.shape[0]:
        raise InputError(f"{grid.source} has headings, but no layout under them.")
    numbered = [fact for fact in columns if fact != "name"]
    values, blank = read_numbers(body[:, [columns[fact] for fact in numbered]])
    numbers = dict(zip(numbered, np.where(blank, np.nan, values).T, strict=True))
    points = np.nan_to_num(numbers.pop("point", np.zeros(body.shape[0])))
    # Each row has its own number, so the column counts rows and not the points of a front.
    if len(np.unique(points)) == len(points):
        points[:] = 0
    order = np.argsort(points, kind="stable")
    layouts = [
        _layout(body[rows, :], columns, {fact: x[rows] for fact, x in numbers.items()}, form)
        for rows in np.split(order, np.flatnonzero(np.diff(points[order])) + 1)
    ]
    said = ", ".join(
        f"{fact} in {f'column {j + 1}' if top is None else quoted(grid.cells[top, j])}"
        for fact, j in columns.items()
    )
    what = f"{counted(len(layouts), 'layout')}{', in order' * ('x' not in columns)}: {said}"
    tell_table(whole, what, body[:, used], None if top is None else grid[top : top + 1, used])
    return np.array(layouts)


def _is_footnote(body: Grid, label: int, problem: RectangleProblem) -> bool:
    alone = body.filled[-1].sum() == 1 < body.shape[1]
    return bool(alone and not problem.names.candidates(body.names(slice(-1, None), label)[0]))


def _columns(grid: Grid, form: LayoutTable) -> tuple[int | None, dict[str, int]]:
    """Return the row of the header, if there is one, and the column of each fact."""
    problem, in_order = form.problem, form.in_order
    if picked := picked_columns(grid):
        check_picks(grid, picked, (1, 2, 3, 4, 5) if in_order else (5,), "name,x,y,width,height")
        return picked.top, dict(zip(("name", *SIDES), picked.columns, strict=False))
    top = _header_row(grid, problem)
    if top is None:
        if grid.shape[1] != 5 and not (in_order and grid.shape[1] == 1):
            raise InputError(f"{grid.source} has no headings. {_WANTED}.")
        return None, dict(zip(("name", *SIDES), range(grid.shape[1]), strict=False))
    headings, columns = grid.names(top, slice(None)), dict[str, int]()
    for fact, words in form.columns.items():
        rivals = [j for j, heading in enumerate(headings) if is_one_of(heading, words)]
        # A front's costs come last, under whatever names its objectives have.
        if rivals[1:] and "point" not in columns:
            raise InputError(
                f"{grid.source}: {listing(headings[j] for j in rivals)} could each be the {fact}. "
                f"Pick the columns, as in {pick_flag(grid, ('name', *SIDES))}"
            )
        if rivals:
            columns[fact] = rivals[0]
    others = [j for j in range(min(len(headings), 50)) if j not in columns.values()]
    lacking = [side for side in SIDES if side not in columns]

    def evidence(j: int) -> tuple[int, bool]:
        names = set(grid.names(slice(top + 1, top + 500), j))
        return sum(bool(problem.names.candidates(x)) for x in names), says(headings[j], NAME)

    others.sort(key=evidence, reverse=True)
    # A list of machines needs no lengths, and needs no positions unless it has unread numbers.
    if in_order:
        unread = [j for j in others[1:] if all(map(is_number, grid.cells[top + 1 :, j]))]
        lacking = ["x"] if unread and not {"x", "order"} & set(columns) else []
    if lacking or not others:
        raise InputError(
            f"{grid.source} has no column {listing(lacking or ['name'])}. {_WANTED}, "
            f"or pick them, as in {pick_flag(grid, ('name', *SIDES))}"
        )
    return top, {"name": others[0]} | columns


def _header_row(grid: Grid, problem: RectangleProblem) -> int | None:
    for i in range(min(grid.shape[0], TITLE_ROWS)):
        row = grid.names(i, grid.filled[i])
        if not any(map(is_number, row)) and all(
            any(is_one_of(cell, COLUMNS[axis]) for cell in row) for axis in "xy"
        ):
            return i
        if any(map(problem.names.candidates, row)):
            return i - 1 if i else None
        if row[1:] and any(is_one_of(cell, NAME) for cell in row) and not any(map(is_number, row)):
            return i
    return None if any(map(is_number, grid.cells[0])) else 0


def _layout(
    body: Grid, columns: dict[str, int], numbers: dict[str, Array], form: LayoutTable
) -> Array:
    label, problem, points = columns["name"], form.problem, form.points
    who = problem.names.match(body.names(slice(None), label), lambda i: body.at(i, label))
    if absent := sorted(set(range(len(problem.facilities))) - {*who.tolist(), *points}):
        names = listing(problem.facilities[i] for i in absent)
        raise InputError(f"{body.source} has no row for {names}. A layout places every facility.")
    for fact, values in numbers.items():
        for i in np.flatnonzero(np.isnan(values) & ~np.isin(who, list(points)))[:1]:
            name = quoted(problem.facilities[who[i]])
            raise InputError(f"{body.at(i, columns[fact])}: {name} has no {fact}. Fill it in.")
    boxes = np.full((len(problem.facilities), 4), np.nan)
    boxes[who] = form.boxes(numbers, who, body.source)
    for i, (x, y) in points.items():
        boxes[i] = np.where(np.isnan(boxes[i]), (x, y, 0, 0), boxes[i])
    return problem.checked(boxes, body.source)
