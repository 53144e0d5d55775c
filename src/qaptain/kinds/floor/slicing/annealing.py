"""Annealing over slicing trees. A shape past its limit has a penalty that steers itself."""

import math
from typing import NamedTuple

from qaptain.core.arrays import Array
from qaptain.engine.kernels.cooling import Stretch, temperature
from qaptain.engine.kernels.run_state import Run
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import inline, kernel
from qaptain.jit.random_numbers import below, other_than, uniform
from qaptain.jit.simd import LANES, higher, load, pointer, raised, splat, square_root, total
from qaptain.kinds.floor.slicing.tree import (
    SHARES,
    SIDE_BY_SIDE,
    STACKED,
    Floor,
    Tree,
    add_up,
    hang,
    keep_layout,
    lay_out,
    read_tree,
    reslice,
    slot_of,
    total_misfit,
    undo_reslice,
    write_tree,
)

_TURN, _MIRROR, _REFLECT, _TRANSPOSE, _SWAP, _REGRAFT, _RESIZE, _RESLICE = range(8)


@by_reference
class Flows(NamedTuple):
    """One weighted sum of the flows, among the departments and then the points."""

    dense: Array  # the lower triangle, in rows of whole vectors. Empty if the list is quicker.
    tails: Array
    heads: Array
    weights: Array
    euclidean: bool
    x: Array  # the centres
    y: Array


class Move(NamedTuple):
    """A change to a tree."""

    kind: int
    a: int
    b: int
    side: int  # for a regraft, which child a becomes; for a resize, the shares that a gives b
    cut: int


@inline
def _cost(flows: Flows) -> float:
    x, y, cost = pointer(flows.x, 0), pointer(flows.y, 0), 0.0
    if len(flows.dense):
        sums = splat(x, 0)
        for first in range(0, len(flows.dense), LANES):
            xs, ys = load(x, first), load(y, first)
            for i in range(first + 1, len(flows.dense)):
                across, up = xs - x[i], ys - y[i]
                if flows.euclidean:
                    apart = square_root(across * across + up * up)
                else:
                    apart = higher(across, 0 - across) + higher(up, 0 - up)
                sums = sums + apart * load(pointer(flows.dense, i * flows.dense.shape[1]), first)
        return total(sums)
    tails, heads, weights = (
        pointer(flows.tails, 0),
        pointer(flows.heads, 0),
        pointer(flows.weights, 0),
    )
    for e in range(len(flows.weights)):
        dx, dy = x[tails[e]] - x[heads[e]], y[tails[e]] - y[heads[e]]
        cost += weights[e] * (
            math.sqrt(dx * dx + dy * dy) if flows.euclidean else abs(dx) + abs(dy)
        )
    return cost


@inline
def _centre(floor: Floor, tree: Tree, flows: Flows, boxes: Array, count: int) -> None:
    """Move the centres of the listed departments to those of their boxes."""
    for k in range(count):
        i = pointer(tree.listed, 0)[k]
        if i < len(floor.area):
            box = pointer(boxes, 4 * i)
            pointer(flows.x, 0)[i], pointer(flows.y, 0)[i] = (
                box[0] + box[2] / 2,
                box[1] + box[3] / 2,
            )


@inline
def _common_ancestor(tree: Tree, a: int, b: int, stamp: int) -> int:
    parent, mark = pointer(tree.parent, 0), pointer(tree.mark, 0)
    while a != len(tree.parent) - 1:
        mark[a], a = stamp, parent[a]
    while mark[b] != stamp:
        b = parent[b]
    return b


@inline
def _second_node(floor: Floor, tree: Tree, rng: Array, a: int) -> int:
    """Draw any node, or a close relative of a, or what lies a short way from it."""
    holder, how = len(tree.parent) - 1, below(rng, 4)
    if how == 0:
        return below(rng, holder)
    child, b = pointer(tree.child, 0), a
    if how == 1:
        for _ in range(1 + below(rng, 3)):
            b = b if tree.parent[b] == holder else tree.parent[b]
        while b >= floor.leaves and below(rng, 5):
            b = child[2 * b + below(rng, 2)]
        return b
    box, reach = pointer(tree.box, 4 * a), 1.5 / math.sqrt(floor.leaves)
    x = box[0] + box[2] / 2 + (box[2] + reach) * (uniform(rng) - 0.5) * 1.5
    y = box[1] + box[3] / 2 + (box[3] + reach) * (uniform(rng) - 0.5) * 1.5
    b, large = child[2 * holder], tree.area[a] * (3.0 if how == 2 else 0.0) * uniform(rng)
    while b >= floor.leaves and tree.area[b] > large:
        second = pointer(tree.box, 4 * child[2 * b + 1])
        b = child[2 * b + (x >= second[0] if tree.cut[b] == SIDE_BY_SIDE else y >= second[1])]
    return b


@inline
def _propose(floor: Floor, tree: Tree, rng: Array, stamp: int) -> tuple[Move, int]:
    """Draw a move. Return it with the node whose box holds all that it changes, or with -1."""
    holder, empty = len(tree.parent) - 1, floor.leaves - len(floor.area)
    draw = below(rng, 32 + 6 * (empty > 1))
    if draw < 5:
        a = floor.leaves + below(rng, floor.leaves - 1)
        kind = (
            _TURN if draw == 0 else _TRANSPOSE if draw == 1 else _REFLECT if draw == 2 else _MIRROR
        )
        return Move(kind, a, a, 0, -1 - below(rng, 2)), a
    if 27 <= draw < 32:
        a = b = below(rng, floor.leaves)
        for _ in range(2 + below(rng, 8)):
            a = a if tree.parent[a] == holder else tree.parent[a]
        return Move(_RESLICE, a + 0, b, below(rng, 2), -1 - below(rng, 2)), a + 0
    if draw >= 32:
        k = below(rng, empty)
        a, b = len(floor.area) + k, len(floor.area) + other_than(rng, empty, k)
        shares = min(tree.share[a], int(SHARES * 2.0 ** (-12 * uniform(rng))))
        return Move(_RESIZE, a, b, shares, 0), _common_ancestor(tree, a, b, stamp) if shares else -1
    a = below(rng, floor.leaves if below(rng, 2) else holder)
    b = _second_node(floor, tree, rng, a)
    top = _common_ancestor(tree, a, b, stamp)
    if draw < 14:
        return Move(_SWAP, a, b, 0, 0), -1 if top in (a, b) else top
    move = Move(_REGRAFT, a, b, below(rng, 2), -1 - below(rng, 2))
    return move, -1 if top == a or b == tree.parent[a] else top


@inline
def _apply(floor: Floor, tree: Tree, move: Move) -> Move:
    """Make a move, and return the one that undoes it."""
    child, a, b = pointer(tree.child, 0), move.a, move.b
    if move.kind == _SWAP:
        one, two = slot_of(tree, a), slot_of(tree, b)
        hang(tree, one, b)
        hang(tree, two, a)
    elif move.kind == _REGRAFT:  # a leaves with its parent, which then joins it to b
        side, joint = slot_of(tree, a) & 1, tree.parent[a]
        sibling, cut = child[2 * joint + 1 - side], tree.cut[joint]
        hang(tree, slot_of(tree, joint), sibling)
        hang(tree, slot_of(tree, b), joint)
        hang(tree, 2 * joint + move.side, a)
        hang(tree, 2 * joint + 1 - move.side, b)
        tree.cut[joint], b = move.cut, sibling
        move = Move(_REGRAFT, a, sibling + 0, side, cut + 0)  # adding widens them to int64
    elif move.kind == _RESIZE:
        tree.share[a], tree.share[b] = tree.share[a] - move.side, tree.share[b] + move.side
        for leaf in a, b:
            tree.area[leaf] = floor.spare * tree.share[leaf] / SHARES
        move = Move(_RESIZE, b, a, move.side, 0)
    else:
        _rearrange(floor, tree, move)
        return move
    add_up(tree, tree.parent[a])
    add_up(tree, tree.parent[b])
    return move


@inline
def _rearrange(floor: Floor, tree: Tree, move: Move) -> None:
    """Turn or mirror one cut, or all the cuts from one down."""
    child, stack, depth = pointer(tree.child, 0), tree.listed, 1
    stack[0] = move.a
    while depth:
        depth -= 1
        node = stack[depth]
        if move.kind in (_TURN, _TRANSPOSE):
            tree.cut[node] = SIDE_BY_SIDE + STACKED - tree.cut[node]
        elif move.kind == _MIRROR or tree.cut[node] == move.cut:
            child[2 * node], child[2 * node + 1] = child[2 * node + 1], child[2 * node]
        for slot in range(2 * node, 2 * node + 2 * (move.kind in (_REFLECT, _TRANSPOSE))):
            stack[depth] = child[slot]
            depth += child[slot] >= floor.leaves


@kernel
def anneal_floor(
    floor: Floor, tree: Tree, flows: Flows, run: Run, stretch: Stretch, row: Array, found: Array
) -> int:
    """Anneal from ``row``, and leave the last tree there. Return how many rows ``found`` holds.

    Its first is the best tree met: the cheapest valid one, or else the least misfit. Any
    others are valid trees from along the way.
    """
    misfit, rng, penalty = read_tree(floor, tree, row), run.rng_state, stretch.penalty
    _centre(floor, tree, flows, tree.box, len(tree.parent) - 1)
    for node in range(len(tree.mark)):
        tree.mark[node] = -1
    cost, heat, kept, best, least = _cost(flows), 0.0, 0, math.inf, math.inf
    for trial in range(stretch.trials if floor.leaves > 1 else 0):
        if trial & 63 == 0:
            heat = temperature(stretch, trial)
            factor = 1.004 if misfit > 0 else 1.004 ** (1 - 1 / stretch.valid)
            penalty[0] = min(max(penalty[0] * factor, heat), 1e4 * heat)
            if raised(run.halt):
                break
        move, top = _propose(floor, tree, rng, trial)
        if top < 0:
            continue
        slot, threshold = slot_of(tree, top), -heat * math.log(uniform(rng))
        undo = move
        if move.kind == _RESLICE:
            axis, box = -1 - move.cut, pointer(tree.box, 4 * move.b)
            if not reslice(floor, tree, top, axis, box[axis] + move.side * box[2 + axis]):
                continue
        else:
            undo = _apply(floor, tree, move)
        # Give up on a move whose penalty would take a gain of over 8 temperatures to pay for. Such
        # gains are rare.
        most = misfit + (threshold + 8 * heat) / penalty[0]
        count, worse = lay_out(floor, tree, tree.child[slot], top, most)
        if count and misfit + worse <= most:
            _centre(floor, tree, flows, tree.trial, count)
            new = _cost(flows)
            if new - cost + penalty[0] * worse < threshold:
                keep_layout(tree, count)
                cost, misfit = new, total_misfit(floor, tree)
                run.moves[0] += 1
                if misfit < least or (misfit == 0 and cost < best):
                    best, least, kept = cost, misfit, max(kept, 1)
                    write_tree(floor, tree, found[0])
                elif misfit == 0 and kept * stretch.trials < trial * len(found):
                    write_tree(floor, tree, found[kept])
                    kept += 1
                continue
            _centre(floor, tree, flows, tree.box, count)
        if move.kind == _RESLICE:
            undo_reslice(floor, tree, top)
        else:
            _apply(floor, tree, undo)
    write_tree(floor, tree, row)
    return kept
