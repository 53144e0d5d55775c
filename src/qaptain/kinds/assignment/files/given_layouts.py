"""Reading whole layouts and fronts, from any file that can hold them."""

from collections.abc import Iterable
from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, inverse, rank_among_equals
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.premises import Tables
from qaptain.core.results import same_costs
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.assignment.files.newcomers import with_newcomers
from qaptain.kinds.assignment.files.solution_files import read_front, read_solution
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.locations.assignments import checked_assignments, renamed, whole_layout
from qaptain.kinds.reader import ListedLayouts
from qaptain.tables.cells.cell_grid import Grid, name_of, word_of
from qaptain.tables.cells.decoding import read_text
from qaptain.tables.cells.json_tables import json_grid, parse_json
from qaptain.tables.cells.picks import split_reference
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.placement_lists import read_placements, still_known
from qaptain.tables.roles.table_files import open_table


def read_layouts(
    reference: PathLike, problem: Problem, encoding: str | None = None, outdated: bool = False
) -> ListedLayouts:
    """Read one layout or a front, from any file that qaptain writes or a table of pairs.

    One that may be ``outdated`` loses those who have left, and gains those who are new.
    """
    path = split_reference(reference)[0]
    suffix, sizes = Path(path).suffix.lower(), (len(problem.facilities), len(problem.locations))
    if suffix in (".sln", ".po", ".best"):
        listed = (
            read_solution(path, *sizes)
            if suffix == ".sln"
            else read_front(path, *sizes, len(problem.objectives))
        )
        return _right_way_round(
            checked_assignments(problem.constraints, listed.layouts, path), listed.stated, problem
        )
    table: Any = (
        parse_json(read_text(path, encoding=encoding), path)
        if suffix == ".json" and path == str(reference)
        else open_table(reference, "start", encoding=encoding)
    )
    if isinstance(table, dict) and {"facilities", "locations"} <= set(table):
        listed_now = outdated and _brought_up_to_date(table, problem, path)
        return listed_now or _from_result(table, problem, path)
    if isinstance(table, np.ndarray) or (
        isinstance(table, list) and not any(isinstance(x, list | dict) for x in table)
    ):
        return ListedLayouts(checked_assignments(problem.constraints, table, path))
    grid = table if isinstance(table, Grid) else json_grid(table, path)
    rules, compact = problem.constraints, grid.untitled()
    if compact.shape[0] == 1 and compact.shape[1] == sizes[0] != 2 and suffix == ".txt":
        return read_solution(path, *sizes)
    if word_of(compact.cells[0, 0]) == "point" and compact.shape[1] > sizes[0]:
        return _from_front_table(compact[:, compact.shape[1] - sizes[0] :], problem)
    placed: dict[int, int] = {}
    rows = _by_column(compact, problem) or read_placements(
        grid, rules.facilities, rules.locations, "layout", bool(problem.shape), outdated
    )
    for facility, location, *_ in rows:
        if placed.setdefault(facility, location) != location:
            raise InputError(
                f"{grid.source} gives {quoted(problem.facilities[facility])} two locations."
            )
    if outdated:
        return ListedLayouts(with_newcomers(problem, placed, grid.source)[None])
    places = whole_layout(rules, placed, grid.source)
    seats = {facility: seat for facility, _, *more in rows for seat in more}
    return ListedLayouts(
        checked_assignments(rules, places[None], grid.source),
        seats=_in_order(places, [seats[i] for i in sorted(seats)]) if seats else None,
    )


def _by_column(grid: Grid, problem: Problem) -> list[tuple[Any, ...]]:
    """Read a seating plan that has a column for each table, if this is one. Rows are seats."""
    rules, headings = problem.constraints, grid.names(0, slice(None))
    are_tables = (
        rules.locations.candidates(x) and not rules.facilities.candidates(x) for x in headings
    )
    if not isinstance(problem.premises, Tables) or not all(are_tables):
        return []
    tables, body = rules.locations.match(headings, lambda j: grid.at(0, j)).tolist(), grid[1:, :]
    tell(f"{grid.source}: layout, read as a column for each of {counted(len(tables), 'table')}.")
    return [
        (
            rules.facilities.find(name_of(body.cells[i, j]), body.at(i, j)),
            tables[j],
            *[i] * bool(problem.shape),
        )
        for i, j in np.argwhere(body.filled).tolist()
    ]


def _brought_up_to_date(saved: dict[str, Any], problem: Problem, path: str) -> ListedLayouts | None:
    """Carry one saved layout over by name. Return None for a front, or a damaged result."""
    try:
        names = list(map(str, saved["facilities"]))
        where = dict(enumerate(map(str, saved["locations"])))
        places = [where[k] for _, k in zip(names, saved["assignment"], strict=True)]
    except (KeyError, TypeError, ValueError):
        return None
    rules = problem.constraints
    kept = still_known(names, places, rules.facilities, rules.locations, path)
    who = rules.facilities.match(list(compress(names, kept)), path).tolist()
    at = rules.locations.find_each(list(compress(places, kept)), path).tolist()
    return ListedLayouts(with_newcomers(problem, dict(zip(who, at, strict=True)), path)[None])


def _in_order(tables: Array, seats: Any) -> Array:
    """Number each table's seats from 0, with no gaps."""
    order = np.lexsort((seats, tables))
    return rank_among_equals(tables[order])[inverse(order)]


def _right_way_round(rows: Array, stated: Any, problem: Problem) -> ListedLayouts:
    """Invert permutations if that is what gives the cost that the file states."""
    first = rows[0]
    if stated and np.array_equal(np.sort(first), np.arange(len(problem.locations))):
        fits = [
            same_costs(stated[0], [o.cost(p) for o in problem.cost_functions])
            for p in (first, inverse(first))
        ]
        if fits == [False, True]:
            return ListedLayouts(inverse(rows), stated, inverted=True)
    return ListedLayouts(rows, stated)


def _from_front_table(grid: Grid, problem: Problem) -> ListedLayouts:
    rules = problem.constraints
    order = rules.facilities.match(grid.names(0, slice(None)), lambda j: grid.at(0, j))
    body = grid[1:, np.argsort(order)]
    index: dict[Any, int] = {}
    for (i, j), cell in np.ndenumerate(body.cells):
        if cell not in index:
            index[cell] = rules.locations.find(name_of(cell), body.at(i, j))
    rows = np.fromiter(map(index.get, body.cells.flat), np.int64).reshape(body.shape)
    return ListedLayouts(checked_assignments(problem.constraints, rows, grid.source))


def _from_result(saved: dict[str, Any], problem: Problem, path: str) -> ListedLayouts:
    try:
        points: Iterable[Any] = saved.get("front") or [
            {"assignment": saved["assignment"], "costs": saved.get("costs", [saved.get("cost")])}
        ]
        rows = np.array([point["assignment"] for point in points], np.int64)
        stated = [point["costs"] for point in points]
        who = [str(name) for name in saved["facilities"]]
        where = [str(name) for name in saved["locations"]]
        seats = None
        if problem.shape and saved.get("seats") is not None:
            seats = _in_order(rows[0], np.array(saved["seats"], np.int64))
        if (
            rows.shape[1] != len(who)
            or rows.min(initial=0) < 0
            or rows.max(initial=-1) >= len(where)
        ):
            raise ValueError
    except (KeyError, TypeError, ValueError, IndexError, OverflowError):
        raise InputError(
            f"{path} is not a qaptain result: its assignment is missing or damaged."
        ) from None
    usable = all(
        isinstance(costs, list)
        and len(costs) == len(problem.objectives)
        and all(isinstance(x, int | float) for x in costs)
        for costs in stated
    )
    rules = problem.constraints
    layouts = checked_assignments(rules, renamed(rules, rows, who, where, path), path)
    if seats is not None:
        seats = seats[np.argsort(rules.facilities.match(who, path))]
    return ListedLayouts(layouts, stated if usable else None, seats=seats)
