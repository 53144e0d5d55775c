"""Graphs with a geometry, such as grids, meshes and road networks: their paths are long."""

import threading
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from qaptain.core.arrays import Array
from qaptain.kinds.matching.kernels.structures import Adjacency
from qaptain.kinds.matching.methods.alignment import Spectrum, spectrum_of
from qaptain.kinds.matching.methods.guide import Guide, widened
from qaptain.kinds.matching.task import MatchTask

_SMALLEST_PIECE = 50
_WIDEST_SHARE = 1 / 6  # a random graph has more of its nodes at one distance from any node
_WIDEST = 1500  # past this, the embedding's factorisation would take too long
_MOST_WEDGES = 150  # paths of two edges, for each node


class Shape:
    """A graph without its weights and directions, and its connected pieces."""

    def __init__(self, graph: Adjacency) -> None:
        n = len(graph.starts) - 1
        self.links = csr_array((np.ones(len(graph.ends)), graph.ends, graph.starts), (n, n))
        self.pieces = connected_components(self.links, connection="strong")[1]
        self.sizes = np.bincount(self.pieces)
        self._spectra: dict[int, Spectrum] = {}
        self._lock = threading.Lock()

    def is_long(self) -> bool:
        """Tell whether the largest piece is narrow, and so is each that takes long to embed."""
        largest = self.sizes.max()
        pieces = np.flatnonzero(self.sizes >= min(largest, 2 * _WIDEST))[:100]
        return largest >= _SMALLEST_PIECE and all(map(self._is_narrow, pieces))

    def _is_narrow(self, piece: int) -> bool:
        """Tell whether few nodes of a piece are equally far from one of its ends."""
        node, size = (self.pieces == piece).argmax(), self.sizes[piece]
        for _ in range(2):
            steps = np.nan_to_num(dijkstra(self.links, indices=node), posinf=-1).astype(int)
            node = steps.argmax()
        return bool(np.bincount(steps[steps >= 0]).max() <= min(_WIDEST_SHARE * size, _WIDEST))

    def spectrum(self, piece: int) -> Spectrum:
        """Embed a piece. The workers share the result."""
        with self._lock:
            if piece not in self._spectra:
                inside = self.pieces == piece
                self._spectra[piece] = spectrum_of(self.links[inside][:, inside])
            return self._spectra[piece]


class Geometry(NamedTuple):
    """Both graphs' shapes, and a guide that looks two steps ahead."""

    a: Shape
    b: Shape
    wide: Guide

    def two_pieces(self, rng: np.random.Generator, p: Array, losses: Array) -> tuple[int, int]:
        """Choose a piece that loses edges, and one like it that others use little."""
        a, b = self.a, self.b
        chances = (np.bincount(a.pieces, losses) + 0.01) ** 2 * (a.sizes >= _SMALLEST_PIECE)
        ours = int(rng.choice(len(chances), p=chances / chances.sum()))
        used = np.bincount(b.pieces[p], (a.pieces != ours) & (losses == 0), len(b.sizes)) / b.sizes
        unlike = np.abs(np.log(b.sizes / a.sizes[ours])) + 0.1 * (used + rng.random(len(used)))
        unlike[b.sizes < _SMALLEST_PIECE] = np.inf
        near = [int(k) for k in np.argsort(unlike)[:4] if unlike[k] < unlike.min() + 0.3]
        values = a.spectrum(ours).values[:4]
        gaps = [np.abs(np.log(b.spectrum(k).values[:4] / values)).mean() for k in near]
        return ours, near[int(np.argmin(unlike[near] + gaps))]


def geometry_of(task: MatchTask, guide: Guide) -> Geometry | None:
    """Return the geometry, if both graphs have one."""
    if any(
        np.square(np.diff(x.starts), dtype=float).mean() > _MOST_WEDGES for x in (task.a, task.b)
    ):
        return None
    a, b = Shape(task.a), Shape(task.b)
    return Geometry(a, b, widened(guide)) if a.is_long() and b.is_long() else None
