"""A table that may be a square matrix or a list of pairs."""

from collections.abc import Mapping

from qaptain.core.errors import InputError
from qaptain.core.names import Names
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.lists.fields import Role
from qaptain.tables.lists.pairs import Pairs
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.shapes.matrix_finding import Block, find_square


def pairs_or_matrix(
    grid: Grid, role: Role, exact_names: bool, known: Mapping[str, Names] | None = None
) -> Pairs | Block:
    """Take the matrix that the detector proposes, unless columns are picked, or else a list."""
    block = None if "," in (grid.column or "") else find_square(grid)
    if block and grid.column is None:
        return block
    if block and (block.left is not None or block.top is None):
        raise InputError(f"{grid.source} is a matrix, so #{grid.column} picks nothing in it.")
    return Pairs.of(resolve(grid, role, known), exact_names)
