"""Searching for a match, on lists of edges and then on whole matrices, and checking it."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import fault
from qaptain.core.request import BaseRequest
from qaptain.core.results import Presenter, warn_if_not_searched
from qaptain.engine.loop.checkpoint import seeded
from qaptain.engine.loop.main_loop import run_search
from qaptain.engine.loop.settings import Settings
from qaptain.engine.stages import Ending, Stage
from qaptain.engine.statistics import Statistics
from qaptain.kinds.matching import KIND
from qaptain.kinds.matching.formulation import MatchFormulation
from qaptain.kinds.matching.methods.rematching import Rematching, has_stalled
from qaptain.kinds.matching.model.match import Match
from qaptain.kinds.matching.model.pair import GraphPair
from qaptain.kinds.matching.task import Orientation
from qaptain.kinds.solver import sample_flows

if TYPE_CHECKING:
    from qaptain.kinds.assignment.solver import AssignmentSolver

_TINY, _SMALL, _LARGEST_DENSE = 12, 150, 3000
_FIRST_SHARE = 0.5  # of a time limit, if the dense stage is to follow
_PAIR_SECONDS = 2e-6  # the dense stage needs at least this long for each pair of nodes to gain


class MatchSolver:
    """Tiny graphs need only the dense stage, and large sparse ones only the sparse stage."""

    _dense_solver: "AssignmentSolver"  # once that stage is made

    def __init__(self, graphs: GraphPair, settings: Settings) -> None:
        self._graphs, self._settings = graphs, seeded(settings)
        self._orientation = Orientation(graphs, self._settings.seed or 0)
        self._size = size = max(len(graphs.a), len(graphs.b))
        entries = sum(max(layer.nnz for layer in graph.layers) for graph in (graphs.a, graphs.b))
        self._dense = size <= _SMALL or (size <= _LARGEST_DENSE and entries > size**2 / 2)

    @classmethod
    def warm(cls, kind: Presenter, warm_up: str) -> None:
        """Compile the kernels."""
        graphs = GraphPair(*sample_flows(200, 2) // 95)
        cls(graphs, Settings(iterations=20, seed=1, workers=1)).match()

    def match(self) -> Match:
        """Search, and check the match on the user's own graphs."""
        graphs, search = self._graphs, run_search(self._first_stage(), self._settings)
        facts = search.facts()
        if isinstance(search.formulation, MatchFormulation):
            p = search.solutions()[0]
            claimed = search.best_user_cost
            proven = search.formulation.settled
            # A first epoch may pass while the method is still setting itself up.
            done = search.statistics
            facts["searched"] = bool(proven or search.proven or done.history[1:] or done.moves)
        else:
            answer = self._dense_solver.answer(search)
            p, claimed = self._orientation.decode(answer.layout), sum(answer.costs)
            proven = answer.optimal
        if not graphs.is_valid(p):
            raise fault("the match is not one to one, or drops a fixed pair")
        score = graphs.score(p)
        if claimed is not None and abs(claimed - score) > 1e-9 * graphs.magnitude:
            raise fault("its score is not what the search took it for")
        optimal = bool(proven or graphs.meets_ceiling(p, score))
        if facts["stop_reason"] in ("optimal", "finished"):
            facts["stop_reason"] = "optimal" if optimal else "finished"
        match = Match(
            kind=KIND,
            problem=graphs,
            nodes_a=graphs.a.nodes,
            nodes_b=graphs.b.nodes,
            assignment=p,
            score=score,
            edges_kept=graphs.edges_kept(p),
            optimal=optimal,
            **facts,
        )
        warn_if_not_searched(match, "this match is arbitrary")
        return match

    def _first_stage(self) -> Stage:
        if self._size <= _TINY:
            return self._dense_stage(None)
        self._sparse = MatchFormulation(self._graphs, self._orientation)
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
        return self._dense_stage(self._orientation.encode(ending.solutions[0])[None])

    def _dense_stage(self, start: Array | None) -> Stage:
        """Solve the match as a dense QAP, whose tabu search does better on small graphs."""
        from qaptain.kinds.assignment.methods.forage.quick import ShortForage
        from qaptain.kinds.assignment.model.problem import Problem
        from qaptain.kinds.assignment.solver import AssignmentSolver

        orientation = self._orientation
        flows, distances = ([x.toarray() for x in orientation.layers(side)] for side in (0, 1))
        anchor, similarity = orientation.anchor(), orientation.similarity()
        gains = [similarity.toarray(), *[None] * len(flows[1:])] if similarity.nnz else None
        fixed = np.c_[np.arange(len(anchor)), anchor][anchor >= 0].tolist()
        problem = Problem(flows, distances, placement_cost=gains, fixed=fixed, maximize=True)
        request = BaseRequest(problem, (1,) * len(flows), start)
        self._dense_solver = AssignmentSolver(KIND, request)
        stage = self._dense_solver.stage(ShortForage(), self._settings)
        return replace(stage, shown=lambda rows: np.array(list(map(orientation.decode, rows))))
