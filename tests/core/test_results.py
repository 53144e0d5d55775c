"""Choosing from a front."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support import random_problem

import qaptain


def front_of(costs, maximize=(False, False)):
    front = qaptain.solve_pareto(random_problem(3, objectives=2), iterations=1)
    rows = front.layout.holding(np.zeros((len(costs), 3), int))
    return replace(
        front, costs=np.array(costs), layout=rows, objectives=("a", "b"), maximize=maximize
    )


COSTS = [[0, 100], [1, 60], [2, 20], [6, 10], [10, 0]]


def test_the_knee_does_not_depend_on_units():
    assert front_of(COSTS).pick().costs == (2, 20)
    assert front_of(np.multiply(COSTS, [10**9, 1])).pick().index == 2
    assert front_of(np.multiply(COSTS, [1, -1]), (False, True)).pick().index == 2


def test_weights_and_limits():
    front = front_of(COSTS)
    assert front.pick(weights=[1, 1]).costs == (10, 0)
    assert front.pick(weights={"a": 100, "b": 1}).costs == (0, 100)
    assert front.pick(weights=[0, 1], limits={"a": 6}).costs == (6, 10)
    assert [point.index for point in front.sample(3)] == [0, 2, 4]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": [1]}, "1 value for 2 objectives"),
        ({"weights": [1, -1]}, "not negative"),
        ({"weights": [0, 0]}, "all 0"),
        ({"limits": [1, 50]}, 'limit of 50 on "b".*best is 60'),
        ({"limits": {"c": 1}}, "not among the objectives"),
    ],
)
def test_a_choice_that_cannot_be_made_says_why(options, message):
    with pytest.raises(qaptain.InputError, match=message):
        front_of(COSTS).pick(**options)


def test_indices_find_what_has_no_names():
    found = qaptain.solve(random_problem(4), start=[0, 1, 2, 3])
    p, where = found.assignment.tolist(), found.location_of
    plain = {str(i): str(k) for i, k in enumerate(p)}
    assert (where, repr(where), json.dumps(where)) == (plain, repr(plain), json.dumps(plain))
    assert pickle.loads(pickle.dumps(where))[0] == where[0] == where["0"] == str(p[0])
    assert (where.get(np.int64(3)), 3 in where, where.get(4)) == (str(p[3]), True, None)
    assert found.facilities_at[p[2]] == ["2"]
    assert [i in found.moved for i in range(4)] == [i != k for i, k in enumerate(p)]
    assert pd.Series(["0", "nobody"]).map(where).isna().tolist() == [False, True]
    # Among names that count from 1, an integer could be a name or an index.
    named = qaptain.solve(qaptain.Problem(*np.ones((2, 2, 2)), facilities=["1", "2"]))
    assert 1 not in named.location_of
