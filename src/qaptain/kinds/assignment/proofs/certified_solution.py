"""What ``certify`` adds to a solution, or to a layout from elsewhere."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.results import Solution
from qaptain.engine.loop.progress import Progress
from qaptain.engine.loop.settings import Settings
from qaptain.engine.loop.stopping import STOPPED_BY_USER
from qaptain.kinds.assignment.model.request import Request


def certified(found: Solution, request: Request, seconds: float, settings: Settings) -> Solution:
    """Tighten a solution's bound, unless it is proven or its search was told to stop."""
    from qaptain.kinds.assignment.proofs.certificate import Certificate

    if found.optimal or found.stop_reason in STOPPED_BY_USER:
        return found
    side = "upper_bound" if request.signs[0] < 0 else "lower_bound"
    certificate = Certificate(request, found.assignment, getattr(found, side))
    certificate.tighten(seconds, replace(settings, seed=found.seed))
    changes: dict[str, Any] = {"optimal": certificate.optimal, "certify_time": certificate.seconds}
    if (best := certificate.assignment) is not None and not np.array_equal(best, found.assignment):
        cost = request.total(costs := request.costs(best))
        history = [*found.history, (found.runtime, cost)]
        changes |= {
            "layout": found.layout.holding(best),
            "cost": cost,
            "costs": costs,
            "history": history,
        }
        changes |= {"restarts_at_best": 0, "time_to_best": found.runtime, "searched": True}
    if certificate.stop_reason in STOPPED_BY_USER:
        changes["stop_reason"] = certificate.stop_reason
    changes[side] = certificate.bound_for(changes.get("cost", found.cost))
    return replace(found, **changes)


def certified_fields(
    request: Request, layout: Array, seconds: float, callback: Callable[[Progress], Any] | None
) -> dict[str, Any]:
    """Return what ``evaluate`` says of a layout's gap, with the best cost that turned up."""
    from qaptain.kinds.assignment.proofs.certificate import Certificate

    certificate = Certificate(request, None if request.breaches(layout) else layout, None)
    certificate.tighten(seconds, Settings(seed=1, callback=callback))
    best = certificate.assignment
    cost = request.total(request.costs(layout if best is None else best))
    bound, maximizing = certificate.bound_for(cost), request.signs[0] < 0
    own = best is not None and np.array_equal(best, layout)
    return {
        "lower_bound": None if maximizing else bound,
        "upper_bound": bound if maximizing else None,
        "optimal": certificate.optimal and own,
        "better_cost": None if own or best is None else cost,
        "certify_time": certificate.seconds,
        "stop_reason": certificate.stop_reason,
    }
