"""A DataFrame that lists edges, as NetworkX's ``to_pandas_edgelist`` writes it."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

from qaptain.kinds.matching.files.edge_tables import graph_of_grid
from qaptain.tables.cells.cell_grid import name_of
from qaptain.tables.cells.memory_tables import is_frame, memory_grid, plain_cell
from qaptain.tables.lists.ends import headed_ends


def with_edges_read(given: Any, source: str, weight: Hashable | None) -> Any:
    """Make an undirected graph of each DataFrame that has a source and a target. Leave all else."""
    if isinstance(given, Mapping) and any(map(is_frame, given.values())):
        return {key: with_edges_read(layer, source, weight) for key, layer in given.items()}
    if isinstance(given, list | tuple) and any(map(is_frame, given[:100])):
        return [with_edges_read(layer, source, weight) for layer in given]
    if not is_frame(given) or not (ends := headed_ends(headings := list(given.columns))):
        return given
    if set(headings) == set(getattr(given, "index", ())):  # nodes called source and target
        return given
    named = weight not in ("weight", None)
    grid = replace(memory_grid(given, source), column=str(weight) if named else None)
    graph = graph_of_grid(grid, None, weight is not None)
    nodes = {name_of(plain_cell(x)): x for j in ends for x in given[headings[j]].to_list()}
    return replace(graph, nodes=tuple(nodes.get(str(name), name) for name in graph.nodes))
