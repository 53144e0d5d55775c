"""How far each order line says what will be ordered together again.

Most items are in a few dozen orders, and most pairs in those met once, by chance. A layout that
is fitted to such pairs gains nothing on later orders, and has given up good slots for it. So a line
counts with its own order only as far as it is trusted. For the rest, it counts as a pick of its
item in any order, which is slotting by popularity.
"""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.slotting.model.orders import Orders
from qaptain.kinds.slotting.search.kernels.lifts import measure_lifts
from qaptain.kinds.slotting.search.kernels.structures import Lines

_AMPLE_PICKS = 300  # an item with so many is half trusted, whatever its orders hold
_LEAST = 0.08  # a line that is trusted less is not worth its time


def trust(orders: Orders, lines: Lines, bounds: Array) -> Array:
    """Return a weight from 0 to 1 for each of the lines, which ``bounds`` divides among the items.

    An item is taken to be in an order either by its popularity, or for the sake of another item
    there. The share of the second cause is the one that best foretells each line from the other
    orders. A line is trusted by how likely that cause is for it.
    """
    picks, lifts = np.diff(bounds), np.empty(len(lines.first))
    partners = np.bincount(orders.items, orders.sizes[orders.of_line] - 1, len(picks))
    items, together = orders.items.astype(np.int32), np.zeros(len(picks), np.int32)
    measure_lifts(lines, bounds, items, partners, together, lifts)
    share = _likeliest_share(lifts[:: 1 + len(lifts) // 200_000])
    # The search seeks out the lines that chance has favoured, so a lift near 1 is marked down. And
    # where nearly all lines have such a cause, so may one whose pairs have not come again yet.
    odds = share / (1 - share) * (lifts**2 / 8 + share**6 / 2)
    # A busy item is in many of the orders that stand for any order, and would hold itself in place.
    busy = np.maximum(picks / (picks + _AMPLE_PICKS), np.minimum(5 * picks / len(orders), 1))
    weights = np.maximum(odds / (1 + odds), np.repeat(busy * (busy > 0.3), picks))
    return (weights * (weights >= _LEAST)).astype(np.float32)


def _likeliest_share(lifts: Array) -> float:
    """Maximise the sum of log(1 - share + share * lift), which is concave, by bisection."""
    low, high = 0.0, 0.99
    for _ in range(12):
        share = (low + high) / 2
        rising = ((lifts - 1) / (1 + share * (lifts - 1))).sum() > 0
        low, high = (share, high) if rising else (low, share)
    return low
