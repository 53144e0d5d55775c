"""Reading the cost of each facility on each location."""

import numpy as np

from qaptain.arrays import Array
from qaptain.errors import InputError, counted
from qaptain.io.roles.edge_lists import Pairs, find_pairs, is_edge_header
from qaptain.io.roles.flows_and_distances import described, tell_reading
from qaptain.io.roles.matrix_finding import find_rectangle
from qaptain.io.tables.cell_grid import Grid
from qaptain.io.tables.numbers import is_number, read_numbers
from qaptain.model.matrices import Matrix


def read_placement_cost(grid: Grid) -> Matrix:
    """Read a cost for each facility on each location. A blank is 0."""
    table = grid.untitled()
    second = table.cells[1:, min(1, table.shape[1] - 1)]
    if table.shape[1] == 3 and (is_edge_header(table.cells[0]) or not any(map(is_number, second))):
        pairs = find_pairs(grid)
        if pairs.values is not None:
            return _placement_list(pairs, read_numbers(pairs.values)[0][:, 0])
    block = find_rectangle(grid)
    values = read_numbers(block.body)[0]
    tell_reading(grid, "placement costs", described(block))
    return block.matrix(values)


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
    tell_reading(
        pairs.ends,
        "placement costs",
        f"a list of {counted(len(costs), 'placement')}, others costing 0",
    )
    return Matrix(values, pairs.ends.source, rows.tolist(), columns.tolist(), partial=True)
