"""The paths that only larger problems take: the relaxation, annealing and graph copies."""

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import quadratic_assignment
from support import KINDS, matrices

import qaptain


def layout(n, density):
    rng = np.random.default_rng(n)
    rows, columns = np.divmod(np.arange(n), 20)
    flow = rng.integers(1, 9, (n, n)) * (rng.random((n, n)) < density) * ~np.eye(n, dtype=bool)
    return flow, abs(rows - rows[:, None]) + abs(columns - columns[:, None])


@pytest.mark.parametrize("density", [0.01, 0.5])
def test_a_large_layout_ends_below_faq(density):
    flow, distance = layout(320, density)
    solution = qaptain.solve(qaptain.Problem(flow, distance), iterations=80, seed=1, workers=1)
    assert solution.cost < quadratic_assignment(flow, distance).fun


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "huge"])
@pytest.mark.parametrize("n", [45, 305])
def test_constraints_hold_at_size(kind, n):
    rng = np.random.default_rng(0)
    flow, distance = matrices(kind, n, 0, n + 3)
    banned = rng.random((n, n + 3)) < 0.2
    banned[range(n), range(n)] = False
    problem = qaptain.Problem(
        flow,
        distance,
        forbidden=banned,
        fixed={1: 1},
        placement_cost=rng.integers(9, size=banned.shape),
    )
    for most in None, 10:
        solution = qaptain.solve(
            problem, iterations=8, seed=1, workers=1, start=range(n), max_moved=most
        )
        assert not banned[range(n), solution.assignment].any()
        assert 0 < len(solution.moved) <= (most or n)
        assert solution.cost < solution.start_cost


@pytest.mark.parametrize(
    "graph",
    [nx.gnp_random_graph(400, 0.02, 1), nx.grid_2d_graph(9, 11), nx.random_regular_graph(3, 60, 1)],
)
@pytest.mark.parametrize("weighted", [False, True])
def test_a_relabelled_copy_is_matched_and_proven(graph, weighted):
    rng, edges = np.random.default_rng(0), nx.to_numpy_array(graph, dtype=int)
    order = rng.permutation(len(edges))
    flow = edges * rng.integers(1, 9 if weighted else 2, edges.shape)
    problem = qaptain.Problem(flow, edges[np.ix_(order, order)], maximize=True)
    solution = qaptain.solve(problem, iterations=5, workers=1)
    assert (solution.cost, solution.optimal) == (flow.sum(), True)


def test_a_noisy_copy_is_found():
    rng, n = np.random.default_rng(0), 200
    edges, order = np.triu(rng.random((n, n)) < 0.1, 1), rng.permutation(n)
    kept = edges & (rng.random((n, n)) < 0.97)
    problem = qaptain.Problem((kept + kept.T)[np.ix_(order, order)], edges + edges.T, maximize=True)
    assert qaptain.solve(problem, iterations=100, workers=1).assignment.tolist() == order.tolist()
