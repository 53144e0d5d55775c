"""What it costs to carry one unit from each facility to each other."""

from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, magnitude
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.matrices import Matrix, entries_of, is_sparse, narrowed, sparse_array
from qaptain.core.names import Names
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists.amounts import measure
from qaptain.tables.lists.pairs import Pairs, pair_role
from qaptain.tables.lists.vocabulary import COST
from qaptain.tables.shapes.one_way_charts import completed
from qaptain.tables.shapes.pairs_or_matrix import pairs_or_matrix

UNIT_COSTS = pair_role("unit costs", measure("rate", COST))


@shows_rows
def read_unit_cost(grid: Grid, exact_names: bool) -> Matrix:
    """Read a chart or a list of rates. A pair that has none is NaN."""
    shape = pairs_or_matrix(grid, UNIT_COSTS, exact_names)
    if isinstance(shape, Pairs):
        from scipy.sparse import csr_array

        tails, heads, rates = shape.listed("rate")
        shape.tell()
        values = csr_array((rates.astype(float), (tails, heads)), (len(shape.names),) * 2)
        return replace(shape.matrix(values), absent=np.nan)  # a rate of 0 is stored
    shape = completed(shape)[0].squared()
    rates, blank = read_numbers(shape.body, lenient=np.eye(shape.body.shape[0], dtype=bool))
    shape.tell(grid, "unit costs")
    return shape.matrix(np.where(blank, np.nan, rates))


def priced(flow: Any, rates: Matrix, facilities: Names, undirected: bool) -> Any:
    """Multiply flows by their rates. The rates may cover more facilities than there are."""
    rates, (tails, heads, amounts) = rates.square(), entries_of(flow)
    if rates.rows is None:
        rates.arranged(facilities, facilities)  # it refuses a table of another size
        order = np.arange(len(facilities))
    else:
        own = Names(rates.rows, "names", rates.source)
        found = map(own.candidates, facilities.labels)
        order = np.array([matches[0] if len(matches) == 1 else -1 for matches in found], np.intp)
    values = _looked_up(rates, order[tails], order[heads])
    if undirected:
        values = np.where(np.isnan(values), _looked_up(rates, order[heads], order[tails]), values)
    missing = np.flatnonzero(~np.isfinite(values))
    for k in missing[:1]:
        one, two = facilities.labels[tails[k]], facilities.labels[heads[k]]
        for name in (one, two) if rates.rows is not None and not rates.partial else ():
            own.find(name, f"{rates.source} has no unit cost from {quoted(one)} to {quoted(two)}")
        more = f", nor for {counted(len(missing) - 1, 'more pair')}" * (len(missing) > 1)
        raise InputError(
            f"{rates.source} has no unit cost from {quoted(one)} to {quoted(two)}{more}. "
            "Give one for each direction that has a flow."
        )
    values = narrowed(values)
    if magnitude(amounts) * magnitude(values) >= 2**63:
        values = values.astype(float)
    costs = sparse_array((amounts * values, (tails, heads)), flow.shape)
    return costs if is_sparse(flow) else costs.toarray()


def _looked_up(rates: Matrix, rows: Array, columns: Array) -> Array:
    """Return the rates of some pairs. An index of -1 is a name that the table lacks."""
    values, known = np.full(len(rows), np.nan), (rows >= 0) & (columns >= 0)
    if not is_sparse(rates.values):
        values[known] = rates.values[rows[known], columns[known]]
        return values
    tails, heads, listed = entries_of(rates.values)
    width = rates.values.shape[1]
    pairs, wanted = tails.astype(np.int64) * width + heads, (rows * width + columns)[known]
    at = np.searchsorted(pairs, wanted)
    is_listed = np.append(pairs, -1)[at] == wanted
    values[known] = np.where(is_listed, np.append(listed, 0)[at], rates.absent)
    return values
