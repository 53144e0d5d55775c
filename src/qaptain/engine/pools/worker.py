"""One worker: it advances a method on a colony, an epoch at a time."""

import numpy as np

from qaptain.core.arrays import Array, without_prefix
from qaptain.engine.colony import BaseColony
from qaptain.engine.formulation import SearchTask
from qaptain.engine.method import State
from qaptain.engine.worker_messages import Epoch, EpochResult, Job
from qaptain.jit.compiler import clock


class Worker:
    """A colony, and the state of the method that runs on it."""

    def __init__(self, job: Job, index: int, halt: Array) -> None:
        self._job = job
        self.colony: BaseColony[SearchTask] = job.colony_type(job, index, halt)
        self._state: State | None = None

    def run_epoch(self, epoch: Epoch) -> EpochResult:
        """Search until the epoch's rounds or seconds are used up."""
        method, colony, run, began = self._job.method, self.colony, self.colony.run, clock()
        self._begin(epoch)
        best, improvements = run.best_cost[0], []

        def note() -> None:
            nonlocal best
            if run.best_cost[0] < best:
                best = run.best_cost[0]
                improvements.append((clock() - began, best.item()))

        if self._state is None:
            colony.offer(colony.starts if len(colony.starts) else colony.random(1))
            self._state = method.start(colony)
        note()
        rounds, done, batch = 0, 0.0, method.rounds_per_batch(colony.task)
        while done < 1 and not colony.stopped:
            colony.progress = epoch.progress[0] + done * (epoch.progress[1] - epoch.progress[0])
            count = batch if epoch.rounds is None else min(batch, epoch.rounds - rounds)
            method.advance_batch(colony, self._state, count)
            rounds += count
            note()
            done = (
                (clock() - began) / epoch.seconds if epoch.rounds is None else rounds / epoch.rounds
            )
            if colony.proven:
                break
        moves, complete = int(run.moves[0]), not run.halt[0]
        found = colony.archive.take_new()
        ends, colony.restart_ends = colony.restart_ends, []
        return EpochResult(found, rounds, moves, improvements, colony.bound, complete, ends)

    def _begin(self, epoch: Epoch) -> None:
        colony, migrants = self.colony, epoch.migrants
        # The generators are seeded anew for each epoch, so a checkpoint need not hold their state.
        colony.rng = np.random.default_rng([self._job.seed, colony.index, epoch.number])
        colony.run.rng_state[0] = colony.rng.integers(2**63)
        colony.run.moves[0] = 0
        if colony.task.objectives > 1:
            colony.archive.add(migrants, own=False)
        else:
            colony.immigrants = migrants.assignments[migrants.costs[:, 0] < colony.run.best_cost[0]]

    def snapshot(self) -> dict[str, Array]:
        """Copy all that it takes to carry on from here."""
        state = {f"state/{name}": np.array(value) for name, value in (self._state or {}).items()}
        state["started"] = np.array(self._state is not None)
        kept = self.colony.archive.snapshot()
        return state | {f"kept/{name}": value for name, value in kept.items()}

    def restore(self, arrays: dict[str, Array]) -> None:
        """Carry on from a snapshot."""
        if arrays["started"]:
            self._state = {
                name: value.copy() for name, value in without_prefix("state/", arrays).items()
            }
        self.colony.archive.restore(without_prefix("kept/", arrays))
