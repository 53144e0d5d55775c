"""How a search stands: what the parts of the loop share, and what it returns."""

import contextlib
from collections.abc import Iterator
from typing import Any, cast

from qaptain.core.arrays import Array
from qaptain.engine.archives import Archive, Incumbent
from qaptain.engine.formulation import Encoding, StandIn
from qaptain.engine.loop.settings import Settings
from qaptain.engine.stages import Ending, Stage
from qaptain.engine.statistics import Statistics
from qaptain.jit.compiler import clock


class SearchState:
    """One stage of a search. ``encoding`` and ``archive`` are None until its set-up has ended."""

    def __init__(self, stage: Stage, settings: Settings, earlier: list[Ending]) -> None:
        self.stage, self.settings, self.earlier = stage, settings, earlier
        self.formulation, self.method = stage.formulation, stage.method
        self.statistics = (
            earlier[-1].statistics.for_next_stage()
            if earlier
            else Statistics(settings.seed or 0, settings.workers or 1)
        )
        self.began_at = self.statistics.runtime  # the seconds that earlier stages took
        self._began = clock() - self.began_at
        self.iteration_limit = settings.iterations  # the user's, or else the method's own
        self.stop_reason = ""
        self.threads = 1  # in each colony
        self.encoding: Encoding | None = None
        self.archive: Archive | None = None
        self.bound: Any = None  # in the task's units
        self._fallback = stage.formulation.fallback[None]

    def resume(self, statistics: Statistics, solutions: Array) -> None:
        """Go on counting from a checkpoint."""
        self.statistics, self._fallback = statistics.copy(), solutions
        self._began -= statistics.runtime - self.began_at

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

    @property
    def time_limit(self) -> float | None:
        """The seconds that the earlier stages have left to this one."""
        limit = self.settings.time_limit
        return None if limit is None else max(limit - self.began_at, 0)

    @property
    def iterations(self) -> int:
        """The iterations of all stages so far, without any overtime."""
        own = 0 if self.stage.overtime else self.statistics.iterations
        return own + sum(ending.statistics.iterations for ending in self.earlier)

    def fraction(self, elapsed: float, iterations: int) -> float:
        """Return the share of the stage's nearest limit that so much would use up."""
        pairs = (elapsed - self.began_at, self.time_limit), (iterations, self.iteration_limit)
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
            return cast(StandIn, self.encoding).true_cost(self.archive.points().assignments[0])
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
            return cast(StandIn, self.encoding).reaches(
                self.archive.points().assignments[0], wanted
            )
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
        return self.bound is not None and best is not None and bool(best <= self.bound)

    def raise_bound(self, bound: Any) -> None:
        """Keep a lower bound if it is the highest so far. None is no bound."""
        if bound is not None:
            self.bound = bound if self.bound is None else max(self.bound, bound)

    def solutions(self) -> Array:
        """Return the best solution, or the front, in the user's terms."""
        if self.archive and self.encoding is not None:
            return self.encoding.decode(self.archive.points().assignments)
        return self._fallback

    def facts(self) -> dict[str, Any]:
        """Return the fields that every ``Result`` has of its search."""
        done = self.statistics
        return {
            "seed": done.seed,
            "workers": max([done.workers, *(x.statistics.workers for x in self.earlier)]),
            "time_limit": self.settings.time_limit,
            "iterations": self.iterations,
            "runtime": done.runtime,
            "time_to_best": done.time_to_best,
            "stop_reason": self.stop_reason,
            "searched": self.searched,
        }
