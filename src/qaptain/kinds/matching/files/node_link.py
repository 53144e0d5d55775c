"""JSON with a list of nodes and a list of edges, as NetworkX and D3 write it."""

from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.matrices import summable
from qaptain.core.names import Names
from qaptain.kinds.matching.files.edge_attributes import warn_of_unused, weight_among
from qaptain.kinds.matching.files.edge_entries import entries
from qaptain.kinds.matching.files.node_names import labelled
from qaptain.kinds.matching.model.graph import Graph, check_graph_size, graph_of
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.json_tables import parse_json
from qaptain.tables.cells.numbers import is_number, read_numbers
from qaptain.tables.cells.read_log import tell

_ENDS = "source", "target"


def read_node_link(
    text: str,
    source: str,
    picked: str | None,
    directed: bool | None,
    decimal: str | None,
    weighted: bool,
) -> Graph | None:
    """Read a graph. Return None for other JSON, and for a pick that is no attribute of edges."""
    data = parse_json(text, source) if '"nodes"' in text else None
    if not isinstance(data, dict) or not isinstance(data.get("nodes"), list):
        return None
    edges = data.get("edges", data.get("links"))
    if not isinstance(edges, list) or not all(isinstance(edge, dict) for edge in edges):
        return None
    keys = dict.fromkeys(chain.from_iterable(edges))
    if (edges and not keys.keys() >= set(_ENDS)) or (picked and picked not in keys):
        return None
    ends = [edge.get(end) for edge in edges for end in _ENDS]
    if None in ends:
        raise InputError(f"{source}, entry {ends.index(None) // 2 + 1}: an edge needs two nodes.")
    ends = list(map(name_of, ends))
    ids, labels = _nodes(data["nodes"], set(ends), source)
    index = {node: k for k, node in enumerate(dict.fromkeys(chain(ids, ends)))}
    check_graph_size(source, len(index))
    if not index:
        raise InputError(f"{source} has no nodes.")
    if ids and (unlisted := list(index)[len(ids) :]):
        tell(f"{source}: only edges name {listing(unlisted)}. They are nodes too.", warning=True)
    pairs = np.fromiter(map(index.__getitem__, ends), np.int64, len(ends)).reshape(-1, 2)
    places = Grid(pairs, pairs >= 0, np.arange(len(pairs)) + 1, np.arange(2), source, "JSON")
    places = replace(places, decimal=decimal)
    weights = _weights(edges, list(keys), picked, places) if weighted else None
    if data.get("multigraph") is True and weights is None:
        weights = np.ones(len(pairs), np.int64)
    if data.get("directed") is True:
        directed = True
    elif data.get("directed") is False:
        directed = None if directed else directed
        if data.get("multigraph") is True:  # an edge and its reverse are two, and add up
            pairs.sort(axis=1)
    graph = graph_of(*entries(places, pairs, weights, directed), tuple(index), source)
    return labelled(graph, labels)


def _nodes(listed: list[Any], ends: set[str], source: str) -> tuple[list[str], dict[str, str]]:
    """Return what the edges call each node, and the labels. D3 may refer to nodes by position."""
    nodes = [node if isinstance(node, dict) else {"id": node} for node in listed]
    spellings = [
        [name_of(node[key]) for node in nodes]
        for key in ("id", "key", "name", "label")
        if all(key in node for node in nodes)
    ]
    positions = list(map(str, range(len(nodes))))
    ids = max([*spellings, positions], key=lambda names: len(ends.intersection(names)))
    if nodes and all("id" in node for node in nodes) and not ends.isdisjoint(spellings[0]):
        ids = spellings[0]
    Names(ids, "nodes", source)  # refuses an id that stands twice
    return ids, dict(zip(ids, spellings[0], strict=True)) if ids is positions and spellings else {}


def _weights(edges: list[Any], keys: list[str], picked: str | None, places: Grid) -> Array | None:
    """Return each edge's weight, which is 1 where it is left out."""
    source, attributes = places.source, [key for key in keys if key not in (*_ENDS, "key", "id")]
    weight = picked or weight_among(attributes, None, source)
    if weight is None:
        firsts = {key: next(edge[key] for edge in edges if key in edge) for key in attributes}
        numeric = [key for key, value in firsts.items() if is_number(str(value))]
        if "value" not in numeric and len(numeric) != 1:  # "value" is D3's word
            warn_of_unused(numeric, source)
            return None
        weight = "value" if "value" in numeric else numeric[0]
        tell(f"{source}: {quoted(weight)} is taken as the weight.", warning=weight != "value")
    values = (edge.get(weight, 1) for edge in edges)
    cells = np.fromiter((x if type(x) is float else str(x) for x in values), object)[:, None]
    column = replace(
        places, cells=cells, filled=cells != "", columns=np.array([keys.index(weight)])
    )
    numbers, blank = read_numbers(column)
    for i, j in np.argwhere(blank)[:1]:
        raise InputError(f"{column.at(i, j)}: the weight is blank.")
    return summable(numbers.ravel())
