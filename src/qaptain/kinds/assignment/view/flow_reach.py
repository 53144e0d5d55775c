"""How far a layout's flows travel: their share at each distance, or at each level."""

import math
from collections.abc import Iterator

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.distances import Hierarchy
from qaptain.core.matrices import is_sparse
from qaptain.core.results import figure
from qaptain.kinds.assignment.model.costs import Objective
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.report.tables import Table

LARGE_FROM = 1001
"""From this many facilities, a layout is shown by its totals and not facility by facility."""
_MOST_CLASSES = 12


def reach_tables(problem: Problem, assignment: Array, start: Array | None) -> Iterator[Table]:
    """Yield a table for each objective whose flows are many and sparse, or on a hierarchy."""
    layouts = [assignment] if start is None else [assignment, start]
    first = problem.cost_functions[0].given_distance
    for name, objective in zip(problem.objectives, problem.cost_functions, strict=True):
        rule = problem.rule if objective.given_distance is first else objective.given_distance
        hierarchy = rule if isinstance(rule, Hierarchy) else None
        # Listing the flows of a large, full matrix would take many times its memory.
        wanted = is_sparse(objective.given_flow) if len(assignment) >= LARGE_FROM else hierarchy
        if wanted and len(objective.entries[2]):
            named = f", for {name}" * (len(problem.objectives) > 1)
            yield _table(objective, hierarchy, layouts, f"How far the flows travel{named}")


def _table(
    objective: Objective, hierarchy: Hierarchy | None, layouts: list[Array], title: str
) -> Table:
    tails, heads, flows = objective.entries
    lengths = [objective.given_distance[p[tails], p[heads]] for p in layouts]
    if hierarchy is None:
        ends = _class_ends(np.concatenate(lengths))
        classes = [np.searchsorted(ends, own) for own in lengths]
        headings, labels = ["Distance, up to"], [[figure(end)] for end in ends.tolist()]
    else:
        classes = [hierarchy.levels_apart(p[tails], p[heads]) for p in layouts]
        headings, labels = ["Between", "Distance"], _levels(hierarchy)
    volumes = np.abs(flows, dtype=float)
    parts = [(classes[0], volumes), (classes[0], volumes * np.abs(lengths[0], dtype=float))]
    parts += [(own, volumes) for own in classes[1:]]
    sums = np.array([np.bincount(own, weights, len(labels)) for own, weights in parts])
    totals = sums.sum(axis=1)
    rows = [
        [*label, *map(_share, sums[:, k], totals)]
        for k, label in enumerate(labels)
        if sums[:, k].any() or (hierarchy is not None and k)
    ]
    shares = ["Share of flow", "Share of cost", "Flow at the start"][: len(parts)]
    return Table(title, [*headings, *shares], rows)


def _levels(hierarchy: Hierarchy) -> list[list[str]]:
    """Describe each number of levels that two locations can be apart, from 0."""
    levels = enumerate(zip(hierarchy.sizes, hierarchy.lengths.tolist(), strict=True), 1)
    rows = [[f"the {size:,} parts of level {k}", figure(length)] for k, (size, length) in levels]
    return [["facilities on one location", "0"], *rows[::-1]]


def _class_ends(lengths: Array) -> Array:
    """Return each distance if there are few, and else 1, 2, 5, 10 and so on."""
    distinct = np.unique(lengths)
    if len(distinct) <= _MOST_CLASSES:
        return distinct
    if not len(positive := distinct[distinct > 0]):
        return distinct[np.linspace(0, len(distinct) - 1, _MOST_CLASSES).astype(int)]
    top = math.ceil(math.log10(positive[-1]))
    ends = np.outer(10.0 ** np.arange(top - _MOST_CLASSES // 3, top + 1), [1, 2, 5]).ravel()
    return np.r_[0, ends]


def _share(part: float, total: float) -> str | None:
    return f"{part / total:.1%}" if total else None
