"""The page of a solution or a front, and what a notebook shows."""

from html import escape

from qaptain.core.results import Choice, Front, Result, Solution
from qaptain.kinds.assignment.view.page import front_sections
from qaptain.kinds.assignment.view.view import main_chart
from qaptain.report import summary
from qaptain.report.chart_style import rendered
from qaptain.report.page.frame import document, note
from qaptain.report.page.run_sections import readings_section, search_section
from qaptain.report.page.solution_sections import solution_sections
from qaptain.report.renderer import RendererError


def page(result: Solution | Front, choice: Choice | None = None) -> str:
    """Return the page. For a front, ``choice`` is the point that it opens on."""
    if isinstance(result, Solution):
        title, parts, scripts = "Layout report", solution_sections(result), []
    else:
        title, scripts = "Trade-off report", ["front.js"]
        parts = front_sections(result, choice or result.pick())
    sections = [*parts, *readings_section(result), *search_section(result)]
    return document(title, summary.sizes(result), sections, scripts)


def notebook_html(result: Result) -> str:
    """Return what a notebook shows: a line, the picture and a short table."""
    assert isinstance(result, Solution | Front)
    several = isinstance(result, Front)
    table = (
        summary.front_table(result, result.sample(10))
        if isinstance(result, Front)
        else summary.layout_table(result, 30)
    )
    try:
        picture = rendered(main_chart(result), ".svg").decode() if several or result.problem else ""
    except RendererError as error:
        picture = note(f"The picture is missing: {error}.")
    headline = f"<p><b>{escape(repr(result)[1:-1])}</b></p>"
    return f'{headline}<div style="overflow-x:auto">{picture}</div>{table.html()}'
