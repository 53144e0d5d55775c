"""Reading the cost of each facility on each location."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted
from qaptain.core.matrices import Matrix
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import is_number, read_numbers
from qaptain.tables.cells.read_log import tell_table
from qaptain.tables.roles.flows_and_distances import tell_matrix
from qaptain.tables.shapes.edge_lists import Pairs, find_pairs, is_edge_header
from qaptain.tables.shapes.matrix_finding import find_rectangle
from qaptain.tables.shapes.value_columns import is_value_heading


def read_placement_cost(grid: Grid) -> Matrix:
    """Read a cost for each facility on each location. A blank is 0."""
    if grid.column is not None or _is_list(grid.untitled()):
        pairs = find_pairs(grid, "placement_cost")
        if pairs.values is None:
            raise InputError(f"{grid.source} lists placements, but has no column of costs.")
        matrix = _placement_list(pairs, read_numbers(pairs.values)[0][:, 0])
        what = (
            f"placement costs, read as a list of {counted(pairs.ends.shape[0], 'placement')}: "
            f"{pairs.columns(('facilities in', 'locations in'))}, others costing 0"
        )
        tell_table(grid, what, pairs.ends, pairs.values, pairs.header)
        return matrix
    block = find_rectangle(grid)
    values = read_numbers(block.body)[0]
    tell_matrix(grid, "placement costs", block)
    return block.matrix(values)


def _is_list(table: Grid) -> bool:
    if table.shape[1] < 3:
        return False
    second = table.cells[1:, 1][table.filled[1:, 1]]
    worded = len(second) > 0 and not any(map(is_number, second))
    if table.shape[1] > 3:
        return is_edge_header(table.cells[0]) and (
            worded or any(map(is_value_heading, table.cells[0]))
        )
    named = is_edge_header(table.cells[0]) or is_value_heading(table.cells[0, 2])
    return named or (worded and bool(table.filled[1:, 1].all()))


def _placement_list(pairs: Pairs, costs: Array) -> Matrix:
    (rows, down), (columns, across) = (
        np.unique(pairs.ends.names(slice(None), k), return_inverse=True) for k in (0, 1)
    )
    values = np.zeros((len(rows), len(columns)), costs.dtype)
    values[down, across] = costs
    for k in np.flatnonzero(values[down, across] != costs)[:1]:
        raise InputError(
            f"{pairs.ends.at(k, 0)}: this placement is given another cost further down."
        )
    return Matrix(values, pairs.ends.source, rows.tolist(), columns.tolist(), partial=True)
