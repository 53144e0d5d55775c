"""The editor of rows, and the data that rows.js describes."""

from pathlib import Path
from typing import Any

from qaptain.kinds.rectangles.what_if.section import editor_section
from qaptain.kinds.rows.model import RowProblem
from qaptain.report.page.result_page import Page


def rows_section(page: Page) -> str:
    """Write the editor."""
    return editor_section(
        page,
        Path(__file__).with_name("main.js"),
        _rows_data,
        "Drag a machine to another place, and the others close up. By keyboard, the arrows go "
        "from box to box, Enter picks up and drops, and Escape lets go.",
    )


def _rows_data(problem: RowProblem, layouts: list[Any]) -> dict[str, Any]:
    pins: list[Any] = [None] * len(problem.facilities)
    for i, pin in problem.pins.items():
        pins[i] = pin._asdict() | {"words": pin.in_words(problem.rows)}
    return {"rows": problem.rows, "lengths": problem.lengths.tolist(), "pins": pins}
