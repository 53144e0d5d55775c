"""A problem in the arrays that the kernels take."""

import math

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, listing
from qaptain.core.request import BaseRequest, times_moves_count
from qaptain.kinds.floor.model.boxes import boxes_of, overlapping
from qaptain.kinds.floor.model.breaches import Inspection
from qaptain.kinds.floor.model.layout import MOST_AISLES
from qaptain.kinds.floor.model.problem import FloorProblem
from qaptain.kinds.floor.model.rules import Adjacent, Apart, Near
from qaptain.kinds.floor.model.walks import walks_in
from qaptain.kinds.floor.zones.kernels.structures import ADJACENT, APART, NEAR, NOT_BOTH_STAY, Hall
from qaptain.kinds.rectangles.layout import differing

MOST_NODES = 6000
_RULES = {Adjacent: ADJACENT, Apart: APART, Near: NEAR}


def counts_moves(request: BaseRequest[FloorProblem]) -> bool:
    """Tell whether it matters which departments leave their places in the start."""
    problem = request.problem
    limited = request.max_moved is not None and request.max_moved < len(problem.facilities)
    return request.start is not None and (limited or problem.move_costs is not None)


def hall_of(request: BaseRequest[FloorProblem], flows: Array) -> Hall:
    """Return the hall of a request. ``flows`` has both directions added, for each cost."""
    problem, building, n = request.problem, request.problem.building, flows.shape[1]
    pinned, keeps = ~np.isnan(problem.pinned[:, 0]), counts_moves(request)
    start = problem.home if keeps and problem.home is not None else np.zeros((n, 4))
    home = np.where(pinned[:, None], problem.pinned, start)
    home_misfit, clashes = _faults_at_home(problem, home) if keeps else (np.zeros(n), [])
    fees = np.zeros(n) if problem.move_costs is None else problem.move_costs
    forced = pinned & differing(home, start) & keeps
    max_moved, budget = _left_after(request, forced, fees)
    sides = np.array([sorted(problem.dimensions.get(i, (0, 0))) for i in range(n)], float)
    rules = [(_RULES[type(rule)], rule.one, rule.two) for rule in problem.rules] + clashes
    tails, heads = np.nonzero(linked := flows.any(axis=0))
    pairs, lower = np.zeros((n, n), np.int32), np.nonzero(np.tril(linked))
    pairs[lower] = np.arange(len(lower[0]))
    unit, snap = math.sqrt(problem.areas[problem.departments].mean()), problem.snap or 0.0
    width = building.aisle_width or 0.0
    aisles = min(len(building.aisles) + (8 + int(4 * math.sqrt(n))) * bool(width), MOST_AISLES)
    # A pillar that is given as a point has some thickness, so no edge may run through it.
    clearance = 10 * building.slack * (building.pillars[:, 2:3] == 0)
    if (nodes := _given_nodes(problem)) > MOST_NODES:
        raise InputError(
            f"The edges of the aisles, and the points, line up so little that they cross at "
            f"{nodes:,} places in the aisles, past the limit of {MOST_NODES:,}. Draw fewer "
            "aisles, or line them up."
        )
    obstacles = len(building.blocked) + aisles + (n if keeps else int(pinned.sum()))
    given = boxes_of(building.aisles)
    crossings = int(np.triu(overlapping(given, given, -building.slack), 1).sum())
    return Hall(
        outline=building.outline[0].astype(float),
        blocked=boxes_of(building.blocked),
        outside=building.outside.copy(),
        pillars=boxes_of(building.pillars) + clearance * np.array([-1, -1, 1, 1]),
        given=given,
        given_piece=_first_of_piece(problem),
        aisle_width=math.ceil(width / snap - 1e-9) * snap if snap else width,
        has_aisles=building.has_aisles,
        euclidean=problem.metric == "euclidean",
        snap=snap,
        step=snap or _round_length(unit / 20),
        unit=unit,
        slack=building.slack,
        measuring_slack=building.measuring_slack,
        area=problem.areas.copy(),
        least_side=np.where(sides[:, 0] > 0, sides[:, 0], problem.least_sides),
        max_aspect=np.where(problem.max_aspect > 0, problem.max_aspect, np.inf),
        sides=sides,
        on_wall=np.isin(np.arange(n), problem.on_wall),
        pinned=pinned,
        home=boxes_of(home),
        home_misfit=home_misfit,
        home_slack=_home_slack(problem, home, request.start if keeps else None),
        counts_moves=keeps,
        max_moved=max_moved,
        budget=budget,
        fee=fees * (forced | ~pinned) * float(keeps),
        fee_factor=float(times_moves_count(request.weights)),
        rules=np.array(rules, np.int32).reshape(-1, 3),
        rule_lengths=np.array([rule.distance for rule in problem.rules] + [0.0] * len(clashes)),
        first_link=np.searchsorted(tails, np.arange(n + 1)).astype(np.int32),
        partner=heads.astype(np.int32),
        pair=(pairs + pairs.T)[tails, heads],
        flows=np.ascontiguousarray(flows[:, lower[0], lower[1]]),
        most_aisles=aisles,
        most_zones=4 + 2 * obstacles + crossings,
        most_nodes=min((2 * aisles + len(problem.points)) ** 2, max(3 * nodes, 4000), MOST_NODES),
    )


def _left_after(
    request: BaseRequest[FloorProblem], forced: Array, fees: Array
) -> tuple[int, float]:
    """Return the moves and the budget that are left, once what is fixed has gone to its pin."""
    n, spent = len(forced), float(fees @ forced)
    moves = (n if request.max_moved is None else min(request.max_moved, n)) - int(forced.sum())
    budget = request.most_spent - spent
    if moves < 0 or budget < 0:
        names = listing(request.problem.facilities[i] for i in np.flatnonzero(forced))
        excess = (
            f"is {counted(int(forced.sum()), 'move')}, over the limit of {request.max_moved}"
            if moves < 0
            else f"costs {spent:g}, over the budget of {request.budget:g}"
        )
        raise InputError(f"The start has {names} away from the fixed place. Going there {excess}.")
    return moves, budget


def _given_nodes(problem: FloorProblem) -> int:
    """Count the nodes of the given aisles' grid."""
    aisles, slack = boxes_of(problem.building.aisles), 2 * problem.building.slack
    corners = np.r_[aisles.reshape(-1, 2), np.reshape(list(problem.points.values()), (-1, 2))]
    across, up = (
        (aisles[:, [axis]] - slack <= lines) & (lines <= aisles[:, [2 + axis]] + slack)
        for axis, lines in enumerate(map(np.unique, corners.T))
    )
    return int((across.T.astype(np.float32) @ up.astype(np.float32) > 0).sum())


def _first_of_piece(problem: FloorProblem) -> Array:
    if not len(problem.building.aisles):
        return np.zeros(0, np.int32)
    pieces = walks_in(problem.building.aisles, problem.building.slack).pieces
    return (pieces[:, None] == pieces).argmax(axis=1).astype(np.int32)


def _home_slack(problem: FloorProblem, home: Array, starts: Array | None) -> Array:
    """Allow an error of measuring only to a department that is seen to have one."""
    layout = problem.layout(problem.checked(home, "The pins", ()) if starts is None else starts[0])
    exact, measured = (
        {at_fault for at_fault, _ in Inspection(problem, layout, np.full(len(home), x)).all()}
        for x in (False, True)
    )
    is_off = np.isin(np.arange(len(home)), [i for some in exact - measured for i in some])
    return np.where(is_off, problem.building.measuring_slack, problem.building.slack)


def _faults_at_home(problem: FloorProblem, home: Array) -> tuple[Array, list[tuple[int, int, int]]]:
    """Return who cannot stay where the start has it, and the pairs that cannot both stay."""
    layout = problem.layout(problem.checked(home, "The start", aisles=()))
    seen, misfit, clashes = (
        Inspection(problem, layout, np.ones(len(home), bool)),
        np.zeros(len(home)),
        [],
    )
    for (one, *other), _ in (*seen.sizes(), *seen.places()):
        misfit[one] += not other
        clashes += [(NOT_BOTH_STAY, one, two) for two in other]
    return misfit.clip(max=1), clashes


def _round_length(most: float) -> float:
    """Return the last of 1, 5, 10, 50 and so on that is not above a length."""
    power = 10.0 ** math.floor(math.log10(most))
    return 5 * power if 5 * power <= most else power
