"""Sorting a log's rows by case, and then by step, by time, or by date and time."""

import re

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted
from qaptain.core.names import FormattedName
from qaptain.tables.cells.cell_grid import Grid, checked_name, factorised
from qaptain.tables.cells.numbers import is_number, read_numbers
from qaptain.tables.cells.times import DATED, is_time, readings, stored


def in_time_order(when: Grid, cases: Array) -> tuple[Array, Array]:
    """Return the order of the rows, and which of them are at the same time as the one before."""
    columns = [_keys(when[:, [j]]) for j in range(when.shape[1])]
    keys = [key for key, _ in columns]
    order = np.lexsort((*keys[::-1], cases))
    for j, (key, rivals) in enumerate(columns):
        for doubt, rival in rivals.items():
            others = [*keys[:j], rival, *keys[j + 1 :]]
            moved = order[order != np.lexsort((*others[::-1], cases))]
            for i in moved[key[moved] != rival[moved]][:1]:
                raise InputError(
                    f"{when.at(i, j)}: {quoted(checked_name(when.cells[i, j]))} could {doubt}, "
                    "and the order of the steps depends on it. Write times as "
                    "2026-03-02 09:10:00, or add a column of step numbers."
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


def _keys(column: Grid) -> tuple[Array, dict[str, Array]]:
    """Return numbers that sort a column, and those of each other way to read it."""
    sample = column.names(column.filled[:, 0].nonzero()[0][:100], 0)
    if 2 * sum(is_number(x) and not is_time(x) for x in sample) > len(sample):
        values, blank = (part[:, 0] for part in read_numbers(column))
        for i in np.flatnonzero(blank)[:1]:
            raise InputError(f"{column.at(i, 0)}: this row has no step or time. Fill it in.")
        return values, {}
    codes, cells = factorised(column.cells[:, 0])
    texts = list(map(checked_name, cells))
    if steps := _labelled_steps(texts):
        return np.array(steps)[codes], {}
    if FormattedName in map(type, texts):  # cells that look alike may hold different times
        codes, texts = factorised(list(map(stored, column.names(slice(None), 0))))
    best, rivals = readings(texts)
    dated = best > DATED
    for k in np.flatnonzero(np.isnan(best) | (dated != (dated.mean() > 0.5)))[:1]:
        raise InputError(
            f"{column.at(int((codes == k).argmax()), 0)}: {quoted(texts[k])} is not a time like "
            "the others. Write times as 2026-03-02 09:10, or number the steps."
        )
    return best[codes], {doubt: rival[codes] for doubt, rival in rivals.items()}
