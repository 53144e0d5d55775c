"""The default method on a small budget, for a caller who has a good start already."""

import math
from dataclasses import dataclass

from qaptain.kinds.assignment.methods.forage.single_objective import Forage
from qaptain.kinds.assignment.methods.forage.spectral_alignment import is_worth_aligning
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.method import default_seconds
from qaptain.kinds.assignment.task.normal_form import Task

_PROVEN_SOONER = 7  # with no more facilities, a proof ends before the budget does


@dataclass(frozen=True)
class ShortForage(Forage):
    """Stops sooner by itself: after 1 s up to n = 50, and 10 s at most."""

    def default_iterations(self, task: Task) -> int:
        if self._proves(task):
            return super().default_iterations(task)
        return math.ceil(max(default_seconds(task) / 6, 1) / self.round_seconds(task))


@dataclass(frozen=True)
class QuickForage(Forage):
    """Stops after about so many seconds' worth of work, whatever the clock says."""

    seconds: float = 0.005

    uses_all_cores = False

    def _proves(self, task: Task) -> bool:
        return task.size <= _PROVEN_SOONER

    def _relaxes(self, colony: Colony) -> bool:
        return is_worth_aligning(colony.task, colony.search_seconds)

    def round_seconds(self, task: Task) -> float:
        return self.seconds / math.ceil(self.seconds / max(super().round_seconds(task), 0.004))

    def default_iterations(self, task: Task) -> int:
        if self._proves(task):
            return super().default_iterations(task)
        return round(self.seconds / self.round_seconds(task))
