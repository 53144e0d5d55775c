"""The sections that end every page: what was read, and the search."""

from collections.abc import Iterator
from html import escape

from qaptain.core.results import GIVEN, LayoutResult
from qaptain.report import summary
from qaptain.report.comparison_charts import progress_chart
from qaptain.report.page.frame import framed, note, svg


def readings_section(result: LayoutResult) -> Iterator[str]:
    """Say what was taken from each file."""
    if result.problem is not None and result.problem.readings:
        items = "".join(f"<li>{escape(line)}</li>" for line in result.problem.readings)
        yield f'<h2>What was read</h2><ul style="overflow-wrap:anywhere">{items}</ul>'


def search_section(result: LayoutResult) -> Iterator[str]:
    """Say how the search went, and how to repeat it."""
    if result.stop_reason == GIVEN:
        return
    yield "<h2>The search</h2>"
    last = f"Its last improvement came at {result.time_to_best:.2f} s."
    yield f"<p>{escape(summary.search_line(result))}. {last}</p>"
    if result.history:
        yield framed(svg(progress_chart(result)), 700, "progress", "The progress of the search")
    flags = escape(summary.repeat_flags(result))
    yield f"<p>To repeat it, solve the same problem with <code>{flags}</code></p>"
    if result.time_limit is not None:
        yield note("A run with a time limit depends on the machine's speed, and may end elsewhere.")
