"""Walks in the aisles, on the grid that the lines of their edges make.

A shortest walk can keep to those lines, so a table holds it for each two nodes. A door lies on a
kerb, which is an edge of the aisles, between two nodes. Only two doors that face each other across
one lane of cells have a shorter walk than by way of those nodes.
"""

import math
from typing import Any

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import copy
from qaptain.jit.compiler import helper, inline
from qaptain.jit.simd import LANES, bits, load, lower, pointer, store
from qaptain.kinds.floor.zones.kernels.structures import (
    AISLES,
    DOOR,
    INSIDE,
    LANE,
    NETWORK,
    NODES,
    OFFSETS,
    Hall,
    Networks,
    Plan,
    box_of,
    length_of,
    middle_of,
)

_AISLES, _LINES, KERBS, _STRIDE = 0, 1, 3, 4  # in a grid's counts
# A kerb has the side of a department that would face it, its place across that side, its two ends
# along it, and the number of its line.
FACING, AT, FROM, TO, _LINE = range(5)


@helper
def use_network(hall: Hall, plan: Plan, nets: Networks) -> bool:
    """Turn to the grid of the plan's aisles, and build it if need be. False if it is too large."""
    count = plan.counts[AISLES]
    for _ in range(2):
        net = plan.counts[NETWORK]
        same = nets.counts[net, _AISLES] == count
        for k in range(4 * count * same):
            same &= pointer(nets.aisles[net], 0)[k] == pointer(plan.aisles, 0)[k]
        if same:
            return True
        plan.counts[NETWORK] = 1 - net
    net = plan.counts[NETWORK] = 1 - plan.counts[NETWORK] if hall.aisle_width else 0
    nets.counts[net, _AISLES], nets.narrowest[net] = -1, narrowest(plan)
    _draw_lines(hall, plan, nets, net)
    nodes = _number_nodes(hall, nets, net)
    if nodes > hall.most_nodes:
        return False
    _find_kerbs(nets, net)
    _measure_walks(hall, nets, net, nodes)
    copy(plan.aisles, nets.aisles[net], 4 * count)
    nets.counts[net, _AISLES] = count
    return True


@helper
def narrowest(plan: Plan) -> float:
    """Return the width of the narrowest aisle."""
    least = math.inf
    for k in range(plan.counts[AISLES]):
        aisle = box_of(plan.aisles, k)
        least = min(least, length_of(aisle, 0), length_of(aisle, 1))
    return least


@inline
def _line_at(lines: Any, count: int, at: float) -> int:
    """Return the first line that is not before a coordinate."""
    line = 0
    for k in range(count):
        line += lines[k] < at
    return line


@helper
def _add_line(lines: Any, count: int, at: float, slack: float) -> int:
    place = _line_at(lines, count, at - slack)
    if place < count and lines[place] <= at + slack:
        return count
    for k in range(count, place, -1):
        lines[k] = lines[k - 1]
    lines[place] = at
    return count + 1


@helper
def _draw_lines(hall: Hall, plan: Plan, nets: Networks, net: int) -> None:
    """Find the lines, and number the lanes. Cell k lies between the lines k - 1 and k."""
    xs, ys = pointer(nets.lines[net, 0], 0), pointer(nets.lines[net, 1], 0)
    for axis in range(2):
        lines, count = ys if axis else xs, 0
        for k in range(2 * plan.counts[AISLES]):
            count = _add_line(lines, count, pointer(plan.aisles, 0)[2 * k + axis], hall.slack)
        for i in range(len(hall.area)):
            if not hall.area[i]:
                count = _add_line(lines, count, hall.home[i, axis], hall.slack)
        nets.counts[net, _LINES + axis] = count
    across, up, lanes = nets.counts[net, _LINES], nets.counts[net, _LINES + 1], nets.lanes[net]
    for x in range(across + 1):
        for y in range(up + 1):
            lanes[0, x, y] = lanes[1, x, y] = -1
    for k in range(plan.counts[AISLES]):
        aisle, slack = box_of(plan.aisles, k), hall.slack
        low, high = _line_at(ys, up, aisle[1] - slack), _line_at(ys, up, aisle[3] - slack)
        for x in range(
            _line_at(xs, across, aisle[0] - slack), _line_at(xs, across, aisle[2] - slack)
        ):
            for y in range(low, high):
                lanes[0, x + 1, y + 1] = 0
    fresh = 0
    for x in range(1, across):
        for y in range(1, up):
            if lanes[0, x, y] == 0:
                left, under, fresh = lanes[0, x - 1, y], lanes[1, x, y - 1], fresh + 2
                lanes[0, x, y] = fresh if left < 0 else left
                lanes[1, x, y] = fresh + 1 if under < 0 else under


@helper
def _number_nodes(hall: Hall, nets: Networks, net: int) -> int:
    cells, nodes, lines, count = nets.lanes[net, 0], nets.nodes[net], nets.lines[net], 0
    for x in range(nets.counts[net, _LINES]):
        for y in range(nets.counts[net, _LINES + 1]):
            left = max(cells[x, y], cells[x, y + 1]) >= 0
            under = max(cells[x, y], cells[x + 1, y]) >= 0
            nodes[x, y] = -1
            if not (left or under or cells[x + 1, y + 1] >= 0):
                continue
            if count == hall.most_nodes:
                return count + 1
            nodes[x, y] = count
            for side in range(4):
                nets.neighbours[count, side] = -1
            for axis in range(2):
                if under if axis else left:
                    other, at = (nodes[x, y - 1], y) if axis else (nodes[x - 1, y], x)
                    nets.neighbours[count, axis], nets.neighbours[other, 2 + axis] = other, count
                    step = lines[axis, at] - lines[axis, at - 1]
                    nets.steps[count, axis] = nets.steps[other, 2 + axis] = step
            count += 1
    return count


@inline
def _crossing(grid: Array, axis: int, along_axis: int, along_other: int) -> int:
    return grid[along_other, along_axis] if axis else grid[along_axis, along_other]


@helper
def _find_kerbs(nets: Networks, net: int) -> None:
    cells, lines, kerbs, count = nets.lanes[net, 0], nets.lines[net], nets.kerbs[net], 0
    for axis in range(2):
        for line in range(nets.counts[net, _LINES + axis]):
            last = -1
            for k in range(1, nets.counts[net, _LINES + 1 - axis]):
                before = _crossing(cells, axis, line, k) >= 0
                beyond = _crossing(cells, axis, line + 1, k) >= 0
                side = -1 if before == beyond else axis + 2 * beyond
                if side >= 0 and side != last:
                    kerbs[count, FACING], kerbs[count, AT] = side, lines[axis, line]
                    kerbs[count, FROM], kerbs[count, _LINE] = lines[1 - axis, k - 1], line
                    count += 1
                if side >= 0:
                    kerbs[count - 1, TO] = lines[1 - axis, k]
                last = side
    nets.counts[net, KERBS] = count


@helper
def _measure_walks(hall: Hall, nets: Networks, net: int, nodes: int) -> None:
    """Let each node's row take its neighbours' shorter walks, up and down, until none is left."""
    stride = nets.counts[net, _STRIDE] = (nodes + LANES - 1) // LANES * LANES
    walks, sweep, changed = pointer(nets.walks[net], 0), 0, True
    for k in range(nodes * stride):
        walks[k] = math.inf
    for node in range(nodes):
        walks[node * stride + node] = 0
    while changed or sweep < 2:
        changed, back, sweep = False, sweep & 1, sweep + 1
        for k in range(nodes):
            node = nodes - 1 - k if back else k
            for side in range(2 * back, 2 * back + 2):
                other, step = nets.neighbours[node, side], nets.steps[node, side]
                for at in range(0, stride if other >= 0 else 0, LANES):
                    old, new = (
                        load(walks, node * stride + at),
                        load(walks, other * stride + at) + step,
                    )
                    changed |= bits(new + 1e-6 * hall.slack < old) != 0
                    store(walks, node * stride + at, lower(old, new))
    unreachable = 2 * (hall.outline[2] + hall.outline[3])
    for k in range(nodes * stride):
        walks[k] = unreachable if walks[k] == math.inf else walks[k]


@inline
def kerb_of(plan: Plan, nets: Networks, k: int) -> Any:
    """Point to one of the kerbs."""
    return pointer(nets.kerbs, 5 * (plan.counts[NETWORK] * nets.kerbs.shape[1] + k))


@inline
def open_door(plan: Plan, nets: Networks, spot: Any, kerb: Any) -> None:
    """Put a door on a kerb, as near to the centre as it can be, and tie it to the grid."""
    net, side, line = plan.counts[NETWORK], int(kerb[FACING]), int(kerb[_LINE])
    axis, other = side & 1, 1 - (side & 1)
    lines, at = (
        pointer(nets.lines[net, other], 0),
        min(max(middle_of(spot, other), kerb[FROM]), kerb[TO]),
    )
    k = _line_at(lines, nets.counts[net, _LINES + other], at)
    k += at == kerb[FROM]
    spot[DOOR + axis], spot[DOOR + other] = kerb[AT], at
    spot[INSIDE] = abs(middle_of(spot, axis) - kerb[AT]) + abs(middle_of(spot, other) - at)
    spot[LANE] = _crossing(nets.lanes[net, axis], axis, line + (side > 1), k)
    for end in range(2):
        spot[NODES + end] = _crossing(nets.nodes[net], axis, line, k - 1 + end)
        spot[OFFSETS + end] = spot[INSIDE] + abs(lines[k - 1 + end] - at)


@helper
def enter_point(hall: Hall, plan: Plan, nets: Networks, spot: Any) -> bool:
    """Tie a point to its node. False if it is in no aisle."""
    net = plan.counts[NETWORK]
    xs, ys = pointer(nets.lines[net, 0], 0), pointer(nets.lines[net, 1], 0)
    x = _line_at(xs, nets.counts[net, _LINES], spot[0] - hall.slack)
    y = _line_at(ys, nets.counts[net, _LINES + 1], spot[1] - hall.slack)
    spot[DOOR], spot[DOOR + 1], spot[INSIDE] = spot[0], spot[1], 0
    spot[NODES] = spot[NODES + 1] = nets.nodes[net, x, y]
    spot[OFFSETS], spot[OFFSETS + 1], spot[LANE] = 0, 0, math.nan
    return nets.nodes[net, x, y] >= 0


@inline
def walk_table(plan: Plan, nets: Networks) -> tuple[Any, int]:
    """Return what ``walk`` looks its lengths up in."""
    net = plan.counts[NETWORK]
    return pointer(nets.walks, net * nets.walks.shape[1]), nets.counts[net, _STRIDE] + 0


@inline
def walk(hall: Hall, walks: Any, stride: int, one: Any, two: Any) -> float:
    """Return the distance between two spots. Without aisles, all doors are in one lane."""
    if one[LANE] == two[LANE]:
        across, up = abs(one[DOOR] - two[DOOR]), abs(one[DOOR + 1] - two[DOOR + 1])
        if hall.euclidean:
            return math.sqrt(across * across + up * up)
        return across + up + one[INSIDE] + two[INSIDE]
    a, b, c, d = (
        int(one[NODES]) * stride,
        int(one[NODES + 1]) * stride,
        int(two[NODES]),
        int(two[NODES + 1]),
    )
    to_c = min(one[OFFSETS] + walks[a + c], one[OFFSETS + 1] + walks[b + c])
    to_d = min(one[OFFSETS] + walks[a + d], one[OFFSETS + 1] + walks[b + d])
    return min(to_c + two[OFFSETS], to_d + two[OFFSETS + 1])
