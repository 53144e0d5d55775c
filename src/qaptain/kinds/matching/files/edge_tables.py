"""A table of cells as a graph: a list of edges, or an adjacency matrix."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, listing, quoted
from qaptain.core.matrices import Matrix, summable
from qaptain.core.names import Names
from qaptain.kinds.matching.files.edge_entries import entries
from qaptain.kinds.matching.model.graph import Graph, check_graph_size, graph_of, graph_of_matrix
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.numbers import is_number, read_numbers
from qaptain.tables.cells.read_log import tell, tell_table
from qaptain.tables.shapes.end_headings import are_twins, headed_ends
from qaptain.tables.shapes.headings import check_picks, picked_columns, vocabulary, words_of
from qaptain.tables.shapes.value_columns import mostly_values, value_column

_NODE_WORDS = vocabulary("""
    node nodes vertex id name gene protein neuron user interactor graph network pre post presynaptic
    postsynaptic left right old new tf regulator target ego alter citing cited follower followee
""")
_END_HEADINGS = "u v", "i j", "v1 v2", "x1 x2"
_NUMBER = re.compile(r"-?\d+(\.\d*)?([eE][-+]?\d{1,2})?")


class Columns(NamedTuple):
    """The parts of a list."""

    ends: Grid
    values: Grid | None
    header: Grid | None


def graph_of_grid(whole: Grid, directed: bool | None) -> Graph:
    """Read a graph. Unless ``directed`` is True, a list's edges go both ways."""
    grid = whole.untitled()
    if (matrix := _square_matrix(grid)) is not None:
        graph = graph_of_matrix(matrix)
        counting = ", so nodes count from 0" * (matrix.rows is None)
        tell_table(whole, f"a matrix of {graph.description()}{counting}", grid)
        return graph
    ends, values, header = list_columns(grid)
    spellings = dict.fromkeys(ends.cells.flat)
    check_graph_size(grid.source, len(spellings))
    index: dict[str, int] = {}
    for cell, name in zip(spellings, plain_names(list(map(name_of, spellings))), strict=True):
        spellings[cell] = index.setdefault(name, len(index))
    nodes = Names(index, "nodes").labels
    pairs = np.fromiter(map(spellings.get, ends.cells.flat), np.int64, ends.cells.size)
    weights = None if values is None else summable(filled_numbers(values))
    _warn_of_names(ends, nodes, pairs, header is None)
    if header is None and weights is not None and 3e8 < weights.min() <= weights.max() < 4e9:
        tell(
            f"{grid.source}: column 3 is read as weights, but looks like times. To leave it out, "
            "add #1,2 to the file's name.",
            warning=True,
        )
    graph = graph_of(*entries(ends, pairs.reshape(-1, 2), weights, directed), nodes, grid.source)
    weighted = ""
    if values is not None:
        heading = "column 3" if header is None else quoted(header.cells[0, 2])
        weighted = f", weighted by {heading}"
    tell_table(whole, graph.description() + weighted, ends, values, header)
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


def _warn_of_names(ends: Grid, nodes: Sequence[Any], pairs: Array, unheaded: bool) -> None:
    spellings: dict[str, str] = {}
    for node in nodes:
        if (first := spellings.setdefault(node.casefold(), node)) != node:
            tell(f"{ends.source}: {listing([first, node])} are read as two nodes.", warning=True)
            break
    if unheaded and len(pairs) > 4 and pairs[2:].min() > 1 and not any(map(is_number, nodes[:2])):
        tell(
            f"{ends.source}: {listing(nodes[:2])} are read as an edge, but do not come again. If "
            "they are headings, call them from and to.",
            warning=True,
        )


def _square_matrix(grid: Grid) -> Matrix | None:
    """Return a table that is a matrix, with names on both sides or none, and else None."""
    height, width = grid.shape
    if grid.column is not None or height not in (width, width + 1):
        return None
    across, down = grid.names(0, slice(1, None)), grid.names(slice(1, None), 0)
    if across == [f"V{name}" for name in down]:  # as R heads a matrix that has no names
        across = down
    if sorted(across) == sorted(down):
        named = not grid.filled[0, 0] or (width > 3 and len(set(down)) == len(down))
        if named and min(height, width) > 1:
            return Matrix(read_numbers(grid[1:, 1:])[0], grid.source, down, across)
    if width > 3 and all(map(is_number, grid.cells[-1, grid.filled[-1]])):
        if height == width + 1 and len({*grid.cells[0]} - {""}) == width:
            if not headed_ends(list(grid.cells[0])):
                return Matrix(
                    read_numbers(grid[1:, :])[0], grid.source, None, grid.names(0, slice(None))
                )
        elif all(map(is_number, grid.cells[0, grid.filled[0]])) and height == width:
            return Matrix(read_numbers(grid)[0], grid.source)
    return None


def list_columns(grid: Grid) -> Columns:
    """Find a list's two columns of nodes, and its values if it has any."""
    if grid.shape[1] < 2:
        raise InputError(f"{grid.at(0, 0)}: {quoted(grid.cells[0, 0])} is not a pair of nodes.")
    if re.fullmatch(r"[1-9]\d?(,[1-9]\d?){1,2}", grid.column or "") and not _has_header(grid):
        top, used = 0, [int(part) - 1 for part in (grid.column or "").split(",")]
        if max(used) >= grid.shape[1] or len(set(used)) < len(used):
            raise InputError(
                f"{grid.source}: #{grid.column} does not fit its {grid.shape[1]} columns."
            )
    elif picked := picked_columns(grid):
        check_picks(grid, picked, (2, 3), "from,to,weight")
        top, used = picked.top + 1, picked.columns
    elif _has_header(grid):
        headings = grid.names(0, slice(None))
        if (
            not headings[-1]
            and grid.filled[1:, -1].all()
            and len({*grid.cells[:, 0]}) == grid.shape[0]
        ):
            raise InputError(
                f"{grid.source}: the header is a cell short, so the first column may only name the "
                "rows. Give each column a heading."
            )
        top, used = 1, _end_columns(grid, headings)
        if (column := value_column(grid[1:, :], headings, used, "flow")) is not None:
            used.append(column)
    else:
        top, used = 0, _unheaded_columns(grid)
    body = grid[top:, used]
    if not body.shape[0]:
        raise InputError(f"{grid.source} has a header but no pairs.")
    for i, j in np.argwhere(~body.filled[:, :2])[:1]:
        raise InputError(f"{body.at(i, j)}: a name is missing. Each row needs two.")
    header = grid[top - 1 : top, used] if top else None
    return Columns(body[:, :2], body[:, 2:] if used[2:] else None, header)


def filled_numbers(column: Grid) -> Array:
    """Return a column's numbers. A blank could mean 0 or 1, and is refused."""
    numbers, blank = read_numbers(column)
    for i, j in np.argwhere(blank)[:1]:
        raise InputError(f"{column.at(i, j)}: the number is missing, though other rows have one.")
    return numbers.ravel()


def _has_header(grid: Grid) -> bool:
    first, below = grid.cells[0], grid.cells[1:]
    if not grid.filled[0, 0] and len(first) > 2 and grid.filled[0, 1:].all():  # over an index
        return True
    for j in range(grid.shape[1] if len(below) else 0):
        if not is_number(first[j]) and all(map(is_number, below[:, j][grid.filled[1:, j]][:500])):
            if j > 1 or (len(below) > 2 and not any(map(is_number, first))):
                return True
    if any(map(is_number, first)) or not {*first[:2]}.isdisjoint(below[:, :2].flat):
        return False
    if " ".join(grid.names(0, slice(2))).casefold() in _END_HEADINGS:
        return True
    return headed_ends(list(first)) is not None or _are_node_headings(first[0], first[1])


def _are_node_headings(one: object, other: object) -> bool:
    return all(not _NODE_WORDS.isdisjoint(words_of(cell)) for cell in (one, other)) and (
        are_twins(one, other) or not any(map(str.isdigit, f"{one}{other}"))
    )


def _end_columns(grid: Grid, headings: list[str]) -> list[int]:
    if ends := headed_ends(headings):
        return list(ends)
    for j in range(len(headings) - 1):
        if are_twins(*headings[j : j + 2]) or _are_node_headings(*headings[j : j + 2]):
            return [j, j + 1]
    named = [j for j, heading in enumerate(headings) if heading]  # a DataFrame's index has none
    if len(named) not in (2, 3):
        raise InputError(
            f"{grid.source}: it is not clear which columns hold the nodes. Add their headings "
            f"to the file's name, as in #{','.join(filter(None, headings[:2]))}"
        )
    return named[:2]


def _unheaded_columns(grid: Grid) -> list[int]:
    if grid.shape[1] > 3:
        raise InputError(
            f"{grid.source} has {counted(grid.shape[0], 'row')} and {grid.shape[1]} columns, "
            'and is neither a square matrix, nor a list with a header such as "from,to,weight". '
            "To pick columns by number, add #1,2 or #1,2,3 to the file's name."
        )
    if grid.shape[1] == 2:
        return [0, 1]
    if grid.source.lower().endswith(".sif"):  # node, kind of interaction, node
        return [0, 2]
    if not mostly_values(grid.cells[:, 2]):
        raise InputError(
            f"{grid.at(0, 2)}: {quoted(grid.cells[0, 2])} is not a weight. "
            'Add a header that calls the columns of nodes "source" and "target".'
        )
    return [0, 1, 2]
