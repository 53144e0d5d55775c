"""A building and today's plan, from the figures of a DXF."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted
from qaptain.core.names import Names
from qaptain.kinds.floor.files.dxf_figures import Figure, read_figures
from qaptain.kinds.floor.files.dxf_labels import labels_of
from qaptain.kinds.floor.files.site import Site
from qaptain.kinds.floor.files.unions import Rectangles, enclosed, tidied, wide_aisles
from qaptain.kinds.floor.model.boxes import boxes_of, containing
from qaptain.kinds.floor.model.building import MAX_BLOCKED, MAX_GIVEN_AISLES, MAX_PILLARS, MEASURING
from qaptain.kinds.floor.model.layout import MOST_AISLES
from qaptain.kinds.floor.model.stated import MAX_DEPARTMENTS
from qaptain.kinds.rectangles.layout import SLACK
from qaptain.tables.cells.read_log import tell

_MOST = {
    "pillar": MAX_PILLARS,
    "aisle": MAX_GIVEN_AISLES,
    "added": MOST_AISLES,
    "floor": MAX_BLOCKED,
    "blocked": MAX_BLOCKED,
}


def read_dxf(path: str, who: Names) -> Site:
    """Read a drawing in its own coordinates. The names that are known help to find the labels."""
    site = Site(path)
    figures, site.unit = read_figures(path)
    on = {
        role: [x for x in figures if x.role == role and not x.text]
        for role in (*_MOST, "department", "empty", "point", "door")
    }
    for role, own in on.items():
        if len(own) > (most := _MOST.get(role, MAX_DEPARTMENTS)):
            raise InputError(f"{own[most].where} is past the limit of {most:,} on that layer.")
    _refuse_holes(on["floor"])
    _refuse_holes(on["aisle"])
    site.floor, site.blocked = (
        [x for own in on[role] for x in enclosed(own.points, own.where)]
        for role in ("floor", "blocked")
    )
    site.aisle, site.added = (_aisles(on[role], path) for role in ("aisle", "added"))
    site.pillar, site.empty = list(map(_around, on["pillar"])), list(map(_rectangle, on["empty"]))
    named = on["department"] + on["point"]
    for figure, name in zip(named, labels_of(named, figures, who), strict=True):
        if site.places.setdefault(name, figure.where) is not figure.where:
            raise InputError(f"{figure.where} is a second {quoted(name)}. Give each its own name.")
        if figure.role == "point":
            site.points[name] = figure.points.mean(axis=0).tolist()
        else:
            site.departments[name] = _rectangle(figure)
    _add_doors(site, on["door"])
    tell(f"{path}: a drawing, read as {site.description() or 'empty'}.")
    return site


def move(site: Site, origin: Array, scale: float) -> None:
    """Measure a site from another origin, and in other units."""
    size, shift = scale * np.ptp(site.extent.reshape(2, 2), axis=0).max(), np.r_[origin, 0, 0]
    size = max(size, 10 * scale * np.abs(origin).max())  # far out, fewer digits are true
    lists = site.floor, site.blocked, site.aisle, site.pillar, site.added, site.empty
    named = site.departments.values(), site.doors.values(), site.points.values()
    for values in (x for own in (*lists, *named) for x in own):
        values[:] = tidied((values - shift[: len(values)]) * scale, size).tolist()


def _around(figure: Figure) -> list[float]:
    return [*figure.points.min(axis=0).tolist(), *np.ptp(figure.points, axis=0).tolist()]


def _boxes(figures: list[Figure]) -> Array:
    return boxes_of(np.reshape(list(map(_around, figures)), (-1, 4)))


def _rectangle(figure: Figure) -> list[float]:
    if enclosed(figure.points, figure.where)[1:]:
        raise InputError(f"{figure.where} is no rectangle, as a department must be. Redraw it.")
    return _around(figure)


def _aisles(figures: list[Figure], path: str) -> Rectangles:
    """Keep rectangles as they are drawn. With other outlines among them, cover their union."""
    parts = [x for figure in figures for x in enclosed(figure.points, figure.where)]
    if len(parts) == len(figures):
        return list(map(_around, figures))
    return wide_aisles(parts, f"{path}: the network of aisles")


def _refuse_holes(figures: list[Figure]) -> None:
    """Refuse an outline that lies well within another, since it may be meant as a hole."""
    boxes = _boxes(figures)
    for figure in figures:
        margin = -SLACK * np.ptp(figure.points, axis=0).max()
        parts = boxes_of(np.array(enclosed(figure.points, figure.where)))
        for j in np.flatnonzero(containing(parts, boxes, margin).any(axis=0)):
            raise InputError(
                f"{figures[j].where} lies within another, and could be a hole in it. Put a "
                "courtyard on the layer BLOCKED, and draw a ring of aisles as several rectangles."
            )


def _add_doors(site: Site, doors: list[Figure]) -> None:
    """Take the doors if there is one on each department, in order. Otherwise they are chosen."""
    boxes = boxes_of(np.reshape(list(site.departments.values()), (-1, 4)))
    at = np.reshape([door.points for door in doors], (-1, 2))
    if len(at) == len(boxes) and len(at):
        slack = MEASURING * np.ptp(boxes.reshape(-1, 2), axis=0).max()
        off = np.abs(np.maximum(boxes[:, :2] - at, at - boxes[:, 2:]).max(axis=1))
        pairs = zip(site.departments, at.tolist(), off <= slack, strict=True)
        site.doors = {name: door for name, door, on_wall in pairs if on_wall}
    if len(site.doors) < len(doors):
        tell(
            f"{site.source}: its doors are not one on each department's wall, in the order of the "
            "outlines. Those that do not fit are chosen anew.",
            warning=True,
        )
