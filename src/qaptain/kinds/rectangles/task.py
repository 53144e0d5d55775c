"""What the tasks of floors and rows share."""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.engine.plain import PlainTask
from qaptain.kinds.rectangles.model import RectangleProblem


class RectangleTask(PlainTask):
    """Flows with both directions added, one matrix for each cost to minimise."""

    def __init__(self, problem: RectangleProblem, weights: tuple[Number, ...] | None) -> None:
        flows = [flow + flow.T.astype(float) for flow in problem.flows]
        if weights is not None:
            flows = [np.tensordot(np.array(weights, float), flows, 1)]
        for flow in flows:
            np.fill_diagonal(flow, 0)
        self.flows, self.objectives = np.array(flows), len(flows)
        self.ceiling = float(np.abs(self.flows).sum(axis=(1, 2)).max()) * problem.span or 1.0
        self.worker_bytes = 16 * flows[0].size
        self._stated = problem

    def fingerprint(self) -> tuple[Any, list[Array]]:
        return self._stated.fingerprint(), [flow.astype(float) for flow in self._stated.flows]
