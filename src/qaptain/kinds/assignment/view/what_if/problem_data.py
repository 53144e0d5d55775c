"""What the editor's script needs to price a layout and to check its rules."""

import json
import math
from functools import reduce
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, magnitude
from qaptain.core.errors import quoted
from qaptain.core.results import LayoutResult, Solution
from qaptain.kinds.assignment.model.constraints import Constraints
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.model.rules import TOLERANCE, Beside
from qaptain.kinds.assignment.view.cost_breakdown import fee_factor, solution_factors
from qaptain.report.spreadsheets import guarded
from qaptain.tables.cells.cell_grid import name_of

_DISTANCE_BYTES = 5_000_000  # as text, which then packs to half or less
_MOST_LOCATIONS = 1000


def offered_locations(problem: Problem, assignments: Array, drawn: Array) -> Array | None:
    """Choose as many ``drawn`` locations as a page has room for: those in use, then the nearest.

    Return None if far too many are in use.
    """
    used = np.unique(assignments)
    distances = list(
        {id(o.given_distance): o.given_distance for o in problem.cost_functions}.values()
    )
    row_bytes = sum(len(json.dumps(distance[used[0], drawn].tolist())) for distance in distances)
    most = min(math.isqrt(_DISTANCE_BYTES * len(drawn) // row_bytes), _MOST_LOCATIONS)
    if len(used) > max(2 * most, assignments.shape[1] * 2):
        return None
    remoteness = reduce(np.minimum, (distances[0][k, drawn] for k in used)).astype(float)
    remoteness[np.isin(drawn, used)] = -np.inf
    return np.sort(drawn[np.argsort(remoteness, kind="stable")[: max(most, len(used))]])


def problem_data(result: LayoutResult, offered: Array) -> dict[str, Any]:
    """Describe a result's problem, with each location numbered by its place in ``offered``."""
    problem, start = result.problem, result.layout.start
    fees = None if start is None else problem.move_costs
    distances = {id(o.given_distance): o.given_distance for o in problem.cost_functions}
    objectives = [
        {
            "name": str(name),
            "maximize": objective.maximize,
            "integral": objective.integral,
            "large": objective.integral and objective.ceiling > 2.0**52,
            "flow": _rows(objective.flow),
            "distance": list(distances).index(id(objective.given_distance)),
            "placement": None
            if objective.placement_cost is None
            else _rows(objective.placement_cost[:, offered]),
        }
        for name, objective in zip(problem.objectives, problem.cost_functions, strict=True)
    ]
    return {
        "facilities": _names(problem.facilities),
        "locations": _names([problem.locations[k] for k in offered]),
        "fitsCsv": all(map(_fit_csv, (problem.facilities, problem.locations))),
        "offered": offered.tolist(),
        "objectives": objectives,
        "distances": [_rows(table[np.ix_(offered, offered)]) for table in distances.values()],
        "total": _total(result) if isinstance(result, Solution) else None,
        "start": None if start is None else np.searchsorted(offered, start).tolist(),
        "fees": None if fees is None else fees.astype(float).tolist(),
        "wholeFees": fees is None or bool(fees.dtype.kind == "i" and fees.sum(dtype=float) < 2**53),
        "feeFactor": float(fee_factor(result)),
        "versus": str(result.objectives[-1]) if result.versus_moves else None,
        "maxMoved": result.max_moved,
        "budget": result.budget,
        "shape": problem.shape,
        "rules": _rules(problem.constraints, offered),
    }


def _rows(matrix: Array) -> list[list[Any]]:
    """List a matrix, as text if JavaScript would round its integers."""
    large = matrix.dtype.kind == "i" and magnitude(matrix) > 2**53
    return (matrix.astype(str) if large else matrix).tolist()


def _names(labels: Any) -> list[dict[str, str]]:
    return [{"name": str(x), "quoted": quoted(x), "cell": guarded(str(x))} for x in labels]


def _fit_csv(labels: Any) -> bool:
    """Tell whether all names would read back from a CSV file, which drops their outer spaces."""
    return all(name and name_of(name) == name for name in map(str, labels))


def _total(solution: Solution) -> dict[str, Any]:
    """Describe the one cost of a solution, a weighted sum of its objectives."""
    terms = [
        {"objective": m, "factor": str(factor), "integral": isinstance(factor, int)}
        for m, factor in solution_factors(solution).items()
    ]
    name = "Total" if solution.maximizing else "Cost"
    return {"name": name, "maximize": solution.maximizing, "terms": terms}


def _rules(rules: Constraints, offered: Array) -> dict[str, Any]:
    return {
        "fixed": [[i, int(np.searchsorted(offered, place))] for i, place in rules.fixed.items()],
        "banned": None if rules.banned is None else rules.banned[:, offered].astype(int).tolist(),
        "sizes": None if rules.sizes is None else rules.sizes.astype(float).tolist(),
        "capacities": rules.capacities[offered].astype(float).tolist(),
        "atLeast": None if rules.at_least is None else rules.at_least[offered].tolist(),
        "tolerance": TOLERANCE,
        "between": [
            {
                "test": rule.test.name,
                "beside": isinstance(rule, Beside),
                "members": rule.members,
                "limit": rule.limit,
                "text": rule.describe(rules.facilities),
            }
            for rule in rules.between
        ],
    }
