"""Seeking an exact copy of a small graph within a large one, depth first.

The next node is the one with the fewest places left for the dead ends that it has caused
(Boussemart and others, 2004).
"""

import math
from typing import NamedTuple

from qaptain.core.arrays import Array
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, kernel
from qaptain.jit.random_numbers import below
from qaptain.kinds.matching.kernels.structures import Adjacency, find_edge, row_dot

KEY_STEP = 1024  # more than the nodes of A, so that a sum of keys also holds their number
_ENOUGH = 6  # places are counted up to this


@by_reference
class Descent(NamedTuple):
    """A partial match, with -1 for none, and the choices that led to it."""

    p: Array
    holder: Array
    keys: Array  # for each node of A, 1 plus a random multiple of KEY_STEP
    touched_a: Array  # for each node, the sum of the keys of its matched neighbours
    touched_b: Array
    blame: Array  # for each node of A, 1 more than its dead ends
    choices: Array  # for each depth: the node, the place that it goes next to, the cursor, its end
    anchor: Array
    scales: Array  # if edges must weigh the same, A's weight over B's in each channel; else empty
    counters: Array  # the depth, the work done, and the work at which this root is given up
    rng_state: Array
    induced: bool  # whether nodes that share no edge must go on places that share none


@helper
def _alike(a: Adjacency, b: Adjacency, descent: Descent, e: int, f: int) -> bool:
    for c in range(len(descent.scales)):
        if abs(a.weights[e, c] - descent.scales[c] * b.weights[f, c]) > 1e-6 * abs(a.weights[e, c]):
            return False
    return row_dot(a.weights, e, b.weights, f) > 0


@helper
def _fits(a: Adjacency, b: Adjacency, bans: Adjacency, descent: Descent, i: int, j: int) -> bool:
    """Tell whether a place keeps a node's edges to matched nodes, and has room for the others."""
    descent.counters[1] += 1
    ours, theirs = descent.touched_a[i], descent.touched_b[j]
    if descent.induced and theirs != ours:
        return False
    ours, theirs = ours & (KEY_STEP - 1), theirs & (KEY_STEP - 1)
    if descent.holder[j] >= 0 or theirs < ours:
        return False
    if b.starts[j + 1] - b.starts[j] - theirs < a.starts[i + 1] - a.starts[i] - ours:
        return False
    if descent.anchor[i] >= 0 and descent.anchor[i] != j:
        return False
    known = descent.induced and a.weights.shape[1] == 1 and not len(descent.scales)  # by the keys
    for e in range(a.starts[i], a.starts[i + 1 - known]):
        descent.counters[1] += 2
        if descent.p[a.ends[e]] >= 0:
            f = find_edge(b, j, descent.p[a.ends[e]])
            if f < 0 or not _alike(a, b, descent, e, f):
                return False
    return find_edge(bans, i, j) < 0


@helper
def _touch(graph: Adjacency, descent: Descent, touched: Array, node: int, step: int) -> None:
    descent.counters[1] += graph.starts[node + 1] - graph.starts[node]
    for e in range(graph.starts[node], graph.starts[node + 1]):
        touched[graph.ends[e]] += step


@helper
def _place(a: Adjacency, b: Adjacency, descent: Descent, i: int, j: int, step: int) -> None:
    """Match a pair if the step is 1, and undo that if it is -1."""
    descent.p[i], descent.holder[j] = (j, i) if step > 0 else (-1, -1)
    _touch(a, descent, descent.touched_a, i, step * descent.keys[i])
    _touch(b, descent, descent.touched_b, j, step * descent.keys[i])


@helper
def _choose(a: Adjacency, b: Adjacency, bans: Adjacency, descent: Descent, depth: int) -> None:
    """Choose the node for a depth. Those with no matched neighbour come last."""
    least, choices = math.inf, descent.choices
    descent.counters[1] += len(descent.p)
    for i in range(len(descent.p)):
        if descent.p[i] >= 0:
            continue
        beside, width, count = -1, len(descent.holder), 10**9
        if descent.touched_a[i]:
            for e in range(a.starts[i], a.starts[i + 1]):
                k = descent.p[a.ends[e]]
                if k >= 0 and b.starts[k + 1] - b.starts[k] < width:
                    beside, width = k, b.starts[k + 1] - b.starts[k]
            count = 0
            for f in range(b.starts[beside], b.starts[beside + 1]):
                count += _fits(a, b, bans, descent, i, b.ends[f])
                if count == _ENOUGH:
                    break
        ease = count / (descent.blame[i] * (1 + a.starts[i + 1] - a.starts[i]) ** 2)
        if ease < least:
            least, first = ease, below(descent.rng_state, width)
            choices[depth, 0], choices[depth, 1] = i, beside
            choices[depth, 2], choices[depth, 3] = first, first + width * (count > 0)
        if count == 0:
            descent.blame[i] += 1
        if count == 0 or (count == 1 and len(descent.scales)):  # weights seldom agree by chance
            return


@helper
def _advance(a: Adjacency, b: Adjacency, bans: Adjacency, descent: Descent, depth: int) -> bool:
    """Move a depth's node to its next place, and tell whether there is one."""
    choices = descent.choices
    i, beside = choices[depth, 0], choices[depth, 1]
    if descent.p[i] >= 0:
        _place(a, b, descent, i, descent.p[i], -1)
    while choices[depth, 2] < choices[depth, 3]:
        j = choices[depth, 2] % len(descent.holder)
        if beside >= 0:
            j = b.ends[
                b.starts[beside] + choices[depth, 2] % (b.starts[beside + 1] - b.starts[beside])
            ]
        choices[depth, 2] += 1
        if _fits(a, b, bans, descent, i, j):
            _place(a, b, descent, i, j, 1)
            return True
    return False


@kernel
def descend(
    a: Adjacency, b: Adjacency, bans: Adjacency, descent: Descent, effort: int, work: int
) -> bool:
    """Search for so much work, with some effort for each place of the root, which is at depth 0.

    Tell whether to go on. At the end, either all nodes are matched or none is.
    """
    counters = descent.counters
    work += counters[1]
    while 0 <= counters[0] < len(descent.p) and counters[1] < work:
        depth = counters[0]
        if depth == 0:
            counters[2] = counters[1] + effort
        elif counters[1] > counters[2]:
            descent.choices[depth, 3] = 0
        counters[0] += 1 if _advance(a, b, bans, descent, depth) else -1
        if depth < counters[0] < len(descent.p):
            _choose(a, b, bans, descent, depth + 1)
    return bool(0 <= counters[0] < len(descent.p))
