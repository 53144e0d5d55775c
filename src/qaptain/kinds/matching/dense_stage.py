"""Two graphs as a dense assignment problem, whose tabu search does better on small graphs."""

import math
from dataclasses import dataclass, replace

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.core.request import BaseRequest
from qaptain.engine.loop.settings import Settings
from qaptain.engine.loop.state import SearchState
from qaptain.engine.stages import Stage
from qaptain.kinds.assignment.methods.forage.quick import ShortForage
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.solver import AssignmentSolver
from qaptain.kinds.assignment.task.normal_form import Task
from qaptain.kinds.matching import KIND
from qaptain.kinds.matching.orientation import Orientation


@dataclass(frozen=True)
class _BriefForage(ShortForage):
    """Stops by itself after at most so many seconds' worth of work."""

    seconds: float = math.inf

    def default_iterations(self, task: Task) -> int:
        rounds = self.seconds / self.round_seconds(task)
        return math.ceil(min(rounds, super().default_iterations(task)))


class DenseStage:
    """The stage, from an assignment in the user's terms, and its answer."""

    def __init__(self, orientation: Orientation, start: Array | None) -> None:
        self._orientation = orientation
        flows, distances = ([x.toarray() for x in orientation.layers(side)] for side in (0, 1))
        if orientation.has_tolls:
            flows.append(np.ones(flows[0].shape, np.int64))
            distances.append(-orientation.tolls().toarray())
        anchor, similarity = orientation.anchor(), orientation.similarity()
        gains = [similarity.toarray(), *[None] * len(flows[1:])] if similarity.nnz else None
        problem = Problem(
            flows,
            distances,
            placement_cost=gains,
            fixed=np.c_[np.arange(len(anchor)), anchor][anchor >= 0].tolist(),
            forbidden=np.transpose(orientation.bans.nonzero()).tolist(),
            maximize=True,
        )
        rows = None if start is None else orientation.encode(start)[None].astype(np.int64)
        self._solver = AssignmentSolver(KIND, BaseRequest(problem, (1,) * len(flows), rows))

    def stage(self, settings: Settings, seconds: float) -> Stage:
        """Return the stage. With no limit in the settings, it takes at most about so long."""
        stage, decode = (
            self._solver.stage(_BriefForage(seconds), settings),
            self._orientation.decode,
        )
        return replace(stage, shown=lambda rows: np.array(list(map(decode, rows))))

    def answer(self, search: SearchState) -> tuple[Array, Number, bool]:
        """Return the assignment, its gain, and whether that is proven the greatest."""
        answer = self._solver.answer(search)
        return self._orientation.decode(answer.layout), sum(answer.costs), answer.optimal
