"""The picture of a layout: facilities on their locations, and flows between them."""

import textwrap
import unicodedata
from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.premises import Corridors, DrawnPlan, Keyboard, Tables
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.view.layout_positions import Plan, open_plan
from qaptain.kinds.assignment.view.scenes.flow_lines import FlowLines
from qaptain.kinds.assignment.view.scenes.keys import keyboard_scene
from qaptain.kinds.assignment.view.scenes.scenes import Box, Scene, X, Y
from qaptain.kinds.assignment.view.scenes.seating import table_scene
from qaptain.kinds.assignment.view.scenes.storeys import corridor_scene
from qaptain.kinds.assignment.view.scenes.walls import plan_scene
from qaptain.report.chart_style import BLUE, GREY, INK, ORANGE, records, shortened

_FONT_SIZE = 12
_LETTER = 6.6  # about the width of one, in pixels
_MOST_EMPTY_SEATS = 24


class Drawing:
    """Draws layouts of one problem on one plan, so that they can be compared."""

    def __init__(self, problem: Problem, assignments: Array) -> None:
        self._problem, premises = problem, problem.premises
        # A seat or a key has no caption, and no lines run between them.
        self._bare = isinstance(premises, Tables | Keyboard)
        names = [str(name) for name in problem.facilities]
        words = [len(word) for name in names for word in name.split()]
        whole = min(max(map(len, names), default=0), 18 if self._bare else 10)
        self._letters = max(min(max(words, default=0), 15), whole, 5)
        self.labels = [_wrapped(name, self._letters) for name in names]
        lines = max((label.count("\n") + 1 for label in self.labels), default=1)
        box = round(self._letters * _LETTER + 14), (8 if self._bare else 24) + 14 * lines
        self._scene = _scene(problem, assignments, box)
        self._lines = None if self._bare else FlowLines(problem, self._scene, assignments)
        self.plan: Plan = self._scene.plan
        self.backdrop = self._scene.backdrop
        self.flows = [] if self._lines is None else self._lines.flows
        self.flow_note = "" if self._lines is None else self._lines.note
        self.font = _FONT_SIZE if self.plan.named else 0
        if isinstance(premises, Keyboard) and whole == 1:
            self.font = max(round(0.45 * self.plan.box[1]), _FONT_SIZE)
        self._places = [str(problem.locations[k]) for k in self.plan.locations]
        self.captions = [
            "" if self._bare else shortened(x, self._letters + 2) for x in self._places
        ]

    def chart(
        self, assignment: Array, start: Array | None = None, seats: Array | None = None
    ) -> Any:
        """Draw a layout, and mark who has moved. The parameter ``at`` holds each one's place."""
        plan, problem, (width, height) = self.plan, self._problem, self.plan.box
        x, y = plan.points.T
        places = alt.Chart(records({"x": x, "y": y, "name": self._places, "label": self.captions}))
        places = places.encode(X, Y, tooltip=alt.TooltipValue(alt.expr("datum.name")))
        n = len(assignment)
        homes = np.full(n, -1) if start is None else start
        facilities = (
            alt.Chart(
                records(
                    {
                        "i": range(n),
                        "name": map(str, problem.facilities),
                        "label": self.labels,
                        "home": homes,
                    }
                )
            )
            .transform_calculate(
                x="xs[at[datum.i]]",
                y="ys[at[datum.i]]",
                moved="datum.home >= 0 && datum.home != sites[at[datum.i]]",
            )
            .encode(X, Y, tooltip=alt.TooltipValue(alt.expr("datum.name")))
        )
        boxes: dict[str, Any] = {"width": width, "height": height, "cornerRadius": 5}

        def if_moved(channel: Any, moved: Any, other: Any) -> Any:
            return channel(other, condition={"test": "datum.moved", "value": moved})

        layers = [
            *self._scene.backdrop,
            places.mark_rect(fill="#f7f8fa", stroke="#b9c1cb", strokeDash=[3, 3], **boxes),
            facilities.mark_rect(aria=True, **boxes).encode(
                description="name:N",
                fill=if_moved(alt.FillValue, "#fdeee2", "#e7f1f8"),
                stroke=if_moved(alt.StrokeValue, ORANGE, BLUE),
                strokeWidth=if_moved(alt.StrokeWidthValue, 2.5, 1),
            ),
        ]
        if self._lines is not None:
            layers.insert(-1, self._lines.layer())
        if plan.named:
            middle = 0 if self._bare else 6
            lift = alt.expr(f"{middle} - 7 * (length(split(datum.label, '\\n')) - 1)")
            if not self._bare:
                small = places.mark_text(dy=10 - height / 2, fontSize=10, color=GREY)
                layers.append(small.encode(text="label:N"))
            layers.append(
                facilities.mark_text(
                    dy=lift, fontSize=self.font, lineHeight=14, lineBreak="\n", color=INK
                ).encode(text="label:N")
            )
        arrays = {
            "at": plan.places(assignment, seats),
            "sites": plan.locations,
            "xs": plan.points[:, 0],
            "ys": plan.points[:, 1],
        }
        params = (alt.param(name=name, value=tuple(x.tolist())) for name, x in arrays.items())
        whole = alt.layer(*layers, width=plan.size[0], height=plan.size[1])
        return whole.add_params(*params, *(self._lines.parameters() if self._lines else ()))


def _scene(problem: Problem, assignments: Array, box: Box) -> Scene:
    """Lay the locations out, with as many places as any of the assignments needs."""
    premises, count, rules = problem.premises, len(problem.locations), problem.constraints
    loads = np.max([np.bincount(p, minlength=count) for p in assignments], axis=0, initial=1)
    if isinstance(premises, Tables):
        if rules.sizes is None:  # empty seats show too
            loads = np.maximum(loads, np.minimum(rules.capacities, _MOST_EMPTY_SEATS))
        return table_scene(
            [str(name) for name in problem.locations], loads, box, problem.shape == "long"
        )
    if isinstance(premises, Keyboard) and loads.max() == 1:
        return keyboard_scene(premises)
    locations = np.repeat(np.arange(count), loads)
    if isinstance(premises, DrawnPlan):
        return plan_scene(premises, locations, box)
    if isinstance(premises, Corridors):
        return corridor_scene(premises, problem.cost_functions[0].distance, locations, box)
    return Scene(open_plan(problem, loads, np.unique(assignments), box))


def _wrapped(name: str, letters: int) -> str:
    """Break a name into at most three lines. The whole of it shows on hovering."""
    if any(unicodedata.east_asian_width(letter) == "W" for letter in name):
        letters = max(letters // 2, 2)
    return "\n".join(textwrap.wrap(name, letters, max_lines=3, placeholder="\u2026")) or "\u2423"
