"""A colony's walk, and how one stretch of a cooling is run on it."""

import math

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.annealing import Phases, geometric, next_stretch
from qaptain.engine.archives import ParetoArchive
from qaptain.engine.kernels.pareto_archive import ParetoTree, new_tree
from qaptain.engine.kernels.run_state import aligned
from qaptain.engine.method import State
from qaptain.kinds.assignment.generalised.formulation import GqapColony
from qaptain.kinds.assignment.generalised.kernels.annealing import (
    THRESHOLDS,
    Schedule,
    anneal,
    place,
)
from qaptain.kinds.assignment.generalised.kernels.structures import BEST_BROKEN, COUNTS, SCALE, Walk
from qaptain.kinds.assignment.generalised.normal_form import GqapTask

# The share of uphill trials that pass, at the two ends of a cooling.
_HOT, _COLD = 0.4, 0.001
# The share of the time for which limits may be broken. The first is for each limit at the start of
# a cooling. The second is for all the limits together at its end.
_FIRST_LEEWAY, _LAST_LEEWAY = 0.1, 0.6
# Tables have no arrangement to be found, only their guests, so their search needs less time.
_TABLES_SHARE = 0.3


def new_walk_state(colony: GqapColony) -> State:
    """Return the part of a walk that a checkpoint keeps. The rest follows from it."""
    task = colony.task
    gauges = np.zeros(4)
    gauges[SCALE] = task.ceiling / task.size / 10
    limits = task.limits
    penalties = np.zeros(
        task.locations + len(limits.test) + len(limits.quota) + bool(len(limits.fees))
    )
    return {
        "p": colony.starts[0].copy(),
        "gauges": gauges,
        "penalties": penalties,
        "cooling": np.zeros(3),
    }


def _walk(colony: GqapColony, state: State) -> tuple[Walk, ParetoTree]:
    """Return the colony's walk, and an empty archive for a search that keeps no front."""
    if "walk" not in colony.scratch:
        task, network = colony.task, colony.task.network
        n, m = task.size, task.locations
        shape = len(network.objective) * (not task.sparse), n, network.distance.shape[2]
        walk = Walk(
            p=state["p"],
            gauges=state["gauges"],
            penalties=state["penalties"],
            best=np.zeros(n, np.int32),
            counts=aligned(COUNTS, np.int64),
            shares=task.new_shares(),
            load=aligned(m, np.int64),
            held=aligned(m, np.int32),
            members=np.zeros((m, n), np.int32),
            seat=aligned(n, np.int32),
            pull=aligned(math.prod(shape), np.float64).reshape(shape),
            cost=aligned(task.objectives, np.float64),
            change=aligned(task.objectives, np.float64),
            point=aligned(task.objectives, np.float64),
            neighbour=aligned(n, np.int32),
            thresholds=-np.log((np.arange(THRESHOLDS) + 0.5) / THRESHOLDS),
        )
        colony.scratch["walk"] = walk, new_tree(1, n, 1, np.float64)
    return colony.scratch["walk"]


def cool(
    colony: GqapColony,
    state: State,
    weights: Array,
    trials: int,
    phases: Phases,
    frozen: bool = False,
) -> Array | None:
    """Anneal from ``state["p"]``, between two phases of a cooling: 0 is hot, and 1 is cold.

    Return the best assignment that the walk met, if it moved.
    """
    task, (walk, tree) = colony.task, _walk(colony, state)
    if isinstance(colony.archive, ParetoArchive):
        colony.archive.make_room(500)
        tree = colony.archive.tree
    tight = min(_LAST_LEEWAY / len(walk.penalties), _FIRST_LEEWAY)
    first, last = (geometric(_HOT, _COLD, x**1.5) for x in phases)
    loose, strict = (geometric(_FIRST_LEEWAY, tight, x) for x in phases)
    place(task.network, task.limits, walk)
    anneal(
        task.network,
        task.limits,
        walk,
        colony.run,
        tree,
        weights,
        Schedule(trials, (first, last), (loose, strict), frozen),
    )
    return walk.best if walk.gauges[BEST_BROKEN] < math.inf else None


def continue_cooling(colony: GqapColony, state: State, weights: Array, most: int) -> int:
    """Spend up to so many trials on the state's cooling, and return how many that was."""
    trials, phases = next_stretch(state["cooling"], most)
    if (found := cool(colony, state, weights, trials, phases)) is not None:
        colony.offer(found)
    return trials


def round_seconds(task: GqapTask) -> float:
    """Return a round's length: a few milliseconds, and well above the time to set a walk up."""
    return max(
        0.004,
        2e-8 * len(task.network.objective) * len(task.network.partners) + task.worker_bytes * 2e-9,
    )


def default_seconds(task: GqapTask) -> float:
    """Return about how long a search with no limit should take."""
    usual = min(max(5000 * task.size * min(task.locations, 200) * task.trial_seconds, 2), 60)
    return usual * (_TABLES_SHARE if task.equidistant else 1)
