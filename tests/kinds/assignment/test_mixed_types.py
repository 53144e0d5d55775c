"""Integers beside tiny and huge fractions, in problems too large to be proven.

Each flow is a[i] + b[j]. The cost is then linear, and SciPy's assignment gives the optimum.
"""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import qaptain

pytestmark = pytest.mark.filterwarnings("ignore:Costs could overflow int64")
N = 20
UNITS = st.sampled_from([1, 1, 10**6, 1.0, 1e-6, 1e-10, 1e-19, 1e-170, 1e12, 1e30])
FEES = st.just(0) | UNITS
SEEDS = st.integers(0, 999)


def table(rng, unit, *shape):
    """Return integers for a unit that is an integer, and else fractions."""
    return rng.integers(1, 20, shape) * (unit if type(unit) is int else unit * rng.random(shape))


def linear_problem(seed, flow_units, distance_unit, rent_unit, fee_unit, **rules):
    """Return a problem, its start, and for each objective the cost of each placement."""
    rng = np.random.default_rng(seed)
    ends = [table(rng, unit, 2, N) for unit in flow_units]
    distance, rent = table(rng, distance_unit, N, N), table(rng, rent_unit, N, N)
    fees, start = table(rng, fee_unit, N), rng.permutation(N)
    problem = qaptain.Problem(
        [a[:, None] + b for a, b in ends], distance, placement_cost=rent, move_costs=fees, **rules
    )
    shared = rent + fees[:, None] * (start[:, None] != np.arange(N))
    out, back = distance.sum(axis=1, dtype=float), distance.sum(axis=0, dtype=float)
    return problem, start, [np.outer(a, out) + np.outer(b, back) + shared for a, b in ends]


def least(placements):
    return placements[linear_sum_assignment(placements)].sum()


@settings(max_examples=40)
@given(SEEDS, UNITS, UNITS, FEES, FEES, st.sampled_from([{}, {}, {"apart": [(0, 1)]}]))
@example(0, 1e-13, 1, 1, 0, {})
@example(0, 1e-13, 1, 0, 1, {})
@example(0, 1, 1e-19, 1, 1, {"apart": [(0, 1)]})
@example(0, 1e-170, 1e-170, 1.0, 0, {})
def test_one_objective(seed, flow, distance, rent, fee, rules):
    problem, start, (placements,) = linear_problem(seed, [flow], distance, rent, fee, **rules)
    found = qaptain.solve(problem, start=start, iterations=40, seed=1, workers=1)
    assert found.cost == pytest.approx(least(placements), rel=1e-6, abs=1e-300)


@settings(max_examples=15)
@given(SEEDS, UNITS, UNITS, UNITS, FEES, FEES)
@example(0, 1e-13, 1, 1, 1, 0)
@example(0, 1e-13, 1e-19, 1, 0, 1)
def test_a_front_has_the_best_of_each_weighted_sum(seed, one, two, distance, rent, fee):
    problem, start, placements = linear_problem(seed, [one, two], distance, rent, fee)
    front = qaptain.solve_pareto(problem, start=start, iterations=30, seed=1, workers=1)
    scales = np.array([least(table) or 1 for table in placements])
    for weights in np.array([[1, 0], [1, 1], [0, 1]]) / scales:
        best = least(np.tensordot(weights, placements, 1))
        assert (front.costs.astype(float) @ weights).min() == pytest.approx(best, rel=1e-6)
