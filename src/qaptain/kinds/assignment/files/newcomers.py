"""Completing an old seating plan or keyboard, so that a search can start from it."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import listing
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.locations.assignments import checked_assignment, whole_layout
from qaptain.tables.cells.read_log import tell


def with_newcomers(problem: Problem, placed: dict[int, int], source: str) -> Array:
    """Give each facility without a place the cheapest one with room, unless most lack one."""
    rules, objective = problem.constraints, problem.cost_functions[0]
    new = [i for i in range(len(problem.facilities)) if i not in placed]
    if 0 < len(new) <= len(placed):
        flow, distance, allowed = objective.flow, objective.distance, rules.allowed()
        for i in new:
            others, at = np.array(list(placed.items())).T
            load = np.bincount(at, rules.weights[others], len(distance)) + rules.weights[i]
            costs = distance[:, at] @ flow[i, others] + flow[others, i] @ distance[at]
            costs = (costs + flow[i, i] * distance.diagonal()) * (-1 if objective.maximize else 1)
            placed[i] = int(np.lexsort((costs, ~allowed[i], load > rules.capacities))[0])
        tell(
            f"{source} has no place for {listing(problem.facilities[i] for i in new)}. Each starts "
            "on the best one that is free, and moves count from there.",
            warning=True,
        )
    return checked_assignment(rules, whole_layout(rules, placed, source), source)
