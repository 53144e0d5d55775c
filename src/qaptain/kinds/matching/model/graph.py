"""Turning what users pass as a graph into checked sparse matrices, with the names of its nodes."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from scipy.sparse import coo_array, csr_array, issparse

from qaptain.core.arrays import Array, magnitude
from qaptain.core.errors import MAX_LOCATIONS, InputError, counted, quoted, suggestion
from qaptain.core.matrices import (
    Matrix,
    from_frame,
    graph_entries,
    is_frame,
    is_graph,
    is_mapping,
    real_numbers,
    split_objectives,
    summable,
)
from qaptain.core.names import Names

MAX_NODES = 1_000_000
MAX_ENTRIES = 50_000_000  # that are not 0. An undirected edge is two.
MAX_LAYERS = 10
_LARGEST_WEIGHT = 1e100


class _NodeNames(Names):
    """Nodes, which are also found by their aliases."""

    aliases: Mapping[str, int]

    def candidates(self, name: object) -> list[int]:
        alias = self.aliases.get(str(name))
        return super().candidates(name) if alias is None else [alias]


@dataclass(frozen=True)
class Graph:
    """One matrix for each layer, over the same nodes. Without names, ``nodes`` is a range."""

    layers: tuple[csr_array, ...]
    nodes: Sequence[Hashable]
    source: str
    aliases: Mapping[str, int] = field(default_factory=dict)  # other names, and their nodes

    def __len__(self) -> int:
        return len(self.nodes)

    @cached_property
    def names(self) -> Names:
        """The nodes, to be looked up."""
        names = _NodeNames(self.nodes, f"nodes of {self.source}")
        names.aliases = self.aliases
        return names

    @cached_property
    def _numbered(self) -> bool:
        return any(str(node).isdecimal() for node in self.nodes)

    def index(self, node: Any, where: str) -> int:
        """Look a node up. An integer is a position only if no node is called by a number."""
        if isinstance(node, float) and node.is_integer() and not self.names.candidates(node):
            node = int(node)
        return (self.names.find if self._numbered else self.names.index)(node, where)

    @cached_property
    def undirected(self) -> tuple[bool, ...]:
        """Whether each layer's matrix is symmetric."""
        return tuple(not (layer != layer.T).nnz for layer in self.layers)

    def edges(self, layer: int) -> tuple[Array, Array]:
        """Return the two ends of each of a layer's edges. An undirected one is listed once."""
        tails, heads = self.layers[layer].tocoo().coords
        once = tails <= heads if self.undirected[layer] else slice(None)
        return tails[once], heads[once]

    def squares(self) -> float:
        """Return the sum of the squares of all weights."""
        return float(sum(np.square(layer.data, dtype=float).sum() for layer in self.layers))

    def unweighted(self) -> "Graph":
        """Return the graph in which every edge weighs 1."""
        return replace(self, layers=tuple((x != 0).astype(np.int64) for x in self.layers))

    def description(self) -> str:
        """Say how large the graph is."""
        edges = sum(len(self.edges(k)[0]) for k in range(len(self.layers)))
        kind = "edge" if all(self.undirected) else "directed edge"
        layers = f" in {len(self.layers)} layers" * (len(self.layers) > 1)
        return f"{counted(len(self), 'node')} and {counted(edges, kind)}{layers}"


def check_graph_size(source: str, nodes: int, entries: int = 0) -> None:
    """Refuse a graph past the limits."""
    if nodes > MAX_NODES:
        raise InputError(f"{source}: {nodes:,} nodes is past the limit of {MAX_NODES:,}.")
    if entries > MAX_ENTRIES:
        raise InputError(
            f"{source}: {entries:,} entries that are not 0 is past the limit of {MAX_ENTRIES:,}."
        )


def check_unnamed(weight: Hashable | None, source: str) -> None:
    """Refuse to look a weight up by name in a matrix."""
    if weight not in ("weight", None):
        raise InputError(
            f"weight is {quoted(weight)}, but {source} is a matrix, whose entries are its weights."
        )


def as_graph(data: Any, source: str, weight: Hashable | None = "weight") -> Graph:
    """Copy an array, sparse matrix, DataFrame or NetworkX graph, or a list of them as layers."""
    if isinstance(data, Graph):
        return data
    if isinstance(data, str):
        raise InputError(
            f"{source} must be a matrix or a graph. To match files, run: qaptain match"
        )
    read = isinstance(data, list) and any(isinstance(layer, Graph) for layer in data[:MAX_LAYERS])
    parts = data if read else split_objectives(data)
    if not 1 <= len(parts) <= MAX_LAYERS:
        raise InputError(f"{source} has {len(parts):,} layers. Give 1 to {MAX_LAYERS}.")
    keys = data if is_mapping(data) else range(len(parts))
    labels = [f"{source}[{key!r}]" if parts[1:] else source for key in keys]
    layers = [_one_layer(x, label, weight) for x, label in zip(parts, labels, strict=True)]
    graph = stacked(layers, source)
    return graph.unweighted() if weight is None else graph


def stacked(parts: Sequence[Graph], source: str) -> Graph:
    """Make graphs the layers of one. Named nodes go together by name, and others by position."""
    model = next((part for part in parts if not isinstance(part.nodes, range)), parts[0])
    for part in parts:
        if isinstance(part.nodes, range) and len(part) != len(model):
            raise InputError(
                f"{model.source} has {counted(len(model), 'node')}, but {part.source} "
                f"has {len(part):,}. Layers are over the same nodes."
            )
    parts = [replace(x, nodes=model.nodes) if isinstance(x.nodes, range) else x for x in parts]
    if all(part.nodes == parts[0].nodes for part in parts[1:]):
        layers, nodes = tuple(x for part in parts for x in part.layers), parts[0].nodes
    else:
        nodes = tuple(dict.fromkeys(chain.from_iterable(part.nodes for part in parts)))
        index = {node: k for k, node in enumerate(nodes)}
        _check_shared_names(parts, len(nodes))
        layers = tuple(_renumbered(part, index) for part in parts)
    check_graph_size(source, len(nodes), sum(layer.nnz for layer in layers))
    if not nodes:
        raise InputError(f"{source} has no nodes.")
    return Graph(layers, nodes, source)


def _check_shared_names(parts: Sequence[Graph], distinct: int) -> None:
    if distinct == sum(map(len, parts)) and all(map(len, parts)):
        raise InputError(
            f"{parts[0].source} and {parts[1].source} have no node in common, such as "
            f"{parts[0].nodes[0]!r} or {parts[1].nodes[0]!r}. Layers are over the same nodes."
        )


def _renumbered(part: Graph, index: dict[Hashable, int]) -> csr_array:
    entries, places = part.layers[0].tocoo(), np.array([index[x] for x in part.nodes], np.intp)
    return csr_array((entries.data, tuple(places[x] for x in entries.coords)), (len(index),) * 2)


def _weighed(graph: Any, source: str, weight: Hashable | None) -> Any:
    """Return a NetworkX graph whose attribute "weight" holds another attribute, or 1."""
    if weight == "weight":
        return graph
    names = dict.fromkeys(name for *_, data in graph.edges(data=True) for name in data)
    if weight is not None and graph.number_of_edges() and weight not in list(names):
        hint = suggestion(weight, names)
        raise InputError(f"weight: no edge of {source} has the attribute {quoted(weight)}.{hint}")
    copy = type(graph)()
    copy.add_nodes_from(graph)
    copy.add_weighted_edges_from(
        (*ends, data.get(weight, 1)) for *ends, data in graph.edges(data=True)
    )
    return copy


def _one_layer(data: Any, source: str, weight: Hashable | None) -> Graph:
    if is_graph(data):
        check_graph_size(source, len(data))
        return graph_of(*graph_entries(_weighed(data, source, weight), source), tuple(data), source)
    if isinstance(data, Graph):
        return data
    check_unnamed(weight, source)
    shape: tuple[int, ...] = getattr(data, "shape", ())
    check_graph_size(source, max(shape, default=0))
    if len(shape) == 2 and shape[0] != shape[1] and not (is_frame(data) and shape[1] > 3):
        hint = " Turn a list of edges into a NetworkX graph first." * (shape[1] in (2, 3))
        raise InputError(f"{source} must be square, but is {shape[0]} x {shape[1]}.{hint}")
    if issparse(data):
        return graph_of(*entries_of(data, source), range(shape[0]), source)
    if shape and shape[0] > MAX_LOCATIONS and not is_frame(data):  # a copy would be too large
        check_graph_size(source, 0, int(np.count_nonzero(data)))
        return graph_of(*entries_of(coo_array(data), source), range(shape[0]), source)
    table = (
        from_frame(data, source) if is_frame(data) else Matrix(real_numbers(data, source), source)
    )
    return graph_of_matrix(table)


def graph_of_matrix(table: Matrix) -> Graph:
    """Make a graph of an adjacency matrix."""
    table = table.square()
    check_graph_size(table.source, 0, int(np.count_nonzero(table.values)))
    tails, heads = np.nonzero(table.values)
    nodes = (
        Names(table.rows, "nodes", table.source).labels if table.rows else range(len(table.values))
    )
    return graph_of(tails, heads, table.values[tails, heads], nodes, table.source)


def entries_of(matrix: Any, source: str) -> tuple[Array, Array, Array]:
    """Return the rows, columns and values of a sparse matrix."""
    if matrix.ndim != 2:
        raise InputError(f"{source} must be a matrix, but has {matrix.ndim} dimensions.")
    check_graph_size(source, 0, matrix.nnz)
    entries = coo_array(matrix)
    rows, columns = entries.coords
    values = real_numbers(
        entries.data[None], source, lambda _, k: f"{source}, row {rows[k]}, column {columns[k]}"
    )
    return rows, columns, values.ravel()


def graph_of(
    tails: Array, heads: Array, weights: Array, nodes: Sequence[Hashable], source: str
) -> Graph:
    """Make a graph of one layer from its matrix's entries. Repeated ones add up."""
    return Graph((sparse_table(tails, heads, weights, nodes, nodes, source),), nodes, source)


def sparse_table(
    rows: Array,
    columns: Array,
    values: Array,
    down: Sequence[Hashable],
    across: Sequence[Hashable],
    source: str,
) -> csr_array:
    """Check some entries, and return their matrix, with sorted rows and no stored 0."""
    if not magnitude(values) <= _LARGEST_WEIGHT:
        k = np.argmin(np.abs(values) <= _LARGEST_WEIGHT)
        value = "NaN" if np.isnan(values[k]) else values[k]
        raise InputError(
            f"{source}, from {quoted(down[rows[k]])} to {quoted(across[columns[k]])}: "
            f"the value is {value}, and must be a finite number, within {_LARGEST_WEIGHT:g}."
        )
    table = csr_array((summable(values), (rows, columns)), (len(down), len(across)))
    table.sum_duplicates()
    table.eliminate_zeros()
    return table
