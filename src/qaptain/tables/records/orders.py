"""A warehouse's orders, from any table that groups are read from."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array, inverse
from qaptain.core.errors import counted
from qaptain.tables.cells.cell_grid import Grid, factorised, name_of
from qaptain.tables.cells.numbers import readings as number_readings
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.cells.times import DATED, readings, stored
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.found import Found
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.records import record_table as records
from qaptain.tables.records.groups import GROUPS, count_of, listed_members

_MANY_ORDERS = 1000  # from which the last ones may be held out, so that their order matters


class OrderLines(NamedTuple):
    """Each line's order, numbered from the oldest, and its item, as an index into the names."""

    orders: Array
    items: Array
    names: list[str]


@shows_rows
def read_orders(grid: Grid, exact_names: bool) -> OrderLines:
    """Read orders. They go by their dates if they have any, and else as the table has them."""
    found = resolve(grid, replace(GROUPS, name="orders"))
    listed, groups = listed_members(found, exact_names)
    codes, names = records.facilities(listed.cells, grid.source, exact_names)
    stated = groups >= 0
    lines = counted(int(stated.sum()), "line")
    found.tell(f"{count_of(groups, 'order')} with {lines} of {counted(len(names), 'item')}")
    _warn_of_returns(found)
    _, first, orders = np.unique(groups[stated], return_index=True, return_inverse=True)
    if (dates := _dates(found, listed.rows[stated][first])) is not None:
        orders = inverse(dates.argsort(kind="stable"))[orders]
    elif len(first) >= _MANY_ORDERS and np.count_nonzero(np.diff(orders)) > 1.5 * len(first):
        tell(
            f"{grid.source}: an order's lines lie apart, and no dates say which orders are the "
            "latest. Sort the table by order, or the held-out ones will not be typical.",
            warning=True,
        )
    return OrderLines(orders, codes[stated], names)


def _dates(found: Found, rows: Array) -> Array | None:
    """Return the dates of some rows, from the first column that leaves no doubt of them."""
    for column in (x for x in found.table.columns if x.timed and len(rows) > 1):
        codes, texts = factorised(
            [stored(name_of(x)) for x in found.body.cells[rows, column.index]]
        )
        times, rivals = readings(texts)
        order = times.argsort(kind="stable")
        if (times > DATED).all() and not any(
            (np.diff(x[order]) < 0).any() for x in rivals.values()
        ):
            if (np.diff(times[codes]) < 0).any():
                tell(f"{found.source}: the orders are sorted by {column.title}.")
            return times[codes]
    return None


def _warn_of_returns(found: Found) -> None:
    counts = (x for x in found.table.columns if x.numeric and words.QUANTITY.within(x))
    for column in counts if "item" not in found else ():
        codes, cells = factorised(column.cells)
        low = [max(number_readings(name_of(cell)).values(), default=1) <= 0 for cell in cells]
        what = f"0 or less under {column.title}. Each counts as a pick: delete any that is none"
        records.warn_of(np.array(low)[codes], column.grid, what)
