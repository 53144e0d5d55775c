"""Reading a table as flows, or as distances."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.matrices import Matrix, add_up
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.numbers import BLANKS, read_numbers
from qaptain.tables.cells.read_log import tell, tell_table
from qaptain.tables.roles.relationship_charts import is_rated, rated
from qaptain.tables.shapes.edge_lists import Pairs, find_pairs
from qaptain.tables.shapes.list_checks import check_no_subtotals
from qaptain.tables.shapes.matrix_finding import Block, find_square
from qaptain.tables.shapes.one_way_charts import completed


def tell_matrix(grid: Grid, role: str, block: Block, more: str = "") -> None:
    """Say that a table was read as a matrix."""
    height, width = block.body.shape
    names = "without" if block.left is None and block.top is None else "with"
    shape = f"a {height} x {width} matrix {names} names{', totals left out' * block.totals}"
    tell_table(grid, f"{role}, read as {shape}{more}", block.body, block.left, block.top)


def _tell_list(grid: Grid, role: str, pairs: Pairs, names: list[str], more: str = "") -> None:
    size = f"{counted(pairs.ends.shape[0], 'pair')} among {counted(len(names), 'name')}"
    what = f"{role}, read as a list of {size}: {pairs.columns()}{more}"
    tell_table(grid, what, pairs.ends, pairs.values, pairs.header)


def _square(grid: Grid) -> Block | None:
    if "," in (grid.column or ""):
        return None
    block = find_square(grid)
    if block and grid.column is not None:
        if block.left is None and block.top is not None:
            return None  # numbers under headings, of which the user has picked one
        raise InputError(f"{grid.source} is a matrix, so #{grid.column} picks nothing in it.")
    return block


def read_flow(
    grid: Grid, ratings: Mapping[str, Any], exact_names: bool, known: frozenset[str] = frozenset()
) -> Matrix:
    """Read flows. A blank is 0, and repeats add up. ``known`` are other tables' facilities."""
    scale = ", rated " + " ".join(f"{letter}={value}" for letter, value in ratings.items())
    if block := _square(grid):
        block, sources, sinks = completed(block)
        block = block.squared()
        body, diagonal = block.body, np.eye(block.body.shape[0], dtype=bool)
        if chart := is_rated(body.cells[~diagonal]):
            tails, heads = np.indices(body.shape)
            body = rated(body, tails, heads, ratings)
        crossed = np.diag(
            [name_of(x).lower() in ("x", "\u00d7", "*", "/", "\\") for x in body.cells.diagonal()]
        )
        values = read_numbers(body, lenient=crossed)[0]
        if _could_be_three_pairs(block, values):
            tell(
                f"{grid.source} is read as a 3 x 3 matrix. If its rows are pairs, head it "
                '"from", "to", "value".',
                warning=True,
            )
        one_way = f", with no flow into {listing(sources)}" * bool(sources)
        one_way += f" and none out of {listing(sinks)}" * bool(sinks)
        tell_matrix(grid, "flows", block, one_way + scale * chart)
        return block.matrix(values)
    pairs = find_pairs(grid, "flow", known)
    names, ends = pairs.numbered(exact_names)
    column, weights = pairs.values, np.ones(len(ends), np.int64)
    chart = column is not None and is_rated(column.cells[:, 0])
    if column is not None:
        weights = read_numbers(
            rated(column, ends[:, :1], ends[:, 1:], ratings) if chart else column
        )[0][:, 0]
        check_no_subtotals(pairs.ends, names, ends, weights)
    _tell_list(grid, "flows", pairs, names, scale * chart)
    if not weights.any():
        tell(f"{grid.source}: every flow is 0 or blank.", warning=True)
    return _of_list(pairs, names, ends, add_up(len(names), ends[:, 0], ends[:, 1], weights))


def _could_be_three_pairs(block: Block, values: Array) -> bool:
    if values.shape != (3, 3) or block.left is not None or not values.diagonal().any():
        return False
    return bool(np.isin(values[:, :2], range(7)).all() and (values[:, 0] != values[:, 1]).all())


def _of_list(pairs: Pairs, names: list[str], ends: Array, values: Array) -> Matrix:
    first = np.unique(ends, return_index=True)[1]
    return Matrix(
        values, pairs.ends.source, names, names, True, lambda k: pairs.ends.at(*divmod(first[k], 2))
    )


def read_distance(grid: Grid, exact_names: bool) -> Matrix:
    """Read distances. One that is missing is taken from the opposite direction."""
    if block := _square(grid):
        block = block.squared()
        body = block.body
        values, missing = read_numbers(body, lenient=np.eye(body.shape[0], dtype=bool))
        junk = {
            k: f"{body.at(k, k)}: {quoted(cell)} is not a number"
            for k, cell in enumerate(body.cells.diagonal())
            if missing[k, k] and name_of(cell).strip() not in BLANKS
        }
        matrix = replace(block.matrix(values), junk=junk)
    else:
        pairs = find_pairs(grid, "distance")
        names, ends = pairs.numbered(exact_names)
        if pairs.values is None:
            raise InputError(f"{grid.source} lists pairs, but has no column of distances.")
        lengths, blank = (
            part[:, 0] for part in read_numbers(pairs.values, lenient=ends[:, :1] == ends[:, 1:])
        )
        values = np.zeros((len(names),) * 2, lengths.dtype)
        missing = np.ones((len(names),) * 2, bool)
        at = tuple(ends[~blank].T)
        values[at], missing[at] = lengths[~blank], False
        for k in np.flatnonzero(~blank & (values[tuple(ends.T)] != lengths))[:1]:
            raise InputError(
                f"{pairs.values.at(k, 0)}: this pair is given another distance further down."
            )
        junk = {
            int(ends[k, 0]): f"{pairs.values.at(k, 0)}: {quoted(cell)} is not a number"
            for k in np.flatnonzero(blank).tolist()
            if name_of(cell := pairs.values.cells[k, 0]).strip() not in BLANKS
        }
        matrix = replace(_of_list(pairs, names, ends, values), partial=False, junk=junk)
    np.fill_diagonal(missing, False)
    for i, j in np.argwhere(missing & missing.T)[:1]:
        one, two = (
            quoted(
                k + 1
                if not (matrix.rows or matrix.columns)
                else (matrix.rows or matrix.columns or ())[k]
            )
            for k in (i, j)
        )
        where = block.body.at(i, j) if block else grid.source
        raise InputError(
            f"{where}: there is no distance between {one} and {two}, in either direction."
        )
    values[missing] = values.T[missing]
    if (
        len(values) > 2
        and not (np.triu(values, 1).any() and np.tril(values, -1).any())
        and values.any()
    ):
        tell(
            f"{grid.source}: one triangle is all 0, and counts as that. "
            "To mirror the other, leave it blank.",
            warning=True,
        )
    more = f", {counted(missing.sum(), 'blank')} mirrored" * bool(missing.any())
    if matrix.junk:
        more += f", {counted(len(junk), 'text')} on the diagonal ignored"
    if block:
        tell_matrix(grid, "distances", block, more)
    else:
        _tell_list(grid, "distances", pairs, names, more)
    return matrix
