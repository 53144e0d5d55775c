"""The work on one node: a short depth-first search, then the relaxation, then branching."""

import math
from collections.abc import Generator, Iterator

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.assignment.kernels.branch_and_bound import DEPTH, NODES, BoundData, branch
from qaptain.kinds.assignment.methods.exact.branch_and_bound import leaf_of, lowest_open, tree_below
from qaptain.kinds.assignment.methods.exact.branching import children_of
from qaptain.kinds.assignment.methods.exact.orbits import Orbits
from qaptain.kinds.assignment.methods.exact.semidefinite import Relaxation, WarmStart, eigen_seconds
from qaptain.kinds.assignment.methods.exact.subproblems import Node, Subproblem, subproblem_of

_TRIAL = 2  # the depth-first search gets the time of so many eigendecompositions
_STEPS = 12  # between two looks at the bound
_PATIENCE, _ROOT_PATIENCE = 1.5, 15
_MOST_LOOKS, _MOST_ROOT_LOOKS = 25, 150


def _moved(data: BoundData, placed: Array) -> int:
    home = data.home[: len(placed)]
    return int(((placed >= 0) & (home >= 0) & (home != data.site[placed])).sum())


class NodeSearch:
    """It pauses often, and between pauses ``cutoff`` may be lowered.

    ``bound`` holds for all in the node that is within the cutoff. Once ``done``, all of that
    is in ``children``, or has been put into ``found``.
    """

    def __init__(
        self, data: BoundData, orbits: Orbits, node: Node, warm: WarmStart | None, halt: Array
    ) -> None:
        self._data, self._orbits, self._node, self._halt = data, orbits, node, halt
        self.bound, self.cutoff, self.done = node.bound, math.inf, False
        self.found: list[Array] = []
        self.children: list[Node] = []
        self.warm = warm
        self._steps = self._work()

    def advance(self, seconds: float) -> float:
        """Work for about so long, by an estimate that can be repeated, and return that."""
        spent = 0.0
        while spent < seconds and not (self.done or self.found or self._halt[0]):
            spent += next(self._steps, 0)
        return spent

    def _work(self) -> Iterator[float]:
        part = subproblem_of(self._data, self._node)
        if _moved(self._data, self._node.placed) > self._data.max_moved:
            self.bound = math.inf
        elif not (yield from self._search_depth_first(part)):
            yield from self._relax(part)
        self.done = True

    def _search_depth_first(self, part: Subproblem) -> Generator[float, None, bool]:
        """Return True if the Gilmore-Lawler bound alone settles the node."""
        data = self._data._replace(linear=np.where(self._node.banned, np.inf, self._data.linear))
        tree, (rows, columns) = tree_below(data, self._node.placed), part.linear.shape
        seconds = 1e-6 + 1.2e-9 * rows**2 * columns * len(data.weight)
        budget = _TRIAL * eigen_seconds(rows * columns) / seconds if rows > 2 else math.inf
        while tree.status[DEPTH] >= 0 and (before := int(tree.status[NODES])) < budget:
            if branch(data, tree, self.cutoff, before + math.ceil(0.002 / seconds), self._halt):
                self.found.append(leaf_of(tree))
            yield 1e-4 + seconds * (tree.status[NODES] - before)
        self.bound = max(self.bound, lowest_open(tree))
        return self.bound > self.cutoff

    def _relax(self, part: Subproblem) -> Iterator[float]:
        ceiling = 2 * abs(self.cutoff) + 4 * self._data.negative + 1e-290
        relaxation, root = Relaxation(part, ceiling, self.warm), (self._node.placed < 0).all()
        patience, looks = (_ROOT_PATIENCE, _MOST_ROOT_LOOKS) if root else (_PATIENCE, _MOST_LOOKS)
        self.warm, before = None, -math.inf
        for look in range(1, looks + 1):
            for left in reversed(range(_STEPS)):
                yield relaxation.step(exact=not left)
            bound, bounds = relaxation.bounds(self._halt)
            self.bound = max(self.bound, bound)
            yield eigen_seconds(bounds.size)
            if self.bound > self.cutoff:
                return
            # Estimate the gain still to come as the last gain times the steps so far, and stop if
            # that would not reach the cutoff.
            if patience * look * abs(bound - before) < self.cutoff - bound:
                break
            before = bound
        node = self._node._replace(bound=self.bound)
        orbits = self._orbits.of(node, part.facilities, part.locations)
        self.children = children_of(node, part, relaxation.shares(), bounds, orbits, self.cutoff)
        self.warm = relaxation.warm_start()
