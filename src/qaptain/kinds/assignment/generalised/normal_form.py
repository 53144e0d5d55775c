"""The generalised QAP as methods see it: items to put on locations, at the least cost."""

import copy
from dataclasses import dataclass
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, is_symmetric, is_whole, nearest_columns
from qaptain.engine.kernels.run_state import aligned, round_up
from qaptain.jit.simd import LANES
from qaptain.kinds.assignment.generalised.kernels.structures import (
    BROKEN,
    COUNTS,
    TESTS,
    Limits,
    Network,
    score_all,
)
from qaptain.kinds.assignment.generalised.packing import Packing
from qaptain.kinds.assignment.model.request import Request

_NEARBY = 24


@dataclass(frozen=True, eq=False)
class GqapTask:
    """A solution gives each item's location. Each limit that it breaks adds more than any cost."""

    network: Network
    limits: Limits
    ceiling: float  # no cost is larger in size

    cost_type = np.float64

    def __reduce__(self) -> tuple[Any, ...]:
        return _writable, (self.network, self.limits, self.ceiling)

    @property
    def size(self) -> int:
        """The number of items."""
        return len(self.limits.size)

    @property
    def locations(self) -> int:
        """The number of locations."""
        return len(self.limits.capacity)

    @property
    def objectives(self) -> int:
        """The number of objectives."""
        return len(self.network.linear)

    @property
    def exact(self) -> bool:
        """Whether costs are whole numbers, which add up with no rounding."""
        return self.network.exact

    @property
    def sparse(self) -> bool:
        """Whether a list of an item's partners beats a row over the locations."""
        return 6 * len(self.network.partners) < self.size * self.network.distance.shape[2]

    @property
    def equidistant(self) -> bool:
        """Whether any two locations are as far apart as any others, as tables are."""
        apart = ~np.eye(self.locations, dtype=bool)
        lengths = (distance[:, : self.locations][apart] for distance in self.network.distance)
        return all((own == own[:1]).all() for own in lengths)

    @property
    def worker_bytes(self) -> int:
        """About how much memory each worker needs for itself."""
        return (
            self.size * self.locations * (4 + 8 * len(self.network.objective) * (not self.sparse))
        )

    @property
    def trial_seconds(self) -> float:
        """Estimate the time of one trial, from the sizes alone so that runs can be repeated."""
        edges, width = len(self.network.partners) / self.size, self.network.distance.shape[2]
        each = 2e-9 * edges if self.sparse else 3e-10 * width + 1e-10 * edges
        return (
            4e-8
            + 3e-8 * (self.objectives > 1)
            + each * len(self.network.objective)
            + 6e-9 * (len(self.limits.others) + len(self.limits.quota_of)) / self.size
        )

    def checked(self, assignments: Any) -> Array:
        """Copy solutions into rows that kernels can trust."""
        rows = np.array(assignments, np.int32, order="C", ndmin=2)
        if not self.limits.allowed[np.arange(self.size), rows].all():
            raise ValueError("An item is on a location that it may not take.")
        return rows

    def costs(self, assignments: Any) -> Array:
        """Return a row of costs, one an objective, for each solution."""
        costs, broken = self.scores(assignments)
        return costs + broken * (3 * self.ceiling)

    def new_shares(self) -> Array:
        """Return room to count the members of each quota on each location."""
        return np.zeros((len(self.limits.quota), self.locations), np.int32)

    def scores(self, assignments: Any) -> tuple[Array, Array]:
        """Return the costs with no penalties, and a column of how many limits are broken."""
        rows = self.checked(assignments)
        costs, counts = (
            np.zeros((len(rows), self.objectives)),
            np.zeros((len(rows), COUNTS), np.int64),
        )
        load, shares = np.zeros(self.locations, np.int64), self.new_shares()
        score_all(self.network, self.limits, rows, costs, counts, load, shares)
        return costs, counts[:, [BROKEN]]


def _writable(network: Network, limits: Limits, ceiling: float) -> GqapTask:
    """Rebuild a task that was sent to another process, where arrays may arrive read-only."""
    return GqapTask(copy.deepcopy(network), copy.deepcopy(limits), ceiling)


def build_task(request: Request, packing: Packing) -> GqapTask:
    """Lay a request out for the kernels."""
    objectives, n, m = request.cost_functions, *packing.allowed.shape
    ceiling = max(
        sum(abs(f) * objectives[k].ceiling for k, f in factors.items())
        for factors in request.factors
    )
    linear, terms = np.zeros((len(request.factors), n, m)), list[tuple[int, int, Array, Array]]()
    for k, factors in enumerate(request.factors):
        flows: dict[int, Array] = {}
        for objective, factor in ((objectives[number], f) for number, f in factors.items()):
            flow = factor * _merged(_merged(objective.flow, packing.item).T, packing.item).T
            linear[k] += np.outer(flow.diagonal(), objective.distance.diagonal())
            if objective.placement_cost is not None:
                linear[k] += factor * _merged(objective.placement_cost, packing.item)
            np.fill_diagonal(flow, 0)
            flows[id(objective.distance)] = flows.get(id(objective.distance), 0) + flow
        for key, flow in flows.items():
            distance, t = next(o.distance for o in objectives if id(o.distance) == key), len(terms)
            if is_symmetric(distance):
                terms.append((k, t, flow + flow.T, distance))
            else:
                terms += [(k, t + 1, flow, distance), (k, t, flow.T, distance.T)]
    whole = all(is_whole(x) for x in (*linear, *(matrix for term in terms for matrix in term[2:])))
    network = _network(linear, terms, whole and ceiling < 2.0**50)
    return GqapTask(network, _limits(packing), ceiling or 1.0)


def _merged(matrix: Array, item: Array) -> Array:
    """Add up the rows of each item's facilities."""
    order = np.argsort(item, kind="stable")
    return np.add.reduceat(
        matrix[order], np.searchsorted(item[order], np.arange(item.max() + 1)), dtype=float
    )


def _network(linear: Array, terms: list[tuple[int, int, Array, Array]], exact: bool) -> Network:
    _, n, m = linear.shape
    tails, heads = np.nonzero(np.logical_or.reduce([weight != 0 for _, _, weight, _ in terms]))
    edge = np.zeros((n, n), np.int32)
    edge[tails, heads] = np.arange(1, len(tails) + 1)
    distance = aligned(len(terms) * m * round_up(m, LANES), np.float64).reshape(len(terms), m, -1)
    for block, (*_, lengths) in zip(distance, terms, strict=True):
        block[:, :m] = lengths
    # Negative weights, as in maximising, want partners far apart.
    nearby = nearest_columns(terms[0][3], min(_NEARBY, m), -1 if terms[0][2].sum() < 0 else 1)
    return Network(
        linear=linear,
        distance=distance,
        objective=np.array([term[0] for term in terms], np.int32),
        mirror=np.array([term[1] for term in terms], np.int32),
        starts=1 + np.searchsorted(tails, np.arange(n + 1)),
        partners=np.r_[0, heads].astype(np.int32),
        weight=np.array([np.r_[0.0, weight[tails, heads]] for _, _, weight, _ in terms]),
        edge=edge,
        nearby=nearby,
        exact=bool(exact),
    )


def _limits(packing: Packing) -> Limits:
    rules = [rule for _, rule in packing.groups]
    if unknown := {rule.test for rule in rules} - set(TESTS):
        raise NotImplementedError(f"The kernels have no test {unknown.pop()!r}.")
    ends, group = packing.pairs[:, :2], packing.pairs[:, 2]
    order = np.argsort(ends.ravel(), kind="stable")
    distance = np.array(packing.distance if packing.measured else [[0]], float, order="C")
    away = (
        packing.away
        if packing.away is not None and packing.limits_moves
        else np.zeros((0, 0), np.int32)
    )
    listed = [
        (i, k, count) for k, (own, _) in enumerate(packing.quotas) for i, count in own.items()
    ]
    members = np.array(sorted(listed), np.int32).reshape(-1, 3).T.copy()
    fees = np.zeros((0, 0), np.int64) if packing.fees is None else packing.fees
    return Limits(
        size=packing.size,
        capacity=packing.capacity,
        least=packing.least,
        quota=np.array([most for _, most in packing.quotas], np.int32),
        quota_starts=np.searchsorted(members[0], np.arange(len(packing.size) + 1)),
        quota_of=members[1],
        quota_share=members[2],
        fees=fees,
        budget=packing.budget,
        usual_fee=float(fees.max(axis=1).mean()) if len(fees) else 1.0,
        unit=float(packing.size.mean()) or 1.0,
        uniform=bool(np.ptp(packing.size) == 0),
        allowed=packing.allowed,
        movable=np.flatnonzero(packing.allowed.sum(axis=1) > 1).astype(np.int32),
        starts=np.searchsorted(ends.ravel()[order], np.arange(len(packing.size) + 1)),
        others=ends[:, ::-1].ravel()[order],
        numbers=(order // 2).astype(np.int32),
        test=np.array([rule.test for rule in rules], np.int32)[group],
        limit=np.array([rule.limit for rule in rules], float)[group],
        distance=distance,
        span=float(np.median(np.abs(distance[:200]))) / 4 or 1.0,
        away=away,
        max_moved=packing.max_moved,
    )
