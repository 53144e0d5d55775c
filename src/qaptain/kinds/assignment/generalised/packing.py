"""A problem's rules with its parties merged into single items, and its sizes as integers."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, combinations

import numpy as np

from qaptain.core.arrays import Array, inverse
from qaptain.kinds.assignment.model.constraints import Constraints
from qaptain.kinds.assignment.model.rules import TOLERANCE, Rule, Together, party_numbers


@dataclass(frozen=True, eq=False)
class Packing:
    """Which items may go where. It knows nothing of costs."""

    item: Array  # of each facility
    size: Array
    capacity: Array
    allowed: Array  # item, location
    groups: list[tuple[list[int], Rule]]  # a rule, and the item of each of its members
    distance: Array
    away: Array | None  # item, location: how many facilities that puts away from the start
    max_moved: int

    @classmethod
    def of(cls, constraints: Constraints, start: Array | None, max_moved: int | None) -> "Packing":
        """Merge the parties. The largest items come first, as they are the hardest to place."""
        party = party_numbers(len(constraints.facilities), constraints.between)
        sizes, capacity = _whole(constraints.weights, constraints.capacities)
        item = inverse(np.argsort(-np.bincount(party, sizes), kind="stable"))[party]
        size, places = np.bincount(item, sizes).astype(np.int64), np.arange(len(capacity))
        allowed = size[:, None] <= capacity
        np.logical_and.at(allowed, item, constraints.allowed())
        groups = []
        for rule in constraints.between:
            members = [] if isinstance(rule, Together) else item[list(rule.members)].tolist()
            counts = Counter(members)
            for i in (i for i in counts if counts[i] > 1):
                allowed[i] &= rule.allows(places, places, constraints.distance)
            if len(counts) > 1:
                groups.append((members, rule))
        away = None
        if start is not None:
            away = np.repeat(np.bincount(item)[:, None], len(places), axis=1).astype(np.int32)
            np.subtract.at(away, (item, start), 1)
        most = len(item) if max_moved is None else min(max_moved, len(item))
        return cls(item, size, capacity, allowed, groups, constraints.distance, away, most)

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


def _whole(sizes: Array, capacities: Array) -> tuple[Array, Array]:
    """Scale sizes to integers whose sum is exact, with half the tolerance on each capacity."""
    total = float(sizes.sum(dtype=float))
    scale = 1.0 if sizes.dtype.kind == "i" and total < 2**50 else 2.0**50 / (total or 1)
    room = np.minimum(capacities * (1 + TOLERANCE / 2), 2 * total) * scale
    return np.rint(sizes * scale).astype(np.int64), np.floor(room).astype(np.int64)
