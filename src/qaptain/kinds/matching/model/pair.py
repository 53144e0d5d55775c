"""Two graphs to match, and the score of a match, written without the kernels."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array, issparse

from qaptain.core.arrays import Array, Number, magnitude
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.matrices import Matrix, from_frame, is_frame, is_mapping, real_numbers
from qaptain.kinds.matching.model.graph import (
    Graph,
    as_graph,
    check_graph_size,
    entries_of,
    sparse_table,
)


class GraphPair:
    """An assignment gives each node of ``a`` its node of ``b``, or -1."""

    def __init__(self, a: Any, b: Any, fixed: Any = None, similarity: Any = None) -> None:
        if is_mapping(a) and is_mapping(b) and a.keys() == b.keys():
            b = {key: b[key] for key in a}
        self.a, self.b = as_graph(a, "A"), as_graph(b, "B")
        if len(self.a.layers) != len(self.b.layers):
            raise InputError(
                f"{self.a.source} has {counted(len(self.a.layers), 'layer')}, but "
                f"{self.b.source} has {len(self.b.layers)}. They must have as many."
            )
        self.fixed = self._checked_pairs(fixed)
        self.similarity = self._checked_similarity(similarity)

    @property
    def integral(self) -> bool:
        """Whether all the data are integers, so that scores are exact."""
        tables = *self.a.layers, *self.b.layers, self.similarity
        return all(table.dtype.kind == "i" for table in tables if table.nnz)

    def score(self, p: Array) -> Number:
        """Return the sum of A[i, j] * B[p[i], p[j]] over all layers, plus the similarities."""
        total = sum(_exact_dot(*factors) for factors in self._factors(p))
        return int(total) if self.integral else float(total)

    def _factors(self, p: Array) -> Iterator[tuple[Array, Array]]:
        yield _looked_up(self.similarity, np.arange(len(p)), p), np.ones(len(p), np.int64)
        for a, b in zip(self.a.layers, self.b.layers, strict=True):
            entries = a.tocoo()
            yield entries.data, _looked_up(b, *(p[x] for x in entries.coords))

    @cached_property
    def ceiling(self) -> Number:
        """A score that no assignment exceeds: the largest weights of both meet each other."""
        return sum(_exact_dot(*factors) for factors in self._best_factors())

    def _best_factors(self) -> Iterator[tuple[Array, Array]]:
        best = self.similarity.max(axis=1).toarray().clip(min=0)
        yield best, np.ones(len(best), np.int64)
        for layers in zip(self.a.layers, self.b.layers, strict=True):
            for one, other in zip(*map(_sorted_weights, layers), strict=True):
                yield one[: len(other)], other[: len(one)]

    def meets_ceiling(self, p: Array, score: Number) -> bool:
        """Tell whether nothing could score more. Fractions are added with no rounding."""
        if self.integral or score < (1 - 1e-9) * self.ceiling:
            return score >= self.ceiling
        terms = [1.0 * one * other for one, other in self._factors(p)]
        terms += [-1.0 * one * other for one, other in self._best_factors()]
        return math.fsum(np.concatenate(terms)) >= 0

    @property
    def magnitude(self) -> float:
        """A size that no sum of a score's terms exceeds, against which rounding is judged."""
        pairs = zip(self.a.layers, self.b.layers, strict=True)
        edges = sum(np.abs(a.data, dtype=float).sum() * magnitude(b.data) for a, b in pairs)
        return float(edges + len(self.a) * magnitude(self.similarity.data))

    def kept(self, p: Array, layer: int) -> Array:
        """Tell for each of a layer's edges in A whether it lands on an edge of B."""
        return _looked_up(self.b.layers[layer], *(p[ends] for ends in self.a.edges(layer))) != 0

    def edges_kept(self, p: Array) -> float:
        """Return the share of A's edges that land on edges of B: 1 if it has none."""
        kept = np.concatenate([self.kept(p, layer) for layer in range(len(self.a.layers))])
        return float(kept.mean()) if len(kept) else 1.0

    def is_valid(self, p: Array) -> bool:
        """Tell whether an assignment is one to one, is full, and keeps the fixed pairs."""
        matched = p[p >= 0]
        return bool(
            len(np.unique(matched)) == len(matched) == min(len(self.a), len(self.b))
            and matched.max() < len(self.b)
            and (p[self.fixed[:, 0]] == self.fixed[:, 1]).all()
        )

    def _checked_pairs(self, given: Any) -> Array:
        pairs = [] if given is None else _listed_pairs(given)
        places = [f"fixed, the pair {quoted(one)} and {quoted(other)}" for one, other in pairs]
        return node_pairs(self.a, self.b, pairs, places)

    def _checked_similarity(self, given: Any) -> csr_array:
        shape, name = (len(self.a), len(self.b)), "similarity"
        if given is None:
            return csr_array(shape, dtype=np.int64)
        if is_mapping(given):
            pairs = _listed_pairs(given.keys(), name)
            rows, columns = (
                np.array([graph.index(pair[side], name) for pair in pairs], np.intp)
                for side, graph in enumerate((self.a, self.b))
            )
            values = real_numbers([list(given.values())], name, lambda _, k: f"{name}, {pairs[k]}")
            entries = rows, columns, values.ravel()
        elif issparse(given):
            _check_shape(given.shape, shape)
            entries = entries_of(given, name)
        else:
            entries = self._dense_entries(given, name)
        return sparse_table(*entries, self.a.nodes, self.b.nodes, name)

    def _dense_entries(self, given: Any, name: str) -> tuple[Array, Array, Array]:
        if isinstance(given, Matrix):
            table = given
        else:
            table = (
                from_frame(given, name)
                if is_frame(given)
                else Matrix(real_numbers(given, name), name)
            )
        check_graph_size(name, 0, int(np.count_nonzero(table.values)))
        sides = [(table.rows, self.a), (table.columns, self.b)]
        for k, (labels, graph) in enumerate(sides if is_frame(given) else ()):
            if labels is None and {*map(str, graph.nodes)} == {*map(str, range(len(graph)))}:
                sides[k] = range(len(graph)), graph  # a frame's own numbering names these nodes
        down, across = (
            np.arange(len(graph)) if labels is None else graph.names.match(labels, table.source)
            for labels, graph in sides
        )
        _check_shape(table.values.shape, (len(down), len(across)))
        rows, columns = np.nonzero(table.values)
        return down[rows], across[columns], table.values[rows, columns]


def node_pairs(a: Graph, b: Graph, pairs: list[tuple[Any, Any]], places: list[str]) -> Array:
    """Look pairs of nodes up. No node may be in two of them."""
    found = np.zeros((len(pairs), 2), np.intp)
    for side, graph in enumerate((a, b)):
        partners: dict[int, Any] = {}
        for k, (pair, place) in enumerate(zip(pairs, places, strict=True)):
            node = pair[side]
            found[k, side] = index = graph.index(node, place)
            if index in partners:
                raise InputError(
                    f"{place}: {quoted(node)} of {graph.source} is paired with "
                    f"{quoted(partners[index])} already. A node can be fixed only once."
                )
            partners[index] = pair[1 - side]
    return found


def _listed_pairs(given: Any, name: str = "fixed") -> list[tuple[Any, Any]]:
    if is_frame(given):
        given = given.itertuples(index=False)
    elif hasattr(given, "items"):
        given = given.items()
    elif (
        isinstance(given, tuple)
        and [np.ndim(x) * isinstance(x, np.ndarray) for x in given] == [1, 1]
        and len(given[0]) == len(given[1])
    ):
        given = zip(*(side.tolist() for side in given), strict=True)  # as graspologic takes them
    elif isinstance(given, np.ndarray):
        given = given.tolist()
    try:
        pairs = [() if isinstance(pair, str) else tuple(pair) for pair in given]
    except TypeError:
        pairs = [()]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(f"{name} must hold pairs: a node of A, and then a node of B.")
    return pairs


def _check_shape(shape: tuple[int, ...], wanted: tuple[int, int]) -> None:
    if shape != wanted:
        raise InputError(
            f"similarity is {' x '.join(map(str, shape))}, but must be {wanted[0]} x {wanted[1]}: "
            "a row for each node of A, and a column for each node of B."
        )


def _sorted_weights(layer: csr_array) -> Iterator[Array]:
    """Yield the positive and the negative weights, of loops and of edges, the largest first."""
    entries = layer.tocoo()
    loops = entries.row == entries.col
    for weights in map(np.sort, (entries.data[loops], entries.data[~loops])):
        yield from (weights[weights > 0][::-1], weights[weights < 0])


def _looked_up(table: csr_array, rows: Array, columns: Array) -> Array:
    """Return some entries, with 0 where an index is -1."""
    values, there = np.zeros(len(rows), table.dtype), (rows >= 0) & (columns >= 0)
    if table.nnz and there.any():
        values[there] = table[rows[there], columns[there]]
    return values


def _exact_dot(one: Array, other: Array) -> Any:
    """Multiply and add, in Python's integers where int64 could overflow."""
    if one.dtype.kind == other.dtype.kind == "i":
        if magnitude(one) * magnitude(other) * len(one) >= 2**63:
            return one.astype(object) @ other.astype(object)
    return (one * other).sum().item()
