"""How a floor is tabulated and drawn. A saved result that lacks its problem has no building."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.layouts import Layout
from qaptain.kinds.floor.model.layout import DOOR_COLUMNS, FloorLayout
from qaptain.kinds.floor.view.remarks import on_walls
from qaptain.kinds.rectangles.view.dxf import format_dxf
from qaptain.kinds.rectangles.view.view import RectangleView
from qaptain.report.spreadsheets import Rows
from qaptain.report.tables import Table

if TYPE_CHECKING:
    from qaptain.report.page.result_page import Page


class FloorView(RectangleView):
    def added_aisles(self, layout: Layout) -> Array:
        """Return the aisles that a layout adds. Without the problem, these are all of them."""
        problem = self.result.problem
        return cast(FloorLayout, layout).aisles[len(problem.building.aisles) if problem else 0 :]

    @cached_property
    def places(self) -> int:
        """The decimals that give about a thousandth of the building."""
        problem = self.result.problem
        side = max(problem.width, problem.height) if problem else self.shown.rectangles.max()
        return max(3 - int(np.floor(np.log10(side))), 0)

    def _written(self, values: Iterable[float]) -> list[str]:
        return [f"{value:z,.{self.places}f}" for value in values]

    def _place(self, rectangle: Any) -> str:
        return "{2} x {3} at ({0}, {1})".format(*self._written(rectangle))

    def listed(self, layout: Layout) -> tuple[list[str], list[list[str]]]:
        problem, boxes, doors = self.result.problem, layout.keyed, cast(FloorLayout, layout).doors
        dummies = () if problem is None else problem.dummies
        headings = ["Facility", "x", "y", "Width", "Height", "Area"]
        numbers = np.c_[boxes, boxes[:, 2] * boxes[:, 3]]
        if doors is not None:
            headings, numbers = [*headings, "Door x", "Door y"], np.c_[numbers, doors]
        rows = [
            [f"{name}{' (empty)' * (i in dummies)}", *self._written(numbers[i])]
            for i, name in enumerate(layout.facilities)
        ]
        if layout.start is not None:
            moved, headings = layout.moved, [*headings, "Moves"]
            for row, name in zip(rows, layout.facilities, strict=True):
                row.append("yes" if name in moved else "no")
        return headings, rows

    def table(self, layout: Layout, most: int | None = None) -> Table:
        """List the facilities, and then the added aisles."""
        table, noun = super().table(layout, most), "Added aisle" if self.result.problem else "Aisle"
        aisles = [
            [f"{noun} {k}", *self._written([*box, box[2] * box[3]]), *"-" * len(table.headings[6:])]
            for k, box in enumerate(self.added_aisles(layout), 1)
        ]
        return replace(table, rows=[*table.rows, *aisles])

    def moves(self) -> Table:
        """List what moves in the shown layout."""
        layout = self.shown.layout
        costs = self.result.problem.move_costs
        fees = [] if costs is None else costs[layout.movers].tolist()
        rows = [
            [str(name), *map(self._place, ends), *fees[k : k + 1]]
            for k, (name, ends) in enumerate(layout.moved.items())
        ]
        return Table(
            "What moves", ["Facility", "From", "To", *["Cost"] * (costs is not None)], rows
        )

    def remarks(self) -> dict[str, str]:
        walls = on_walls(self.result, self.shown)
        return super().remarks() | ({"Note": walls} if walls else {})

    def rows(self, layout: Layout) -> Rows:
        if (doors := cast(FloorLayout, layout).doors) is None:
            return super().rows(layout)
        header, *rows = super().rows(layout)
        return [
            [*header, *DOOR_COLUMNS, "kind"],
            *([*row, *door, "department"] for row, door in zip(rows, doors.tolist(), strict=True)),
            *([None, *box, None, None, "aisle"] for box in self.added_aisles(layout).tolist()),
        ]

    def pins(self) -> dict[str, str]:
        boxes = zip(self.result.facilities, self.shown.layout.keyed.tolist(), strict=True)
        return {str(x): f"{x}={','.join(map(repr, box))}" for x, box in boxes if all(box[2:])}

    def planner(self) -> Callable[[Array, list[Any]], Any] | None:
        from qaptain.kinds.floor.view.sketch import FloorPlan

        problem = self.result.problem
        return problem and partial(FloorPlan, problem, self.result.layout.start)

    def page(self) -> "Page":
        from qaptain.kinds.floor.view.page import FloorPage

        planner = self.planner()
        return super().page() if planner is None else FloorPage(self, planner, self.moves())

    def dxf(self) -> bytes:
        problem, shown = self.result.problem, self.shown
        parts = {}
        if problem is not None:
            building = problem.building
            inner = {
                "BLOCKED": building.blocked,
                "AISLE": building.aisles,
                "PILLAR": building.pillars,
            }
            plain = not building.has_aisles and not any(map(len, inner.values()))
            parts = {"BUILDING": building.outline} if plain else {"FLOOR": building.outline} | inner
        if shown.doors is not None:
            doors = shown.doors[shown.rectangles[:, 2:].any(axis=1)]
            parts |= {"ADDED": self.added_aisles(shown.layout), "DOORS": np.c_[doors, 0 * doors]}
        return format_dxf(shown.layout, parts, () if problem is None else problem.dummies)
