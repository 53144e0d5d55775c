"""Reading a table as flows, or as distances."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.matrices import Matrix, add_up
from qaptain.core.names import Names
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.numbers import BLANKS, read_numbers
from qaptain.tables.cells.picks import pick_of
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.amounts import measure
from qaptain.tables.lists.pairs import FLOW_VALUE, check_no_subtotals, pair_role
from qaptain.tables.roles.relationship_charts import is_rated, rated
from qaptain.tables.shapes.matrix_finding import Block
from qaptain.tables.shapes.one_way_charts import completed
from qaptain.tables.shapes.pairs_or_matrix import pairs_or_matrix

FLOWS = pair_role("flows", FLOW_VALUE)
DISTANCES = pair_role(
    "distances",
    measure(
        "distance", words.DISTANCE | words.UNITS | words.LENGTH | {"m"}, words.DURATION | {"time"}
    ),
)


@shows_rows
def read_flow(
    grid: Grid, ratings: Mapping[str, Any], exact_names: bool, known: Names | None = None
) -> Matrix:
    """Read flows. A blank is 0, and repeats add up. ``known`` are other tables' facilities."""
    scale = ", rated " + " ".join(f"{letter}={value}" for letter, value in ratings.items())
    shape = pairs_or_matrix(grid, FLOWS, exact_names, {"facilities": known} if known else {})
    if isinstance(shape, Block):
        block, sources, sinks = completed(shape)
        block = block.squared()
        body, diagonal = block.body, np.eye(block.body.shape[0], dtype=bool)
        if chart := is_rated(body.cells[~diagonal]):
            tails, heads = np.indices(body.shape)
            body = rated(body, tails, heads, ratings)
        marks = [name_of(cell).lower() for cell in body.cells.diagonal()]
        endless = [k for k, mark in enumerate(marks) if mark in ("inf", "\u221e", "nan")]
        crossed = [
            k in endless or x in ("x", "\u00d7", "*", "/", "\\") for k, x in enumerate(marks)
        ]
        values = read_numbers(body, lenient=np.diag(crossed))[0]
        junk = {k: f"{body.at(k, k)}: {quoted(marks[k])} is not a number" for k in endless}
        doubts = [
            f"{grid.source} is read as a 3 x 3 matrix. If its rows are pairs, pick "
            f"{pick_of(grid, '@A,@B,@C')}"
        ] * _could_be_three_pairs(block, values)
        one_way = f", with no flow into {listing(sources)}" * bool(sources)
        one_way += f" and none out of {listing(sinks)}" * bool(sinks)
        block.tell(
            grid,
            "flows",
            one_way + scale * chart + ", inf on the diagonal ignored" * bool(junk),
            doubts,
        )
        return replace(block.matrix(values), junk=junk)
    ends, weights, said = shape.ends, np.ones(len(shape.ends), np.int64), ", each counting 1"
    if "value" in shape.found:
        column = shape.found["value"]
        if chart := is_rated(column.cells[:, 0]):
            column = rated(column, ends[:, :1], ends[:, 1:], ratings)
        weights, said = read_numbers(column)[0][:, 0], scale * chart
        check_no_subtotals(shape, weights)
    if not weights.any():
        shape.found.doubts.append(f"{grid.source}: every flow is 0 or blank.")
    shape.tell(said)
    return shape.matrix(add_up(len(shape.names), ends[:, 0], ends[:, 1], weights))


def _could_be_three_pairs(block: Block, values: Array) -> bool:
    unnamed = values.shape == (3, 3) and block.left is None
    return bool(unnamed and values.diagonal().any() and (values[:, 0] != values[:, 1]).all())


@shows_rows
def read_distance(grid: Grid, exact_names: bool) -> Matrix:
    """Read distances. One that is missing is taken from the opposite direction."""
    shape = pairs_or_matrix(grid, DISTANCES, exact_names)
    if isinstance(shape, Block):
        shape = shape.squared()
        values, missing = read_numbers(shape.body, np.eye(shape.body.shape[0], dtype=bool))
        matrix = shape.matrix(values)
        loops = {k: shape.body[k : k + 1, k : k + 1] for k in np.flatnonzero(missing.diagonal())}
    else:
        looped = shape.ends[:, :1] == shape.ends[:, 1:]
        values, missing = shape.values("distance", lenient=looped)
        matrix, column = replace(shape.matrix(values), partial=False), shape.found["distance"]
        loops = {shape.ends[i, 0]: column[i : i + 1, :] for i in np.flatnonzero(looped)}
    junk = {
        int(k): f"{cell.at(0, 0)}: {quoted(cell.cells[0, 0])} is not a number"
        for k, cell in loops.items()
        if missing[k, k] and name_of(cell.cells[0, 0]).strip() not in BLANKS
    }
    np.fill_diagonal(missing, False)
    for i, j in np.argwhere(missing & missing.T)[:1]:
        names = matrix.rows or matrix.columns or range(1, len(values) + 1)
        where = shape.body.at(i, j) if isinstance(shape, Block) else grid.source
        raise InputError(
            f"{where}: there is no distance between {quoted(names[i])} and {quoted(names[j])}, in "
            "either direction."
        )
    values[missing] = values.T[missing]
    if len(values) > 2 and np.triu(values, 1).any() != np.tril(values, -1).any():
        tell(
            f"{grid.source}: one triangle is all 0, and counts as that. "
            "To mirror the other, leave it blank.",
            warning=True,
        )
    more = f", {counted(missing.sum(), 'blank')} mirrored" * bool(missing.any())
    more += f", {counted(len(junk), 'text')} on the diagonal ignored" * bool(junk)
    if isinstance(shape, Block):
        shape.tell(grid, "distances", more)
    else:
        shape.tell(more)
    return replace(matrix, junk=junk)
