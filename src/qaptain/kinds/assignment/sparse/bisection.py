"""A first layout by recursive bisection."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import Run
from qaptain.kinds.assignment.sparse.kernels.bisection import Division, divide_pairs
from qaptain.kinds.assignment.sparse.kernels.coarsening import new_levels
from qaptain.kinds.assignment.sparse.kernels.cuts import new_cut
from qaptain.kinds.assignment.sparse.kernels.geometry import Tree
from qaptain.kinds.assignment.sparse.task import SparseTask

_FEW = 30  # annealing soon mends a cut of so few facilities


def bisected(task: SparseTask, tree: Tree, run: Run, effort: int) -> Array:
    """Halve the facilities level by level. Halted early, it still returns a layout.

    Each cut is the best of ``effort`` tries. From 2, the cuts between a level's nodes are then
    improved too, whether or not those are siblings.
    """
    graph, sketch, n = task.graph, task.site.sketch, task.free
    at = np.r_[np.tile(tree.centres[0], (n, 1)), sketch.points[task.site.count :]]
    members, local = (np.full(size, -1, np.int32) for size in (len(tree.places), task.size))
    members[:n] = np.arange(n)
    division, levels = Division(members, at, local, np.zeros(n, np.int32)), new_levels(graph)
    tools = graph, sketch, tree, division, levels, new_cut(levels, n), run
    nodes = np.zeros(1, np.int64)
    while not run.halt[0] and (children := tree.ranges[nodes, 2]).any():
        siblings = children[children > 0, None] + np.arange(2)
        tries = effort if len(nodes) * _FEW < n else 1
        divide_pairs(*tools, siblings, tries, False)
        nodes = np.r_[nodes[children == 0], siblings.ravel()]
        if tries > 1 and len(nodes) > 2 and not run.halt[0]:
            divide_pairs(*tools, _linked(task, tree, members, nodes), tries // 3, True)
    places = np.empty(n, np.int32)
    places[members[members >= 0]] = tree.places[members >= 0]
    return task.completed(places)


def _linked(task: SparseTask, tree: Tree, members: Array, nodes: Array) -> Array:
    """List the pairs of nodes that have the most flows between them."""
    nodes = nodes[np.argsort(tree.ranges[nodes, 0])]
    node_of, numbers = np.full(task.size, -1), np.arange(len(nodes))
    node_of[members[members >= 0]] = numbers.repeat(np.diff(tree.ranges[nodes, :2]).ravel())[
        members >= 0
    ]
    tails, heads = np.repeat(node_of, np.diff(task.graph.starts)), node_of[task.graph.partners]
    across = (tails < heads) & (tails >= 0)
    keys, counts = np.unique(tails[across] * len(nodes) + heads[across], return_counts=True)
    chosen = keys[np.argsort(-counts, kind="stable")[: 3 * len(nodes)]]
    return np.ascontiguousarray(nodes[np.column_stack(np.divmod(chosen, len(nodes)))])
