"""How one table was read, as data; and its first rows, for a message."""

import functools
from collections.abc import Callable, Sequence
from typing import Concatenate, ParamSpec, TypeVar

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, quoted
from qaptain.tables.cells.cell_grid import Grid, column_letters, name_of
from qaptain.tables.cells.picks import pick_of
from qaptain.tables.cells.read_log import Reading, keep, tell

_MOST_ROWS, _MOST_COLUMNS = 8, 40
_SHOWN_ROWS, _SHOWN_COLUMNS, _SHOWN_LETTERS = 5, 8, 22
Arguments = ParamSpec("Arguments")
Value = TypeVar("Value")


def tell_reading(
    whole: Grid,
    role: str,
    what: str,
    body: Grid,
    header: Grid | None = None,
    names: Grid | None = None,
    *,
    fields: Sequence[str] = (),
    pick: str | None = None,
    assumptions: Sequence[str] = (),
    candidates: Sequence[str] = (),
) -> None:
    """Say what a table was read as, and what was not, and keep that as a ``Reading``.

    A list has the ``fields`` of the body's columns. A matrix may have its rows' ``names``.
    """
    parts = [part for part in (body, header, names) if part is not None]
    rows = np.isin(whole.rows, np.concatenate([part.rows for part in parts]))
    columns = np.isin(whole.columns, np.concatenate([part.columns for part in parts]))
    used = whole[rows, columns]
    tell(summary := f"{whole.source}: {role}, read as {what} ({whole.form}).")
    ignored = tell_ignored(whole, rows, columns)
    assumptions = [*assumptions, *_hidden(used)]
    for assumption in assumptions:
        tell(assumption, warning=True)
    shown = body[:_SHOWN_ROWS, : None if fields else _SHOWN_COLUMNS]
    across = slice(shown.shape[1])
    headings = [""] * shown.shape[1] if header is None else header.names(0, across)
    cells = [shown.names(i, across) for i in range(shown.shape[0])]
    first_rows = [list(fields) or headings, *cells] if fields or header is not None else cells
    if names is not None:
        down = [""] * (len(first_rows) - len(cells)) + names.names(slice(len(cells)), 0)
        first_rows = [[name, *row] for name, row in zip(down, first_rows, strict=True)]
    letters = map(column_letters, shown.columns.tolist())
    keep(
        Reading(
            role=role,
            file=whole.file,
            sheet="#".join(whole.within) or None,
            range=used.range(),
            header=None if header is None else int(header.rows[0]) + 1,
            summary=summary,
            columns=[
                {"field": field, "column": letter, "heading": heading}
                for field, letter, heading in zip(fields, letters, headings, strict=False)
            ],
            ignored=ignored,
            assumptions=list(assumptions),
            candidates=[candidate.strip('"') for candidate in candidates],
            pick=(pick or pick_of(whole, used.range())).strip('"') if whole.file else None,
            first_rows=first_rows,
        )
    )


def _hidden(used: Grid) -> list[str]:
    """Name the hidden or filtered rows and columns that are read like the others."""
    rows = [str(i + 1) for i in sorted(used.hidden_rows.intersection(used.rows.tolist()))]
    across = sorted(used.hidden_columns.intersection(used.columns.tolist()))
    return [
        f"{used.source}: {counted(len(own), f'hidden {noun}')} counted like the others: "
        f"{', '.join(own[:_MOST_ROWS])}{' and more' * (len(own) > _MOST_ROWS)}. To leave them out, "
        "copy the visible cells to another sheet."
        for noun, own in (("row", rows), ("column", list(map(column_letters, across))))
        if own
    ]


def tell_ignored(whole: Grid, rows: Array, columns: Array) -> list[str]:
    """Name what is filled in outside some rows and columns, which are given as masks."""
    beside = whole[:, ~columns][rows, :]
    other_columns = np.flatnonzero(beside.filled.any(axis=0))
    other_rows = np.flatnonzero(~rows & whole.filled.any(axis=1))
    ignored = [_column(beside, j) for j in other_columns[:_MOST_COLUMNS]]
    if len(other_columns) > _MOST_COLUMNS:
        ignored.append(counted(len(other_columns) - _MOST_COLUMNS, "more column"))
    ignored += [_row(whole, i) for i in other_rows[:_MOST_ROWS]]
    if len(other_rows) > _MOST_ROWS:
        more = counted(len(other_rows) - _MOST_ROWS, "more row")
        ignored.append(f"{more}, up to row {whole.rows[other_rows[-1]] + 1}")
    if ignored:
        tell(f"{whole.source}: ignored {'; '.join(ignored)}.")
    return ignored


def _column(grid: Grid, j: int) -> str:
    first = quoted(name_of(grid.cells[grid.filled[:, j].argmax(), j]))
    if grid.form == "JSON":
        return f"field {first}"
    return f"column {column_letters(int(grid.columns[j]))}, {first}"


def _row(grid: Grid, i: int) -> str:
    return f"row {grid.rows[i] + 1}, {quoted(' '.join(grid.names(i, grid.filled[i])[:30]))}"


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """Lay out cells in columns, cut short and with no control characters."""
    cells = [[quoted(cell)[1:-1] for cell in row] for row in rows]
    cells = [
        [x[: _SHOWN_LETTERS - 3] + "..." if x[_SHOWN_LETTERS:] else x for x in row] for row in cells
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join(("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in cells)


def shows_rows(
    read: Callable[Concatenate[Grid, Arguments], Value],
) -> Callable[Concatenate[Grid, Arguments], Value]:
    """Make a reader's refusals end with the table's first rows, and how to pick from it."""

    @functools.wraps(read)
    def showing(grid: Grid, /, *more: Arguments.args, **named: Arguments.kwargs) -> Value:
        try:
            return read(grid, *more, **named)
        except InputError as error:
            top = grid[np.flatnonzero(grid.filled.any(axis=1))[:_SHOWN_ROWS], :]
            top = top[:, np.flatnonzero(top.filled.any(axis=0))[:_SHOWN_COLUMNS]]
            rows = [[str(row + 1), *top.names(i, slice(None))] for i, row in enumerate(top.rows)]
            table = aligned([["", *map(column_letters, top.columns.tolist())], *rows])
            error.args = (f"{error}\nIts first rows:\n{table}{_way_forward(grid)}",)
            raise

    return showing


def _way_forward(grid: Grid) -> str:
    if not grid.file:
        return ""
    blocks = _blocks(grid)
    listed = f"\nIts blocks of cells are {', '.join(blocks[:_MOST_ROWS])}." * (len(blocks) > 1)
    return (
        f"{listed}\nTo say what is meant, pick {pick_of(grid, 'RANGE')} (such as B4:H10) or "
        f"{pick_of(grid, 'COLUMNS')} (by heading, or such as @C,@D,@F)."
    )


def _blocks(grid: Grid) -> list[str]:
    """Return the ranges of the tables that empty rows and columns divide."""
    from scipy.ndimage import find_objects, label

    if grid.cells.size > 10**6:
        return []
    gaps = np.flatnonzero(np.diff(grid.rows) > 1) + 1
    rows = np.insert(np.arange(grid.shape[0]), gaps, 0)
    boxes = find_objects(label(np.insert(grid.filled, gaps, False, axis=0), np.ones((3, 3)))[0])
    parts = (grid[rows[down], across] for down, across in boxes[:1000])
    return [part.range() for part in parts if min(part.shape) > 1]
