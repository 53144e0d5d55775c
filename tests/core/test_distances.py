"""Distances that follow from a rule, against independent answers."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist
from support import plain_cost

import qaptain
from qaptain import distances

SIZES = st.lists(st.integers(1, 5), min_size=1, max_size=3)
SEEDS = st.integers(0, 10**6)


def agrees(rule, expected):
    """Check the matrix, single pairs, and the ceiling that overflow is judged by."""
    np.testing.assert_allclose(np.asarray(rule), expected, rtol=1e-9, atol=1e-6)
    here, there = np.random.default_rng(0).integers(len(rule), size=(2, 20))
    np.testing.assert_allclose(rule[here, there], expected[here, there], rtol=1e-9, atol=1e-6)
    assert rule[0, len(rule) - 1] == pytest.approx(expected[0, -1], abs=1e-6)
    assert rule.ceiling >= expected.max() - 1e-6


@given(SIZES, st.booleans())
def test_grids_and_tori_are_shortest_paths(sizes, wraps):
    cells = list(product(*map(range, sizes)))
    links = np.zeros((len(cells),) * 2)
    for (k, cell), axis in product(enumerate(cells), range(len(sizes))):
        if wraps or cell[axis] + 1 < sizes[axis]:
            after = (*cell[:axis], (cell[axis] + 1) % sizes[axis], *cell[axis + 1 :])
            links[k, cells.index(after)] = 1
    rule = (distances.torus if wraps else distances.grid)(*sizes)
    agrees(rule, shortest_path(links, directed=False))
    assert rule.dtype == np.int64


@given(SIZES, SEEDS)
def test_a_hierarchy_goes_by_the_highest_level_that_differs(sizes, seed):
    lengths = np.random.default_rng(seed).integers(0, 100, len(sizes)).tolist()
    cells = list(product(*map(range, sizes)))
    expected = [
        [next((d for d, x, y in zip(lengths, a, b, strict=True) if x != y), 0) for b in cells]
        for a in cells
    ]
    agrees(distances.hierarchy(sizes, lengths), np.array(expected))


@given(st.integers(1, 4), st.sampled_from(["manhattan", "euclidean", "chebyshev"]), SEEDS)
def test_points_agree_with_scipy(axes, metric, seed):
    rng = np.random.default_rng(seed)
    points = rng.integers(-50, 50, (12, axes)) * (1, 0.37)[seed % 2]
    rule, order = distances.points(points, metric), rng.permutation(12)
    expected = cdist(points, points, metric.replace("manhattan", "cityblock"))
    agrees(rule, expected)
    agrees(rule.reordered(order), expected[np.ix_(order, order)])


@given(SEEDS)
def test_great_circles_agree_with_the_haversine(seed):
    degrees = np.random.default_rng(seed).uniform([-90, -180], [90, 180], (10, 2))
    north, east = np.radians(degrees).T
    turn = np.sin((north[:, None] - north) / 2) ** 2
    turn += np.outer(np.cos(north), np.cos(north)) * np.sin((east[:, None] - east) / 2) ** 2
    agrees(distances.points(degrees, "great-circle"), 2 * 6371.0088 * np.arcsin(np.sqrt(turn)))


@given(SIZES, st.integers(1, 40))
def test_no_two_locations_are_drawn_in_one_place(sizes, more):
    shape = [more, *sizes]
    for rule in distances.grid(*shape), distances.hierarchy(shape, shape), distances.grid(more):
        assert len(np.unique(rule.drawing()[0], axis=0)) == len(rule)


@pytest.mark.parametrize("scale", [1, 0.37, 10**16])
@pytest.mark.parametrize(
    "rule",
    [
        distances.grid(21, 20),
        distances.torus(7, 6, 10),
        distances.hierarchy([7, 6, 10], [100, 10, 1]),
        distances.points(np.random.default_rng(0).random((420, 2)), "euclidean"),
    ],
    ids=repr,
)
def test_a_compact_problem_costs_what_its_matrices_do(rule, scale):
    rng = np.random.default_rng(1)
    flow = rng.integers(-3, 9, (400, 400)) * (rng.random((400, 400)) < 0.01) * scale
    p, problem = rng.permutation(420)[:400], qaptain.Problem(sparse.coo_array(flow), rule)
    expected = plain_cost(flow, rule, p)
    assert problem.cost_functions[0].compact
    assert problem.cost(p) == (expected if type(expected) is int else pytest.approx(expected))
    np.testing.assert_array_equal(problem.flow, flow)
    assert type(problem.flow) is type(problem.distance) is np.ndarray


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: distances.grid(4, 0), "1 or more"),
        (lambda: distances.torus(3000, 3000), "limit of 4,000,000"),
        (lambda: distances.hierarchy([2, 2], [1]), "2 levels but 1 distance"),
        (lambda: distances.hierarchy([2, 2], [5, -1]), "level 2"),
        (lambda: distances.points([[0, 1], [np.nan, 2]]), "row 1, column 0"),
        (lambda: distances.points([[0, 1]], "euclid"), 'Did you mean "euclidean"'),
        (lambda: np.asarray(distances.grid(101, 100)), "limit of 10,000"),
    ],
)
def test_bad_rules_are_named(make, message):
    with pytest.raises(qaptain.InputError, match=message):
        make()
