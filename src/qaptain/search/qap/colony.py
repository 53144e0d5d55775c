"""One worker's share of a search: a method's state, and the tools that the method uses."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from qaptain.arrays import Array
from qaptain.kernels.compiler import clock
from qaptain.kernels.qap import operators, tabu
from qaptain.kernels.qap.structures import Memory, Table, new_memory, new_run, new_table
from qaptain.kernels.qap.swap_table import rebuild
from qaptain.search.archives import Points, new_keeper
from qaptain.search.method import Method, State
from qaptain.search.qap.task import Task


@dataclass(frozen=True)
class Brief:
    """What every colony is told, once."""

    task: Task
    method: Method
    seed: int
    starts: Array
    target: Any  # in the task's units, or None
    max_points: int
    seconds: float  # about how long the whole search will take


class Order(NamedTuple):
    """One leg of a search, between two exchanges: so many rounds, or else so many seconds."""

    leg: int
    rounds: int | None
    seconds: float
    progress: tuple[float, float]  # the share of the whole search done before and after
    news: Points  # what all the colonies found in the last leg


class Report(NamedTuple):
    """What a colony did in a leg."""

    news: Points
    rounds: int
    moves: int
    trail: list[tuple[float, Any]]  # for one objective: each new best, and the seconds into the leg
    bound: Any  # a proven lower bound, or None
    whole: bool  # not halted midway, so the state is fit to resume from


class Colony:
    """What a method works with.

    Attributes
    ----------
    task
        The problem in normal form.
    rng
        A seeded NumPy generator: the only source of chance that a method may use.
    starts
        The user's warm starts, one a row.
    index
        The number of this colony, from 0. Each worker runs one.
    """

    def __init__(self, brief: Brief, index: int, halt: Array) -> None:
        self.task, self.index = brief.task, index
        self.starts = brief.starts.copy()
        self.rng = np.random.default_rng(0)
        self.brief, self.model = brief, brief.task.model
        self.run = new_run(self.model, halt)
        self.keeper = new_keeper(self.task, brief.max_points, self.run)
        self.bound: Any = None
        self.progress = 0.0
        self.arrivals = self.starts[:0]  # the other colonies' finds, for a method to take up
        self.scratch: dict[str, Any] = {}  # whatever can be worked out again from the state
        self._state: State | None = None
        if brief.target is not None:
            self.run.best_cost[1] = brief.target

    @property
    def stopped(self) -> bool:
        """Whether the search is over, so that a long round should return."""
        return bool(self.run.halt[0] or self.run.best_cost[0] <= self.run.best_cost[1])

    @property
    def best(self) -> Array:
        """A copy of the best assignment so far, for one objective."""
        return self.run.best.copy()

    def random(self, count: int) -> Array:
        """Return random assignments that break no rule, one a row."""
        assignments = np.empty((count, self.task.size), np.int32)
        for assignment in assignments:
            operators.scatter(self.model, self.run, assignment, self.task.anchor)
        return assignments

    def founders(self, count: int) -> Array:
        """Return a first population: the warm starts, and random assignments."""
        return np.concatenate([self.starts[:count], self.random(max(count - len(self.starts), 0))])

    def repaired(self, assignments: Any) -> Array:
        """Return assignments, one a row, changed as little as the bans and limit on moves need."""
        return self.task.repaired(assignments, self.run)

    def offer(self, assignments: Any) -> Array:
        """Hand in assignments, one a row, and get their costs: a column for each objective."""
        rows = self.task.checked(assignments)
        costs = self.task.costs(rows)
        self.keeper.add(Points(costs, rows))
        return costs

    def polish(self, assignment: Any, moves: int, tabu_search: bool = True) -> tuple[Array, Any]:
        """Improve an assignment for one objective, hand it in, and return it with its cost.

        This is robust tabu search, or else steepest descent, for at most ``moves`` moves.
        """
        best = self.task.checked(assignment)[0]
        rebuild(self.model, self.table, best, self.run.halt)
        self.memory.until[:] = self.memory.counters[:] = 0
        n = self.task.size
        (shortest, longest), overdue = (tenures(n), 5 * n * n) if tabu_search else ((0, 0), 0)
        cost = tabu.walk(
            *self.tools, moves, shortest, longest, overdue, 0, best, self.table.cost[0]
        )
        self.keeper.add(Points(np.array([[cost]]), best[None]))
        return best, cost

    @cached_property
    def table(self) -> Table:
        """The swap table."""
        return new_table(self.model)

    @cached_property
    def memory(self) -> Memory:
        """The tabu memory."""
        return new_memory(self.model)

    @property
    def tools(self) -> tuple[Any, Any, Any, Any]:
        """The first four arguments of the kernels that walk."""
        return self.model, self.table, self.memory, self.run

    def carry_out(self, order: Order) -> Report:
        """Run one leg."""
        method, began = self.brief.method, clock()
        # Chance depends on the leg's number alone, so a checkpoint need not hold any.
        self.rng = np.random.default_rng([self.brief.seed, self.index, order.leg])
        self.run.dice[0] = self.rng.integers(2**63)
        self.run.moves[0] = 0
        if self.task.objectives > 1:
            self.keeper.add(order.news, own=False)
        else:
            self.arrivals = order.news.assignments[order.news.costs[:, 0] < self.run.best_cost[0]]
        best, trail = self.run.best_cost[0], []

        def note() -> None:
            nonlocal best
            if self.run.best_cost[0] < best:
                best = self.run.best_cost[0]
                trail.append((clock() - began, best.item()))

        if self._state is None:
            self.offer(self.starts if len(self.starts) else self.random(1))
            self._state = method.start(self)
        note()
        rounds, done, batch = 0, 0.0, method._batch(self.task)
        while done < 1 and not self.stopped:
            self.progress = order.progress[0] + done * (order.progress[1] - order.progress[0])
            count = batch if order.rounds is None else min(batch, order.rounds - rounds)
            method._advance_by(self, self._state, count)
            rounds += count
            note()
            done = (
                (clock() - began) / order.seconds if order.rounds is None else rounds / order.rounds
            )
            if self.bound is not None and self.bound >= self.run.best_cost[0]:
                break
        moves, whole = int(self.run.moves[0]), not self.run.halt[0]
        return Report(self.keeper.news(), rounds, moves, trail, self.bound, whole)

    def snapshot(self) -> dict[str, Array]:
        """Copy all that it takes to carry on from here."""
        state = {f"state/{name}": np.array(value) for name, value in (self._state or {}).items()}
        state["started"] = np.array(self._state is not None)
        return state | {f"kept/{name}": value for name, value in self.keeper.snapshot().items()}

    def restore(self, arrays: dict[str, Array]) -> None:
        """Carry on from a snapshot."""
        if arrays["started"]:
            self._state = {name: value.copy() for name, value in under("state/", arrays).items()}
        self.keeper.restore(under("kept/", arrays))


def tenures(size: int) -> tuple[int, int]:
    """Return Taillard's range of tenures: around the size of the problem."""
    return max(size * 9 // 10, 1), size * 11 // 10 + 2


def under(prefix: str, arrays: dict[str, Array]) -> dict[str, Array]:
    """Return the arrays whose names start with a prefix, without it."""
    return {name[len(prefix) :]: value for name, value in arrays.items() if name.startswith(prefix)}
