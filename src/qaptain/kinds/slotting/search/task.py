"""A warehouse as the search sees it: only the orders that are not held out."""

import math
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.request import BaseRequest
from qaptain.engine.plain import PlainTask
from qaptain.jit.simd import LANES
from qaptain.kinds.slotting.model.network import Network
from qaptain.kinds.slotting.model.orders import Orders
from qaptain.kinds.slotting.model.popularity import Popularity, busiest_first
from qaptain.kinds.slotting.model.problem import SlottingProblem
from qaptain.kinds.slotting.search.ground import ground_of
from qaptain.kinds.slotting.search.kernels.stops import make_tours
from qaptain.kinds.slotting.search.kernels.structures import Lines, Stock
from qaptain.kinds.slotting.search.trust import trust

_FEW_ITEMS, _FEW_LINES = 12, 5000
_UNSEEN_PICKS = 0.3  # expected of an item that is in no order


class SlottingTask(PlainTask):
    """A row is each item's slot. It keeps every rule, and every limit on moves.

    Its cost is the walk that the searched orders suggest for all of them, plus the move costs.
    """

    objectives = 1

    def __init__(self, request: BaseRequest[SlottingProblem], popularity: Popularity) -> None:
        self.problem = problem = request.problem
        self.size, self.ceiling = len(problem.facilities), math.inf
        self.most_moved, self.budget = request.max_moved, request.budget
        self.by_popularity, self._ranking = popularity.layout, popularity.slots
        self._ranked = busiest_first(problem.searched, self.size)
        # Orders freeze from the first on, and must not do so by their dates.
        self.orders = problem.searched.taken(
            np.random.default_rng(0).permutation(len(problem.searched))
        )
        self.is_small = self.size <= _FEW_ITEMS and len(problem.orders.items) <= _FEW_LINES
        self.ground = ground_of(problem.picker)
        self.worker_bytes = 10**6 + 100 * len(self.orders.items)

    @property
    def is_limited(self) -> bool:
        """Whether there is a limit on the moves."""
        return self.most_moved is not None or self.budget is not None

    @property
    def stays_close(self) -> bool:
        """Whether there is a reason to keep near the start."""
        return self.is_limited or (
            self.problem.home is not None and self.problem.move_costs is not None
        )

    @cached_property
    def line_items(self) -> Array:
        """The item of each line, with the lines sorted by item."""
        return np.sort(self.orders.items)

    @cached_property
    def _bounds(self) -> Array:
        return np.r_[0, self.orders.picks(self.size).cumsum()].astype(np.int32)

    @cached_property
    def lines(self) -> Lines:
        """The order lines, item by item."""
        orders = self.orders
        own = orders.of_line[orders.items.argsort(kind="stable")]
        first, size = (x[own].astype(np.int32) for x in (orders.bounds, orders.sizes))
        return Lines(first, size, np.ones(len(own), np.float32))

    def trusted_lines(self) -> Lines:
        """Return the lines, each weighted by how far its order can be expected to recur."""
        return self.lines._replace(weight=trust(self.orders, self.lines, self._bounds))

    @cached_property
    def movers(self) -> Array:
        """The busiest items, as many as the limits let move. With none, all that are ordered."""
        count = int(np.count_nonzero(np.diff(self._bounds)))
        if self.most_moved is not None:
            count = min(count, self.most_moved)
        if self.budget is not None and self.problem.move_costs is not None:
            count = min(
                count, int(self.problem.move_costs[self._ranked].cumsum().searchsorted(self.budget))
            )
        return self._ranked[: max(count, 1)]

    @cached_property
    def _busy(self) -> int:
        """An item with more lines than this is drawn less often."""
        return max(int(np.quantile(np.diff(self._bounds)[self.movers], 0.75)), 40)

    @property
    def _focus(self) -> float:
        return 3.0 if self.stays_close else 1.0

    @cached_property
    def batch_stops(self) -> float:
        """About how many stops a batch reads, given how its items are drawn."""
        stops = np.bincount(self.line_items, self.lines.size + 4, self.size)[self._ranked]
        drawn = np.minimum(self._busy / (np.diff(self._bounds)[self._ranked] + 1), 1)
        tops = 2 * LANES + 3 * self.size * np.linspace(0.02, 0.98, 25) ** self._focus
        ends = np.minimum(tops.astype(int), self.size) - 1
        per_item = (stops * drawn).cumsum()[ends] / drawn.cumsum()[ends]
        return min(LANES, self.size) * float(per_item.mean())

    @cached_property
    def pick_length(self) -> float:
        """The walk for each pick under slotting by popularity, which is the search's unit."""
        some = self.orders.between(0, min(len(self.orders), 2000))
        return self.walk(some, self.by_popularity) / len(some.items) or 1.0

    @property
    def least_gain(self) -> float:
        """What even a free move must save, or staff would make it for nothing."""
        return self.pick_length * (1e-5 if self.is_small else 0.02)

    def stock(self, lines: Lines) -> Stock:
        """Describe the items, given how far their lines are trusted."""
        problem, rules, picks = self.problem, self.problem.rules, np.diff(self._bounds)
        exact = bool(lines.weight.min() == 1)
        ordinary = np.maximum(
            picks, 0 if exact or problem.home is not None else _UNSEEN_PICKS
        ) - np.bincount(self.line_items, lines.weight, self.size)
        group = rules.group.copy()
        group[list(rules.fixed)] = -1
        masks = map(rules.open_to, range(rules.groups if rules.groups > 1 else 0))
        allowed = [np.packbits(mask, bitorder="little") for mask in masks]
        spare = rules.capacities > 0
        spare[self.by_popularity] = False
        home, price = problem.home, np.zeros(self.size)
        if home is not None and problem.move_costs is not None:
            price = problem.move_costs.astype(float)
        fee = (price + self.least_gain) * len(self.orders) / len(problem.orders)
        most_moved = self.size if self.most_moved is None else min(self.most_moved, self.size)
        return Stock(
            bounds=self._bounds,
            ordinary=np.maximum(ordinary, 0),
            ranked=self._ranked.astype(np.int32),
            wanted=np.r_[
                self.by_popularity[self._ranked], self._ranking[spare[self._ranking]]
            ].astype(np.int32),
            group=group,
            allowed=np.array(allowed, np.uint8).reshape(len(allowed), -(-len(spare) // 8)),
            home=(np.full(self.size, -1) if home is None else home).astype(np.int32),
            fee=fee,
            price=price,
            most_moved=most_moved,
            budget=math.inf if self.budget is None else self.budget * (1 + 1e-10),
            least_pressure=0.01 * self.pick_length * (most_moved + 1),
            busy=self._busy,
            focus=self._focus,
            tie=0.0 if self.size <= 4 * _FEW_ITEMS else 0.1,
        )

    def walk(self, orders: Orders, row: Array) -> float:
        """Return the walk over some orders. Where the best tours take long, good ones stand in."""
        picker = self.problem.picker
        if picker.is_quick or self.is_small:
            return float(picker.walks(orders, row.astype(np.int64)).sum())
        return self.tours(orders, row)[1]

    def tours(self, orders: Orders, row: Array) -> tuple[Array, float]:
        """Return each order's slots in the order of a short tour, and the tours' total length."""
        slots = row.astype(np.int32)[orders.items]
        stops = np.empty_like(slots)
        return stops, make_tours(self.ground, orders.bounds, slots, stops)

    def costs(self, assignments: Any) -> Array:
        rows, scale = self.checked(assignments), len(self.problem.orders) / len(self.orders)
        costs = [scale * self.walk(self.orders, x) + self.problem.moving_cost(x) for x in rows]
        moves = 0 if self.problem.home is None else (rows != self.problem.home).sum(axis=1)
        return (np.array(costs) + self.least_gain * moves).reshape(len(rows), 1)

    def layout_of(self, row: Array) -> Array:
        return row.astype(np.int64)

    def row_of(self, layout: Array) -> Array:
        return self.problem.rules.placed(self._ranked, self._ranking, layout)

    def greedy_row(self) -> Array:
        """From the start, swap the busiest items onto their slots by popularity, within limits."""
        problem, rules, home = self.problem, self.problem.rules, self.problem.home
        assert home is not None
        row, holder = self.row_of(home), np.full(len(rules.locations), -1)
        holder[row] = np.arange(self.size)
        prices = np.zeros(self.size) if problem.move_costs is None else problem.move_costs
        left = np.array(
            [math.inf if x is None else x for x in (self.most_moved, self.budget)], float
        )
        left -= (row != home).sum(), problem.moving_cost(row)
        open_to = lru_cache(64)(rules.open_to)
        for item in self._ranked.tolist():
            old, new = row[item], self.by_popularity[item]
            moves = [(item, new), (holder[new], old)][: 1 + (holder[new] >= 0)]
            used = sum(
                (int(k != home[i]) - int(row[i] != home[i])) * np.r_[1, prices[i]] for i, k in moves
            )
            if (
                old != new
                and np.all(used <= left)
                and all(open_to(rules.group[i])[k] for i, k in moves)
            ):
                left, holder[old] = left - used, -1
                for i, k in moves:
                    row[i], holder[k] = k, i
        return row

    def random_row(self, rng: np.random.Generator) -> Array:
        if self.stays_close:
            assert self.problem.home is not None
            return self.row_of(self.problem.home)
        if not self.is_small:
            return self.by_popularity
        slots = rng.permutation(len(self._ranking))
        return self.problem.rules.placed(rng.permutation(self.size), slots)

    def fingerprint(self) -> tuple[Any, list[Array]]:
        problem, rules, ground = self.problem, self.problem.rules, self.ground
        building = problem.picker.building
        facts: list[Any] = [
            problem.routing,
            repr(building) if not isinstance(building, Network) else ground.depot,
        ]
        facts += [len(problem.orders), sorted(rules.fixed.items()), self.most_moved, self.budget]
        bans = [np.packbits(rules.banned(group)) for group in range(rules.groups)]
        given = [x for x in (problem.home, problem.move_costs) if x is not None]
        orders = self.orders.items, self.orders.bounds
        return facts, [*orders, ground.ways, ground.trail, rules.group, *bans, *given]
