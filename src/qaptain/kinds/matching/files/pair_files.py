"""Tables of a node of one graph against a node of the other: pairs, and similarities."""

from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.matching.files.edge_tables import EDGES, filled_numbers, plain_names
from qaptain.kinds.matching.files.graph_files import open_content
from qaptain.kinds.matching.files.matrix_market import read_matrix
from qaptain.kinds.matching.model.graph import Graph, sparse_table
from qaptain.kinds.matching.model.node_pairs import node_pairs
from qaptain.report.json_results import read_saved
from qaptain.report.own_files import is_saved_result
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import is_number, read_numbers
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists.ends import ANY_ENDS, HEADED_ENDS
from qaptain.tables.lists.fields import Field, Form, Role
from qaptain.tables.lists.found import Found
from qaptain.tables.lists.pairs import FLOW_VALUE
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.shapes.matrix_finding import Block


def read_pairs(
    path: PathLike, role: str, a: Graph, b: Graph, encoding: str | None
) -> list[tuple[Any, Any]]:
    """Read pairs of nodes: one of the first graph, and then one of the second."""
    if str(path).lower().endswith(".json") and is_saved_result(str(path)):
        if not isinstance(mapping := read_saved(path).get("mapping"), dict):
            raise InputError(f"{path} is a saved result, but not a match of graphs.")
        return list(mapping.items())
    whole = open_content(path, None, encoding)
    if not isinstance(whole, Grid):
        raise InputError(f"{path} must be a table with a node of each graph in every row.")
    return _listed_pairs(whole, role, a, b)


@shows_rows
def _listed_pairs(whole: Grid, role: str, a: Graph, b: Graph) -> list[tuple[Any, Any]]:
    found = _pairs(whole, f"{role} pairs", a, b)
    pairs = list(zip(_names(found["a"], a), _names(found["b"], b), strict=True))
    if role == "forbidden":  # a node may be in several
        indices = np.c_[_indices(found["a"], a), _indices(found["b"], b)]
    else:
        indices = node_pairs(a, b, pairs, [f"{whole.source}, row {i + 1}" for i in found.body.rows])
    if found.table.header is None and pairs[0] == ("0", "1"):
        doubt = "row 1 is read as the pair 0 and 1. pandas writes such a header."
        found.doubts.append(f"{whole.source}: {doubt}")
    found.tell(counted(len(indices), "pair"))
    return [(a.nodes[i], b.nodes[j]) for i, j in indices]


def _pairs(whole: Grid, name: str, a: Graph, b: Graph, *more: Field) -> Found:
    """Find a column of each graph's nodes. The first graph's comes first."""
    order = ",".join(["a", "b", *(field.name for field in more)])
    role = Role(
        name,
        (
            Form((replace(HEADED_ENDS, name="a,b"), *more)),
            Form((replace(ANY_ENDS, name="a,b"), *more), (order,)),
        ),
        (order,),
        knows=lambda cell: cell in ("A", "B") or EDGES.knows(cell),
        knows_together=EDGES.knows_together,
    )
    found = resolve(whole, role, {"a": a.names, "b": b.names})
    ends = found.body[:, found.indices("a", "b")]
    for i, j in np.argwhere(~ends.filled)[:1]:
        raise InputError(f"{ends.at(i, j)}: a name is missing. Each row needs two.")
    one, other = ends.names(0, slice(None))
    if not (a.names.candidates(one) and b.names.candidates(other)):
        if b.names.candidates(one) and a.names.candidates(other):
            raise InputError(
                f"{ends.at(0, 0)}: {quoted(one)} is a node of {b.source}, and not of {a.source}. "
                "Swap the two columns, or the two graphs."
            )
    return found


def read_similarity(
    path: PathLike, a: Graph, b: Graph, decimal: str | None, encoding: str | None
) -> Any:
    """Read a list of pairs with a number each, or a matrix with the first graph's nodes down."""
    whole = open_content(path, decimal, encoding)
    if not isinstance(whole, Grid):
        if not all(_is_counted(graph) for graph in (a, b)):
            raise _unnamed(path)
        return whole if isinstance(whole, np.ndarray) else read_matrix(whole, str(path))
    return _similarities(whole, a, b)


@shows_rows
def _similarities(whole: Grid, a: Graph, b: Graph) -> Any:
    if (block := _matrix_of(whole.untitled(), a, b)) is not None:
        if block.left is None and not all(_is_counted(graph) for graph in (a, b)):
            raise _unnamed(whole.source)
        block.tell(whole, "similarities")
        return block.matrix(read_numbers(block.body)[0])
    found = _pairs(
        whole, "similarities", a, b, replace(FLOW_VALUE, name="similarity", counts=False)
    )
    if "similarity" not in found:
        raise InputError(
            f"{whole.source} needs three columns: a node of each graph, and their similarity."
        )
    rows, columns = _indices(found["a"], a), _indices(found["b"], b)
    firsts = np.unique(rows * len(b) + columns, return_index=True)[1]
    for i in np.delete(np.arange(len(rows)), firsts)[:1]:
        raise InputError(
            f"{found['a'].at(i, 0)}: this pair has a similarity in an earlier row too."
        )
    values = filled_numbers(found["similarity"])
    found.tell(f"a list of {counted(len(rows), 'pair')}")
    return sparse_table(rows, columns, values, a.nodes, b.nodes, whole.source)


def _matrix_of(grid: Grid, a: Graph, b: Graph) -> Block | None:
    """Return a table that is a matrix. A narrow one could be a list, unless it has all of B."""
    if grid.column is not None or min(grid.shape) < 2:
        return None
    across = grid.names(0, slice(1, None))
    cornered = not is_number(grid.cells[0, 0]) and not a.names.candidates(grid.cells[0, 0])
    if cornered and all(map(b.names.candidates, across)) and len(across) >= min(len(b), 4):
        return Block(grid[1:, 1:], grid[1:, :1], grid[:1, 1:])
    numbers = all(map(is_number, grid.cells[0, grid.filled[0]]))
    if grid.shape == (len(a), len(b)) and len(b) > 3 and numbers:
        return Block(grid)
    if cornered and not grid.filled[0, 0] and len(across) > 3:
        b.names.match(across, grid.source)  # says which heading is no node
    return None


def _names(column: Grid, graph: Graph) -> list[str]:
    names = column.names(slice(None), 0)
    plain = plain_names(names)
    return names if plain == names or all(map(graph.names.candidates, names)) else plain


def _is_counted(graph: Graph) -> bool:
    """Tell whether a graph's nodes are in the order of a matrix with no names."""
    places = range(len(graph))
    return any(all(graph.names.candidates(k + first) == [k] for k in places) for first in (0, 1))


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
