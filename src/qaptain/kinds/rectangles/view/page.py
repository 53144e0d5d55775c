"""The page of a floor or of rows, and what a notebook shows."""

from collections.abc import Iterator
from html import escape

from qaptain.core.front_thinning import well_spread
from qaptain.core.results import figure
from qaptain.io.rectangles.spreadsheets import rectangle_rows
from qaptain.kinds.rectangles.layout import (
    RectangleChoice,
    RectangleFront,
    RectangleResult,
    Rectangles,
    RectangleSolution,
    shown_layout,
)
from qaptain.kinds.rectangles.view.chart import LAYERS, Drawing, main_chart, sketch_chart
from qaptain.kinds.rectangles.view.sketch import Sketch
from qaptain.kinds.rectangles.view.summary import (
    costliest_pairs,
    rectangle_table,
    sizes,
    start_warning,
)
from qaptain.report import summary
from qaptain.report.chart_style import rendered, specification, styled
from qaptain.report.front_chart import front_chart
from qaptain.report.page.frame import cards, document, folded, framed, inert, note, svg, titled
from qaptain.report.page.run_sections import readings_section, search_section
from qaptain.report.renderer import RendererError
from qaptain.report.spreadsheets import format_csv

_MOST_POINTS, _MOST_BOXES = 100, 4000  # each point of a front's page brings its own drawing


def page(result: RectangleResult, shown: Rectangles) -> str:
    """Return the page. For a front, ``shown`` is the point that it opens on."""
    if isinstance(result, RectangleSolution):
        title, parts, scripts = "Layout report", _solution_sections(result), []
    else:
        assert isinstance(shown, RectangleChoice)
        title, scripts = "Trade-off report", ["../rectangles/front.js"]
        parts = _front_sections(result, shown)
    sections = [*parts, *readings_section(result), *search_section(result)]
    return document(title, sizes(result), sections, scripts)


def notebook_html(result: RectangleResult) -> str:
    """Return what a notebook shows: a line, the picture and a short table."""
    shown = shown_layout(result)
    table = (
        summary.front_table(result, result.sample(10))
        if isinstance(result, RectangleFront)
        else rectangle_table(shown, result.problem, 30)
    )
    try:
        picture = rendered(main_chart(result, shown), ".svg").decode()
    except RendererError as error:
        picture = note(f"The picture is missing: {error}.")
    headline = f"<p><b>{escape(repr(result)[1:-1])}</b></p>"
    return f'{headline}<div style="overflow-x:auto">{picture}</div>{table.html()}'


def _picture(sketch: Sketch, name: str, what: str) -> str:
    return framed(svg(sketch_chart(sketch)), round(sketch.width), name, what)


def _solution_sections(solution: RectangleSolution) -> Iterator[str]:
    facts = [("Cost", figure(solution.cost), summary.proof(solution))]
    if solution.start_cost is not None:
        against = f"against {figure(solution.start_cost)} at the start"
        facts.append(("Saving", summary.saving(solution), against))
    if solution.weights and solution.weights[1:]:
        parts = zip(solution.objectives, solution.costs, solution.weights, strict=True)
        facts += [(str(name), figure(cost), f"weight {weight}") for name, cost, weight in parts]
    yield cards(*facts)
    yield "<h2>The layout</h2>"
    drawing = Drawing(solution, [solution.rectangles])
    after = _picture(drawing.sketches[0], "layout", "The layout")
    if drawing.before is None:
        yield after
    else:
        before = _picture(drawing.before, "before", "The layout at the start")
        yield (
            f'<div class="pair" style="--width:{drawing.before.width:.0f}px">'
            f"<div><h3>Before</h3>{before}</div><div><h3>After</h3>{after}</div></div>"
        )
    yield note(*drawing.notes, start_warning(solution))
    yield folded("The layout as a table", rectangle_table(solution, solution.problem).html(), True)
    yield from _explanation(solution, solution, "Why it costs what it does")


def _explanation(result: RectangleResult, shown: Rectangles, title: str) -> Iterator[str]:
    if result.problem is not None:
        yield f"<h2>{title}</h2>"
        for m in range(len(result.objectives)):
            yield titled(costliest_pairs(result.problem, shown.rectangles, m))


def _front_sections(front: RectangleFront, choice: RectangleChoice) -> Iterator[str]:
    most = max(min(_MOST_POINTS, _MOST_BOXES // len(front.facilities)), len(front.objectives) + 2)
    knee = front.pick().index
    rows = well_spread(front.minimised_costs, most, [choice.index, knee])
    points = [front[row] for row in rows.tolist()]
    drawing = Drawing(front, [point.rectangles for point in points])
    tallest = max(drawing.sketches, key=lambda sketch: sketch.height)
    data = {
        "front": specification(styled(front_chart(front, rows, choice))),
        "layout": specification(styled(sketch_chart(tallest, named=True))),
        "chosen": choice.index,
        "knee": knee,
        "points": [
            {
                "row": point.index,
                "costs": list(map(figure, point.costs)),
                "marks": {layer: getattr(sketch, layer) for layer in LAYERS},
                "table": [
                    list(map(str, row)) for row in rectangle_table(point, front.problem).rows
                ],
                "csv": format_csv(rectangle_rows(point.facilities, point.rectangles)).decode(),
            }
            for point, sketch in zip(points, drawing.sketches, strict=True)
        ],
    }
    yield "<h2>The trade-offs</h2>"
    yield note(
        "Each point is a layout that no other found beats on every objective. Click one to see it.",
        f"{len(rows):,} well-spread points of {len(front):,} are shown." * (len(rows) < len(front)),
    )
    yield framed("", 720, "front", "The trade-offs")
    yield (
        '<h2 id="chosen" aria-live="polite"></h2><p class="controls">'
        '<button id="previous">Previous</button> <button id="next">Next</button> '
        '<button id="download">Download this layout as CSV</button></p>'
    )
    starts = [f"{figure(cost)} at the start" for cost in front.start_costs or ()]
    remarks = starts or [""] * len(choice.costs)
    yield cards(*zip(map(str, front.objectives), map(figure, choice.costs), remarks, strict=True))
    yield framed("", round(tallest.width), "layout", "The chosen layout")
    yield note(*drawing.notes)
    if drawing.before is not None:
        yield "<h3>Before</h3>" + _picture(drawing.before, "before", "The layout at the start")
        yield note(start_warning(front))
    yield f'<div id="table">{rectangle_table(choice, front.problem).html()}</div>'
    yield from _explanation(front, choice, f"Why point {choice.index + 1:,} costs what it does")
    yield f'<script id="data" type="application/json">{inert(data)}</script>'
