"""How a search stands: what the parts of the loop share, and what it returns."""

import contextlib
import secrets
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from qaptain.core.arrays import Array
from qaptain.engine.archives import Archive, Incumbent
from qaptain.engine.formulation import Encoding, Formulation
from qaptain.engine.loop.settings import Settings
from qaptain.engine.method import BaseMethod
from qaptain.jit.compiler import clock

_HISTORY = 400


@dataclass
class Statistics:
    """How far a search has come."""

    seed: int
    workers: int = 0
    epochs: int = 0
    iterations: int = 0
    moves: int = 0
    runtime: float = 0.0
    time_to_best: float = 0.0
    history: list[tuple[float, Any]] = field(default_factory=list)
    restarts: int = 0
    restart_best: Any = None  # the least cost that one ended at, in the task's units
    restart_hits: int = 0

    def note_restart(self, cost: Any) -> None:
        """Count an independent restart that ended at this cost."""
        self.restarts += 1
        if self.restarts_at(cost):
            self.restart_hits += 1
        elif self.restart_best is None or cost < self.restart_best:
            self.restart_best, self.restart_hits = cost, 1

    def restarts_at(self, cost: Any) -> int:
        """Return how many restarts ended at a cost that none of them beat."""
        if self.restart_best is None or cost is None:
            return 0
        slack = 1e-12 * abs(cost) if isinstance(self.restart_best, float) else 0
        return self.restart_hits if abs(cost - self.restart_best) <= slack else 0

    def note_best(self, seconds: float, value: Any) -> None:
        """Record a new best cost, or a front's new size. A long history is thinned."""
        if value is None:  # the solution breaks a rule
            return
        self.time_to_best = seconds
        self.history.append((seconds, value))
        if len(self.history) > _HISTORY:
            self.history[_HISTORY // 8 : -1] = self.history[_HISTORY // 8 : -1 : 2]

    def copy(self) -> "Statistics":
        """Return a copy that later changes leave alone."""
        return replace(self, history=list(self.history))


class SearchState:
    """One search. ``encoding`` and ``archive`` are None until its set-up has ended."""

    def __init__(
        self, formulation: Formulation, method: BaseMethod[Any, Any], settings: Settings
    ) -> None:
        self._began = clock()
        self.formulation, self.method, self.settings = formulation, method, settings
        seed = secrets.randbits(31) if settings.seed is None else settings.seed
        self.statistics = Statistics(seed, settings.workers or 1)
        self.iteration_limit = settings.iterations  # the user's, or else the method's own
        self.stop_reason = ""
        self.threads = 1  # in each colony
        self.encoding: Encoding | None = None
        self.archive: Archive | None = None
        self.bound: Any = None  # in the task's units
        self._fallback = formulation.fallback[None]

    def resume(self, statistics: Statistics, solutions: Array) -> None:
        """Go on counting from a checkpoint."""
        self.statistics, self._fallback = statistics.copy(), solutions
        self._began -= statistics.runtime

    @property
    def elapsed(self) -> float:
        """Seconds of search, over all resumptions."""
        return clock() - self._began

    @contextlib.contextmanager
    def off_the_clock(self) -> Iterator[None]:
        """Do something that does not count as search."""
        began = clock()
        yield
        self._began += clock() - began

    def fraction(self, elapsed: float, iterations: int) -> float:
        """Return the share of the nearest limit that so much would use up."""
        pairs = (elapsed, self.settings.time_limit), (iterations, self.iteration_limit)
        shares = (used / limit if limit else 1 for used, limit in pairs if limit is not None)
        return min(max(shares), 1)

    @property
    def best_cost(self) -> Any:
        """The lowest cost so far in the task's units, for one objective, or else None."""
        return self.archive.cost if isinstance(self.archive, Incumbent) and self.archive else None

    @property
    def best_user_cost(self) -> Any:
        """The same in the user's units."""
        if self.best_cost is None or self.encoding is None or self.archive is None:
            return None
        if self.encoding.stand_in:
            return self.encoding.true_cost(self.archive.points().assignments[0])
        return self.encoding.user_cost(self.best_cost)

    @property
    def on_target(self) -> bool:
        """Whether the best cost is as good as the user's target."""
        wanted = self.settings.target
        if (
            wanted is None
            or self.best_cost is None
            or self.encoding is None
            or self.archive is None
        ):
            return False
        if self.encoding.stand_in:
            return self.encoding.reaches(self.archive.points().assignments[0], wanted)
        return bool(self.best_cost <= self.encoding.task_cost(wanted))

    @property
    def searched(self) -> bool:
        """Whether any search was made, beyond a first solution."""
        done = self.statistics
        return bool(done.epochs or done.moves or done.history[1:] or self.stop_reason == "optimal")

    @property
    def proven(self) -> bool:
        """Whether the best cost meets a lower bound."""
        best = self.best_cost
        return self.bound is not None and best is not None and best <= self.bound

    def raise_bound(self, bound: Any) -> None:
        """Keep a lower bound if it is the highest so far. None is no bound."""
        if bound is not None:
            self.bound = bound if self.bound is None else max(self.bound, bound)

    def solutions(self) -> Array:
        """Return the best solution, or the front, in the user's terms."""
        if self.archive and self.encoding is not None:
            return self.encoding.decode(self.archive.points().assignments)
        return self._fallback
