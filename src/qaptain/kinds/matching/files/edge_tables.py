"""A table of cells as a graph: a list of edges, or an adjacency matrix."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing
from qaptain.core.matrices import summable
from qaptain.core.names import Names
from qaptain.kinds.matching.files.edge_entries import entries
from qaptain.kinds.matching.model.graph import Graph, check_graph_size, graph_of, graph_of_matrix
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.numbers import is_number, read_numbers
from qaptain.tables.cells.picks import pick_of
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists.amounts import is_value_heading
from qaptain.tables.lists.ends import ANY_ENDS, headed_ends
from qaptain.tables.lists.pairs import FLOW_VALUE, end_cells, pair_role
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.lists.vocabulary import NODE
from qaptain.tables.shapes.matrix_finding import Block

_NUMBER = re.compile(r"-?\d+(\.\d*)?([eE][-+]?\d{1,2})?")
_PAIRS = pair_role("a graph", replace(FLOW_VALUE, name="weight"), ends=ANY_ENDS)
EDGES = replace(
    _PAIRS,
    forms=_PAIRS.forms[::2],
    knows=lambda cell: (
        _PAIRS.knows(cell) or (NODE.within(cell) and not re.search(r"\d", str(cell)))
    ),
)
_ENDS_ALONE = replace(EDGES, forms=tuple(replace(x, fields=x.fields[:1]) for x in EDGES.forms))


@shows_rows
def graph_of_grid(whole: Grid, directed: bool | None, weighted: bool) -> Graph:
    """Read a graph. Unless ``directed`` is True, a list's edges go both ways."""
    if (block := _square_matrix(whole.untitled())) is not None:
        graph = graph_of_matrix(block.matrix(read_numbers(block.body)[0]))
        counting = ", so nodes count from 0" * (block.left is None)
        block.tell(whole, "a graph", f"{counting}: {graph.description()}")
        return graph
    if whole.source.lower().endswith(".sif") and whole.column is None and whole.shape[1] == 3:
        whole = replace(whole, column="@A,@C")  # node, kind of interaction, node
    try:
        found = resolve(whole, EDGES)
    except InputError:
        if weighted:
            raise
        found = resolve(whole, _ENDS_ALONE)  # several columns could be the weight
    ends = end_cells(found)
    spellings = dict.fromkeys(ends.cells.flat)
    check_graph_size(whole.source, len(spellings))
    index: dict[str, int] = {}
    for cell, name in zip(spellings, plain_names(list(map(name_of, spellings))), strict=True):
        spellings[cell] = index.setdefault(name, len(index))
    nodes = Names(index, "nodes").labels
    pairs = np.fromiter(map(spellings.get, ends.cells.flat), np.int64, ends.cells.size)
    weights = summable(filled_numbers(found["weight"])) if weighted and "weight" in found else None
    if (
        not found.table.headed
        and weights is not None
        and 3e8 < weights.min() <= weights.max() < 4e9
    ):
        found.doubts.append(
            f"{whole.source}: {found.column('weight').title} is read as weights, but looks like "
            f"times. To leave it out, pick {pick_of(whole, '@A,@B')}"
        )
    _warn_of_case(nodes, whole.source)
    graph = graph_of(*entries(ends, pairs.reshape(-1, 2), weights, directed), nodes, whole.source)
    found.tell(graph.description())
    return graph


def plain_names(names: list[str]) -> list[str]:
    """Among names that are all numbers, write 1.0 and 1e+05 as the whole numbers that they are."""
    if all(map(str.isdecimal, names)) or not all(map(_NUMBER.fullmatch, names)):
        return names
    whole = (
        not name.isdecimal() and float(name) % 1 == 0 and abs(float(name)) < 2**53 for name in names
    )
    return [
        str(int(float(name))) if is_so else name for name, is_so in zip(names, whole, strict=True)
    ]


def _warn_of_case(nodes: Sequence[Any], source: str) -> None:
    spellings: dict[str, str] = {}
    for node in nodes:
        if (first := spellings.setdefault(node.casefold(), node)) != node:
            tell(f"{source}: {listing([first, node])} are read as two nodes.", warning=True)
            break


def _square_matrix(grid: Grid) -> Block | None:
    """Return a table that is a matrix, with names on both sides or none, and else None."""
    height, width = grid.shape
    if grid.column is not None or height not in (width, width + 1):
        return None
    across, down = grid.names(0, slice(1, None)), grid.names(slice(1, None), 0)
    numbered = across == [f"V{name}" for name in down]  # as R heads a matrix that has no names
    if numbered or sorted(across) == sorted(down):
        named = not grid.filled[0, 0] or (width > 3 and len(set(down)) == len(down))
        if named and min(height, width) > 1:
            top = replace(grid[:1, 1:], cells=grid.cells[1:, :1].T) if numbered else grid[:1, 1:]
            return Block(grid[1:, 1:], grid[1:, :1], top)
    if width > 3 and all(map(is_number, grid.cells[-1, grid.filled[-1]])):
        if height == width + 1 and len({*grid.cells[0]} - {""}) == width:
            listed = headed_ends(list(grid.cells[0])) or any(map(is_value_heading, grid.cells[0]))
            return None if listed else Block(grid[1:, :], top=grid[:1, :])
        if all(map(is_number, grid.cells[0, grid.filled[0]])) and height == width:
            return Block(grid)
    return None


def filled_numbers(column: Grid) -> Array:
    """Return a column's numbers. A blank could mean 0 or 1, and is refused."""
    numbers, blank = read_numbers(column)
    for i, j in np.argwhere(blank)[:1]:
        raise InputError(f"{column.at(i, j)}: the number is missing, though other rows have one.")
    return numbers.ravel()
