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
BARE_SIDES = Field(
    ",".join(SIDES),
    lambda table, free, _: [Fit(tuple(free))] * (len(free) == 4 and not table.headed),
)
_ORDER = "name,x,y,width,height"


class LayoutTable:
    """How a table lists the layouts of one problem."""

    columns = COLUMNS
    in_order = False  # whether a mere list of names is a layout
    has_aisles = False  # whether a row may be an aisle, as a column "kind" says

    def __init__(self, problem: RectangleProblem) -> None:
        self.problem = problem

    def known(self) -> dict[int, Any]:
        """Return the rectangles that a table need not list, as they cannot move."""
        return {}

    def checked(self, rectangles: Any, what: str, aisles: Any = None, doors: Any = None) -> Array:
        """Return a layout's values. Only a floor has aisles and doors."""
        return self.problem.checked(rectangles, what)

    def boxes(self, numbers: dict[str, Array], who: Array, source: str) -> Array:
        """Return the rectangles of the facilities that are listed, from the table's columns."""
        return np.transpose([numbers.get(side, np.full(len(who), np.nan)) for side in SIDES])


def read_rectangles(reference: PathLike, form: LayoutTable, tables: TableReader) -> Array:
    """Return a stack of layouts. They need not be valid."""
    path, problem, encoding = split_reference(reference)[0], form.problem, tables.encoding
    suffix = Path(path).suffix.lower()
    if suffix in (".sln", ".po", ".best", ".dxf"):
        raise InputError(f"{path}: give a layout of a floor or of rows as .json, .csv or .xlsx.")
    if suffix == ".json" and path == str(reference):
        data = parse_json(read_text(path, 2 * 10**9, encoding), path)
        if isinstance(data, dict) and {"facilities", "format"} <= set(data):
            return _from_result(data, form, path)
        return _from_table(json_grid(data, path), form)
    table = open_table(reference, "start", tables.decimal, encoding)
    if isinstance(table, Grid):
        return _from_table(table, form)
    return np.array([problem.checked(x, path) for x in (table if table.ndim == 3 else [table])])


def _from_result(saved: dict[str, Any], form: LayoutTable, path: str) -> Array:
    try:
        names, layouts = [str(name) for name in saved["facilities"]], []
        # Python numbers unnamed facilities from 0, and a file numbers them from 1.
        by_name = not (is_numbering(names) and is_numbering(form.problem.facilities))
        for point in saved.get("front") or [saved]:
            parts: list[Any] = [point["rectangles"], point.get("doors")]
            for k, width in enumerate((4, 2) if parts[1] is not None else (4,)):
                parts[k] = np.array(parts[k], float)
                if parts[k].shape != (len(names), width):
                    raise ValueError
                parts[k] = dict(zip(names, parts[k], strict=True)) if by_name else parts[k]
            layouts.append((parts[0], point.get("aisles"), parts[1]))
    except (KeyError, TypeError, ValueError, OverflowError):
        raise InputError(
            f"{path} is not a result of a floor or of rows: its rectangles are missing or damaged."
        ) from None
    return np.array([form.checked(boxes, path, aisles, doors) for boxes, aisles, doors in layouts])


def _role(form: LayoutTable) -> Role:
    """Declare a layout: a front of them, one under headings, or one in five bare columns."""
    name = Field("name", IN_ORDER, (words.NAME.within,), names="facilities", ties="first")
    point = Field("point", HEADED, (Words.of("point").are,))
    sides = [
        Field(side, HEADED, (known.are,), optional=form.in_order or side not in SIDES)
        for side, known in form.columns.items()
    ]
    if form.has_aisles:
        sides.append(Field("kind", HEADED, (words.KIND.are,), optional=True, ties="first"))
    return Role(
        "a layout",
        (
            # A front's costs come last, under whatever names its objectives have.
            Form((point, *(replace(side, ties="first") for side in sides), name)),
            Form((name, BARE_SIDES)),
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
    numbered = [fact for fact in columns if fact not in ("name", "kind")]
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
    label, problem, known = columns["name"], form.problem, form.known()
    names = body.names(slice(None), label)
    kinds = body.names(slice(None), columns["kind"]) if "kind" in columns else [""] * len(names)
    is_aisle = np.array([_is_aisle(*row, problem) for row in zip(kinds, names, strict=True)])
    aisles = np.transpose([numbers[side][is_aisle] for side in SIDES if side in numbers])
    for k, j in np.argwhere(np.isnan(aisles))[:1]:
        at = body[is_aisle, :].at(k, columns[SIDES[j]])
        raise InputError(f"{at}: this aisle has no {SIDES[j]}. Fill it in.")
    body, numbers = body[~is_aisle, :], {fact: x[~is_aisle] for fact, x in numbers.items()}
    who = problem.names.match(body.names(slice(None), label), lambda i: body.at(i, label))
    if absent := sorted(set(range(len(problem.facilities))) - {*who.tolist(), *known}):
        lacking = listing(problem.facilities[i] for i in absent)
        raise InputError(
            f"{body.source} has no row for {lacking}. A layout places every facility. "
            "Give a new one any place: if it overlaps others there, the search moves it."
        )
    doors = np.full((len(problem.facilities), 2), np.nan)
    doors[who] = np.transpose([numbers.pop(f"door {axis}", who * np.nan) for axis in "xy"])
    for i in np.flatnonzero(np.isnan(doors[who]).sum(axis=1) == 1)[:1]:
        raise InputError(f"{body.at(i, label)}: give both door x and door y, or leave both blank.")
    for fact, values in numbers.items():
        for i in np.flatnonzero(np.isnan(values) & ~np.isin(who, list(known)))[:1]:
            name = quoted(problem.facilities[who[i]])
            raise InputError(f"{body.at(i, columns[fact])}: {name} has no {fact}. Fill it in.")
    boxes = np.full((len(problem.facilities), 4), np.nan)
    boxes[who] = form.boxes(numbers, who, body.source)
    for i, rectangle in known.items():
        boxes[i] = np.where(np.isnan(boxes[i]), rectangle, boxes[i])
    return form.checked(boxes, body.source, aisles.tolist(), doors)


def _is_aisle(kind: str, name: str, problem: RectangleProblem) -> bool:
    return words.PARTS["aisle"].within(kind) and not problem.names.candidates(name)
