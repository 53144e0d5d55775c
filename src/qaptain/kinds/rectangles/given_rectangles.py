"""Reading layouts of a floor or of rows: those that qaptain writes, and those made by hand."""

from dataclasses import replace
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
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.picks import pick_of, split_reference
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.fields import HEADED, IN_ORDER, Field, Fit, Form, Role
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.lists.words import Words
from qaptain.tables.roles.table_files import open_table
from qaptain.tables.roles.table_reader import TableReader

COLUMNS = {
    "x": Words.of("x posx xpos left xmin x0"),
    "y": Words.of("y posy ypos bottom ymin y0"),
    "width": words.WIDTH | {"dx"},
    "height": words.HEIGHT | words.DEPTH | {"dy"},
}
_ORDER = "name,x,y,width,height"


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
    if suffix == ".json" and path == str(reference):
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


def _role(form: LayoutTable) -> Role:
    """Declare a layout: a front of them, one under headings, or one in five bare columns."""
    name = Field("name", IN_ORDER, (words.NAME.within,), names="facilities", ties="first")
    point = Field("point", HEADED, (Words.of("point").are,))
    sides = [
        Field(side, HEADED, (known.are,), optional=form.in_order or side not in SIDES)
        for side, known in form.columns.items()
    ]
    bare = Field(
        ",".join(SIDES),
        lambda table, free, _: [Fit(tuple(free))] * (len(free) == 4 and not table.headed),
    )
    return Role(
        "a layout",
        (
            # A front's costs come last, under whatever names its objectives have.
            Form((point, *(replace(side, ties="first") for side in sides), name)),
            Form((name, bare)),
            Form((*sides, name), (_ORDER,)),
        ),
        (_ORDER,),
        "Head the columns name, x, y, width and height, where x and y are the lower left corner.",
        lone_names=form.in_order,
    )


@shows_rows
def _from_table(whole: Grid, form: LayoutTable) -> Array:
    found = resolve(whole, _role(form), {"facilities": form.problem.names})
    body, columns = found.body, {part: found.column(part).index for part in found.taken}
    unread = [x for x in found.table.columns if x.only_numbers and x.index not in columns.values()]
    if unread and not {"x", "order"} & set(columns) and whole.column is None:
        raise InputError(
            f'{whole.source} has no column "x" or "order", and it is unclear what '
            f"{unread[0].title} is. Head it so, or pick the names alone, in the form "
            f"{pick_of(whole, 'NAME')}"
        )
    numbered = [fact for fact in columns if fact != "name"]
    values, blank = read_numbers(body[:, [columns[fact] for fact in numbered]])
    numbers = dict(zip(numbered, np.where(blank, np.nan, values).T, strict=True))
    points = np.nan_to_num(numbers.pop("point", np.zeros(body.shape[0])))
    if len(np.unique(points)) == len(points):  # a number for each row, and not a front
        points[:] = 0
    order = np.argsort(points, kind="stable")
    layouts = [
        _layout(body[rows, :], columns, {fact: x[rows] for fact, x in numbers.items()}, form)
        for rows in np.split(order, np.flatnonzero(np.diff(points[order])) + 1)
    ]
    found.tell(counted(len(layouts), "layout") + ", in order" * ("x" not in columns))
    return np.array(layouts)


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
