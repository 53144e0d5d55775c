"""The doubly non-negative relaxation, by ADMM after facial reduction.

With x the flattened assignment matrix, the cost is x'Cx. The matrix xx' is relaxed to one that
lies in two sets: those with no negative entry and a 0 for each pair of placements that clash,
and the positive semidefinite ones on the face that have the right trace (Oliveira, Wolkowicz
and Xu, 2018). The iteration is in float32, and only guides. For any symmetric Z,

    x'Cx = x'(C + Z)x - x'Zx

whose first part is bounded as by Gilmore and Lawler, and whose second by the largest eigenvalue
of Z on the face. That is worked out in float64, so a bound holds wherever the iteration stops.
"""

import math
from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array, magnitude
from qaptain.kinds.assignment.methods.exact.face import Face
from qaptain.kinds.assignment.methods.exact.lower_bounds import assignment_prices
from qaptain.kinds.assignment.methods.exact.subproblems import Subproblem

_PENALTY = 2.0
_OVERSHOOT = 1.8
_MOST_ESTIMATES = 5  # of the projection, in a row


def eigen_seconds(order: int) -> float:
    """Estimate the time of one eigendecomposition."""
    return 2e-4 + 8e-8 * order**2 + 1.2e-10 * order**3


class WarmStart(NamedTuple):
    """Where a node's iteration ended, for its children to go on from."""

    facilities: Array
    locations: Array
    primal: Array
    dual: Array
    unit: float  # the cost that 1 stands for in ``dual``

    @property
    def nbytes(self) -> int:
        """The memory that it holds."""
        return self.primal.nbytes + self.dual.nbytes


class Relaxation:
    """A subproblem's relaxation. A pair of placements that costs over ``ceiling`` is closed."""

    def __init__(self, part: Subproblem, ceiling: float, warm: WarmStart | None) -> None:
        self._part, self._ceiling = part, ceiling
        self._estimates, self._stride, self._residual = 0, 0.0, math.inf
        face = self._face = Face(*part.linear.shape)
        costs, self._closed = _lifted_costs(part, face, ceiling)
        self._size = 2.0 ** math.frexp(magnitude(costs))[1]
        costs /= self._size
        self._costs = costs
        if warm is None:
            varying, dual = _split(costs.astype(np.float32), self._closed, face)
            self._penalty = _PENALTY * max(float(np.linalg.norm(varying)), 1e-4) / face.columns
            primal = ~self._closed / np.float32(face.columns**2)
        else:
            primal, dual = _inherited(warm, part, face)
            self._penalty = min(max(warm.unit / self._size, 1e-6), 1e6)
            dual *= self._penalty
        self._prices = np.where(self._closed, np.inf, costs / self._penalty).astype(np.float32)
        self._state = (primal + dual / self._penalty).astype(np.float32)
        self._primal, self._change = np.zeros_like(self._state), np.zeros_like(self._state)

    def step(self, exact: bool = False) -> float:
        """Make one iteration, and return about how many seconds that took.

        Most steps only estimate the projection. With true ones the change never grows, so if it
        has, they are made more often. The bounds are best after an ``exact`` step.
        """
        state, change, order = self._state, self._change, self._face.order
        state += change
        exact = exact or self._estimates >= int(self._stride)
        primal = self._primal = self._projected() if exact else self._nearly_projected()
        np.subtract(state, primal, out=change)
        change += self._prices
        np.minimum(change, primal, out=change)
        change *= -_OVERSHOOT
        self._estimates = 0 if exact else self._estimates + 1
        if not exact:
            return 1e-4 + order**2 * (1e-8 + 5e-11 * order)
        before, self._residual = self._residual, float(np.vdot(change, change))
        steady = self._residual <= before
        self._stride = min(self._stride + 0.5, _MOST_ESTIMATES) if steady else self._stride / 3
        return eigen_seconds(order)

    def _projected(self) -> Array:
        """Return the nearest semidefinite matrix on the face, and keep its derivative."""
        values, vectors = np.linalg.eigh(self._face.restricted(self._state))
        values, self._basis = values[::-1], self._face.lifted(vectors.T[::-1].copy())
        shifts = (np.cumsum(values, dtype=float) - self._face.columns) / np.arange(
            1, len(values) + 1
        )
        rank = max(int((values > shifts).sum()), 1)
        kept = np.maximum(values[:rank] - shifts[rank - 1], 0).astype(np.float32)[:, None]
        self._slopes = np.full((rank, len(values)), 0.5, np.float32)
        self._slopes[:, rank:] = kept / np.maximum(
            values[:rank, None] - values[rank:], kept + 1e-20
        )
        roots = self._basis[:rank] * np.sqrt(kept)
        return roots.T @ roots

    def _nearly_projected(self) -> Array:
        """Follow the last projection's derivative, which takes a few products and no more."""
        leading, own = self._basis[: len(self._slopes)], np.diag_indices(len(self._slopes))
        mixed = leading @ self._state @ self._basis.T
        mixed[own] -= (mixed[own].sum() - self._face.columns) / len(leading)
        mixed *= self._slopes
        half = leading.T @ (mixed @ self._basis)
        return half + half.T

    def _dual(self) -> Array:
        return self._state - self._primal

    def bounds(self, halt: Array) -> tuple[float, Array]:
        """Return a bound on the subproblem, and one for each placement in it."""
        face, part = self._face, self._part
        dual = self._dual().astype(float)
        dual = (dual + dual.T) * (self._penalty / 2)
        largest = np.linalg.eigvalsh(face.restricted(dual))[-1]
        rounding = face.order * np.linalg.norm(dual) + 4 * face.columns
        dual += self._costs
        dual[self._closed] = np.inf
        # Given any one placement, each location holds exactly one row, so take the cheapest.
        least = dual.reshape(face.order, face.rows, face.columns).min(axis=1).sum(axis=1)
        table = least.reshape(face.rows, face.columns).repeat(face.supplies, axis=0)
        total, extra, _ = assignment_prices(table, halt)
        bound = part.offset + self._size * (total - face.columns * (largest + 4e-15 * rounding))
        bound -= 1e-14 * face.columns * (self._ceiling + abs(part.offset))
        return float(bound), bound + self._size * extra[: len(part.facilities)]

    def shares(self) -> Array:
        """Return how much of each facility the relaxation puts on each location."""
        return (
            self._primal.diagonal()
            .clip(1e-6)
            .reshape(self._face.rows, -1)[: len(self._part.facilities)]
        )

    def warm_start(self) -> WarmStart:
        """Return where the iteration stands."""
        part, unit = self._part, self._size * self._penalty
        return WarmStart(part.facilities, part.locations, self._primal, self._dual(), unit)


def _lifted_costs(part: Subproblem, face: Face, ceiling: float) -> tuple[Array, Array]:
    """Return C, and a mask of the pairs of placements that cannot both be made."""
    (k, m), order = part.linear.shape, face.order
    blocks = np.zeros((face.rows, m, face.rows, m))
    blocks[:k, :, :k] = np.einsum("tij,tab->iajb", part.weight / 2, part.distance)
    costs, own = blocks.reshape(order, order), np.diag_indices(k * m)
    costs[own] = part.linear.ravel()
    rows, columns = np.divmod(np.arange(order), m)
    closed = (columns[:, None] == columns) | ((rows[:, None] == rows) & (rows < k))
    closed |= costs > ceiling / 2
    np.fill_diagonal(closed, False)
    barred = np.flatnonzero(costs.diagonal() > ceiling)
    closed[barred] = closed[:, barred] = True
    costs[closed] = 0
    return costs, closed


def _split(costs: Array, closed: Array, face: Face) -> tuple[Array, Array]:
    """Return the part of C that tells feasible matrices apart, and a dual that cancels the rest.

    Closed entries may cost anything. Conjugate gradients fill them so that the part is least.
    """
    shared = face.projected(np.eye(face.order, dtype=np.float32))
    shared /= np.linalg.norm(shared)

    def varying_part(matrix: Array) -> Array:
        on_face = face.projected(matrix)
        return on_face - np.vdot(on_face, shared) * shared

    varying = varying_part(costs)
    way = fall = -varying * closed
    for _ in range(8):
        if (size := np.vdot(fall, fall)) <= 1e-5 * np.vdot(varying, varying) + 1e-8:
            break
        change = varying_part(way)
        length = size / np.vdot(way, change)
        varying += length * change
        costs += length * way
        fall = -varying * closed
        way = fall + np.vdot(fall, fall) / size * way
    return varying, varying - costs


def _inherited(warm: WarmStart, part: Subproblem, face: Face) -> tuple[Array, Array]:
    """Cut a parent's matrices down to a child, and fold the placement's row into the dual."""
    rows = np.r_[np.isin(warm.facilities, part.facilities), True][: face.rows + 1]
    columns = np.isin(warm.locations, part.locations)
    kept, made = np.flatnonzero(np.outer(rows, columns)), np.outer(~rows, ~columns).argmax()
    primal, dual = (matrix[kept][:, kept] for matrix in (warm.primal, warm.dual))
    dual[np.diag_indices(len(kept))] += 2 * warm.dual[made, kept]
    return primal, dual
