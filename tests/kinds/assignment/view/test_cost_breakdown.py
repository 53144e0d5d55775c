"""The explanations, against trying every move."""

import numpy as np
import pytest
from support import KINDS, Case, assert_same_costs, matrices

from qaptain.kinds.assignment.view.cost_breakdown import Explanation


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("maximize", [False, True])
def test_each_best_other_location_is_the_best(kind, maximize):
    flow, distance = matrices(kind, 5, 1, 4)
    rent = np.random.default_rng(0).integers(30, size=(5, 4))
    case = Case([flow], [distance], rent, {4: 3}, ((0, 2),), [2, 1, 2, 1], maximize)
    problem, p, allowed = case.problem(), np.array([0, 0, 1, 2, 3]), set(case.allowed())
    explanation = Explanation(problem, p, {0: 1}, maximize)
    assert explanation.shares().sum() == pytest.approx(problem.cost(p))
    for i, found in enumerate(explanation.alternatives()):
        moves = [np.where(np.arange(5) == i, place, p) for place in range(4)]
        swaps = [np.where(np.arange(5) == j, p[i], moves[p[j]]) for j in range(5)]
        changes = [
            problem.cost(q) - problem.cost(p)
            for q in moves + swaps
            if q[i] != p[i] and tuple(q) in allowed
        ]
        assert (found is None) == (not changes)
        if found:
            assert_same_costs(found[2], (max if maximize else min)(changes))
