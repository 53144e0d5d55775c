"""Two graphs, as the loop takes them."""

import hashlib
from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.colony import BaseColony
from qaptain.kinds.matching.model.pair import GraphPair
from qaptain.kinds.matching.orientation import Orientation
from qaptain.kinds.matching.task import MatchTask


class MatchColony(BaseColony[MatchTask]):
    """What the method for graphs works with."""

    def random(self, count: int) -> Array:
        """Return the first match, which beyond the user's start is as random as the numbering."""
        return np.tile(self.task.first, (count, 1))


class MatchFormulation:
    """Two graphs as a formulation, and as its own encoding. It has no target."""

    colony_type, stand_in, caveat, only_solution = MatchColony, "", "", None

    def __init__(self, graphs: GraphPair, orientation: Orientation) -> None:
        self._graphs, self._orientation = graphs, orientation
        smaller, larger = sorted((len(graphs.a), len(graphs.b)))
        self.fallback = orientation.decode(orientation.first)
        self.starts = np.zeros((0, smaller), np.int32)
        self.settled = len(graphs.fixed) >= min(smaller, larger - 1)
        self.check_seconds = 4e-7 * sum(layer.nnz for layer in graphs.a.layers)

    @cached_property
    def task(self) -> MatchTask:
        """What the method searches."""
        return MatchTask(self._graphs, self._orientation)

    def fingerprint(self) -> str:
        """Return a digest of everything that decides which matches are best, and of the start."""
        graphs, digest = self._graphs, hashlib.sha256()
        for table in *graphs.a.layers, *graphs.b.layers, graphs.similarity:
            digest.update(f"{table.shape}{table.dtype.kind}".encode())
            for part in table.indptr.astype(np.int64), table.indices.astype(np.int64), table.data:
                digest.update(part.tobytes())
        digest.update(np.unique(graphs.fixed, axis=0).astype(np.int64).tobytes())
        # What is left at its default adds nothing, so that earlier checkpoints still fit.
        bans = np.transpose(graphs.forbidden.nonzero())
        for name, pairs in ("forbidden", bans), ("start", graphs.start):
            if len(pairs):
                digest.update(name.encode() + np.unique(pairs, axis=0).astype(np.int64).tobytes())
        if graphs.objective != "product":
            digest.update(graphs.objective.encode())
        return digest.hexdigest()

    def encode(self, method: Any) -> Any:
        """Return the encoding, whose task is built when it is first used."""
        return self

    def decode(self, rows: Array) -> Array:
        """Return assignments in the user's terms."""
        return np.array(list(map(self._orientation.decode, rows)))

    def user_cost(self, cost: Any) -> Any:
        """Return a cost's score."""
        score = float(self._orientation.score(-cost))
        return round(score) if self._graphs.integral else score
