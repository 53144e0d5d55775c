"""A problem's rules with its parties merged into single items, and its sizes as integers."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations
from typing import cast

import numpy as np

from qaptain.core.arrays import Array, inverse
from qaptain.core.matrices import narrowed
from qaptain.kinds.assignment.model.constraints import Constraints
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.model.rules import TOLERANCE, AtMost, Rule, Together, party_numbers


@dataclass(frozen=True, eq=False)
class Packing:
    """Which items may go where. It knows nothing of costs."""

    item: Array  # of each facility
    size: Array
    capacity: Array
    least: Array  # the load of a location that is not empty
    allowed: Array  # item, location
    groups: list[tuple[list[int], Rule]]  # a rule, and the item of each of its members
    quotas: list[tuple[Counter[int], int]]  # how many members each item has, and their limit
    distance: Array
    away: Array | None  # item, location: how many facilities that puts away from the start
    max_moved: int
    fees: Array | None  # item, location: what those moves cost, in whole numbers
    budget: int

    @classmethod
    def of(cls, constraints: Constraints, request: Request) -> "Packing":
        """Merge the parties. The largest items come first, as they are the hardest to place."""
        party = party_numbers(len(constraints.facilities), constraints.between)
        sizes, scale = _whole(constraints.weights)
        capacity = _most(constraints.capacities * (1 + TOLERANCE / 2), scale, sizes)
        least = np.zeros_like(capacity)
        if constraints.at_least is not None:
            least -= _most(-constraints.at_least * (1 - TOLERANCE / 2), scale, sizes)
        item = inverse(np.argsort(-np.bincount(party, sizes), kind="stable"))[party]
        size, places = np.bincount(item, sizes).astype(np.int64), np.arange(len(capacity))
        allowed = size[:, None] <= capacity
        np.logical_and.at(allowed, item, constraints.allowed())
        allowed &= (least <= capacity) | (size[:, None] == 0)
        groups, quotas = [], []
        for rule in constraints.between:
            members = [] if isinstance(rule, Together) else item[list(rule.members)].tolist()
            counts = Counter(members)
            if isinstance(rule, AtMost):
                quotas.append((counts, rule.most))
                continue
            for i in (i for i in counts if counts[i] > 1):
                allowed[i] &= rule.allows(places, places, constraints.distance)
            if len(counts) > 1:
                groups.append((members, rule))
        away, fees, budget = None, None, 0
        if request.start is not None:
            away = _away(item, request.start[0], np.ones(len(item), np.int32), len(places))
            if request.budget is not None:
                # A move far past the budget must not make the others vanish in rounding.
                costs, dear = cast(Array, request.problem.move_costs), 2 * request.budget or 1
                own, scale = _whole(narrowed(np.minimum(costs, dear, dtype=float)))
                fees = _away(item, request.start[0], own, len(places))
                budget = int(_most(np.array(request.budget * (1 + 5e-13)), scale, own))
        most = len(item) if request.max_moved is None else min(request.max_moved, len(item))
        rules = groups, quotas, constraints.distance
        return cls(item, size, capacity, least, allowed, *rules, away, most, fees, budget)

    def keeps_limits(self, p: Array) -> bool:
        """Tell whether the items' locations keep to the loads, the moves and the budget."""
        load, items = np.bincount(p, self.size, len(self.capacity)), np.arange(len(p))
        return bool(
            ((load <= self.capacity) & ((load == 0) | (load >= self.least))).all()
            and (self.away is None or self.away[items, p].sum() <= self.max_moved)
            and (self.fees is None or self.fees[items, p].sum() <= self.budget)
        )

    @cached_property
    def pairs(self) -> Array:
        """A row for each two different items that a rule ties: both, and their group's number."""
        ends = chain.from_iterable(combinations(members, 2) for members, _ in self.groups)
        counts = [math.comb(len(members), 2) for members, _ in self.groups]
        rows = np.c_[
            np.fromiter(chain.from_iterable(ends), np.int32).reshape(-1, 2),
            np.repeat(np.arange(len(counts), dtype=np.int32), counts),
        ]
        return rows[rows[:, 0] != rows[:, 1]]

    @property
    def measured(self) -> bool:
        """Whether any rule has a distance."""
        return any(rule.distance is not None for _, rule in self.groups)

    @property
    def limits_moves(self) -> bool:
        """Whether the limit on moves rules anything out."""
        return self.away is not None and self.max_moved < len(self.item)


def _whole(amounts: Array) -> tuple[Array, float]:
    """Scale amounts to integers whose sum is exact. Also return the scale."""
    total = float(amounts.sum(dtype=float))
    scale = 1.0 if amounts.dtype.kind == "i" and total < 2**50 else 2.0**50 / (total or 1)
    return np.rint(amounts * scale).astype(np.int64), scale


def _most(limits: Array, scale: float, amounts: Array) -> Array:
    """Scale limits as some amounts were, and round down. Those far past their sum are cut."""
    ample = (2 * float(amounts.sum()) + 1) / scale
    return np.floor(np.clip(limits, -ample, ample) * scale).astype(np.int64)


def _away(item: Array, start: Array, amounts: Array, locations: int) -> Array:
    """For each item on each location, add up the amounts of its facilities that are not at home."""
    totals = np.bincount(item, amounts).astype(amounts.dtype)
    away = np.repeat(totals[:, None], locations, axis=1)
    np.subtract.at(away, (item, start), amounts)
    return away
