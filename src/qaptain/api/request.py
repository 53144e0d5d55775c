"""Checking what a call adds to a problem: its start, and the limits on moves from there."""

from typing import Any

from qaptain.core.arguments import whole_number
from qaptain.core.arrays import Number
from qaptain.core.errors import MAX_OBJECTIVES, InputError, quoted
from qaptain.core.given.units import is_amount
from qaptain.core.problem import BaseProblem
from qaptain.core.request import BaseRequest
from qaptain.kinds import kind_of


def checked_request(
    problem: BaseProblem,
    weights: tuple[Number, ...] | None,
    start: Any,
    max_moved: Any = None,
    budget: Any = None,
    versus_moves: bool = False,
) -> BaseRequest[Any]:
    """Return a request. What the call leaves out is as the problem was read."""
    kind = kind_of(problem)
    start = problem.today if start is None else start
    starts = None if start is None else problem.checked_layouts(start, "The start")
    lone = starts is not None and len(starts) == 1
    max_moved = whole_number("max_moved", problem.max_moved if max_moved is None else max_moved, 0)
    versus_moves = versus_moves or problem.versus_moves
    for name, given in ("max_moved", max_moved is not None), ("versus_moves", versus_moves):
        if given:
            kind.check_option(name)
        if given and not lone:
            raise InputError(f"{name} counts moves away from one layout: give that as the start.")
    if versus_moves and weights is not None:
        raise InputError("versus_moves gives a front. Use solve_pareto, and leave out any weights.")
    if versus_moves and len(problem.objectives) == MAX_OBJECTIVES:
        raise InputError(f"With the moves, there are more than {MAX_OBJECTIVES} objectives.")
    if (budget := problem.budget if budget is None else budget) is not None:
        kind.check_option("budget")
        if not is_amount(budget):
            raise InputError(f"The budget must be a number, 0 or more, not {quoted(budget)}.")
        if problem.move_costs is None or starts is None:
            raise InputError("A budget bounds the move costs, so it needs move costs and a start.")
        budget = float(budget)
    if problem.move_costs is not None and starts is not None and not lone:
        raise InputError("Move costs count from one layout: give that as the start.")
    return BaseRequest(problem, weights, starts, max_moved, budget, versus_moves)
