"""The editor's section of a page, and the data that every kind's script takes."""

from collections.abc import Callable
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from qaptain.core.errors import quoted
from qaptain.core.results import LayoutResult, Solution
from qaptain.report.page.frame import HERE, asset, note
from qaptain.report.page.result_page import Page
from qaptain.report.page.scripts import compressed, joined
from qaptain.report.spreadsheets import guarded

MOST_FACILITIES = 300
_HERE = Path(__file__).parent

OwnData = Callable[[Any, list[Any]], dict[str, Any]]
"""Gives a kind's part of the data, from its problem and the layouts that can be opened."""


def editor_section(page: Page, script: Path, own_data: OwnData, *guidance: str) -> str:
    """Write the editor. It opens on the shown layout, and follows the points of a front."""
    result, layout = page.result, page.result.layout
    if len(result.facilities) > MOST_FACILITIES:
        return note(
            f"Moves can be tried on a page of up to {MOST_FACILITIES} facilities, and this one "
            f"has {len(result.facilities):,}. To price a layout, use qaptain evaluate."
        )
    layouts, shown = [layout], 0
    if page.rows is not None:
        layouts = [layout.holding(values) for values in layout.values[page.rows]]
        shown = page.rows.tolist().index(page.choice.index)
    return Template(asset(_HERE / "editor.html")).substitute(
        style=asset(HERE / "what_if.css") + asset(_HERE / "editor.css"),
        guidance="".join(map(note, guidance)),
        data=compressed(
            editor_data(result, layouts, own_data) | page.ledger_data() | {"shown": shown}
        ),
        script=joined(script),
    )


def editor_data(result: LayoutResult, layouts: list[Any], own_data: OwnData) -> dict[str, Any]:
    """Return ``Data`` of model.js."""
    start = result.layout.start
    problem = result.problem.moving_from(start)
    fees = getattr(problem, "move_costs", None)
    return own_data(problem, layouts) | {
        "names": [
            {"name": str(x), "quoted": quoted(x), "cell": guarded(str(x))}
            for x in result.facilities
        ],
        "objectives": list(map(str, result.objectives)),
        "weights": list(map(float, result.weights or (1,)))
        if isinstance(result, Solution)
        else None,
        "flows": [np.add(flow, flow.T, dtype=float).tolist() for flow in problem.flows],
        "answers": [layout.keyed.tolist() for layout in layouts],
        "start": None if start is None else result.layout.holding(start).keyed.tolist(),
        "startCosts": result.start_costs and list(map(float, result.start_costs)),
        "moveCosts": None if fees is None else fees.tolist(),
        "maxMoved": result.max_moved,
        "budget": result.budget,
    }
