"""Searching rows."""

from collections.abc import Iterator

import numpy as np

from qaptain.core.arrays import Number, is_whole
from qaptain.kinds.rows.methods import SeveralRowAnnealing, SingleRowAnnealing
from qaptain.kinds.rows.model import RowProblem
from qaptain.kinds.rows.task import RowTask
from qaptain.kinds.solver import AnyMethod, PlainSolver, sample_flows


class RowSolver(PlainSolver):
    task_type = RowTask

    @classmethod
    def own_method(cls, problem: RowProblem) -> AnyMethod:
        return SingleRowAnnealing() if problem.usable_rows == 1 else SeveralRowAnnealing()

    def is_exact(self, cost: Number) -> bool:
        """Tell whether the proof's rounding is under a billionth of the cost."""
        problem, weights = self.request.problem, self.request.weights or ()
        negative = sum(
            weight * -flow.sum(where=flow < 0, dtype=float)
            for weight, flow in zip(weights, problem.flows, strict=True)
        )
        whole = all(map(is_whole, (*problem.flows, np.array([weights]), problem.lengths[None])))
        largest = abs(cost) + 2 * negative * problem.span
        return bool((whole and largest < 2**50) or 1e-13 * largest <= 1e-9 * abs(cost))

    @classmethod
    def samples(cls, warm_up: str) -> Iterator[tuple[RowProblem, str, int]]:
        for n, objectives, rows in (5, 1, 1), (30, 1, 1), (8, 1, 2), (8, 2, 1):
            yield RowProblem(sample_flows(n, objectives), np.arange(1, n + 1), rows), "forage", 40
        yield RowProblem(sample_flows(30), np.arange(1, 31), fixed={0: 2}), "forage", 5
