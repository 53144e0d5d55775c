"""Running the search that a problem needs: over permutations, or with sizes and rules."""

from dataclasses import replace

from qaptain.core.errors import Infeasible, InputError, quoted
from qaptain.engine.formulation import LowerBound
from qaptain.engine.loop.main_loop import run_search
from qaptain.engine.loop.settings import Settings
from qaptain.engine.loop.state import SearchState
from qaptain.kinds.assignment.methods.exact.lower_bounds import bound_seconds, lower_bound
from qaptain.kinds.assignment.methods.forage.multi_objective import ParetoForage
from qaptain.kinds.assignment.methods.forage.quick import QuickForage
from qaptain.kinds.assignment.methods.forage.single_objective import Forage
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.task.formulation import QapFormulation
from qaptain.kinds.assignment.task.method import Method

_LAST_TRY_SECONDS = 10
_MOST_PLACES = 500


def _is_spacious(request: Request, method: Method) -> bool:
    """Tell whether so many places are spare that a permutation of them all would be wasteful."""
    rules = request.problem.constraints
    return (
        type(method) in (Forage, ParetoForage)
        and rules.room.sum() > max(_MOST_PLACES, 8 * len(rules.free))
        and not any(o.integral and o.ceiling >= 2.0**50 for o in request.cost_functions)
    )


def run_assignment(request: Request, method: Method, settings: Settings) -> SearchState:
    """Search, and return only once every solution keeps every rule."""
    if not request.problem.constraints.generalised and not _is_spacious(request, method):
        unbounded = method.several_objectives or isinstance(method, QuickForage)
        bounder = None if unbounded else LowerBound(bound_seconds, lower_bound)
        return run_search(QapFormulation(request), method, settings, bounder)
    # These kernels load only for a problem that needs them.
    from qaptain.kinds.assignment.generalised.feasibility import first_layout
    from qaptain.kinds.assignment.generalised.formulation import GqapFormulation
    from qaptain.kinds.assignment.generalised.methods.multi_objective import GeneralisedParetoForage
    from qaptain.kinds.assignment.generalised.methods.single_objective import GeneralisedForage

    if method.name != "forage":
        raise InputError(
            f"The method {quoted(method.name)} cannot honour sizes, or rules between facilities. "
            'Use "forage", which also proves the optimum of a small problem.'
        )
    general = GeneralisedParetoForage() if method.several_objectives else GeneralisedForage()
    formulation = GqapFormulation(request, min((settings.time_limit or 8) / 4, 2))
    search = run_search(formulation, general, settings)
    closest = search.solutions()[0]
    if request.admitted(closest[None])[0]:
        return search
    if search.stop_reason not in ("interrupted", "callback"):
        found = first_layout(request, min(max(search.elapsed, 2), _LAST_TRY_SECONDS))
        if found.feasible:
            formulation.fallback = found.assignment
            again = replace(
                settings,
                time_limit=None,
                iterations=25,
                checkpoint=None,
                cluster=None,
                seed=search.statistics.seed,
            )
            polished = run_search(formulation, general, again)
            polished.stop_reason, polished.settings = search.stop_reason, settings
            polished.statistics.runtime = search.elapsed
            return polished
    raise Infeasible(request.breaches(closest), closest)
