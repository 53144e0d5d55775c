"""What the kernels know of a building, and the plan that they change."""

import math
from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import aligned, round_up
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import inline
from qaptain.jit.simd import LANES, pointer

# A facility's spot is a row of numbers. It starts with its box.
CELL = 4  # the box that its tree gives it, which it need not fill
DOOR = 8  # x and y
INSIDE = 10  # from the centre to the door
NODES, OFFSETS, LANE = 11, 13, 15  # the two grid nodes beside the door, how far they are, its lane
MISFIT, UNTIDY, FEE = 16, 17, 18
STANCE = 19  # the side that it prefers to face, plus TURNED and FAR_END
SPOT = 20
TURNED, FAR_END, STANCES = 4, 8, 16

AISLES, ZONES, NETWORK, CHANGED = range(4)  # in a plan's counts
COST, ALL_MISFIT, ALL_UNTIDY, SITE_UNTIDY = range(4)  # in its totals
ADJACENT, APART, NEAR, NOT_BOTH_STAY = range(4)  # the kinds of rule

SIDE_BY_SIDE, STACKED = -1, -2
FULL_SHARE = 1 << 28
"""A token is a cut, a department, or n plus the share that a piece of spare floor takes of it."""
BROKEN = 0.1
"""Any broken rule has at least this misfit, so a sum under half of it is only rounding."""
MOST_FREE_BOXES = 4096


@by_reference
class Hall(NamedTuple):
    """The problem, in the user's units."""

    outline: Array
    blocked: Array
    outside: Array  # those of them that reach the outline
    pillars: Array
    given: Array  # aisles
    given_piece: Array  # of each: the first given aisle that a full-width walk leads to
    aisle_width: float  # 0 if none may be added
    has_aisles: bool
    euclidean: bool
    snap: float
    step: float  # added aisles start and end on multiples of this
    unit: float  # the side of a typical department
    slack: float
    measuring_slack: float
    area: Array  # 0 for a point
    least_side: Array
    max_aspect: Array
    sides: Array  # of each machine, the shorter first. They are 0 for the others.
    on_wall: Array
    pinned: Array
    home: Array  # the box that it is pinned to, or that the start gives it
    home_misfit: Array  # 1 if it breaks a rule there
    home_slack: Array  # how far an aisle may be off its walls there: more if it was measured
    counts_moves: bool
    max_moved: int
    budget: float
    fee: Array  # one that is pinned has a fee only if its pin is not its place in the start
    fee_factor: float  # how many times the task's costs count the fees
    rules: Array  # kind, one facility and the other
    rule_lengths: Array
    first_link: Array  # the flows, as links that are listed at both of their ends
    partner: Array
    pair: Array  # of each link
    flows: Array  # objectives x pairs
    most_aisles: int
    most_zones: int
    most_nodes: int


@by_reference
class Plan(NamedTuple):
    """A layout, with the room that moves need. The last two trees are those of a trial."""

    counts: Array
    totals: Array
    weights: Array  # of each pair, and last of the fees
    aisles: Array
    stays: Array
    spots: Array
    lengths: Array  # of each pair's walk
    zones: Array
    zone_totals: Array  # of each zone: its misfit, its untidiness and its spare floor
    zone_kerbs: Array  # for each zone, how many kerbs it has, and then those
    tokens: Array  # each zone's tree, in prefix order
    cells: Array  # the box of each token
    sizes: Array  # the number of each tree's tokens
    places: Array  # each department's zone, and its token's position
    claims: Array  # the floor that each department takes up in its tree
    shares: Array  # the same for each token
    seconds: Array  # for each cut, the position of its second child
    axes: Array  # for each token, the axis along which its parent's cut divides
    changed: Array  # the facilities that a trial has changed
    is_changed: Array
    old_spots: Array  # theirs before it
    new_lengths: Array
    free: Array  # boxes of free floor
    old_zones: Array
    items: Array  # the boxes of a layout that is to be traced
    item_tokens: Array
    item_zones: Array
    order: Array
    stack: Array
    focus: Array  # the departments that moves are drawn for
    before: Array  # the record to go back to if a change of the site is refused


@by_reference
class Networks(NamedTuple):
    """The grids of two sets of aisles: the plan's, and the one before. See ``aisle_grid``."""

    counts: Array  # for each grid: its aisles, its lines along x and y, its kerbs, its stride
    aisles: Array
    narrowest: Array
    lines: Array
    nodes: Array  # at each crossing of lines, or -1
    lanes: Array  # for each axis and cell: the number of its run of aisle along that axis, or -1
    kerbs: Array
    walks: Array  # between each two nodes
    neighbours: Array  # while a grid is built: of each node, on each side
    steps: Array  # and how far they are


def record_size(hall: Hall) -> int:
    """Return how many numbers hold a plan. See ``records``."""
    n = len(hall.area)
    return 4 + len(hall.flows) + 12 * n + 4 * hall.most_aisles + 7 * hall.most_zones


def new_plan(hall: Hall) -> tuple[Plan, Networks]:
    """Allocate a plan and its networks. Much of it is never touched, and so takes no memory."""

    def floats(*shape: int) -> Array:
        return aligned(math.prod(shape), np.float64).reshape(shape)

    def integers(*shape: int) -> Array:
        return aligned(math.prod(shape), np.int32).reshape(shape)

    n, pairs, zones = len(hall.area), hall.flows.shape[1], hall.most_zones
    tokens, items = 4 * n + 8, 3 * (n + zones)
    # The aisles' outline has as many kerbs as corners: up to 4 an aisle, and 4 where two meet.
    kerbs = min(2 * hall.most_aisles * (hall.most_aisles + 1), 2 * hall.most_nodes)
    plan = Plan(
        counts=integers(4),
        totals=floats(4),
        weights=floats(pairs + 1),
        aisles=floats(hall.most_aisles + 1, 4),
        stays=integers(n),
        spots=floats(n, SPOT),
        lengths=floats(pairs),
        zones=floats(zones, 4),
        zone_totals=floats(zones + 2, 3),
        zone_kerbs=integers(zones + 1, kerbs + 1),
        tokens=integers(zones + 2, tokens),
        cells=floats(zones + 2, 4 * tokens),
        sizes=integers(zones + 2),
        places=integers(n, 2),
        claims=floats(n),
        shares=floats(max(tokens, items)),
        seconds=integers(tokens),
        axes=integers(tokens),
        changed=integers(n),
        is_changed=integers(n),
        old_spots=floats(n, SPOT),
        new_lengths=floats(pairs),
        free=floats(MOST_FREE_BOXES, 4),
        old_zones=floats(zones + 1, 4),
        items=floats(items, 4),
        item_tokens=integers(items),
        item_zones=integers(items),
        order=integers(items),
        stack=integers(max(tokens, 2 * items, hall.most_aisles + 1)),
        focus=integers(n),
        before=floats(record_size(hall)),
    )
    lines = 2 * hall.most_aisles + int(np.count_nonzero(hall.area == 0)) + 1
    networks = Networks(
        counts=integers(2, 5) - 1,
        aisles=floats(2, hall.most_aisles, 4),
        narrowest=floats(2),
        lines=floats(2, 2, lines),
        nodes=integers(2, lines, lines),
        lanes=integers(2, 2, lines, lines),
        kerbs=floats(2, kerbs, 5),
        walks=floats(2, round_up(hall.most_nodes, LANES) ** 2),
        neighbours=integers(hall.most_nodes, 4),
        steps=floats(hall.most_nodes, 4),
    )
    return plan, networks


@inline
def box_of(boxes: Array, k: int) -> Any:
    """Point to one of some boxes."""
    return pointer(boxes, 4 * k)


@inline
def spot_of(plan: Plan, i: int) -> Any:
    """Point to a facility's spot."""
    return pointer(plan.spots, SPOT * i)


@inline
def copy_box(source: Any, target: Any) -> None:
    """Copy a box."""
    for side in range(4):
        target[side] = source[side]


@inline
def length_of(box: Any, axis: int) -> float:
    """Return a box's length along an axis."""
    return box[2 + axis] - box[axis]


@inline
def area_of(box: Any) -> float:
    """Return a box's area."""
    return (box[2] - box[0]) * (box[3] - box[1])


@inline
def middle_of(box: Any, axis: int) -> float:
    """Return a box's centre along an axis."""
    return (box[axis] + box[2 + axis]) / 2


@inline
def in_common(one: Any, two: Any, axis: int) -> float:
    """Return the length that two boxes share along an axis. A gap is negative."""
    return min(one[2 + axis], two[2 + axis]) - max(one[axis], two[axis])


@inline
def depth_in(one: Any, two: Any, axis: int) -> float:
    """Return how far a box, which may be a point, must move along an axis to clear another."""
    return min(one[2 + axis] - two[axis], two[2 + axis] - one[axis])


@inline
def overlap(one: Any, two: Any, slack: float) -> bool:
    """Tell whether a box reaches into another. With a negative slack, touching will do."""
    return min(depth_in(one, two, 0), depth_in(one, two, 1)) > slack


@inline
def gap_to(box: Any, x: float, y: float) -> float:
    """Return the distance from a box to a point, along the axes."""
    return max(box[0] - x, x - box[2], 0.0) + max(box[1] - y, y - box[3], 0.0)


@inline
def outwards(side: int) -> float:
    """Return the direction along its axis in which a side faces."""
    return 1.0 if side > 1 else -1.0
