"""A layout as a DXF drawing, for CAD."""

import io
import re
from collections.abc import Container, Mapping
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import require
from qaptain.core.layouts import Layout

# Each with its AutoCAD colour. EMPTY holds the dummies of a benchmark.
LAYERS = {"OUTLINES": 150, "LABELS": 7, "POINTS": 3, "EMPTY": 8}
_PARTS = {"BUILDING": 7, "FLOOR": 7, "BLOCKED": 1, "AISLE": 9, "ADDED": 40, "PILLAR": 7, "DOORS": 3}
_CIRCLED_CROSS = 34
_MOST_LETTERS = 250


def dxf_library() -> Any:
    """Import ezdxf, or say how to get it."""
    return require("ezdxf", "dxf", "A .dxf file")


def format_dxf(
    layout: Layout, parts: Mapping[str, Array] | None = None, dummies: Container[int] = ()
) -> bytes:
    """Write closed outlines and their labels, in the units of the problem.

    ``parts`` are further rectangles, by layer. One that has no size is written as a point.
    """
    parts = parts or {}
    document = dxf_library().new("R2010", units=0)
    outer = "FLOOR" if "FLOOR" in parts else "BUILDING"
    for layer in dict.fromkeys([outer, *parts, *LAYERS]):
        document.layers.add(layer, color=(LAYERS | _PARTS)[layer])
    space, boxes = document.modelspace(), layout.keyed
    extent = (boxes[:, :2] + boxes[:, 2:]).max(axis=0)
    tallest = 0.25
    if outer in parts:
        building = parts[outer][0, 2:]
        extent, tallest = np.maximum(extent, building), float(np.sqrt(np.prod(building))) / 50
    document.header["$PDMODE"], document.header["$PDSIZE"] = _CIRCLED_CROSS, tallest / 2
    for layer, rectangles in parts.items():
        for x, y, width, height in rectangles.tolist():
            if width or height:
                _outline(space, layer, x, y, width, height)
            else:
                space.add_point((x, y), dxfattribs={"layer": layer})
    for i, (name, (x, y, width, height)) in enumerate(
        zip(layout.facilities, boxes.tolist(), strict=True)
    ):
        if i in dummies:
            _outline(space, "EMPTY", x, y, width, height)
        elif width == height == 0:
            space.add_circle((x, y), tallest / 2, dxfattribs={"layer": "POINTS"})
            _label(space, str(name), (x, y + 1.5 * tallest), tallest, 0)
        else:
            _outline(space, "OUTLINES", x, y, width, height)
            letters = 1.1 * len(str(name)[:_MOST_LETTERS]) + 1  # its length, in letter heights
            level = min(tallest, width / letters, height / 2)
            upright = min(tallest, height / letters, width / 2)
            size, angle = (upright, 90) if upright > 1.3 * level else (level, 0)
            _label(space, str(name), (x + width / 2, y + height / 2), size, angle)
    document.set_modelspace_vport(1.2 * max(extent[1], extent[0] / 1.5), tuple(extent / 2))
    text = io.StringIO()
    document.write(text)
    return text.getvalue().encode("utf-8", "replace")


def _outline(space: Any, layer: str, x: float, y: float, width: float, height: float) -> None:
    corners = (x, y), (x + width, y), (x + width, y + height), (x, y + height)
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})


def _label(space: Any, name: str, at: tuple[float, float], size: float, angle: int) -> None:
    from ezdxf.enums import TextEntityAlignment

    text = space.add_text(
        _literal(name), height=size, rotation=angle, dxfattribs={"layer": "LABELS"}
    )
    text.set_placement(at, align=TextEntityAlignment.MIDDLE_CENTER)


def _literal(name: str) -> str:
    """Escape what CAD would take for a code: %%d, ^J and \\U+00B0."""
    text = "".join(letter if letter.isprintable() else " " for letter in name[:_MOST_LETTERS])
    text = re.sub("%{2,}", lambda run: "%%%" * len(run[0]), text).replace("^", "^ ")
    return re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text, flags=re.IGNORECASE)
