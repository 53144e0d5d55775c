"""Tables that a program passes in place of a file: a DataFrame, rows or records."""

import os
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from qaptain.core.distances import Distances
from qaptain.core.errors import InputError, quoted
from qaptain.tables.cells.cell_grid import Grid, check_cells
from qaptain.tables.cells.json_tables import json_grid


def is_file(given: Any) -> bool:
    """Tell a file's name from a table."""
    return isinstance(given, str | os.PathLike)


def is_given(given: Any) -> bool:
    """Tell whether an argument holds anything. A DataFrame has no truth value to ask for."""
    return hasattr(given, "shape") or bool(given)


def is_frame(given: Any) -> bool:
    """Tell a DataFrame, without importing its library."""
    return hasattr(given, "columns") and hasattr(given, "to_numpy")


def is_table(given: Any) -> bool:
    """Tell one table from a file, and from a list or mapping of files or tables."""
    if isinstance(given, Grid | Distances) or is_frame(given) or hasattr(given, "tocsr"):
        return True
    if isinstance(given, np.ndarray):
        return given.ndim == 2 or given.dtype.names is not None
    if isinstance(given, Mapping):
        return any(map(_is_row, list(given.values())[:20]))
    if isinstance(given, list | tuple):
        return any(map(_is_row, given[:20]))
    return hasattr(given, "edges") or hasattr(given, "to_frame")


def _is_row(item: Any) -> bool:
    if isinstance(item, np.ndarray):
        return item.ndim == 1
    if not isinstance(item, list | tuple | set | Mapping) or not item:
        return False
    cells = item.values() if isinstance(item, Mapping) else item
    return any(np.isscalar(cell) for cell in cells) or not is_table(item)


def memory_grid(given: Any, source: str) -> Grid:
    """Lay out a table as its file would be: the header, if it has one, is row 1."""
    if hasattr(given, "to_frame"):  # a Series, whose index holds the names
        given = given.to_frame()
    if is_frame(given):
        return Grid.of(_frame_rows(given, source), source, "DataFrame")
    if isinstance(given, Mapping):
        return json_grid({_key(key): _nested(row) for key, row in given.items()}, source)
    if isinstance(given, np.ndarray):
        given = ([given.dtype.names] if given.dtype.names else []) + given.tolist()
    try:
        rows = list(given)
    except TypeError:
        raise InputError(f"{source} should be a file, a DataFrame or rows.") from None
    if rows and all(isinstance(row, Mapping) for row in rows):
        headings = list(dict.fromkeys(key for row in rows for key in row))
        rows = [headings, *([row.get(key) for key in headings] for row in rows)]
    elif rows and hasattr(rows[0], "_fields"):
        rows = [rows[0]._fields, *rows]
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list | tuple | set | np.ndarray):
            raise InputError(f"{source}, row {number}: {quoted(row)} is not a list of cells.")
    return Grid.of([[plain_cell(value) for value in row] for row in rows], source, "rows")


def _frame_rows(frame: Any, source: str) -> list[list[Any]]:
    check_cells(len(frame), len(frame.columns), source)
    headings = list(frame.columns)
    if not hasattr(frame, "index"):  # Polars
        return [[plain_cell(value) for value in row] for row in (headings, *frame.iter_rows())]
    columns = [frame.iloc[:, j].tolist() for j in range(len(headings))]
    index = frame.index
    square = set(headings) == set(index) if len(headings) == len(index) else False
    headless = headings == list(range(len(headings))) and frame.columns.name is None
    in_order = headless and list(index[: len(headings)]) == headings
    # Unnamed whole numbers are only what is left of the row numbers after a filter or a sort.
    if any(index.names) or index.dtype.kind not in "iu" or (square and not in_order):
        headings = [*index.names, *headings]
        columns = [*(index.get_level_values(k).tolist() for k in range(index.nlevels)), *columns]
        headless = headless and not square and not any(index.names)
    rows = list(zip(*([plain_cell(value) for value in column] for column in columns), strict=True))
    return [[] if headless else [plain_cell(heading) for heading in headings], *map(list, rows)]


def _key(key: Any) -> str:
    return str(key if isinstance(key, tuple) else plain_cell(key))


def _nested(row: Any) -> Any:
    if isinstance(row, Mapping):
        return {_key(key): plain_cell(value) for key, value in row.items()}
    if isinstance(row, list | tuple | set | np.ndarray):
        return [plain_cell(value) for value in row]
    return plain_cell(row)


def plain_cell(value: Any) -> Any:
    if type(value) is str:
        return value
    if isinstance(value, np.number | np.bool_ | np.str_):
        value = value.item()
    if isinstance(value, float | Decimal):
        return float(value) if value == value else ""
    if isinstance(value, int):
        return int(value) if abs(value) < 1e300 else str(value)
    if isinstance(value, list | tuple | set | np.ndarray):  # a route's steps, or a group's members
        return "\n".join(str(plain_cell(item)) for item in value)
    return "" if value is None or type(value).__name__ in ("NAType", "NaTType") else str(value)
