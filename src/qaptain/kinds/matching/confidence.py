"""How sure each pair of a match is, from searches that know nothing of it."""

import copy

import numpy as np

from qaptain.core.arrays import Array, frozen
from qaptain.engine.loop.progress import Progress
from qaptain.engine.loop.settings import Settings
from qaptain.jit.compiler import clock
from qaptain.kinds.matching.model.match import Match
from qaptain.kinds.matching.solver import MatchSolver

_FEWEST, _MOST = 4, 8  # restarts
_LEAST_ITERATIONS = 30


def confidence_of(match: Match) -> Array:
    """Return for each node of A the share of the restarts that give it the same partner.

    Each has a seed of its own, and so breaks ties in its own way, even if the match was proven at
    once. Together they keep to the match's time limit.
    """
    graphs, limit, began = copy.copy(match.problem), match.time_limit, clock()
    graphs.start = graphs.start[:0]
    iterations = None
    if limit is None and not match.optimal:
        iterations = max(match.iterations // _FEWEST, _LEAST_ITERATIONS)

    def as_good(now: Progress) -> bool:
        slack = 1e-12 * abs(match.score)
        return now.cost is not None and graphs.sign * (match.score - now.cost) <= slack

    agreements: list[Array] = []
    overhead = 0.0  # of a restart, beyond its own limit
    for seed in np.random.default_rng([match.seed, 1]).integers(2**31, size=_MOST).tolist():
        seconds, now = None, clock()
        if limit is not None:
            seconds = (began + limit - now) / max(_FEWEST - len(agreements), 1) - overhead
            if len(agreements) >= _FEWEST and seconds < (now - began) / len(agreements):
                break
            seconds = float(np.clip(seconds, 1e-6, max(limit / _FEWEST, 1e-6)))
        settings = Settings(seconds, iterations, seed, match.workers, as_good)
        found = MatchSolver(graphs, settings).checked_match()
        if found.stop_reason == "interrupted":
            raise KeyboardInterrupt
        overhead = clock() - now - min(found.runtime, seconds or 0)
        agreements.append(found.assignment == match.assignment)
    return frozen(np.mean(agreements, axis=0))
