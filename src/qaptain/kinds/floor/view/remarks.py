"""What a reader must know before trusting a floor's cost or its saving."""

from typing import cast

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.results import Front, Point, Solution
from qaptain.kinds.floor.model.boxes import boxes_of
from qaptain.kinds.floor.model.layout import FloorLayout
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.floor.view.regions import area_between

_LEAST_GAPS = 0.01  # of the departments' area. Less may be an error of measuring.


def on_walls(result: Solution | Front, shown: Point) -> str:
    """Say that a plan without aisles is not walked as it is priced."""
    if shown.doors is not None:
        start = result.layout.start
        bare = start is not None and not len(cast(FloorLayout, shown.layout.holding(start)).aisles)
        return "The start has no aisles, so its distances run through walls." * bare
    gaps = result.start is not None and _has_gaps(result.start, result.problem)
    return "This plan has no aisles, so its distances run through walls." + gaps * (
        " The start has gaps between its departments, and a saving may come from closing them."
    )


def _has_gaps(rectangles: Array, problem: FloorProblem | None) -> bool:
    blocked = rectangles[:0] if problem is None else problem.building.blocked
    area = float(np.prod(rectangles[:, 2:], axis=1).sum())
    return area_between(boxes_of(rectangles), boxes_of(blocked)) > _LEAST_GAPS * area
