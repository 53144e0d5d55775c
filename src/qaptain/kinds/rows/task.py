"""Rows as methods see them: the machines in order, with -1 between two rows."""

from collections import Counter
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, Number
from qaptain.kinds.rectangles.task import RectangleTask
from qaptain.kinds.rows.model import RowProblem
from qaptain.kinds.rows.pins import LAST, least_length


class RowTask(RectangleTask):
    def __init__(self, problem: RowProblem, weights: tuple[Number, ...] | None) -> None:
        super().__init__(problem, weights)
        self.lengths, self.rows = problem.lengths.copy(), problem.usable_rows
        self.size = len(self.lengths) + self.rows - 1
        self.pins = problem.pins
        self.line_pins = problem.fixed if self.rows == 1 else {}  # those that bind a single row
        self.free_places = np.delete(
            np.arange(len(self.lengths), dtype=np.int32), [*self.line_pins.values()]
        )

    def layout_of(self, row: Array) -> Array:
        boxes = np.c_[np.zeros((len(self.lengths), 2)), self.lengths, np.ones(len(self.lengths))]
        for y, line in enumerate(np.split(row, np.flatnonzero(row < 0))):
            machines = line[line >= 0]
            boxes[machines[1:], 0], boxes[machines, 1] = np.cumsum(self.lengths[machines])[:-1], y
        return boxes

    def distances(self, row: Array) -> Array:
        """Return the distance between each two centres."""
        x = self.layout_of(row)[:, 0] + self.lengths / 2
        return np.abs(x[:, None] - x)

    def costs(self, assignments: Any) -> Array:
        costs = [
            np.einsum("kij,ij->k", self.flows, self.distances(row)) / 2
            for row in self.checked(assignments)
        ]
        return np.array(costs).reshape(-1, self.objectives)

    def row_of(self, rectangles: Array) -> Array:
        y = rectangles[:, 1]
        lines = (y.astype(int) if self.pins else np.unique(y, return_inverse=True)[1]) % self.rows
        order = np.argsort(rectangles[:, 0] + rectangles[:, 2] / 2, kind="stable")
        return self._joined(order, lines[order])

    def random_row(self, rng: np.random.Generator) -> Array:
        return self.dealt(rng.permutation(len(self.lengths)))

    def dealt(self, order: Array) -> Array:
        """Put each machine in turn at the end of the shortest row."""
        ends, lines = np.zeros(self.rows), np.zeros(len(order), np.intp)
        for k, machine in enumerate(order if self.rows > 1 else ()):
            lines[k] = ends.argmin()
            ends[lines[k]] += self.lengths[machine]
        return self._joined(order, lines)

    def _joined(self, order: Array, lines: Array) -> Array:
        if self.pins:
            return self._pinned(order, lines)
        by_line = np.argsort(lines, kind="stable")
        breaks = np.searchsorted(lines[by_line], np.arange(1, self.rows))
        return np.insert(order[by_line], breaks, -1).astype(np.int32)

    def _pinned(self, order: Array, lines: Array) -> Array:
        """Put the pinned machines in their places, and the others between them in order.

        A row that is too short for its pins takes the last machines of rows that can spare them.
        """
        free, pins = ~np.isin(order, list(self.pins)), self.pins.values()
        rows = [order[free & (lines == row)].tolist() for row in range(self.rows)]
        pinned = Counter(pin.row for pin in pins)
        needs = [least_length(pins, row) - pinned[row] for row in range(self.rows)]
        for own, need in zip(rows, needs, strict=True):
            while len(own) < need:
                own.append(rows[np.argmax(np.subtract(list(map(len, rows)), needs))].pop())
        for i, (row, place) in sorted(self.pins.items(), key=lambda x: (x[1].place == LAST, x[1])):
            rows[row].insert(len(rows[row]) if place == LAST else place, i)
        return np.array([i for own in rows for i in (*own, -1)][:-1], np.int32)
