"""A plain picture of a layout, for while it is searched. It is far quicker than a chart."""

from html import escape

from qaptain.core.arrays import Array
from qaptain.core.names import visible
from qaptain.kinds.assignment.view.layout_chart import Drawing
from qaptain.report.chart_style import BLUE, COLOURS, FONT, INK


def glimpse(drawing: Drawing, assignment: Array) -> bytes:
    """Return an SVG file with the facilities in place, and the heaviest flows as straight lines."""
    plan, (width, height), (across, down) = drawing.plan, drawing.plan.box, drawing.plan.size
    points = plan.points.round(1)
    spots = points[plan.places(assignment, None)].tolist()

    def boxes(centres: list[list[float]], look: str) -> str:
        shapes = (
            f"M{x - width / 2:.1f} {y - height / 2:.1f}h{width}v{height}h{-width}z"
            for x, y in centres
        )
        return f'<path {look} d="{"".join(shapes)}"/>'

    lines = (
        '<path d="M{} {}L{} {}" stroke="{}" stroke-width="{}" opacity="0.55"/>'.format(
            *spots[flow["i"]], *spots[flow["j"]], COLOURS[flow["m"]], flow["width"]
        )
        for flow in drawing.flows
    )
    labels = (
        f'<text x="{x}" y="{y + 14 * k - 7 * (len(label) - 1)}">{escape(visible(line))}</text>'
        for (x, y), label in zip(spots, map(str.splitlines, drawing.labels), strict=True)
        for k, line in enumerate(label * plan.named)
    )
    return "".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{across}" height="{down}" '
            f'viewBox="0 0 {across} {down}" font-family="{FONT}" font-size="{drawing.font}" '
            f'fill="{INK}" text-anchor="middle" dominant-baseline="central">',
            boxes(points.tolist(), 'fill="#f7f8fa" stroke="#b9c1cb"'),
            boxes(spots, f'fill="#e7f1f8" stroke="{BLUE}"'),
            *lines,
            *labels,
            "</svg>",
        ]
    ).encode()
