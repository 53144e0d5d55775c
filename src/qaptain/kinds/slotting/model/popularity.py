"""Slotting by popularity: the busiest item on the best slot, as a spreadsheet would do it."""

from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.slotting.model.orders import Orders
from qaptain.kinds.slotting.model.picker import Picker
from qaptain.kinds.slotting.model.racks import Racks
from qaptain.kinds.slotting.model.rules import SlotRules


class Popularity(NamedTuple):
    """A layout by popularity, and the ranking of the slots that gave it."""

    layout: Array
    slots: Array
    name: str


def busiest_first(orders: Orders, count: int) -> Array:
    """Rank so many items by their picks."""
    return (-orders.picks(count)).argsort(kind="stable")


def slot_rankings(picker: Picker) -> dict[str, Array]:
    """Return the usual ways of ranking the locations, the best first."""
    building, every = picker.building, np.arange(len(picker.building))
    round_trip = building.between(building.depot, every) + building.between(every, building.depot)
    rankings = {"nearest first": round_trip.argsort(kind="stable")}
    if isinstance(building, Racks):
        rankings["aisle by aisle"] = every
        rankings["front first"] = building.depth[:-1].argsort(kind="stable")
    if picker.sequence is not None:
        rankings["in sequence"] = picker.sequence
    return rankings


def by_popularity(orders: Orders, picker: Picker, rules: SlotRules) -> Popularity:
    """Return the layout of the ranking that walks least on some orders. It keeps the rules."""
    items = busiest_first(orders, len(rules.facilities))
    rivals = [
        Popularity(rules.placed(items, slots), slots, name)
        for name, slots in slot_rankings(picker).items()
    ]
    if len(rivals) == 1:
        return rivals[0]
    return min(rivals, key=lambda own: picker.walks(orders, own.layout).sum())
