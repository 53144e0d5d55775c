"""Deciding whether a problem is searched as a sparse one."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.distances import Distances
from qaptain.core.errors import MAX_LOCATIONS, quoted
from qaptain.core.matrices import COMPACT_FROM
from qaptain.kinds.assignment.methods.forage.single_objective import Forage
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.model.scale import refuse_at_scale
from qaptain.kinds.assignment.task.method import Method

_SAMPLE = 200
_SPARSEST = 20  # at most one pair in so many has a flow


def is_searched_sparse(request: Request, method: Method) -> bool:
    """Tell whether the sparse search is the best or the only one. Refuse what neither can do."""
    problem, rules = request.problem, request.problem.constraints
    if request.generalised:
        return False
    counts = {
        "facilities": len(problem.facilities),
        "locations": len(problem.locations),
        "places, counting capacities": int(rules.room.sum()),
    }
    if obstacle := _obstacle(request, method):
        for noun, count in counts.items():
            refuse_at_scale(obstacle, count, noun)
        return False
    return max(counts.values()) > MAX_LOCATIONS or _pays(request)


def _obstacle(request: Request, method: Method) -> str:
    """Name what the sparse search cannot do, if anything."""
    problem, objectives = request.problem, request.cost_functions
    distance = objectives[0].given_distance
    obstacles = {
        "a front of several objectives": request.weights is None,
        f"the method {quoted(method.name)}": type(method) is not Forage,
        "maximize": any(problem.maximize),
        "max_moved": request.max_moved is not None,
        "forbidden": problem.constraints.banned is not None,
        "placement_cost or move_costs": any(o.placement_cost is not None for o in objectives),
        "a distance for each objective": any(o.given_distance is not distance for o in objectives),
    }
    if found := next((name for name, present in obstacles.items() if present), ""):
        return found
    large = (
        max(problem.constraints.room.sum(), len(problem.facilities), len(problem.locations))
        >= COMPACT_FROM
    )
    return (
        ""
        if large and objectives[0].has_plain_distances
        else "a one-way or negative distance, or one from a location to itself,"
    )


def _pays(request: Request) -> bool:
    rules, objectives = request.problem.constraints, request.cost_functions
    n, distance = len(rules.free), objectives[0].given_distance
    if not all(o.compact and o.ceiling < 2.0**50 for o in objectives):
        return False
    flows = np.concatenate([objective.entries[2] for objective in objectives])
    if not len(flows) or flows.min() < 0:
        return False
    ruled = isinstance(distance, Distances)
    if ruled and rules.room.sum() > max(2000, 8 * n):
        return True
    return n >= COMPACT_FROM and _SPARSEST * len(flows) < n * n and (ruled or _has_shape(distance))


def _has_shape(distance: Array) -> bool:
    """Tell from a sample whether distances are those of a hierarchy, or of a few dimensions."""
    some = np.random.default_rng(0).permutation(len(distance))[:_SAMPLE]
    sample = distance[np.ix_(some, some)].astype(float)
    if all((sample <= np.maximum.outer(away, away)).all() for away in sample[:20]):
        return True
    sample -= sample.mean(axis=0)
    sample -= sample.mean(axis=1, keepdims=True)
    squares = np.sort(np.square(np.linalg.eigvalsh(sample)))
    return bool(squares[-8:].sum() > 0.5 * squares.sum())
