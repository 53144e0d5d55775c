"""A floor as the search of zones sees it. A row is a record of the kernels, in 16-bit pieces."""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.request import BaseRequest
from qaptain.kinds.floor.model.boxes import boxes_of, rectangles_of
from qaptain.kinds.floor.model.layout import packed
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.floor.zones.first_aisles import first_aisles
from qaptain.kinds.floor.zones.hall import hall_of
from qaptain.kinds.floor.zones.kernels.placing import AT_HOME
from qaptain.kinds.floor.zones.kernels.pruning import prune
from qaptain.kinds.floor.zones.kernels.records import (
    FIELDS,
    HEADER,
    OWN_AISLES,
    OWN_DOOR,
    OWN_MISFIT,
    OWN_ZONES,
    STAYS,
)
from qaptain.kinds.floor.zones.kernels.structures import new_plan, record_size
from qaptain.kinds.rectangles.layout import differing
from qaptain.kinds.rectangles.task import RectangleTask

_UNKNOWN_MISFIT, _DOORS = 1e6, slice(OWN_DOOR, OWN_DOOR + 2)


def records_of(rows: Array) -> Array:
    """Turn rows into records."""
    return rows.astype(np.int16).view(np.float64)


def rows_of(records: Array) -> Array:
    """Turn records into rows."""
    return records.view(np.int16).astype(np.int32)


class ZoneTask(RectangleTask):
    """A record holds its own costs: the kernels' for a plan that they made, else the problem's."""

    def __init__(self, request: BaseRequest[FloorProblem]) -> None:
        super().__init__(request.problem, request.weights)
        self._request, self.hall = request, hall_of(request, self.flows)
        self.size = 4 * record_size(self.hall)
        self.worker_bytes += 2 * self.hall.most_nodes**2
        self.ceiling += self.hall.fee_factor * self.hall.fee.sum()

    @property
    def tolerance(self) -> float:
        """The kernels take edges that are within the slack for one line."""
        volume = np.abs(self.hall.flows).sum(axis=1).max()
        return float(10 * self.hall.slack * volume + 1e-12 * self.ceiling)

    def costs(self, assignments: Any) -> Array:
        records = records_of(self.checked(assignments)[:, : 4 * (HEADER + self.objectives)])
        misfits = records[:, :1]
        return np.where(misfits > 0, self.ceiling * (2 + misfits), records[:, HEADER:])

    def _parts(self, record: Array) -> tuple[Array, Array]:
        """Return views of a record's facilities and of its aisles."""
        first = HEADER + self.objectives
        last = first + FIELDS * len(self.hall.area)
        aisles = record[last : last + 4 * int(record[OWN_AISLES])]
        return record[first:last].reshape(-1, FIELDS), aisles.reshape(-1, 4)

    def layout_of(self, row: Array) -> Array:
        problem, record = self._request.problem, records_of(row)
        if (
            not record[OWN_MISFIT]
            and record[OWN_ZONES]
            and record[OWN_AISLES] > len(self.hall.given)
        ):
            prune(self.hall, *new_plan(self.hall), record)
        facilities, aisles = self._parts(record)
        rectangles = rectangles_of(facilities[:, :4])
        for known in problem.home, problem.pinned:  # to the last digit
            if known is not None:
                same = (
                    np.abs(boxes_of(known) - facilities[:, :4]).max(axis=1)
                    <= AT_HOME * self.hall.slack
                )
                rectangles[same] = known[same]
        if not self.hall.has_aisles:
            return rectangles
        added = rectangles_of(aisles[len(self.hall.given) :])
        return packed(rectangles, facilities[:, _DOORS], np.r_[problem.building.aisles, added])

    def row_of(self, values: Array) -> Array:
        request, hall, layout = self._request, self.hall, self._request.problem.layout(values)
        stays = hall.pinned.copy()
        if hall.counts_moves:
            stays |= ~differing(layout.rectangles, rectangles_of(hall.home))
        added = boxes_of(layout.aisles[len(hall.given) :])
        record = self._record(boxes_of(layout.rectangles), stays, added)
        self._parts(record)[0][:, _DOORS] = 0 if layout.doors is None else layout.doors
        whole = record[OWN_AISLES] == len(layout.aisles)
        if whole and not request.problem.breaches(values):
            record[OWN_MISFIT], record[HEADER:][: self.objectives] = (
                0,
                request.minimised(request.costs(values)),
            )
        return rows_of(record)

    def random_row(self, rng: np.random.Generator) -> Array:
        hall = self.hall
        points = rng.random((len(hall.area), 2)) * hall.outline[2:]
        stays = hall.pinned | hall.counts_moves
        boxes = np.where(stays[:, None], hall.home, np.tile(points, 2))
        regular = hall.aisle_width and not hall.counts_moves and rng.random() < len(hall.area) / 60
        added = first_aisles(hall, rng) if regular else np.zeros((0, 4))
        return rows_of(self._record(boxes, stays, added))

    def _record(self, boxes: Array, stays: Array, added: Array) -> Array:
        """Return a record with no zones, which counts as invalid."""
        record, every = np.zeros(self.size // 4), np.r_[self.hall.given, added]
        record[OWN_MISFIT], record[OWN_AISLES] = (
            _UNKNOWN_MISFIT,
            min(len(every), self.hall.most_aisles),
        )
        facilities, aisles = self._parts(record)
        facilities[:, :4], facilities[:, _DOORS], facilities[:, STAYS] = boxes, boxes[:, :2], stays
        aisles[:] = every[: len(aisles)]
        return record

    def fingerprint(self) -> tuple[Any, list[Array]]:
        facts, arrays = super().fingerprint()
        limits = [self._request.max_moved, self._request.budget]
        return [facts, limits], [*arrays, self.hall.home]
