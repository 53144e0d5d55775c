"""The tables of a floor or of rows, for a page or a terminal."""

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import counted
from qaptain.kinds.floor.model import FloorProblem
from qaptain.kinds.rectangles.layout import RectangleResult, Rectangles
from qaptain.kinds.rectangles.model import RectangleProblem
from qaptain.report.tables import Table

_PAIRS = 10


def sizes(result: RectangleResult) -> str:
    """Say how large the problem is."""
    if result.problem is None:
        return counted(len(result.facilities), "facility")
    return result.problem.description()


def rectangle_table(
    layout: Rectangles, problem: RectangleProblem | None, most: int | None = None
) -> Table:
    """List the departments, or the machines in the order in which they stand."""
    names, boxes = [str(name) for name in layout.facilities], layout.rectangles
    if isinstance(problem, FloorProblem):
        headings, dummies = ["Facility", "x", "y", "Width", "Height", "Area"], problem.dummies
        rows = [
            [names[i] + " (empty)" * (i in dummies), *_decimals([*box, box[2] * box[3]], problem)]
            for i, box in enumerate(boxes.tolist())
        ]
    else:
        headings = ["Facility", "Row", "x", "Length"]
        rows = [
            [names[i], f"{boxes[i, 1] + 1:g}", f"{boxes[i, 0]:,.8g}", f"{boxes[i, 2]:,.8g}"]
            for i in np.lexsort((boxes[:, 0], boxes[:, 1]))
        ]
    note = f"The first {most} of {len(rows):,}." * (len(rows[:most]) < len(rows))
    return Table("Layout", headings, rows[:most], note)


def _decimals(values: list[float], problem: FloorProblem) -> list[str]:
    """Write lengths to about a thousandth of the building."""
    places = max(3 - int(np.floor(np.log10(max(problem.width, problem.height)))), 0)
    return [f"{value:z,.{places}f}" for value in values]


def start_warning(result: RectangleResult) -> str:
    """Say what is wrong with the start, whose cost a valid layout may then not reach."""
    if result.start is None or result.problem is None:
        return ""
    broken = result.problem.breaches(result.start)
    more = f"; and {len(broken) - 3:,} more" * (len(broken) > 3)
    return f"The start is not valid: {'; '.join(broken[:3])}{more}." * bool(broken)


def costliest_pairs(problem: RectangleProblem, rectangles: Array, m: int) -> Table:
    """List the pairs that add the most to one objective, both directions together."""
    distances, flow = problem.distances(rectangles), problem.flows[m]
    volumes = np.triu(np.add(flow, flow.T, dtype=float), 1)
    costs = (volumes * distances).ravel()
    used, total, rows = np.flatnonzero(costs), costs.sum(), []
    if len(used) > _PAIRS:
        used = used[np.argpartition(-costs[used], _PAIRS)[:_PAIRS]]
    for pair in used[np.argsort(-costs[used], kind="stable")].tolist():
        i, j = divmod(pair, len(flow))
        share = f"{costs[pair] / total:.1%}" if total else None
        names = str(problem.facilities[i]), str(problem.facilities[j])
        rows.append([*names, volumes[i, j], distances[i, j], costs[pair], share])
    title = "The costliest pairs" + f" for {problem.objectives[m]}" * bool(problem.flows[1:])
    return Table(title, ["Between", "and", "Flow", "Distance", "Cost", "Share"], rows)
