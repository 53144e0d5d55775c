"""Flows from routes: each volume goes from every step to the next."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from qaptain.core.errors import InputError, counted
from qaptain.core.matrices import Matrix, add_up
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import series
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.fields import Field, Fit, Form, Role, Taken
from qaptain.tables.lists.profile import Column, Table, titles
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.lists.words import Words
from qaptain.tables.records import event_logs
from qaptain.tables.records import record_table as records


def _numbered_steps(table: Table, free: Sequence[Column], taken: Taken) -> list[Fit]:
    """Choose among runs such as Machine 1, Machine 2 and Minutes 1, Minutes 2."""
    fits = []
    for run in series.numbered_columns(table):
        first = run[0]
        if (words.TIME | words.QUANTITY).within(first) or re.search(r"\d{4}", first.heading):
            continue
        stepped = (words.STEP | words.ACTIVITY).within(first)
        grade = 4 if words.STATION.within(first) else 3 if not first.numeric else 1 + stepped
        if not first.timed and (grade > 1 or not _route_cells(False, table, free, taken)):
            before = _beside(table, run, words.FROM | words.FIRST, min(x.index for x in run) - 1)
            after = _beside(table, run, words.TO | words.LAST, max(x.index for x in run) + 1)
            fits.append(Fit((*before, *run, *after), grade, evident=True))
    return fits


def _beside(table: Table, run: list[Column], known: Words, j: int) -> list[Column]:
    """Return a column such as Start or End, if it stands at that place beside the steps."""
    named = [column for column in table.columns[max(j, 0) : j + 1] if known.within(column)]
    return [column for column in named if column.numeric == run[0].numeric and not column.timed]


def _mark(column: Column) -> str | None:
    """Return what stands between the steps in a column's cells."""
    texts = column.texts[:300]
    lettered = texts and all(re.fullmatch("[A-Z]+", text) for text in texts)
    return series.separator(texts) or (series.LETTERS if lettered else None)


def _is_sure(column: Column) -> bool:
    """Tell routes by their arrows, or by their heading: a log's stations may hold commas too."""
    texts, mark = column.texts[:300], _mark(column)
    if mark is None or column.timed:
        return False
    if mark == series.ARROW and 2 * sum(bool(re.search(mark, x)) for x in texts) >= len(texts):
        return True
    plain = series.is_plain_mark(mark) and words.ROUTE.within(column)
    return plain and series.lists_names(texts, mark)


def _route_cells(sure: bool, table: Table, free: Sequence[Column], _: Taken) -> list[Fit]:
    """Propose the columns whose cells hold whole routes."""
    fits = []
    for column in free:
        if (mark := _mark(column)) is None or (sure and not _is_sure(column)):
            continue
        named, listing = words.ROUTE.within(column), series.lists_names(column.texts[:300], mark)
        if not sure:
            # Names of several words are single steps, if other columns hold them too.
            single = any(not {*x.texts}.isdisjoint(column.texts) for x in free if x is not column)
            runs_on = series.with_overflow(table, [column])[1:]
            if single or (
                runs_on if named else not (listing and column.worded) or mark == series.LETTERS
            ):
                continue
        grade = (
            1 + 8 * (mark == series.ARROW) + 4 * named + 2 * listing + series.is_plain_mark(mark)
        )
        fits.append(Fit((column,), grade, evident=sure or named))
    return fits


def _unnumbered_steps(table: Table, free: Sequence[Column], _: Taken) -> list[Fit]:
    last = next((column for column in free[::-1] if column.heading), None)
    if last and last is not free[-1] and (words.ROUTE | words.STEP).within(last):
        return [Fit(tuple(free[last.index :]), evident=True)]  # commas have spread the steps
    steps, worded = series.sharing_columns(table), [x for x in free if x.worded]
    evident = bool(steps)
    if not steps and not table.headed and worded[2:]:
        steps = [column for column in worded if column.index]
    if steps and not table.headed and steps[0].index == 1 and free[0].repeats and free[0].worded:
        steps = [free[0], *steps]
    numeric = [x for x in free[1:] if x.numeric and not words.QUANTITY.within(x)]
    if not steps and table.headed and _is_route_sheet(table.body, numeric):
        steps, evident = numeric, True
    return [Fit(tuple(steps), evident=evident)] if steps[1:] else []


def _product(_: Table, free: Sequence[Column], taken: Taken) -> list[Fit]:
    """Propose the first column, unless its numbers may be the volumes."""
    first = [column for column in free[:1] if column.index == 0]
    return [
        Fit((x,), evident=True)
        for x in first
        if not x.numeric or x.counts_rows or "volume" in taken
    ]


def _route_form(steps: Field, closed: bool = False) -> Form:
    product = Field("product", _product, optional=True)
    volume = replace(records.VOLUME, accepts=lambda x: x.numeric and not words.MEMBER.name(x))
    orders = ["{}", "volume,{}", "product,{}", "product,volume,{}", "volume,product,{}"]
    if steps.name.endswith("..."):  # a first column that repeats is a step
        product = replace(product, accepts=lambda column: not column.repeats)
        orders = ["product,volume,{}", "volume,{}", "product,{}", "{}"]
    return Form(
        (steps, volume, product), tuple(order.format(steps.name) for order in orders), closed
    )


ROUTES = Role(
    "routes",
    (
        replace(_route_form(Field("step...", _numbered_steps)), picks=()),
        _route_form(Field("route", partial(_route_cells, True), accepts=_is_sure), closed=True),
        *event_logs.FORMS,
        _route_form(Field("route", partial(_route_cells, False), accepts=_mark), closed=True),
        _route_form(Field("step...", _unnumbered_steps)),
    ),
    ("product,volume,route", "product,volume,step1,step2", "case,station,time"),
    knows=words.RECORD.within,
)


@shows_rows
def read_routes(grid: Grid, exact_names: bool) -> Matrix:
    """Read routes with their steps in one cell or in a column each, or a log of events."""
    found = resolve(_rejoined(grid), ROUTES)
    if "case" in found:
        return event_logs.read_log(found, exact_names)
    steps = found["route" if "route" in found else "step"]
    if "route" in found:
        listed = series.in_one_cell(steps, _mark(found.column("route")) or series.ARROW)
    elif _is_route_sheet(found.body, found.taken["step"]):
        values, blank = read_numbers(steps)
        rows, places = np.nonzero(~blank)
        order = np.lexsort((values[rows, places], rows))
        stations = [found.taken["step"][j].heading for j in places[order]]
        listed = series.Listed(stations, rows[order], places[order])
    else:
        listed = series.in_columns(steps)
    volumes, blank = records.read_volumes(found)
    routed = np.bincount(listed.rows, minlength=len(volumes)) > 0
    records.warn_of(~routed, steps, "no steps, left out")
    if "volume" in found:
        records.warn_of(blank & routed, found["volume"], "no volume, counted as 1")

    codes, names = records.facilities(listed.cells, grid.source, exact_names)
    moves = np.flatnonzero((listed.rows[:-1] == listed.rows[1:]) & (codes[:-1] != codes[1:]))
    values = add_up(len(names), codes[moves], codes[moves + 1], volumes[listed.rows[moves]])
    size = f"{counted(int(routed.sum()), 'route')} among {counted(len(names), 'name')}"
    found.tell(size, ", each counting 1" * ("volume" not in found))
    return records.flows(values, names, codes, listed, steps)


def _rejoined(grid: Grid) -> Grid:
    """Mend a file of one column, whose routes were cut at the spaces around their arrows."""
    arrows = [not {">", "->", "\u2192"}.isdisjoint(row) for row in grid.cells[:2]]
    if grid.separator != " " or not arrows[-1] or not (arrows[0] or grid.filled[0].sum() == 1):
        return grid
    lines = np.array([[" ".join(row).strip()] for row in grid.cells], object)
    return replace(grid[:, :1], cells=lines)


def _is_route_sheet(body: Grid, columns: Sequence[Column]) -> bool:
    """Tell a sheet with a column for each station, whose cells say when it is visited."""
    if len(columns) < 2 or not all(x.heading and (x.numeric or not x.texts) for x in columns):
        return False
    if (words.STEP | words.ACTIVITY | words.ROUTE).within(columns[0]):
        return False
    values, blank = read_numbers(body[:500, [x.index for x in columns]], lenient=True)
    ranked = np.sort(np.where(blank, np.inf, values), axis=1) == np.arange(1, len(columns) + 1)
    if (ranked.sum(axis=1) != (~blank).sum(axis=1)).any():
        return False
    if re.search(r"\d", columns[0].heading) and not (blank[:, :-1] & ~blank[:, 1:]).any():
        raise InputError(
            f"{body.source}: the numbers under {titles(columns)} could be stations, or the order "
            'of visits. Head the columns "Step 1", "Step 2" and so on, and put stations in them.'
        )
    return True
