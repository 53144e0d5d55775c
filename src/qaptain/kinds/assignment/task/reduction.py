"""Reducing a problem to its normal form, and carrying answers back."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from qaptain.core.arrays import (
    Array,
    inverse,
    is_symmetric,
    is_whole,
    magnitude,
    rank_among_equals,
    slices,
)
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.task.encoding import RequestEncoding
from qaptain.kinds.assignment.task.interchangeable import equivalence_classes
from qaptain.kinds.assignment.task.normal_form import Task, Term, build_model

_PROVABLE = 20


@dataclass
class _Cost:
    """One cost to minimise, over the free facilities, padded with blanks, and the slots."""

    pairs: list[Term]
    linear: Array | None
    offset: Any  # what every assignment costs besides
    scale: Any = 1
    inexact: bool = False  # integers, too large to search as integers


class Reduction(RequestEncoding):
    """A request as a task. With ``may_transpose``, facilities and locations may trade roles."""

    def __init__(self, request: Request, anchor: Array, may_transpose: bool) -> None:
        super().__init__(request)
        request = self.request
        rules = request.problem.constraints
        n, free = len(rules.slots), len(rules.free)
        costs = [_fold(request, factors) for factors in request.factors]
        banned = home = None
        if rules.banned is not None and rules.banned[np.ix_(rules.free, rules.slots)].any():
            banned = np.zeros((n, n), bool)
            banned[:free] = rules.banned[np.ix_(rules.free, rules.slots)]
        budget = n
        if request.max_moved is not None and request.start is not None:
            budget = request.max_moved - sum(
                request.start[0][i] != at for i, at in rules.fixed.items()
            )
            if budget < free:
                home = np.r_[request.start[0][rules.free], np.full(n - free, -1)]

        plain = banned is None and home is None and n == free
        self._transposed = may_transpose and plain and _is_better_turned(costs)
        if self._transposed:
            for cost in costs:
                cost.pairs = [(distance, flow) for flow, distance in cost.pairs]
                cost.linear = None if cost.linear is None else cost.linear.T

        mirrored, terms = _terms(costs)
        linears = [cost.linear for cost in costs]
        tables = [table for table in (*linears, banned) if table is not None]
        busy = np.zeros(n, bool) if home is None else home >= 0
        for table in [weight for pairs in terms for weight, _ in pairs] + tables:
            busy |= table.any(axis=1)
        self._order = order = np.argsort(~busy, kind="stable")
        active = int(busy.sum())
        if not busy[:active].all():
            terms = [[(w[np.ix_(order, order)], d) for w, d in pairs] for pairs in terms]
            linears = [None if linear is None else linear[order] for linear in linears]
            banned = None if banned is None else banned[order]
            tables = [table[order] for table in tables]

        weights, lengths = ([pair[side] for pairs in terms for pair in pairs] for side in (0, 1))
        homes = [] if home is None else [home[:, None]]
        site = np.arange(n) if self._transposed else rules.slots
        model = build_model(
            terms,
            linears,
            mirrored=mirrored,
            active=active,
            kind=equivalence_classes(weights, tables + homes, np.minimum(np.arange(n), active)),
            site=site
            if homes
            else equivalence_classes(lengths, [table.T for table in tables], site),
            banned=banned,
            home=home,
            max_moved=int(budget),
        )
        self.task: Task = Task(model, self.reduce(anchor))
        self.scales = [cost.scale for cost in costs]
        self.offsets = [cost.offset for cost in costs]
        whole = all(cost.pairs[0][0].dtype.kind == "i" for cost in costs)
        self.inexact = any(cost.inexact for cost in costs) or (whole and not self.task.exact)

    def reduce(self, assignment: Array) -> Array:
        """Return the task's permutation that is nearest to one of the user's assignments."""
        rules = self.request.problem.constraints
        wanted = assignment[rules.free]
        slots = np.searchsorted(rules.slots, wanted) + rank_among_equals(wanted)
        # No slot is left on that location.
        slots[slots >= np.searchsorted(rules.slots, wanted, side="right")] = -1
        p = np.r_[slots, np.full(len(rules.slots) - len(slots), -1)]
        p[p < 0] = np.delete(np.arange(len(p)), p[p >= 0])
        return (inverse(p) if self._transposed else p)[self._order].astype(np.int32)

    def settle(self, permutations: Array) -> Array:
        """Among interchangeable facilities, leave each where it started if one of them is there."""
        if self.request.start is None or len(permutations) > 1000:
            return permutations
        start, model = self.reduce(self.request.start[0]), self.task.model
        site, kind, settled = model.site, model.kind[: model.n], permutations.copy()
        alike = np.flatnonzero(np.bincount(kind)[kind] > 1)
        for p in settled if len(alike) or model.shared_sites else ():
            holder = inverse(p)
            for i in range(model.n):
                j = holder[start[i]]
                if kind[i] == kind[j] or site[p[i]] == site[p[j]]:
                    p[i], p[j] = p[j], p[i]
                    holder[p[i]], holder[p[j]] = i, j
        return settled

    def restore(self, permutations: Array) -> Array:
        """Return the user's assignment for a permutation of the task, or for each of several."""
        rules = self.request.problem.constraints
        p = permutations.take(inverse(self._order), axis=-1)
        return rules.complete((inverse(p) if self._transposed else p)[..., : len(rules.free)])


def _is_better_turned(costs: list[_Cost]) -> bool:
    """Tell whether the distances would serve better in the role of the flows."""
    sides = [[pair[side] for cost in costs for pair in cost.pairs] for side in (0, 1)]
    if len(sides[0][0]) > _PROVABLE:  # the kernels profit from a sparse flow
        flows, distances = (sum(map(np.count_nonzero, side)) for side in sides)
        return bool(distances < flows)
    # A proof branches on facilities, and is shortest if a few of them decide the cost.
    totals = (sum(np.abs(x + x.T).sum(axis=1, dtype=float) for x in side) for side in sides)
    unevenness = [np.std(total / (np.mean(total) or 1)) for total in totals]
    return bool(unevenness[1] > unevenness[0])


def exact_product(left: Array, right: Array) -> Array:
    """Multiply matrices, through floating point where that is exact, as it is far faster."""
    if left.dtype.kind == "i" and left.shape[1] * magnitude(left) * magnitude(right) < 2**53:
        return (left.astype(float) @ right.astype(float)).astype(np.int64)
    return left @ right


def _fold(request: Request, factors: dict[int, Any]) -> _Cost:
    """Fold signs, weights, pins and diagonals into matrices and a linear term."""
    rules = request.problem.constraints
    parts = [(request.cost_functions[m], factor) for m, factor in factors.items()]
    matrices = [
        x for o, _ in parts for x in (o.flow, o.distance, o.placement_cost) if x is not None
    ]
    whole = all(factor % 1 == 0 for factor in factors.values()) and all(map(is_whole, matrices))
    ceiling = sum(abs(factor) * objective.ceiling for objective, factor in parts)
    fits = max(ceiling, *map(magnitude, matrices), *map(abs, factors.values())) < 0.999 * 2.0**62
    dtype: Any = np.int64 if whole and fits else np.float64

    free, slots = rules.free, rules.slots
    n, k = len(slots), len(free)
    pinned, places = np.array(list(rules.fixed.items()), np.intp).reshape(-1, 2).T
    flows: dict[int, Array] = {}
    distances: dict[int, Array] = {}
    linear, offset = np.zeros((n, n), dtype), dtype(0)
    for objective, factor in parts:
        flow = objective.flow.astype(dtype, copy=False)
        flow = flow if factor == 1 else flow * dtype(factor)
        distance = objective.distance.astype(dtype, copy=False)
        key = id(objective.distance)
        if key not in flows:
            flows[key] = np.zeros((n, n), dtype)
            distances[key] = _part(distance, slots, slots).copy()
        flows[key][:k, :k] += _part(flow, free, free)
        if flow.diagonal().any() and distance.diagonal().any():
            linear[:k] += np.outer(flow.diagonal()[free], distance.diagonal()[slots])
        if len(pinned):
            linear[:k] += exact_product(
                flow[np.ix_(free, pinned)], distance[np.ix_(slots, places)].T
            )
            linear[:k] += exact_product(
                flow[np.ix_(pinned, free)].T, distance[np.ix_(places, slots)]
            )
            offset += (flow[np.ix_(pinned, pinned)] * distance[np.ix_(places, places)]).sum()
        if objective.placement_cost is not None:
            linear[:k] += _part(objective.placement_cost, free, slots).astype(dtype) * dtype(factor)
            offset += objective.placement_cost[pinned, places].astype(dtype).sum() * dtype(factor)
    pairs = [(flows[key], distances[key]) for key in flows]
    shared = _baseline(linear.min(axis=1), linear.max(axis=1))
    offset = offset.item() + shared.sum().item() + sum(_hollow_both(*pair) for pair in pairs)
    integral = all(objective.integral for objective, _ in parts) and whole
    return _Cost(
        pairs,
        linear - shared[:, None] if linear.any() else None,
        offset if integral else float(offset),
        inexact=integral and not fits,
    )


def _part(matrix: Array, rows: Array, columns: Array) -> Array:
    whole = all(
        np.array_equal(x, np.arange(size))
        for x, size in zip((rows, columns), matrix.shape, strict=True)
    )
    return matrix if whole else matrix[np.ix_(rows, columns)]


def _baseline(low: Any, high: Any) -> Any:
    """Return the value of a range that is nearest to 0."""
    return np.clip(0, low, high)


def _hollow(matrix: Array) -> Any:
    """Zero the diagonal, subtract the part that all other entries share, and return that part."""
    np.fill_diagonal(matrix, matrix[0, 1])
    if baseline := _baseline(matrix.min(), matrix.max()).item():
        matrix -= baseline
    np.fill_diagonal(matrix, 0)
    return baseline


def _hollow_both(flow: Array, distance: Array) -> Any:
    """Apply ``_hollow`` to both matrices, and return by how much that lowers every cost."""
    n, flows, lengths = len(flow), _hollow(flow), _hollow(distance)
    shift = flows * lengths * n * (n - 1)
    for shared, other in (flows, distance), (lengths, flow):
        shift += shared * other.sum().item() if shared else 0
    return shift


def _terms(costs: list[_Cost]) -> tuple[bool, list[list[Term]]]:
    """Write each pair of matrices as one symmetric term, or else all of them as two."""
    symmetry = [[tuple(map(is_symmetric, pair)) for pair in cost.pairs] for cost in costs]
    mirrored = not all(any(pair) for pairs in symmetry for pair in pairs)
    terms = []
    for cost, symmetries in zip(costs, symmetry, strict=True):
        if not mirrored:
            cost.pairs = [
                (f + (f if flow_is else f.T), d) if distance_is else (f, d + d.T)
                for (f, d), (flow_is, distance_is) in zip(cost.pairs, symmetries, strict=True)
            ]
        if cost.pairs[0][0].dtype.kind == "i":
            _divide(cost)
        terms.append(cost.pairs + [(f.T, d.T) for f, d in reversed(cost.pairs) if mirrored])
    return mirrored, terms


def _divide(cost: _Cost) -> None:
    """Take common factors out of integers, which may let them fit narrower lanes."""
    for side in 0, 1:
        matrices = [pair[side] for pair in cost.pairs] + (
            [] if cost.linear is None else [cost.linear]
        )
        divisor = 0
        for matrix in matrices:
            for part in slices(len(matrix), 16):
                block = matrix[part]
                if divisor == 0 or (divisor > 1 and (block // divisor * divisor != block).any()):
                    divisor = math.gcd(divisor, int(np.gcd.reduce(block, axis=None)))
        if divisor > 1:
            cost.scale *= divisor
            for matrix in matrices:
                matrix //= divisor
