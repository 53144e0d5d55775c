"""How far a search has come."""

from dataclasses import dataclass, field, replace
from typing import Any

_HISTORY = 400
_LEAST_GAIN = 1e-4  # a gain below this share of the cost does not count as progress


@dataclass
class Statistics:
    """The epochs and iterations are those of one stage. The rest count over all of them."""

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
    last_gain: int = 0  # the iteration at which the cost fell to ``gain_cost``
    gain_cost: Any = None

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

    def note_cost(self, cost: Any) -> None:
        """Record the best cost between two epochs, to know when it last fell by enough."""
        if self.gain_cost is None or cost < self.gain_cost - _LEAST_GAIN * abs(self.gain_cost):
            self.gain_cost, self.last_gain = cost, self.iterations

    def for_next_stage(self) -> "Statistics":
        """Return a copy in which the counts that belong to one stage start afresh."""
        return replace(self.copy(), epochs=0, iterations=0, gain_cost=None, last_gain=0)
