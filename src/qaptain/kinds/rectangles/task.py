"""What the tasks of floors and rows share."""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.kinds.rectangles.model import RectangleProblem


class RectangleTask:
    """Flows with both directions added, one matrix for each cost to minimise."""

    cost_type = np.float64
    size: int

    def __init__(self, problem: RectangleProblem, weights: tuple[Number, ...] | None) -> None:
        flows = [flow + flow.T.astype(float) for flow in problem.flows]
        if weights is not None:
            flows = [np.tensordot(np.array(weights, float), flows, 1)]
        for flow in flows:
            np.fill_diagonal(flow, 0)
        self.flows, self.objectives = np.array(flows), len(flows)
        self.ceiling = float(np.abs(self.flows).sum(axis=(1, 2)).max()) * problem.span or 1.0
        self.worker_bytes = 16 * flows[0].size

    def checked(self, assignments: Any) -> Array:
        """Copy solutions into rows that kernels can trust."""
        return np.array(assignments, np.int32, order="C", ndmin=2)

    def costs(self, assignments: Any) -> Array:
        """Return a row of costs for each solution. An invalid one costs more than any valid."""
        raise NotImplementedError

    def rectangles(self, row: Array) -> Array:
        """Return a solution in the user's terms."""
        raise NotImplementedError

    def row_of(self, rectangles: Array) -> Array:
        """Return a solution that is much like some rectangles, valid or not."""
        raise NotImplementedError

    def random_row(self, rng: np.random.Generator) -> Array:
        """Return a random solution."""
        raise NotImplementedError
