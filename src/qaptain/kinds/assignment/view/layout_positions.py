"""Where each location is drawn, in pixels."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from qaptain.core.arrays import Array, rank_among_equals
from qaptain.core.distances import Hierarchy
from qaptain.core.embedding import embedded
from qaptain.core.premises import Tables
from qaptain.kinds.assignment.model.problem import Problem

MOST_BOXES = 400
"""A larger layout is drawn as dots, whose names show on hovering."""
_MOST_DOTS = 2000


@dataclass(frozen=True)
class Plan:
    """A box for each place. A location that holds several has that many places."""

    points: Array
    locations: Array  # of each place, in order
    box: tuple[float, float]
    caveat: str
    far_corner: Array | None = None  # of premises that reach past the boxes
    named: bool = True  # or else the boxes are mere dots
    tables: Array | None = None  # each location's x, y, width and height, where it is a table

    @property
    def size(self) -> tuple[float, float]:
        """The width and height of the drawing."""
        width, height = self.points.max(axis=0, initial=0) + np.array(self.box) / 2 + 12
        if self.far_corner is not None:
            width, height = self.far_corner
        return math.ceil(width), math.ceil(height)

    def places(self, assignment: Array, seats: Array | None = None) -> Array:
        """Return each facility's place."""
        ranks = rank_among_equals(assignment) if seats is None else seats
        return np.searchsorted(self.locations, assignment) + ranks


def positions(problem: Problem) -> tuple[Array, str]:
    """Return each location's x and y, with y pointing down, and what must be said of them."""
    if problem.coordinates is not None:
        return problem.coordinates * [1, -1], problem.drawing_note
    if isinstance(problem.premises, Tables):
        points = Hierarchy((len(problem.locations),), np.ones(1)).drawing()[0]
        return points * [1, -1], "The tables are in reading order."
    points = embedded(problem.cost_functions[0].distance)
    return points, "Approximate: positions are worked out from the distances."


def open_plan(problem: Problem, loads: Array, used: Array, box: tuple[float, float]) -> Plan:
    """Lay places out by coordinates or distances: ``loads`` has each location's number of them."""
    given, (points, caveat) = problem.coordinates is not None, positions(problem)
    drawn = np.arange(len(points)) if len(points) <= _MOST_DOTS else _with_nearest(points, used)
    cut = f"Of {len(points):,} locations, those in use and the nearest spare ones are drawn."
    cut *= len(drawn) < len(points)
    plan = _laid_out(points[drawn], np.repeat(np.arange(len(drawn)), loads[drawn]), box, given)
    caveat = " ".join(filter(None, (plan.caveat or caveat, cut)))
    return replace(plan, locations=drawn[plan.locations], caveat=caveat)


def _with_nearest(points: Array, used: Array) -> Array:
    """Add the spare locations nearest to those in use, but not so many that boxes become dots."""
    most = min(3 * len(used) + 20, MOST_BOXES if len(used) <= MOST_BOXES else _MOST_DOTS)
    remoteness = KDTree(points[used]).query(points, p=np.inf)[0]
    remoteness[used] = -1
    return np.sort(np.argsort(remoteness, kind="stable")[: max(most, len(used))])


def _laid_out(points: Array, locations: Array, box: tuple[float, float], given: bool) -> Plan:
    if len(locations) > MOST_BOXES:
        points = points - points.min(axis=0)
        points = points[locations] * 900 / (points.max() or 1) + 16
        return Plan(points, locations, (7, 7), "", named=False)
    pitch = np.array(box) + (34 if len(locations) <= 60 else 16)
    points, shifted = _spaced(points, locations, pitch, given)
    caveat = "Approximate: boxes are shifted so that none overlap." * (shifted and given)
    corner = points.min(axis=0) if len(points) else 0
    return Plan((points - corner + np.array(box) / 2 + 12).round(1), locations, box, caveat)


def _spaced(points: Array, locations: Array, pitch: Array, given: bool) -> tuple[Array, bool]:
    """Scale points so that boxes do not overlap; if that takes too much room, use a lattice."""
    count = len(locations)
    if count < 2:
        return points[locations] * 0.0, False
    extent = np.ptp(points, axis=0)
    if given and count == len(points):
        # Keep the true proportions if they fit. Otherwise stretch them to the shape of the boxes.
        for stretch in np.ones(2), pitch / pitch[0]:
            cells = points * stretch / pitch
            nearest = KDTree(cells).query(cells, 2, p=np.inf)[0][:, 1].min()
            span = np.ptp(cells, axis=0) / (nearest or 1) + 1
            if (
                nearest
                and span.prod() <= (1.5 if stretch[1] == 1 else 4) * count + 4
                and span[0] <= 30
            ):
                return cells / nearest * pitch, False
    shape = np.maximum(extent, extent.max() / 8) if extent.any() else np.ones(2)
    columns = min(
        round(math.sqrt(1.3 * count * shape[0] / shape[1] * (pitch[1] / pitch[0]) ** 0.5)), count
    )
    columns = max(min(columns, max(8, math.isqrt(count) + 2)), 1)
    rows = (
        math.ceil(1.3 * count / columns) if extent[1] > 1e-6 * extent[0] or columns < count else 1
    )
    lattice = np.c_[np.divmod(np.arange(rows * columns), rows)]
    wanted = (
        (points - points.min(axis=0)) / np.where(extent > 0, extent, 1) * [columns - 1, rows - 1]
    )
    from scipy.optimize import linear_sum_assignment  # slow to import, and often not needed

    chosen = linear_sum_assignment(cdist(wanted[locations], lattice, "sqeuclidean"))[1]
    return lattice[chosen] * pitch, True
