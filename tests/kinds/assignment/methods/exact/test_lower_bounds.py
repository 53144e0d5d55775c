"""The bounds and the linear assignment, against brute force and SciPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment
from support import KINDS, Case, reduced

from qaptain.kinds.assignment.kernels.linear_assignment import assign
from qaptain.kinds.assignment.methods.exact import lower_bounds as bounds

HALT = np.zeros(1, np.uint8)


@settings(max_examples=200)
@given(st.sampled_from(KINDS), st.integers(2, 6), st.integers(0, 999), st.booleans())
def test_no_bound_passes_the_optimum(kind, n, seed, linear):
    case = Case.of(kind, n, seed)
    case.placement = np.random.default_rng(seed).integers(-9, 50, (n, n)) if linear else None
    reduction = reduced(case.problem())
    assert reduction.user_cost(bounds.lower_bound(reduction.task, HALT)) <= case.best() + 1e-9


def test_gilmore_lawler_on_a_worked_example():
    flow = np.array([[0, 0, 2], [0, 0, 3], [2, 3, 0]])
    distance = np.array([[0, 0, 1], [0, 0, 4], [1, 4, 0]])
    reduction = reduced(Case([flow], [distance]).problem())
    # The third facility on the first location pays 2 x 1, and the others then 0 and 2 x 1.
    assert reduction.user_cost(bounds.gilmore_lawler(reduction.task, HALT)) == 4


@given(st.integers(1, 12), st.integers(0, 4), st.integers(0, 999))
def test_linear_assignment_agrees_with_scipy(rows, spare, seed):
    costs = np.random.default_rng(seed).integers(-9, 9, (rows, rows + spare)).astype(float)
    scratch = np.zeros((3, rows + spare)), np.zeros((3, rows + spare), np.int64)
    expected = costs[linear_sum_assignment(costs)].sum()
    assert assign(costs, *costs.shape, *scratch, HALT) == pytest.approx(expected)
