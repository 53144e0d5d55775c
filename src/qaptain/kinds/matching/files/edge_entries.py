"""From a list's edges to the entries of a matrix: what repeats and reversed edges add up to."""

from dataclasses import replace

import numpy as np
from scipy.sparse import diags_array

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted
from qaptain.core.matrices import both_ways
from qaptain.kinds.matching.model.graph import Graph
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.read_log import tell


def entries(
    ends: Grid, pairs: Array, weights: Array | None, directed: bool | None
) -> tuple[Array, Array, Array]:
    """Return the matrix's entries. A repeated edge counts once, or if it has weights adds up."""
    base = pairs.max(initial=0) + 1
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


def without_directions(graph: Graph) -> Graph:
    """Drop the directions, by the rule for a list.

    If every edge weighs the same as its reverse, the two are one. Otherwise all add up.
    """
    (one,) = graph.layers
    if graph.undirected[0]:
        return graph
    mutual = one.multiply(one.T != 0)
    if (mutual != mutual.T).nnz:
        tell(f"{graph.source}: the weights of an edge and its reverse add up.")
        mutual = diags_array(one.diagonal(), dtype=one.dtype)  # a loop is its own reverse
    layer = (one - mutual + one.T).tocsr()
    layer.sum_duplicates()
    layer.eliminate_zeros()
    return replace(graph, layers=(layer,))
