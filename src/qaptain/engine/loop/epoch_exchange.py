"""Running the workers for an epoch, and passing what each found on to the others."""

import contextlib

from qaptain.engine.archives import Points
from qaptain.engine.loop.state import SearchState
from qaptain.engine.loop.stopping import GRACE_SECONDS, POLL_SECONDS, Stopping, within
from qaptain.engine.pools.pool import Pool
from qaptain.engine.worker_messages import Epoch, EpochResult


class Exchange:
    """An island model: workers search apart, and their best migrate between epochs."""

    def __init__(
        self, state: SearchState, stopping: Stopping, pool: Pool, migrants: Points | None
    ) -> None:
        assert state.encoding is not None and state.archive is not None
        self._state, self._stopping, self.pool = state, stopping, pool
        self._encoding, self._archive = state.encoding, state.archive
        self.migrants = state.archive.points() if migrants is None else migrants
        self.resumable = True  # every worker saw the last epoch through, so all can be saved
        if state.best_cost is not None and not state.statistics.history:
            state.statistics.note_best(state.elapsed, state.best_user_cost)

    def await_workers(self) -> bool:
        """Wait until there are workers. Their start on a cluster is not search time."""
        pool = self.pool
        with contextlib.nullcontext() if pool.size else self._state.off_the_clock():
            while not pool.ready(POLL_SECONDS):
                if self._stopping.must_stop(clocked=bool(pool.size)):
                    return False
        self._state.statistics.workers = pool.size * self._state.threads
        return True

    def run_epoch(self) -> None:
        """Run one epoch, and merge what it found."""
        pool, statistics, began = self.pool, self._state.statistics, self._state.elapsed
        pool.begin(self._next_epoch(began), self._archive.points)
        ended = self._stopping.wait_for(pool.wait)
        if not ended and self._state.settings.checkpoint is not None:
            ended = within(GRACE_SECONDS, pool.wait)  # a whole epoch can be resumed exactly
        if not ended:
            pool.halt()
            ended = within(GRACE_SECONDS, pool.wait)
        results = pool.results()
        self.resumable = ended and all(result.complete for result in results)
        statistics.epochs += self.resumable
        statistics.iterations += min((result.rounds for result in results), default=0)
        statistics.moves += sum(result.moves for result in results)
        self._merge(results, began)
        statistics.runtime = self._state.elapsed
        if (best := self._state.best_cost) is not None:
            statistics.note_cost(best)

    def _next_epoch(self, began: float) -> Epoch:
        state, statistics, task = self._state, self._state.statistics, self._encoding.task
        # Epochs start short, so that an easy problem gets a quick answer.
        seconds = min(0.004 * 2.0 ** min(statistics.epochs, 20), self.pool.epoch_seconds)
        rounds = None
        if state.iteration_limit is not None:
            rounds = round(seconds / state.method.round_seconds(task))
            rounds = max(rounds, state.method.rounds_per_batch(task))
            rounds = min(rounds, state.iteration_limit - statistics.iterations)
        elif state.settings.time_limit is not None:
            seconds = max(min(seconds, state.settings.time_limit - began), 1e-4)
        progress = (
            state.fraction(began, statistics.iterations),
            state.fraction(began + seconds, statistics.iterations + (rounds or 0)),
        )
        return Epoch(statistics.epochs, rounds, seconds, progress, self.migrants)

    def _merge(self, results: list[EpochResult], began: float) -> None:
        state, best = self._state, self._state.best_cost
        steps = []
        for seconds, cost in sorted(step for result in results for step in result.improvements):
            if best is None or cost < best:
                best = cost
                steps.append((min(began + seconds, state.elapsed), self._encoding.user_cost(cost)))
        for result in results:
            state.raise_bound(result.bound)
            self._archive.add(result.found)
            for cost in result.restart_ends:
                state.statistics.note_restart(cost)
        # A stand-in's costs are not the user's, and only the last solution is kept to be priced.
        if steps and self._encoding.stand_in:
            steps = [(steps[-1][0], state.best_user_cost)]
        for step in steps:
            state.statistics.note_best(*step)
        self.migrants = self._archive.take_new()
        if len(self.migrants.costs) and self._encoding.task.objectives > 1:
            state.statistics.note_best(state.elapsed, len(self._archive))
