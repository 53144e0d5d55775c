"""Where a warehouse's slots and tours lie in a picture, in pixels."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from qaptain.core.arrays import Array
from qaptain.core.embedding import embedded
from qaptain.core.premises import WALL, Corridors, DrawnPlan
from qaptain.kinds.slotting.model.problem import SlottingProblem
from qaptain.kinds.slotting.model.racks import Racks
from qaptain.kinds.slotting.view.routes import rack_route

_WIDTH, _HEIGHT, _MOST_LENGTH, _MARGIN = 500, 620, 1100, 26
_LABEL_PIXELS = 26


@dataclass(frozen=True)
class Scene:
    """Slots above one another, such as a bay's levels, share a cell. Here y points down."""

    cells: Array  # the centres
    cell_of: Array  # each location's cell
    box: Array  # a cell's width and height
    depot: Array
    route: Callable[[Array], Array]  # the corners of the tour that picks from some slots
    note: str
    labels: list[tuple[str, Array]] = field(default_factory=list)
    walls: Array = field(default_factory=lambda: np.zeros((0, 2)))  # centres too
    scale: float = 0  # pixels for each unit of length, if the picture is to scale
    size: tuple[float, float] = (0, 0)


def scene_of(problem: SlottingProblem) -> Scene:
    """Lay the building out."""
    building = problem.picker.building
    if isinstance(building, Racks):
        return _fitted(_racks(problem, building))
    if isinstance(problem.premises, DrawnPlan):
        return _fitted(_plan(problem, problem.premises))
    return _fitted(_points(problem, building.distance))


def _racks(problem: SlottingProblem, racks: Racks) -> Scene:
    """The front is at the bottom, or on the left if the aisles are long."""
    pitch, long = racks.aisle_pitch, racks.length > 1.5 * racks.aisles * racks.aisle_pitch
    turn = np.array([[0, 1], [1, 0]] if long else [[1, 0], [0, -1]])
    first = np.arange(0, len(racks), racks.levels)
    across = (racks.aisle[first] + (np.arange(len(first)) % 2 - 0.5) * 0.66) * pitch
    spots = np.c_[np.arange(racks.aisles) * pitch, np.full(racks.aisles, racks.length)] @ turn
    return Scene(
        cells=np.c_[across, racks.depth[first]] @ turn,
        cell_of=np.arange(len(racks)) // racks.levels,
        box=abs(np.array([0.33 * pitch, racks.bay_length]) @ turn),
        depot=np.zeros(2),
        route=lambda slots: rack_route(problem.picker, racks, slots) @ turn,
        note="A cell adds up the levels of one side of a bay. " * (racks.levels > 1)
        + "The aisles are counted from the depot.",
        labels=[(str(k + 1), spot) for k, spot in enumerate(spots)],
        scale=1,
    )


def _plan(problem: SlottingProblem, plan: DrawnPlan) -> Scene:
    def centres(cells: Array) -> Array:
        return np.c_[np.divmod(cells, plan.cells.shape[1])][:, ::-1].astype(float)

    def route(slots: Array) -> Array:
        legs = pairwise(problem.picker.tour(slots).tolist())
        return centres(np.concatenate([next(plan.routes(a, [b])) for a, b in legs]))

    cells, walls = centres(plan.centres), centres(np.flatnonzero(plan.cells == WALL))
    depot = cells[problem.rules.depot]
    return Scene(cells, np.arange(len(cells)), np.ones(2), depot, route, "", walls=walls)


def _points(problem: SlottingProblem, distance: Array) -> Scene:
    note = "A tour joins its stops by straight lines, in the order in which it makes them."
    labels = []
    if problem.coordinates is None:
        points = embedded(distance)
        note += " With no coordinates, the slots are placed roughly by their distances."
    else:
        points, premises = problem.coordinates * [1, -1], problem.premises
        if isinstance(premises, Corridors) and premises.points is not None:
            points, storeys = premises.points * [1, -1], np.array(premises.storeys[: len(points)])
            names = dict.fromkeys(storeys.tolist() if (storeys != storeys[0]).any() else ())
            pitch, top = 1.6 * (np.ptp(points[:, 0]) or 1), points.min(axis=0)
            for k, name in enumerate(names):  # side by side
                points[storeys == name, 0] += k * pitch
                labels.append((name, top + np.array([(k + 0.5 / 1.6) * pitch, 0])))
    cells, cell_of = np.unique(points, axis=0, return_inverse=True)
    gaps = KDTree(cells).query(cells, 2, p=np.inf)[0][:, 1]
    side = max(np.quantile(gaps, 0.2), np.ptp(cells) / 150) if len(cells) > 1 else 1
    if len(cells) < len(points) - 1:
        note += " A cell adds up the slots that share its place."
    return Scene(
        cells,
        cell_of.ravel(),
        np.full(2, 0.85 * side),
        points[problem.rules.depot],
        lambda slots: points[problem.picker.tour(slots)],
        note,
        [(name, spot - [0, side / 2]) for name, spot in labels],
    )


def _fitted(scene: Scene) -> Scene:
    """Scale a scene to the page, alike in both directions."""
    boxes = np.r_[scene.cells, scene.walls]
    spots = np.r_[
        boxes - scene.box / 2, boxes + scene.box / 2, [scene.depot, *(x for _, x in scene.labels)]
    ]
    low, (width, height) = spots.min(axis=0), np.ptp(spots, axis=0)
    roomy = len(scene.cells) > 4000 or width > 2 * height
    factor = min(
        (_MOST_LENGTH if roomy else _WIDTH) / width,
        (_MOST_LENGTH if roomy else _HEIGHT) / height,
        60 / scene.box.max(),
    )

    def placed(points: Array) -> Array:
        return (points - low) * factor + _MARGIN

    labels = [(text, placed(spot)) for text, spot in scene.labels]
    apart = abs(labels[1][1] - labels[0][1]).max() if labels[1:] else _LABEL_PIXELS
    return replace(
        scene,
        cells=placed(scene.cells),
        box=scene.box * factor,
        depot=placed(scene.depot),
        route=lambda slots: placed(scene.route(slots)),
        labels=labels[:: int(np.ceil(_LABEL_PIXELS / apart))],
        walls=placed(scene.walls),
        scale=scene.scale * factor,
        size=(width * factor + 2 * _MARGIN, height * factor + 2 * _MARGIN + 14),
    )
