"""How a picker goes through a building, and how long that makes each order's walk."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, inverse, slices
from qaptain.core.errors import InputError, either, listing, quoted, suggestion
from qaptain.core.names import Names
from qaptain.kinds.locations.tours import best_tours, orders_at_once
from qaptain.kinds.slotting.model import aisle_walks
from qaptain.kinds.slotting.model.network import Network
from qaptain.kinds.slotting.model.orders import Orders
from qaptain.kinds.slotting.model.racks import Racks

ROUTINGS = "shortest", "s-shape", "return", "sequence"
_IN_RACKS = {
    "shortest": aisle_walks.shortest_walks,
    "s-shape": aisle_walks.s_shape_walks,
    "return": aisle_walks.return_walks,
}


@dataclass(frozen=True, eq=False)
class Picker:
    """A routing in a building. Each order is one tour, from the depot and back."""

    building: Racks | Network
    routing: str
    sequence: Array | None  # the locations, in the order in which they are visited

    @classmethod
    def checked(
        cls, building: Racks | Network, where: Names, routing: Any, sequence: Any
    ) -> "Picker":
        """Check a routing's name, and a number for each slot that gives the sequence."""
        spelt = "".join(filter(str.isalpha, str(routing).lower())).removesuffix("d")
        name = next((x for x in ROUTINGS if x.replace("-", "") == spelt), None)
        if name is None:
            hint = suggestion(routing, ROUTINGS) or f" Use {either(ROUTINGS)}."
            raise InputError(f"There is no routing {quoted(routing)}.{hint}")
        if name in ("s-shape", "return") and not isinstance(building, Racks):
            raise InputError(
                f"The routing {name} goes by aisles, so it needs racks, such as --racks 16x48. "
                "In any other building, use shortest or sequence."
            )
        if name != "sequence":
            return cls(building, name, None)
        if sequence is None:
            raise InputError(
                "The routing sequence needs a number for each slot, in the order of the walk. "
                'Give the table of locations a column "sequence", or pass sequence=.'
            )
        return cls(building, name, _in_sequence(sequence, where, building.depot))

    @property
    def is_quick(self) -> bool:
        """Whether a walk's length follows without a search for the tour."""
        return self.sequence is not None or isinstance(self.building, Racks)

    @property
    def line_seconds(self) -> float:
        """About how long ``walks`` takes for each order line."""
        return 3e-7 if self.is_quick else 1e-5

    def walks(self, orders: Orders, slot_of: Array) -> Array:
        """Return the length of each order's tour."""
        building, slots = self.building, slot_of[orders.items]
        if self.sequence is not None:
            return self._walks_in_sequence(orders, slots, self.sequence)
        if isinstance(building, Racks):
            return _IN_RACKS[self.routing](building, orders.of_line, slots)
        walks = np.empty(len(orders))
        for size in np.unique(orders.sizes).tolist():
            alike = np.flatnonzero(orders.sizes == size)
            for part in slices(len(alike), orders_at_once(size)):
                tours = self._shortest_tours(
                    slots[orders.bounds[alike[part], None] + np.arange(size)]
                )
                walks[alike[part]] = building.between(tours[:, :-1], tours[:, 1:]).sum(axis=1)
        return walks

    def tour(self, slots: Array) -> Array:
        """Return one order's stops as the shortest routing or the sequence makes them."""
        if self.sequence is None:
            return self._shortest_tours(slots[None])[0]
        depot = self.building.depot
        return np.r_[depot, self.sequence[np.isin(self.sequence, slots)], depot]

    def _shortest_tours(self, stops: Array) -> Array:
        """Put each row of slots in the order of a short tour, with the depot at both ends."""
        depot = np.full(len(stops), self.building.depot)
        stops = np.c_[
            depot, np.sort(stops, axis=1)
        ]  # so a tour does not depend on the lines' order
        ways = self.building.between(stops[:, :, None], stops[:, None, :]).astype(float)
        return np.c_[np.take_along_axis(stops, best_tours(ways), axis=1), depot]

    def _walks_in_sequence(self, orders: Orders, slots: Array, sequence: Array) -> Array:
        count, depot = len(sequence), self.building.depot
        stops = sequence[np.sort(orders.of_line * count + inverse(sequence)[slots]) % count]
        before = np.roll(stops, 1)
        before[orders.bounds[:-1]] = depot
        legs = self.building.between(before, stops).astype(float)
        home = self.building.between(stops[orders.bounds[1:] - 1], depot)
        return np.add.reduceat(legs, orders.bounds[:-1]) + home


def _in_sequence(given: Any, where: Names, depot: int) -> Array:
    """Sort the locations by their numbers. Ties keep the locations' order."""
    steps: Any = given
    if hasattr(given, "items"):
        steps = [None] * len(where)
        for name, step in given.items():
            steps[where.index(name, "sequence")] = step
    try:
        steps = np.array(steps, float).reshape(len(where))
    except (TypeError, ValueError):
        raise InputError(
            f"sequence must have a number for each of the {len(where):,} locations."
        ) from None
    steps[depot : depot + 1] = -np.inf
    if len(lacking := np.flatnonzero(np.isnan(steps))):
        raise InputError(
            f"The sequence has no number for {listing(where.labels[k] for k in lacking)}."
        )
    return steps.argsort(kind="stable")
