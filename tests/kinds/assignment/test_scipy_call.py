"""quadratic_assignment against SciPy's, and against brute force where SciPy's goes wrong."""

import re

import networkx as nx
import numpy as np
import pytest
from scipy import optimize, sparse
from support import Case, matrices, plain_cost

import qaptain
from qaptain import quadratic_assignment

A, B = matrices("asymmetric", 7, 0)


@pytest.mark.parametrize("method", ["faq", "2opt", "FAQ"])
@pytest.mark.parametrize("maximize", [False, True])
def test_it_is_never_worse_even_with_no_time(method, maximize):
    first, second = matrices("asymmetric", 20, 1)
    theirs, ours = (
        call(first, second, method, {"maximize": maximize, "rng": np.random.default_rng(1)} | more)
        for call, more in (
            (optimize.quadratic_assignment, {}),
            (quadratic_assignment, {"time_limit": 0}),
        )
    )
    assert (ours.fun - theirs.fun) * (-1 if maximize else 1) <= 0
    assert ours.fun == plain_cost(first, second, ours.col_ind)
    assert (type(ours), ours.keys()) == (type(theirs), theirs.keys())


@pytest.mark.parametrize("method", ["faq", "2opt", "forage"])
@pytest.mark.parametrize(
    "pins", [[[5, 0], [1, 6], [3, 2]], [[k, (k + 2) % 7] for k in (3, 1, 0, 6, 2, 5, 4)]]
)
def test_pins_need_not_be_sorted(method, pins):
    result = quadratic_assignment(A, B, method, {"partial_match": pins})
    assert all(result.col_ind[i] == k for i, k in pins)
    assert result.fun == Case([A], [B], fixed=dict(pins)).best()


def test_a_pin_overrides_a_guess():
    options = {"partial_match": [[0, 1]], "partial_guess": [[2, 1], [0, 3], [4, 4]]}
    result = quadratic_assignment(A, B, "2opt", options)
    assert result.fun == Case([A], [B], fixed={0: 1}).best()


@pytest.mark.parametrize(
    ("form", "factor"),
    [
        (np.uint8, 25),
        (np.int32, 10**5),
        (np.matrix, 1),
        (sparse.csr_matrix, 1),
        (sparse.coo_array, 1),
    ],
)
@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_narrow_types_and_other_containers(form, factor):
    result = quadratic_assignment(form(A * factor), form(B * factor), workers=1)
    assert result.fun == Case([A], [B]).best() * factor**2


def test_nothing_to_assign():
    result = quadratic_assignment(np.empty((0, 0)), np.empty((0, 0)))
    assert (result.col_ind.tolist(), result.fun, result.nit) == ([], 0, 0)


PAIRS = [[[0, 0]] * 8, [[0, 1, 2]], np.zeros((1, 2, 2)), [[-1, 0]], [[0, 7]], [[0, 1], [2, 1]]]


@pytest.mark.parametrize(
    "arguments",
    [
        (A[:3], B),
        (A, B[:3]),
        (A[:3, :3], B),
        (np.ones((2, 2, 2)), np.ones((2, 2, 2))),
        *((A, B, "faq", {"partial_match": pairs}) for pairs in PAIRS),
        *((A, B, "2opt", {"partial_guess": pairs}) for pairs in PAIRS),
        *(
            (A, B, "faq", bad)
            for bad in ({"P0": "x"}, {"P0": A}, {"maxiter": 0}, {"maxiter": 1.5}, {"tol": 0})
        ),
    ],
)
def test_errors_are_scipys(arguments):
    with pytest.raises((ValueError, TypeError)) as theirs:
        optimize.quadratic_assignment(*arguments)
    with pytest.raises(theirs.type, match=re.escape(str(theirs.value))):
        quadratic_assignment(*arguments)


@pytest.mark.parametrize("method", ["faq", "2opt", "tabu"])
@pytest.mark.filterwarnings("ignore:No search was made")
def test_an_unknown_option_warns(method):
    with pytest.warns(optimize.OptimizeWarning, match="Unknown solver options: colour") as caught:
        quadratic_assignment(A, B, method, {"colour": 1}, time_limit=0.01)
    assert method != "tabu" or issubclass(caught[0].category, qaptain.QaptainWarning)


def test_shuffle_input_leaves_no_trace_of_the_numbering():
    """A graph with many alike nodes must not seem easier to match with itself, as it is."""
    graph = nx.to_numpy_array(nx.gnm_random_graph(200, 120, seed=1))
    options, right = {"maximize": True, "shuffle_input": True, "rng": np.random.default_rng(0)}, []
    for order in np.arange(200), np.random.default_rng(0).permutation(200):
        copy = graph[np.ix_(order, order)]
        found = [quadratic_assignment(graph, copy, options=options) for _ in range(5)]
        assert {plain_cost(graph, copy, result.col_ind) for result in found} == {240}
        right.append(np.mean([order[result.col_ind] == np.arange(200) for result in found]))
    assert right[0] == pytest.approx(right[1], abs=0.04)


def test_shuffle_input_keeps_the_pins():
    result = quadratic_assignment(A, B, options={"shuffle_input": True, "partial_match": [[5, 1]]})
    assert result.fun == plain_cost(A, B, result.col_ind) == Case([A], [B], fixed={5: 1}).best()


def test_a_call_at_its_defaults_repeats_and_does_far_better_than_scipy():
    flow, distance = matrices("symmetric", 20, 0)
    best = qaptain.solve(qaptain.Problem(flow, distance), iterations=100, seed=1).cost
    first, second = (quadratic_assignment(flow, distance) for _ in range(2))
    assert first.col_ind.tolist() == second.col_ind.tolist()
    assert first.fun - best < (optimize.quadratic_assignment(flow, distance).fun - best) / 2
