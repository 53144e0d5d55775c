"""What it costs to carry one unit from each facility to each other."""

import numpy as np

from qaptain.core.arrays import Array, magnitude
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.matrices import Matrix, narrowed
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
        rates, blank = shape.values("rate")
        shape.tell()
    else:
        shape = completed(shape)[0].squared()
        rates, blank = read_numbers(shape.body, lenient=np.eye(shape.body.shape[0], dtype=bool))
        shape.tell(grid, "unit costs")
    return shape.matrix(np.where(blank, np.nan, rates))


def priced(flow: Array, rates: Matrix, facilities: Names, undirected: bool) -> Array:
    """Multiply flows by their rates. The rates may cover more facilities than there are."""
    rates = rates.square()
    if rates.rows is None:
        values = rates.arranged(facilities, facilities).astype(float)
    else:
        own = Names(rates.rows, "names", rates.source)
        found = [own.candidates(name) for name in facilities.labels]
        order = [matches[0] if len(matches) == 1 else -1 for matches in found]
        padded = np.pad(rates.values.astype(float), (0, 1), constant_values=np.nan)
        values = padded[np.ix_(order, order)]
    if undirected:
        values = np.where(np.isnan(values), values.T, values)
    missing = np.argwhere(~np.isfinite(values) & (flow != 0))
    for i, j in missing[:1]:
        one, two = facilities.labels[i], facilities.labels[j]
        for name in (one, two) if rates.rows is not None and not rates.partial else ():
            own.find(name, f"{rates.source} has no unit cost from {quoted(one)} to {quoted(two)}")
        more = f", nor for {counted(len(missing) - 1, 'more pair')}" * (len(missing) > 1)
        raise InputError(
            f"{rates.source} has no unit cost from {quoted(one)} to {quoted(two)}{more}. "
            "Give one for each direction that has a flow."
        )
    values = narrowed(np.where(flow != 0, values, 0))
    if magnitude(flow) * magnitude(values) >= 2**63:
        values = values.astype(float)
    return flow * values
