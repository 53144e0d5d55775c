"""The default method for a large, sparse problem."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.colony import BaseColony
from qaptain.engine.kernels.run_state import new_run
from qaptain.engine.method import DEFAULT, BaseMethod, State
from qaptain.engine.pools.background import side_by_side
from qaptain.kinds.assignment.sparse.bisection import bisected
from qaptain.kinds.assignment.sparse.kernels.geometry import LEVELS
from qaptain.kinds.assignment.sparse.spectral import embedded
from qaptain.kinds.assignment.sparse.swaps import anneal_round, new_tally
from qaptain.kinds.assignment.sparse.task import SparseTask

Colony = BaseColony[SparseTask]

# A heat is a cooling's first temperature, over the layout's cost for each facility.
_USUAL_HEAT, _HEAT_STEP, _HEATS_TRIED = 0.4, 2.2, 4
# The shares of a cycle by which its starts, its trial coolings and its last cooling have ended.
_STARTS, _TRIALS, _LAST = 0.3, 0.46, 0.985
_FIRST_BISECTION = 0.7
_CYCLE_SWEEPS, _CYCLE_SECONDS = 200_000, 0.5
_START_SWEEPS = 150  # a start is cooled for up to this long before it is judged
_MOST_EFFORT = 8
_ROOMS = 1.5, 1.15, 2, 1  # places for each facility


@dataclass(frozen=True)
class SparseForage(BaseMethod[SparseTask, Colony]):
    """Starts by embedding and by bisection, and anneals the best from the heat that suits it.

    Each worker searches by itself, and takes up any better layout between two coolings. A search
    that is long for its task is several independent cycles of all this.
    """

    name = DEFAULT
    uses_all_cores = True

    def start(self, colony: Colony) -> State:
        colony.bound = colony.task.lower_bound
        return {
            "leader": colony.best,  # the best of this cycle
            "walker": colony.best,
            "cooling": np.zeros(3),  # its first temperature, its start and its length in the cycle
            "cycle": np.zeros(1, np.int64),
            "starts": np.zeros(1, np.int64),
            "idle": np.zeros(1, np.int64),  # rounds to skip, because a start took as long
            "tried": np.zeros((0, 2)),  # each trial's heat and cost, which is inf while it runs
            "base": colony.best,  # the layout that they all began from
            "tally": new_tally(),
        }

    def advance(self, colony: Colony, state: State) -> None:
        if state["idle"][0]:
            state["idle"] -= 1
            return
        cycles = _cycles(colony)
        cycle = min(int(colony.progress * cycles), cycles - 1)
        done = colony.progress * cycles - cycle
        if cycle != state["cycle"][0]:
            self._end_cooling(colony, state)
            state["cycle"][0], state["starts"][0], state["tried"] = cycle, 0, state["tried"][:0]
        share = _start_seconds(colony.task) / _span(colony)
        # The embedding is always made, and the first bisection if it can end in time.
        ends_by = {0: math.inf, 1: _FIRST_BISECTION}.get(state["starts"][0], _STARTS)
        if state["cooling"][2]:
            self._cool(colony, state, done)
        elif done + share < ends_by:
            self._make_starts(colony, state, (_STARTS - done) / share)
        else:
            self._reheat(colony, state, done)

    def _make_starts(self, colony: Colony, state: State, affordable: float) -> None:
        """Make a start of the next kind, on up to two threads, and begin to cool the better."""
        task, span, made = colony.task, _span(colony), int(state["starts"][0])
        bisects = made % 2 or task.site.sketch.metric == LEVELS
        effort = int(min(max(0.6 * affordable, 1), _MOST_EFFORT)) if bisects else 0
        rngs = colony.rng.spawn(min(colony.job.threads, 2))
        # Where places come in groups, every other start may leave room, so that teams stay whole.
        room = _ROOMS[made // 2 % len(_ROOMS)] if made % 2 and task.site.grouped else 1
        layouts = side_by_side([partial(_start, colony, effort, room, rng) for rng in rngs])
        state["walker"] = layouts[colony.offer(layouts).argmin()]
        if not made and state["cycle"][0]:
            state["leader"] = state["walker"].copy()
        state["starts"] += 1
        state["idle"][0] = max(effort, 0.5) * _start_seconds(task) / self.round_seconds(task)
        length = min(_START_SWEEPS * _sweep_seconds(task) / span, _STARTS / 10)
        self._begin_cooling(colony, state, _USUAL_HEAT, length)

    def _reheat(self, colony: Colony, state: State, done: float) -> None:
        """Begin a short cooling from an untried heat, or the last one from the best heat."""
        tried, each = state["tried"], (_TRIALS - _STARTS) / _HEATS_TRIED
        if _cycles(colony) == 1:
            colony.offer(colony.immigrants)
            state["leader"] = colony.best
        if not len(tried):
            state["base"] = state["leader"].copy()
        best = tried[tried[:, 1].argmin(), 0] if len(tried) else _USUAL_HEAT
        steps = best, best * _HEAT_STEP, best / _HEAT_STEP
        untried = [heat for heat in steps if not np.isclose(heat, tried[:, 0]).any()]
        if untried and len(tried) < _HEATS_TRIED and done < _TRIALS:
            state["walker"] = state["base"].copy()
            state["tried"] = np.r_[tried, [[untried[0], np.inf]]]
            self._begin_cooling(colony, state, untried[0], each)
        else:
            # A long cooling may bear more heat than the short trials did, so some workers try that.
            heat = best * _HEAT_STEP ** (colony.index % 3) * (done < _LAST)
            state["walker"] = state["leader"].copy()
            self._begin_cooling(colony, state, heat, max(_LAST - done, 0))

    def _begin_cooling(self, colony: Colony, state: State, heat: float, length: float) -> None:
        task = colony.task
        each = abs(task.costs(state["walker"]).item()) / task.unit / task.free
        state["cooling"][:] = heat * each, np.nan, length + 1e-9

    def _cool(self, colony: Colony, state: State, done: float) -> None:
        task, cooling, seconds = colony.task, state["cooling"], self.round_seconds(colony.task)
        if not cooling[1] <= done:  # it begins now, or the search was resumed with a longer limit
            cooling[1] = done
        left = 1 - (done + seconds / _span(colony) - cooling[1]) / cooling[2]
        trials = math.ceil(seconds / _sweep_seconds(task) * task.free)
        anneal_round(colony, state["walker"], state["tally"], trials, cooling[0] * max(left, 0))
        if left <= 0 or colony.stopped:
            self._end_cooling(colony, state)
        elif left < 0.25 and done > _TRIALS and colony.rng.random() < 0.25:
            colony.offer(state["walker"])  # for the callback, the target and the checkpoint

    def _end_cooling(self, colony: Colony, state: State) -> None:
        cost = colony.offer(state["walker"]).item()
        state["tried"][state["tried"] == np.inf], state["cooling"][:] = cost, 0
        if cost < colony.task.costs(state["leader"]).item():
            state["leader"] = state["walker"].copy()

    def round_seconds(self, task: SparseTask) -> float:
        return max(0.003, 2 * _sweep_seconds(task))

    def default_iterations(self, task: SparseTask) -> int:
        seconds = min(max(task.free / 1000, 3), 60) + 5 * _start_seconds(task)
        return math.ceil(seconds / self.round_seconds(task))


class SharedForage(SparseForage):
    """The same for a task so large that all threads should work on one layout."""

    shares_a_colony = True

    def useful_workers(self, task: SparseTask) -> int:
        return 8  # each copies the whole layout in every round


def _start(colony: Colony, effort: int, room: float, rng: np.random.Generator) -> Array:
    """Bisect with some effort, or for an effort of 0 embed."""
    task, run = colony.task, new_run(0, float, colony.run.halt)
    run.rng_state[0], tree = rng.integers(2**63), task.site.compact_tree(int(room * task.free), rng)
    return bisected(task, tree, run, effort) if effort else embedded(task, tree, run, rng)


def _sweep_seconds(task: SparseTask) -> float:
    """Estimate the time of one trial for each facility. A large task misses the cache."""
    return (3e-8 * task.free + 6e-9 * task.edges) * (1 + min(task.free / 10**6, 1))


def _start_seconds(task: SparseTask) -> float:
    """Estimate the time of a bisection whose effort is 1."""
    halvings = math.log2(task.free + 1)
    return 0.004 + 3e-8 * task.site.count + 9e-8 * (task.edges + task.free) * halvings


def _cycles(colony: Colony) -> int:
    longest = max(_CYCLE_SWEEPS * _sweep_seconds(colony.task), _CYCLE_SECONDS)
    return max(int(colony.search_seconds / longest), 1)


def _span(colony: Colony) -> float:
    """Return the seconds of one cycle."""
    return max(colony.search_seconds, 1e-3) / _cycles(colony)
