"""Searching for a match, on lists of edges and then on whole matrices, and checking it."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from qaptain.core.arrays import Array, Number
from qaptain.core.errors import MAX_OBJECTIVES, fault, warn
from qaptain.core.results import Presenter, warn_if_not_searched
from qaptain.engine.loop.checkpoint import seeded
from qaptain.engine.loop.main_loop import run_search
from qaptain.engine.loop.progress import Progress
from qaptain.engine.loop.settings import Settings
from qaptain.engine.stages import Ending, Stage
from qaptain.engine.statistics import Statistics
from qaptain.kinds.matching import KIND
from qaptain.kinds.matching.formulation import MatchFormulation
from qaptain.kinds.matching.methods.rematching import Rematching, has_stalled
from qaptain.kinds.matching.model.match import Match
from qaptain.kinds.matching.model.pair import GraphPair
from qaptain.kinds.matching.orientation import Orientation
from qaptain.kinds.solver import sample_flows

if TYPE_CHECKING:
    from qaptain.kinds.matching.dense_stage import DenseStage

_TINY, _SMALL, _LARGEST_DENSE = 12, 150, 3000
_FIRST_SHARE = 0.5  # of a time limit, if the dense stage is to follow
_PAIR_SECONDS = 2e-6  # the dense stage needs at least this long for each pair of nodes to gain
_SECONDS_AT_30 = 0.075  # of the dense stage, with no limit. It grows with the size to the fourth.


class MatchSolver:
    """Tiny graphs need only the dense stage, and large sparse ones only the sparse stage."""

    _dense_stage: "DenseStage | None" = None  # once that stage is made

    def __init__(self, graphs: GraphPair, settings: Settings) -> None:
        self._graphs, self._settings = graphs, seeded(settings)
        self._orientation = Orientation(graphs, self._settings.seed or 0)
        self._size = size = max(len(graphs.a), len(graphs.b))
        entries = sum(max(layer.nnz for layer in graph.layers) for graph in (graphs.a, graphs.b))
        self._dense = size <= _SMALL or (size <= _LARGEST_DENSE and entries > size**2 / 2)
        # The tolls are one more objective of the dense stage, which takes only so many.
        self._dense &= len(graphs.a.layers) + self._orientation.has_tolls <= MAX_OBJECTIVES
        self._seconds = _SECONDS_AT_30 * max(size / 30, 1) ** 4 if size > _TINY else math.inf

    @classmethod
    def warm(cls, kind: Presenter, warm_up: str) -> None:
        """Compile the kernels."""
        a, b = sample_flows(200, 2) // 95
        for graphs in GraphPair(a, b), GraphPair(b[:40, :40], b):
            cls(graphs, Settings(iterations=20, seed=1, workers=1)).match()

    def match(self) -> Match:
        """Search, and warn if there was no time for that."""
        match = self.checked_match()
        warn_if_not_searched(match, "this match is arbitrary")
        return match

    def checked_match(self) -> Match:
        """Search, and check the match on the user's own graphs."""
        graphs, orientation = self._graphs, self._orientation
        search = run_search(self._first_stage(), replace(self._settings, callback=self._callback()))
        facts = search.facts()
        if self._dense_stage is None:
            p, claimed = search.solutions()[0], search.best_user_cost
            proven = search.formulation.settled
            # A first epoch may pass while the method is still setting itself up.
            done = search.statistics
            facts["searched"] = bool(proven or search.proven or done.history[1:] or done.moves)
        else:
            p, gain, proven = self._dense_stage.answer(search)
            claimed = orientation.score(gain)
            # A proof on rounded squares says nothing of a score that is lost in their rounding.
            # An integer's last digits always are.
            visible = not graphs.integral and abs(claimed) > 1e-6 * graphs.magnitude
            proven &= visible or not orientation.rounds
        score, start_score = self._checked_score(p, claimed), None
        if (start := graphs.whole_start()) is not None:
            start_score = self._checked_score(start, None)
            if graphs.sign * start_score >= graphs.sign * score:
                p, score = start, start_score
        optimal = bool(proven or graphs.meets_bound(p, score))
        if (
            orientation.rounds
            and not optimal
            and 1e-26 < abs(score) / (graphs.magnitude or 1) < 1e-13
        ):
            warn(
                "The weights differ so little beside their size that the search may miss a better "
                "match. If they share a large offset, as times do, subtract it from both graphs."
            )
        if facts["stop_reason"] in ("optimal", "finished"):
            facts["stop_reason"] = "optimal" if optimal else "finished"
        return Match(
            kind=KIND,
            format=1 if graphs.objective == "product" else 2,
            problem=graphs,
            nodes_a=graphs.a.nodes,
            nodes_b=graphs.b.nodes,
            assignment=p,
            objective=graphs.objective,
            score=score,
            start_score=start_score,
            edges_kept=graphs.edges_kept(p),
            optimal=optimal,
            **facts,
        )

    def _checked_score(self, p: Array, claimed: Number | None) -> Number:
        graphs = self._graphs
        if not graphs.is_valid(p):
            raise fault("the match is not one to one, drops a fixed pair or has a forbidden one")
        score = graphs.score(p)
        if claimed is not None and abs(claimed - score) > 1e-9 * graphs.magnitude:
            raise fault("its score is not what the search took it for")
        return score

    def _callback(self) -> Callable[[Progress], object] | None:
        """Return the user's callback, for which the dense stage's gains are turned into scores."""
        callback, score_of = self._settings.callback, self._orientation.score
        if callback is None or self._graphs.objective == "product":
            return callback

        def in_scores(now: Progress) -> object:
            if self._dense_stage is not None:
                cost, bound = (None if x is None else score_of(x) for x in (now.cost, now.bound))
                now = replace(now, cost=cost, bound=bound)
            return callback(now)

        return in_scores

    def _first_stage(self) -> Stage:
        self._sparse = MatchFormulation(self._graphs, self._orientation)
        if self._dense and self._size <= _TINY:
            return self._dense_from(self._sparse.fallback if len(self._graphs.start) else None)
        unlimited = self._settings.time_limit is None and self._settings.iterations is None
        stalled = self._has_stalled if unlimited or self._dense else None
        following = self._following if self._dense else None
        return Stage(self._sparse, Rematching(), stalled=stalled, following=following)

    def _has_stalled(self, done: Statistics) -> bool:
        """With a time limit, also hand over at half time, but only if the rest is long enough."""
        limit = self._settings.time_limit
        brief = limit is None and self._settings.iterations is None
        stalled = has_stalled(
            self._sparse.task, done, self._seconds / 6 if brief and self._dense else math.inf
        )
        if limit is None:
            return stalled
        late = done.last_gain > 0 and done.runtime > _FIRST_SHARE * limit
        return (stalled or late) and done.runtime + _PAIR_SECONDS * self._size**2 < limit

    def _following(self, ending: Ending) -> Stage | None:
        if ending.stop_reason not in ("finished", "iterations"):
            return None
        return self._dense_from(ending.solutions[0])

    def _dense_from(self, start: Array | None) -> Stage:
        from qaptain.kinds.matching.dense_stage import DenseStage

        self._dense_stage = DenseStage(self._orientation, start)
        return self._dense_stage.stage(self._settings, self._seconds)
