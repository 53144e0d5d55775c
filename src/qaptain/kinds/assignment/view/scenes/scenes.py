"""What a layout is drawn on, and the marks that all premises are made of."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array, rank_among_equals
from qaptain.kinds.assignment.view.layout_positions import Plan
from qaptain.report.chart_style import records

Box = tuple[float, float]
Router = Callable[[int, Sequence[int]], Iterator[Array]]
"""From one location to each of some others, the corners of the way: x, y and its leg's number."""

DOT = (8, 8)
MARGIN = 12
NOT_TO_SCALE = "Not to scale: the drawing is stretched to fit the names."
FLOOR_FILL, EDGE = "#fafbfc", "#b9c1cb"
X, Y = alt.X("x:Q", scale=None, axis=None), alt.Y("y:Q", scale=None, axis=None)
_GAP = 4


@dataclass(frozen=True)
class Scene:
    """The places, the layers behind them, and the way from one location to another."""

    plan: Plan
    backdrop: list[Any] = field(default_factory=list)
    router: Router | None = None
    way_width: float = 0  # in pixels, of the narrowest passage


def shape(path: str, **style: Any) -> Any:
    """Draw an SVG path in pixels. As one mark, a thousand walls are light and have no seams."""
    style = {"opacity": 1, "fill": None, "stroke": None} | style
    origin = alt.Chart(records({"x": [0], "y": [0]})).encode(X, Y)
    return origin.mark_point(shape=path or "M0,0", size=4, **style)  # size 4 is a scale of 1


def rectangle(left: float, top: float, right: float, bottom: float) -> str:
    """Return a rectangle's SVG path."""
    return f"M{left:.1f},{top:.1f}H{right:.1f}V{bottom:.1f}H{left:.1f}V{top:.1f}"


def labels(points: Array, texts: Sequence[str], **style: Any) -> Any:
    """Write texts at points."""
    data = records({"x": points[:, 0].round(1), "y": points[:, 1].round(1), "text": texts})
    return alt.Chart(data).mark_text(**style).encode(X, Y, text="text:N")


def blocks(spots: Array, box: Box) -> tuple[Array, Array]:
    """Pack the places that share a spot. Return each one's offset, and each spot's size."""
    counts, pitch = np.bincount(spots), np.add(box, _GAP)
    columns = np.maximum(np.sqrt(counts * pitch[1] / pitch[0]).round(), 1).astype(int)
    shapes = np.c_[columns, -(-counts // columns)]
    row, column = np.divmod(rank_among_equals(spots), columns[spots])
    return (np.c_[column, row] - (shapes[spots] - 1) / 2) * pitch, shapes * pitch - _GAP


def corners(points: Array) -> Array:
    """Leave out the points of a way that lie on a straight line with their neighbours."""
    if len(points) < 3:
        return points
    steps = np.diff(points, axis=0)
    before, after = steps[:-1], steps[1:]
    straight = np.abs(np.cross(before, after)).sum(axis=1) < 1e-6
    return points[np.r_[True, ~straight | ((before * after).sum(axis=1) <= 0), True]]
