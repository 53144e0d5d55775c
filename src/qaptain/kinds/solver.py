"""Searching a floor or rows, and checking every layout that comes back."""

import math
import warnings
from typing import Any

import numpy as np

from qaptain.api.rectangles.results import RectangleFront, RectangleSolution
from qaptain.core.arrays import Array, Number, is_whole
from qaptain.core.errors import Infeasible, InputError, quoted
from qaptain.core.front_thinning import non_dominated, well_spread
from qaptain.core.results import Front
from qaptain.engine.loop.facts import search_facts
from qaptain.engine.loop.main_loop import run_search
from qaptain.engine.loop.settings import Settings
from qaptain.engine.loop.state import SearchState
from qaptain.engine.method import BaseMethod
from qaptain.kinds.assignment.check import fault
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.floor.methods import FloorAnnealing
from qaptain.kinds.floor.model import FloorProblem
from qaptain.kinds.floor.shelves import shelf_packing
from qaptain.kinds.rectangles.formulation import RectangleFormulation
from qaptain.kinds.rectangles.model import RectangleProblem
from qaptain.kinds.rows.methods import SeveralRowAnnealing, SingleRowAnnealing
from qaptain.kinds.rows.model import RowProblem

MAX_POINTS = 2000
"""Each layout of a front is checked in full, so by default it has no more than this."""


def solve_rectangles(
    problem: RectangleProblem,
    weights: tuple[Number, ...],
    start: Any,
    method: Method,
    settings: Settings,
) -> RectangleSolution:
    """Find the best layout for one weighted sum."""
    starts = _starts(problem, start)
    search, layouts, costs = _search(
        RectangleFormulation(problem, weights, starts), method, settings
    )
    best = int((costs @ weights).argmin())
    cost, facts = float(costs[best] @ weights), _facts(problem, search, starts)
    optimal = (
        search.proven and isinstance(problem, RowProblem) and _is_precise(problem, weights, cost)
    )
    if search.stop_reason == "optimal" and not optimal:
        facts["stop_reason"] = "finished"
    if not facts["history"] or not math.isclose(facts["history"][-1][1], cost):
        facts["history"].append((facts["time_to_best"], cost))
    return RectangleSolution(
        cost=cost,
        costs=tuple(costs[best].tolist()),
        rectangles=layouts[best],
        assignment=None,  # type: ignore[arg-type]
        optimal=optimal,
        lower_bound=cost if optimal else None,
        start_cost=None if facts["start"] is None else float(np.dot(facts["start_costs"], weights)),
        **facts,
    )


def solve_rectangle_front(
    problem: RectangleProblem, start: Any, method: Method, settings: Settings
) -> RectangleFront:
    """Find the best trade-offs."""
    starts = _starts(problem, start)
    search, layouts, costs = _search(RectangleFormulation(problem, None, starts), method, settings)
    rows = np.flatnonzero(non_dominated(costs))
    kept = rows[well_spread(costs[rows], settings.max_points)]
    kept = kept[np.lexsort(costs[kept].T[::-1])]
    return RectangleFront(
        costs=costs[kept],
        rectangles=layouts[kept],
        assignments=None,  # type: ignore[arg-type]
        thinned=len(kept) < len(rows) or getattr(search.archive, "thinned", False),
        **_facts(problem, search, starts),
    )


def _starts(problem: RectangleProblem, start: Any) -> Array:
    several = isinstance(start, Front) or getattr(start, "ndim", 0) == 3
    given = [] if start is None else list(start) if several else [start]
    return np.array([problem.checked(layout, "The start") for layout in given]).reshape(
        -1, len(problem.facilities), 4
    )


def _search(
    formulation: RectangleFormulation, method: Method, settings: Settings
) -> tuple[SearchState, Array, Array]:
    """Return the search, and the valid layouts with their true costs: the starts, then its own."""
    problem = formulation.problem
    if method.name != "forage":
        raise InputError(
            f'The method {quoted(method.name)} cannot lay out floors or rows. Use "forage".'
        )
    search = run_search(formulation, _method_for(problem), settings)
    found, layouts = search.solutions(), [x for x in formulation.starts if not problem.breaches(x)]
    if search.archive and search.encoding is not None:
        claimed = search.archive.points().costs
        for layout, stated in zip(found, claimed, strict=True):
            if search.encoding.user_cost(stated[0]) is not None:
                _check(formulation, layout, stated)
                layouts.append(layout)
    elif not problem.breaches(found[0]):
        layouts += list(found)
    if not layouts:
        packed = shelf_packing(problem) if isinstance(problem, FloorProblem) else None
        if packed is None:
            raise Infeasible(problem.breaches(found[0]), found[0])
        if search.searched:
            warnings.warn(
                "The search found no valid layout, so this is a plain packing that ignores the "
                "flows. Search for longer, or loosen a shape.",
                stacklevel=4,
            )
        layouts.append(packed)
    return (
        search,
        np.array(layouts),
        np.array([problem.cost(x) for x in layouts]).reshape(len(layouts), -1),
    )


def _method_for(problem: RectangleProblem) -> BaseMethod[Any, Any]:
    if not isinstance(problem, RowProblem):
        return FloorAnnealing()
    return (
        SingleRowAnnealing()
        if min(problem.rows, len(problem.lengths)) == 1
        else SeveralRowAnnealing()
    )


def _check(formulation: RectangleFormulation, layout: Array, stated: Array) -> None:
    if broken := formulation.problem.breaches(layout):
        raise fault(broken[0])
    costs = np.atleast_1d(formulation.problem.cost(layout))
    true = costs if formulation.weights is None else costs @ formulation.weights
    if np.abs(true - stated).max() > 1e-9 * formulation.task.ceiling:
        raise fault("its cost is not what the search took it for")


def _is_precise(problem: RowProblem, weights: tuple[Number, ...], cost: float) -> bool:
    """Tell whether the proof's rounding is under a billionth of the cost."""
    negative = sum(
        w * -flow.sum(where=flow < 0, dtype=float)
        for w, flow in zip(weights, problem.flows, strict=True)
    )
    whole = all(map(is_whole, (*problem.flows, np.array([weights]), problem.lengths[None])))
    largest = abs(cost) + 2 * negative * problem.span
    return bool((whole and largest < 2**50) or 1e-13 * largest <= 1e-9 * abs(cost))


def _facts(problem: RectangleProblem, search: SearchState, starts: Array) -> dict[str, Any]:
    start = starts[0] if len(starts) == 1 else None
    return search_facts(search) | {
        "format": 2,
        "problem": problem,
        "facilities": problem.facilities,
        "locations": (),
        "objectives": problem.objectives,
        "maximize": (False,) * len(problem.objectives),
        "max_moved": None,
        "start": start,
        "start_costs": None
        if start is None
        else tuple(np.atleast_1d(problem.cost(start)).tolist()),
    }
