"""Telling the user what was read, and what was ignored."""

import contextlib
import logging
from collections.abc import Iterator
from contextvars import ContextVar

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import ReadingWarning, counted, quoted, warn
from qaptain.tables.cells.cell_grid import Grid, column_letters, name_of

log = logging.getLogger("qaptain")
_MOST_ROWS, _MOST_COLUMNS = 8, 40
_lines: ContextVar[list[str] | None] = ContextVar("lines", default=None)


@contextlib.contextmanager
def recording() -> Iterator[list[str]]:
    """Collect the lines that are told inside the block."""
    lines: list[str] = []
    token = _lines.set(lines)
    try:
        yield lines
    finally:
        _lines.reset(token)


def tell(line: str, warning: bool = False) -> None:
    """Log a line on what was read, and keep it for the report."""
    line = line.encode(errors="replace").decode()  # a file's name need not be Unicode
    if log.hasHandlers():  # else logging would print a warning a second time
        log.log(logging.WARNING if warning else logging.INFO, "%s", line)
    if warning:
        warn(line, ReadingWarning)
    if (lines := _lines.get()) is not None:
        lines.append(line)


def tell_table(whole: Grid, what: str, *used: Grid | None) -> None:
    """Say what a table was read as, and name all of it that lies outside the parts used."""
    tell(f"{whole.source}: {what} ({whole.form}).")
    parts = [part for part in used if part is not None]
    rows = np.isin(whole.rows, np.concatenate([part.rows for part in parts]))
    columns = np.isin(whole.columns, np.concatenate([part.columns for part in parts]))
    tell_ignored(whole, rows, columns)


def tell_ignored(whole: Grid, rows: Array, columns: Array) -> None:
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


def _column(grid: Grid, j: int) -> str:
    first = quoted(name_of(grid.cells[grid.filled[:, j].argmax(), j]))
    if grid.form == "JSON":
        return f"field {first}"
    return f"column {column_letters(int(grid.columns[j]))}, {first}"


def _row(grid: Grid, i: int) -> str:
    return f"row {grid.rows[i] + 1}, {quoted(' '.join(grid.names(i, grid.filled[i])[:30]))}"
