"""Rows of machines. A long row wraps into bands, as a line of text does."""

import math
from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.results import figure
from qaptain.kinds.rectangles.view.labels import text_width
from qaptain.kinds.rectangles.view.sketch import EDGE, FILL, Flow, Sketch, measure, round_step
from qaptain.report.chart_style import INK, shortened

_BAND = 1060  # pixels
_MOST_STRIPS = 24  # rows in all the bands together
_TALLEST = 3600
_RULER = 44


class RowPlan:
    """Draws layouts of one set of machines at one scale, so that they can be compared."""

    routes_flows = False

    def __init__(self, names: Sequence[Hashable], layouts: Array, flows: list[Flow]) -> None:
        self._names, self._flows = [shortened(name, 60) for name in names], flows
        self._rows = int(np.clip(layouts[..., 1].max().round() + 1, 1, max(len(names), 3)))
        self._from = min(layouts[..., 0].min(), 0)
        length = (layouts[..., 0] + layouts[..., 2]).max() - self._from
        # All but the shortest machines get the width of a line of text, set upright.
        short = max(np.quantile(layouts[0, :, 2], 0.1), 1e-6 * length)
        self._bands = min(
            math.ceil(length / short * 26 / _BAND), max(_MOST_STRIPS // self._rows, 1)
        )
        # The slack lets a band end where a machine does.
        self._scale = _BAND * self._bands / length * (0.9 if self._bands > 1 else 1)
        words = [text_width(word, 11) for name in self._names for word in name.split()]
        longest = max(0.55 * max(text_width(name, 11) for name in self._names), *words, 0)
        depth, aisle = np.clip(longest + 14, 48, 120), 64 if flows else 14
        shrink = min(1, _TALLEST / (self._bands * self._rows * (depth + aisle)))
        self._depth, self._aisle = depth * shrink, aisle * shrink
        self._left = 56 if self._rows > 1 else 12

    @property
    def note(self) -> str:
        """What the reader needs to know of the marks."""
        wraps = " The drawing wraps, and each band goes on from the one above." * (self._bands > 1)
        across = " Only the distance along the rows counts." * (self._rows > 1)
        return f"Lengths are to scale, and stand under the names.{wraps}{across}"

    def sketch(self, rectangles: Array) -> Sketch:
        """Draw one layout."""
        starts, ends = rectangles[:, 0], rectangles[:, 0] + rectangles[:, 2]
        middles = (starts + ends) / 2
        rows = rectangles[:, 1].round().clip(0, self._rows - 1)
        pitch = self._depth + self._aisle
        sketch = Sketch(self._left + _BAND + 24, 0, largest_font=12, flows_behind=True)
        for low, high in pairwise(self._cuts(starts, ends)):
            tops = sketch.height + self._aisle + (self._rows - 1 - rows) * pitch
            shown = np.minimum(ends, high) - np.maximum(starts, low)
            for i in np.flatnonzero(shown > 1e-9 * (high - low)).tolist():
                box = (
                    self._x(max(starts[i], low), low),
                    tops[i],
                    shown[i] * self._scale,
                    self._depth,
                )
                length = measure(rectangles[i, 2])
                sketch.box(*box, FILL, f"{self._names[i]}: {length} long, from {figure(starts[i])}")
                if low <= middles[i] < high:
                    sketch.name(self._names[i], i + 1, [length], box)
                elif box[2] > 16:
                    sketch.text(box[0] + box[2] / 2, tops[i] + self._depth / 2, "\u2026")
            for flow in self._flows:
                self._draw_flow(sketch, flow, middles, tops, (low, high))
            sketch.height += self._rows * pitch
            for row in range(self._rows if self._rows > 1 and pitch > 12 else 0):
                y = sketch.height - row * pitch - self._depth / 2
                sketch.text(self._left - 8, y, f"Row {row + 1}", 12, align="right", colour=INK)
            self._draw_ruler(sketch, low, high)
        return sketch

    def _x(self, along: Any, low: float) -> Any:
        return self._left + (along - low) * self._scale

    def _cuts(self, starts: Array, ends: Array) -> list[float]:
        """End each band where the fewest machines are cut in two, and as late as may be."""
        cuts, reach = [self._from], _BAND / self._scale
        while ends.max() - cuts[-1] > reach * (1 + 1e-9):
            limit = cuts[-1] + reach
            options = np.sort(ends[(ends > limit - 0.2 * reach) & (ends <= limit)])[::-1][:50]
            slack = 1e-9 * reach
            severed = [np.sum((starts < x - slack) & (ends > x + slack)) for x in options]
            cuts.append(options[np.argmin(severed)] if severed else limit)
        return [*cuts, ends.max()]

    def _draw_flow(
        self, sketch: Sketch, flow: Flow, middles: Array, tops: Array, band: tuple[float, float]
    ) -> None:
        """Draw a band's part of an arch over one row, or of a line from one row to another."""
        i, j = sorted((flow.i, flow.j), key=lambda k: middles[k])
        (low, high), span = band, middles[j] - middles[i]
        if middles[j] < low or middles[i] >= high:
            return
        first, last = ((np.array(band) - middles[i]) / span).clip(0, 1) if span else (0, 1)
        if tops[i] == tops[j]:
            angles = np.linspace(math.acos(1 - 2 * first), math.acos(1 - 2 * last), 11)
            shares = (1 - np.cos(angles)) / 2
            rise = (self._aisle - 8) * np.tanh(math.sqrt(span * self._scale) / 19)
            heights = tops[i] - rise * (1 - 0.2 * (flow.m % 3)) * np.sin(angles)
        else:
            shares = np.array([first, last])
            start = tops[i] + self._depth * (tops[i] < tops[j])
            heights = start + shares * (tops[j] + self._depth * (tops[j] < tops[i]) - start)
        across = self._x(middles[i] + shares * span, low)
        sketch.curve(flow, zip(across, heights, strict=True))
        # Without a dot at each end, a line that passes behind a row would seem to end there.
        for k, end in (i, 0), (j, -1):
            if low <= middles[k] < high:
                sketch.dot(across[end], heights[end], "circle", 44, EDGE, self._names[k])

    def _draw_ruler(self, sketch: Sketch, low: float, high: float) -> None:
        y, step = sketch.height + 8, round_step(70 / self._scale)
        sketch.rule(self._left, y, self._x(high, low), y)
        inner = np.arange(math.ceil(low / step + 0.6), high / step - 0.6) * step
        for value in low, *inner, high:
            sketch.rule(self._x(value, low), y, self._x(value, low), y + 5)
            sketch.text(self._x(value, low), y + 14, figure(float(f"{value:.6g}")))
        sketch.height += _RULER - 10
