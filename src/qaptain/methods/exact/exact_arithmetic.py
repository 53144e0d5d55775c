"""Finishing with no rounding at all, where floating point could not tell answers apart."""

import itertools
import math

import numpy as np

from qaptain.arrays import Array
from qaptain.search.qap.request import Request

_WORK = 4 * 10**6  # products of Python's integers, which take a few tenths of a second


def enumerated_optimum(request: Request) -> Array | None:
    """Return the best of all assignments, or None if there are too many to price."""
    rules = request.problem.constraints
    slots, free = len(rules.slots), len(rules.free)
    if free > 10 or math.perm(slots, free) * len(rules.facilities) ** 2 > _WORK:
        return None
    rows = rules.complete(np.array(list(itertools.permutations(range(slots), free)), np.intp))
    rows = rows[request.admitted(rows)]
    return rows[request.exact_costs(rows).argmin()]


def descended(request: Request, assignment: Array) -> Array:
    """Make the best swap, or move to a spare place, while one gains and the work allows."""
    rules, work = request.problem.constraints, 2 * _WORK
    while (work := work - len(rules.free) * len(rules.slots) * len(assignment) ** 2 // 2) > 0:
        rows = [assignment]
        spare = np.flatnonzero(
            np.bincount(assignment, minlength=len(rules.locations)) < rules.capacities
        )
        for i, j in itertools.combinations(rules.free, 2):
            rows.append(assignment.copy())
            rows[-1][[i, j]] = assignment[[j, i]]
        for i, place in itertools.product(rules.free, spare):
            rows.append(assignment.copy())
            rows[-1][i] = place
        allowed = np.array(rows)[request.admitted(np.array(rows))]
        if (best := request.exact_costs(allowed).argmin()) == 0:
            break
        assignment = allowed[best]
    return assignment
