"""Matrix Market files."""

from typing import Any

from qaptain.core.errors import InputError
from qaptain.kinds.matching.model.graph import Graph, check_graph_size, entries_of, graph_of
from qaptain.tables.cells.matrix_market import parse_matrix_market


def read_matrix(text: str, source: str) -> Any:
    """Return a file's matrix, as a sparse one."""
    return parse_matrix_market(text, source, check_graph_size)


def read_matrix_market(text: str, source: str) -> Graph:
    """Read an adjacency matrix. Its nodes are named as the file numbers them, from 1."""
    matrix = read_matrix(text, source)
    height, width = matrix.shape
    if height != width or not height:
        raise InputError(f"{source} is {height} x {width}, but a graph's matrix is square.")
    return graph_of(*entries_of(matrix, source), tuple(map(str, range(1, height + 1))), source)
