"""``solve`` and ``solve_pareto``: check the arguments, and hand them to the problem's kind."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, SupportsFloat, SupportsIndex

from qaptain.api.request import checked_request
from qaptain.core.arguments import certify_seconds, checked_weights, whole_number
from qaptain.core.errors import InputError, warn
from qaptain.core.problem import BaseProblem
from qaptain.core.request import BaseRequest
from qaptain.core.results import Front, Solution, warn_if_not_searched
from qaptain.core.system.atomic_files import PathLike
from qaptain.engine.loop.progress import Progress
from qaptain.engine.loop.settings import Seed, Settings
from qaptain.kinds import kind_of
from qaptain.kinds.solver import AnyMethod, Solver


def solve(
    problem: BaseProblem,
    *,
    method: str | AnyMethod | type[AnyMethod] = "forage",
    time_limit: SupportsFloat | None = None,
    iterations: SupportsIndex | None = None,
    target: SupportsFloat | None = None,
    seed: Seed | None = None,
    workers: SupportsIndex | None = None,
    start: Any = None,
    max_moved: SupportsIndex | None = None,
    budget: SupportsFloat | None = None,
    weights: Any = None,
    callback: Callable[[Progress], object] | None = None,
    checkpoint: PathLike | None = None,
    cluster: Any = None,
    certify: SupportsFloat | None = None,
) -> Solution:
    """Find the best layout for one objective, or for a weighted sum of several.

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
        An integer, or a NumPy generator to draw one from. Without a time limit, the same
        seed and ``workers`` give the same result.
    workers
        Threads. By default ``forage`` takes every core, and other methods one.
    start
        A layout to begin from. If it meets the constraints, nothing worse comes back.
    max_moved
        The most facilities that may leave their place in ``start``.
    budget
        The most that the move costs may add up to.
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

    Examples
    --------
    >>> import qaptain
    >>> flow = [[0, 5, 2], [5, 0, 3], [2, 3, 0]]
    >>> distance = [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
    >>> solution = qaptain.solve(qaptain.Problem(flow, distance), seed=1)
    >>> solution.cost, solution.optimal
    (24, True)
    """
    kind, seconds = kind_of(problem), certify_seconds(certify)
    if seconds:
        kind.check_option("certify")
    if len(problem.objectives) > 1 and weights is None:
        raise InputError(
            f"The problem has {len(problem.objectives)} objectives. Use solve_pareto for the "
            "trade-offs, or give weights for one weighted sum."
        )
    factors = (1,) if weights is None else checked_weights(weights, problem.objectives)
    settings = Settings.of(
        time_limit, iterations, seed, workers, callback, checkpoint, cluster, target
    )
    solver = _solver(checked_request(problem, factors, start, max_moved, budget))
    if seconds:
        solver.check_certifiable()
    solution = solver.solution(solver.method(problem, method, several=False), settings)
    if seconds:
        solution = solver.certified(solution, seconds, settings)
    warn_if_not_searched(solution)
    return solution if weights is None else replace(solution, weights=factors)


def solve_pareto(
    problem: BaseProblem,
    *,
    method: str | AnyMethod | type[AnyMethod] = "forage",
    time_limit: SupportsFloat | None = None,
    iterations: SupportsIndex | None = None,
    seed: Seed | None = None,
    workers: SupportsIndex | None = None,
    start: Any = None,
    max_moved: SupportsIndex | None = None,
    budget: SupportsFloat | None = None,
    versus_moves: bool = False,
    max_points: SupportsIndex | None = None,
    callback: Callable[[Progress], object] | None = None,
    checkpoint: PathLike | None = None,
    cluster: Any = None,
) -> Front:
    """Find the best trade-offs between 2 to 10 objectives.

    The arguments are those of ``solve``, and:

    Parameters
    ----------
    start
        One layout, several, or an earlier ``Front``.
    versus_moves
        Make the moves from ``start`` one more objective: their number, or their costs if they
        have any. One flow is then enough.
    max_points
        A larger front is thinned evenly to this size. The default is 250,000, and
        less past 100 facilities. For floors and rows it is 2,000.

    Examples
    --------
    >>> import qaptain
    >>> patients = [[0, 5, 0], [5, 0, 0], [0, 0, 0]]
    >>> staff = [[0, 0, 0], [0, 0, 3], [0, 3, 0]]
    >>> problem = qaptain.Problem([patients, staff], [[0, 1, 3], [1, 0, 2], [3, 2, 0]])
    >>> qaptain.solve_pareto(problem, iterations=5, seed=1).costs.tolist()
    [[10, 12], [20, 6]]
    """
    request = checked_request(problem, None, start, max_moved, budget, versus_moves)
    solver = _solver(request)
    if len(problem.objectives) + request.versus_moves < 2:
        raise InputError("The problem has one objective. Use solve, or give it more flows.")
    settings = Settings.of(time_limit, iterations, seed, workers, callback, checkpoint, cluster)
    settings.max_points = whole_number("max_points", max_points, 1) or solver.most_points
    front = solver.front(solver.method(problem, method, several=True), settings)
    warn_if_not_searched(front)
    return front


def _solver(request: BaseRequest[Any]) -> Solver:
    kind = kind_of(request.problem)
    if request.problem.move_costs is not None and request.start is None:
        warn("Move costs are left out, since there is no start to move from.")
    return kind.load(kind.solver)(kind, request)
