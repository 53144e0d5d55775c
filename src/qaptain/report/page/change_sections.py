"""The sections on carrying a layout out: the steps, and the rules that shaped it."""

from collections.abc import Iterator
from html import escape
from typing import Any

import altair as alt

from qaptain.core.given.units import Units
from qaptain.core.results import Point
from qaptain.report.chart_style import BLUE, records, shortened
from qaptain.report.page.frame import framed, keyed, note, svg
from qaptain.report.steps import savings_by_moves, step_table, too_many_moves

_MOST_STEPS, _MOST_DOTS, _MOST_RULES = 1000, 400, 5000


def steps_section(point: Point, noun: str, units: Units) -> Iterator[str]:
    """List the steps, and chart their saving. A script may fill the table for another layout."""
    if too_many_moves(point) or point.relocation is None:
        return
    table, chart = step_table(point, noun, units, _MOST_STEPS), ""
    if len(pairs := savings_by_moves(point)) > 2:
        drawn = svg(_saving_chart(pairs[:: -(len(pairs) // _MOST_DOTS + 1)], units))
        chart = f'<div class="written">{framed(drawn, 620, "savings", "The saving by moves")}</div>'
    advice = note(
        "Each step finds its place free, and the chains that gain most for each move come first.",
        "You can stop at the end of any chain. A circle needs a place to park.",
    )
    yield keyed("steps", table, f"<h2>{table.title}</h2>{advice}{chart}")


def _saving_chart(pairs: list[tuple[int, Any]], units: Units) -> Any:
    moves, saved = zip(*pairs, strict=True)
    what = "Money saved" if units.price else f"Saving in {units.unit}" if units.unit else "Saving"
    title = shortened(what + f" per {units.per}" * bool(units.per), 60)
    data = records({"moves": moves, "saved": [float(x) * (units.price or 1) for x in saved]})
    return (
        alt.Chart(data, width=540, height=200)
        .mark_line(
            color=BLUE,
            point={"color": BLUE} if len(moves) < 60 else False,
            interpolate="step-after",
        )
        .encode(
            alt.X(
                "moves:Q",
                title="Moves made",
                axis=alt.Axis(tickMinStep=1, tickCount=min(max(moves), 10), format=",d"),
            ),
            alt.Y("saved:Q", title=title, axis=alt.Axis(tickCount=5)),
        )
    )


def rules_section(terms: list[str]) -> Iterator[str]:
    """List the rules, prices and limits."""
    if terms:
        items = "".join(f"<li>{escape(term)}</li>" for term in terms[:_MOST_RULES])
        yield f'<h2>Rules, prices and limits</h2><ul id="rules">{items}</ul>'
    if len(terms) > _MOST_RULES:
        yield note(f"These are the first {_MOST_RULES:,} of {len(terms):,}. An .xlsx file has all.")
