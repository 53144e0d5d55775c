"""Rows, against brute force."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qaptain
from qaptain import InputError, RowProblem
from qaptain.kinds.rows import methods as method


def all_costs(flows, lengths, rows):
    """Price every order of the machines and the ends of the rows."""
    costs = []
    for order in set(itertools.permutations([*range(len(lengths)), *[None] * (rows - 1)])):
        x, end = np.zeros(len(lengths)), 0
        for i in order:
            if i is not None:
                x[i] = end + lengths[i] / 2
            end = 0 if i is None else end + lengths[i]
        costs.append((flows * abs(x[:, None] - x)).sum(axis=(1, 2)))
    return np.array(costs)


def assert_valid(boxes, lengths, rows):
    assert boxes[:, 2:].tolist() == [[length, 1] for length in lengths]
    assert set(boxes[:, 1]) <= set(range(rows))
    for y in set(boxes[:, 1]):
        x, _, length, _ = np.array(sorted(boxes[boxes[:, 1] == y].tolist())).T
        assert x == pytest.approx(np.cumsum(length) - length)


@st.composite
def small(draw, objectives):
    rows, rng = draw(st.integers(1, 3)), np.random.default_rng(draw(st.integers(0, 999)))
    n = draw(st.integers(1, 7 - rows))
    flows = rng.integers(draw(st.sampled_from([0, -4])), 9, (objectives, n, n))
    return flows, rng.integers(1, 9, n) * draw(st.sampled_from([1, 0.37])), rows


@settings(max_examples=100)
@given(small(1), st.booleans())
def test_the_optimum_is_found_and_one_row_is_proven(case, proving):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(method, "MOST_PROVEN", 22 * proving)
        solution = qaptain.solve(RowProblem(*case), iterations=2, seed=0, workers=1)
    best = all_costs(*case).min()
    assert_valid(solution.rectangles, *case[1:])
    assert solution.cost == pytest.approx(best)
    assert solution.optimal == (proving and min(case[2], len(case[1])) == 1) or abs(best) < 1e-9


@settings(max_examples=15)
@given(small(2))
def test_a_front_is_whole(case):
    front = qaptain.solve_pareto(RowProblem(*case), iterations=12, seed=0, workers=1)
    for point in all_costs(*case):
        assert (front.costs <= point + 1e-9).all(axis=1).any()
    for layout in front:
        assert_valid(layout.rectangles, *case[1:])


def test_annealing_agrees_with_the_proof_at_twenty(monkeypatch):
    rng = np.random.default_rng(0)
    problem = RowProblem(rng.integers(9, size=(20, 20)), rng.integers(1, 9, 20))
    proven = qaptain.solve(problem)
    monkeypatch.setattr(method, "MOST_PROVEN", 0)
    assert (qaptain.solve(problem, iterations=10, seed=1).cost, True) == (
        proven.cost,
        proven.optimal,
    )


def test_the_check_names_gaps_and_wrong_rows():
    broken = RowProblem(np.ones((3, 3)), [1, 2, 3]).breaches(
        [[0, 0, 1, 1], [2, 0, 2, 1], [0, 1, 4, 1]]
    )
    assert broken == [
        '"2" is 4 x 1, not 3 x 1',
        '"2" has a y of 1, which is no row from 0 to 0',
        '"1" starts at 2, but its row has reached 1',
    ]


@pytest.mark.parametrize(
    ("lengths", "rows", "options", "message"),
    [
        ([1, 0], 1, {}, 'length of "1" must be a number above 0'),
        ([1], 1, {}, "1 lengths for 2"),
        ([1, 2], 0, {}, "rows must be a whole number"),
        ([1, 2], 1, {"method": "tabu"}, "cannot lay out"),
        ([1, 2], 1, {"max_moved": 1}, "max_moved cannot be used with rows"),
        ([1, 2], 1, {"start": [0, 1]}, "x, y, width and height"),
    ],
)
def test_bad_input_is_named(lengths, rows, options, message):
    with pytest.raises(InputError, match=message):
        qaptain.solve(RowProblem(np.ones((2, 2)), lengths, rows), **options)
