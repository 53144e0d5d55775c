"""What the methods for several objectives share."""

import moocore
import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.archives import ParetoArchive
from qaptain.engine.kernels.run_state import aligned, new_run
from qaptain.kinds.assignment.kernels.crowding_distance import crowding
from qaptain.kinds.assignment.kernels.greedy_construction import construct
from qaptain.kinds.assignment.kernels.operators import random_assignment
from qaptain.kinds.assignment.kernels.pareto_search import Scalarisation, guided_walk
from qaptain.kinds.assignment.kernels.structures import cost_type
from qaptain.kinds.assignment.task.colony import Colony


def front_of(colony: Colony) -> ParetoArchive:
    """Return the colony's non-dominated set."""
    assert isinstance(colony.archive, ParetoArchive)
    return colony.archive


def scalarisation_of(colony: Colony) -> Scalarisation:
    """Return a scalarisation that knows how widely each objective varies."""
    if "scalarisation" not in colony.scratch:
        task, count = colony.task, colony.task.objectives
        # A random state of its own keeps the colony's unchanged, whether or not it was resumed.
        run = new_run(task.size, task.cost_type, colony.run.halt)
        sample = np.empty((32 if task.size < 1000 else 4, task.size), np.int32)
        for assignment in sample:
            random_assignment(task.model, run, assignment, task.anchor)
        costs = task.costs(sample)
        spread = np.ptp(costs, axis=0).astype(float) / 4
        scores = np.float32 if task.exact else np.float64
        colony.scratch["scalarisation"] = Scalarisation(
            spread=np.where(spread > 0, spread, float(task.model.reach) + 1),
            weights=aligned(count, scores),
            lead=aligned(count, scores),
            point=aligned(count, cost_type(task.model)),
        )
    return colony.scratch["scalarisation"]


def random_weights(colony: Colony) -> Array:
    """Draw weights, often very uneven ones: the ends of a front can be nearly flat."""
    return colony.rng.dirichlet(np.full(colony.task.objectives, 0.4))


def weighted_walk(
    colony: Colony, start: Array, weights: Array, moves: int, tabu: bool = True
) -> Array:
    """Walk on a weighted sum of the scaled objectives, offering each point; return the last."""
    scalarisation, front, n = scalarisation_of(colony), front_of(colony), colony.task.size
    scalarisation.weights[:] = weights / scalarisation.spread
    front.make_room(min(moves + 1, 10_000))
    start = start.astype(np.int32)
    guided_walk(
        *colony.tools, front.tree, scalarisation, start, moves, n * tabu, 0.0, scalarisation.point
    )
    return colony.table.p[:n].copy()


def rebuilt(colony: Colony, member: Array, weights: Array, kept: float, greed: float) -> Array:
    """Keep a share of a member, place the rest greedily, and descend on a weighted sum."""
    n, scaled = colony.task.size, weights / scalarisation_of(colony).spread
    built = np.where(colony.rng.random(n) < kept, member, -1).astype(np.int32)
    construct(colony.model, colony.run, scaled, greed, built, np.empty(n))
    return weighted_walk(colony, colony.repaired(built)[0], weights, 10 * n, tabu=False)


def ranks(costs: Array) -> Array:
    """Return each point's non-dominated rank, from 0."""
    found = moocore.pareto_rank((costs - costs.min(axis=0)).astype(float))
    return found - found.min()


def ranked(costs: Array) -> Array:
    """Order points by non-dominated rank, and within a rank by falling crowding distance."""
    levels, points = ranks(costs).astype(np.int64), (costs - costs.min(axis=0)).astype(float)
    orders = np.array([np.lexsort((column, levels)) for column in points.T])
    distances = np.zeros(len(costs))
    crowding(points, levels, orders, distances)
    return np.lexsort((-distances, levels))


def dominates(first: Array, second: Array) -> Array:
    """Tell, row by row, whether ``first`` is nowhere worse and somewhere better."""
    return np.asarray((first <= second).all(axis=-1) & (first < second).any(axis=-1))
