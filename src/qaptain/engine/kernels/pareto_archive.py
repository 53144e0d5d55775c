"""The set of non-dominated points: a k-d tree of bounding boxes over append-only slots."""

from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import aligned
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.jit.simd import holds_floats, pointer

ALIVE, FRESH = 1, 2
USED, COUNT, NODES, LAST, WORK, PENDING = range(6)
_CHILD, _AXIS, _SIZE, _MEMBERS = range(4)
_LEAF = 12


@by_reference
class ParetoTree(NamedTuple):
    """Points, none of which is as good as another in every objective."""

    costs: Array
    assignments: Array
    flags: Array  # ALIVE, and FRESH until reported
    pending: Array  # slots whose neighbours have not been looked at
    boxes: Array  # for each node: its lowest costs, its highest, and the value it splits at
    links: Array  # _CHILD (the second follows it; 0 for a leaf), _AXIS, _SIZE, then members
    stack: Array
    status: Array  # USED slots, COUNT alive, NODES, LAST dominator, WORK done, PENDING


def new_tree(capacity: int, n: int, objectives: int, dtype: Any) -> ParetoTree:
    """Allocate an empty archive."""
    nodes = 4 * capacity // _LEAF + 3  # a split takes two nodes, and _LEAF / 2 more points
    return ParetoTree(
        costs=np.zeros((capacity, objectives), dtype),
        assignments=np.zeros((capacity, n), np.int16),
        flags=np.zeros(capacity, np.uint8),
        pending=np.zeros(capacity, np.int32),
        boxes=np.zeros((nodes, 2 * objectives + 1), dtype),
        links=np.zeros((nodes, _MEMBERS + _LEAF), np.int32),
        stack=aligned(nodes, np.int32),
        status=aligned(8, np.int64),
    )


@inline
def _no_worse(archive: ParetoTree, x: Any, y: Any) -> bool:
    """Tell whether x is as good as y in every objective; floats may differ by rounding."""
    holds = True
    for m in range(archive.costs.shape[1]):
        if holds_floats(archive.costs):
            holds &= x[m] <= y[m] + 2e-14 * abs(y[m])
        else:
            holds &= x[m] <= y[m]
    return holds


@inline
def full(archive: ParetoTree) -> bool:
    """Tell whether every slot is used, so that Python must make room."""
    return bool(archive.status[USED] == len(archive.flags))


@inline
def covered(archive: ParetoTree, point: Any) -> bool:
    """Tell whether a member is as good as the point in every objective."""
    objectives, status = archive.costs.shape[1], pointer(archive.status, 0)
    if status[USED] == 0:
        return False
    if _no_worse(archive, pointer(archive.costs, status[LAST] * objectives), point):
        return True
    stack, depth = pointer(archive.stack, 0), 1
    stack[0] = 0
    while depth:
        depth -= 1
        box = pointer(archive.boxes, stack[depth] * archive.boxes.shape[1])
        link = pointer(archive.links, stack[depth] * archive.links.shape[1])
        status[WORK] += 1
        if not _no_worse(archive, box, point):
            continue
        if link[_CHILD]:
            near = point[link[_AXIS]] >= box[2 * objectives]
            stack[depth], stack[depth + 1] = link[_CHILD] + 1 - near, link[_CHILD] + near
            depth += 2
        for k in range(link[_SIZE]):
            if _no_worse(archive, pointer(archive.costs, link[_MEMBERS + k] * objectives), point):
                status[LAST] = link[_MEMBERS + k]
                return True
        status[WORK] += link[_SIZE] >> 1
    return False


@helper
def _evict(archive: ParetoTree, point: Any) -> None:
    """Drop the members that the point dominates."""
    objectives, stack, depth = archive.costs.shape[1], archive.stack, 1
    stack[0] = 0
    while depth:
        depth -= 1
        node = stack[depth]
        link = pointer(archive.links, node * archive.links.shape[1])
        archive.status[WORK] += 1
        highest = pointer(archive.boxes, node * archive.boxes.shape[1] + objectives)
        if not _no_worse(archive, point, highest):
            continue
        if link[_CHILD]:
            stack[depth], stack[depth + 1] = link[_CHILD], link[_CHILD] + 1
            depth += 2
        archive.status[WORK] += link[_SIZE] >> 1
        for k in range(link[_SIZE] - 1, -1, -1):
            slot = link[_MEMBERS + k]
            if _no_worse(archive, point, pointer(archive.costs, slot * objectives)):
                archive.flags[slot] = 0
                archive.status[COUNT] -= 1
                link[_SIZE] -= 1
                link[_MEMBERS + k] = link[_MEMBERS + link[_SIZE]]


@helper
def _enclose(archive: ParetoTree, node: int, slot: int) -> None:
    """Stretch a node's box around a point, which joins the node if it is a leaf."""
    objectives, box, link = archive.costs.shape[1], archive.boxes[node], archive.links[node]
    empty = link[_CHILD] == 0 and link[_SIZE] == 0
    for m in range(objectives):
        cost = archive.costs[slot, m]
        box[m] = cost if empty else min(box[m], cost)
        box[objectives + m] = cost if empty else max(box[objectives + m], cost)
    if link[_CHILD] == 0:
        link[_MEMBERS + link[_SIZE]] = slot
        link[_SIZE] += 1


@helper
def _split(archive: ParetoTree, node: int) -> None:
    """Halve a full leaf across the objective in which it is widest, relative to the whole."""
    objectives, box, link = archive.costs.shape[1], archive.boxes[node], archive.links[node]
    axis, widest = 0, -1.0
    for m in range(objectives):
        whole = float(archive.boxes[0, objectives + m]) - archive.boxes[0, m]
        width = (float(box[objectives + m]) - box[m]) / (whole + 1e-300)
        if width > widest:
            axis, widest = m, width
    for k in range(_MEMBERS + 1, _MEMBERS + _LEAF):
        while k > _MEMBERS and archive.costs[link[k], axis] < archive.costs[link[k - 1], axis]:
            link[k], link[k - 1] = link[k - 1], link[k]
            k -= 1
    child = archive.status[NODES] + 1
    archive.status[NODES] += 2
    for k in range(_LEAF):
        _enclose(archive, child + (2 * k >= _LEAF), link[_MEMBERS + k])
    box[2 * objectives] = archive.costs[link[_MEMBERS + _LEAF // 2], axis]
    link[_CHILD], link[_AXIS], link[_SIZE] = child, axis, 0


@helper
def _file(archive: ParetoTree, slot: int) -> None:
    node = 0
    while True:
        _enclose(archive, node, slot)
        if archive.links[node, _CHILD] == 0:
            break
        cost = archive.costs[slot, archive.links[node, _AXIS]]
        node = archive.links[node, _CHILD] + (cost >= archive.boxes[node, -1])
    if archive.links[node, _SIZE] == _LEAF:
        _split(archive, node)


@helper
def insert(archive: ParetoTree, point: Any, assignment: Array, own: bool) -> None:
    """Add a point that is not covered.

    If this worker found it (``own``), it is marked to be reported and queued to be explored.
    """
    status, slot = archive.status, archive.status[USED]
    _evict(archive, point)
    for m in range(archive.costs.shape[1]):
        archive.costs[slot, m] = point[m]
    for i in range(archive.assignments.shape[1]):
        archive.assignments[slot, i] = assignment[i]
    archive.flags[slot] = ALIVE | FRESH * own
    archive.pending[status[PENDING]] = slot
    status[PENDING] += own
    status[USED] += 1
    status[COUNT] += 1
    status[WORK] += 40
    _file(archive, slot)


@kernel
def offer_all(archive: ParetoTree, costs: Array, assignments: Array, own: bool) -> int:
    """Offer points until the archive is full, and return how many were dealt with."""
    for k in range(len(costs)):
        if full(archive):
            return k
        point = pointer(costs, k * costs.shape[1])
        if not covered(archive, point):
            insert(archive, point, assignments[k], own)
    return len(costs)


@kernel
def index_all(archive: ParetoTree, order: Array) -> None:
    """Build the tree over slots that are already filled. A random order keeps it shallow."""
    for slot in order:
        _file(archive, slot)
