"""A first layout from the flow graph's Laplacian eigenvectors, refined from coarse to fine."""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from qaptain.core.arrays import Array
from qaptain.core.embedding import laplacian_embedding
from qaptain.core.system.blas_threads import one_blas_thread
from qaptain.engine.kernels.run_state import Run
from qaptain.kinds.assignment.sparse.kernels.coarsening import coarsen_whole, new_levels
from qaptain.kinds.assignment.sparse.kernels.geometry import Tree
from qaptain.kinds.assignment.sparse.kernels.spreading import level_cost, smooth, spread
from qaptain.kinds.assignment.sparse.site import NO_SIZES
from qaptain.kinds.assignment.sparse.task import SparseTask

_COARSEST, _LARGEST_EMBEDDED = 300, 1000
_TURNS, _FINALISTS = 24, 4
_SMOOTHINGS, _MOST_ROUNDS = 6, 40


class _Drawing(NamedTuple):
    cost: float
    at: Array  # each vertex's point
    order: Array  # the vertices in the order of the tree's places


def embedded(task: SparseTask, tree: Tree, run: Run, rng: np.random.Generator) -> Array:
    """Return a layout on a tree's places. Halted early, it is rougher."""
    places = np.empty(task.free, np.int32)
    places[_Embedding(task, tree, run).finest(rng).order] = tree.places
    return task.completed(places)


class _Embedding:
    def __init__(self, task: SparseTask, tree: Tree, run: Run) -> None:
        self._task, self._tree, self._run, self._levels = task, tree, run, new_levels(task.graph)
        self._top = coarsen_whole(task.graph, self._levels, run.rng_state, _COARSEST)
        self._keys, self._stack = np.zeros(task.free), np.zeros((len(tree.ranges) + 2, 3), np.int32)
        self._anchors = [_anchors(task)]
        for level in range(self._top):
            sums = [np.bincount(self._parents(level), x) for x in self._anchors[-1].T]
            self._anchors.append(np.column_stack(sums))

    def _vertices(self, level: int) -> slice:
        return slice(*self._levels.bounds[level : level + 2])

    def _parents(self, level: int) -> Array:
        vertices = self._vertices(level)
        return self._levels.parents[vertices] - np.int32(vertices.stop)

    def finest(self, rng: np.random.Generator) -> _Drawing:
        drawing = self._coarsest(rng)
        for level in range(self._top - 1, -1, -1):
            at = drawing.at[self._parents(level)]
            rounds = self._task.free / len(at)  # equal work a level
            drawing = self._relaxed(level, at, min(math.ceil(rounds), _MOST_ROUNDS))
        return drawing

    def _coarsest(self, rng: np.random.Generator) -> _Drawing:
        """Try the lowest eigenvectors in many orientations, since the places have their own."""
        axes, tried = self._tree.centres.shape[1], []
        with one_blas_thread():
            vectors = self._eigenvectors(axes + 2, rng)
            for turn in range(_TURNS if len(vectors) <= _LARGEST_EMBEDDED else 1):
                turning = np.linalg.qr(rng.normal(size=(axes + turn % 3, axes)))[0]
                at = vectors[:, : len(turning)] @ (turning * rng.choice((-1, 1), axes))
                tried.append(self._relaxed(self._top, at, 4))
        tried.sort(key=lambda drawing: drawing.cost)
        finalists = (self._relaxed(self._top, drawing.at, 25) for drawing in tried[:_FINALISTS])
        return min(finalists, key=lambda drawing: drawing.cost)

    def _eigenvectors(self, count: int, rng: np.random.Generator) -> Array:
        """Embed the coarsest level's largest piece. Other pieces lie at random around it."""
        levels, vertices = self._levels, self._vertices(self._top)
        starts = levels.starts[vertices.start : vertices.stop + 1]
        edges, size = slice(starts[0], starts[-1]), len(starts) - 1
        entries = levels.weights[edges], levels.partners[edges] - vertices.start, starts - starts[0]
        graph = csr_array(entries, (size, size))
        pieces = connected_components(graph, directed=False)[1]
        vectors = rng.normal(size=(pieces.max() + 1, count))[pieces]
        main = np.flatnonzero(pieces == np.bincount(pieces, levels.sizes[vertices]).argmax())
        if len(main) > _LARGEST_EMBEDDED:  # the graph would not coarsen, so it has no geometry
            return rng.normal(size=vectors.shape)
        vectors[main] = laplacian_embedding(graph[main][:, main], count)
        return vectors

    def _relaxed(self, level: int, at: Array, rounds: int) -> _Drawing:
        """Spread the vertices over the places, smooth, and repeat. Return the best on the way."""
        levels, anchors, sketch = self._levels, self._anchors[level], self._task.site.sketch
        sizes = levels.sizes[self._vertices(level)] if level else NO_SIZES
        at, spare, order = at.copy(), np.empty(at.shape), np.arange(len(at), dtype=np.int32)
        best = None
        for number in range(rounds):
            # A coarser level's points are on the places already, but eigenvectors are not.
            for _ in range(_SMOOTHINGS if number or level < self._top else 0):
                smooth(levels, level, anchors, at, spare)
                at, spare = spare, at
            spread(self._tree, sizes, at, order, self._keys, self._stack)
            cost = level_cost(levels, level, sketch, anchors, at, spare)
            if best is None or cost < best.cost:
                best = _Drawing(cost, at.copy(), order.copy())
            if self._run.halt[0]:
                break
        assert best is not None
        return best


def _anchors(task: SparseTask) -> Array:
    """Sum each free facility's flows to the pinned ones: times their points, and then alone."""
    graph, n, points = task.graph, task.free, task.site.sketch.points[task.site.count :]
    edges = slice(graph.starts[n], None)
    entries = (
        graph.weights[edges].clip(min=0),
        graph.partners[edges],
        graph.starts[n:] - edges.start,
    )
    flows = csr_array(entries, (len(points), task.size))
    return np.ascontiguousarray((flows.T @ np.c_[points, np.ones(len(points))])[:n])
