"""The loop around every method: legs of search, with limits, exchange and saving between."""

import contextlib
import logging
import secrets
import signal
import time
import warnings
from collections.abc import Callable
from concurrent.futures import wait
from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.arrays import Array
from qaptain.errors import InputError
from qaptain.kernels.compiler import clock
from qaptain.methods.exact import lower_bounds as bounds
from qaptain.search.archives import Keeper, Points, new_keeper
from qaptain.search.loop.checkpoint import Checkpoint, Saved, Tally
from qaptain.search.loop.interrupts import Interrupts
from qaptain.search.loop.settings import MAX_WORKERS, Progress, Settings
from qaptain.search.method import Method
from qaptain.search.pools.threads import Background, Team, Threads
from qaptain.search.qap.colony import Brief, Order, Report, under
from qaptain.search.qap.goal import Goal
from qaptain.search.qap.reduction import Reduction
from qaptain.system.cores import available_cores

log = logging.getLogger("qaptain")
_POLL = 0.02
_GRACE = 0.25  # how long a thread that was told to stop is waited for
_WORKER_MEMORY = 2e9  # the default number of workers keeps their own arrays within this
_HISTORY = 400


class Search:
    """One search, from a goal to the best assignments found.

    All slow work is done on other threads. This one only waits, so the clock and
    Ctrl-C are heeded whatever the size of the problem, and while kernels compile.
    """

    def __init__(self, goal: Goal, method: Method, settings: Settings) -> None:
        self._began = clock()
        self.goal, self.method, self.settings = goal, method, settings
        self.anchor = goal.anchor()
        self.tally = Tally(secrets.randbits(31) if settings.seed is None else settings.seed)
        self.tally.workers = settings.workers or 1
        self.iterations = settings.iterations
        self.stop_reason = ""
        self.reduction: Reduction | None = None
        self.keeper: Keeper | None = None
        self.bound: Any = None  # in the task's units
        self._bounded = len(goal.factors) > 1
        self._target: Any = None
        self._halt = np.zeros(1, np.uint8)
        self._interrupts = Interrupts(delay_termination=settings.checkpoint is not None)
        self._told = 0.0
        self._checkpoint = self.saved = None
        if settings.checkpoint is not None:
            self._checkpoint = Checkpoint(settings.checkpoint, goal, method)
            self.saved = self._checkpoint.load()
            if self.saved is not None:
                self._checkpoint.check_seed(self.saved, settings.seed)
                self.tally = replace(self.saved.tally, history=list(self.saved.tally.history))
                self._began -= self.tally.runtime
                log.info(
                    "Resuming %s after %.1f s of search.", settings.checkpoint, self.tally.runtime
                )

    @property
    def elapsed(self) -> float:
        """Seconds of search, over all resumptions."""
        return clock() - self._began

    @property
    def proven(self) -> bool:
        """Whether the best cost meets a lower bound."""
        best = self._best_cost()
        return self.bound is not None and best is not None and best <= self.bound

    def run(self) -> None:
        """Search until something says stop."""
        if self.goal.settled:
            self.stop_reason = "optimal"
            return
        with contextlib.ExitStack() as stack:
            stack.enter_context(self._interrupts)
            self._background = stack.enter_context(contextlib.closing(Background()))
            stack.callback(self._halt.fill, 1)
            client = None
            if self.settings.cluster is not None:
                from qaptain.search.pools.dask_cluster import connected

                with self._off_the_clock():
                    client = stack.enter_context(connected(self.settings.cluster))
            brief = self._in_background(self._prepare)
            if brief is not None:
                self._search(stack.enter_context(contextlib.closing(self._team(brief, client))))
            self.tally.runtime = self.elapsed

    def _prepare(self) -> tuple[Reduction, Keeper, Brief]:
        reduction = Reduction(self.goal, self.anchor, self.method._rearranges)
        task, settings = reduction.task, self.settings
        self.method._check(task)
        starts = [] if self.goal.start is None else list(map(reduction.reduce, self.goal.start))
        seeds = task.repaired(np.array(starts, np.int32).reshape(-1, task.size))
        keeper = new_keeper(task, settings.max_points)
        if self.saved is not None:
            keeper.restore(self.saved.kept)
        first = seeds if len(seeds) else task.anchor[None][: int(not task.model.active)]
        keeper.add(Points(task.costs(first), first), own=False)
        if not task.model.active and task.objectives == 1:  # every assignment costs the same
            self.bound = 0
        if settings.time_limit is None and settings.iterations is None:
            self.iterations = self.method.default_iterations(task)
        seconds = (
            np.inf if self.iterations is None else self.iterations * self.method.round_seconds(task)
        )
        seconds = min(seconds, np.inf if settings.time_limit is None else settings.time_limit)
        target = None if settings.target is None else reduction.task_cost(settings.target)
        reduction.user_cost(0)  # the first conversion is slow, and is best made on this thread
        return (
            reduction,
            keeper,
            Brief(task, self.method, self.tally.seed, seeds, target, settings.max_points, seconds),
        )

    def _team(self, prepared: tuple[Reduction, Keeper, Brief], client: Any) -> Team:
        self.reduction, self.keeper, brief = prepared
        self._target = brief.target
        if self.reduction.inexact:
            warnings.warn(
                "Costs could overflow int64, so the search runs in floating point and may miss "
                "small differences. The cost that is returned is still exact.",
                stacklevel=5,
            )
        resumed = {} if self.saved is None else self.saved.colonies
        most, workers = self.method._most_workers(brief.task), self.settings.workers
        if client is not None:
            from qaptain.search.pools.dask_cluster import Cluster

            return Cluster(client, brief, min(workers or MAX_WORKERS, most), resumed)
        if workers is None and self.saved is not None:
            workers = min(self.saved.tally.workers, max(available_cores(), 64))
        if workers is None and self.method._all_cores:
            workers = min(available_cores(), int(_WORKER_MEMORY / (32 * brief.task.size**2)))
        return Threads(brief, min(workers or 1, most), resumed, racing=self.iterations is None)

    def _search(self, team: Team) -> None:
        assert self.keeper is not None
        news, whole = self.keeper.points(), True
        if self._best_cost() is not None and not self.tally.history:
            self._note(self.elapsed, self._user_cost(self._best_cost()))
        if self.saved is not None:
            news = Points(**under("news/", self.saved.kept))
        try:
            while True:
                self._find_bound()
                if self._is_over() or not self._muster(team):
                    break
                news, whole = self._leg(team, news)
                self._tell()
                numbers = len(self.keeper) * len(self.anchor) * (team.size + 1)
                if whole and self._checkpoint is not None and self._checkpoint.due(numbers):
                    self._save(team, news)
        except ConnectionError as error:
            if not self.tally.legs:
                raise InputError(f"The cluster cannot be used: {error}.") from None
            log.warning("The search ends early, since the cluster is lost: %s.", error)
            self.stop_reason, whole = "cluster_lost", False
        if self._checkpoint is not None and len(self.keeper):
            self._save(team if whole else None, news)

    def _muster(self, team: Team) -> bool:
        """Wait until there are colonies. Their start on a cluster is not search time."""
        with self._off_the_clock() if not team.size else contextlib.nullcontext():
            while not team.ready(_POLL):
                if self._must_stop(clocked=bool(team.size)):
                    return False
        self.tally.workers = team.size
        return True

    def _leg(self, team: Team, news: Points) -> tuple[Points, bool]:
        """Run one leg. Return what it found, and whether every colony saw it through."""
        assert self.keeper is not None and self.reduction is not None
        began, tally, task = self.elapsed, self.tally, self.reduction.task
        # Legs start short, so that an easy problem gets a quick answer.
        seconds = min(0.004 * 2.0 ** min(tally.legs, 20), team.leg_seconds)
        rounds = None
        if self.iterations is not None:
            rounds = max(round(seconds / self.method.round_seconds(task)), self.method._batch(task))
            rounds = min(rounds, self.iterations - tally.iterations)
        elif self.settings.time_limit is not None:
            seconds = max(min(seconds, self.settings.time_limit - began), 1e-4)
        progress = (
            self._fraction(began, tally.iterations),
            self._fraction(began + seconds, tally.iterations + (rounds or 0)),
        )
        team.begin(Order(tally.legs, rounds, seconds, progress, news), self.keeper.points)

        ended = self._await(team.wait)
        if not ended and self._checkpoint is not None:  # a leg seen through can be resumed exactly
            ended = _within(_GRACE, team.wait)
        if not ended:
            team.halt()
            ended = _within(_GRACE, team.wait)
        reports = team.reports()
        whole = ended and all(report.whole for report in reports)
        tally.legs += whole
        tally.iterations += min((report.rounds for report in reports), default=0)
        tally.moves += sum(report.moves for report in reports)
        return self._merge(reports, began), whole

    def _merge(self, reports: list[Report], began: float) -> Points:
        assert self.keeper is not None
        for report in reports:
            if report.bound is not None:
                self._raise_bound(report.bound)
        best = self._best_cost()
        for seconds, cost in sorted(step for report in reports for step in report.trail):
            if best is None or cost < best:
                best = cost
                self._note(min(began + seconds, self.elapsed), self._user_cost(cost))
        for report in reports:
            self.keeper.add(report.news)
        news = self.keeper.news()
        if len(news.costs) and news.costs.shape[1] > 1:
            self._note(self.elapsed, len(self.keeper))
        return news

    def _note(self, seconds: float, value: Any) -> None:
        self.tally.time_to_best = seconds
        history = self.tally.history
        history.append((seconds, value))
        if len(history) > _HISTORY:
            history[_HISTORY // 8 : -1] = history[_HISTORY // 8 : -1 : 2]

    def _find_bound(self) -> None:
        """Work out the lower bound, once that takes at most 5% of the time spent."""
        assert self.reduction is not None
        if self._bounded or not self.tally.legs or self.proven:
            return
        seconds, limit = bounds.bound_seconds(self.reduction.task), self.settings.time_limit
        affordable = seconds <= max(0.05 * self.elapsed, 0.001)
        if (
            affordable
            and not self.stop_reason
            and (limit is None or self.elapsed + seconds < limit)
        ):
            self._bounded = True
            bound = self._in_background(bounds.lower_bound, self.reduction.task, self._halt)
            if bound is not None:
                self._raise_bound(bound)

    def _raise_bound(self, bound: Any) -> None:
        self.bound = bound if self.bound is None else max(self.bound, bound)

    def _best_cost(self) -> Any:
        return getattr(self.keeper, "cost", None) if self.keeper else None

    def _user_cost(self, cost: Any) -> Any:
        return None if cost is None or self.reduction is None else self.reduction.user_cost(cost)

    def _fraction(self, elapsed: float, iterations: int) -> float:
        """Return the share of the nearest limit that is used up."""
        pairs = (elapsed, self.settings.time_limit), (iterations, self.iterations)
        return min(
            max(used / limit if limit else 1 for used, limit in pairs if limit is not None), 1
        )

    def _is_over(self) -> bool:
        best = self._best_cost()
        if self.stop_reason in ("", "time_limit"):
            if self._target is not None and best is not None and best <= self._target:
                self.stop_reason = "target"
            elif self.proven:
                self.stop_reason = (
                    "finished" if self.reduction and self.reduction.inexact else "optimal"
                )
            elif self.reduction and self.keeper and not self.reduction.task.model.active:
                self.stop_reason = "optimal"
            elif self.iterations is not None and self.tally.iterations >= self.iterations:
                self.stop_reason = "finished" if self.settings.iterations is None else "iterations"
        return self._must_stop()

    def _must_stop(self, clocked: bool = True) -> bool:
        """Look at the signals and the clock."""
        limit = self.settings.time_limit
        if self._interrupts.caught is not None:
            self.stop_reason = "interrupted"
        elif clocked and not self.stop_reason and limit is not None:
            # The check of a large front at the exit takes time too.
            size = 0 if self.keeper is None else len(self.keeper) * len(self.anchor) ** 2
            if self.elapsed + 2e-9 * size >= limit:
                self.stop_reason = "time_limit"
        return bool(self.stop_reason)

    def _await(self, done: Callable[[float], bool]) -> bool:
        """Wait for something to be done, and return False if the search must stop first."""
        try:
            limit = self.settings.time_limit
            while not done(_POLL if limit is None else min(max(limit - self.elapsed, 1e-3), _POLL)):
                if self.elapsed - self._told > 0.3:
                    self._tell()
                if self._must_stop():
                    return False
        except KeyboardInterrupt:  # under a signal handler that is not Python's own
            self._interrupts.caught = signal.SIGINT
            return not self._must_stop()
        return True

    def _in_background(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Return a call's result, or None if the search must stop long before it ends."""
        future = self._background.submit(function, *arguments)

        def done(timeout: float) -> bool:
            return bool(wait([future], timeout).done)

        return future.result() if self._await(done) or _within(_GRACE / 2, done) else None

    def _tell(self) -> None:
        self._told = elapsed = self.elapsed
        keeper, reduction, tally = self.keeper, self.reduction, self.tally
        if self.settings.callback is None or not keeper or reduction is None:
            return
        cost = self._best_cost()
        best = keeper.points().assignments if cost is not None else reduction.task.anchor[None][:0]
        fraction = self._fraction(elapsed, tally.iterations)
        progress = Progress(
            elapsed,
            fraction,
            tally.iterations,
            tally.moves,
            self._user_cost(cost),
            len(keeper),
            lambda: reduction.restore(best),
        )
        if self.settings.callback(progress) and not self.stop_reason:
            self.stop_reason = "callback"

    def _save(self, team: Team | None, news: Points) -> None:
        """Save the search. With no team fit to be copied, its last saved state stands."""
        assert self._checkpoint is not None and self.keeper is not None
        began = time.monotonic()
        self.tally.runtime = self.elapsed
        tally = replace(self.tally, history=list(self.tally.history))
        if team is None:
            last = (
                Saved(Tally(tally.seed), self.anchor, {}, {}) if self.saved is None else self.saved
            )
            tally.legs, tally.iterations = last.tally.legs, last.tally.iterations
        kept = self.keeper.snapshot() | {
            f"news/{name}": part for name, part in news._asdict().items()
        }
        colonies = last.colonies if team is None else team.snapshots()
        self.saved = Saved(tally, self.assignments().astype(np.int16), kept, colonies)
        self._checkpoint.save(self.saved, began)

    def assignments(self) -> Array:
        """Return the best assignment, or the front, in the user's terms."""
        if self.keeper and self.reduction is not None:
            return self.reduction.restore(self.reduction.settle(self.keeper.points().assignments))
        return self.anchor[None] if self.saved is None else self.saved.assignments.astype(np.int64)

    @contextlib.contextmanager
    def _off_the_clock(self) -> Any:
        began = clock()
        yield
        self._began += clock() - began


def _within(seconds: float, done: Callable[[float], bool]) -> bool:
    deadline = time.monotonic() + seconds
    while not done(_POLL):
        if time.monotonic() > deadline:
            return False
    return True
