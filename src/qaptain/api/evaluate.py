"""The true costs of layouts from anywhere, and the rules that they break."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from qaptain.core.arguments import certify_seconds
from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted
from qaptain.core.request import BaseRequest, without_moves
from qaptain.core.results import Front, Solution, same_costs
from qaptain.kinds import kind_of
from qaptain.kinds.reader import ListedLayouts

_MOST_NOTES = 20


def evaluate(
    request: BaseRequest[Any],
    listed: ListedLayouts,
    certify: float | None = None,
    callback: Callable[..., Any] | None = None,
) -> dict[str, Any]:
    """Return the fields that ``evaluate --json`` prints, except the gap and the indicators."""
    start = None if request.start is None else request.start[0]
    problem = request.problem.priced_from(start, request.versus_moves)
    kind, layouts, several = kind_of(problem), listed.layouts, len(problem.objectives) > 1
    costs, certify = problem.costs_of(layouts), certify_seconds(certify)
    if certify:
        kind.check_option("certify")
    points = problem.named(layouts).points(costs)
    fields: dict[str, Any] = {"format": problem.layout_type.format}
    for side in "facilities", "locations", "objectives":
        fields[side] = list(map(str, getattr(problem, side)))
    if several:
        fields["front"] = points
    if len(points) == 1 or not several:
        fields |= points[0] | problem.measures(layouts[0])
    if not several or (request.weights and len(points) == 1):
        fields["moving_cost"] = moving = request.moving_cost(layouts[0])
        fields["cost"] = request.total(fields["costs"], moving)
        travel = without_moves(fields["costs"], problem.maximize, moving)
        fields["travel_cost"] = request.total(travel)
        if certify:
            solver = kind.load(kind.solver)(kind, request)
            fields |= solver.certified_fields(layouts[0], certify, callback)
    elif certify:
        raise InputError("--certify is for one layout and one objective, or --weights for several.")
    if listed.inverted is not None:
        fields["inverse"] = listed.inverted
    inexact = [(x, breaches) for x in layouts if (breaches := problem.breaches(x))]
    broken = list(dict.fromkeys(rule for x, _ in inexact for rule in problem.measured_breaches(x)))
    if listed.seats is not None:
        broken = problem.all_breaches(replace(problem.named(layouts[0]), seats=listed.seats))
    broken += dict.fromkeys(passed for x in layouts for passed in request.passed_limits(x))
    notes = _notes(listed, costs) + [f"It breaks a rule: {x}." for x in broken[:_MOST_NOTES]]
    if len(layouts) > 1 and not several:
        notes.insert(0, f"The file holds {len(layouts):,} layouts, and this is the first.")
    if inexact and not broken:
        notes.append(f"It is valid as a measured plan, though not exactly: {inexact[0][1][0]}.")
    notes += [f"It breaks {len(broken) - _MOST_NOTES:,} more."] * (len(broken) > _MOST_NOTES)
    return fields | {"feasible": not broken, "broken": broken, "notes": notes}


def as_result(request: BaseRequest[Any], listed: ListedLayouts) -> Solution | Front:
    """Return layouts as a result that can be saved and drawn, whatever rules they break."""
    kind = kind_of(request.problem)
    if len(listed.layouts) > 1 and len(request.problem.objectives) > 1:
        request = replace(request, weights=None)
    result = kind.load(kind.solver)(kind, request).given(listed.layouts)
    if listed.seats is None or isinstance(result, Front):
        return result
    return replace(result, layout=replace(result.layout, seats=listed.seats))


def _notes(listed: ListedLayouts, costs: Array) -> list[str]:
    """Note it if the file lists the inverse permutation, or states a wrong cost."""
    if listed.inverted:
        return [
            "The file lists the inverse permutation, each location's facility, "
            "and is read that way."
        ]
    pairs = zip(listed.stated, costs.tolist(), strict=True) if listed.stated else ()
    wrong = [
        (k, said, true) for k, (said, true) in enumerate(pairs, 1) if not same_costs(said, true)
    ]
    if not wrong:
        return []
    k, said, true = wrong[0]
    where = f" for {counted(len(wrong), 'point')}, first at point {k}" * (len(costs) > 1)
    return [
        f"The file states a wrong cost{where}: {' '.join(map(str, said))}, "
        f"where the true one is {' '.join(map(str, true))}."
    ]
