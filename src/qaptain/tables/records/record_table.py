"""What routes, logs and groups share: their cases, their volumes, and their names as numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, magnitude
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.matrices import Matrix
from qaptain.tables.cells.cell_grid import Grid, checked_name, factorised
from qaptain.tables.cells.numbers import BLANKS, read_numbers
from qaptain.tables.cells.read_log import tell
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.amounts import amounts, counts, is_other_measure
from qaptain.tables.lists.found import Found
from qaptain.tables.lists.listed_names import numbered_names
from qaptain.tables.lists.series import Listed
from qaptain.tables.lists.words import subject

VOLUME = amounts(
    "volume",
    words.VOLUME.within,
    counts(words.OUTPUT),
    unlike=lambda x: is_other_measure(x) or words.TIME.within(subject(x)) or words.MEMBER.name(x),
    guess_unlike=False,
)


def labels(column: Grid, noun: str, exact_names: bool) -> tuple[Array, int]:
    """Number each row's order or case, with -1 for none, and return how many there are."""
    codes, distinct = factorised(column.cells[:, 0])
    names = [checked_name(cell).strip() for cell in distinct]
    merged, kept = factorised(
        names if exact_names else [x.casefold() if x[2:] else x for x in names]
    )
    if len(kept) < len(set(names)):
        first = np.unique(merged, return_index=True)[1]
        k = next(k for k, name in enumerate(names) if name != names[first[merged[k]]])
        tell(
            f"{column.source}: read {quoted(names[k])} as {quoted(names[first[merged[k]]])}. "
            "To keep them apart, use --exact-names.",
            warning=True,
        )
    merged[[name in BLANKS for name in names]] = -1
    codes = merged[codes]
    stated = codes >= 0
    if stated[0] and not stated.all() and stated.sum() == len(np.unique(codes[stated])):
        # Each is written once, above its rows, as merged cells and pivot tables have it.
        tell(f"{column.source}: a row with no {noun} goes with the one above it.", warning=True)
        codes = codes[np.maximum.accumulate(np.arange(len(codes)) * stated)]
    return codes, len(kept)


def facilities(cells: Sequence[Any] | Array, source: str, exact: bool) -> tuple[Array, list[str]]:
    """Number the facility in each cell, and return their names in order of appearance."""
    names, codes = numbered_names(np.fromiter(cells, object, len(cells))[:, None], source, exact)
    return codes, list(map(checked_name, names))


def flows(values: Any, names: list[str], codes: Array, listed: Listed, grid: Grid) -> Matrix:
    """Return flows that know where in a grid each name first stood."""
    columns = np.broadcast_to(listed.columns, listed.rows.shape)

    def place(k: int) -> str:
        first = (codes == k).argmax()
        return grid.at(listed.rows[first], columns[first])

    if not magnitude(values):
        tell(f"{grid.source}: its rows give no flow at all.", warning=True)
    return Matrix(values, grid.source, names, names, True, place)


def filled_cells(column: Grid, noun: str) -> Listed:
    """Return a column's cells, with a warning if some rows have none."""
    if not column.filled.any():
        raise InputError(f"{column.at(0, 0)}: no row has a {noun}. Fill this column in.")
    warn_of(~column.filled[:, 0], column, f"no {noun}, left out")
    rows = np.flatnonzero(column.filled[:, 0])
    return Listed(column.cells[rows, 0], rows, 0)


def warn_of(rows: Array, grid: Grid, what: str) -> None:
    """Warn of the rows in a mask, if there are any."""
    if rows.any():
        where = grid.at(int(rows.argmax()), 0)
        tell(f"{where}: {counted(int(rows.sum()), 'row')} with {what}.", warning=True)


def read_volumes(found: Found) -> tuple[Array, Array]:
    """Return each row's volume, which is 1 if it has none, and a mask of the blanks."""
    if "volume" not in found:
        return np.ones(found.body.shape[0], np.int64), np.zeros(found.body.shape[0], bool)
    values, blank = (part[:, 0] for part in read_numbers(found["volume"]))
    for i in np.flatnonzero(values < 0)[:1]:
        raise InputError(
            f"{found['volume'].at(i, 0)}: a volume must be 0 or more, not {values[i]}."
        )
    return np.where(blank, 1, values), blank
