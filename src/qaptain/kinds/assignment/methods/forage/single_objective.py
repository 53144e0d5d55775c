"""The default method for one objective."""

import math
from dataclasses import dataclass

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.method import State
from qaptain.kinds.assignment.methods.exact import branch_and_bound
from qaptain.kinds.assignment.methods.forage.annealing import advance_annealing, begin_annealing
from qaptain.kinds.assignment.methods.forage.coarsening import advance_coarsening, begin_coarsening
from qaptain.kinds.assignment.methods.forage.few_moves import advance_few_moves, begin_few_moves
from qaptain.kinds.assignment.methods.forage.frank_wolfe import Relaxation, step_seconds
from qaptain.kinds.assignment.methods.forage.isomorphism import isomorphic_assignment
from qaptain.kinds.assignment.methods.forage.parts import improve_part
from qaptain.kinds.assignment.methods.forage.restarts import (
    adopt,
    advance_restarts,
    join_late,
    new_restarts,
)
from qaptain.kinds.assignment.methods.forage.spectral_alignment import (
    is_worth_aligning,
    spectral_similarity,
)
from qaptain.kinds.assignment.methods.forage.tuning import RUGGED, landscape_of, suits_annealing
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.method import Method
from qaptain.kinds.assignment.task.normal_form import Task
from qaptain.kinds.assignment.task.rounded_colony import rounding_state, searcher

_RELAXED_FROM = 40  # smaller tasks are solved sooner without a relaxation
_LARGE = 300
_ANNEALED_FROM, _ANNEALED_BY = 80, 0.8  # facilities, and the share of the search
_FEW_MOVES, _FEW_MOVES_BY = 0.9, 0.35  # the share that may move, and the share of the search


@dataclass(frozen=True)
class Forage(Method):
    """Bacterial foraging that tunes itself. An iteration is a few milliseconds of work.

    A bacterium is born by crossover or at random, swims by tabu search, and competes
    for a place in the colony; a colony that stalls is dispersed. A tiny task is also
    proven by branch and bound. A larger one opens with a relaxation, and one too large
    for a colony to mature in the time given is annealed from there instead.
    """

    name = "forage"
    honours_restrictions = True
    may_transpose = True
    uses_all_cores = True

    def start(self, colony: Colony) -> State:
        task = colony.task
        # "steps" holds the relaxation's steps left, and the rounds to skip because its last step
        # took longer than one round.
        state = {"rounds": np.zeros(1, np.int64), "steps": np.zeros(2, np.int64)}
        if self._proves(task):
            state |= self._new_proof(task)
        state |= rounding_state(colony)
        with searcher(colony, state) as heuristic:
            self._open(heuristic, state)
        return state

    def _open(self, colony: Colony, state: State) -> None:
        """Choose the heuristics to begin with."""
        task = colony.task
        if not self._anneals(colony):
            state |= new_restarts(colony)
        limited, tiny = len(task.model.home) > 0, branch_and_bound.is_tiny(task)
        if limited and not tiny and task.model.max_moved < _FEW_MOVES * task.model.active:
            begin_few_moves(colony, state, _FEW_MOVES_BY if "members" in state else 1)
        elif self._relaxes(colony) and not limited and not tiny:
            state["steps"][0] = 30 if task.size < _LARGE else 100
        elif "members" not in state:
            begin_annealing(colony, state, colony.best, 1)

    def advance(self, colony: Colony, state: State) -> None:
        task, seconds, number = colony.task, self.round_seconds(colony.task), state["rounds"][0]
        state["rounds"] += 1
        if number == 0 and colony.index == 0:
            _match_copy(colony)
        if colony.proven:
            return
        proving = self._proves(task) and not state["steps"].any()
        # The proof gets most of the time, once the heuristic has had a head start.
        if not proving or number % 8 == 0 or number < 5 * (task.model.active - 12):
            with searcher(colony, state) as heuristic:
                self._search(heuristic, state, seconds / (4 if proving else 1))
        if proving:
            self._advance_proof(colony, state, seconds)

    def _search(self, colony: Colony, state: State, seconds: float) -> None:
        """Spend a round on the stage that the state is in."""
        if state["steps"].any():
            self._relax(colony, state)
        elif "groups" in state:
            if (found := advance_coarsening(colony, state, Forage())) is not None:
                self._leave_coarsening(colony, state, found)
        elif "mover" in state:
            if not advance_few_moves(colony, state, seconds):
                del state["mover"]
                _go_on_from_best(colony, state)
        elif "walker" in state:
            if not advance_annealing(colony, state, seconds):
                del state["walker"]
                _go_on_from_best(colony, state)
        elif "members" in state:
            advance_restarts(colony, state, int(seconds / colony.task.move_seconds))
        else:
            improve_part(colony, seconds)

    def _relax(self, colony: Colony, state: State) -> None:
        """Spend a round on the relaxation, and hand its result on when it ends."""
        steps, task = state["steps"], colony.task
        if steps[1]:
            steps[1] -= 1
            return
        if "relaxation" not in colony.scratch:
            colony.scratch["relaxation"] = Relaxation(colony)
        relaxation = colony.scratch["relaxation"]
        if "blend" not in state:
            if colony.index == 0 and is_worth_aligning(task, colony.search_seconds):
                relaxation.follow(spectral_similarity(task))
            relaxation.begin(state, colony.random(1)[0] if colony.index else None)
        share = step_seconds(task) / self.round_seconds(task)
        for _ in range(math.ceil(1 / share)):
            if steps[0]:
                steps[0] = steps[0] - 1 if relaxation.step(state) and colony.progress < 0.4 else 0
        if steps[0]:
            steps[1] = int(share)
        else:
            self._take_up(colony, state, colony.scratch.pop("relaxation").rounded(state))

    def _take_up(self, colony: Colony, state: State, assignment: Array) -> None:
        colony.offer(assignment)
        state["relaxed"] = assignment
        if "members" in state:
            adopt(state, assignment if len(colony.starts) else colony.best)
        if not begin_coarsening(colony, state, Forage(), 0.1 if colony.task.size < _LARGE else 0.6):
            self._anneal_if_it_pays(colony, state)

    def _leave_coarsening(self, colony: Colony, state: State, found: Array) -> None:
        task = colony.task
        rival = colony.polish(state["relaxed"], task.size, tabu_search=False)[1]
        if rival < task.costs(found)[0, 0]:
            self._anneal_if_it_pays(colony, state)
        elif task.size < _LARGE:
            _go_on_from_best(colony, state)
        else:
            state.pop("members", None)

    def _anneal_if_it_pays(self, colony: Colony, state: State) -> None:
        task = colony.task
        if "members" not in state:
            begin_annealing(colony, state, colony.best, 1)
        elif task.model.active >= _ANNEALED_FROM and suits_annealing(task):
            begin_annealing(colony, state, colony.best, _ANNEALED_BY)

    def _relaxes(self, colony: Colony) -> bool:
        task = colony.task
        return task.size >= _RELAXED_FROM and colony.search_seconds > 4 * step_seconds(task)

    def _anneals(self, colony: Colony) -> bool:
        task = colony.task
        moves = colony.search_seconds / task.move_seconds
        if task.model.active < _LARGE or self._proves(task):
            return False
        # On matrices with no pattern, tabu search overtakes annealing far sooner.
        return moves < (200 * task.size if landscape_of(task) is RUGGED else 20 * task.size**2)

    def _proves(self, task: Task) -> bool:
        return branch_and_bound.is_tiny(task)

    def _new_proof(self, task: Task) -> State:
        return branch_and_bound.new_proof(task)

    def _advance_proof(self, colony: Colony, state: State, seconds: float) -> None:
        branch_and_bound.advance_proof(colony, state, seconds)

    def useful_workers(self, task: Task) -> int:
        return 1 if self._proves(task) else super().useful_workers(task)

    def round_seconds(self, task: Task) -> float:
        return 0.002 if task.size < 100 else 0.005 if task.size < _LARGE else 0.02

    def default_iterations(self, task: Task) -> int:
        if self._proves(task):  # the proof ends it, nearly always within a second
            return int(120 / self.round_seconds(task))
        # A small task is solved in milliseconds, so it gets only a share of the usual time.
        share = min(max((task.size / 30) ** 3, 0.15), 1)
        return math.ceil(share * super().default_iterations(task))


def _go_on_from_best(colony: Colony, state: State) -> None:
    if "members" in state:
        join_late(colony, state, colony.best)


def _match_copy(colony: Colony) -> None:
    """Solve a task outright if it is the matching of a graph with a copy of itself."""
    task = colony.task
    if (
        task.size > 12
        and not task.restricted
        and task.linear() is None
        and len(task.terms()) == 1 + task.model.mirrored
    ):
        assignment = isomorphic_assignment(*task.terms()[0], lambda: colony.stopped)
        if assignment is not None:
            colony.offer(assignment)
            colony.bound = colony.run.best_cost[0].item()
