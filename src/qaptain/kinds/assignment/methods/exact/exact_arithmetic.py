"""Finishing with no rounding at all, where floating point could not tell answers apart."""

import itertools

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.assignment.model.request import Request

_WORK = 4 * 10**6  # products of Python's integers, which take a few tenths of a second


def enumerated_optimum(request: Request) -> Array | None:
    """Return the best of all assignments, or None if there are too many to price."""
    rules, most = request.problem.constraints, _WORK // len(request.problem.facilities) ** 2
    rows = np.zeros((1, len(rules.facilities)), np.intp)
    rows[0, list(rules.fixed)] = list(rules.fixed.values())
    placed = list(rules.fixed)
    for i in rules.free:  # place one more facility wherever there is still room
        there = rows[:, placed, None] == np.arange(len(rules.locations))
        parents, places = np.nonzero(there.sum(axis=1) < rules.most_held)
        if len(parents) > most:
            return None
        rows = rows[parents]
        rows[:, i] = places
        placed.append(i)
    rows = rows[request.admitted(rows)]
    return rows[request.exact_costs(rows).argmin()]


def descended(request: Request, assignment: Array) -> Array:
    """Make the best swap, or move to a spare place, while one gains and the work allows."""
    rules, work = request.problem.constraints, 2 * _WORK
    places = max(len(assignment), len(rules.locations))
    while (work := work - 1 - len(rules.free) * places * len(assignment) ** 2 // 2) > 0:
        rows = [assignment]
        spare = np.flatnonzero(
            np.bincount(assignment, minlength=len(rules.locations)) < rules.most_held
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
