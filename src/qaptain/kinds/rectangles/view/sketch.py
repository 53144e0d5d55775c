"""The marks of one picture, in pixels from the top left, and the flows that it shows."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.results import figure
from qaptain.kinds.rectangles.model import RectangleProblem
from qaptain.kinds.rectangles.view.labels import LEADING, Label, fitted, placed, text_width
from qaptain.report.chart_style import COLOURS, DASHES, GREY, INK, shortened

FILL, EDGE = "#e4eff8", "#46637d"
FLOW_COLOURS = [COLOURS[1], COLOURS[0], *COLOURS[2:]]
OPACITY = 0.85  # of a box, so that the overlaps of a start show
_MOST_KEYS = 200

Mark = dict[str, Any]


@dataclass(frozen=True)
class Flow:
    """A pair's flow in both directions together, under objective ``m``."""

    m: int
    i: int
    j: int
    width: float
    tip: str


def heaviest_flows(problem: RectangleProblem | None) -> tuple[list[Flow], str]:
    """Choose few enough flows to leave the plan readable, and say which they are."""
    if problem is None:
        return [], ""
    names, flows, total = problem.facilities, list[Flow](), 0
    most = max(min(max(len(names), 20), 40) // len(problem.flows), 4)
    for m, flow in enumerate(problem.flows):
        volumes = np.triu(np.add(flow, flow.T, dtype=float), 1).ravel()
        pairs = np.flatnonzero(volumes > 0)
        total += len(pairs)
        if len(pairs) > most:
            pairs = pairs[np.argpartition(-volumes[pairs], most)[:most]]
        # Many flows of like volume would blot the plan out, so the mean width is capped too.
        unit = min(9 / volumes.max(), 2.6 / volumes[pairs].mean()) if len(pairs) else 0
        for pair in pairs.tolist():
            i, j = divmod(pair, len(names))
            tip = f"{shortened(names[i])} and {shortened(names[j])}: {figure(volumes[pair])}"
            flows.append(Flow(m, i, j, round(0.7 + unit * volumes[pair], 1), tip))
    which = f"the {len(flows)} heaviest of {total:,} flows" if len(flows) < total else "flows"
    return flows, f"Lines are {which}, as wide as their volume." * bool(flows)


def measure(value: float, digits: int = 3) -> str:
    """Write a length or an area to so many digits, or whole if it is larger."""
    return f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e12 else f"{value:,.{digits}g}"


def round_step(least: float) -> float:
    """Return the first of 1, 2, 5, 10 and so on that is not below a length."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(factor * power for factor in (1, 2, 5, 10, 20) if factor * power >= least)


@dataclass
class Sketch:
    """Each list of marks is one layer of the chart.

    The ground, the walls and the pillars are the same in every layout of a problem.
    """

    width: float
    height: float
    largest_font: int
    flows_behind: bool = False
    ground: list[Mark] = field(default_factory=list)
    walls: list[Mark] = field(default_factory=list)
    pillars: list[Mark] = field(default_factory=list)
    boxes: list[Mark] = field(default_factory=list)
    bands: list[Mark] = field(default_factory=list)
    rules: list[Mark] = field(default_factory=list)
    curves: list[Mark] = field(default_factory=list)
    dots: list[Mark] = field(default_factory=list)
    texts: list[Mark] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    unnamed: int = 0

    def box(self, x: float, y: float, width: float, height: float, fill: str, tip: str) -> None:
        """Add a facility's rectangle."""
        self.boxes.append(patch((x, y, x + width, y + height), fill, tip, EDGE))

    def rule(
        self, x: float, y: float, x2: float, y2: float, colour: str = GREY, width: float = 1
    ) -> None:
        """Add a straight line."""
        self.rules.append(stroke((x, y, x2, y2), colour, width))

    def curve(self, flow: Flow, points: Iterable[Iterable[float]]) -> None:
        """Add a flow's line."""
        look = {"colour": FLOW_COLOURS[flow.m], "width": flow.width, "tip": flow.tip}
        look |= {"line": len(self.curves), "dash": flow.m % len(DASHES)}
        self.curves += [_rounded(x=x, y=y) | look | {"t": t} for t, (x, y) in enumerate(points)]

    def dot(self, x: float, y: float, shape: str, size: float, colour: str, tip: str) -> None:
        """Add a symbol."""
        look = {"shape": shape, "size": size, "colour": colour, "tip": tip}
        self.dots.append(_rounded(x=x, y=y) | look)

    def text(self, x: float, y: float, text: str, size: float = 11, **look: Any) -> None:
        """Add a line of text. ``look`` may set its colour, weight, angle, align and halo."""
        usual = {"colour": GREY, "weight": "normal", "angle": 0, "align": "center", "halo": ""}
        self.texts.append(_rounded(x=x, y=y) | {"text": text, "size": size} | usual | look)

    def name(
        self,
        name: str,
        number: int,
        details: list[str],
        box: Sequence[float],
        busy: Array | None = None,
        fill: str = FILL,
    ) -> None:
        """Label a box, clear of the ``busy`` pixels. Failing that, number it for the key."""
        x, y, width, height = box
        label = fitted(name, details, width, height, self.largest_font)
        if label is None and not name.isdecimal() and len(self.keys) < _MOST_KEYS:
            if label := fitted(f"[{number}]", [], width, height, 10):
                self.keys.append(f"[{number}] {name}")
        if label is None:
            self.unnamed += 1
            return
        centre = np.array([x + width / 2, y + height / 2])
        x, y = centre
        if busy is not None:
            label, (x, y) = placed(label, centre, box[2:], busy)
        self._write(label, x, y, _on_white(fill))

    def _write(self, label: Label, x: float, y: float, halo: str) -> None:
        offset = -label.height / 2
        lines = [(line, label.size, "bold", INK) for line in label.lines]
        lines += [(line, label.detail_size, "normal", "#44505c") for line in label.details]
        for line, size, weight, colour in lines:
            middle, offset = offset + LEADING * size / 2, offset + LEADING * size
            at = (x + middle, y) if label.upright else (x, y + middle)
            angle = 270 * label.upright
            self.text(*at, line, size, colour=colour, weight=weight, angle=angle, halo=halo)

    def add_legend(self, objectives: Sequence[object]) -> None:
        """List the objectives' lines and the numbered boxes, under all else."""
        x = 8.0
        for m, objective in enumerate(objectives if objectives[1:] else ()):
            name = shortened(objective)
            if x == 8 or x + 40 + text_width(name, 12) > self.width:
                x, self.height = 8, self.height + 20
            y = self.height - 8
            self.curve(Flow(m, 0, 0, 3, name), [(x, y), (x + 30, y)])
            self.text(x + 36, y, name, 12, align="left", colour=INK)
            x += 56 + text_width(name, 12)
        if self.keys:
            column = max(text_width(key, 11) for key in self.keys) + 10
            rows = math.ceil(len(self.keys) / max(self.width // column, 1))
            for k, key in enumerate(self.keys):
                at = 8 + k // rows * column, self.height + 14 + k % rows * 15
                self.text(*at, key, align="left", colour=INK)
            self.height += 10 + 15 * rows


def patch(corners: Iterable[float], fill: str, tip: str, edge: str = "") -> Mark:
    """Return the mark of a rectangle."""
    x, y, x2, y2 = corners
    return _rounded(x=x, y=y, x2=x2, y2=y2) | {"fill": fill, "edge": edge, "tip": tip}


def stroke(ends: Iterable[float], colour: str, width: float, dashed: bool = False) -> Mark:
    """Return the mark of a straight line."""
    x, y, x2, y2 = ends
    look = {"colour": colour, "width": width} | ({"dashed": True} if dashed else {})
    return _rounded(x=x, y=y, x2=x2, y2=y2) | look


def _on_white(fill: str) -> str:
    """Return the colour that a box's fill appears in."""
    return "#" + bytes(round(255 - OPACITY * (255 - x)) for x in bytes.fromhex(fill[1:])).hex()


def _rounded(**pixels: float) -> Mark:
    return {name: round(float(value), 1) for name, value in pixels.items()}
