"""Two graphs to match, and the score of a match, written without the kernels."""

import math
from collections.abc import Hashable, Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array, issparse

from qaptain.core.arrays import Array, Number, magnitude
from qaptain.core.errors import InputError, counted, quoted, suggestion
from qaptain.core.matrices import Matrix, from_frame, is_frame, is_mapping, real_numbers
from qaptain.kinds.matching.model.graph import as_graph, check_graph_size, entries_of, sparse_table
from qaptain.kinds.matching.model.node_pairs import (
    banned_pairs,
    check_shape,
    indices_of,
    listed_pairs,
    one_to_one,
    start_pairs,
)

OBJECTIVES = "product", "difference"


class GraphPair:
    """An assignment gives each node of ``a`` its node of ``b``, or -1.

    ``sign`` is 1 if a higher score is better, and -1 for the difference.
    """

    def __init__(
        self,
        a: Any,
        b: Any,
        fixed: Any = None,
        similarity: Any = None,
        *,
        forbidden: Any = None,
        start: Any = None,
        objective: str = "product",
        weight: Hashable | None = "weight",
    ) -> None:
        if not isinstance(objective, str) or objective not in OBJECTIVES:
            hint = suggestion(objective, OBJECTIVES)
            raise InputError(f"objective cannot be {quoted(objective)}.{hint}")
        self.objective, self.sign = objective, 1 if objective == "product" else -1
        if is_mapping(a) and is_mapping(b) and a.keys() == b.keys():
            b = {key: b[key] for key in a}
        self.a, self.b = as_graph(a, "A", weight), as_graph(b, "B", weight)
        if len(self.a.layers) != len(self.b.layers):
            raise InputError(
                f"{self.a.source} has {counted(len(self.a.layers), 'layer')}, but "
                f"{self.b.source} has {len(self.b.layers)}. They must have as many."
            )
        self.fixed = one_to_one(self.a, self.b, fixed, "fixed")
        self.forbidden = banned_pairs(self.a, self.b, forbidden)
        for i, j in self.fixed[_looked_up(self.forbidden, *self.fixed.T)][:1]:
            pair = f"{quoted(self.a.nodes[i])} and {quoted(self.b.nodes[j])}"
            raise InputError(f"The pair {pair} is both fixed and forbidden.")
        started = start_pairs(self.a, self.b, start)
        self.start, self._started = self._allowed(started), len(started) > 0
        self.similarity = self._checked_similarity(similarity)

    @property
    def integral(self) -> bool:
        """Whether all the data are integers, so that scores are exact."""
        tables = *self.a.layers, *self.b.layers, self.similarity
        return all(table.dtype.kind == "i" for table in tables if table.nnz)

    def score(self, p: Array) -> Number:
        """Return the products plus the similarities, or the squared differences less them."""
        total = sum(_exact_dot(*factors) for factors in self._factors(p))
        return int(total) if self.integral else float(total)

    def _factors(self, p: Array) -> Iterator[tuple[Array, Array]]:
        yield _looked_up(self.similarity, np.arange(len(p)), p), np.full(len(p), self.sign)
        holder = np.full(len(self.b), -1)
        holder[p[p >= 0]] = np.flatnonzero(p >= 0)
        for a, b in zip(self.a.layers, self.b.layers, strict=True):
            ours = a.tocoo()
            met = _looked_up(b, *(p[x] for x in ours.coords))
            if self.objective == "product":
                yield ours.data, met
                continue
            inside = (p[ours.row] >= 0) & (p[ours.col] >= 0)
            yield _differences(ours.data[inside], met[inside])
            theirs = b.tocoo()
            tails, heads = holder[theirs.row], holder[theirs.col]
            alone = theirs.data[(tails >= 0) & (heads >= 0) & (_looked_up(a, tails, heads) == 0)]
            yield alone, alone

    @cached_property
    def bound(self) -> Number:
        """A score that no assignment beats: the weights of both meet in the order of their size."""
        return sum(_exact_dot(*factors) for factors in self._best_factors())

    def _best_factors(self) -> Iterator[tuple[Array, Array]]:
        best = self.similarity.max(axis=1).toarray().clip(min=0)
        yield best, np.full(len(best), self.sign)
        for layers in zip(self.a.layers, self.b.layers, strict=True):
            for one, other in zip(*map(_sorted_weights, layers), strict=True):
                if self.objective == "product":
                    yield one[: len(other)], other[: len(one)]
                elif len(self.a) == len(self.b):  # else the larger graph's weights need not count
                    count = max(len(one), len(other))
                    yield _differences(*(np.pad(x, (0, count - len(x))) for x in (one, other)))

    def meets_bound(self, p: Array, score: Number) -> bool:
        """Tell whether no score could be better. Fractions are added with no rounding."""
        lead = self.sign * (score - self.bound)
        if self.integral or lead < -1e-9 * abs(self.bound):
            return lead >= 0
        terms = [1.0 * one * other for one, other in self._factors(p)]
        terms += [-1.0 * one * other for one, other in self._best_factors()]
        return self.sign * math.fsum(np.concatenate(terms)) >= 0

    @property
    def magnitude(self) -> float:
        """A size that no sum of a score's terms exceeds, against which rounding is judged."""
        if self.objective == "product":
            pairs = zip(self.a.layers, self.b.layers, strict=True)
            edges = sum(np.abs(a.data, dtype=float).sum() * magnitude(b.data) for a, b in pairs)
        else:
            edges = 2 * (self.a.squares() + self.b.squares())
        return float(edges + len(self.a) * magnitude(self.similarity.data))

    def kept(self, p: Array, layer: int) -> Array:
        """Tell for each of a layer's edges in A whether it lands on an edge of B."""
        return _looked_up(self.b.layers[layer], *(p[ends] for ends in self.a.edges(layer))) != 0

    def edges_kept(self, p: Array) -> float:
        """Return the share of A's edges that land on edges of B: 1 if it has none."""
        kept = np.concatenate([self.kept(p, layer) for layer in range(len(self.a.layers))])
        return float(kept.mean()) if len(kept) else 1.0

    def is_valid(self, p: Array) -> bool:
        """Tell whether an assignment is one to one, is full, and keeps to the user's pairs."""
        matched = p[p >= 0]
        return bool(
            len(np.unique(matched)) == len(matched) == min(len(self.a), len(self.b))
            and matched.max() < len(self.b)
            and (p[self.fixed[:, 0]] == self.fixed[:, 1]).all()
            and not _looked_up(self.forbidden, np.arange(len(p)), p).any()
        )

    def _allowed(self, pairs: Array) -> Array:
        """Leave out the pairs that are forbidden, or that have a fixed node."""
        pinned = (np.isin(pairs[:, side], self.fixed[:, side]) for side in (0, 1))
        return pairs[~(_looked_up(self.forbidden, *pairs.T) | np.logical_or(*pinned))]

    def whole_start(self) -> Array | None:
        """Return the start with the fixed pairs, if that is a whole assignment."""
        p, pairs = np.full(len(self.a), -1), np.r_[self.start, self.fixed]
        p[pairs[:, 0]] = pairs[:, 1]
        return p if self._started and len(pairs) == min(len(self.a), len(self.b)) else None

    def _checked_similarity(self, given: Any) -> csr_array:
        shape, name = (len(self.a), len(self.b)), "similarity"
        if given is None:
            return csr_array(shape, dtype=np.int64)
        if is_mapping(given):
            pairs = listed_pairs(given.keys(), name)
            rows, columns = indices_of(self.a, self.b, pairs, name)
            values = real_numbers([list(given.values())], name, lambda _, k: f"{name}, {pairs[k]}")
            entries = rows, columns, values.ravel()
        elif issparse(given):
            check_shape(name, given.shape, shape)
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
        check_shape(name, table.values.shape, (len(down), len(across)))
        rows, columns = np.nonzero(table.values)
        return down[rows], across[columns], table.values[rows, columns]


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


def _differences(one: Array, other: Array) -> tuple[Array, Array]:
    """Return the differences twice, as factors, in Python's integers where int64 could overflow."""
    if one.dtype.kind == other.dtype.kind == "i" and magnitude(one) + magnitude(other) >= 2**63:
        one = one.astype(object)
    return one - other, one - other


def _exact_dot(one: Array, other: Array) -> Any:
    """Multiply and add, in Python's integers where int64 could overflow."""
    if one.dtype.kind == other.dtype.kind == "i":
        if magnitude(one) * magnitude(other) * len(one) >= 2**63:
            return one.astype(object) @ other.astype(object)
    return np.asarray((one * other).sum()).item()
