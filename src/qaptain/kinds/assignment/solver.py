"""Searching for an assignment, and checking it and all that is claimed of it."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.front_thinning import non_dominated
from qaptain.core.request import BaseRequest
from qaptain.core.results import Presenter, Solution
from qaptain.engine.loop.settings import Settings
from qaptain.engine.loop.state import SearchState
from qaptain.engine.stages import Stage
from qaptain.kinds.assignment.check import check_answer
from qaptain.kinds.assignment.methods import find_method
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.model.scale import check_at_scale
from qaptain.kinds.assignment.proofs.certified_solution import certified, certified_fields
from qaptain.kinds.assignment.proofs.claims import judge, stated_bound
from qaptain.kinds.assignment.stages import first_stage
from qaptain.kinds.assignment.task.encoding import RequestEncoding
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.assignment.warm_ups import samples
from qaptain.kinds.solver import Answer, Solver

MAX_POINTS = 250_000
_MAX_PLACEMENTS = 25_000_000  # by default, points times facilities stay within this


class AssignmentSolver(Solver):
    request: Request
    samples = staticmethod(samples)

    def __init__(self, kind: Presenter, request: BaseRequest[Problem]) -> None:
        super().__init__(kind, request)
        start, n = request.start, len(request.problem.facilities)
        problem = request.problem.moving_from(None if start is None else start[0])
        self.request = Request(problem, request.weights, start, request.max_moved)
        self.most_points = min(MAX_POINTS, _MAX_PLACEMENTS // max(n, 1))

    @classmethod
    def method(cls, problem: Problem, asked: Any, several: bool) -> Method:
        return find_method(asked, several)

    def stage(self, method: Method, settings: Settings) -> Stage:
        return first_stage(self.request, method, settings)

    def shown_start(self) -> Array | None:
        several = self.request.weights is None
        start = self.request.start
        return super().shown_start() if several or start is None else start[0]

    def answer(self, search: SearchState) -> Answer:
        request, found, start = self.request, search.solutions(), self.shown_start()
        costs = request.costs(found[0])
        check_answer(request, search, found, np.array([[request.total(costs)]]))
        verdict = judge(request, search, found[0])
        assignment = verdict.assignment
        if start is not None and _is_no_worse(request, search, start, assignment):
            assignment = start.copy()  # on a tie, keep the start so that no facility moves
        costs = costs if np.array_equal(assignment, found[0]) else request.costs(assignment)
        bound = stated_bound(request, verdict, request.total(costs))
        return Answer(assignment, costs, verdict.optimal, bound)

    def points(self, search: SearchState) -> tuple[Array, Array]:
        request, assignments = self.request, search.solutions()
        costs = request.problem.costs_of(assignments)
        check_answer(request, search, assignments, costs)
        if search.encoding is None or not search.encoding.stand_in:
            return assignments, costs
        kept = non_dominated(costs * np.array(request.signs))
        return assignments[kept], costs[kept]

    def spared(self, minimised: Array) -> Sequence[int]:
        """Find, for each start, a point that is no worse."""
        request = self.request
        if request.start is None:
            return ()
        starts = request.problem.costs_of(request.start[:200]) * np.array(request.signs)
        return [int(k) for x in starts for k in np.flatnonzero((minimised <= x).all(axis=1))[:1]]

    def check_certifiable(self) -> None:
        problem = self.request.problem
        check_at_scale(len(problem.facilities), len(problem.locations), certify=True)

    def certified(self, found: Solution, seconds: float, settings: Settings) -> Solution:
        return certified(found, self.request, seconds, settings)

    def certified_fields(
        self, layout: Array, seconds: float, callback: Callable[..., Any] | None
    ) -> dict[str, Any]:
        self.check_certifiable()
        return certified_fields(self.request, layout, seconds, callback)


def _is_no_worse(request: Request, search: SearchState, start: Array, found: Array) -> bool:
    if not request.admitted(start[None])[0]:
        return False
    if isinstance(search.encoding, RequestEncoding) and search.encoding.stand_in:
        # Floats might see a false tie.
        return bool(np.less_equal(*request.exact_costs(np.array([start, found]))))
    return request.minimised(request.costs(start)) <= request.minimised(request.costs(found))
