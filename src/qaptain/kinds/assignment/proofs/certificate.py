"""Spending time on the bound alone, once there is an answer."""

import copy
import math
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.core.errors import warn
from qaptain.engine.loop.main_loop import run_search
from qaptain.engine.loop.progress import Progress
from qaptain.engine.loop.settings import Settings
from qaptain.engine.loop.stopping import STOPPED_BY_USER
from qaptain.kinds.assignment.check import check_answer
from qaptain.kinds.assignment.methods.exact.branch_and_bound import LARGEST
from qaptain.kinds.assignment.methods.exact.convex_bound import ConvexBound
from qaptain.kinds.assignment.methods.exact_search import Exact, relaxation_fits
from qaptain.kinds.assignment.methods.forage.single_objective import Forage
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.proofs.claims import Verdict, judge, stated_bound
from qaptain.kinds.assignment.stages import first_stage
from qaptain.kinds.assignment.task.method import Method

MOST_PLACES = 2000
_CONVEX_STEPS = 200


class Certificate:
    """Tightens the bound on a request's cost. It may come upon a better assignment.

    Attributes
    ----------
    assignment
        The best that is known to keep every rule, or None.
    stop_reason
        That of the last search that it ran.
    """

    def __init__(self, request: Request, assignment: Array | None, bound: Number | None) -> None:
        self._request, self._relaxed = request, _without_rules_between(request)
        self.assignment, self.optimal, self.seconds, self.stop_reason = assignment, False, 0.0, ""
        self._bound = None if bound is None else request.signs[0] * Fraction(bound)

    def bound_for(self, cost: Number) -> Number | None:
        """Return the bound as the user sees it, beside the cost of ``assignment``."""
        return stated_bound(self._request, Verdict(np.zeros(0), self.optimal, self._bound), cost)

    def tighten(self, seconds: float, settings: Settings) -> None:
        """Work for so long, or until the bound meets the cost, or until nothing more would pay."""
        self._limit, self._settings = seconds, settings
        if self.assignment is not None and _is_provable_with_rules(self._request):
            self._run(self._request, Forage(), share=0.8)
            if self.optimal or self.stop_reason in STOPPED_BY_USER:
                return
        places = int(self._relaxed.problem.constraints.room.sum())
        if places > MOST_PLACES:
            warn(f"Nothing is certified: {places:,} places is past the limit of {MOST_PLACES:,}.")
            return
        steps = _CONVEX_STEPS if places > 50 else math.ceil(min(seconds, 1) * _CONVEX_STEPS / 4)
        task = self._run(self._relaxed, ConvexBound(), steps)
        if self.stop_reason != "iterations":
            return
        if relaxation_fits(task) or (task.size <= LARGEST and len(task.model.home)):
            self._run(self._relaxed, Exact())
        else:
            self.stop_reason = "finished"

    def _run(
        self, request: Request, method: Method, iterations: int | None = None, share: float = 1
    ) -> Any:
        """Run a method for a share of the time left, keep what it proves, and return its task."""
        known = [x for x in (request.start, self.assignment) if x is not None]
        request = replace(request, start=np.vstack(known) if known else None)
        left, given = share * max(self._limit - self.seconds, 0), self._settings
        settings = Settings(left, iterations, given.seed, given.workers, self._watch)
        search = run_search(first_stage(request, method, settings), settings)
        found = search.solutions()
        check_answer(request, search, found, np.array([[request.total(request.costs(found[0]))]]))
        self._take(judge(request, search, found[0]))
        self.seconds += search.statistics.runtime
        self.stop_reason = search.stop_reason
        return search.encoding and search.encoding.task

    def _take(self, verdict: Verdict) -> None:
        request, bound, found = self._request, verdict.bound, verdict.assignment
        own = self.assignment
        better = own is None or (
            not np.array_equal(own, found) and np.less(*request.exact_costs(np.array([found, own])))
        )
        if better and request.admitted(found[None])[0]:
            self.assignment, better = found, False
        self.optimal = verdict.optimal and not better
        if verdict.optimal:
            cost = request.minimised(request.costs(found))[0]
            bound = Fraction(cost if isinstance(cost, int) else cost - 1e-9 * abs(cost))
        self._bound = max((x for x in (self._bound, bound) if x is not None), default=None)

    def _watch(self, now: Progress) -> Any:
        callback, request, own = self._settings.callback, self._request, self.assignment
        if callback is None:
            return False
        sign, elapsed = request.signs[0], self.seconds + now.elapsed
        bounds = [float(self._bound)] if self._bound is not None else []
        bounds += [sign * now.bound] if now.bound is not None else []
        now = replace(
            now,
            elapsed=elapsed,
            fraction=min(elapsed / self._limit, 1),
            bound=sign * max(bounds) if bounds else None,
            certifying=True,
        )
        if own is not None and request.generalised:
            cost = request.total(request.costs(own))  # the relaxed best may break a rule
            now = replace(now, cost=cost, _assignments=lambda: own[None])
        return callback(now)


def _is_provable_with_rules(request: Request) -> bool:
    rules = request.problem.constraints
    if not request.generalised or max(len(rules.facilities), len(rules.locations)) > 200:
        return False
    from qaptain.kinds.assignment.generalised.formulation import GqapFormulation
    from qaptain.kinds.assignment.generalised.methods.proof import is_provable
    from qaptain.kinds.assignment.generalised.methods.single_objective import GeneralisedAnnealing

    return is_provable(GqapFormulation(request, 0).encode(GeneralisedAnnealing()).task)


def _without_rules_between(request: Request) -> Request:
    """Leave out the rules and the budget, and let each location hold as many as it could."""
    rules, problem = request.problem.constraints, copy.copy(request.problem)
    if not request.generalised:
        return request
    problem.constraints = replace(
        rules, capacities=rules.most_held, sizes=None, between=(), at_least=None
    )
    return replace(request, problem=problem, budget=None)
