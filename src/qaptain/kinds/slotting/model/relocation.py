"""What each move of an item saves the pickers."""

import math

import numpy as np

from qaptain.core.arrays import Array, slices
from qaptain.core.layouts import Layout
from qaptain.kinds.locations.steps import Relocation
from qaptain.kinds.slotting.model.orders import Orders
from qaptain.kinds.slotting.model.picker import Picker

_SECONDS = 3  # for ranking the chains, and again for the savings so far
_LINES_AT_ONCE = 500_000


class ItemRelocation(Relocation):
    """Chains are ranked on the ``searched`` orders, and their savings measured on the ``judged``.

    Savings are scaled up to so many ``orders`` in all.
    """

    def __init__(
        self, layout: Layout, picker: Picker, searched: Orders, judged: Orders, orders: int
    ) -> None:
        super().__init__(layout)
        self._picker, self._judged, self._orders = picker, judged, orders
        self.capacities = np.ones(len(layout.locations))
        every = math.ceil(self._seconds(searched) / _SECONDS)
        self._sample = searched.taken(np.arange(0, len(searched), max(every, 1)))
        self.ranking_seconds = self._seconds(self._sample) + 0.02
        self.most_savings = 2 * len(self.after)
        if self._seconds(judged) > _SECONDS:
            self.most_savings = math.ceil(_SECONDS / picker.line_seconds / len(judged.items))
        self.whole = picker.building.is_whole

    def _seconds(self, orders: Orders) -> float:
        """An order is walked again for each of its items that moves."""
        moving = np.add.reduceat((self.before != self.after)[orders.items] * 1, orders.bounds[:-1])
        return self._picker.line_seconds * float((moving + 1) @ orders.sizes)

    def savings(self, before: Array, groups: Array, in_turn: bool) -> Array:
        orders, count = self._judged if in_turn else self._sample, groups.max() + 1
        own = groups[orders.items]
        # An event is an order and a group that has an item in it. They are sorted by both.
        order, group = np.divmod(np.unique((orders.of_line * count + own)[own >= 0]), count)
        walks, slots = np.zeros(len(order)), np.arange(len(self.layout.locations))
        for part in slices(len(order), _LINES_AT_ONCE // int(orders.sizes.max())):
            lines = orders.taken(order[part])
            theirs, now = groups[lines.items], group[part][lines.of_line]
            moved = (theirs >= 0) & (theirs <= now if in_turn else theirs == now)
            stops = np.where(moved, self.after[lines.items], before[lines.items])
            walks[part] = self._picker.walks(Orders(stops, lines.bounds), slots)
        earlier = self._picker.walks(orders, before)[order]
        if in_turn:
            earlier[1:] = np.where(np.diff(order) == 0, walks[:-1], earlier[1:])
        return np.bincount(group, earlier - walks, count) * (self._orders / len(orders))
