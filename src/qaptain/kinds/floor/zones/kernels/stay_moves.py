"""Changes to which departments stay where the start has them."""

import math

from qaptain.core.arrays import Array
from qaptain.jit.compiler import helper, inline
from qaptain.jit.random_numbers import below, uniform
from qaptain.jit.simd import pointer
from qaptain.kinds.floor.zones.kernels.structures import (
    MISFIT,
    Hall,
    Plan,
    box_of,
    in_common,
    overlap,
    spot_of,
)


@inline
def _may_leave(hall: Hall, plan: Plan, i: int) -> bool:
    """Tell whether the limit on moves and the budget allow one more."""
    movers, fees = 1, hall.fee[i]
    for j in range(len(hall.area)):
        movers, fees = movers + (not plan.stays[j]), fees + hall.fee[j] * (not plan.stays[j])
    return movers <= hall.max_moved and fees <= hall.budget


@helper
def _draw(hall: Hall, plan: Plan, rng: Array, stays: int) -> int:
    """Draw a department that has left, or one that stays and rather one at fault, or else -1."""
    drawn, seen = -1, 0
    for i in range(len(hall.area)):
        if plan.stays[i] == stays and not hall.pinned[i]:
            odds = len(hall.area) if stays and plan.spots[i, MISFIT] else 1
            seen += odds
            drawn = i if below(rng, seen) < odds else drawn
    return drawn


@helper
def _send_home(hall: Hall, plan: Plan, rng: Array) -> None:
    """Send a department back, and as a rule also those that stand in its place, and in theirs."""
    stack, depth, chain = pointer(plan.stack, 0), 1, below(rng, 4) > 0
    stack[0] = _draw(hall, plan, rng, 0)
    if stack[0] < 0:
        return
    plan.stays[stack[0]] = 1
    while depth and chain:
        depth -= 1
        home = box_of(hall.home, stack[depth])
        for j in range(len(hall.area)):
            if not plan.stays[j] and overlap(home, spot_of(plan, j), hall.measuring_slack):
                plan.stays[j], stack[depth], depth = 1, j, depth + 1


@inline
def _companion(hall: Hall, plan: Plan, rng: Array, i: int) -> int:
    """Draw a department whose leaving may help another: one near it or its partner, or as large."""
    links, how, around = (
        hall.first_link[i + 1] - hall.first_link[i],
        below(rng, 4),
        spot_of(plan, i),
    )
    if how < 2 and links:
        around = spot_of(plan, hall.partner[hall.first_link[i] + below(rng, links)])
    best, least = -1, math.inf
    for j in range(len(hall.area)):
        if plan.stays[j] and not hall.pinned[j]:
            home = box_of(hall.home, j)
            gap = max(-in_common(home, around, 0), 0.0) + max(-in_common(home, around, 1), 0.0)
            unlike = abs(hall.area[j] - hall.area[i]) / hall.unit
            score = (0.2 * gap + 4 * unlike if how & 1 else gap) + hall.unit * uniform(rng)
            if score < least:
                best, least = j, score
    return best


@helper
def change_stays(hall: Hall, plan: Plan, rng: Array) -> None:
    """Let a few departments leave their places, or send some back, or both."""
    leaving = below(rng, 4)
    for _ in range(below(rng, 2) if leaving else 1):
        _send_home(hall, plan, rng)
    last = _draw(hall, plan, rng, 0) if below(rng, 3) == 0 else -1
    for _ in range(leaving):
        i = _draw(hall, plan, rng, 1) if last < 0 else _companion(hall, plan, rng, last)
        if i >= 0 and not _may_leave(hall, plan, i):
            _send_home(hall, plan, rng)
        if i >= 0 and _may_leave(hall, plan, i):
            plan.stays[i], last = 0, i if last < 0 or below(rng, 2) else last
