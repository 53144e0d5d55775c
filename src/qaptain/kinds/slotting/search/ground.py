"""A building and its routing, as the kernels take them."""

import numpy as np

from qaptain.core.arrays import Array, is_symmetric
from qaptain.kinds.slotting.model.network import Network
from qaptain.kinds.slotting.model.picker import ROUTINGS, Picker
from qaptain.kinds.slotting.search.kernels.structures import Ground


def ground_of(picker: Picker) -> Ground:
    """Lay a building out in arrays."""
    building, none = picker.building, np.zeros(0, np.float32)
    aisle, depth, ways, ways_in, through, pitch = none, none, none, none, 0.0, 0.0
    if isinstance(building, Network):
        ways = building.distance.astype(np.float32).ravel()
        if not is_symmetric(building.distance):
            ways_in = building.distance.T.astype(np.float32, order="C").ravel()
    else:
        aisle, depth = building.aisle, building.depth
        through, pitch = building.length, building.aisle_pitch
    slots = _trail(picker)
    trail = np.r_[building.depot, slots[slots != building.depot], building.depot].astype(np.int32)
    step = np.zeros(len(building) + 1, np.float32)
    step[trail[1:-1]] = np.arange(1, len(trail) - 1)
    return Ground(
        routing=ROUTINGS.index(picker.routing),
        depot=building.depot,
        width=len(building),
        through=through,
        pitch=pitch,
        aisle=np.r_[-1, aisle].astype(np.float32),
        aisle_number=np.r_[-1, aisle].astype(np.int16),
        aisle_bit=np.r_[0, 1 << aisle.astype(np.int64) % 64],
        bay=np.r_[0, np.unique(depth, return_inverse=True)[1]].astype(np.int16),
        depth=np.r_[0, depth].astype(np.float32),
        ways=ways,
        ways_in=ways_in,
        trail=trail,
        step=step,
    )


def _trail(picker: Picker) -> Array:
    """List the locations so that each is close to the one before it."""
    building = picker.building
    if picker.sequence is not None:
        return picker.sequence
    if not isinstance(building, Network):
        return np.arange(len(building))
    trail, passed = [building.depot], np.zeros(len(building))
    for _ in range(len(building) - 1):
        passed[trail[-1]] = np.inf
        trail.append(int((building.distance[trail[-1]] + passed).argmin()))
    return np.array(trail)
