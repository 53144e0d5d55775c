"""Branch and bound beside a heuristic: it proves the best found, or finds a better one."""

import math

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.method import State
from qaptain.kinds.assignment.kernels.branch_and_bound import DEPTH, NODES, BoundData, Tree, branch
from qaptain.kinds.assignment.methods.exact.lower_bounds import (
    placement_costs,
    precision,
    rounded_down,
)
from qaptain.kinds.assignment.model.costs import negative_mass
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.normal_form import Task

LARGEST = 500


def is_tiny(task: Task) -> bool:
    """Tell whether a task has no more assignments than one of size 12."""
    return task.size <= LARGEST and math.perm(
        task.size, min(task.model.active, 13)
    ) <= math.factorial(12)


def new_proof(task: Task) -> State:
    """Return the state of a proof that has not begun."""
    tree = _new_tree(task.model.active, task.size)
    return {f"tree/{name}": part for name, part in tree._asdict().items()}


def _new_tree(active: int, size: int) -> Tree:
    path = np.zeros(active, np.int64)
    return Tree(path, path.copy(), np.full((active, size), np.inf), np.zeros(2, np.int64))


def tree_below(data: BoundData, placed: Array) -> Tree:
    """Return a tree of the assignments that keep some placements. The others are -1."""
    tree, done = _new_tree(*data.linear.shape), np.flatnonzero(placed >= 0)
    if depth := len(done):
        tree.facility[:depth], tree.location[:depth] = done, placed[done]
        tree.bounds[depth - 1, placed[done[-1]]] = -np.inf
        tree.status[[DEPTH, NODES]] = depth - 1, 1
    return tree


def leaf_of(tree: Tree) -> Array:
    """Return the assignment that a tree's path has reached."""
    p = np.empty(tree.bounds.shape[1], np.int32)
    p[tree.facility] = tree.location
    p[len(tree.facility) :] = np.delete(np.arange(len(p)), tree.location)
    return p


def lowest_open(tree: Tree) -> float:
    """Return the least bound of what is still to be searched."""
    begun = tree.status[NODES] > 0
    return float(tree.bounds[: tree.status[DEPTH] + 1].min(initial=np.inf)) if begun else -math.inf


def cutoff_of(colony: Colony, data: BoundData) -> float:
    """Return the highest bound under which something better than the colony's best might lie."""
    best = float(colony.run.best_cost[0])
    if colony.task.exact:
        return best - 1
    return best - 2 * data.precision * (2 * abs(best) + 4 * data.negative + 1e-290)


def state_bound(colony: Colony, data: BoundData, lowest: float) -> None:
    """Tell the colony what follows from the least bound that is still open."""
    best = bound = colony.run.best_cost[0].item()
    if lowest > -math.inf:
        if lowest <= cutoff_of(colony, data):
            bound = min(rounded_down(colony.task, lowest, 0), best)
        colony.bound = bound if colony.bound is None else min(max(colony.bound, bound), best)


def advance_proof(colony: Colony, state: State, seconds: float) -> None:
    """Search some more of the tree, and tell the colony what bound now holds."""
    task = colony.task
    if "bound data" not in colony.scratch:
        colony.scratch["bound data"] = bound_data(task)
    data = colony.scratch["bound data"]
    tree = Tree(*(state[f"tree/{name}"] for name in Tree._fields))
    node_seconds = 1e-6 + 7e-10 * task.model.active**2 * task.size * task.model.terms
    until = tree.status[NODES] + math.ceil(seconds / node_seconds)
    while branch(data, tree, cutoff_of(colony, data), until, colony.run.halt):
        colony.offer(leaf_of(tree))
    state_bound(colony, data, lowest_open(tree))


def bound_data(task: Task) -> BoundData:
    """Lay a task out for the kernel. Each thread needs its own."""
    model, n, active = task.model, task.size, task.model.active
    weight = np.array([w[:active, :active] for w, _ in task.terms()], float)
    distance = np.array([d for _, d in task.terms()], float)
    limited = len(model.home) > 0
    return BoundData(
        weight=weight,
        distance=distance,
        linear=placement_costs(task)[:active].copy(),
        heaviest=np.argsort(-weight),
        nearest=np.argsort(distance),
        site=np.unique(model.site[:n], return_inverse=True)[1],
        home=_homes(task) if limited else np.full(n, -1),
        max_moved=model.max_moved if limited else n + 1,
        negative=sum(negative_mass(*term, None) for term in zip(weight, distance, strict=True)) / 2
        - float(placement_costs(task).min(axis=1).clip(max=0).sum()),
        precision=precision(n),
        lists=np.zeros((4, n + 1), np.int64),
        sorted_weights=np.zeros((active, active + 1)),
        extremes=np.zeros((2, n + 1)),
        matrix=np.zeros((active, n)),
        prices=np.zeros((3, n)),
        links=np.zeros((3, n), np.int64),
    )


def _homes(task: Task) -> np.ndarray:
    """Return each facility's home site, numbered as in ``BoundData``, or -1 if it has none.

    A home that a pinned facility has taken gets a number that no site has.
    """
    sites, home = np.unique(task.model.site[: task.size]), task.model.home[: task.size]
    return np.where(
        home < 0, -1, np.where(np.isin(home, sites), np.searchsorted(sites, home), task.size)
    )
