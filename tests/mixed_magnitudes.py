"""Small problems whose entries differ hugely in size, and the check of what is claimed of them."""

from fractions import Fraction

import numpy as np
from hypothesis import strategies as st
from support import Case

import qaptain


def exact(case, p):
    """The definition, in fractions. It is negated if the case maximises."""
    flow, distance = case.flows[0].tolist(), case.distances[0].tolist()
    n = len(p)
    cost = sum(
        Fraction(flow[i][j]) * Fraction(distance[p[i]][p[j]])
        for i in range(n)
        for j in range(n)
        if flow[i][j]
    )
    if case.placement is not None:
        cost += sum(Fraction(case.placement[i, p[i]].item()) for i in range(n))
    return -cost if case.maximize else cost


def assert_honest(case, solution, best, slack=1e-9):
    found, sign = exact(case, solution.assignment), -1 if case.maximize else 1
    slack = 0 if isinstance(solution.cost, int) else Fraction(slack) * abs(best)
    bound = solution.upper_bound if case.maximize else solution.lower_bound
    assert bound is None or sign * Fraction(bound) <= best + slack
    assert not solution.optimal or found <= best + slack
    assert solution.stop_reason != "optimal" or solution.optimal
    return found <= best + slack


@st.composite
def mixed(draw, sizes=(2, 5)):
    n, spare, whole = draw(st.integers(*sizes)), draw(st.integers(0, 1)), draw(st.booleans())
    rng = np.random.default_rng(draw(st.integers(0, 9999)))
    low = draw(st.sampled_from([0, 0, 1, -9]))
    tables = [rng.integers(low, 9, shape) for shape in ((n, n), (n + spare,) * 2, (n, n + spare))]
    if not whole:
        tables = [table * rng.random(table.shape) for table in tables]
    tables[0] *= rng.random((n, n)) < draw(st.sampled_from([0.4, 1]))
    huge = (
        [10**9, 10**15, 10**17, 2**62, 2**63 - 1] if whole else [1e-20, 1e7, 1e13, 1e16, 1e22, 1e30]
    )
    for _ in range(draw(st.integers(1, 4))):
        table, size = tables[draw(st.integers(0, 2))], draw(st.sampled_from(huge))
        how = draw(st.sampled_from(["entry", "entry", "minus", "row", "all", "times"]))
        i, j = (rng.integers(k) for k in table.shape)
        if how in ("entry", "minus"):
            table[i, j] = size if how == "entry" else -size
        elif abs(table).max() < 10:
            at = i if how == "row" else slice(None)
            table[at] = (
                table[at] * (size // 16 or size) + rng.integers(2, size=table[at].shape)
                if how == "times"
                else size - abs(table[at])
            )
    placements = st.tuples(st.integers(0, n - 1), st.integers(0, n + spare - 1))
    case = Case([tables[0]], [tables[1]], tables[2] if draw(st.booleans()) else None)
    case.maximize = draw(st.booleans())
    case.capacities = draw(st.sampled_from([None, None, [2] + [1] * (n + spare - 1)]))
    if draw(st.booleans()):
        case.start, case.max_moved = list(range(n)), draw(st.none() | st.integers(0, n))
    case.fixed = dict(draw(st.lists(placements, max_size=1)))
    case.forbidden = tuple(draw(st.lists(placements, max_size=3)))
    return case


def solved(case, **options):
    return qaptain.solve(
        case.problem(), start=case.start, max_moved=case.max_moved, seed=0, **options
    )
