"""What it costs to get from the start to a layout."""

from qaptain.core.layouts import Layout
from qaptain.core.problem import BaseProblem


def move_costs(problem: BaseProblem | None, layout: Layout) -> list[float]:
    """Return the cost of each move, in the order of ``layout.moved``, if moves have costs."""
    if problem is None or problem.move_costs is None:
        return []
    fees = dict(zip(layout.facilities, problem.move_costs.tolist(), strict=True))
    return [fees[name] for name in layout.moved]


def moving_cost(problem: BaseProblem | None, layout: Layout) -> float:
    """Return the part of a result's cost that is paid for moves."""
    return sum(move_costs(problem, layout))
