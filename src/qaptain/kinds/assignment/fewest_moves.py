"""Among answers that cost the same, finding one that is nearer to the start."""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.kinds.assignment.model.constraints import Constraints
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.model.relocation import FacilityRelocation
from qaptain.kinds.assignment.task.interchangeable import equivalence_classes
from qaptain.kinds.locations.chains import chains_between

_MOST_LOCATIONS, _MOST_POINTS = 1500, 2000
_SECONDS = 1  # at most, for taking moves back, as estimated from the sizes


def fewest_moves(
    problem: Problem,
    weights: Sequence[Number] | None,
    start: Array,
    found: Array,
    is_no_worse: Callable[[Array, Array], bool],
) -> Array:
    """Rename the locations that are alike, and take back the moves that gain nothing."""
    if len(problem.locations) > _MOST_LOCATIONS or len(found) > _MOST_LOCATIONS:
        return found
    if classes := _alike_locations(problem):
        renamed = _renamed(problem, classes, start, found)
        found = renamed if is_no_worse(renamed, found) else found
    rules, factors = problem.constraints, problem.factors(weights)
    back = FacilityRelocation(problem.named(start, found), rules, problem.cost_functions, factors)
    if back.ranking_seconds > _SECONDS / 50:  # with so many flows, hardly any move is idle
        return found
    tries, before = _SECONDS / (back.ranking_seconds + 5e-5 * len(rules.between)), None
    while before is not found and (moved := np.flatnonzero(found != start)).size and tries > 0:
        before = found
        for movers in _idle(back, found, moved[:, None].tolist(), chains_between(found, start)):
            undone = found.copy()
            undone[movers] = start[movers]
            if (undone != found).any() and _fits(rules, undone) and (tries := tries - 1) > -1:
                found = undone if is_no_worse(undone, found) else found
    return found


def _idle(
    back: FacilityRelocation, found: Array, *divisions: list[list[int]]
) -> Iterator[list[int]]:
    """Yield the groups of moves that could be taken back at no loss, each by itself."""
    for division in divisions:
        groups = np.full(len(found), -1)
        for k, movers in enumerate(division):
            groups[movers] = k
        yield from compress(division, back.savings(found, groups, in_turn=False) >= 0)


def _fits(rules: Constraints, assignment: Array) -> bool:
    return not np.any(rules.misloaded(rules.loads(assignment[None])))


def renamed_front(problem: Problem, start: Array, points: Array) -> Array | None:
    """Rename the locations that are alike in each point, or return None if there are none."""
    if len(problem.locations) > _MOST_LOCATIONS or len(points) > _MOST_POINTS:
        return None
    classes = _alike_locations(problem)
    return np.array([_renamed(problem, classes, start, p) for p in points]) if classes else None


def _alike_locations(problem: Problem) -> list[Array]:
    """Group the locations that no distance and no placement cost tells apart."""
    objectives, count = problem.cost_functions, len(problem.locations)
    distances = {id(o.given_distance): o.distance for o in objectives}.values()
    rows = [o.placement_cost.T for o in objectives if o.placement_cost is not None]
    rows += [distance.diagonal()[:, None] for distance in distances]
    both_ways = [side for distance in distances for side in (distance, distance.T)]
    labels = equivalence_classes(both_ways, rows, np.arange(count))
    return [np.flatnonzero(labels == k) for k in np.flatnonzero(np.bincount(labels) > 1)]


def _renamed(problem: Problem, classes: list[Array], start: Array, found: Array) -> Array:
    """Within each class, give what a location holds to the one where the most of it started."""
    from scipy.optimize import linear_sum_assignment

    rules, count = problem.constraints, len(problem.locations)
    fees = np.zeros(len(start)) if problem.move_costs is None else problem.move_costs
    kept = np.zeros((count, count))  # the dearest moves are avoided first, and then the most
    np.add.at(kept, (found, start), fees + 1e-9 * (fees.max(initial=0) or 1e9))
    barred = np.zeros((count, count), bool)
    np.logical_or.at(barred, found, ~rules.allowed())
    barred |= np.logical_or(*rules.misloaded(rules.loads(found[None]).T))
    np.fill_diagonal(barred, False)
    names, gains = np.arange(count), np.where(barred, -np.inf, kept)
    for alike in classes:
        names[alike] = alike[linear_sum_assignment(gains[np.ix_(alike, alike)], maximize=True)[1]]
    return names[found]
