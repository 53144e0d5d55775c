"""The rules that a layout breaks. No kernel shares any of this code."""

from collections.abc import Iterator

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import quoted
from qaptain.kinds.floor.model.boxes import boxes_of, containing, overlapping, place, shared
from qaptain.kinds.floor.model.layout import FloorLayout
from qaptain.kinds.floor.model.sizes import MEASURED_AREA
from qaptain.kinds.floor.model.stated import StatedFloor
from qaptain.kinds.rectangles.layout import SLACK

Breach = tuple[tuple[int, ...], str]
"""The facilities that are at fault, and a clause that says why."""


class Inspection:
    """One layout. The facilities that are ``measured`` are held to looser tolerances."""

    def __init__(self, problem: StatedFloor, layout: FloorLayout, measured: Array) -> None:
        self._problem, self._building, self._layout = problem, problem.building, layout
        self._boxes, self._who = boxes_of(layout.rectangles), list(map(quoted, problem.facilities))
        self._measured = measured
        self._slack = np.where(self._measured, self._building.measuring_slack, self._building.slack)
        self._pair_slack = np.minimum(self._slack[:, None], self._slack)

    def all(self) -> list[Breach]:
        """List every breach."""
        return [*self.sizes(), *self.places(), *self.aisles(), *self.doors(), *self.rules()]

    def sizes(self) -> Iterator[Breach]:
        """Check the pins, the areas and the shapes."""
        problem, rectangles, who = self._problem, self._layout.rectangles, self._who
        for i, (x, y) in problem.points.items():
            if np.abs(rectangles[i] - [x, y, 0, 0]).max() > self._building.slack:
                yield (i,), f"{who[i]} must be the point ({x:g}, {y:g})"
        for i, pin in problem.fixed.items():
            if pin is not None and np.abs(rectangles[i] - pin).max() > self._slack[i]:
                yield (i,), f"{who[i]} must stay {place(boxes_of(np.array(pin)))}"
        for i in problem.departments.tolist():
            if i not in problem.fixed:
                yield from (((i,), f"{who[i]} {fault}") for fault in self._shape_faults(i))

    def _shape_faults(self, i: int) -> Iterator[str]:
        problem, (short, long) = self._problem, np.sort(self._layout.rectangles[i, 2:])
        share, area = MEASURED_AREA if self._measured[i] else SLACK, problem.areas[i]
        if i in problem.dimensions:
            if not np.allclose((short, long), sorted(sides := problem.dimensions[i]), share, 0):
                yield f"is {long:.8g} x {short:.8g}, not {max(sides):g} x {min(sides):g}"
        elif (area - short * long if problem.snap else abs(area - short * long)) > share * area:
            yield f"has an area of {short * long:.8g}, not {area:.8g}"
        if 0 < problem.max_aspect[i] * short * (1 + share) < long:
            aspect = long / short if short else np.inf
            yield f"has an aspect of {aspect:.8g}, over {problem.max_aspect[i]:.8g}"
        if short < problem.min_side[i] * (1 - share):
            yield f"has a side of {short:.8g}, under {problem.min_side[i]:.8g}"
        if problem.snap and not self._measured[i] and i not in problem.dimensions:
            for wall in self._off_grid(i)[:1]:
                yield f"has a wall at {wall:.8g}, off the grid of {problem.snap:g}"

    def _off_grid(self, i: int) -> Array:
        """Return the walls that are neither on the grid, nor in line with what cannot move."""
        building, walls, snap = self._building, self._boxes[i], self._problem.snap or 1
        edges = np.r_[building.outline, building.obstacles, boxes_of(self._layout.aisles)]
        edges = np.r_[edges, self._boxes[self._measured]].reshape(-1, 2)
        lines = np.r_[np.tile(edges, 2), [(walls / snap).round() * snap]]
        return walls[np.abs(lines - walls).min(axis=0) > building.slack]

    def places(self) -> Iterator[Breach]:
        """Check that each department lies in the building, and on nothing else."""
        problem, building, boxes, who = self._problem, self._building, self._boxes, self._who
        margins = ((boxes - building.outline) * (1, 1, -1, -1)).min(axis=1)
        for i in problem.departments[(margins < -self._slack)[problem.departments]].tolist():
            yield (i,), f"{who[i]} is partly outside the building"
        for i in problem.on_wall:
            lengths = np.sort(shared(boxes[[i]], building.outside)[0])
            along = (lengths[:, 0] >= -self._slack[i]) & (lengths[:, 1] > self._slack[i])
            if margins[i] > self._slack[i] and not along.any():
                yield (i,), f"{who[i]} does not touch the outside wall"
        depths = shared(boxes, boxes).min(axis=2)
        for i, j in np.argwhere(np.triu(depths > self._pair_slack, 1)).tolist():
            yield (i, j), f"{who[i]} and {who[j]} overlap"
        for noun, others in ("blocked area", building.blocked), ("aisle", self._layout.aisles):
            depths = shared(boxes, others := boxes_of(others)).min(axis=2)
            for i, k in np.argwhere(depths > self._slack[:, None]).tolist():
                yield (i,), f"{who[i]} overlaps the {noun} {place(others[k])}"
        pillars = boxes_of(building.pillars)
        for i in problem.dimensions:
            for pillar in pillars[overlapping(boxes[[i]], pillars, self._slack[i])[0]][:1]:
                yield (i,), f"{who[i]} stands on the pillar {place(pillar)}"

    def aisles(self) -> Iterator[Breach]:
        """Check the added aisles, and that all are one network."""
        building, slack = self._building, self._building.slack
        for aisle in boxes_of(self._layout.aisles[len(building.aisles) :]):
            it, width = f"the added aisle {place(aisle)}", (aisle[2:] - aisle[:2]).min()
            if not building.aisle_width:
                yield (), f"{it} is not in the building, and no aisle width lets one be added"
            elif width < building.aisle_width - slack:
                yield (), f"{it} is narrower than {building.aisle_width:g}"
            if not containing(building.outline, aisle[None], slack).all():
                yield (), f"{it} is partly outside the building"
            for noun, others in ("blocked area", building.blocked), ("pillar", building.pillars):
                for box in boxes_of(others)[overlapping(aisle[None], boxes_of(others), slack)[0]]:
                    yield (), f"{it} overlaps the {noun} {place(box)}"
        if building.has_aisles and (pieces := self._problem.walks(self._layout).pieces_in_words()):
            yield (), f"the {pieces}"

    def doors(self) -> Iterator[Breach]:
        """Check that each door is on a stretch of wall along an aisle."""
        if (doors := self._layout.doors) is None:
            return
        # Edges that are within the slack count as one line, so a door may be off by a few of it.
        walks, who = self._problem.walks(self._layout), self._who
        slack = np.maximum(self._slack, least_slack := 4 * self._building.slack)
        exact, loose = (
            walks.frontages(self._boxes, x) for x in (least_slack, self._building.measuring_slack)
        )
        for i, door in enumerate(np.tile(doors, 2)[:, None]):
            stretches = (loose if self._measured[i] else exact)[i]
            if i in self._problem.points:
                if not containing(walks.aisles, door, self._building.slack).any():
                    yield (i,), f"{who[i]} {place(door[0])} is not in or on an aisle"
            elif not len(stretches):
                least = f" for {walks.narrowest / 2:g} or more" * bool(len(walks.aisles))
                yield (i,), f"{who[i]} has no wall along an aisle{least}"
            elif not containing(stretches, door, 2 * slack[i]).any():
                yield (i,), f"the door of {who[i]} {place(door[0])} is not on a wall along an aisle"

    def rules(self) -> Iterator[Breach]:
        """Check the rules between facilities."""
        for rule in self._problem.rules:
            pair = rule.one, rule.two
            if breach := rule.breach(self._layout.rectangles, self._pair_slack[pair].item()):
                yield pair, f"{rule.between(self._problem.facilities)} {breach}"
