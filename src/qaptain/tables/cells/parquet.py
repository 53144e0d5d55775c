"""Parquet files, through pyarrow."""

import contextlib
from itertools import repeat
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted, require
from qaptain.core.names import Unreadable
from qaptain.tables.cells.cell_grid import EmptyTableError, Grid, check_cells
from qaptain.tables.cells.memory_tables import plain_cell
from qaptain.tables.cells.workbooks import MAX_UNPACKED

Column = tuple[str, Array]  # a heading, and the cells under it
_UNNAMED = "__index_level_"  # how pandas calls an index that has no name


def is_parquet(data: bytes, source: str) -> bool:
    """Tell a Parquet file by its first bytes, and by its last unless its name says so too."""
    return data.startswith(b"PAR1") and (data.endswith(b"PAR1") or source.endswith(".parquet"))


def read_parquet(data: bytes, source: str) -> Grid:
    """Return a file's cells, under a header of its columns' names."""
    arrow = require("pyarrow", "parquet", f"Reading {source}")
    parquet = require("pyarrow.parquet", "parquet", f"Reading {source}")
    try:
        file = parquet.ParquetFile(arrow.BufferReader(data))
        facts = file.metadata
        check_cells(facts.num_rows + 1, facts.num_columns, source)
        groups = [facts.row_group(k) for k in range(facts.num_row_groups)]
        if sum(group.total_byte_size for group in groups) > MAX_UNPACKED:
            raise InputError(
                f"{source} unpacks to more than the limit of {MAX_UNPACKED // 10**6:,} MB."
            )
        # A text that is stored once, in a dictionary, is not copied for every row.
        coded = [
            j
            for j in range(facts.num_columns)
            if all(group.column(j).has_dictionary_page for group in groups)
            and not any("DELTA" in name for group in groups for name in group.column(j).encodings)
        ]
        table = parquet.ParquetFile(arrow.BufferReader(data), read_dictionary=coded).read()
        columns = [
            (name, _cells(column, arrow, f"{source}, column {quoted(name)}"))
            for name, column in zip(table.column_names, table.columns, strict=True)
        ]
        columns = _with_index(columns, table.schema.pandas_metadata or {}, table.num_rows)
    except InputError:
        raise
    except (arrow.ArrowException, OSError, ValueError, LookupError, TypeError) as error:
        raise InputError(f"{source} is damaged or cut off: {error}") from None
    cells = np.empty((table.num_rows + 1, len(columns)), object)
    for j, (name, values) in enumerate(columns):
        cells[0, j], cells[1:, j] = "" if name.startswith(_UNNAMED) else name, values
    filled = cells != ""
    if not filled.any():
        raise EmptyTableError(f"{source} is empty.")
    return Grid(cells, filled, np.arange(len(cells)), np.arange(len(columns)), source, "Parquet")


def _with_index(columns: list[Column], pandas: dict[str, Any], height: int) -> list[Column]:
    """Put a DataFrame's index first, where it was. One of mere row numbers is left out."""
    levels = pandas.get("index_columns", [])
    index = [x for x in columns if x[0] in levels or x[0].startswith(_UNNAMED)]
    rest = [x for x in columns if x[0] not in dict(index)]
    for level in levels:
        if isinstance(level, dict):  # a range is stored only as its bounds
            labels = range(level["start"], level["stop"], level["step"])
            if len(labels[: height + 1]) == height:  # or else rows were dropped later
                name = _UNNAMED if level["name"] is None else str(level["name"])
                index.append((name, np.fromiter(labels, object, height)))
    if len(index) == 1 and index[0][0].startswith(_UNNAMED):
        labels, headings = index[0][1].tolist(), [name for name, _ in rest]
        if set(map(type, labels)) <= {int} and not _are_names(labels, headings):
            return rest
    return index + rest


def _are_names(labels: list[int], headings: list[str]) -> bool:
    """Tell whether whole numbers name the rows of a matrix whose columns are numbered too."""
    if not all(name.removeprefix("-").isdecimal() for name in headings):
        return False
    if headings == ["0", "1", "2"][: len(headings)]:  # a list of pairs that has no headings
        return False
    return labels != list(range(len(labels))) or sorted(map(int, headings)) == labels


def _cells(column: Any, arrow: Any, where: str) -> Array:
    """Return a column's cells. One that cannot be converted is refused only if it is used."""
    try:
        return np.concatenate([np.empty(0, object), *(_chunk(x, arrow) for x in column.chunks)])
    except (arrow.ArrowException, ValueError, LookupError, OverflowError) as error:
        fault = Unreadable(str(column.type))
        fault.complaint = f"{where} cannot be read: {error}."
        return np.fromiter(repeat(fault), object, len(column))


def _chunk(chunk: Any, arrow: Any) -> Array:
    try:
        coded = chunk if arrow.types.is_dictionary(chunk.type) else chunk.dictionary_encode()
    except arrow.ArrowNotImplementedError:  # lists, among others
        return np.fromiter(map(_cell, chunk.to_pylist()), object, len(chunk))
    values = coded.dictionary
    if arrow.types.is_timestamp(values.type):
        values = values.cast(arrow.string())
    listed = [*values.to_pylist(), None]
    distinct = np.fromiter(
        map(_cell if bytes in map(type, listed[:2]) else plain_cell, listed), object
    )
    return distinct[coded.indices.cast(arrow.int64()).fill_null(len(values)).to_numpy()]


def _cell(value: Any) -> Any:
    """Return a value as a cell. Some writers store text as bytes."""
    if isinstance(value, bytes):
        with contextlib.suppress(UnicodeDecodeError):
            return value.decode()
    return plain_cell([*map(_cell, value)] if isinstance(value, list) else value)
