"""The default method for several objectives."""

from dataclasses import dataclass

from qaptain.engine.method import State
from qaptain.kinds.assignment.kernels.pareto_search import forage_front
from qaptain.kinds.assignment.methods.forage.tuning import RUGGED, landscape_of
from qaptain.kinds.assignment.methods.pareto_tools import (
    front_of,
    random_weights,
    rebuilt,
    scalarisation_of,
)
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.assignment.task.normal_form import Task

_VISIT_SECONDS = 6e-9  # about one visit to a node of the archive
_REBUILT_SIZES = range(41, 400)
_EARLY = 0.75  # the share of the search


@dataclass(frozen=True)
class ParetoForage(Method):
    """Weighted tabu walks from perturbed members of the front, and Pareto local search."""

    name = "forage"
    several_objectives = True
    honours_restrictions = True
    uses_all_cores = True

    def start(self, colony: Colony) -> State:
        return {}  # the front is all there is

    def advance(self, colony: Colony, state: State) -> None:
        task, front, scalarisation = colony.task, front_of(colony), scalarisation_of(colony)
        move_work = max(int(task.move_seconds / _VISIT_SECONDS), 1)
        budget = int(self.round_seconds(task) / _VISIT_SECONDS)
        if "rugged" not in colony.scratch:
            colony.scratch["rugged"] = task.model.active < 2 or landscape_of(task) is RUGGED
        rugged, early = colony.scratch["rugged"], bool(colony.progress < _EARLY)
        if not rugged and task.size in _REBUILT_SIZES and len(front) and not len(task.model.home):
            budget = max(budget - _rebuild(colony, budget // 2 // move_work) * move_work, 1)
        while budget > 0 and not colony.stopped:
            front.make_room()
            budget = forage_front(
                *colony.tools,
                front.tree,
                scalarisation,
                task.anchor,
                rugged,
                early,
                move_work,
                budget,
            )

    def round_seconds(self, task: Task) -> float:
        return max(0.005, 4 * task.size * task.move_seconds)


def _rebuild(colony: Colony, moves: int) -> int:
    """Place half of a good member anew greedily, as mGRASP does, and descend. Return the work.

    Random swaps scatter facilities that belong together, and a greedy placement does not.
    """
    n, spent = colony.task.size, 0
    while spent < moves and not colony.stopped:
        weights, members = random_weights(colony), front_of(colony).draw(colony.rng, 16)
        scaled = weights / scalarisation_of(colony).spread
        member = members[(colony.task.costs(members) @ scaled).argmin()]
        rebuilt(colony, member, weights, kept=0.5, greed=0.1)
        spent += 4 * n
    return spent
