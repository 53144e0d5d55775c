"""Reading the cost of each facility on each location."""

from dataclasses import replace

import numpy as np

from qaptain.core.errors import InputError, check_size, counted
from qaptain.core.matrices import Matrix
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import is_number, read_numbers
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists.amounts import is_value_heading, measure
from qaptain.tables.lists.ends import HEADED_ENDS, headed_ends
from qaptain.tables.lists.fields import IN_ORDER, Field, Form, Role
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.lists.vocabulary import COST
from qaptain.tables.roles.placement_lists import HEADED_PLACEMENT
from qaptain.tables.shapes.matrix_finding import find_rectangle, is_edge_header

_COST = replace(measure("cost", COST), optional=False)
_PLACED = Field("facility", IN_ORDER), Field("location", IN_ORDER)
PLACEMENT_COSTS = Role(
    "placement costs",
    (
        Form((*HEADED_PLACEMENT, _COST), ("cost",), closed=True),
        Form((replace(HEADED_ENDS, name="facility,location"), _COST), ("cost",), closed=True),
        Form((*_PLACED, _COST), ("facility,location,cost", "cost"), closed=True),
    ),
    ("facility,location,cost",),
    knows_together=headed_ends,
    headerless=True,
)


@shows_rows
def read_placement_cost(grid: Grid) -> Matrix:
    """Read a cost for each facility on each location. A blank is 0."""
    if grid.column is None and not _is_list(grid.untitled()):
        block = find_rectangle(grid)
        values = read_numbers(block.body)[0]
        block.tell(grid, "placement costs")
        return block.matrix(values)
    found = resolve(grid, PLACEMENT_COSTS)
    for part in "facility", "location":
        for i in np.flatnonzero(found[part].cells == "")[:1]:
            raise InputError(f"{found[part].at(i, 0)}: a name is missing. Each row needs two.")
    (rows, down), (columns, across) = (
        np.unique(found.names(part), return_inverse=True) for part in ("facility", "location")
    )
    for noun, names in ("facilities", rows), ("locations", columns):
        check_size(len(names), f"{noun} with placement costs", grid.source)
    costs = read_numbers(found["cost"])[0][:, 0]
    values = np.zeros((len(rows), len(columns)), costs.dtype)
    values[down, across] = costs
    for k in np.flatnonzero(values[down, across] != costs)[:1]:
        raise InputError(
            f"{found['cost'].at(k, 0)}: this placement is given another cost further down."
        )
    found.tell(f"a list of {counted(len(costs), 'placement')}", ", others costing 0")
    return Matrix(values, grid.source, rows.tolist(), columns.tolist(), partial=True)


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
