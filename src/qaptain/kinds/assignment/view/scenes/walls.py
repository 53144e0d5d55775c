"""The picture of a drawn plan: its walls, its rooms, and the walks between them."""

from collections.abc import Iterator, Sequence

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.premises import WALL, DrawnPlan
from qaptain.kinds.assignment.view.layout_positions import MOST_BOXES, Plan
from qaptain.kinds.assignment.view.scenes.scenes import (
    DOT,
    EDGE,
    FLOOR_FILL,
    MARGIN,
    NOT_TO_SCALE,
    Box,
    Scene,
    blocks,
    corners,
    rectangle,
    shape,
)
from qaptain.kinds.assignment.view.scenes.stretching import (
    LARGEST,
    Stretch,
    separations,
    stretched,
    uniform,
    usual_scale,
)

_CELL = 28  # pixels, unless the plan is too large for that or its names need more
_THICKEST_WALL = 48
_WIDEST_ROOMS = (1500, 1300)


def plan_scene(premises: DrawnPlan, locations: Array, box: Box) -> Scene:
    """Draw a plan, with a box for each place: ``locations`` has the location of each."""
    cells = premises.cells
    extent, rooms = np.array(cells.shape[::-1], float), _rooms(premises)
    stretch = None
    if len(locations) <= MOST_BOXES:
        stretch = _fitted(cells, rooms, blocks(locations, box)[1])
    if stretch is None:
        box, stretch = DOT, uniform(extent, 1.25 * usual_scale(extent))
    centres = stretch((rooms[:, :2] + rooms[:, 2:]) / 2)
    points = centres[locations] + blocks(locations, box)[0]
    # A box may overhang the plan's edge.
    origin = MARGIN - np.minimum(points.min(axis=0) - np.divide(box, 2), 0)
    far = np.maximum(points.max(axis=0) + np.divide(box, 2), stretch.size) + origin + MARGIN
    xs, ys = (stretch.along(k, np.arange(extent[k] + 1)) + origin[k] for k in (0, 1))

    def router(start: int, ends: Sequence[int]) -> Iterator[Array]:
        for route in premises.routes(start, ends):
            rows, columns = np.divmod(route, cells.shape[1])
            way = np.c_[xs[columns] + xs[columns + 1], ys[rows] + ys[rows + 1], 0 * rows] / 2
            yield corners(way)

    wide = np.flatnonzero(np.bincount(cells[cells >= 0]) > 1)
    backdrop = [
        shape(rectangle(xs[0], ys[0], xs[-1], ys[-1]), fill=FLOOR_FILL, stroke=EDGE, strokeWidth=1),
        shape(_filled(np.isin(cells, wide), xs, ys), fill="#e9edf2"),
        shape(_filled(cells == WALL, xs, ys), fill="#56616e"),
    ]
    caveat = "" if stretch.to_scale else NOT_TO_SCALE
    plan = Plan((points + origin).round(1), locations, box, caveat, far, named=box != DOT)
    return Scene(plan, backdrop, router, min(np.diff(xs).min(), np.diff(ys).min()))


def _rooms(premises: DrawnPlan) -> Array:
    """Return each location's left, top, right and bottom; of an odd shape, its middle cell's."""
    from scipy.ndimage import find_objects

    rows, columns = np.divmod(premises.centres, premises.cells.shape[1])
    rooms = np.c_[columns, rows, columns + 1, rows + 1].astype(float)
    for k, (down, across) in enumerate(find_objects(np.maximum(premises.cells + 1, 0))):
        if (premises.cells[down, across] == k).all():
            rooms[k] = across.start, down.start, across.stop, down.stop
    return rooms


def _fitted(cells: Array, rooms: Array, sizes: Array) -> Stretch | None:
    """Fit each box within its room; failing that, clear of walls and other boxes, or only apart."""
    extent, middles = np.array(cells.shape[::-1], float), (rooms[:, :2] + rooms[:, 2:]) / 2
    scale = usual_scale(extent)
    stretch = stretched(
        extent, _within(rooms, middles, sizes + 24), min(scale, _CELL), _THICKEST_WALL
    )
    if (stretch.size <= _WIDEST_ROOMS).all() and extent.max() <= 100:
        return stretch
    apart = separations(middles, sizes + 10, np.zeros(len(rooms)), scale)
    clear = _within(np.array([_free_run(cells, *xy) for xy in middles]), middles, sizes + 4)
    for spans in np.r_[apart, clear], apart:
        if ((stretch := stretched(extent, spans, scale)).size <= LARGEST).all():
            return stretch
    return None


def _within(rooms: Array, middles: Array, sizes: Array) -> Array:
    """Return the spans that fit a box between each middle and the sides of its room."""
    return np.concatenate(
        [
            np.c_[np.full(len(rooms), axis), low[:, axis], high[:, axis], sizes[:, axis] / 2]
            for axis in (0, 1)
            for low, high in ((rooms[:, :2], middles), (middles, rooms[:, 2:]))
        ]
    )


def _free_run(cells: Array, x: float, y: float) -> list[int]:
    """Return how far left, up, right and down the floor reaches from a point."""
    lows, highs = [], []
    for line, at in (cells[int(y)], int(x)), (cells[:, int(x)], int(y)):
        walls = np.r_[-1, np.flatnonzero(line == WALL), len(line)]
        lows.append(walls[walls < at].max() + 1)
        highs.append(walls[walls > at].min())
    return lows + highs


def _filled(mask: Array, xs: Array, ys: Array) -> str:
    """Return the path that covers some cells, with a rectangle for each run along a row."""
    changes = np.diff(np.pad(mask, ((0, 0), (1, 1))).astype(np.int8))
    (rows, starts), (_, ends) = np.nonzero(changes > 0), np.nonzero(changes < 0)
    sides = np.c_[xs[starts], ys[rows], xs[ends], ys[rows + 1]]
    return "".join(rectangle(*four) for four in sides.tolist())
