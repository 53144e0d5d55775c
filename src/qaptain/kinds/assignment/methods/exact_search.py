"""Branch and bound, started from the default method's answer."""

from dataclasses import dataclass

from qaptain.core.errors import InputError
from qaptain.engine.method import State
from qaptain.kinds.assignment.methods.exact import branch_and_bound
from qaptain.kinds.assignment.methods.forage.single_objective import Forage
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.normal_form import Task

_LARGEST_ORDER = 2500  # of the relaxation's matrices: facilities times locations


def relaxation_fits(task: Task) -> bool:
    """Tell whether the semidefinite relaxation is small enough to pay."""
    return min(task.model.active + 1, task.size) * task.size <= _LARGEST_ORDER


@dataclass(frozen=True)
class Exact(Forage):
    """Proves the optimum. Cut short, it returns its best with a valid lower bound.

    With no limit it gives up after about an hour's work.
    """

    name = "exact"
    shares_a_colony = True

    def _proves(self, task: Task) -> bool:
        return True

    def _new_proof(self, task: Task) -> State:
        from qaptain.kinds.assignment.methods.exact.best_first import new_nodes

        relaxed = relaxation_fits(task) and not branch_and_bound.is_tiny(task)
        # The relaxation ignores a limit on moves, so with one a depth-first search runs as well.
        deep = not relaxed or len(task.model.home) > 0
        return (new_nodes(task) if relaxed else {}) | (super()._new_proof(task) if deep else {})

    def _advance_proof(self, colony: Colony, state: State, seconds: float) -> None:
        from qaptain.kinds.assignment.methods.exact.best_first import advance_nodes

        if "tree/status" in state:
            super()._advance_proof(colony, state, seconds)
        if "nodes/made" in state:
            advance_nodes(colony, state, seconds)

    def useful_workers(self, task: Task) -> int:
        return 10**6 if relaxation_fits(task) and not branch_and_bound.is_tiny(task) else 1

    def default_iterations(self, task: Task) -> int:
        return int(3600 / self.round_seconds(task))

    def check_task(self, task: Task) -> None:
        if task.size > branch_and_bound.LARGEST:
            raise InputError(
                f'The method "exact" takes at most {branch_and_bound.LARGEST} locations, '
                'and proves optima up to about 20. Use "forage".'
            )
