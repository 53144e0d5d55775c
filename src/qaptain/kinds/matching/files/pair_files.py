"""Tables of a node of one graph against a node of the other: fixed pairs, and similarities."""

from typing import Any

import numpy as np

from qaptain.core.errors import InputError, quoted
from qaptain.core.matrices import Matrix
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.matching.files.edge_tables import (
    Columns,
    filled_numbers,
    list_columns,
    plain_names,
)
from qaptain.kinds.matching.files.graph_files import open_content
from qaptain.kinds.matching.files.matrix_market import read_matrix
from qaptain.kinds.matching.model.graph import Graph, sparse_table
from qaptain.kinds.matching.model.pair import node_pairs
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import is_number, read_numbers
from qaptain.tables.cells.read_log import tell, tell_table
from qaptain.tables.shapes.end_headings import are_twins


def read_fixed(path: PathLike, a: Graph, b: Graph, encoding: str | None) -> list[tuple[Any, Any]]:
    """Read pairs of nodes: one of the first graph, and then one of the second."""
    whole = open_content(path, None, encoding)
    if not isinstance(whole, Grid):
        raise InputError(f"{path} must be a table with a node of each graph in every row.")
    ends, _, header = _pair_columns(whole.untitled(), a, b)
    rows = range(ends.shape[0])
    pairs = list(zip(_names(ends[:, :1], a), _names(ends[:, 1:], b), strict=True))
    found = node_pairs(a, b, pairs, [f"{ends.source}, row {ends.rows[i] + 1}" for i in rows])
    if header is None and pairs[0] == ("0", "1"):
        tell(
            f"{path}: row 1 is read as the pair 0 and 1. pandas writes such a header.", warning=True
        )
    tell_table(
        whole, f"{len(found):,} fixed pair{'s' * (len(found) != 1)}", ends, header and header[:, :2]
    )
    return [(a.nodes[i], b.nodes[j]) for i, j in found]


def read_similarity(
    path: PathLike, a: Graph, b: Graph, decimal: str | None, encoding: str | None
) -> Any:
    """Read a list of pairs with a number each, or a matrix with the first graph's nodes down."""
    whole = open_content(path, decimal, encoding)
    if not isinstance(whole, Grid):
        if not all(_is_counted(graph) for graph in (a, b)):
            raise _unnamed(path)
        return whole if isinstance(whole, np.ndarray) else read_matrix(whole, str(path))
    grid = whole.untitled()
    if (matrix := _matrix_of(grid, a, b)) is not None:
        if matrix.rows is None and not all(_is_counted(graph) for graph in (a, b)):
            raise _unnamed(path)
        tell_table(whole, "a matrix of similarities", grid)
        return matrix
    ends, values, header = _pair_columns(grid, a, b)
    if values is None:
        raise InputError(f"{path} needs three columns: a node of each graph, and their similarity.")
    rows, columns = (_indices(ends[:, [side]], graph) for side, graph in enumerate((a, b)))
    firsts = np.unique(rows * len(b) + columns, return_index=True)[1]
    for i in np.delete(np.arange(len(rows)), firsts)[:1]:
        raise InputError(f"{ends.at(i, 0)}: this pair has a similarity in an earlier row too.")
    tell_table(whole, f"{len(rows):,} similarities", ends, values, header)
    return sparse_table(rows, columns, filled_numbers(values), a.nodes, b.nodes, str(path))


def _matrix_of(grid: Grid, a: Graph, b: Graph) -> Matrix | None:
    """Return a table that is a matrix. A narrow one could be a list, unless it has all of B."""
    if grid.column is not None or min(grid.shape) < 2:
        return None
    across, down = grid.names(0, slice(1, None)), grid.names(slice(1, None), 0)
    cornered = not is_number(grid.cells[0, 0]) and not a.names.candidates(grid.cells[0, 0])
    if cornered and all(map(b.names.candidates, across)) and len(across) >= min(len(b), 4):
        return Matrix(read_numbers(grid[1:, 1:])[0], grid.source, down, across)
    if (
        grid.shape == (len(a), len(b))
        and len(b) > 3
        and all(map(is_number, grid.cells[0, grid.filled[0]]))
    ):
        return Matrix(read_numbers(grid)[0], grid.source)
    if cornered and not grid.filled[0, 0] and len(across) > 3:
        b.names.match(across, grid.source)  # says which heading is no node
    return None


def _names(column: Grid, graph: Graph) -> list[str]:
    names = column.names(slice(None), 0)
    plain = plain_names(names)
    return names if plain == names or all(map(graph.names.candidates, names)) else plain


def _is_counted(graph: Graph) -> bool:
    """Tell whether a graph's nodes are in the order of a matrix with no names."""
    return any(
        all(str(node) == str(k) for k, node in enumerate(graph.nodes, first)) for first in (0, 1)
    )


def _unnamed(path: PathLike) -> InputError:
    return InputError(
        f"{path} does not say which node each row and column is. Name them, or list "
        "a node of each graph and their similarity in every row."
    )


def _indices(column: Grid, graph: Graph) -> np.ndarray:
    names, index = _names(column, graph), dict[str, int]()
    for i, name in enumerate(names):
        if name not in index:
            index[name] = graph.names.find(name, column.at(i, 0))
    return np.array([index[name] for name in names], np.int64)


def _pair_columns(grid: Grid, a: Graph, b: Graph) -> Columns:
    """Find the columns. Here the graphs' own nodes show whether the first row is a header."""
    ends, values, header = list_columns(grid)
    if grid.column is not None or grid.shape[1] > 3:
        return Columns(ends, values, header)
    one, other = grid.names(0, slice(2))
    known = a.names.candidates(one) and b.names.candidates(other)
    rest = slice(2, None) if grid.shape[1] > 2 else None
    if header is not None and known and rest is None:
        return Columns(grid[:, :2], None, None)
    if header is None and not known and _is_heading(one, other, a, b):
        return Columns(grid[1:, :2], rest and grid[1:, rest], grid[:1, :])
    if header is None and not known and b.names.candidates(one) and a.names.candidates(other):
        raise InputError(
            f"{grid.at(0, 0)}: {quoted(one)} is a node of {b.source}, and not of {a.source}. "
            "Swap the two columns, or the two graphs."
        )
    return Columns(ends, values, header)


def _is_heading(one: str, other: str, a: Graph, b: Graph) -> bool:
    if (one, other) == ("A", "B"):
        return True
    if a.names.candidates(one) or b.names.candidates(other):
        return False
    after_files = one.casefold() in a.source.casefold() and other.casefold() in b.source.casefold()
    numbered = all(str(graph.nodes[0]).isdigit() for graph in (a, b))
    worded = not (one[0].isdigit() or other[0].isdigit())
    return worded and (are_twins(one, other) or after_files or numbered)
