"""The front door: check the arguments, run the search, and check its answer."""

import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.api.results import Front, Solution
from qaptain.core.arrays import Array, Number
from qaptain.core.errors import InputError
from qaptain.core.front_thinning import non_dominated, well_spread
from qaptain.core.system.atomic_files import PathLike
from qaptain.core.weights import checked_weights
from qaptain.engine.loop.facts import search_facts, warn_if_not_searched
from qaptain.engine.loop.progress import Progress
from qaptain.engine.loop.settings import Settings, whole_number
from qaptain.engine.loop.state import SearchState
from qaptain.kinds.assignment.check import check_answer
from qaptain.kinds.assignment.methods import find_method
from qaptain.kinds.assignment.model.assignments import checked_assignments
from qaptain.kinds.assignment.model.costs import cost_table
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.proofs.certified_solution import certified, checked_certify
from qaptain.kinds.assignment.proofs.claims import judge, stated_bound
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.assignment.task.stages import run_assignment
from qaptain.kinds.rectangles.model import RectangleProblem

MAX_POINTS = 250_000
_MAX_PLACEMENTS = 25_000_000  # by default, points times facilities stay within this


def solve(
    problem: Problem | RectangleProblem,
    *,
    method: str | Method = "forage",
    time_limit: float | None = None,
    iterations: int | None = None,
    target: Number | None = None,
    seed: int | None = None,
    workers: int | None = None,
    start: Any = None,
    max_moved: int | None = None,
    weights: Any = None,
    callback: Callable[[Progress], Any] | None = None,
    checkpoint: PathLike | None = None,
    cluster: Any = None,
    certify: float | None = None,
) -> Solution:
    """Find the best assignment for one objective, or for a weighted sum of several.

    With no limit the search stops by itself. Ctrl-C ends it too, and the best so
    far is returned with the ``stop_reason`` "interrupted".

    Parameters
    ----------
    method
        A name, or a configured method object.
    time_limit
        Seconds of search, set-up included and compilation not.
    iterations
        Rounds of the method's outer loop, for each worker.
    target
        Stop at a cost that is at least this good.
    seed
        Without a time limit, the same seed and ``workers`` give the same result.
    workers
        Threads. By default ``forage`` takes every core, and other methods one.
    start
        A layout to begin from. If it meets the constraints, nothing worse comes back.
    max_moved
        The most facilities that may leave their place in ``start``.
    weights
        For several objectives: a list, or a mapping by name.
    callback
        Called with a ``Progress`` several times a second. Return True to stop.
    checkpoint
        A file to save the search to, and to resume from if it exists.
    cluster
        A Dask scheduler's address, or a Dask ``Client``.
    certify
        Seconds to spend on the bound after the search. It stops once the bound meets the cost.
    """
    _check_problem(problem, max_moved)
    certify = checked_certify(certify, problem)
    several = len(problem.objectives) > 1
    if several and weights is None:
        raise InputError(
            f"The problem has {len(problem.objectives)} objectives. Use solve_pareto for the "
            "trade-offs, or give weights for one weighted sum."
        )
    factors = (1,) if weights is None else checked_weights(weights, problem.objectives)
    settings = Settings(
        time_limit, iterations, seed, workers, callback, checkpoint, cluster, target
    )
    chosen = find_method(method, several=False)
    solution: Solution
    if isinstance(problem, RectangleProblem):
        from qaptain.kinds.solver import solve_rectangles

        solution = solve_rectangles(problem, factors, start, chosen, settings)
    else:
        request = _request(problem, factors, start, max_moved)
        solution = find_solution(request, chosen, settings)
        if certify:
            solution = certified(solution, request, certify, settings)
        solution = replace(solution, **_stated(problem))
    warn_if_not_searched(solution)
    return solution if weights is None else replace(solution, weights=factors)


def find_solution(request: Request, method: Method, settings: Settings) -> Solution:
    """Search for one cost, and check the answer and all that is claimed of it."""
    search = run_assignment(request, method, settings)
    found, sign = search.solutions(), request.signs[0]
    costs = request.costs(found[0])
    check_answer(request, search, found, np.array([[request.total(costs)]]))
    verdict = judge(request, search, found[0])
    assignment, start = verdict.assignment, None if request.start is None else request.start[0]
    if start is not None and _is_no_worse(request, search, start, assignment):
        assignment = start.copy()  # on a tie, nobody need move
    costs = costs if np.array_equal(assignment, found[0]) else request.costs(assignment)
    cost, start_costs = request.total(costs), None if start is None else request.costs(start)
    bound, facts = stated_bound(request, verdict, cost), _facts(request, search)
    if not facts["history"] or not math.isclose(facts["history"][-1][1], cost):
        facts["history"].append((facts["time_to_best"], cost))
    if search.stop_reason == "optimal" and not verdict.optimal:
        facts["stop_reason"] = "finished"
    return Solution(
        cost=cost,
        costs=costs,
        assignment=assignment,
        optimal=verdict.optimal,
        lower_bound=bound if sign > 0 else None,
        upper_bound=bound if sign < 0 else None,
        start=start,
        start_costs=start_costs,
        start_cost=None if start_costs is None else request.total(start_costs),
        restarts=search.statistics.restarts,
        restarts_at_best=search.statistics.restarts_at(search.best_cost),
        **facts,
    )


def _is_no_worse(request: Request, search: SearchState, start: Array, found: Array) -> bool:
    if not request.admitted(start[None])[0]:
        return False
    if search.encoding is not None and search.encoding.stand_in:  # floats might see a false tie
        return bool(np.less_equal(*request.exact_costs(np.array([start, found]))))
    return request.minimised(request.costs(start)) <= request.minimised(request.costs(found))


def solve_pareto(
    problem: Problem | RectangleProblem,
    *,
    method: str | Method = "forage",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    workers: int | None = None,
    start: Any = None,
    max_moved: int | None = None,
    max_points: int | None = None,
    callback: Callable[[Progress], Any] | None = None,
    checkpoint: PathLike | None = None,
    cluster: Any = None,
) -> Front:
    """Find the best trade-offs between 2 to 10 objectives.

    The arguments are those of ``solve``, and:

    Parameters
    ----------
    start
        One layout, several, or an earlier ``Front``.
    max_points
        A larger front is thinned evenly to this size. The default is 250,000, and
        less past 100 facilities.
    """
    _check_problem(problem, max_moved)
    if len(problem.objectives) < 2:
        raise InputError("The problem has one objective. Use solve, or give it more flows.")
    most, chosen = whole_number("max_points", max_points, 1), find_method(method, several=True)
    settings = Settings(time_limit, iterations, seed, workers, callback, checkpoint, cluster)
    front: Front
    if isinstance(problem, RectangleProblem):
        from qaptain.kinds import solver as rectangles

        settings.max_points = most or rectangles.MAX_POINTS
        front = rectangles.solve_rectangle_front(problem, start, chosen, settings)
    else:
        settings.max_points = most or min(
            MAX_POINTS, _MAX_PLACEMENTS // max(len(problem.facilities), 1)
        )
        front = replace(
            _find_front(_request(problem, None, start, max_moved), chosen, settings),
            **_stated(problem),
        )
    warn_if_not_searched(front)
    return front


def _find_front(request: Request, method: Method, settings: Settings) -> Front:
    search, most = run_assignment(request, method, settings), settings.max_points
    assignments = search.solutions()
    costs = cost_table(request.cost_functions, assignments)
    check_answer(request, search, assignments, costs)
    minimised = costs * np.array(request.signs)
    if search.encoding is not None and search.encoding.stand_in:
        kept = non_dominated(minimised)
        assignments, costs, minimised = assignments[kept], costs[kept], minimised[kept]
    rows = well_spread(
        minimised, most, _dominating_starts(request, minimised) if len(costs) > most else ()
    )
    rows = rows[np.lexsort(minimised[rows].T[::-1])]
    lone = request.start is not None and len(request.start) == 1
    first = request.start[0] if request.start is not None and lone else None
    return Front(
        costs=costs[rows],
        assignments=assignments[rows],
        thinned=len(rows) < len(costs) or getattr(search.archive, "thinned", False),
        start=first,
        start_costs=None if first is None else request.costs(first),
        **_facts(request, search),
    )


def _stated(problem: Problem) -> dict[str, Any]:
    """Give a result the problem as the user stated it, and a format that can hold that."""
    plain = not problem.constraints.generalised and problem.move_costs is None
    return {"problem": problem, "format": 1 if plain and problem.building is None else 2}


def _check_problem(problem: object, max_moved: int | None) -> None:
    if isinstance(problem, RectangleProblem) and max_moved is not None:
        raise InputError("max_moved is for facilities on locations, not for floors or rows.")
    if not isinstance(problem, Problem | RectangleProblem):
        raise InputError(
            "The first argument must be a Problem: use qaptain.Problem(flow, distance) "
            "or qaptain.read(path)."
        )


def _request(problem: Problem, weights: Any, start: Any, max_moved: int | None) -> Request:
    starts = None if start is None else checked_assignments(problem.constraints, start, "The start")
    max_moved = whole_number("max_moved", max_moved, 0)
    if max_moved is not None and (starts is None or len(starts) != 1):
        raise InputError("max_moved counts moves away from one layout: give that as the start.")
    if problem.move_costs is not None:
        if starts is None:
            warnings.warn(
                "Move costs are left out, since there is no start to move from.", stacklevel=3
            )
        elif len(starts) > 1:
            raise InputError("Move costs count from one layout: give that as the start.")
    return Request(
        problem.moving_from(None if starts is None else starts[0]), weights, starts, max_moved
    )


def _dominating_starts(request: Request, minimised: Array) -> list[int]:
    """Find points that are no worse than the starts, which thinning must spare."""
    if request.start is None:
        return []
    starts = cost_table(request.problem.cost_functions, request.start[:200]) * np.array(
        request.signs
    )
    return [
        int(k) for costs in starts for k in np.flatnonzero((minimised <= costs).all(axis=1))[:1]
    ]


def _facts(request: Request, search: SearchState) -> dict[str, Any]:
    problem = request.problem
    return search_facts(search) | {
        "problem": problem,
        "facilities": problem.facilities,
        "locations": problem.locations,
        "objectives": problem.objectives,
        "maximize": problem.maximize,
        "max_moved": request.max_moved,
    }
