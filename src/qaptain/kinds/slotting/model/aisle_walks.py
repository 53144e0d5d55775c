"""The length of each order's tour in racks, under the routings that go by aisles."""

from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.slotting.model.racks import Racks


class Visits(NamedTuple):
    """Each aisle in which an order has picks: order by order, and from the first aisle on."""

    aisle: Array
    nearest: Array  # the depth of the first pick from the front
    deepest: Array
    gap: Array  # the longest stretch between two of the picks
    bounds: Array  # order k has the visits from bounds[k] up to bounds[k + 1]

    @classmethod
    def of(cls, racks: Racks, orders: Array, slots: Array) -> "Visits":
        """Gather picks, given as an order and a slot each. The depot may be among them."""
        width = len(racks) + 1
        # Slots are numbered by aisle and then by bay. One is added, to put the depot first.
        orders, slots = np.divmod(np.sort(orders * width + (slots + 1) % width), width)
        aisle, depth = racks.aisle[slots - 1], racks.depth[slots - 1]
        opens = np.r_[True, (np.diff(orders) > 0) | (np.diff(aisle) > 0)]
        first = np.flatnonzero(opens)
        gap = np.maximum.reduceat(np.diff(depth, prepend=0) * ~opens, first)
        bounds = np.flatnonzero(np.r_[True, np.diff(orders[first]) > 0, True])
        return cls(aisle[first], depth[first], np.maximum.reduceat(depth, first), gap, bounds)

    @property
    def last(self) -> Array:
        """Each order's last visit."""
        return self.bounds[1:] - 1


def return_walks(racks: Racks, orders: Array, slots: Array) -> Array:
    """Go into each aisle that has picks, as far as the deepest, and back."""
    visits = Visits.of(racks, orders, slots)
    across = visits.aisle[visits.last] * racks.aisle_pitch
    return 2 * (across + np.add.reduceat(visits.deepest, visits.bounds[:-1]))


def s_shape_walks(racks: Racks, orders: Array, slots: Array) -> Array:
    """Go through each aisle that has picks. If their number is odd, turn back in the last."""
    visits = Visits.of(racks, orders, slots)
    pairs, odd = np.divmod(np.diff(visits.bounds), 2)
    across = visits.aisle[visits.last] * racks.aisle_pitch
    return 2 * (across + pairs * racks.length + odd * visits.deepest[visits.last])


def shortest_walks(racks: Racks, orders: Array, slots: Array) -> Array:
    """Find the shortest tours, by Ratliff and Rosenthal's (1983) recursion over the aisles.

    The part of a tour that lies to one side of an aisle is of one of five classes. It may reach the
    aisle at the ``front`` alone, at the ``back`` alone, or once at each end (``odd``). Or it
    reaches both ends twice, and is ``joined`` or still in two pieces (``split``).
    An aisle with no pick need never be entered.
    """
    count = int(orders[-1]) + 1
    visits = Visits.of(racks, np.r_[orders, :count], np.r_[slots, np.full(count, racks.depot)])
    through, walks = racks.length, np.empty(count)
    going, at = np.arange(count), visits.bounds[:-1]
    front, back, odd, joined, split = np.zeros(count), *np.full((4, count), np.inf)
    while len(going):
        from_front, from_back = 2 * visits.deepest[at], 2 * (through - visits.nearest[at])
        from_ends = 2 * (through - visits.gap[at])
        cheapest = np.minimum(np.minimum(from_front, from_back), from_ends)
        even = np.minimum(np.minimum(front, back), np.minimum(joined, split))
        front, back, odd, joined, split = (
            front + from_front,
            back + from_back,
            np.minimum(even + through, odd + cheapest),
            np.minimum(np.minimum(odd + through, joined + cheapest), even + 2 * through),
            np.minimum(
                split + cheapest,
                np.minimum(
                    front + np.minimum(from_back, from_ends),
                    back + np.minimum(from_front, from_ends),
                ),
            ),
        )
        walks[going] = np.minimum(np.minimum(front, back), joined)
        more = at + 1 < visits.bounds[going + 1]
        going, at = going[more], at[more] + 1
        step = 2 * racks.aisle_pitch * (visits.aisle[at] - visits.aisle[at - 1])
        front, back, odd, joined, split = (
            np.minimum(front, joined)[more] + step,
            np.minimum(back, joined)[more] + step,
            odd[more] + step,
            joined[more] + 2 * step,
            split[more] + 2 * step,
        )
    return walks
