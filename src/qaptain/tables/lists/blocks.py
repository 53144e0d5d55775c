"""Where a list starts and ends, and the other blocks of cells around it."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.names import loose
from qaptain.tables.cells.cell_grid import Grid, is_total, name_of
from qaptain.tables.cells.numbers import is_number
from qaptain.tables.cells.picks import another_table, pick_of
from qaptain.tables.cells.times import is_time
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.fields import Role
from qaptain.tables.lists.headers import mentions
from qaptain.tables.lists.profile import Table

_MOST_GAPS, _ROWS_ABOVE, _MOST_NOTES = 100, 200, 30
_HEADINGS = words.RECORD | words.EXTENT | words.FROM | words.TO


def without_titles(whole: Grid) -> Grid:
    """Leave out the titles above a list, and a row that gives its counts of names and of rows."""
    grid = whole.untitled()
    above = whole[whole.rows == grid.rows[0] - 1, :]
    if grid.shape[1] == 2 and above.filled[:, whole.columns == grid.columns[1]].any():
        return whole[whole.rows >= above.rows[0], :].compact()  # a header with an empty corner
    first = grid.names(0, grid.filled[0])
    counts = grid.shape[1] == 3 and first[1:] == [str(grid.shape[0] - 1)] and first[0].isdigit()
    return grid[1:, :] if counts and grid.filled[1:].all() else grid


def rows_under(grid: Grid, top: int | None, doubts: list[str]) -> Grid:
    """Return the rows under a header, without repeats of it, which may head another table."""
    if top is None:
        return grid
    body, headed = grid[top + 1 :, :], np.flatnonzero(grid.filled[top])
    again = np.flatnonzero(body.cells[:, headed[0]] == grid.cells[top, headed[0]])
    kept = np.ones(body.shape[0], bool)
    kept[again] = (body.cells[again][:, headed] != grid.cells[top, headed]).any(axis=1)
    for i in np.flatnonzero(~kept[1:-1] & (not grid.cropped)).tolist():
        if body.filled[i].sum() == 1 < len(headed) - 1:  # a title
            raise another_table(body[: max(i, 1), :], body[i + 1 :, :], grid.rows[top])
        if body.rows[i + 1] > body.rows[i] + 1:
            first = pick_of(grid, body[: i + 1, :].range(grid.rows[top]))
            doubts.append(
                f"{body.at(i + 1, 0)}: the header comes again, and both blocks are read as one "
                f"list. For the first alone, pick {first}"
            )
            break
    return body[kept, :]


def without_footer(table: Table, role: Role, doubts: list[str]) -> Grid:
    """Leave out the totals and the notes at the end."""
    body = table.body
    for _ in range(min(_MOST_NOTES, body.shape[0] - 1)):
        j = int(body.filled[-1].argmax())
        text, *rest = body.names(-1, body.filled[-1])
        set_apart = body.rows[-1] > body.rows[-2] + 1
        if is_total(text):
            spare = all(map(is_number, rest)) or not body.filled[-1, j + 1]
        elif rest or body.shape[1] == 1:
            break
        elif role.lone_names:
            spare = set_apart and (len(text.split()) > 2 or ":" in text)
        else:
            spare = set_apart or " " in text
        known = any(mentions(text, names) for names in table.known.values())
        if not spare or known or (body.cells[:-1, : j + 2] == text).any():
            break
        if not (set_apart or is_total(text) or body.rows[-1] < table.body.rows[-1]):
            doubts.append(f"{body.at(-1, j)}: {quoted(text)} is left out, as a note.")
        body = body[:-1, :]
    return body


def blocks_below(table: Table) -> Iterator[str]:
    """Refuse a second header after an empty row or a title. Yield doubts about what may be one."""
    body = table.body
    if body.cropped or body.shape[0] < 2:
        return
    counts = body.filled.sum(axis=1)
    gaps = np.diff(body.rows) > 1
    starts = gaps | (counts[:-1] == 1)
    if table.columns[0].heading:
        starts |= body.cells[1:, 0] == table.columns[0].heading
    first = body.rows[0] if table.header is None else table.header.rows[0]
    doubted = False
    for i in (np.flatnonzero(starts & (counts[1:] > 1)) + 1)[-_MOST_GAPS:].tolist():
        above, below = body[max(0, i - _ROWS_ABOVE) : i, :], body[i : i + _ROWS_ABOVE, :]
        row = body.names(i, body.filled[i])
        seen = set(above.cells.flat).intersection(x for x in row if not is_number(x))
        if not seen and below.shape[0] > 1 and _is_header(table, above, below):
            raise another_table(body[:i, :], body[i:, :], first, f"headed {listing(row)}")
        if gaps[i - 1] and not doubted and _differs(table, above, below):
            doubted = True
            yield (
                f"{body.at(i, 0)}: {listing(row)} follows an empty row, and is read as more of the "
                "same list. If another table starts there, pick the first, as in "
                f"{pick_of(body, body[:i, :].range(first))}"
            )


def _numeric(grid: Grid) -> Array:
    """Return each column's share of numbers among its filled cells, or NaN if it has none."""
    columns = (grid.cells[grid.filled[:, j], j][:20] for j in range(grid.shape[1]))
    return np.array([np.mean([*map(is_number, x)]) if len(x) else np.nan for x in columns])


def _is_header(table: Table, above: Grid, below: Grid) -> bool:
    filled = below.filled[0]
    row = below.names(0, filled)
    if any(is_number(cell) or is_time(cell) for cell in row):
        return False
    if any(mentions(cell, names) for cell in row for names in table.known.values()):
        return False
    repeated = not {loose(column.heading) for column in table.columns}.isdisjoint(map(loose, row))
    expected = sum(len(cell) > 1 and _HEADINGS.are(cell) for cell in row)
    lone = set(row).isdisjoint(below.cells[1:].flat) and below.rows[0] > above.rows[-1] + 1
    before, after = _numeric(above)[filled], _numeric(below[1:, :])[filled]
    return bool(repeated or expected + lone > 1 or ((before == 0) & (after == 1)).any())


def _differs(table: Table, above: Grid, below: Grid) -> bool:
    """Tell rows that fill other columns, hold other types, or have names that are all new."""
    before, after = _numeric(above), _numeric(below)
    full = above.filled.all(axis=0) & (above.shape[0] > 2)
    if ((full & np.isnan(after)) | (abs(before - after) > 0.9)).any():
        return True
    old, new = (
        [name_of(x) for x in part.cells[part.filled] if not is_number(x)] for part in (above, below)
    )
    first = below.names(0, below.filled[0])
    if any(mentions(cell, names) for cell in first for names in table.known.values()):
        return False
    counts = Counter([*old, *new])
    header_like = below.shape[0] > 1 and all(counts[cell] == 1 for cell in first)
    return header_like or (table.columns[0].repeats and bool(new) and {*old}.isdisjoint(new))


def side_by_side(grid: Grid) -> Array:
    """Number each column by its block: an empty column starts another."""
    return np.cumsum(np.r_[0, np.diff(grid.columns) > 1])


def check_width(table: Table, used: set[int]) -> None:
    """Refuse a row that runs on past the header, as a stray separator makes it."""
    if table.header is None:
        return
    body, after = table.body, int(np.flatnonzero(table.header.filled[0])[-1]) + 1
    if (
        after < body.shape[1]
        and after not in used
        and len({*side_by_side(body)[after - 1 :][:2]}) == 1
    ):
        for i in np.flatnonzero(body.filled[:, after])[:1]:
            raise InputError(
                f"{body.at(i, after)}: this row is longer than the header. "
                "Does a name or number hold the separator?"
            )
