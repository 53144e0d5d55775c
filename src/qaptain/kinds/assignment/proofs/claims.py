"""What may be claimed of an answer. Nothing is claimed that rounding could have made false."""

import math
from fractions import Fraction
from typing import NamedTuple

from qaptain.core.arrays import Array, Number
from qaptain.engine.loop.state import SearchState
from qaptain.kinds.assignment.methods.exact.exact_arithmetic import descended, enumerated_optimum
from qaptain.kinds.assignment.methods.exact.lower_bounds import precision
from qaptain.kinds.assignment.model.costs import negative_mass
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.task.big_m import least_remainder
from qaptain.kinds.assignment.task.encoding import RequestEncoding

_TOLERANCE = 1e-9
"""With fractions, "optimal" means that nothing is better by this share of the answer's cost."""

_DOUBT = 1e-11  # with more rounding than this, a tiny problem is settled exactly


class Verdict(NamedTuple):
    """The answer to give, and what is proven of it."""

    assignment: Array
    optimal: bool
    bound: Fraction | None  # on the cost to minimise


def judge(request: Request, search: SearchState, found: Array) -> Verdict:
    """Say what the search has proven. Where its arithmetic was too coarse, finish exactly."""
    encoding = search.encoding
    if not isinstance(encoding, RequestEncoding):
        if search.bound is None:
            return Verdict(found, search.stop_reason == "optimal", None)
        # This is the sparse search. Its bounds are exact, but its costs may be rounded.
        optimal = search.proven and request.total(request.costs(found)) <= search.bound
        return Verdict(found, optimal, Fraction(search.bound) or None)
    optimal, bound, doubt = _proven(request, encoding, search, found)
    if search.proven and (doubt > _DOUBT or not optimal):
        if (best := enumerated_optimum(request)) is not None:
            return Verdict(best, True, None)
    coarse = encoding.stand_in or encoding.inexact
    if (
        coarse
        and not optimal
        and search.stop_reason in ("optimal", "finished", "iterations")
        and search.searched
    ):
        found = descended(request, found)
    return Verdict(found, bool(optimal), bound)


def _proven(
    request: Request, encoding: RequestEncoding, search: SearchState, found: Array
) -> tuple[bool, Fraction | None, float]:
    """Return whether the answer is optimal, a bound, and the share of its cost that is in doubt."""
    if search.bound is None:
        return False, None, 0.0
    searched, optimal, doubt = encoding.request, search.proven, 0.0
    bound = Fraction(encoding.scales[0]) * Fraction(search.bound) + Fraction(encoding.offsets[0])
    if not encoding.task.exact:
        cost = searched.minimised(searched.costs(found))[0]
        bound -= Fraction(_rounding(searched, cost))
        gap = Fraction(cost) - bound
        doubt = float(gap / abs(Fraction(cost))) if cost else math.inf if gap > 0 else 0.0
        optimal = optimal and (gap < 1 if isinstance(cost, int) else doubt <= _TOLERANCE)
    if encoding.stand_in:
        remainder = least_remainder(searched)
        if remainder is None:
            return False, None, doubt
        bound += remainder
        if remainder and not encoding.task.exact:
            doubt = math.inf  # huge entries are part of the cost, and may hide all the others
        optimal = (
            optimal
            and remainder
            == (request.exact_costs(found[None]) - searched.exact_costs(found[None]))[0]
        )
    if encoding.stand_in or abs(bound) > 2**53:
        cost = request.minimised(request.costs(found))[0]
        if isinstance(cost, float):  # the user's own pricing rounds too
            bound -= Fraction(_rounding(request, cost))
    return optimal, bound, doubt


def _rounding(request: Request, cost: Number) -> float:
    """Bound the rounding in any cost, or bound on one, that is no higher than ``cost``."""
    negative = 0.0
    for m, factor in request.factors[0].items():
        o, sign = request.cost_functions[m], 1 if factor > 0 else -1
        negative += abs(factor) * negative_mass(o.flow, o.distance, o.placement_cost, sign)
    return 16 * precision(len(request.problem.locations)) * (abs(cost) + 2 * negative)


def stated_bound(request: Request, verdict: Verdict, cost: Number) -> Number | None:
    """Return the bound as the user sees it: of the cost's type and sign."""
    if verdict.optimal:
        return cost
    if verdict.bound is None:
        return None
    bound = math.ceil(verdict.bound) if isinstance(cost, int) else float(verdict.bound)
    return request.signs[0] * min(bound, request.signs[0] * cost)
