"""The editor's section of a page."""

from itertools import compress
from pathlib import Path
from string import Template
from typing import Any

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.assignment.view.layout_chart import Drawing
from qaptain.kinds.assignment.view.what_if.problem_data import problem_data
from qaptain.report.page.frame import HERE, asset, note, svg
from qaptain.report.page.result_page import Page
from qaptain.report.page.scripts import compressed, joined

MOST_FACILITIES = 300
_HERE = Path(__file__).parent
_SCRIPTS = "pricing.js", "board.js", "gestures.js", "editor.js"


def what_if_section(page: Page, drawing: Drawing, offered: Array, more: dict[str, Any]) -> str:
    """Write the editor. It opens on the shown layout, and can turn to a front's other points."""
    result, shown, plan = page.result, page.shown, drawing.plan
    drawn = np.isin(plan.locations, offered)
    seats = None if shown.seats is None else shown.seats.tolist()
    data = problem_data(result, offered) | {
        "written": {"assignment": shown.assignment.tolist(), "seats": seats},
        "plan": {
            "size": plan.size,
            "box": [float(side) for side in plan.box],
            "points": plan.points[drawn].round(1).tolist(),
            "locations": np.searchsorted(offered, plan.locations[drawn]).tolist(),
            "tables": None if plan.tables is None else plan.tables[offered].round(1).tolist(),
            "labels": drawing.labels,
            "captions": list(compress(drawing.captions, drawn)),
            "font": drawing.font,
        },
    }
    limits = (
        f"To keep the page small, it offers {len(offered):,} of the {len(result.locations):,} "
        "locations: those in use, and the nearest to them."
    )
    return Template(asset(_HERE / "editor.html")).substitute(
        style=asset(HERE / "what_if.css") + asset(_HERE / "editor.css"),
        noun=page.view.noun,
        Noun=page.view.noun.capitalize(),
        backdrop=_backdrop(drawing),
        notes=note(limits * (len(offered) < len(result.locations))),
        data=compressed(data | page.ledger_data() | more),
        script=joined(_HERE.parent / "following" / "follower.js")
        + "\n".join(asset(_HERE / name) for name in _SCRIPTS),
    )


def _backdrop(drawing: Drawing) -> str:
    """Draw the walls, corridors or tables alone, with no margin, to lie under the boxes."""
    if not drawing.backdrop:
        return ""
    width, height = drawing.plan.size
    layers = alt.layer(*drawing.backdrop)
    return svg(layers.properties(width=width, height=height, padding=0, autosize="none"))
