"""Sorting a log's rows by case, and then by step, by time, or by date and time."""

import re

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted
from qaptain.tables.cells.cell_grid import Grid, checked_name, factorised
from qaptain.tables.cells.numbers import is_number, read_numbers
from qaptain.tables.cells.times import ORDERS, is_time, seconds


def in_time_order(when: Grid, cases: Array) -> tuple[Array, Array]:
    """Return the order of the rows, and which of them are at the same time as the one before."""
    readings = [_keys(when[:, [j]]) for j in range(when.shape[1])]
    keys, rivals = ([reading[k] for reading in readings[::-1]] for k in (0, -1))
    order = np.lexsort((*keys, cases))
    if any(len(reading) > 1 for reading in readings):
        for k in np.flatnonzero(order != np.lexsort((*rivals, cases)))[:1]:
            i = order[k]
            raise InputError(
                f"{when.at(i, 0)}: {quoted(checked_name(when.cells[i, 0]))} could "
                "have the day or the month first, and the order of the steps depends on it. "
                "Write the dates as 2026-03-02, or add a column of step numbers."
            )
    tied = np.ones(max(len(cases) - 1, 0), bool)
    for key in keys:
        tied &= np.diff(key[order]) == 0
    return order, tied


def _labelled_steps(texts: list[str]) -> list[int]:
    """Return the numbers of steps that are all written alike, as OP10 and OP20 are."""
    if not (first := re.fullmatch(r"(\D+)\d{1,15}", texts[0])):
        return []
    numbers = [text.removeprefix(first[1]) for text in texts]
    return list(map(int, numbers)) if all(x.isdecimal() and len(x) < 16 for x in numbers) else []


def _keys(column: Grid) -> list[Array]:
    """Return numbers that sort a column: two sets, if its dates can be read in two ways."""
    sample = column.names(column.filled[:, 0].nonzero()[0][:100], 0)
    if 2 * sum(is_number(x) and not is_time(x) for x in sample) > len(sample):
        values, blank = (part[:, 0] for part in read_numbers(column))
        for i in np.flatnonzero(blank)[:1]:
            raise InputError(f"{column.at(i, 0)}: this row has no step or time. Fill it in.")
        return [values]
    codes, cells = factorised(column.cells[:, 0])
    texts = list(map(checked_name, cells))
    if steps := _labelled_steps(texts):
        return [np.array(steps)[codes]]
    two_ways = any(not text[:4].isdecimal() and ("/" in text or "-" in text) for text in texts)
    readings = [
        np.array([seconds(text, order) for text in texts], float)
        for order in ORDERS[: 1 + two_ways]
    ]
    best = min(readings, key=lambda reading: np.isnan(reading).sum())
    dated = best > 1000 * 86_400
    for k in np.flatnonzero(np.isnan(best) | (dated != (dated.mean() > 0.5)))[:1]:
        raise InputError(
            f"{column.at(int((codes == k).argmax()), 0)}: {quoted(texts[k])} is not a time like "
            "the others. Write times as 2026-03-02 09:10, or number the steps."
        )
    return [reading[codes] for reading in readings if not np.isnan(reading).any()]
