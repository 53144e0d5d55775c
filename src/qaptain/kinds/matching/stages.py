"""The two stages of a search for a match: on lists of edges, and then on whole matrices."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.request import BaseRequest
from qaptain.core.results import Presenter
from qaptain.engine.loop.settings import Settings
from qaptain.engine.stages import Ending, Stage
from qaptain.engine.statistics import Statistics
from qaptain.kinds.matching.formulation import MatchFormulation
from qaptain.kinds.matching.methods.rematching import Rematching, has_stalled
from qaptain.kinds.matching.model.pair import GraphPair
from qaptain.kinds.matching.task import Orientation

if TYPE_CHECKING:
    from qaptain.kinds.assignment.solver import AssignmentSolver

_TINY, _SMALL, _LARGEST_DENSE = 12, 150, 3000
_FIRST_SHARE = 0.5  # of a time limit, if the dense stage is to follow
_PAIR_SECONDS = 2e-6  # with less time left for each pair of nodes, that would find nothing


class Stages:
    """Tiny graphs need only the dense stage, and large sparse ones only the sparse stage."""

    dense_solver: "AssignmentSolver"  # once that stage is made

    def __init__(self, kind: Presenter, graphs: GraphPair, settings: Settings) -> None:
        self._kind, self._graphs, self._settings = kind, graphs, settings
        self.orientation = Orientation(graphs, settings.seed or 0)
        self._size = size = max(len(graphs.a), len(graphs.b))
        entries = sum(max(layer.nnz for layer in graph.layers) for graph in (graphs.a, graphs.b))
        self._dense = size <= _SMALL or (size <= _LARGEST_DENSE and entries > size**2 / 2)

    def first(self) -> Stage:
        """Return the stage that the search begins with."""
        if self._size <= _TINY:
            return self._dense_stage(None)
        self._sparse = MatchFormulation(self._graphs, self.orientation)
        unlimited = self._settings.time_limit is None and self._settings.iterations is None
        stalled = self._has_stalled if unlimited or self._dense else None
        following = self._following if self._dense else None
        return Stage(self._sparse, Rematching(), stalled=stalled, following=following)

    def _has_stalled(self, done: Statistics) -> bool:
        """With a time limit, also hand over at half time, but only if the rest is long enough."""
        stalled, limit = has_stalled(self._sparse.task, done), self._settings.time_limit
        if limit is None:
            return stalled
        late = done.last_gain > 0 and done.runtime > _FIRST_SHARE * limit
        return (stalled or late) and done.runtime + _PAIR_SECONDS * self._size**2 < limit

    def _following(self, ending: Ending) -> Stage | None:
        if ending.stop_reason not in ("finished", "iterations"):
            return None
        return self._dense_stage(self.orientation.encode(ending.solutions[0])[None])

    def _dense_stage(self, start: Array | None) -> Stage:
        """Go on as with a layout, whose tabu search is the stronger where n x n numbers are few."""
        from qaptain.kinds.assignment.methods.forage.quick import ShortForage
        from qaptain.kinds.assignment.model.problem import Problem
        from qaptain.kinds.assignment.solver import AssignmentSolver

        orientation = self.orientation
        flows, distances = ([x.toarray() for x in orientation.layers(side)] for side in (0, 1))
        anchor, similarity = orientation.anchor(), orientation.similarity()
        gains = [similarity.toarray(), *[None] * len(flows[1:])] if similarity.nnz else None
        fixed = np.c_[np.arange(len(anchor)), anchor][anchor >= 0].tolist()
        problem = Problem(flows, distances, placement_cost=gains, fixed=fixed, maximize=True)
        request = BaseRequest(problem, (1,) * len(flows), start)
        self.dense_solver = AssignmentSolver(self._kind, request)
        stage = self.dense_solver.stage(ShortForage(), self._settings)
        return replace(stage, shown=lambda rows: np.array(list(map(orientation.decode, rows))))
