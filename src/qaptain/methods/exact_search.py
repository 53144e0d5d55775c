"""Branch and bound, started from the default method's answer."""

from dataclasses import dataclass

from qaptain.errors import InputError
from qaptain.methods.exact import branch_and_bound
from qaptain.methods.forage.single_objective import Forage
from qaptain.search.qap.normal_form import Task


@dataclass(frozen=True)
class Exact(Forage):
    """Proves the optimum. Cut short, it returns its best with a valid lower bound.

    With no limit it gives up after about an hour's work.
    """

    name = "exact"

    def _proves(self, task: Task) -> bool:
        return True

    def useful_workers(self, task: Task) -> int:
        return 1

    def default_iterations(self, task: Task) -> int:
        return int(3600 / self.round_seconds(task))

    def check_task(self, task: Task) -> None:
        if task.size > branch_and_bound.LARGEST:
            raise InputError(
                f'The method "exact" takes at most {branch_and_bound.LARGEST} locations, '
                'and proves optima up to about 15. Use "forage".'
            )
