"""The method for graphs: match them, and then again and again match the weakest nodes anew."""

import math
import threading
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from qaptain.engine.method import BaseMethod, State
from qaptain.engine.statistics import Statistics
from qaptain.kinds.matching.formulation import MatchColony
from qaptain.kinds.matching.methods.geometric_search import GeometricSearch
from qaptain.kinds.matching.methods.geometry import Geometry, geometry_of
from qaptain.kinds.matching.methods.guide import Guide, guide_for
from qaptain.kinds.matching.methods.search import Search, new_state, patience
from qaptain.kinds.matching.task import MatchTask

_ROUND_SECONDS = 0.01
_shared: WeakKeyDictionary[MatchTask, tuple[Guide, Geometry | None]] = WeakKeyDictionary()
_sharing = threading.Lock()


@dataclass(frozen=True)
class Rematching(BaseMethod[MatchTask, MatchColony]):
    """A series of attempts, each of which pauses often. An iteration is 10 ms of work."""

    name = "rematching"
    uses_all_cores = True

    def start(self, colony: MatchColony) -> State:
        return {"credit": np.zeros(1)} | new_state(colony)

    def advance(self, colony: MatchColony, state: State) -> None:
        if "steps" not in colony.scratch:
            colony.bound = colony.task.lower_bound
            colony.scratch["steps"] = _search(colony, state).steps()
        state["credit"] += _ROUND_SECONDS
        while state["credit"] > 0 and not colony.stopped and not colony.proven:
            state["credit"] -= next(colony.scratch["steps"])

    def round_seconds(self, task: MatchTask) -> float:
        return _ROUND_SECONDS

    def default_iterations(self, task: MatchTask) -> int:
        return math.ceil(max(60, 4 * patience(task)) / _ROUND_SECONDS)


def has_stalled(task: MatchTask, done: Statistics, most: float) -> bool:
    """Tell whether a search has gone on for long enough since its last gain, or for ``most`` s."""
    rounds = max(patience(task) / _ROUND_SECONDS, done.last_gain)
    return done.iterations - done.last_gain >= min(rounds + 1, most / _ROUND_SECONDS)


def _search(colony: MatchColony, state: State) -> Search:
    """Return a worker's search. All workers share what is worked out from the task."""
    task = colony.task
    with _sharing:
        if task not in _shared:
            guide = guide_for(task)
            _shared[task] = guide, geometry_of(task, guide)
        guide, geometry = _shared[task]
    if geometry is None:
        return Search(colony, state, guide)
    return GeometricSearch(colony, state, guide, geometry)
