"""A slicing tree: it cuts the building in two, again and again, in proportion to the areas.

Its leaves are the departments, and then pieces of empty floor whose sizes may change. As a
row of integers it is its nodes in prefix order, and then each empty piece's share.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import aligned
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.jit.simd import pointer

SIDE_BY_SIDE, STACKED = -1, -2
SHARES = 30_000
"""The empty floor is dealt out in so many parts."""


@by_reference
class Floor(NamedTuple):
    """The departments, in a building that is scaled to an area of 1."""

    width: float
    height: float
    area: Array
    least_side: Array
    on_wall: Array
    spare: float
    leaves: int


@by_reference
class Tree(NamedTuple):
    """Nodes are the leaves, then the cuts, then one that holds the root as its first child."""

    child: Array  # two for each node
    parent: Array
    cut: Array  # SIDE_BY_SIDE or STACKED
    share: Array  # of each leaf that is empty
    area: Array
    box: Array  # four for each node: x, y, width, height
    trial: Array  # the same, for the nodes that a move has laid out anew
    listed: Array  # those nodes
    misfit: Array  # of each department: how far it is from its limits
    trial_misfit: Array
    mark: Array
    parts: Array  # two for each node: what is left of it on either side of a new cut, or -1
    saved: Array  # three for each node: its children and its cut before that


def new_slicing_tree(floor: Floor) -> Tree:
    """Allocate a tree."""
    nodes = 2 * floor.leaves
    integers = {"child": 2 * nodes, "parts": 2 * nodes, "saved": 3 * nodes} | dict.fromkeys(
        ("parent", "cut", "share", "listed", "mark"), nodes
    )
    floats = {"box": 4 * nodes, "trial": 4 * nodes} | dict.fromkeys(
        ("area", "misfit", "trial_misfit"), nodes
    )
    return Tree(
        **{name: aligned(size, np.int32) for name, size in integers.items()},
        **{name: aligned(size, np.float64) for name, size in floats.items()},
    )


@inline
def slot_of(tree: Tree, node: int) -> int:
    """Return where in ``child`` a node hangs."""
    first = 2 * pointer(tree.parent, 0)[node]
    return first + (pointer(tree.child, 0)[first] != node)


@inline
def hang(tree: Tree, slot: int, node: int) -> None:
    """Make a node the child in a slot."""
    pointer(tree.child, 0)[slot], pointer(tree.parent, 0)[node] = node, slot >> 1


@inline
def add_up(tree: Tree, node: int) -> None:
    """Work out the areas of a cut and of all those above it."""
    child, parent, area = pointer(tree.child, 0), pointer(tree.parent, 0), pointer(tree.area, 0)
    while node != len(tree.parent) - 1:
        area[node] = area[child[2 * node]] + area[child[2 * node + 1]]
        node = parent[node]


@inline
def _misfit(floor: Floor, i: int, box: Any) -> float:
    """Return 0 if a department's box keeps its limits, or else more the worse it fails."""
    short, least, misfit = min(box[2], box[3]), pointer(floor.least_side, 0)[i], 0.0
    if short < least:
        misfit = 0.1 + min(least / short - 1, 3.0)
    if floor.on_wall[i]:
        gap = min(
            min(box[0], floor.width - box[0] - box[2]), min(box[1], floor.height - box[1] - box[3])
        )
        misfit += 0.1 + 4 * gap if gap > 1e-11 else 0.0
    return misfit


@inline
def lay_out(floor: Floor, tree: Tree, top: int, old: int, most: float) -> tuple[int, float]:
    """Lay ``top`` out in the box that ``old`` has. Return the nodes listed, and the misfit gained.

    It gives up, and lists none, once the new misfits add up to more than ``most``.
    """
    child, area, listed = pointer(tree.child, 0), pointer(tree.area, 0), pointer(tree.listed, 0)
    for side in range(4):
        tree.trial[4 * top + side] = tree.box[4 * old + side]
    listed[0], count, k, before, after = top, 1, 0, 0.0, 0.0
    while k < count:
        node = listed[k]
        box = pointer(tree.trial, 4 * node)
        k += 1
        if node >= floor.leaves:
            one, two = child[2 * node], child[2 * node + 1]
            first, second = pointer(tree.trial, 4 * one), pointer(tree.trial, 4 * two)
            axis, whole = -1 - pointer(tree.cut, 0)[node], 1 / (area[node] + 1e-300)
            for side in range(4):
                first[side] = second[side] = box[side]
            length = box[2 + axis] * whole
            first[2 + axis], second[2 + axis] = length * area[one], length * area[two]
            second[axis] = box[axis] + length * area[one]
            listed[count], listed[count + 1] = one, two
            count += 2
        elif node < len(floor.area):
            misfit = pointer(tree.trial_misfit, 0)[node] = _misfit(floor, node, box)
            before, after = before + pointer(tree.misfit, 0)[node], after + misfit
            if after > most:
                return 0, 0.0
    return count, after - before


@inline
def keep_layout(tree: Tree, count: int) -> None:
    """Make the trial boxes of the listed nodes the real ones."""
    box, trial = pointer(tree.box, 0), pointer(tree.trial, 0)
    for k in range(count):
        node = pointer(tree.listed, 0)[k]
        pointer(tree.misfit, 0)[node] = pointer(tree.trial_misfit, 0)[node]
        for at in range(4 * node, 4 * node + 4):
            box[at] = trial[at]


@inline
def total_misfit(floor: Floor, tree: Tree) -> float:
    """Add the misfits up afresh, so that a valid layout has exactly 0."""
    total = 0.0
    for i in range(len(floor.area)):
        total += pointer(tree.misfit, 0)[i]
    return total


@kernel
def read_tree(floor: Floor, tree: Tree, row: Array) -> float:
    """Build the tree of a row, lay it out, and return its misfit."""
    leaves, holder, stack = floor.leaves, len(tree.parent) - 1, tree.listed
    for i in range(leaves):
        if i < len(floor.area):
            tree.area[i] = floor.area[i]
        else:
            tree.share[i] = row[holder + i - len(floor.area)]
            tree.area[i] = floor.spare * tree.share[i] / SHARES
    depth, node = 0, leaves
    for k in range(holder - 1, -1, -1):
        if row[k] < 0:
            depth -= 2
            hang(tree, 2 * node, stack[depth + 1])
            hang(tree, 2 * node + 1, stack[depth])
            tree.cut[node], tree.area[node] = (
                row[k],
                tree.area[stack[depth]] + tree.area[stack[depth + 1]],
            )
            node += 1
        stack[depth] = row[k] if row[k] >= 0 else node - 1
        depth += 1
    hang(tree, 2 * holder, stack[0])
    tree.box[4 * holder + 2], tree.box[4 * holder + 3] = floor.width, floor.height
    keep_layout(tree, lay_out(floor, tree, stack[0], holder, math.inf)[0])
    return total_misfit(floor, tree)


@helper
def write_tree(floor: Floor, tree: Tree, row: Array) -> None:
    """Write the tree as a row."""
    holder, stack, depth = len(tree.parent) - 1, tree.listed, 1
    stack[0] = tree.child[2 * holder]
    for k in range(holder):
        depth -= 1
        node = stack[depth]
        row[k] = node if node < floor.leaves else tree.cut[node]
        if node >= floor.leaves:
            stack[depth], stack[depth + 1] = tree.child[2 * node + 1], tree.child[2 * node]
            depth += 2
    for i in range(len(floor.area), floor.leaves):
        row[holder + i - len(floor.area)] = tree.share[i]


@helper
def reslice(floor: Floor, tree: Tree, top: int, axis: int, line: float) -> bool:
    """Cut a subtree anew along a line, and keep the order within each side.

    Where rooms nearly line up, this changes the tree a lot and the plan hardly at all. It
    returns False, and changes nothing, if all of the subtree lies on one side.
    """
    child, parts, saved = pointer(tree.child, 0), pointer(tree.parts, 0), pointer(tree.saved, 0)
    listed, count, k, beyond = pointer(tree.listed, 0), 1, 0, 0
    listed[0] = top
    while k < count:
        node = listed[k]
        k += 1
        if node >= floor.leaves:
            saved[3 * node] = listed[count] = child[2 * node]
            saved[3 * node + 1] = listed[count + 1] = child[2 * node + 1]
            saved[3 * node + 2], count = tree.cut[node], count + 2
        else:
            box = pointer(tree.box, 4 * node)
            side = int(box[axis] + box[2 + axis] / 2 > line)
            parts[2 * node + side], parts[2 * node + 1 - side], beyond = node, -1, beyond + side
    if beyond in (0, (count + 1) // 2):
        return False
    unused = count
    for k in range(count - 1, -1, -1):
        node = listed[k]
        for side in range(2 if node >= floor.leaves else 0):
            one, two = parts[2 * saved[3 * node] + side], parts[2 * saved[3 * node + 1] + side]
            parts[2 * node + side] = max(one, two)
            if min(one, two) >= 0:
                unused -= 1
                while listed[unused] < floor.leaves:
                    unused -= 1
                parts[2 * node + side] = _join(tree, listed[unused], one, two, saved[3 * node + 2])
    _join(tree, top, parts[2 * top], parts[2 * top + 1], -1 - axis)
    return True


@helper
def undo_reslice(floor: Floor, tree: Tree, top: int) -> None:
    """Put a subtree back as ``reslice`` found it."""
    listed, saved, count, k = pointer(tree.listed, 0), pointer(tree.saved, 0), 1, 0
    listed[0] = top
    while k < count:
        for side in range(2):
            listed[count] = saved[3 * listed[k] + side]
            count += listed[count] >= floor.leaves
        k += 1
    for k in range(count - 1, -1, -1):
        node = listed[k]
        _join(tree, node, saved[3 * node], saved[3 * node + 1], saved[3 * node + 2])


@inline
def _join(tree: Tree, node: int, one: int, two: int, cut: int) -> int:
    hang(tree, 2 * node, one)
    hang(tree, 2 * node + 1, two)
    area = pointer(tree.area, 0)
    pointer(tree.cut, 0)[node], area[node] = cut, area[one] + area[two]
    return node
