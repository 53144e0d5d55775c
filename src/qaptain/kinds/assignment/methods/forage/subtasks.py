"""Smaller tasks that a method makes for itself, and colonies to search them."""

from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.normal_form import Task, Term, build_model
from qaptain.kinds.assignment.task.rounding import rounded


def subtask(terms: list[Term], linear: Any, mirrored: bool, banned: Array | None) -> Task:
    """Make a task whose first assignment is the identity. Its costs are only a guide."""
    identity = np.arange(len(linear), dtype=np.int32)
    model = build_model(
        [terms],
        [linear - linear.min(axis=1, keepdims=True)],
        mirrored=mirrored,
        active=len(identity),
        kind=identity,
        site=identity,
        banned=banned if banned is not None and banned.any() else None,
        home=None,
        max_moved=len(identity),
    )
    task = Task(model, identity)
    return rounded(task) or task


def inner_colony(colony: Colony, task: Task, seconds: float) -> Colony:
    """Return a colony for a subtask, which halts when the outer one does."""
    job = replace(colony.job, task=task, starts=task.anchor[None][:0], target=None, seconds=seconds)
    return Colony(job, colony.index, colony.run.halt)


def share_chance(colony: Colony, inner: Colony) -> None:
    """Begin a round of an inner colony: seed it from the outer one, and zero its count of moves."""
    inner.rng, inner.run.rng_state[0] = colony.rng, colony.rng.integers(2**63)
    inner.run.moves[0] = 0
