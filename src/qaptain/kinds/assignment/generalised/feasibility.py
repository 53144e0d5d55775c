"""Is there any layout that keeps the sizes and rules? If not, which of them clash?"""

import math
import time
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, either, listing, quoted
from qaptain.kinds.assignment.generalised.packing import Packing
from qaptain.kinds.assignment.model.constraints import Constraints
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.model.rules import Apart

_TRIES = 12
_LARGE_GROUP = 30
_MOST_ENTRIES = 2 * 10**6  # of the integer programme
_CLASH_SECONDS = 10


class Attempt(NamedTuple):
    """An assignment. ``feasible`` is True if it keeps every rule, and False if none can.

    It is None if neither is known.
    """

    assignment: Array
    feasible: bool | None


def first_layout(request: Request, seconds: float, hurried: bool = False) -> Attempt:
    """Seek any layout that keeps the rules, for about so long. A proven clash is an error.

    The greedy tries are all made, so that runs repeat, unless it is ``hurried`` by a time limit.
    """
    deadline = time.monotonic() + seconds if hurried else math.inf
    start = None if request.start is None else request.start[0]
    if start is not None and request.admitted(start[None])[0]:
        return Attempt(start, True)
    packing = Packing.of(request.problem.constraints, request)
    found = _attempt(packing, seconds, deadline)
    if found.feasible is False:
        raise InputError(_clash(request))
    return found


def _attempt(packing: Packing, seconds: float, deadline: float = math.inf) -> Attempt:
    if not packing.allowed.any(axis=1).all():
        return Attempt(np.zeros_like(packing.item), False)
    p, feasible = _greedy(packing, deadline)
    if feasible:
        return Attempt(p[packing.item], True)
    solved, verdict = _integer_programme(packing, seconds)
    return Attempt((p if solved is None else solved)[packing.item], verdict)


def _greedy(packing: Packing, deadline: float = math.inf) -> tuple[Array, bool]:
    """Place the items one by one. Those that find no place go first in the next try."""
    n, rng = len(packing.size), np.random.default_rng(0)
    places, rules = np.arange(len(packing.capacity)), [list[Any]() for _ in range(n)]
    for k, (members, rule) in enumerate(packing.groups):
        for i in members:
            rules[i].append((k, members, rule))
    quotas = [list[Any]() for _ in range(n)]
    for k, (counts, most) in enumerate(packing.quotas):
        for i, count in counts.items():
            quotas[i].append((k, count, most))
    urgency = (packing.allowed.sum(axis=1) == 1) * 1e3 + np.minimum(list(map(len, rules)), 1) / 2
    for attempt in range(_TRIES):
        p, room, stuck = np.full(n, -1), packing.capacity.copy(), []
        # For each large group: with how many of its placed members each location would clash.
        tallies: dict[int, Array] = {}
        shares = np.zeros((len(packing.quotas), len(places)), np.int32)
        wanted = _wanted_loads(packing, attempt)
        for i in np.argsort(-urgency, kind="stable"):
            # Overfilling is penalised most, or one location would get all the items that fit
            # nowhere.
            broken = np.where(packing.allowed[i], n * (room < packing.size[i]), np.inf)
            for k, members, rule in rules[i]:
                if len(members) > _LARGE_GROUP:
                    broken += tallies.get(k, 0)
                else:
                    for j in (j for j in members if p[j] >= 0):
                        broken += ~rule.allows(places, p[j], packing.distance)
            for k, count, most in quotas[i]:
                broken += shares[k] + count > most
            if broken.min():
                stuck.append(i)
            # Take the tightest fit, or in every other try the loosest. Staying put comes first.
            fit = (room if attempt % 2 else -room) * rng.uniform(1, 1 + 0.02 * attempt, len(room))
            best = np.flatnonzero(broken == broken.min())
            if packing.away is not None and (wanted is None or attempt < 2):
                best = best[packing.away[i, best] == packing.away[i, best].min()]
            if (
                wanted is not None
            ):  # fill the locations that are to be used evenly, up to their least
                load = packing.capacity - room
                fit = load - np.where(load > 0, packing.least, wanted)
            p[i] = best[fit[best].argmin()]
            room[p[i]] -= packing.size[i]
            for k, count, _ in quotas[i]:
                shares[k, p[i]] += count
            for k, members, rule in rules[i]:
                if len(members) > _LARGE_GROUP:
                    tallies[k] = tallies.get(k, 0) + ~rule.allows(places, p[i], packing.distance)
        if not stuck and ((kept := packing.keeps_limits(p)) or wanted is None):
            return p, kept
        if time.monotonic() > deadline:
            break
        urgency[stuck] += 1
    return p, False


def _wanted_loads(packing: Packing, attempt: int) -> Array | None:
    """With least loads, choose the locations to use: just enough, and a few more in later tries.

    Each of them wants its least load. The others get a load so far below 0 that they come last.
    """
    if not packing.least.any():
        return None
    total, pinned = (
        packing.size.sum(),
        packing.allowed[packing.allowed.sum(axis=1) == 1].any(axis=0),
    )
    usable = packing.capacity * (packing.least <= packing.capacity)
    order = np.lexsort((-usable, ~pinned))
    fewest = np.searchsorted(usable[order].cumsum(dtype=float), total) + 1
    most = np.searchsorted(packing.least[order].cumsum(dtype=float), total, "right")
    used = order[: max(min(fewest + attempt // 2, most), fewest)]
    wanted = np.full(len(order), -total)
    wanted[used] = packing.least[used]
    return wanted


def _integer_programme(packing: Packing, seconds: float) -> tuple[Array | None, bool | None]:
    """Ask HiGHS, with a variable for each item on each location, and for each location's use."""
    from scipy import optimize, sparse

    n, m = packing.allowed.shape
    members = sum(len(counts) for counts, _ in packing.quotas)
    if (3 * n + members + len(packing.pairs) * (m if packing.measured else 2)) * m > _MOST_ENTRIES:
        return None, None
    unit = max(packing.size.max(), 1)
    loads = sparse.kron(packing.size[None] / unit, sparse.eye_array(m))
    rows: list[tuple[Any, ...]] = [
        (sparse.kron(sparse.eye_array(n), np.ones((1, m))), 1, 1),
        (loads, -np.inf, packing.capacity / unit),
    ]
    for counts, most in packing.quotas:
        shares = np.bincount(list(counts), list(counts.values()), n)
        rows.append(
            (sparse.kron(sparse.coo_array(shares[None]), sparse.eye_array(m)), -np.inf, most)
        )
    if packing.fees is not None:
        dearest = max(packing.fees.max(), 1)
        rows.append((packing.fees.reshape(1, -1) / dearest, -np.inf, packing.budget / dearest))
    if packing.away is not None and packing.limits_moves:
        rows.append((packing.away.reshape(1, -1), -np.inf, packing.max_moved))
    if packing.groups:
        exclusions = [_exclusions(packing, *pair) for pair in packing.pairs.tolist()]
        rows.append((sparse.vstack(exclusions), -np.inf, 1))
    uses = m * bool(packing.least.any())
    if uses:
        rows = [
            (sparse.hstack([sparse.coo_array(x), sparse.coo_array((x.shape[0], m))]), *ends)
            for x, *ends in rows
        ]
        for limits, ends in (packing.capacity, (-np.inf, 0)), (packing.least, (0, np.inf)):
            rows.append((sparse.hstack([loads, sparse.diags_array(-limits / unit)]), *ends))
    answer = optimize.milp(
        np.zeros(n * m + uses),
        constraints=[optimize.LinearConstraint(*row) for row in rows],
        integrality=1,
        bounds=optimize.Bounds(0, np.r_[packing.allowed.ravel(), np.ones(uses)]),
        options={"time_limit": max(seconds, 0.05)},
    )
    if answer.x is None:
        return None, False if answer.status == 2 else None
    p = answer.x[: n * m].reshape(n, m).argmax(axis=1)
    # HiGHS has a looser tolerance on the loads than the check at the exit has.
    return p, True if packing.keeps_limits(p) else None


def _exclusions(packing: Packing, i: int, j: int, group: int) -> Any:
    """Return a constraint for each location: if i is there, j is nowhere that the rule forbids."""
    from scipy import sparse

    n, m = packing.allowed.shape
    places, rule = np.arange(m), packing.groups[group][1]
    here, there = (
        (places, places)
        if isinstance(rule, Apart)
        else np.nonzero(~rule.allows(places[:, None], places, packing.distance))
    )
    cells = np.r_[places, here], np.r_[i * m + places, j * m + there]
    return sparse.coo_array((np.ones(len(cells[0])), cells), (m, n * m))


def _clash(request: Request) -> str:
    """Drop rules, many at a time and then fewer, for as long as the rest still clash."""
    constraints, max_moved = request.problem.constraints, request.max_moved
    limited: Any = (
        [] if constraints.banned is None else np.flatnonzero(constraints.banned.any(axis=1))
    )
    limits = {"moves": max_moved, "budget": request.budget, "least": constraints.at_least}
    needed: list[tuple[str, Any]] = [(kind, x) for kind, x in limits.items() if x is not None]
    needed += [("banned", i) for i in limited] + [("fixed", i) for i in constraints.fixed]
    needed += [("between", rule) for rule in constraints.between]

    def clashes(conditions: list[tuple[str, Any]]) -> bool:
        kept = {
            kind: [x for k, x in conditions if k == kind]
            for kind in (*limits, "banned", "fixed", "between")
        }
        rows = np.isin(np.arange(len(constraints.facilities)), kept["banned"])[:, None]
        fewer = replace(
            constraints,
            fixed={i: constraints.fixed[i] for i in kept["fixed"]},
            banned=None if constraints.banned is None else constraints.banned & rows,
            between=tuple(kept["between"]),
            at_least=constraints.at_least if kept["least"] else None,
        )
        moves, budget = (next(iter(kept[kind]), None) for kind in ("moves", "budget"))
        packing = Packing.of(fewer, replace(request, max_moved=moves, budget=budget))
        return _attempt(packing, 1).feasible is False

    deadline, size = time.monotonic() + _CLASH_SECONDS, len(needed)
    while size:
        k = 0
        while k < len(needed) and time.monotonic() < deadline:
            if clashes(rest := needed[:k] + needed[k + size :]):
                needed = rest
            else:
                k += size
        size //= 2
    if not needed:
        return (
            "The sizes cannot be packed into the capacities. Raise a capacity, or add a location."
        )
    asked = "; ".join(_describe(constraints, *condition) for condition in needed[:12])
    more = f"; and {len(needed) - 12:,} more" * (len(needed) > 12)
    return (
        f"No layout can keep all of these, within the capacities: {asked}{more}. Lift one of them."
    )


def _describe(constraints: Constraints, kind: str, which: Any) -> str:
    who, where = constraints.facilities, constraints.locations.labels
    if kind == "between":
        return which.describe(who)
    if kind == "moves":
        return f"at most {which} may move"
    if kind == "budget":
        return f"moving may cost at most {which:,.10g}"
    if kind == "least":
        loads = either(f"{x:,.10g}" for x in np.unique(which[which > 0]))
        return f"a location holds none or at least {loads}"
    if kind == "fixed":
        return f"{quoted(who.labels[which])} is fixed to {quoted(where[constraints.fixed[which]])}"
    assert constraints.banned is not None
    left = listing(where[k] for k in np.flatnonzero(~constraints.banned[which]))
    return f"{quoted(who.labels[which])} may only take {left}"
