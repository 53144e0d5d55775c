"""A floor plan as methods see it: slicing trees, and their costs."""

import math
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, Number, inverse
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.floor.slicing.cells import cell_areas, within_cells
from qaptain.kinds.floor.slicing.tracing import traced
from qaptain.kinds.floor.slicing.tree import (
    SHARES,
    SIDE_BY_SIDE,
    STACKED,
    Floor,
    new_slicing_tree,
    read_tree,
)
from qaptain.kinds.rectangles.task import RectangleTask


class FloorTask(RectangleTask):
    """It lists the departments, and then the points. Its lengths are in units of ``scale``."""

    def __init__(self, problem: FloorProblem, weights: tuple[Number, ...] | None) -> None:
        super().__init__(problem, weights)
        self._order = order = np.r_[problem.departments, list(problem.points)].astype(np.intp)
        self.flows = self.flows[:, order][:, :, order]
        self.euclidean = problem.metric == "euclidean"
        self.scale = scale = math.sqrt(problem.width * problem.height)
        self._points = np.array(list(problem.points.values())).reshape(-1, 2)
        cells = cell_areas(problem)
        self._problem = problem
        self._roomy = np.flatnonzero(cells > problem.areas[problem.departments])
        area = cells / scale**2
        spare = max(1 - area.sum(), 0.0)
        # Each piece of empty floor slows the search, but four are needed to surround a cluster.
        pieces = (
            0 if spare < 1e-10 else 1 if spare < 0.002 else min(4 + int(2 * spare * len(area)), 24)
        )
        self.floor = Floor(
            width=problem.width / scale,
            height=problem.height / scale,
            area=area,
            least_side=problem.least_sides[problem.departments] / scale * (1 - 2e-10),
            on_wall=np.isin(problem.departments, problem.on_wall),
            spare=float(spare),
            leaves=len(area) + pieces,
        )
        self.size = 2 * self.floor.leaves - 1 + pieces

    @property
    def points(self) -> Array:
        """Where the points are."""
        return self._points / self.scale

    def boxes(self, row: Array) -> tuple[Array, float]:
        """Return the rectangles, in the task's order and the user's units, and the misfit."""
        tree = new_slicing_tree(self.floor)
        misfit = read_tree(self.floor, tree, row)
        cells = tree.box.reshape(-1, 4)[: len(self.floor.area)] * self.scale
        boxes = within_cells(self._problem, cells, self._roomy)
        return np.r_[boxes, np.c_[self._points, 0 * self._points]], misfit

    def distances(self, boxes: Array) -> Array:
        """Return the distance between each two centres."""
        x, y = (boxes[:, k] + boxes[:, k + 2] / 2 for k in (0, 1))
        across, up = np.abs(x[:, None] - x), np.abs(y[:, None] - y)
        return np.hypot(across, up) if self.euclidean else across + up

    def costs(self, assignments: Any) -> Array:
        rows = self.checked(assignments)
        costs = np.zeros((len(rows), self.objectives))
        for k, (boxes, misfit) in enumerate(map(self.boxes, rows)):
            priced = np.einsum("kij,ij->k", self.flows, self.distances(boxes)) / 2
            costs[k] = self.ceiling * (2 + misfit) if misfit else priced
        return costs

    def layout_of(self, row: Array) -> Array:
        return self.boxes(row)[0][inverse(self._order)]

    def row_of(self, rectangles: Array) -> Array:
        boxes = rectangles[self._problem.departments] / self.scale
        return self._with_empty_floor(*traced(self.floor, boxes))

    def random_row(self, rng: np.random.Generator) -> Array:
        area, nodes = self.floor.area, []
        pending = [(rng.permutation(len(area)), np.array([self.floor.width, self.floor.height]))]
        # Halving each group across the longer side gives shapes that are nearly valid.
        while pending:
            group, sides = pending.pop()
            if len(group) == 1:
                nodes.append(group[0])
                continue
            sums = np.cumsum(area[group])[:-1] / area[group].sum()
            k, wide = np.abs(sums - 0.5).argmin(), sides[0] > sides[1]
            nodes.append(SIDE_BY_SIDE if wide else STACKED)
            for part, share in (group[k + 1 :], 1 - sums[k]), (group[: k + 1], sums[k]):
                pending.append((part, sides * ((share, 1) if wide else (1, share))))
        return self._with_empty_floor(nodes, [])

    def _with_empty_floor(self, nodes: list[int], empty: list[float]) -> Array:
        """Finish a tree whose pieces have these areas: put the rest on each side in turn."""
        pieces = range(len(self.floor.area) + len(empty), self.floor.leaves)
        for k, piece in enumerate(pieces):
            cut = STACKED if k % 2 else SIDE_BY_SIDE
            nodes = [cut, *nodes, piece] if k % 4 < 2 else [cut, piece, *nodes]
        sums = np.cumsum([0, *empty, *[0] * len(pieces)])
        if not sums[-1]:
            sums = np.arange(len(sums))
        shares = np.diff((sums / (sums[-1] or 1) * SHARES).round())
        return np.r_[nodes, shares].astype(np.int32)
