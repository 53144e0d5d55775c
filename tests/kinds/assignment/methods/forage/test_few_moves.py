"""The search under a limit on moves, against true costs, brute force and tabu search."""

import itertools

import numpy as np
import pytest
from support import KINDS, matrices

import qaptain
from qaptain.engine.kernels.cooling import Stretch
from qaptain.engine.kernels.run_state import new_run
from qaptain.kinds.assignment.kernels.annealing import index_assignment
from qaptain.kinds.assignment.kernels.few_moves import anneal_few
from qaptain.kinds.assignment.methods.forage.annealing import neighbourhood_of
from qaptain.kinds.assignment.methods.forage.few_moves import movers_of
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.task.reduction import Reduction


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("density", "capacity"), [(1, 1), (0.01, 1), (1, 2)])
def test_a_hot_walk_keeps_its_limit_and_knows_its_cost(kind, density, capacity):
    rng, n, places = np.random.default_rng(0), 40, 44 // capacity
    flow, distance = matrices(kind, n, 0, places)
    start = rng.permutation(44)[:n] // capacity
    problem = qaptain.Problem(
        flow * (rng.random((n, n)) < density),
        distance,
        capacities=capacity,
        forbidden=(rng.random((n, places)) < 0.2) & (start[:, None] != np.arange(places)),
        placement_cost=rng.integers(9, size=(n, places)),
    )
    reduction = Reduction(Request(problem, (1,), start[None], 7), start, may_transpose=False)
    task, p = reduction.task, reduction.task.anchor.copy()
    neighbourhood, movers, run = (
        neighbourhood_of(task),
        movers_of(task),
        new_run(44, task.cost_type),
    )
    index_assignment(task.model, neighbourhood, p)
    heat = task.model.reach / 30
    anneal_few(
        task.model, neighbourhood, movers, run, Stretch(3000, heat, heat, 0.7, np.zeros(1)), p
    )
    before, *after = task.costs([task.anchor, p, movers.best])[:, 0]
    assert (after - before).tolist() == pytest.approx(movers.gains.tolist(), abs=1e-9 * heat)
    assert run.moves[0] > 100 and not task.banned[np.arange(44), p].any()
    assert (task.model.site[p] != task.model.home[:44])[:n].sum() <= 7


def orders(n):
    """Pairs in baskets, of which a few items are in most; on a grid, from a random start."""
    rng, flow = np.random.default_rng(0), np.zeros((n, n), int)
    for basket in rng.choice(n, (10 * n, 4), p=(use := 1 / np.arange(1, n + 1)) / use.sum()):
        flow[np.ix_(basket, basket)] += 1
    rows, columns = np.divmod(np.arange(n), 20)
    distance = abs(rows - rows[:, None]) + abs(columns - columns[:, None])
    return qaptain.Problem(np.triu(flow, 1), distance), rng.permutation(n)


def test_two_moves_among_300_are_the_best_swap():
    problem, start = orders(300)
    weight, near = problem.flow + problem.flow.T, problem.distance[start][:, start]
    gains = [
        np.delete((weight[i] - weight[j]) * (near[i] - near[j]), [i, j]).sum()
        for i, j in itertools.combinations(range(300), 2)
    ]
    found = qaptain.solve(problem, start=start, max_moved=2, iterations=10, seed=1, workers=1)
    assert found.saving == max(gains)


def test_twenty_moves_among_300_save_as_much_as_a_long_tabu_search():
    problem, start = orders(300)
    limits = {"start": start, "max_moved": 20, "seed": 1, "workers": 1}
    tabu = qaptain.solve(problem, method="tabu", iterations=20_000, **limits)
    assert qaptain.solve(problem, iterations=40, **limits).saving >= 0.999 * tabu.saving


def test_it_resumes_exactly(tmp_path):
    problem, start = orders(300)
    limits = {"start": start, "max_moved": 50, "seed": 1, "workers": 2, "iterations": 16}
    path = tmp_path / "run.ckpt"
    qaptain.solve(problem, checkpoint=path, callback=lambda now: now.iterations > 5, **limits)
    resumed, whole = (
        qaptain.solve(problem, checkpoint=path, **limits),
        qaptain.solve(problem, **limits),
    )
    assert (resumed.cost, resumed.moves) == (whole.cost, whole.moves)
