"""The base class of the methods for the QAP, which users subclass too."""

import math
from dataclasses import dataclass
from typing import ClassVar

from qaptain.core.errors import InputError, quoted
from qaptain.engine.method import BaseMethod
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.normal_form import Task


def default_seconds(task: Task) -> float:
    """Return about how long a search with no limit should take."""
    n, active = task.size, task.model.active
    seconds = min(2 * max(math.sqrt(active * (2 * n - active)) / 30, 1) ** 2.25, 60)
    return min(seconds, 300 * math.perm(n, min(active, 12)) * task.move_seconds)


@dataclass(frozen=True)
class Method(BaseMethod[Task, Colony]):
    """A search method: a frozen dataclass of its parameters that advances a state by rounds.

    A subclass sets ``name`` and writes ``start`` and ``advance``. Limits, seeds,
    threads, progress, checkpoints and clusters are handled around it.
    """

    honours_restrictions: ClassVar[bool] = False
    """Whether it can keep to bans and to a limit on moves. If not, it refuses them."""
    may_transpose: ClassVar[bool] = False
    """Whether facilities and locations may trade roles, where that makes the search faster."""

    def default_iterations(self, task: Task) -> int:
        return math.ceil(default_seconds(task) / self.round_seconds(task))

    def check_task(self, task: Task) -> None:
        if task.restricted and not self.honours_restrictions:
            raise InputError(
                f"The method {quoted(self.name)} cannot honour forbidden placements or a limit "
                'on moves. Use "forage".'
            )
