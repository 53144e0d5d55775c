"""The editor's section of a page."""

from collections.abc import Iterator
from pathlib import Path
from string import Template

import altair as alt
import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.layouts import Layout
from qaptain.core.results import LayoutResult, Solution
from qaptain.kinds.assignment.view.layout_chart import Drawing
from qaptain.kinds.assignment.view.what_if.problem_data import offered_locations, problem_data
from qaptain.report.page.frame import HERE, asset, note, svg
from qaptain.report.page.scripts import compressed, joined

MOST_FACILITIES = 300
_HERE = Path(__file__).parent
_SCRIPTS = "pricing.js", "board.js", "gestures.js", "editor.js"


def what_if_section(
    result: LayoutResult, layout: Layout, drawing: Drawing, shown: Array
) -> Iterator[str]:
    """Write the editor. It opens on ``layout``, and can turn to any row of ``shown``."""
    assert result.problem is not None
    if len(result.facilities) > MOST_FACILITIES:
        yield note(
            f"Moves can be tried on a page of up to {MOST_FACILITIES} facilities, and this one "
            f"has {len(result.facilities):,}. To price a layout, use qaptain evaluate."
        )
        return
    offered = offered_locations(result.problem, shown, np.unique(drawing.plan.locations))
    if offered is None:
        yield note(
            "Moves cannot be tried on this page: its layouts use too many locations for it to "
            "hold their distances. To price a layout, use qaptain evaluate."
        )
        return
    plan = drawing.plan
    drawn = np.isin(plan.locations, offered)
    data = problem_data(result, layout.start, offered) | {
        "assignment": layout.values.tolist(),
        "plan": {
            "size": plan.size,
            "box": [float(side) for side in plan.box],
            "points": plan.points[drawn].round(1).tolist(),
            "locations": np.searchsorted(offered, plan.locations[drawn]).tolist(),
        },
    }
    limits = (
        f"To keep the page small, it offers {len(offered):,} of the {len(result.locations):,} "
        "locations: those in use, and the nearest to them."
    )
    yield Template(asset(_HERE / "editor.html")).substitute(
        style=asset(HERE / "what_if.css") + asset(_HERE / "editor.css"),
        backdrop=_backdrop(drawing),
        notes=note(
            limits * (len(offered) < len(result.locations)),
            "Choosing another point starts afresh." * (not isinstance(result, Solution)),
        ),
        data=compressed(data),
        script=joined(HERE / "elements.js") + "\n".join(asset(_HERE / name) for name in _SCRIPTS),
    )


def _backdrop(drawing: Drawing) -> str:
    """Draw the walls, corridors or tables alone, with no margin, to lie under the boxes."""
    if not drawing.backdrop:
        return ""
    width, height = drawing.plan.size
    layers = alt.layer(*drawing.backdrop)
    return svg(layers.properties(width=width, height=height, padding=0, autosize="none"))
