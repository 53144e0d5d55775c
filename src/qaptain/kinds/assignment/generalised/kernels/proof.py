"""Depth-first branch and bound for a few items, with forward checking of the rules."""

import math
from typing import NamedTuple

from qaptain.core.arrays import Array
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, kernel
from qaptain.jit.simd import raised
from qaptain.kinds.assignment.generalised.kernels.structures import (
    Limits,
    Network,
    share_of,
    violation,
)


@by_reference
class Path(NamedTuple):
    """The path to the current node. Item d is placed at depth d."""

    depth: Array  # -1 at the end
    p: Array  # the location that is being tried at each depth, or -1 before the first
    table: Array  # depth, item, location: its cost beside the placed ones, or infinity
    fixed: Array  # depth: the cost among the placed ones
    rest: Array  # depth: the least cost among the others
    load: Array  # depth, location
    moved: Array  # depth


@helper
def _keeps_limits(limits: Limits, path: Path, i: int) -> bool:
    """Tell whether the items up to i keep the budget and the quotas, and can fill each load."""
    spent, lacking = 0, 0
    for j in range(i + 1 if len(limits.fees) else 0):
        spent += limits.fees[j, path.p[j]]
    for location in range(len(limits.least)):
        load = path.load[i + 1, location]
        lacking += max(limits.least[location] - load, 0) if load else 0
    for j in range(i + 1, len(path.p) if lacking else 0):
        lacking -= limits.size[j]
    for k in range(limits.quota_starts[i], limits.quota_starts[i + 1]):
        share = 0
        for j in range(i + 1):
            if path.p[j] == path.p[i]:
                share += share_of(limits, j, limits.quota_of[k])
        if share > limits.quota[limits.quota_of[k]]:
            return False
    return spent <= limits.budget and lacking <= 0


@helper
def _descend(network: Network, limits: Limits, path: Path, i: int) -> float:
    """Fill in the level below item i's, and return a bound on all that lies under it."""
    here, (n, m) = path.p[i], limits.allowed.shape
    for location in range(m):
        path.load[i + 1, location] = path.load[i, location] + limits.size[i] * (location == here)
    path.moved[i + 1] = path.moved[i] + (limits.away[i, here] if len(limits.away) else 0)
    if path.moved[i + 1] > limits.max_moved or not _keeps_limits(limits, path, i):
        return math.inf
    path.fixed[i + 1] = path.fixed[i] + path.table[i, i, here]
    bound = path.fixed[i + 1] + path.rest[i + 1]
    for j in range(i + 1, n):
        row, least = path.table[i + 1, j], math.inf
        for location in range(m):
            fits = path.load[i + 1, location] + limits.size[j] <= limits.capacity[location]
            row[location] = path.table[i, j, location] if fits else math.inf
        for t in range(len(network.objective)):
            weight = network.weight[t, network.edge[i, j]]
            for location in range(m):
                row[location] += weight * network.distance[t, here, location]
        for k in range(limits.starts[j], limits.starts[j + 1]):
            for location in range(m if limits.others[k] == i else 0):
                if violation(limits, limits.numbers[k], here, location) > 0:
                    row[location] = math.inf
        for location in range(m):
            least = min(least, row[location])
        bound += least
    return bound


@kernel
def explore(
    network: Network, limits: Limits, path: Path, cutoff: float, nodes: int, halt: Array
) -> int:
    """Visit up to ``nodes`` nodes, and stop early at a leaf that costs less than ``cutoff``.

    At such a leaf, return 1 plus the number of visits left. Otherwise return 0.
    """
    n, m = limits.allowed.shape
    while path.depth[0] >= 0 and nodes > 0 and not raised(halt):
        i = path.depth[0]
        path.p[i] += 1
        if path.p[i] == m:
            path.p[i] = -1
            path.depth[0] -= 1
        elif path.table[i, i, path.p[i]] < math.inf:
            nodes -= 1
            if _descend(network, limits, path, i) < cutoff:
                if i == n - 1:
                    return nodes + 1
                path.depth[0] += 1
    return 0
