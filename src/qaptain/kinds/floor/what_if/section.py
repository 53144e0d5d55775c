"""A floor's editor, and the data that floor.js describes."""

from pathlib import Path
from typing import Any, cast

from qaptain.kinds.floor.model.boxes import boxes_of
from qaptain.kinds.floor.model.breaches import Inspection
from qaptain.kinds.floor.model.layout import FloorLayout
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.floor.model.sizes import MEASURED_AREA
from qaptain.kinds.rectangles.what_if.section import editor_section
from qaptain.report.page.result_page import Page


def floor_section(page: Page) -> str:
    """Write the editor."""
    return editor_section(
        page,
        Path(__file__).with_name("main.js"),
        lambda *both: floor_data(*both) | {"decimals": cast(Any, page.view).places},
        "Drag a department to free floor, or onto another to swap them. Drag a round handle to "
        "reshape it: its area stays. Hold Shift to drag without snapping or swapping.",
        "By keyboard, the arrows go from box to box, and Enter picks up and drops. While you hold "
        "one, the arrows move it, Shift and the arrows reshape it, R turns it, and Escape lets go.",
    )


def floor_data(problem: FloorProblem, layouts: list[FloorLayout]) -> dict[str, Any]:
    """Return the building, the rules, and each layout's aisles."""
    building, pins = problem.building, problem.known_places()
    return {
        "outline": building.outline[0].tolist(),
        "blocked": boxes_of(building.blocked).tolist(),
        "outside": building.outside.tolist(),
        "pillars": boxes_of(building.pillars).tolist(),
        "slack": building.slack,
        "measuringSlack": building.measuring_slack,
        "measuredArea": MEASURED_AREA,
        "euclidean": problem.metric == "euclidean",
        "snap": problem.snap or 0,
        "facilities": [
            {
                "area": problem.areas[i],
                "maxAspect": problem.max_aspect[i],
                "minSide": problem.min_side[i],
                "sides": sorted(problem.dimensions[i]) if i in problem.dimensions else None,
                "pin": pins.get(i),
                "isPoint": i in problem.points,
                "isEmpty": i in problem.dummies,
                "onWall": i in problem.on_wall,
            }
            for i in range(len(problem.facilities))
        ],
        "rules": [[rule.keyword, rule.one, rule.two, rule.distance] for rule in problem.rules],
        "networks": [_network(problem, layout) for layout in layouts],
    }


def _network(problem: FloorProblem, layout: FloorLayout) -> dict[str, Any] | None:
    if layout.doors is None:
        return None
    walks, inspection = problem.walks(layout), Inspection(problem, layout, problem.areas < 0)
    return {
        "aisles": walks.aisles.tolist(),
        "added": layout.aisles[len(problem.building.aisles) :].tolist(),
        "boxes": walks.boxes.tolist(),
        "corners": walks.corners.tolist(),
        "narrowest": walks.narrowest if len(walks.aisles) else 0,
        "breaches": [text for _, text in inspection.aisles()],
        "doors": layout.doors.tolist(),
    }
