"""Every rule, price and limit that shaped an answer, in words."""

import numpy as np

from qaptain.core.errors import counted, listing, quoted
from qaptain.core.results import Choice, LayoutResult, Point, figure
from qaptain.report.ledger import periods

_MOST_PRICES, _MOST_BREACHES = 30, 5


def terms_of(result: LayoutResult, shown: Point) -> list[str]:
    """List the problem's own rules, and then those of the call."""
    problem, started = result.problem, result.layout.start is not None
    said = [] if problem is None else problem.stated_rules()
    if problem is not None and problem.move_costs is not None and started:
        said += _move_costs(result)
    if result.max_moved is not None:
        said.append(f"At most {result.max_moved:,} may move")
    if result.budget is not None:
        said.append(f"Moving may cost at most {figure(result.budget)}, the budget")
    if shown.weights:
        pairs = zip(result.objectives, shown.weights, strict=True)
        said.append(
            "The weights are " + ", ".join(f"{figure(w)} for {quoted(x)}" for x, w in pairs)
        )
    if (price := result.units.price) is not None:
        said.append(f"Each {result.units.unit or 'unit of travel'} costs {figure(price)}")
    if isinstance(shown, Choice) and shown.reason:
        said.append(f"Point {shown.index + 1:,} was chosen {shown.reason}")
    return [text[0].upper() + text[1:] for text in said]


def _move_costs(result: LayoutResult) -> list[str]:
    fees, names = result.problem.move_costs, result.facilities
    if len(prices := np.unique(fees).tolist()) == 1:
        said = [f"A move costs {figure(prices[0])}"]
    elif len(prices) > _MOST_PRICES:
        said = [f"A move costs from {figure(prices[0])} to {figure(prices[-1])}, by facility"]
    else:
        who = ((x, listing((names[i] for i in np.flatnonzero(fees == x)), 12)) for x in prices)
        said = [f"A move costs {figure(price)} for {own}" for price, own in who]
    if result.versus_moves or not result.searched:
        return said
    worth = "save more than they cost"
    if (price := result.units.price) is not None and not getattr(result, "weights", None):
        worth = f"pay back within {periods(1 / price, result.units)}"
    return [*said, f"Unless a rule needs them, moves are made only if they {worth}"]


def breaking(who: str, broken: list[str]) -> str:
    """Say that a layout breaks some rules, or return "" if there are none."""
    more = f"; and {len(broken) - _MOST_BREACHES:,} more" * (len(broken) > _MOST_BREACHES)
    which = "; ".join(broken[:_MOST_BREACHES])
    return f"{who} breaks {counted(len(broken), 'rule')}: {which}{more}." * bool(broken)
