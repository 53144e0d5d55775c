"""What all charts share: their look, and how they become files.

Users' text goes into a chart only as data or as a title, never into a field's name
or an expression.
"""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np

from qaptain.report.renderer import render

# Okabe and Ito's colours, which stay apart for colour-blind readers. Shapes back them up.
COLOURS = [
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#000000",
    "#8a7f00",
    "#777777",
    "#6a3d9a",
]
SHAPES = [
    "circle",
    "square",
    "triangle-up",
    "diamond",
    "cross",
    "triangle-down",
    "triangle-left",
    "triangle-right",
]
DASHES = [[1, 0], [7, 3], [2, 2], [9, 3, 2, 3], [4, 4], [12, 4]]
BLUE, ORANGE, INK, GREY = COLOURS[0], COLOURS[1], "#1c2733", "#66717e"
FONT = "Helvetica, Arial, sans-serif"


def records(columns: Mapping[str, Any]) -> dict[str, Any]:
    """Turn columns into a chart's data. Altair would copy a list at each step, but not a tuple."""
    lists = [x.tolist() if isinstance(x, np.ndarray) else list(x) for x in columns.values()]
    rows = zip(*lists, strict=True)
    return {"values": tuple(dict(zip(columns, row, strict=True)) for row in rows)}


def shortened(name: object, most: int = 40) -> str:
    """Cut a name down to fit a title."""
    text = " ".join(str(name).split())
    return text if len(text) <= most else text[: most - 1] + "\u2026"


def cost_axis(channel: Any, field: str, title: object) -> Any:
    """Return an axis that spans its data, and not down to 0."""
    scale = alt.Scale(zero=False, nice=False, padding=16)
    return channel(
        f"{field}:Q",
        title=shortened(title, 60),
        scale=scale,
        axis=alt.Axis(tickCount=5, format="~s"),
    )


def styled(chart: Any) -> Any:
    """Give a finished chart the project's look."""
    text = {"labelColor": INK, "titleColor": INK, "labelFontSize": 12, "titleFontSize": 13}
    text["titleFontWeight"] = "normal"
    title = {"color": INK, "fontSize": 15, "anchor": "start", "offset": 10, "aria": False}
    return chart.configure(
        font=FONT,
        background="white",
        mark={"aria": False},  # a mark that has a name asks for its label
        axis={"gridColor": "#e8ebef", "domainColor": GREY, "tickColor": GREY, "aria": False} | text,
        legend={"labelLimit": 260, "aria": False} | text,
        title=title | {"subtitleColor": GREY, "subtitleFontSize": 12},
        view={"stroke": None},
    )


def specification(chart: Any) -> dict[str, Any]:
    """Return a chart as Vega-Lite. Validating thousands of data rows would take seconds."""
    return chart.to_dict(validate=False)


def rendered(chart: Any, extension: str) -> bytes:
    """Return a chart as the content of a .png, .svg or .pdf file."""
    return render(specification(chart), extension)
