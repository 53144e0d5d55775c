"""The front door: check the arguments, run the search, and check its answer."""

from collections.abc import Callable
from typing import Any

import numpy as np

from qaptain.api.results import Front, Solution
from qaptain.api.verify_answer import check_answer, proof
from qaptain.arrays import Array, Number
from qaptain.errors import InputError
from qaptain.methods import find_method
from qaptain.methods.exact.lower_bounds import bound_seconds, lower_bound
from qaptain.model.assignments import checked_assignments
from qaptain.model.costs import cost_table
from qaptain.model.front_thinning import well_spread
from qaptain.model.problem import Problem
from qaptain.model.weights import checked_weights
from qaptain.search.formulation import LowerBound
from qaptain.search.loop.main_loop import run_search
from qaptain.search.loop.progress import Progress
from qaptain.search.loop.settings import Settings, whole_number
from qaptain.search.loop.state import SearchState
from qaptain.search.qap.formulation import QapFormulation
from qaptain.search.qap.method import Method
from qaptain.search.qap.request import Request
from qaptain.system.atomic_files import PathLike

MAX_POINTS = 250_000
_MAX_PLACEMENTS = 25_000_000  # by default, points times facilities stay within this


def solve(
    problem: Problem,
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
    """
    _check_problem(problem)
    several = len(problem.objectives) > 1
    if several and weights is None:
        raise InputError(
            f"The problem has {len(problem.objectives)} objectives. Use solve_pareto for the "
            "trade-offs, or give weights for one weighted sum."
        )
    factors = (1,) if weights is None else checked_weights(weights, problem.objectives)
    request = _goal(problem, factors, start, max_moved)
    settings = Settings(
        time_limit, iterations, seed, workers, callback, checkpoint, cluster, target
    )
    bounder = LowerBound(bound_seconds, lower_bound)
    search = run_search(QapFormulation(request), find_method(method, False), settings, bounder)

    found, sign = search.solutions(), request.signs[0]
    assignment, costs = found[0], request.costs(found[0])
    check_answer(request, search, found, np.array([[request.total(costs)]]))
    start_costs = None if request.start is None else request.costs(request.start[0])
    if (
        request.start is not None
        and start_costs is not None
        and request.admitted(request.start[:1])[0]
    ):
        if request.minimised(start_costs) <= request.minimised(costs):  # on a tie, nobody need move
            assignment, costs = request.start[0].copy(), start_costs
    cost = request.total(costs)
    optimal, bound = proof(request, search, cost)
    facts = _facts(request, search)
    if not facts["history"]:
        facts["history"] = [(facts["time_to_best"], cost)]
    return Solution(
        cost=cost,
        costs=costs,
        assignment=assignment,
        optimal=optimal,
        lower_bound=bound if sign > 0 else None,
        upper_bound=bound if sign < 0 else None,
        weights=None if weights is None else factors,
        start=None if request.start is None else request.start[0],
        start_costs=start_costs,
        start_cost=None if start_costs is None else request.total(start_costs),
        **facts,
    )


def solve_pareto(
    problem: Problem,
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
    _check_problem(problem)
    if len(problem.objectives) < 2:
        raise InputError("The problem has one objective. Use solve, or give it more flows.")
    request = _goal(problem, None, start, max_moved)
    default = min(MAX_POINTS, _MAX_PLACEMENTS // max(len(problem.facilities), 1))
    most = whole_number("max_points", max_points, 1) or default
    settings = Settings(
        time_limit, iterations, seed, workers, callback, checkpoint, cluster, max_points=most
    )
    search = run_search(QapFormulation(request), find_method(method, several=True), settings)

    assignments = search.solutions()
    costs = cost_table(problem.cost_functions, assignments)
    check_answer(request, search, assignments, costs)
    minimised = costs * np.array(request.signs)
    rows = well_spread(
        minimised, most, _dominating_starts(request, minimised) if len(costs) > most else ()
    )
    rows = rows[
        np.lexsort(minimised[rows].T[::-1].astype(float if costs.dtype == object else costs.dtype))
    ]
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


def _check_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(
            "The first argument must be a Problem: use qaptain.Problem(flow, distance) "
            "or qaptain.read(path)."
        )


def _goal(problem: Problem, weights: Any, start: Any, max_moved: int | None) -> Request:
    starts = None if start is None else checked_assignments(problem.constraints, start, "The start")
    max_moved = whole_number("max_moved", max_moved, 0)
    if max_moved is not None and (starts is None or len(starts) != 1):
        raise InputError("max_moved counts moves away from one layout: give that as the start.")
    return Request(problem, weights, starts, max_moved)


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
    problem, statistics = request.problem, search.statistics
    return {
        "problem": problem,
        "facilities": problem.facilities,
        "locations": problem.locations,
        "objectives": problem.objectives,
        "maximize": problem.maximize,
        "method": search.method.name,
        "parameters": search.method.parameters,
        "seed": statistics.seed,
        "workers": statistics.workers,
        "time_limit": search.settings.time_limit,
        "max_moved": request.max_moved,
        "iterations": statistics.iterations,
        "runtime": statistics.runtime,
        "time_to_best": statistics.time_to_best,
        "moves": statistics.moves,
        "stop_reason": search.stop_reason,
        "history": [(seconds, value) for seconds, value in statistics.history],
    }
