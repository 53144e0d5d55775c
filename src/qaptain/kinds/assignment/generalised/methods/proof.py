"""Branch and bound beside the annealing, for a task of a few items."""

import math

import numpy as np

from qaptain.core.arrays import without_prefix
from qaptain.engine.method import State
from qaptain.kinds.assignment.generalised.formulation import GqapColony
from qaptain.kinds.assignment.generalised.kernels.proof import Path, explore
from qaptain.kinds.assignment.generalised.normal_form import GqapTask


def is_provable(task: GqapTask) -> bool:
    """Tell whether a proof has a fair chance of ending within seconds."""
    choices = task.limits.allowed.sum(axis=1)
    return task.size <= 40 and task.locations <= 200 and np.log(choices).sum() <= 13 * math.log(13)


def new_path(task: GqapTask) -> State:
    """Return the state of a proof that has not begun."""
    n, m, network, limits = task.size, task.locations, task.network, task.limits
    table = np.zeros((n + 1, n, m))
    table[0] = np.where(limits.allowed, network.linear[0], np.inf)
    sharing = limits.size[:, None] + limits.size <= limits.capacity.max()
    least = np.zeros((n, n))
    for weights, distance in zip(
        network.weight[:, network.edge], network.distance[..., :m], strict=True
    ):
        between = distance[~np.eye(m, dtype=bool)]
        ends = (np.where(sharing, end(distance), end(between)) for end in (np.min, np.max))
        least += np.minimum(*(weights * lengths for lengths in ends))
    rest = np.r_[np.cumsum(np.triu(least, 1).sum(axis=1)[::-1])[::-1], 0]
    path = Path(
        depth=np.zeros(1, np.int64),
        p=np.full(n, -1, np.int32),
        table=table,
        fixed=np.zeros(n + 1),
        rest=rest,
        load=np.zeros((n + 1, m), np.int64),
        moved=np.zeros(n + 1, np.int64),
    )
    return {f"path/{name}": part for name, part in path._asdict().items()}


def advance_path(colony: GqapColony, state: State, seconds: float) -> None:
    """Search some more of the tree. At its end, the colony's best is proven."""
    task, run, path = colony.task, colony.run, Path(**without_prefix("path/", state))
    nodes = int(seconds / (5e-8 + 2e-9 * task.locations * min(task.size, 5)))
    while nodes > 0:
        best = float(run.best_cost[0])
        cutoff = best - (0.5 if task.exact else 2e-14 * abs(best))
        if nodes := explore(task.network, task.limits, path, cutoff, nodes, run.halt):
            colony.offer(path.p)
    if path.depth[0] < 0:
        colony.bound = float(run.best_cost[0])
