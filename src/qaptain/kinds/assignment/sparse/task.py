"""A large problem as its method sees it: a graph of flows, and places."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from qaptain.core.arrays import Array, inverse, rank_among_equals
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.sparse.kernels.annealing import layout_cost
from qaptain.kinds.assignment.sparse.kernels.coarsening import Graph
from qaptain.kinds.assignment.sparse.site import Site, binary_unit

_HUB = 256  # partners
SHARED_FROM = 20_000
"""From so many facilities, all threads work on one layout."""


class SparseTask:
    """A row gives each facility its place. Partners have nearby numbers, for the cache's sake."""

    objectives, cost_type = 1, np.float64

    def __init__(self, request: Request) -> None:
        rules, functions = request.problem.constraints, request.cost_functions
        factors = request.factors[0]
        flows = [csr_array(functions[m].given_flow, dtype=float) * f for m, f in factors.items()]
        flow = sum(flows[1:], flows[0])
        flow = csr_array(flow + flow.T)
        order = _partners_together(flow)
        pinned = np.array(list(rules.fixed), np.int64)
        self.facilities = np.r_[order[~np.isin(order, pinned)], pinned]
        self.size, self.free = len(order), len(rules.free)
        self.graph, self.unit = _graph(flow[self.facilities], inverse(self.facilities), self.free)
        distance = functions[next(iter(factors))].given_distance
        self.site = Site(distance, rules.slots, np.array(list(rules.fixed.values()), np.int64))
        self.edges = len(self.graph.partners)
        own_starts = 50 * self.edges + 300 * self.size + 20 * self.site.count
        self.worker_bytes = 50 * self.size if self.free >= SHARED_FROM else own_starts
        self.whole = all(functions[m].integral and isinstance(f, int) for m, f in factors.items())
        ceiling = sum(f * functions[m].ceiling for m, f in factors.items())
        rounded = len(self.site.space.matrix) and self.site.space.lengths[0] > 2**24
        self.exact = self.whole and ceiling < 2**52 and not rounded
        self.tolerance = 0 if self.exact else 1e-7 * ceiling  # a matrix is in single precision
        self.lower_bound = None
        if self.graph.weights.min(initial=0) >= 0:
            # With whole distances and no two places at one point, each flow goes at least 1.
            least = self.exact and self.site.is_spaced()
            self.lower_bound = float(least * self.unit * self.graph.weights.sum() / 2)

    def checked(self, assignments: Any) -> Array:
        """Copy layouts into rows that kernels can trust."""
        return np.array(assignments, np.int32, order="C", ndmin=2)

    def costs(self, assignments: Any) -> Array:
        """Return a row with the cost of each layout."""
        costs = [layout_cost(self.graph, self.site.space, p) for p in self.checked(assignments)]
        return self.unit * np.array(costs).reshape(-1, 1)

    def completed(self, places: Array) -> Array:
        """Return the row for the places of the free facilities."""
        return np.r_[places, self.site.count : len(self.site.locations)].astype(np.int32)

    def row_of(self, assignment: Array) -> Array:
        """Return the row for an assignment that keeps the pins and the capacities."""
        wanted, locations = assignment[self.facilities[: self.free]], self.site.locations
        by_location = np.argsort(locations[: self.site.count], kind="stable")
        firsts = np.searchsorted(locations[by_location], wanted)
        return self.completed(by_location[firsts + rank_among_equals(wanted)])

    def assignment_of(self, row: Array) -> Array:
        """Return a row in the user's terms."""
        assignment = np.empty(self.size, np.int64)
        assignment[self.facilities] = self.site.locations[row]
        return assignment


def _partners_together(flow: csr_array) -> Array:
    """Order the facilities breadth first. Hubs are left out: SciPy takes their degree squared."""
    if (hubs := np.diff(flow.indptr) > _HUB).any():
        others = diags_array(1.0 - hubs)
        flow = csr_array(others @ flow @ others)
        flow.eliminate_zeros()
    return np.asarray(reverse_cuthill_mckee(flow, symmetric_mode=True))


def _graph(rows: csr_array, numbers: Array, free: int) -> tuple[Graph, float]:
    """Renumber the columns, and drop flows to oneself. Also return what a weight of 1 stands for.

    That keeps the weights within the range of single precision, which the coarse levels use.
    """
    partners = numbers.astype(np.int32)[rows.indices]
    others = partners != np.repeat(np.arange(len(numbers), dtype=np.int32), np.diff(rows.indptr))
    starts = np.r_[0, np.cumsum(others)][rows.indptr]
    unit = binary_unit(rows.data)
    return Graph(starts, partners[others], rows.data[others] / unit, free), unit
