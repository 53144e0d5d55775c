"""The line that a picker walks through racks, for drawing."""

from itertools import pairwise

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.slotting.model.picker import Picker
from qaptain.kinds.slotting.model.racks import Racks


def rack_route(picker: Picker, racks: Racks, slots: Array) -> Array:
    """Return the corners of an order's tour: how far each is across the aisles, and along them."""
    corners: list[tuple[float, float]] = [(0, 0)]
    if picker.routing in ("s-shape", "return"):
        aisles = np.unique(racks.aisle[slots]).tolist()
        for k, aisle in enumerate(aisles):
            end, deepest = corners[-1][1], racks.depth[slots[racks.aisle[slots] == aisle]].max()
            if picker.routing == "return" or (k == len(aisles) - 1 and not end):
                corners += [(aisle, 0), (aisle, deepest), (aisle, 0)]
            else:
                corners += [(aisle, end), (aisle, racks.length - end)]
    else:
        for here, there in pairwise(picker.tour(slots).tolist()):
            if racks.aisle[here] != racks.aisle[there]:
                end = racks.length * (racks.depth[here] + racks.depth[there] > racks.length)
                corners += [(racks.aisle[here], end), (racks.aisle[there], end)]
            corners.append((racks.aisle[there], racks.depth[there]))
    return np.array([*corners, (0, 0)], float) * [racks.aisle_pitch, 1]
