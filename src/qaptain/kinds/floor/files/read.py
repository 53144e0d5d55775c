"""Making a floor, and its layouts, from files."""

from typing import Any

import numpy as np

from qaptain.core.amounts import checked_amounts
from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.names import Names
from qaptain.kinds.floor.files.area_files import read_areas
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.rectangles.facility_facts import measures, tell_unused
from qaptain.kinds.rectangles.given_rectangles import LayoutTable
from qaptain.kinds.rectangles.read import RectangleReader
from qaptain.tables.cells.read_log import tell
from qaptain.tables.lists.vocabulary import WALL
from qaptain.tables.roles.sources import Sources
from qaptain.tables.rules.facility_tables import FacilityTable


class FloorLayoutTable(LayoutTable):
    problem: FloorProblem

    @property
    def points(self) -> dict[int, tuple[float, float]]:
        return self.problem.points


class FloorReader(RectangleReader):
    problem_type, table_type, measure = FloorProblem, FloorLayoutTable, "area"

    def instance(self, text: str, source: str, given: Any) -> dict[str, Any] | None:
        return read_areas(text, source)

    def problem(self, sources: Sources[Any]) -> FloorProblem:
        problem: FloorProblem = super().problem(sources)
        if not problem.least_sides.any():
            tell("No shape has a limit, so expect thin strips. Give --max-aspect 4, or --min-side.")
        return problem

    def facts(
        self, table: FacilityTable, who: Names, settings: dict[str, Any], picked: bool
    ) -> dict[str, Any]:
        """Return arguments for ``FloorProblem``. A blank limit is that of the ``settings``."""
        areas, rows = measures(table, "area", who, picked), table.indices(who)
        x, y = (np.full(len(rows), np.nan) if axis is None else axis for axis in (table.x, table.y))
        points = {}
        for k, name in enumerate(table.names):
            sized, stated = areas[k] > 0, np.isfinite([x[k], y[k]])
            if sized and stated.any():
                raise InputError(
                    f"{table.places[k]}: {quoted(name)} has an area and a position, but only a "
                    "point such as a door is pinned. Clear one of them, and give today's plan as "
                    "--start."
                )
            if not sized and not stated.all():
                raise InputError(
                    f"{table.places[k]}: {quoted(name)} has no area. Give it one above 0, "
                    "or an x and a y if it is a point such as a door."
                )
            if not sized:
                points[who.labels[rows[k]]] = x[k], y[k]
        facts = {"areas": table.arranged(areas, who), "points": points, "on_wall": []}
        for limit in "max_aspect", "min_side":
            if (column := getattr(table, limit)) is not None:
                usual = checked_amounts(settings.get(limit), who, limit.replace("_", " "), 0)
                own = table.arranged(column, who)
                facts[limit] = np.where(np.isnan(own), usual, own)
        for k, needs in enumerate(table.needs or ()):
            if unmet := [word for word in needs if not WALL.are(word)]:
                raise InputError(
                    f"{table.places[k]}: {quoted(table.names[k])} needs {listing(unmet)}, "
                    'but all that a floor offers is "wall". Remove the rest.'
                )
            facts["on_wall"] += [who.labels[rows[k]]] * bool(needs)  # type: ignore[operator]
        tell_unused(table, areas, ("size", "move_cost", "length"), "on a floor")
        return facts
