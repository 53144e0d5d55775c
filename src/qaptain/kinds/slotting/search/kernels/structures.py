"""The arrays that the kernels share."""

from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import aligned
from qaptain.jit.by_reference import by_reference
from qaptain.jit.simd import LANES

SHORTEST, S_SHAPE, RETURN, SEQUENCE = range(4)
SAMPLE = 128  # the lines that are drawn each time the slots' usual detours are brought up to date


@by_reference
class Ground(NamedTuple):
    """The building and the routing. Racks have no ``ways``, and any other building no aisles."""

    routing: int
    depot: int
    width: int  # the number of locations
    through: float  # the way from the front to the back
    pitch: float
    # These five start with an entry for "no slot", and so are read from an offset of 1.
    aisle: Array
    aisle_number: Array  # the same as int16
    aisle_bit: Array  # 1 << (aisle % 64)
    bay: Array  # from 1
    depth: Array
    ways: Array  # from a to b at a * width + b
    ways_in: Array  # the same from b to a; empty if that is no different
    trail: Array  # the depot, every slot with its neighbours close by, and the depot again
    step: Array  # each slot's place on the trail, which follows the sequence if there is one


@by_reference
class Lines(NamedTuple):
    """Order lines. Each says which stretch of the stops its order has."""

    first: Array
    size: Array
    weight: Array  # how far the line's own order is trusted to recur, from 0 to 1


@by_reference
class Stock(NamedTuple):
    """The items, and the rules on them."""

    bounds: Array  # item i has the lines from bounds[i] up to bounds[i + 1]
    ordinary: Array  # its picks that are priced as part of any order, and not of their own
    ranked: Array  # the items, the busiest first
    wanted: Array  # their slots by popularity, and then the other slots, the best first
    group: Array  # -1 for a fixed item
    allowed: Array  # a bit for each group and slot; empty if nothing is forbidden
    home: Array  # -1 without a start
    fee: Array  # for leaving home, in the units of the walk
    price: Array  # what that takes of the budget
    most_moved: int
    budget: float
    least_pressure: float  # on moves, once a limit has stopped one
    busy: int  # an item with more lines is drawn less often, as it takes long to price
    focus: float  # the higher, the more often batches are drawn from the busiest items
    tie: float  # two items that share more than this of either's lines depend on each other's place


@by_reference
class Slotting(NamedTuple):
    """A layout under way. A method's state holds each of these."""

    slot_of: Array
    stops: Array  # each order's slots; for the shortest routing, in the order of a short tour
    stop_of: Array  # each line's slot among those stops. An order that is frozen keeps old ones.
    usual: Array  # the mean detour to each slot, for any order
    dials: Array


# The dials: the batches made, the samples drawn for ``usual``, the chance that a moved item brings
# its home into its batch, and the pressure on moves.
BATCHES, SAMPLES, HOMING, PRESSURE = range(4)


@by_reference
class Batch(NamedTuple):
    """Room for one batch: a slot in each lane, and the item on it or else -1."""

    slot: Array
    item: Array
    aisle: Array
    aisle_number: Array
    depth: Array
    step: Array
    row: Array  # where the slot's ways start
    bits: Array  # 1, 2, 4 and so on
    lane_at: Array  # the lane whose slot each lane's item has got to
    tied: Array  # as bits, the lanes whose items share many orders with a lane's own
    costs: Array  # what each lane's item would add to the walk on each lane's slot
    floats: Array
    holder: Array  # the item on each slot
    lane_bit: Array  # that of each slot's lane, or 0 for a slot that is in none
    sampled: Array  # the stop of each line of a sample


def new_batch(ground: Ground) -> Batch:
    """Allocate a batch."""
    whole = {name: aligned(LANES, np.int32) for name in ("slot", "item", "row", "lane_at", "tied")}
    return Batch(
        **whole,
        **{name: aligned(LANES, np.float32) for name in ("aisle", "depth", "step")},
        costs=aligned(LANES * LANES, np.float32),
        floats=aligned(2 * LANES, np.float32),
        holder=aligned(ground.width, np.int32),
        bits=1 << np.arange(LANES, dtype=np.int32),
        lane_bit=aligned(ground.width + 1, np.uint16),
        aisle_number=aligned(LANES, np.int16),
        sampled=aligned(SAMPLE, np.int32),
    )


def new_sample() -> Lines:
    """Allocate room for a sample of lines."""
    first, size = np.zeros((2, SAMPLE), np.int32)
    return Lines(first, size, np.full(SAMPLE, 1 / SAMPLE, np.float32))
