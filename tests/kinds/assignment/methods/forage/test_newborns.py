"""How a colony's children are made: by trades, and by annealing in sweeps."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from support import KINDS, colony_of, matrices, reduced

import qaptain
from qaptain.kinds.assignment.kernels.forage import FILLED
from qaptain.kinds.assignment.kernels.sweeps import cool, new_sweeper
from qaptain.kinds.assignment.methods.forage import restarts, tuning


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("capacity", [1, 2])
def test_sweeps_keep_to_bans_and_know_what_each_facility_would_pay(kind, capacity):
    rng, n, places = np.random.default_rng(0), 34, 38 // capacity
    problem = qaptain.Problem(
        *matrices(kind, n, 0, places),
        capacities=capacity,
        forbidden=rng.random((n, places)) < 0.2,
        placement_cost=rng.integers(9, size=(n, places)),
    )
    colony = colony_of(problem)
    task, sweeper, p = colony.task, new_sweeper(colony.model), colony.random(1)[0]
    before, heat = task.costs(p), task.model.reach / 30
    cool(task.model, colony.run, sweeper, p, heat, heat / 1000, 200_000)
    pay = task.linear() + sum(1.0 * w @ d[:, p].T for w, d in task.terms())
    extra = sweeper.extra.reshape(-1, sweeper.stride)[:38, :38]
    assert extra == pytest.approx(pay - pay[np.arange(38), p][:, None], abs=1e-9 * heat)
    assert colony.run.moves[0] > 100 and task.costs(p) < before
    assert not task.banned[np.arange(38), p].any()


def few_flows(points):
    rng, n = np.random.default_rng(0), len(points)
    flow = np.triu(rng.random((n, n)) < 0.06, 1) * (10 ** rng.uniform(0, 3, (n, n))).astype(int)
    return qaptain.Problem(flow, cdist(points, points, "cityblock").astype(int))


GRID = np.argwhere(np.ones((8, 10)))


def test_newborns_are_annealed_on_a_grid_and_not_across_separate_buildings():
    apart = GRID + 50 * (GRID // [4, 5])
    even, clustered = (tuning.landscape_of(reduced(few_flows(x)).task) for x in (GRID, apart))
    assert even.cooling and not clustered.cooling


def test_a_colony_that_anneals_resumes_exactly(tmp_path):
    problem, options = few_flows(GRID), {"iterations": 100, "seed": 1, "workers": 1}
    found = qaptain.solve(problem, **options)
    options["checkpoint"] = tmp_path / "run.ckpt"
    assert qaptain.solve(problem, callback=lambda x: x.iterations > 20, **options).iterations < 100
    assert qaptain.solve(problem, **options).assignment.tolist() == found.assignment.tolist()


def test_a_stored_colony_that_is_larger_than_its_tuning_does_not_grow():
    colony = colony_of(qaptain.Problem(*matrices("symmetric", 40, 0)))
    state, count = restarts.new_restarts(colony), tuning.MOST_MEMBERS - 100
    state["members"][:count] = colony.random(count)
    state["costs"][:count] = colony.offer(state["members"][:count])[:, 0]
    state["status"][FILLED] = count
    restarts.advance_restarts(colony, state, 1000)
    assert state["status"][FILLED] == count
