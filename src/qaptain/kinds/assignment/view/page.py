"""The sections of a front's page."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from qaptain.core.results import Choice, Front, figure
from qaptain.kinds.assignment.view.cost_breakdown import Explanation
from qaptain.kinds.assignment.view.layout_chart import Drawing
from qaptain.kinds.assignment.view.what_if.section import what_if_section
from qaptain.report import summary
from qaptain.report.chart_style import specification, styled
from qaptain.report.front_chart import front_chart, shown_points
from qaptain.report.page.frame import NO_PROBLEM, cards, folded, framed, inert, note, svg, titled
from qaptain.report.spreadsheets import guarded


def front_sections(front: Front, choice: Choice) -> Iterator[str]:
    """Write a front's sections, and the data for the page's script."""
    rows, problem = shown_points(front, choice), front.problem
    assignments = front.assignments[rows]
    names = [[str(name) for name in side] for side in (front.facilities, front.locations)]
    data: dict[str, Any] = {
        "front": specification(styled(front_chart(front, rows, choice))),
        "rows": rows.tolist(),
        "chosen": choice.index,
        "knee": front.pick().index,
        "costs": [list(map(figure, costs)) for costs in front.costs[rows].tolist()],
        "names": names,
        "csvNames": [list(map(guarded, side)) for side in names],
        "start": None if front.start is None else front.start.tolist(),
        "places": assignments.tolist(),
        "sites": list(range(len(front.locations))),
    }
    yield "<h2>The trade-offs</h2>"
    thinned = f"{len(rows):,} well-spread points of {len(front):,} are shown." * (
        len(rows) < len(front)
    )
    yield note(
        "Each point is a layout that no other found beats on every objective. Click one to see it.",
        thinned,
    )
    yield framed("", 720, "front", "The trade-offs")
    yield (
        '<h2 id="chosen" aria-live="polite"></h2><p class="controls"><button '
        'id="previous">Previous</button> '
        '<button id="next">Next</button> <button id="download">Download this layout '
        "as CSV</button></p>"
    )
    starts = (
        [""] * len(choice.costs)
        if front.start_costs is None
        else [f"{figure(cost)} at the start" for cost in front.start_costs]
    )
    yield cards(*zip(map(str, front.objectives), map(figure, choice.costs), starts, strict=True))
    if problem is None:
        yield note(NO_PROBLEM)
    elif problem.facilities:
        shown = assignments if front.start is None else np.r_[assignments, [front.start]]
        drawing = Drawing(problem, shown)
        plan = drawing.plan
        data["layout"] = specification(styled(drawing.chart(choice.assignment, front.start)))
        data["places"], data["sites"] = (
            [plan.places(p).tolist() for p in assignments],
            plan.locations.tolist(),
        )
        yield framed("", plan.size[0], "layout", "The chosen layout")
        yield note(
            drawing.flow_note,
            "Facilities with a thick orange edge move." * (front.start is not None),
            plan.caveat,
        )
        if front.start is not None:
            yield "<h3>Before</h3>" + framed(
                svg(drawing.chart(front.start)), plan.size[0], "before", "The layout at the start"
            )
    yield f'<div id="table">{summary.layout_table(choice).html()}</div>'
    if problem is not None and problem.facilities:
        yield from what_if_section(front, choice, drawing, shown)
        yield f"<h2>Why point {choice.index + 1:,} costs what it does</h2>"
        for m, name in enumerate(front.objectives):
            explanation = Explanation(
                problem.moving_from(front.start), choice.assignment, {m: 1}, front.maximize[m]
            )
            tables = "".join(
                map(titled, (explanation.costliest_pairs(), explanation.by_facility()))
            )
            yield folded(str(name), tables, opened=m == 0)
    yield f'<script id="data" type="application/json">{inert(data)}</script>'
