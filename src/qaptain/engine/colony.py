"""What a method works with on one worker, whatever the kind of problem."""

from typing import Any, Generic

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.archives import Points, new_archive
from qaptain.engine.kernels.run_state import new_run
from qaptain.engine.method import TaskT
from qaptain.engine.worker_messages import Job


class BaseColony(Generic[TaskT]):
    """A task, a random generator, and the best that this worker has found."""

    def __init__(self, job: Job, index: int, halt: Array) -> None:
        self.job = job
        self.task: TaskT = job.task
        self.index, self.starts = index, job.starts.copy()
        self.search_seconds = job.seconds
        self.rng = np.random.default_rng(0)
        self.run = new_run(self.task.size, self.task.cost_type, halt)
        self.archive = new_archive(self.task, job.max_points, self.run)
        self.bound: Any = None
        self.progress = 0.0
        self.restart_ends: list[Any] = []
        self.immigrants = self.starts[:0]  # the other colonies' finds, for a method to take up
        # A cache for whatever can be worked out again from the state. It is not saved.
        self.scratch: dict[str, Any] = {}
        if job.target is not None:
            self.run.best_cost[1] = job.target

    @property
    def stopped(self) -> bool:
        """Whether the search is over, so that a long round should return."""
        return bool(self.run.halt[0] or self.run.best_cost[0] <= self.run.best_cost[1])

    @property
    def proven(self) -> bool:
        """Whether the best cost so far meets the colony's lower bound."""
        return bool(self.bound is not None and self.bound >= self.run.best_cost[0])

    @property
    def best(self) -> Array:
        """A copy of the best assignment so far, for one objective."""
        return self.run.best.copy()

    def random(self, count: int) -> Array:
        """Return random solutions, one a row."""
        raise NotImplementedError

    def founders(self, count: int) -> Array:
        """Return a first population: the warm starts, and random assignments."""
        return np.concatenate([self.starts[:count], self.random(max(count - len(self.starts), 0))])

    def note_restart(self, leaders: Array) -> None:
        """Record the best of what a restart found with no help from any other."""
        self.restart_ends.append(self.task.costs(leaders).min().item())

    def offer(self, assignments: Any) -> Array:
        """Hand in assignments, one a row, and get their costs: a column for each objective."""
        rows = self.task.checked(assignments)
        costs = self.task.costs(rows)
        self.archive.add(Points(costs, rows))
        return costs
