"""Parquet files, through pyarrow."""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, require
from qaptain.tables.cells.cell_grid import Grid, check_cells
from qaptain.tables.cells.memory_tables import plain_cell
from qaptain.tables.cells.workbooks import MAX_UNPACKED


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
        unpacked = sum(facts.row_group(k).total_byte_size for k in range(facts.num_row_groups))
        if unpacked > MAX_UNPACKED:
            raise InputError(
                f"{source} unpacks to more than the limit of {MAX_UNPACKED // 10**6:,} MB."
            )
        # As dictionaries, so that a text which is stored once is not copied for every row.
        texts = file.schema_arrow.names
        table = parquet.ParquetFile(arrow.BufferReader(data), read_dictionary=texts).read()
        order = _column_order(table, arrow)
        cells = np.empty((table.num_rows + 1, len(order)), object)
        for k, j in enumerate(order):
            name = table.column_names[j]
            cells[0, k] = "" if name.startswith("__index_level_") else name
            cells[1:, k] = _cells(table.column(j), arrow)
    except InputError:
        raise
    except (arrow.ArrowException, OSError, ValueError, KeyError, OverflowError) as error:
        raise InputError(f"{source} is damaged or cut off: {error}") from None
    filled = cells != ""
    if not filled.any():
        raise InputError(f"{source} is empty.")
    return Grid(cells, filled, np.arange(len(cells)), np.arange(len(order)), source, "Parquet")


def _column_order(table: Any, arrow: Any) -> list[int]:
    """Put a DataFrame's index first, where it was. One of mere row numbers is left out."""
    index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    order = [
        j
        for j, field in enumerate(table.schema)
        if not (field.name.startswith("__index_level_") and arrow.types.is_integer(field.type))
    ]
    return sorted(order, key=lambda j: table.column_names[j] not in index)


def _cells(column: Any, arrow: Any) -> Array:
    parts = [np.empty(0, object)]
    for chunk in column.chunks:
        if arrow.types.is_nested(chunk.type) or arrow.types.is_null(chunk.type):
            parts.append(np.fromiter(map(plain_cell, chunk.to_pylist()), object, len(chunk)))
            continue
        coded = chunk if arrow.types.is_dictionary(chunk.type) else chunk.dictionary_encode()
        values = coded.dictionary
        if arrow.types.is_timestamp(values.type) or arrow.types.is_binary(values.type):
            values = values.cast(arrow.string())
        distinct = np.fromiter(map(plain_cell, [*values.to_pylist(), None]), object)
        places = coded.indices.cast(arrow.int64()).fill_null(len(values))
        parts.append(distinct[places.to_numpy()])
    return np.concatenate(parts)
