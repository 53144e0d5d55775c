"""Searching for an assignment, and checking it and all that is claimed of it."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.core.front_thinning import non_dominated
from qaptain.core.request import BaseRequest
from qaptain.core.results import Presenter, Solution
from qaptain.engine.loop.settings import Settings
from qaptain.engine.loop.state import SearchState
from qaptain.engine.stages import Stage
from qaptain.kinds.assignment.check import check_answer
from qaptain.kinds.assignment.fewest_moves import fewest_moves, renamed_front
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
        self.request = self._each = _searched(request)
        problem, weights = request.problem, request.weights or ()
        if weights[1:] and request.start is not None and problem.move_costs is not None:
            # As an objective of their own, the moves are paid once.
            apart = problem.with_moves_apart(request.start[0], request.signs[0] < 0)
            self.request = replace(self._each, problem=apart, weights=(*weights, 1))
        self.most_points = min(MAX_POINTS, _MAX_PLACEMENTS // max(len(problem.facilities), 1))

    @classmethod
    def method(cls, problem: Problem, asked: Any, several: bool) -> Method:
        return find_method(asked, several)

    def stage(self, method: Method, settings: Settings) -> Stage:
        stage = first_stage(self.request, method, settings)
        # A checkpoint may be of a search that paid for the moves in each objective.
        return (
            stage if self._each is self.request else replace(stage, known_as=self._each.fingerprint)
        )

    def stated_costs(self, layout: Array, searched: Sequence[Number]) -> tuple[Number, ...]:
        return tuple(searched) if self._each is self.request else self._each.costs(layout)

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
        if start is not None:
            assignment = self._with_fewest_moves(assignment, start, search)
        costs = costs if np.array_equal(assignment, found[0]) else request.costs(assignment)
        bound = stated_bound(request, verdict, request.total(costs))
        return Answer(assignment, costs, verdict.optimal, bound)

    def _with_fewest_moves(self, found: Array, start: Array, search: SearchState | None) -> Array:
        """Leave out the moves that gain nothing."""
        request = self.request
        if _is_no_worse(request, search, start, found):
            return start.copy()
        weights, problem = self._asked.weights, self._asked.problem
        return fewest_moves(problem, weights, start, found, partial(_is_no_worse, request, search))

    def points(self, search: SearchState) -> tuple[Array, Array]:
        request, assignments = self.request, search.solutions()
        costs = request.problem.costs_of(assignments)
        check_answer(request, search, assignments, costs)
        start = self.shown_start()
        if (
            start is not None
            and (renamed := renamed_front(self._asked.problem, start, assignments)) is not None
        ):
            assignments = np.where(request.admitted(renamed)[:, None], renamed, assignments)
            costs = request.problem.costs_of(assignments)
        elif search.encoding is None or not search.encoding.stand_in:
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
        proven = certified(found, self.request, seconds, settings)
        if (best := proven.assignment) is found.assignment:
            return proven
        if found.start is not None:
            best = self._with_fewest_moves(best, found.start, None)
        return replace(proven, **self.figures(best, self.request.costs(best)))

    def certified_fields(
        self, layout: Array, seconds: float, callback: Callable[..., Any] | None
    ) -> dict[str, Any]:
        self.check_certifiable()
        return certified_fields(self.request, layout, seconds, callback)


def _searched(asked: BaseRequest[Problem]) -> Request:
    """Put the moves into the objectives. Where all cost the same, a budget limits their number."""
    problem, start, most, budget = asked.problem, asked.start, asked.max_moved, asked.budget
    if start is None:
        return Request(problem, asked.weights)
    if budget is not None and (fees := problem.move_costs) is not None:
        if fees.sum(dtype=float) <= asked.most_spent:
            budget = None
        elif fees.min() == fees.max():
            affordable = int(asked.most_spent // fees[0])
            most, budget = affordable if most is None else min(most, affordable), None
    return Request(
        problem.priced_from(start[0], asked.versus_moves), asked.weights, start, most, budget
    )


def _is_no_worse(request: Request, search: SearchState | None, other: Array, found: Array) -> bool:
    if not request.admitted(other[None])[0]:
        return False
    if search is None or (
        isinstance(search.encoding, RequestEncoding) and search.encoding.stand_in
    ):
        # Floats might see a false tie.
        return bool(np.less_equal(*request.exact_costs(np.array([other, found]))))
    return request.minimised(request.costs(other)) <= request.minimised(request.costs(found))
