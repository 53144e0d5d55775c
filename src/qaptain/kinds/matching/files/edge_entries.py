"""From a list's edges to the entries of a matrix: what repeats and reversed edges add up to."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted
from qaptain.core.matrices import both_ways
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.read_log import tell


def entries(
    ends: Grid, pairs: Array, weights: Array | None, directed: bool | None
) -> tuple[Array, Array, Array]:
    """Return the matrix's entries. A repeated edge counts once, or if it has weights adds up."""
    base = pairs.max() + 1
    keys, rows, which = np.unique(pairs @ [base, 1], return_index=True, return_inverse=True)
    totals = np.ones(len(keys), np.int64)
    if weights is not None:
        totals = np.zeros(len(keys), weights.dtype)
        np.add.at(totals, which, weights)
    if repeats := len(pairs) - len(keys):
        fate = "Each edge counts once" if weights is None else "Their weights add up"
        tell(
            f"{ends.source}: an earlier edge is listed again in {counted(repeats, 'row')}. {fate}."
        )
    tails, heads = np.divmod(keys, base)
    if directed:
        return tails, heads, totals
    back = np.searchsorted(keys, heads * base + tails).clip(max=len(keys) - 1)
    twice = (keys[back] == heads * base + tails) & (tails > heads)
    unequal = np.flatnonzero(twice & (totals != totals[back]))
    if directed is None and len(unequal):
        one, other = sorted((rows[unequal[0]], rows[back[unequal[0]]]))
        raise InputError(
            f"{ends.at(other, 0)}: this edge is the reverse of row {ends.rows[one] + 1}, with "
            "another weight. Add --directed, or --undirected to add the two up."
        )
    if directed is None and 0 < 2 * twice.sum() < (tails != heads).sum():
        tell(
            f"{ends.source} lists {counted(int(twice.sum()), 'edge')} both ways, and the others "
            "one way. It is read as undirected: say --directed or --undirected.",
            warning=True,
        )
    once = slice(None) if len(unequal) else ~twice
    return both_ways(tails[once], heads[once], totals[once])
