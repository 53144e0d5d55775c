"""Choosing the search that a problem needs: sparse, over permutations, or with sizes and rules."""

from qaptain.core.errors import MAX_LOCATIONS, InputError, quoted
from qaptain.engine.formulation import LowerBound
from qaptain.engine.loop.settings import Settings
from qaptain.engine.method import DEFAULT
from qaptain.engine.stages import Ending, Stage
from qaptain.kinds.assignment.methods.exact.lower_bounds import bound_seconds, lower_bound
from qaptain.kinds.assignment.methods.forage.multi_objective import ParetoForage
from qaptain.kinds.assignment.methods.forage.quick import QuickForage
from qaptain.kinds.assignment.methods.forage.single_objective import Forage
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.sparse.suitability import is_searched_sparse
from qaptain.kinds.assignment.task.formulation import QapFormulation
from qaptain.kinds.assignment.task.method import Method

_LAST_TRY_SECONDS = 10
_LAST_TRY_ITERATIONS = 25
_MOST_PLACES = 500


def _is_spacious(request: Request, method: Method) -> bool:
    """Tell whether so many places are spare that a permutation of them all would be wasteful."""
    rules = request.problem.constraints
    return (
        type(method) in (Forage, ParetoForage)
        and rules.room.sum() > max(_MOST_PLACES, 8 * len(rules.free))
        and not any(o.integral and o.ceiling >= 2.0**50 for o in request.cost_functions)
    )


def _sparse_stage(request: Request) -> Stage:
    # These kernels load only for a problem that needs them.
    from qaptain.kinds.assignment.sparse.formulation import SparseFormulation
    from qaptain.kinds.assignment.sparse.method import SharedForage, SparseForage
    from qaptain.kinds.assignment.sparse.task import SHARED_FROM

    shared = len(request.problem.constraints.free) >= SHARED_FROM
    method = SharedForage() if shared else SparseForage()
    small = max(len(request.problem.facilities), len(request.problem.locations)) <= MAX_LOCATIONS
    return Stage(
        SparseFormulation(request), method, known_as=request.fingerprint if small else None
    )


def first_stage(request: Request, method: Method, settings: Settings) -> Stage:
    """Return the stage that a search begins with."""
    if is_searched_sparse(request, method):
        return _sparse_stage(request)
    if not request.generalised and not _is_spacious(request, method):
        unbounded = method.several_objectives or isinstance(method, QuickForage)
        bounder = None if unbounded else LowerBound(bound_seconds, lower_bound)
        return Stage(QapFormulation(request), method, bounder)
    # These kernels load only for a problem that needs them.
    from qaptain.kinds.assignment.generalised.feasibility import first_layout
    from qaptain.kinds.assignment.generalised.formulation import GqapFormulation
    from qaptain.kinds.assignment.generalised.methods.multi_objective import (
        GeneralisedParetoAnnealing,
    )
    from qaptain.kinds.assignment.generalised.methods.single_objective import GeneralisedAnnealing

    if method.name != DEFAULT:
        raise InputError(
            f"The method {quoted(method.name)} cannot honour sizes, rules between facilities, "
            "least loads or a budget. "
            'Use "forage", which also proves the optimum of a small problem.'
        )
    general = GeneralisedParetoAnnealing() if method.several_objectives else GeneralisedAnnealing()
    seconds = min((settings.time_limit or 8) / 4, 2)

    def last_resort(ending: Ending) -> Stage | None:
        """If annealing ends on a broken rule, seek any valid layout, and improve that a little."""
        if request.admitted(ending.solutions[:1])[0]:
            return None
        found = first_layout(request, min(max(ending.statistics.runtime, 2), _LAST_TRY_SECONDS))
        if not found.feasible:
            return None
        formulation = GqapFormulation(request, seconds)
        formulation.fallback = found.assignment
        return Stage(formulation, general, overtime=_LAST_TRY_ITERATIONS)

    hurried = settings.time_limit is not None
    return Stage(GqapFormulation(request, seconds, hurried), general, following=last_resort)
