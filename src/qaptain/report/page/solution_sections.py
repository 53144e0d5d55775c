"""The sections of a solution's page."""

from collections.abc import Iterator
from html import escape

import numpy as np

from qaptain.core.errors import counted
from qaptain.core.results import Solution, figure
from qaptain.kinds.assignment.view.cost_breakdown import Explanation, solution_factors
from qaptain.kinds.assignment.view.layout_chart import Drawing
from qaptain.kinds.assignment.view.what_if.section import what_if_section
from qaptain.report import summary
from qaptain.report.page.frame import NO_PROBLEM, cards, folded, framed, note, svg, titled
from qaptain.report.quality import quality_sentences
from qaptain.report.tables import Table


def solution_sections(solution: Solution) -> Iterator[str]:
    """Write a solution's sections."""
    facts = [
        ("Total" if solution.maximizing else "Cost", figure(solution.cost), summary.proof(solution))
    ]
    if solution.start_cost is not None:
        facts += [
            (
                "Gain" if solution.maximizing else "Saving",
                summary.saving(solution),
                f"against {figure(solution.start_cost)} at the start",
            ),
            (
                "Moves",
                f"{len(solution.moved):,}",
                f"of {counted(len(solution.facilities), 'facility')}",
            ),
        ]
    if solution.weights and solution.weights[1:]:
        parts = zip(solution.objectives, solution.costs, solution.weights, strict=True)
        facts += [(str(name), figure(cost), f"weight {weight}") for name, cost, weight in parts]
    yield cards(*facts)
    if quality := quality_sentences(solution):
        yield f"<p>{escape(' '.join(quality))}</p>"
    yield "<h2>The layout</h2>"
    problem, start = solution.problem, solution.start
    if problem is None:
        yield note(NO_PROBLEM)
    elif problem.facilities:
        shown = np.array([solution.assignment, *([] if start is None else [start])])
        drawing = Drawing(problem, shown)
        width = drawing.plan.size[0]
        after = framed(
            svg(drawing.chart(solution.assignment, start)), width, "layout", "The layout"
        )
        if start is not None:
            before = framed(svg(drawing.chart(start)), width, "before", "The layout at the start")
            after = (
                f'<div class="pair" style="--width:{width}px"><div><h3>Before</h3>{before}</div>'
                f"<div><h3>After</h3>{after}</div></div>"
            )
        yield after
        yield note(
            drawing.flow_note,
            "Facilities with a thick orange edge move." * bool(solution.moved),
            drawing.plan.caveat,
        )
    moves = [[str(name), *map(str, places)] for name, places in solution.moved.items()]
    yield titled(Table("Who moves", ["Facility", "From", "To"], moves))
    yield folded(
        "The layout as a table", summary.layout_table(solution).html(), opened=start is None
    )
    if problem is not None and problem.facilities:
        yield from what_if_section(solution, solution, drawing, shown)
        factors = solution_factors(solution)
        explanation = Explanation(
            problem.moving_from(start), solution.assignment, factors, solution.maximizing
        )
        yield "<h2>Why it costs what it does</h2>"
        yield from map(titled, (explanation.costliest_pairs(), explanation.by_facility()))
