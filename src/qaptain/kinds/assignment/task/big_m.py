"""Taming huge entries, such as the 1e30 with which people forbid a placement.

Beside such a number, all others vanish in rounding. So the search gets a stand-in, in
which each wide gap between magnitudes is narrowed. The huge entries still outweigh the
rest there, and keep their order. ``least_remainder`` bounds what the stand-in leaves out.
"""

import math
import operator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array, Number, magnitude, slices
from qaptain.kinds.assignment.model.costs import Objective
from qaptain.kinds.assignment.model.request import Request

_GAP = 22  # a gap of more than so many binary orders of magnitude is narrowed to this
_SPAN = 44  # all the gaps together, which leaves the smallest entries a few digits
_BEARABLE = 30  # gaps that add up to no more than this do no harm, and are left
_EXACT = 2.0**50  # integers whose costs stay below this need no help
_LOWEST = -900  # gaps are measured from no lower than this, so that no entry is halved to 0
_MOST_CHANGES = 50_000


def tamed(request: Request) -> Request:
    """Return a request with stand-ins for its objectives, or itself if it needs none."""
    objectives = list(request.cost_functions)
    for factors in request.factors:
        if not all(objectives[m].integral and objectives[m].ceiling < _EXACT for m in factors):
            parts = [(_lowered(objectives[m], request), factor) for m, factor in factors.items()]
            for m, objective in zip(factors, _narrowed(parts), strict=True):
                objectives[m] = objective
    if all(map(operator.is_, objectives, request.cost_functions)):
        return request
    return replace(request, stand_ins=tuple(objectives))


def _lowered(objective: Objective, request: Request) -> Objective:
    """Take off a huge amount that entries share, which is the same in every cost."""
    flow, distance, placement = objective.flow, objective.distance, objective.placement_cost
    rules = request.problem.constraints
    if not rules.generalised and len(rules.slots) == len(rules.free):
        flow = _without_common_part(flow)
    if rules.most_held.max(initial=0) == 1:
        distance = _without_common_part(distance)
    if placement is not None:
        common = np.clip(0, placement.min(axis=1), placement.max(axis=1))[:, None]
        huge = np.abs(common, dtype=float) > 2.0**_GAP * (
            float(magnitude(flow)) * magnitude(distance) or 1
        )
        placement = placement - common * huge if huge.any() else placement
    return _changed(objective, flow, distance, placement)


def _without_common_part(matrix: Array) -> Array:
    if matrix.dtype.kind != "i" or len(matrix) < 2 or magnitude(matrix) < 2**30:
        return matrix  # for floats, the normal form does this later with no loss
    apart = ~np.eye(len(matrix), dtype=bool)
    common = int(np.clip(0, matrix[apart].min(), matrix[apart].max()))
    return (
        matrix - common * apart
        if 2**10 * abs(common) > 1023 * magnitude(matrix[apart]) > 0
        else matrix
    )


def _changed(objective: Objective, flow: Array, distance: Array, placement: Any) -> Objective:
    before = objective.flow, objective.distance, objective.placement_cost
    if all(map(operator.is_, before, (flow, distance, placement))):
        return objective
    return Objective(flow, distance, placement, objective.maximize)


def _orders(matrix: Array | None) -> list[int]:
    """List the binary orders of magnitude of the entries that are not 0."""
    found = np.zeros(2100, bool)
    for part in () if matrix is None else slices(len(matrix), 256):
        assert matrix is not None
        found[np.frexp(matrix[part][matrix[part] != 0])[1] + 1074] = True
    return (np.flatnonzero(found) - 1074).tolist()


def _ordinary_top(orders: list[int], near: int) -> int:
    """Return the highest order of magnitude among the entries that are not huge.

    Those are reached from the order nearest to ``near`` without crossing a wide gap.
    """
    top = min(orders, key=lambda order: abs(order - near), default=near)
    for order in orders:
        top = order if top < order <= top + _GAP else top
    return top


class _Scale(NamedTuple):
    """The orders of a matrix's huge entries, and what to add to get those of their cost terms."""

    huge: list[int]
    to_term: int


def _narrowed(parts: list[tuple[Objective, Number]]) -> list[Objective]:
    """Narrow the gaps among the terms of one weighted sum."""
    scales, ordinary = [], []
    for objective, factor in parts:
        weight = math.frexp(factor)[1]
        flows = _orders(objective.flow)
        lengths = _orders(objective.distance)
        # Terms nearest to 1 are taken as the ordinary data. Far smaller ones are rounding noise.
        flow = _ordinary_top(flows, 0)
        length = _ordinary_top(lengths, 0)
        rents = _orders(objective.placement_cost)
        rent = _ordinary_top(sorted({*rents, flow + length}), flow + length)
        ordinary.append(rent + weight)
        scales.append(
            [
                _Scale([order for order in orders if order > top], other + weight)
                for orders, top, other in (
                    (flows, flow, length),
                    (lengths, length, flow),
                    (rents, rent, 0),
                )
            ]
        )
    terms = {order + scale.to_term for three in scales for scale in three for order in scale.huge}
    base = max(*ordinary, _LOWEST)
    steps = np.array([base, *sorted(term for term in terms if term > base)])
    gaps = np.diff(steps)
    multiplied = any(flow.huge and length.huge for flow, length, _ in scales)
    if gaps[gaps > _GAP].sum() * (1 + multiplied) <= _BEARABLE:
        return [objective for objective, _ in parts]
    widest = min(_GAP, _SPAN // max(int(np.sum(gaps > _GAP)) + multiplied, 1))
    cuts = dict(
        zip(steps[1:].tolist(), np.cumsum((gaps - widest) * (gaps > _GAP)).tolist(), strict=True)
    )
    cut = partial(_cut, cuts=cuts, digits=widest)
    return [
        _changed(o, *map(cut, (o.flow, o.distance, o.placement_cost), three))
        for (o, _), three in zip(parts, scales, strict=True)
    ]


def _cut(matrix: Any, scale: _Scale, cuts: dict[int, int], digits: int) -> Any:
    """Halve each huge entry as often as ``cuts`` says for its term.

    Beside tiny fractions, even 1 is huge. Integers that would be left with fewer than so many
    binary ``digits`` become floats.
    """
    own = {order: cut for order in scale.huge if (cut := cuts.get(order + scale.to_term))}
    if not own:
        return matrix
    if any(order - cut < digits for order, cut in own.items()):
        matrix = matrix.astype(float)
    orders, smaller = np.frexp(matrix)[1], matrix.copy()
    for order, cut in own.items():
        at = (orders == order) & (matrix != 0)
        smaller[at] = matrix[at] >> cut if matrix.dtype.kind == "i" else np.ldexp(matrix[at], -cut)
    return smaller


def least_remainder(stand_in: Request) -> Fraction | None:
    """Bound from below, exactly, how much more any assignment costs than under the stand-in.

    That remainder is (F - F') D + F' (D - D') + (L - L'). Each product is least when
    its largest factors meet the smallest. With too many changed entries, return None.
    """
    rules = stand_in.problem.constraints
    if rules.generalised and rules.room.sum() > 2000:
        return None
    slots = np.r_[rules.slots, list(rules.fixed.values())].astype(np.intp)
    total = Fraction(0)
    for m, factor in stand_in.factors[0].items():
        true = stand_in.problem.cost_functions[m]
        tame = stand_in.cost_functions[m]
        weight = Fraction(factor)
        flows = [np.pad(o.flow, (0, len(slots) - len(o.flow))) for o in (true, tame)]
        distances = [o.distance[np.ix_(slots, slots)] for o in (true, tame)]
        if sum(np.count_nonzero(x != y) for x, y in (flows, distances)) > _MOST_CHANGES:
            return None
        for where in np.eye(len(slots), dtype=bool), ~np.eye(len(slots), dtype=bool):
            for pair, other in (flows, distances[0]), (distances, flows[1]):
                changes = _differences(pair[0][where], pair[1][where], weight)
                total += _least_product(changes, np.sort(other[where]))
        if true.placement_cost is not None and tame.placement_cost is not None:
            for rents, tame_rents in zip(true.placement_cost, tame.placement_cost, strict=True):
                changes = _differences(rents, tame_rents, weight)
                total += min(changes + [Fraction(0)] * (len(changes) < len(rents)))
    return total


def _differences(true: Array, tame: Array, weight: Fraction) -> list[Fraction]:
    pairs = zip(true[true != tame].tolist(), tame[true != tame].tolist(), strict=True)
    return sorted(weight * (Fraction(x) - Fraction(y)) for x, y in pairs)


def _least_product(changes: list[Fraction], others: Array) -> Fraction:
    """Pair sorted changes, padded with zeros, with sorted others, in opposite orders."""
    falls = sum(change < 0 for change in changes)
    partners = [*others[::-1][:falls].tolist(), *others[: len(changes) - falls][::-1].tolist()]
    return sum((x * Fraction(y) for x, y in zip(changes, partners, strict=True)), Fraction(0))
