"""How much travels along each route."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.read_log import tell
from qaptain.tables.records.record_table import Records
from qaptain.tables.records.record_words import (
    AMOUNT,
    NOT_A_VOLUME,
    PRODUCT,
    SKU,
    VOLUME,
    names_one,
)
from qaptain.tables.shapes.headings import is_one_of, says


def headed_volume(records: Records, columns: list[int], order: str) -> int | None:
    """Return the column whose heading says that it is the volume."""
    headings = records.headings
    for words in VOLUME, AMOUNT:
        found = [j for j in columns if says(headings[j], words) and records.is_numeric(j)]
        found = found or [j for j in columns if is_one_of(headings[j], words & VOLUME)]
        if words is AMOUNT:
            found = [j for j in found if not says(headings[j], NOT_A_VOLUME)]
        if found[1:]:
            raise records.unclear(f"{records.title(*found[:2])} could each be the volume", order)
        if found:
            return found[0]
    return None


def route_volume(records: Records, columns: list[int]) -> int | None:
    """Return the column of volumes, among those that are not steps."""
    order = "product,volume,route"
    if records.picked and columns[1:]:
        return columns[1] if records.is_numeric(columns[1]) else _only_number(records, columns)
    if (found := headed_volume(records, columns, order)) is not None:
        return found
    headings = records.headings
    numeric = [
        j
        for j in columns
        if records.is_numeric(j)
        and not says(headings[j], NOT_A_VOLUME)
        and not names_one(headings[j], PRODUCT | SKU)
        and (j > 0 or records.picked)  # the first column numbers the products
    ]
    if numeric[1:]:
        raise records.unclear(f"{records.title(*numeric[:2])} could each be the volume", order)
    if numeric and not records.picked:
        tell(f"{records.source}: took {records.title(*numeric)} for the volume.", warning=True)
    elif not numeric and 0 in columns and records.is_numeric(0) and not headings[0]:
        tell(f"{records.source}: took column 1 for the product, not the volume.", warning=True)
    return numeric[0] if numeric else None


def _only_number(records: Records, columns: list[int]) -> int:
    return columns[0] if records.is_numeric(columns[0]) else columns[1]


def read_volumes(records: Records, j: int | None) -> tuple[Array, Array]:
    """Return each row's volume, which is 1 if it has none, and a mask of the blanks."""
    count = records.body.shape[0]
    if j is None:
        return np.ones(count, np.int64), np.zeros(count, bool)
    values, blank = (part[:, 0] for part in read_numbers(records.body[:, [j]]))
    for i in np.flatnonzero(values < 0)[:1]:
        raise InputError(f"{records.body.at(i, j)}: a volume must be 0 or more, not {values[i]}.")
    return np.where(blank, 1, values), blank


def volume_note(records: Records, j: int | None) -> str:
    """Say where the volumes came from."""
    return "each counting 1" if j is None else f"volumes in {records.title(j)}"
