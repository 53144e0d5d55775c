"""The best found so far: an incumbent for one objective, or a Pareto archive for several."""

from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.front_thinning import well_spread
from qaptain.engine.formulation import SearchTask
from qaptain.engine.kernels import pareto_archive as kernels
from qaptain.engine.kernels.run_state import Run, new_run

_SMALLEST = 2048


class Points(NamedTuple):
    """Solutions of a task, one a row, and their costs."""

    costs: Array
    assignments: Array


class Incumbent:
    """The best assignment for one objective. It lives in a run, where kernels update it."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._reported = self._nothing = run.best_cost[0]

    def __len__(self) -> int:
        return int(self.cost < self._nothing)

    @property
    def cost(self) -> Any:
        """The lowest cost so far."""
        return self._run.best_cost[0].item()

    def add(self, points: Points, own: bool = True) -> None:
        """Keep the best of some points if it is a new best."""
        if len(points.costs) and points.costs.min() < self.cost:
            self._run.best[:] = points.assignments[points.costs.argmin()]
            self._run.best_cost[0] = points.costs.min()
            if not own:
                self._reported = self.cost

    def points(self) -> Points:
        """Return what is kept."""
        count = len(self)
        return Points(
            self._run.best_cost[None, :1][:count].copy(), self._run.best[None][:count].copy()
        )

    def take_new(self) -> Points:
        """Return what has been found since the last call."""
        count, self._reported = int(self.cost < self._reported), self.cost
        return Points(*(part[:count] for part in self.points()))

    def snapshot(self) -> dict[str, Array]:
        """Return the arrays that ``restore`` takes."""
        return self.points()._asdict()

    def restore(self, arrays: dict[str, Array]) -> None:
        """Go back to a snapshot."""
        self.add(Points(arrays["costs"], arrays["assignments"]), own=False)


class ParetoArchive:
    """The non-dominated points for several objectives. It grows, and thins itself past a cap."""

    def __init__(self, task: SearchTask, max_points: int) -> None:
        self._shape = task.size, task.objectives, task.cost_type
        # A small cap is applied to the result only: the search needs a fuller picture.
        self._most = max(max_points, _SMALLEST * 4)
        self.thinned = False
        self.tree = kernels.new_tree(_SMALLEST, *self._shape)

    def __len__(self) -> int:
        return int(self.tree.status[kernels.COUNT])

    def add(self, points: Points, own: bool = True) -> None:
        """Keep those of some points that nothing dominates."""
        costs, assignments = np.array(points.costs), points.assignments.astype(np.int32)
        while len(costs):
            self.make_room()
            done = kernels.offer_all(self.tree, costs, assignments, own)
            costs, assignments = costs[done:], assignments[done:]

    def make_room(self, slots: int = 1) -> None:
        """Make sure of some free slots, by removing dominated points, growing or thinning."""
        old = self.tree
        if old.status[kernels.USED] + slots <= len(old.flags):
            return
        kept = np.flatnonzero(old.flags)
        if len(kept) > 1.1 * self._most:
            kept, self.thinned = kept[well_spread(old.costs[kept], self._most)], True
        count = len(kept)
        capacity = count + slots + max(min(count, self._most // 3), _SMALLEST)
        new = kernels.new_tree(capacity, *self._shape)
        for name in "costs", "assignments", "flags":
            getattr(new, name)[:count] = getattr(old, name)[kept]
        waiting = np.zeros(len(old.flags), bool)
        waiting[old.pending[: old.status[kernels.PENDING]]] = True
        pending = np.flatnonzero(waiting[kept])
        new.pending[: len(pending)] = pending
        new.status[[kernels.USED, kernels.COUNT, kernels.PENDING]] = count, count, len(pending)
        kernels.index_all(new, np.random.default_rng(0).permutation(count))
        self.tree = new

    def points(self) -> Points:
        """Return what is kept."""
        return self._select(np.flatnonzero(self.tree.flags))

    def take_new(self) -> Points:
        """Return what has been found since the last call, and still stands."""
        fresh = np.flatnonzero(self.tree.flags & kernels.FRESH)
        self.tree.flags[fresh] = kernels.ALIVE
        return self._select(fresh)

    def draw(self, rng: np.random.Generator, count: int) -> Array:
        """Return the assignments of random members."""
        return self.tree.assignments[rng.choice(np.flatnonzero(self.tree.flags), count)]

    def _select(self, slots: Array) -> Points:
        return Points(self.tree.costs[slots], self.tree.assignments[slots])

    def snapshot(self) -> dict[str, Array]:
        """Return the arrays that ``restore`` takes.

        The tree is saved node by node: work is counted in visits to nodes, so a rebuilt tree would
        make a resumed search differ.
        """
        tree, status = self.tree, self.tree.status
        used, nodes = status[kernels.USED], status[kernels.NODES] + 1
        lengths = used, used, used, status[kernels.PENDING], nodes, nodes, 0, len(status)
        arrays = {
            name: part[:k].copy() for name, part, k in zip(tree._fields, tree, lengths, strict=True)
        }
        return arrays | {"capacity": np.array(len(tree.flags)), "thinned": np.array(self.thinned)}

    def restore(self, arrays: dict[str, Array]) -> None:
        """Go back to a snapshot."""
        self.tree = kernels.new_tree(int(arrays["capacity"]), *self._shape)
        self.thinned = bool(arrays["thinned"])
        for name, part in self.tree._asdict().items():
            part[: len(arrays[name])] = arrays[name]


Archive = Incumbent | ParetoArchive


def new_archive(task: SearchTask, max_points: int, run: Run | None = None) -> Archive:
    """Return the kind of archive that a task needs."""
    if task.objectives > 1:
        return ParetoArchive(task, max_points)
    return Incumbent(run or new_run(task.size, task.cost_type))
