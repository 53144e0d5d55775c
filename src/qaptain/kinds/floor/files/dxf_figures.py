"""The outlines, circles, points and texts of a DXF, on the layers that qaptain knows."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, listing, quoted, require
from qaptain.tables.cells.decoding import read_bytes
from qaptain.tables.cells.read_log import tell
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.words import Words

MAX_DXF_BYTES, MAX_ENTITIES, MAX_CORNERS = 50 * 10**6, 200_000, 2000
_DEEPEST = 10
# By the code in a drawing's header: each unit, and its length in metres.
_UNITS = {
    1: ("inches", 0.0254),
    2: ("feet", 0.3048),
    4: ("millimetres", 0.001),
    5: ("centimetres", 0.01),
}
_LAYERS = words.PARTS | {
    "added": Words.of("added addedaisle addedaisles"),
    "department": Words.of("outline outlines department departments"),
    "label": Words.of("label labels"),
    "point": Words.of("point points"),
    "door": Words.of("door doors"),
    "empty": Words.of("empty"),
}
_TEXTS, _POLYLINES = {"TEXT", "MTEXT", "ATTRIB"}, {"LWPOLYLINE", "POLYLINE"}
_NOTES = {"DIMENSION", "LEADER", "MULTILEADER", "MLEADER", "ATTDEF"}
_SHAPES = {
    "pillar": {*_POLYLINES, "CIRCLE", "POINT"},
    "point": {"CIRCLE", "POINT"},
    "door": {"POINT"},
    "label": set(),
}
_ESCAPE = re.compile(r"%%%|%%[dpcuo]|\^ |\\U\+[0-9A-F]{4}", re.IGNORECASE)
_ESCAPED = {"%%%": "%", "%%d": "\u00b0", "%%p": "\u00b1", "%%c": "\u00d8", "^ ": "^"}


class Figure(NamedTuple):
    """One entity, in the drawing's own coordinates."""

    role: str | None  # of its layer
    where: str
    points: Array  # an outline's corners, two corners around a circle, or one point
    text: str = ""


def read_figures(path: str) -> tuple[list[Figure], tuple[str, float] | None]:
    """Return what is on the known layers and every text, and the unit if it is not the metre."""
    if path.lower().endswith(".dwg"):
        raise InputError(f"{path}: a .dwg file cannot be read. Save it as DXF.")
    read_bytes(path, MAX_DXF_BYTES, head=1)
    ezdxf = require("ezdxf", "dxf", "A .dxf file")
    try:
        document = ezdxf.readfile(path)
        return list(_figures(document, path)), _UNITS.get(document.units)
    except InputError:
        raise
    except Exception as error:  # ezdxf raises all sorts on a damaged file
        cause = f": {str(error).rstrip('.')}" * bool(str(error))
        raise InputError(f"{path} is damaged, or is no DXF{cause}.") from None


@cache
def _role(layer: str) -> str | None:
    return next((role for role, known in _LAYERS.items() if known.are(layer)), None)


def _figures(document: Any, path: str) -> Iterator[Figure]:
    others, skipped = dict[str, None](), Counter[tuple[str, str]]()
    entities = _Exploder(document, path).entities(document.modelspace(), "0")
    for entity, layer in entities:
        kind, role = entity.dxftype(), _role(layer)
        where = f"{path}, layer {layer}: the {kind}"
        if kind in _TEXTS:
            yield _text(entity, role, where)
        elif role is None:
            others[layer] = None
        elif kind in _SHAPES.get(role, _POLYLINES):
            yield _shape(entity, role, where)
        elif kind in ("HATCH", *_NOTES) or role in ("door", "label"):
            skipped[layer, kind] += 1
        else:
            at = next(
                (
                    entity.dxf.get(x)
                    for x in ("start", "center", "location", "insert")
                    if entity.dxf.hasattr(x)
                ),
                None,
            )
            cure = (
                "Draw a point or a circle"
                if role == "point"
                else "Draw closed polylines with sides along x and y (JOIN joins lines)"
            )
            raise InputError(
                f"{where}{'' if at is None else _at(at)} cannot be read. "
                f"{cure}, or move it to another layer."
            )
    for (layer, kind), count in skipped.items():
        tell(
            f"{path}, layer {layer}: ignored {counted(count, f'{kind} object')}.",
            kind not in _NOTES,
        )
    if others:
        alike = [x for x in others if any(known.within(x) for known in words.PARTS.values())]
        cure = f" To use {listing(alike)}, rename to FLOOR, BLOCKED, AISLE or PILLAR." * bool(alike)
        tell(f"{path}: ignored the layers {listing(others, 40)}.{cure}", warning=bool(alike))


class _Exploder:
    """Takes apart the blocks that hold anything on a known layer."""

    def __init__(self, document: Any, path: str) -> None:
        self._blocks, self._path, self._count = document.blocks, path, 0
        self._telling: dict[str, bool] = {}

    def entities(
        self, given: Iterable[Any], outer: str, depth: int = 0
    ) -> Iterator[tuple[Any, str]]:
        """Yield each entity with its layer. In a block, layer 0 is that of the block."""
        for entity in given:
            self._count += 1
            if self._count > MAX_ENTITIES or depth > _DEEPEST:
                raise InputError(
                    f"{self._path} is past the limit of {MAX_ENTITIES:,} objects, or of "
                    f"{_DEEPEST} blocks within blocks. Save only the layers of the building."
                )
            layer = entity.dxf.get("layer", "0") if entity.dxf.is_supported("layer") else "0"
            layer = outer if layer == "0" else layer
            if entity.dxftype() == "INSERT" and (_role(layer) or self._is_telling(entity.dxf.name)):
                yield from self.entities(self._parts(entity, layer), layer, depth + 1)
            else:
                yield entity, layer

    def _parts(self, insert: Any, layer: str) -> Iterator[Any]:
        def refuse(*_: Any) -> None:
            raise InputError(
                f"{self._path}, layer {layer}: the block {quoted(insert.dxf.name)}"
                f"{_at(insert.dxf.insert)} cannot be taken apart. Bind it, and explode it."
            )

        if not len(self._blocks.get(insert.dxf.name) or ()):
            refuse()
        if insert.mcount > MAX_ENTITIES:
            self._count += insert.mcount
        if insert.mcount > 1:
            yield from insert.multi_insert()
        else:
            yield from insert.attribs
            yield from insert.virtual_entities(skipped_entity_callback=refuse)

    def _is_telling(self, name: str) -> bool:
        if name not in self._telling:
            self._telling[name] = False  # a block may hold itself
            self._telling[name] = any(
                (x.dxf.is_supported("layer") and _role(x.dxf.layer))
                or (x.dxftype() == "INSERT" and self._is_telling(x.dxf.name))
                for x in self._blocks.get(name) or ()
            )
        return self._telling[name]


def _at(point: Any) -> str:
    return f" at ({point[0]:.10g}, {point[1]:.10g})"


def _figure(role: str | None, where: str, points: Any, text: str = "") -> Figure:
    values = np.array([(point[0], point[1]) for point in points], float).reshape(-1, 2)
    if not len(values) or not (np.abs(values) < 1e30).all():
        raise InputError(f"{where} has no usable coordinates. Delete it.")
    return Figure(role, where + _at(values[0]), values, text)


def _text(entity: Any, role: str | None, where: str) -> Figure:
    if entity.dxftype() == "MTEXT":
        text, at = entity.plain_text(), entity.dxf.insert
    else:
        _, at, end = entity.get_placement()
        text, at = entity.dxf.text, entity.ocs().to_wcs(at if end is None else at.lerp(end))
    plain = _ESCAPE.sub(
        lambda x: chr(int(x[0][3:], 16)) if x[0][3:] else _ESCAPED.get(x[0].lower(), ""), text
    )
    return _figure(role, where, [at], plain.strip() or " ")


def _shape(entity: Any, role: str, where: str) -> Figure:
    if entity.dxftype() == "POINT":
        return _figure(role, where, [entity.dxf.location])
    if entity.dxftype() == "CIRCLE":
        middle = _figure(role, where, [entity.ocs().to_wcs(entity.dxf.center)])
        return middle._replace(points=middle.points + np.array([[-1], [1]]) * entity.dxf.radius)
    light = entity.dxftype() == "LWPOLYLINE"
    figure = _figure(role, where, entity.vertices_in_wcs() if light else entity.points_in_wcs())
    corners, where = figure.points, figure.where
    if len(corners) > MAX_CORNERS:
        raise InputError(
            f"{where} has {len(corners):,} corners, past the limit of {MAX_CORNERS:,}."
        )
    if not light and (entity.is_polygon_mesh or entity.is_poly_face_mesh or entity.dxf.flags & 6):
        raise InputError(f"{where} is a mesh or a curve. Draw it with straight sides.")
    if (
        not entity.is_closed
        and np.ptp(corners[[0, -1]], axis=0).max() > 1e-6 * np.ptp(corners, axis=0).max()
    ):
        raise InputError(f"{where} is open. Close it.")
    if entity.has_arc and role == "pillar":
        from ezdxf.path import make_path, precise_bbox

        box = precise_bbox(make_path(entity))
        return figure._replace(points=_figure(role, where, [box.extmin, box.extmax]).points)
    if entity.has_arc:
        raise InputError(f"{where} has an arc. Draw it with straight sides, along x and y.")
    return figure
