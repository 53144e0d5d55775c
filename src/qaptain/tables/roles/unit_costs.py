"""What it costs to carry one unit from each facility to each other."""

import numpy as np

from qaptain.core.arrays import Array, magnitude
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.matrices import Matrix, narrowed
from qaptain.core.names import Names
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.read_log import tell_table
from qaptain.tables.roles.flows_and_distances import tell_matrix
from qaptain.tables.shapes.edge_lists import find_pairs
from qaptain.tables.shapes.matrix_finding import find_square
from qaptain.tables.shapes.one_way_charts import completed


def read_unit_cost(grid: Grid, exact_names: bool) -> Matrix:
    """Read a chart or a list of rates. A pair that has none is NaN."""
    if grid.column is None and (block := find_square(grid)):
        block = completed(block)[0].squared()
        rates, blank = read_numbers(block.body, lenient=np.eye(block.body.shape[0], dtype=bool))
        tell_matrix(grid, "unit costs", block)
        return block.matrix(np.where(blank, np.nan, rates))
    pairs = find_pairs(grid, "unit_cost")
    if pairs.values is None:
        raise InputError(f"{grid.source} lists pairs, but has no column of unit costs. Add one.")
    names, ends = pairs.numbered(exact_names)
    rates, blank = (part[:, 0] for part in read_numbers(pairs.values))
    values = np.full((len(names), len(names)), np.nan)
    values[tuple(ends[~blank].T)] = rates[~blank]
    for k in np.flatnonzero(~blank & (values[tuple(ends.T)] != rates))[:1]:
        raise InputError(
            f"{pairs.values.at(k, 0)}: this pair is given another unit cost further down. Keep one."
        )
    what = f"unit costs, read as a list of {counted(len(ends), 'pair')}: {pairs.columns()}"
    tell_table(grid, what, pairs.ends, pairs.values, pairs.header)
    return Matrix(values, grid.source, names, names, partial=True)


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
