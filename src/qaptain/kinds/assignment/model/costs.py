"""Costs from the user's own matrices: the check that shares nothing with the kernels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, frozen, is_symmetric, magnitude, slices
from qaptain.core.distances import Distances, Points
from qaptain.core.matrices import Matrix, entries_of, is_sparse

_CHUNK = 1 << 18


@dataclass(frozen=True, eq=False)
class Objective:
    """One cost: flow times distance, plus a cost for each placement.

    The flows may be given as a CSR array, and the distances as ``Distances``. Pricing keeps them
    so. ``flow`` and ``distance`` make them arrays, for what works on whole matrices.
    """

    given_flow: Any
    given_distance: Any
    placement_cost: Array | None
    maximize: bool

    @cached_property
    def flow(self) -> Array:
        """The flows as an array."""
        return frozen(Matrix(self.given_flow, "A matrix of flows").dense().values)

    @property
    def distance(self) -> Array:
        """The distances as an array."""
        given = self.given_distance
        return given.matrix if isinstance(given, Distances) else given

    @property
    def compact(self) -> bool:
        """Whether the flows or the distances are no array."""
        return is_sparse(self.given_flow) or isinstance(self.given_distance, Distances)

    @cached_property
    def has_plain_distances(self) -> bool:
        """Whether distances are the same both ways, never negative, and 0 on the diagonal."""
        given = self.given_distance
        return isinstance(given, Distances) or bool(
            not given.diagonal().any() and given.min(initial=0) >= 0 and is_symmetric(given)
        )

    @cached_property
    def entries(self) -> tuple[Array, Array, Array]:
        """The flows that are not 0: from which facility, to which, and how much."""
        return entries_of(self.given_flow)

    @property
    def flow_count(self) -> int:
        """The most flows that ``entries_in_parts`` can yield."""
        return self.given_flow.nnz if is_sparse(self.given_flow) else self.given_flow.size

    def entries_in_parts(self) -> Iterator[tuple[Array, ...]]:
        """Yield the ``entries`` a few at a time. Listing a full matrix would take much memory."""
        if is_sparse(self.given_flow) or self.flow_count <= _CHUNK:
            parts = slices(len(self.entries[2]), _CHUNK)
            yield from (tuple(x[part] for x in self.entries) for part in parts)
            return
        for part in slices(len(self.flow), _CHUNK // len(self.flow)):
            tails, heads = np.nonzero(self.flow[part])
            yield tails + part.start, heads, self.flow[part][tails, heads]

    @property
    def integral(self) -> bool:
        """Whether every number is stored as an integer."""
        matrices = self.given_flow, self.given_distance, self.placement_cost
        return all(matrix is None or matrix.dtype.kind == "i" for matrix in matrices)

    @cached_property
    def ceiling(self) -> float:
        """A number that no cost, nor any partial sum of one, exceeds in size."""
        n, distance = self.given_flow.shape[0], self.given_distance
        flows = self.given_flow.data[None] if is_sparse(self.given_flow) else self.given_flow
        with np.errstate(over="ignore"):
            flow = sum(float(np.abs(flows[part], dtype=float).sum()) for part in slices(n, 64))
        longest = distance.ceiling if isinstance(distance, Distances) else magnitude(distance)
        placement = 0 if self.placement_cost is None else magnitude(self.placement_cost)
        return flow * float(longest) + n * float(placement)

    @property
    def dtype(self) -> Any:
        """The type that holds every cost: exactly, if the data are integers."""
        if not self.integral:
            return np.float64
        return np.int64 if self.ceiling < 0.999 * 2.0**63 else object

    def with_fees(self, fees: Array) -> "Objective":
        """Return the objective with more to pay for each placement, or less to gain."""
        fees = -fees if self.maximize else fees
        if self.placement_cost is not None:
            fits = magnitude(fees) + magnitude(self.placement_cost) < 2**63
            fees = np.add(fees, self.placement_cost, dtype=None if fits else float)
        return replace(self, placement_cost=fees)

    def shares(self, assignment: Array) -> Array:
        """Return what each facility's placement and outgoing flows cost."""
        n = len(assignment)
        shares = np.zeros(n, self.dtype)
        if self.compact:
            tails, heads, flows = self.entries
            distance, placed = self.given_distance, isinstance(self.given_distance, Points)
            if placed:  # points in the facilities' order save a look-up, which would miss the cache
                distance = distance.reordered(assignment)
            for part in slices(len(flows), _CHUNK // 2):
                ends = tails[part], heads[part]
                near = distance[ends if placed else (assignment[ends[0]], assignment[ends[1]])]
                np.add.at(shares, tails[part], flows[part].astype(self.dtype) * near)
        else:
            for part in slices(n, _CHUNK // max(n, 1)):
                near = self.distance[assignment[part]].take(assignment, axis=1)
                shares[part] = (self.flow[part].astype(self.dtype, copy=False) * near).sum(axis=1)
        if self.placement_cost is not None:
            shares += self.placement_cost[np.arange(n), assignment].astype(self.dtype)
        return shares

    def cost(self, assignment: Array) -> Any:
        """Return the cost of one assignment, as a Python number."""
        total = self.shares(assignment).sum()
        return int(total) if self.integral else float(total)

    def exact_costs(self, assignments: Array) -> Array:
        """Return the cost of each row as a fraction, with no rounding. This is slow."""
        tails, heads, amounts = self.entries
        flows, flow_unit = _as_integers(amounts)
        near, unit = _as_integers(self.given_distance[assignments[:, tails], assignments[:, heads]])
        costs = (near * flows).sum(axis=1, initial=0) * (flow_unit * unit)
        if self.placement_cost is not None:
            rents, unit = _as_integers(
                self.placement_cost[np.arange(assignments.shape[1]), assignments]
            )
            costs = costs + rents.sum(axis=1, initial=0) * unit
        return costs


def _as_integers(values: Array) -> tuple[Array, Fraction]:
    """Return Python integers, and the unit that makes them these values."""
    distinct, index = np.unique(values, return_inverse=True)
    ratios = [value.as_integer_ratio() for value in distinct.tolist()]
    common = max((denominator for _, denominator in ratios), default=1)  # all are powers of 2
    integers = np.array([above * (common // below) for above, below in ratios], object)
    return integers[index].reshape(values.shape), Fraction(1, common)


def negative_mass(flow: Array, distance: Array, placement: Array | None, sign: int = 1) -> float:
    """Bound the size of the sum of a cost's negative terms, once it is multiplied by ``sign``.

    A cost's rounding error is a small part of its own size plus twice this. So a huge
    entry that an assignment does not pay has no bearing on how well its cost is known.
    """
    lengths = -float(distance.min(initial=0)), float(distance.max(initial=0))
    flows = flow.sum(where=flow > 0, dtype=float), -flow.sum(where=flow < 0, dtype=float)
    mass = float(np.dot(flows[::sign], lengths))
    if placement is not None:
        mass -= float((sign * placement.astype(float)).min(axis=1, initial=0).sum())
    return mass


def cost_table(objectives: Sequence[Objective], assignments: Array) -> Array:
    """Return the cost of each of many assignments under each objective."""
    kinds = {objective.dtype for objective in objectives}
    dtype = np.float64 if np.float64 in kinds else object if object in kinds else np.int64
    count, n = assignments.shape
    if count < 64 or n > 256 or any(objective.compact for objective in objectives):
        table = [[objective.cost(p) for objective in objectives] for p in assignments]
        return np.array(table, dtype).reshape(count, len(objectives))
    # Sums below 2^53 are exact in floating point, where matrix products are fast.
    exact = max(objective.ceiling for objective in objectives) < 2.0**53
    work = np.float64 if exact else dtype
    costs = np.zeros((count, len(objectives)), work)
    for distance in {id(o.distance): o.distance for o in objectives}.values():
        columns = [m for m, o in enumerate(objectives) if o.distance is distance]
        flows = np.stack([objectives[m].flow.ravel() for m in columns], axis=1).astype(work)
        flat = distance.astype(work).ravel()
        for part in slices(count, _CHUNK // 8 // max(n * n, 1)):
            p = assignments[part].astype(np.intp)
            near = flat.take((p * len(distance))[:, :, None] + p[:, None, :])
            costs[part, columns] = near.reshape(len(p), -1) @ flows
    for m, objective in enumerate(objectives):
        if objective.placement_cost is not None:
            costs[:, m] += objective.placement_cost.astype(work)[np.arange(n), assignments].sum(
                axis=1
            )
    return costs.astype(dtype)
