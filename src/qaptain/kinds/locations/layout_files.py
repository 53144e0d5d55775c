"""Reading an assignment from a table of pairs, or from a saved result."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from qaptain.core.errors import InputError, quoted
from qaptain.kinds.locations.assignments import Placing, checked_assignments, renamed, whole_layout
from qaptain.kinds.reader import ListedLayouts
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.roles.placement_lists import read_placements


def from_placements(grid: Grid, rules: Placing) -> ListedLayouts:
    """Read a table that gives each facility its location."""
    placed: dict[int, int] = {}
    for facility, location in read_placements(grid, rules.facilities, rules.locations, "layout"):
        if placed.setdefault(facility, location) != location:
            raise InputError(
                f"{grid.source} gives {quoted(rules.facilities.labels[facility])} two locations."
            )
    places = whole_layout(rules, placed, grid.source)
    return ListedLayouts(checked_assignments(rules, places[None], grid.source))


def from_result(saved: dict[str, Any], rules: Placing, objectives: int, path: str) -> ListedLayouts:
    """Read the layout or the front of a saved result, by name."""
    try:
        points: Iterable[Any] = saved.get("front") or [
            {"assignment": saved["assignment"], "costs": saved.get("costs", [saved.get("cost")])}
        ]
        rows = np.array([point["assignment"] for point in points], np.int64)
        stated = [point["costs"] for point in points]
        who = [str(name) for name in saved["facilities"]]
        where = [str(name) for name in saved["locations"]]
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
        and len(costs) == objectives
        and all(isinstance(x, int | float) for x in costs)
        for costs in stated
    )
    return ListedLayouts(
        checked_assignments(rules, renamed(rules, rows, who, where, path), path),
        stated if usable else None,
    )
