"""Roomy cells for departments that must be square, or nearly so.

A department fills its cell of a slicing tree, and a cell is hardly ever an exact square. So such
a department borrows some spare floor for the search, and then stands in the middle of its cell.
"""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.floor.model.problem import FloorProblem


def cell_areas(problem: FloorProblem) -> Array:
    """Return the area of each department's cell."""
    areas = problem.areas[problem.departments]
    spare = problem.width * problem.height - areas.sum()
    # The more cells there are, the more slack each needs for all to be valid at once.
    aspect = 1 + min(0.015 * len(areas), 0.25)
    wanted = (aspect * problem.least_sides[problem.departments] ** 2 - areas).clip(0)
    if spare < 1e-10 * areas.sum() or not wanted.any():
        return areas
    return areas + wanted * min(spare / wanted.sum(), 1)


def within_cells(problem: FloorProblem, cells: Array, roomy: Array) -> Array:
    """Shrink the ``roomy`` cells to their departments' areas."""
    boxes = cells.copy()
    for k in roomy:
        i, corner, sides = problem.departments[k], cells[k, :2], cells[k, 2:]
        area, short = problem.areas[i], sides.min()
        short = min(short, max(problem.least_sides[i], short * np.sqrt(area / sides.prod())))
        boxes[k, 2:] = area / short
        boxes[k, 2 + sides.argmin()] = short
        play = sides - boxes[k, 2:]
        boxes[k, :2] += play / 2
        if i in problem.on_wall:
            margins = np.r_[corner, [problem.width, problem.height] - corner - sides]
            far, axis = divmod(int(margins.argmin()), 2)
            boxes[k, axis] = corner[axis] + far * play[axis]
    return boxes
