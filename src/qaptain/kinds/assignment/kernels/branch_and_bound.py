"""Depth-first branch and bound on the Gilmore-Lawler bound."""

import math
from typing import NamedTuple

from qaptain.core.arrays import Array
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, kernel
from qaptain.jit.simd import pointer, raised
from qaptain.kinds.assignment.kernels.linear_assignment import COLUMN_PRICE, ROW_PRICE, assign

DEPTH, NODES = range(2)
_FACILITIES, _LOCATIONS, _PLACED, _TAKEN = range(4)


@by_reference
class BoundData(NamedTuple):
    """A task in floating point, with rows presorted, and scratch for one node."""

    weight: Array  # term, facility, facility
    distance: Array  # term, location, location
    linear: Array  # infinite where banned
    heaviest: Array  # term, facility: the facilities by falling weight
    nearest: Array  # term, location: the locations by rising distance
    site: Array
    home: Array
    max_moved: int
    negative: float  # no cost's negative terms add up to more than this
    precision: float  # a bound's rounding error, as a share of its largest entry
    lists: Array  # _FACILITIES and _LOCATIONS left; whether each is _PLACED or _TAKEN
    sorted_weights: Array
    extremes: Array  # for one location, the shortest and the longest distances left
    matrix: Array
    prices: Array
    links: Array


@by_reference
class Tree(NamedTuple):
    """The path to the current node, and what is left to try beside it."""

    facility: Array  # branched on at each depth
    location: Array
    bounds: Array  # depth, location: a bound for that child, or infinity once it is done
    status: Array  # DEPTH (-1 at the end), NODES


@helper
def _price(data: BoundData, tree: Tree, depth: int, rows: int, columns: int, halt: Array) -> None:
    """Bound from below what each facility left would cost on each location left."""
    lists, matrix, active = data.lists, data.matrix, len(data.linear)
    near, far = pointer(data.extremes[0], 0), pointer(data.extremes[1], 0)
    for a in range(rows):
        for b in range(columns):
            matrix[a, b] = data.linear[lists[_FACILITIES, a], lists[_LOCATIONS, b]]
    for t in range(len(data.weight)):
        for a in range(rows):
            i, count = lists[_FACILITIES, a], 0
            for k in range(active):
                j = data.heaviest[t, i, k]
                data.sorted_weights[a, count] = 0.5 * data.weight[t, i, j]
                count += (j != i) & (lists[_PLACED, j] == 0)
        for b in range(columns):
            if raised(halt):
                return
            location = lists[_LOCATIONS, b]
            distance = pointer(data.distance[t, location], 0)
            order = pointer(data.nearest[t, location], 0)
            low = high = 0
            for k in range(min(active + 1, len(data.site))):
                x, y = order[k], order[len(data.site) - 1 - k]
                near[low], far[high] = distance[x], distance[y]
                low += (x != location) & (lists[_TAKEN, x] == 0)
                high += (y != location) & (lists[_TAKEN, y] == 0)
            for a in range(rows):
                weights, total = pointer(data.sorted_weights[a], 0), 0.0
                for k in range(rows - 1):
                    total += weights[k] * (near[k] if weights[k] > 0 else far[rows - 2 - k])
                weight = pointer(data.weight[t, lists[_FACILITIES, a]], 0)
                for d in range(depth):
                    total += weight[tree.facility[d]] * distance[tree.location[d]]
                matrix[a, b] += total


@helper
def _expand(data: BoundData, tree: Tree, depth: int, cutoff: float, halt: Array) -> None:
    """Bound the children of the node at ``depth``, for the facility that leaves the fewest."""
    lists, matrix, n, active = data.lists, data.matrix, len(data.site), len(data.linear)
    for k in range(n):
        lists[_PLACED, k] = lists[_TAKEN, k] = 0
        tree.bounds[depth, k] = math.inf
    fixed, moved = 0.0, 0
    for d in range(depth):
        i, location = tree.facility[d], tree.location[d]
        lists[_PLACED, i] = lists[_TAKEN, location] = 1
        fixed += data.linear[i, location]
        moved += data.home[i] >= 0 and data.home[i] != data.site[location]
        for t in range(len(data.weight)):
            for e in range(d):
                near = data.distance[t, location, tree.location[e]]
                fixed += data.weight[t, i, tree.facility[e]] * near
    rows = columns = 0
    for k in range(n):
        lists[_FACILITIES, rows] = lists[_LOCATIONS, columns] = k
        rows += k < active and not lists[_PLACED, k]
        columns += not lists[_TAKEN, k]
    _price(data, tree, depth, rows, columns, halt)
    # Entries are capped at this. They stay ruled out, and no longer hide the others in rounding.
    ceiling = 2 * abs(cutoff) + 4 * data.negative + 1e-290
    for a in range(rows):
        for b in range(columns):
            matrix[a, b] = ceiling if ceiling < matrix[a, b] < math.inf else matrix[a, b]
    if moved >= data.max_moved:
        for a in range(rows):
            home = data.home[lists[_FACILITIES, a]]
            for b in range(columns):
                if home >= 0 and home != data.site[lists[_LOCATIONS, b]]:
                    matrix[a, b] = math.inf
    bound = fixed + assign(matrix, rows, columns, data.prices, data.links, halt)
    bound -= data.precision * ceiling
    if bound > cutoff:
        return
    chosen, best = 0, -math.inf
    for a in range(rows):
        score = 0.0
        for b in range(columns):
            matrix[a, b] -= data.prices[ROW_PRICE, a] + data.prices[COLUMN_PRICE, b]
            score += min(matrix[a, b], cutoff - bound) + (bound + matrix[a, b] > cutoff) * (
                cutoff - bound
            )
        if score > best:
            chosen, best = a, score
    tree.facility[depth] = lists[_FACILITIES, chosen]
    for k in range(n):
        lists[_TAKEN, k] = 0
    # The free locations of a site are interchangeable, so only one is tried.
    for b in range(columns):
        location = lists[_LOCATIONS, b]
        if not lists[_TAKEN, data.site[location]]:
            lists[_TAKEN, data.site[location]] = 1
            tree.bounds[depth, location] = bound + matrix[chosen, b]


@kernel
def branch(data: BoundData, tree: Tree, cutoff: float, until: int, halt: Array) -> bool:
    """Search on, up to node number ``until``. Return True at a leaf within ``cutoff``."""
    status, active = tree.status, len(data.linear)
    while status[DEPTH] >= 0 and status[NODES] < until:
        depth, location = status[DEPTH], 0
        if status[NODES]:
            for k in range(len(data.site)):
                if tree.bounds[depth, k] < tree.bounds[depth, location]:
                    location = k
            if tree.bounds[depth, location] > cutoff:
                status[DEPTH] -= 1
                continue
            tree.location[depth] = location
        below = depth + 1 if status[NODES] else 0
        if below < active:
            _expand(data, tree, below, cutoff, halt)
            if raised(halt):  # the node is only half done, and stays open
                break
            status[DEPTH] = below
        if status[NODES]:
            tree.bounds[depth, location] = math.inf
        status[NODES] += 1
        if below == active:
            return True
    return False
