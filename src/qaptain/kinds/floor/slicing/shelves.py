"""A plain packing that ignores the flows, for when a search has found nothing valid."""

import itertools

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.floor.model.problem import FloorProblem


def shelf_packing(problem: FloorProblem) -> Array | None:
    """Return a valid layout in bands across the building, if one of a few tries gives one."""
    for squareness, turned in itertools.product((1, 0.5, 0), (False, True)):
        boxes = _shelves(problem, squareness, turned)
        if boxes is not None and not problem.breaches(boxes):
            return boxes
    return None


def _shelves(problem: FloorProblem, squareness: float, turned: bool) -> Array | None:
    """Put each department, as tall as it may be, on the first shelf that has room."""
    width, height = (problem.height, problem.width) if turned else (problem.width, problem.height)
    areas, least = problem.areas, problem.least_sides
    flattest = np.maximum(least, areas / width)
    depths = np.maximum(flattest, np.minimum(least + squareness * (np.sqrt(areas) - least), height))
    boxes, top = np.zeros((len(areas), 4)), 0.0
    shelves: list[list[float]] = []  # how far each is filled, its y, and its depth
    for i in sorted(problem.departments, key=lambda i: (i not in problem.on_wall, -depths[i])):
        tallest = areas[i] / least[i] if least[i] else height
        for shelf in shelves:
            depth = min(shelf[2], tallest)
            if shelf[2] >= least[i] and shelf[0] + areas[i] / depth <= width * (1 + 1e-10):
                break
        else:
            depth = depths[i]
            shelves.append(shelf := [0.0, top, depth])
            top += depth
            if top > height * (1 + 1e-10):
                return None
        boxes[i] = shelf[0], shelf[1], areas[i] / depth, depth
        shelf[0] += areas[i] / depth
    boxes = boxes[:, [1, 0, 3, 2]] if turned else boxes
    for door, point in problem.points.items():
        boxes[door, :2] = point
    return boxes
