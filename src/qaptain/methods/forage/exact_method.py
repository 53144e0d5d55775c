"""Branch and bound, started from the default method's answer."""

from dataclasses import dataclass

from qaptain.errors import InputError
from qaptain.methods import proof
from qaptain.methods.forage import Forage
from qaptain.search.task import Task


@dataclass(frozen=True)
class Exact(Forage):
    """Proves the optimum. Cut short, it returns its best with a valid lower bound.

    With no limit it gives up after about an hour's work.
    """

    name = "exact"

    def _proves(self, task: Task) -> bool:
        return True

    def _most_workers(self, task: Task) -> int:
        return 1

    def default_iterations(self, task: Task) -> int:
        return int(3600 / self.round_seconds(task))

    def _check(self, task: Task) -> None:
        if task.size > proof.LARGEST:
            raise InputError(
                f'The method "exact" takes at most {proof.LARGEST} locations, and proves '
                'optima up to about 15. Use "forage".'
            )
