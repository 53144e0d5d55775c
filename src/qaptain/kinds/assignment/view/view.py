"""The one picture of a result, for a file or a notebook."""

from typing import Any

import altair as alt
import numpy as np

from qaptain.core.errors import InputError
from qaptain.core.results import Choice, Front, Result, Solution, figure
from qaptain.kinds.assignment.view.layout_chart import Drawing
from qaptain.report.chart_style import styled
from qaptain.report.front_chart import front_chart, shown_points


def main_chart(result: Result, choice: Choice | None = None) -> Any:
    """Draw a front, or a layout."""
    if isinstance(result, Front):
        choice = choice or result.pick()
        return styled(front_chart(result, shown_points(result, choice), choice))
    assert isinstance(result, Solution)
    if result.problem is None:
        raise InputError(
            "This result does not hold its problem. Name the problem's files after it."
        )
    layouts = [result.assignment] if result.start is None else [result.start, result.assignment]
    drawing = Drawing(result.problem, np.array(layouts))
    notes = [note for note in (drawing.flow_note, drawing.plan.caveat) if note]
    if result.start is not None:
        notes.append(
            f"The start cost {figure(result.start_cost)}. Facilities with a thick orange edge move."
        )
    title = alt.Title(f"Cost {figure(result.cost)}", subtitle=notes)
    return styled(drawing.chart(result.assignment, result.start).properties(title=title))
