"""The page of a solution or a front, and what a notebook shows."""

import json
import logging
from collections.abc import Iterator
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from qaptain.errors import counted
from qaptain.io.results.spreadsheets import guarded
from qaptain.model.results import Choice, Front, Result, Solution, figure
from qaptain.report import summary
from qaptain.report.chart_style import rendered, specification, styled
from qaptain.report.comparison_charts import progress_chart
from qaptain.report.cost_breakdown import Explanation
from qaptain.report.front_chart import front_chart, shown_points
from qaptain.report.layout_chart import Drawing
from qaptain.report.renderer import RendererError, browser_script
from qaptain.report.result_chart import main_chart
from qaptain.report.tables import Table

log = logging.getLogger("qaptain")
_CHART_DATA = '<script class="chart-data" type="application/json">'
_NO_PROBLEM = "The saved result does not hold its problem, so the layout cannot be drawn."


def page(result: Solution | Front, choice: Choice | None = None) -> str:
    """Return the page. For a front, ``choice`` is the point that it opens on."""
    data: dict[str, Any] = {}
    if isinstance(result, Solution):
        title, parts = "Layout report", list(_solution(result))
    else:
        title, parts = "Trade-off report", list(_front(result, choice or result.pick(), data))
    body = "\n".join([*parts, *_readings(result), *_search(result)])
    try:
        scripts = _scripts(data, undrawn=_CHART_DATA in body)
    except RendererError as error:
        log.warning("The page has its tables but lacks pictures: %s.", error)
        body, scripts = _note(f"Pictures are missing: {error}.") + body, ""
    return Template(_asset("frame.html")).substitute(
        title=title,
        sizes=summary.sizes(result),
        style=_asset("frame.css"),
        body=body,
        scripts=scripts,
    )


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
        picture = _note(f"The picture is missing: {error}.")
    headline = f"<p><b>{escape(repr(result)[1:-1])}</b></p>"
    return f'{headline}<div style="overflow-x:auto">{picture}</div>{table.html()}'


def _inert(data: dict[str, Any]) -> str:
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def _scripts(front_data: dict[str, Any], undrawn: bool) -> str:
    """Return the scripts that draw a front, and any chart that the renderer could not."""
    names = ["front.js"] * bool(front_data) + ["charts.js"] * undrawn
    if not names:
        return ""
    codes = browser_script().replace("</script", "<\\/script"), *map(_asset, names)
    data = f'<script id="data" type="application/json">{_inert(front_data)}</script>'
    return "\n".join([data, *(f"<script>{code}</script>" for code in codes)])


def _asset(name: str) -> str:
    return Path(__file__).with_name(name).read_text(encoding="utf-8")


def _cards(*cards: tuple[str, str, str]) -> str:
    texts = (
        "<div><dt>{}</dt><dd>{}</dd><dd>{}</dd></div>".format(*map(escape, card)) for card in cards
    )
    return f'<dl class="cards">{"".join(texts)}</dl>'


def _note(*sentences: str) -> str:
    return f'<p class="note">{escape(" ".join(filter(None, sentences)))}</p>'


def _figure(content: str, width: float, name: str, what: str) -> str:
    """Frame a chart. It shrinks with the screen while it can be read, and then scrolls."""
    attributes = f'id="{name}" role="img" aria-label="{what}" style="--width:{width}px"'
    return f'<div class="chart" {attributes}>{content}</div>'


def _svg(chart: Any) -> str:
    """Draw a chart, or else leave it for the browser to draw."""
    try:
        return rendered(styled(chart), ".svg").decode()
    except RendererError:
        return f"{_CHART_DATA}{_inert(specification(styled(chart)))}</script>"


def _folded(title: str, content: str, opened: bool) -> str:
    return f"<details{' open' * opened}><summary>{escape(title)}</summary>{content}</details>"


def _titled(table: Table) -> str:
    return f"<h3>{escape(table.title)}</h3>{table.html()}" if table.rows else ""


def _solution(solution: Solution) -> Iterator[str]:
    cards = [
        ("Total" if solution.maximizing else "Cost", figure(solution.cost), summary.proof(solution))
    ]
    if solution.start_cost is not None:
        cards += [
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
        cards += [(str(name), figure(cost), f"weight {weight}") for name, cost, weight in parts]
    yield _cards(*cards)
    yield "<h2>The layout</h2>"
    problem, start = solution.problem, solution.start
    if problem is None:
        yield _note(_NO_PROBLEM)
    elif problem.facilities:
        drawing = Drawing(
            problem, np.array([solution.assignment, *([] if start is None else [start])])
        )
        width = drawing.plan.size[0]
        after = _figure(
            _svg(drawing.chart(solution.assignment, start)), width, "layout", "The layout"
        )
        if start is not None:
            before = _figure(_svg(drawing.chart(start)), width, "before", "The layout at the start")
            after = (
                f'<div class="pair" style="--width:{width}px"><div><h3>Before</h3>{before}</div>'
                f"<div><h3>After</h3>{after}</div></div>"
            )
        yield after
        yield _note(
            drawing.flow_note,
            "Facilities with a thick orange edge move." * bool(solution.moved),
            drawing.plan.caveat,
        )
    moves = [[str(name), *map(str, places)] for name, places in solution.moved.items()]
    yield _titled(Table("Who moves", ["Facility", "From", "To"], moves))
    yield _folded(
        "The layout as a table", summary.layout_table(solution).html(), opened=start is None
    )
    if problem is not None and problem.facilities:
        weights = enumerate(solution.weights or (1,))
        factors = {
            m: w * (1 if solution.maximize[m] == solution.maximizing else -1)
            for m, w in weights
            if w
        }
        explanation = Explanation(
            problem.moving_from(start), solution.assignment, factors, solution.maximizing
        )
        yield "<h2>Why it costs what it does</h2>"
        yield from map(_titled, (explanation.costliest_pairs(), explanation.by_facility()))


def _front(front: Front, choice: Choice, data: dict[str, Any]) -> Iterator[str]:
    """Write a front's sections, and put what the page's script needs into ``data``."""
    rows, problem = shown_points(front, choice), front.problem
    assignments = front.assignments[rows]
    names = [[str(name) for name in side] for side in (front.facilities, front.locations)]
    data |= {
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
    yield _note(
        "Each point is a layout that no other found beats on every objective. Click one to see it.",
        thinned,
    )
    yield _figure("", 720, "front", "The trade-offs")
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
    yield _cards(*zip(map(str, front.objectives), map(figure, choice.costs), starts, strict=True))
    if problem is None:
        yield _note(_NO_PROBLEM)
    elif problem.facilities:
        drawing = Drawing(
            problem, assignments if front.start is None else np.r_[assignments, [front.start]]
        )
        plan = drawing.plan
        data["layout"] = specification(styled(drawing.chart(choice.assignment, front.start)))
        data["places"], data["sites"] = (
            [plan.places(p).tolist() for p in assignments],
            plan.locations.tolist(),
        )
        yield _figure("", plan.size[0], "layout", "The chosen layout")
        yield _note(
            drawing.flow_note,
            "Facilities with a thick orange edge move." * (front.start is not None),
            plan.caveat,
        )
        if front.start is not None:
            yield "<h3>Before</h3>" + _figure(
                _svg(drawing.chart(front.start)), plan.size[0], "before", "The layout at the start"
            )
    yield f'<div id="table">{summary.layout_table(choice).html()}</div>'
    if problem is not None and problem.facilities:
        yield f"<h2>Why point {choice.index + 1:,} costs what it does</h2>"
        for m, name in enumerate(front.objectives):
            explanation = Explanation(
                problem.moving_from(front.start), choice.assignment, {m: 1}, front.maximize[m]
            )
            tables = "".join(
                map(_titled, (explanation.costliest_pairs(), explanation.by_facility()))
            )
            yield _folded(str(name), tables, opened=m == 0)


def _readings(result: Result) -> Iterator[str]:
    if result.problem is not None and result.problem.readings:
        items = "".join(f"<li>{escape(line)}</li>" for line in result.problem.readings)
        yield f'<h2>What was read</h2><ul style="overflow-wrap:anywhere">{items}</ul>'


def _search(result: Result) -> Iterator[str]:
    yield "<h2>The search</h2>"
    last = f"Its last improvement came at {result.time_to_best:.2f} s."
    yield f"<p>{escape(summary.search_line(result))}. {last}</p>"
    if result.history:
        yield _figure(_svg(progress_chart(result)), 700, "progress", "The progress of the search")
    flags = escape(summary.repeat_flags(result))
    yield f"<p>To repeat it, solve the same problem with <code>{flags}</code></p>"
    if result.time_limit is not None:
        yield _note(
            "A run with a time limit depends on the machine's speed, and may end elsewhere."
        )
