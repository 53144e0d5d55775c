"""The search of large, sparse problems, against known optima and plain sums."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

import qaptain
from qaptain import InputError, Problem, distances
from qaptain.kinds.assignment import stages


def stencil(*sizes, seed=0):
    """Each cell of a grid sends 1 to each neighbour. The cells are numbered at random."""
    cells = np.random.default_rng(seed).permutation(np.prod(sizes)).reshape(sizes)
    ends = [[np.delete(cells, k, axis).ravel() for k in (0, -1)] for axis in range(len(sizes))]
    tails, heads = np.concatenate(ends, axis=1)
    flow = sparse.coo_array((np.ones(len(tails), int), (tails, heads)), (cells.size,) * 2)
    return (flow + flow.T).tocsr()


def scattered(n, seed=0, degree=4):
    rng = np.random.default_rng(seed)
    ends = rng.integers(n, size=(2, degree * n))
    return sparse.coo_array((rng.integers(1, 9, degree * n), ends), (n, n)).tocsr()


def summed(flow, distance, p):
    entries = sparse.coo_array(flow)
    lengths = distance[p[entries.row], p[entries.col]].tolist()
    return sum(x * y for x, y in zip(entries.data.tolist(), lengths, strict=True))


def shuffled(matrix, seed=0):
    order = np.random.default_rng(seed).permutation(len(matrix))
    return np.asarray(matrix)[np.ix_(order, order)]


@pytest.fixture
def always_sparse(monkeypatch):
    monkeypatch.setattr(stages, "is_searched_sparse", lambda *_: True)


@pytest.mark.parametrize("sizes", [(500,), (20, 30), (8, 8, 8)])
@pytest.mark.parametrize("form", [lambda rule: rule, shuffled])
def test_a_shuffled_stencil_is_put_back_on_its_grid(sizes, form):
    flow = stencil(*sizes)
    found = qaptain.solve(Problem(flow, form(distances.grid(*sizes))), seed=1, workers=1)
    assert found.optimal and found.cost == found.lower_bound == flow.nnz


def test_cliques_are_put_each_in_one_part_of_a_hierarchy():
    team = np.random.default_rng(0).permutation(600) // 6
    flow, machine = team[:, None] == team, distances.hierarchy([10, 10, 6], [100, 10, 2])
    found = qaptain.solve(Problem(flow, machine), iterations=30, seed=1)
    assert found.cost == 600 * 5 * 2 and not found.optimal and found.lower_bound == 600 * 5


@pytest.mark.parametrize(
    ("site", "capacity", "each"),
    [(distances.hierarchy([4, 10, 16], [100, 10, 1]), 1, 1), (distances.grid(5, 8), 16, 0)],
)
def test_spare_room_is_left_so_that_jobs_stay_whole(site, capacity, each):
    job = np.random.default_rng(0).permutation(480) // 12
    problem = Problem(job[:, None] == job, site, capacities=capacity)
    assert qaptain.solve(problem, iterations=200, seed=1).cost == 480 * 11 * each


def test_an_unproven_result_stays_unproven_when_it_is_saved(tmp_path):
    found = qaptain.solve(Problem(scattered(400), distances.grid(20, 20)), iterations=5)
    found.save(tmp_path / "a.json")
    again = qaptain.load(tmp_path / "a.json")
    assert found.optimal is again.optimal is False
    assert type(found.lower_bound) is int and again.lower_bound == found.lower_bound < found.cost


def test_a_hub_and_closed_locations_are_no_obstacle():
    star = sparse.coo_array((np.full(299, 0.5), ([0] * 299, range(1, 300))), (300, 300))
    room = np.where(np.arange(12_000) < 100, 3, 0)
    found = qaptain.solve(
        Problem(star, distances.grid(12_000), capacities=room), iterations=80, seed=1
    )
    assert found.cost == 0.5 * 3 * sum(abs(k - 50) for k in range(100))


def test_threads_share_a_large_layout_and_can_repeat_it():
    flow, site = stencil(150, 150), distances.grid(160, 150)
    problem = Problem(flow, site, fixed={5: 0, 6: 23_999})
    first, again = (qaptain.solve(problem, iterations=150, seed=1, workers=2) for _ in range(2))
    p = first.assignment
    assert first.workers == 2 and np.array_equal(p, again.assignment)
    assert len(set(p.tolist())) == 22_500 and (p[5], p[6]) == (0, 23_999)
    assert first.cost == summed(flow, site, p) < 2 * flow.nnz


def test_few_facilities_on_many_locations_need_no_matrix():
    problem = Problem(stencil(5, 6).toarray(), distances.grid(100, 100))
    found = qaptain.solve(problem, seed=1)
    assert found.optimal and found.cost == 2 * 49
    assert "matrix" not in vars(problem.cost_functions[0].given_distance)


def random_site(rng):
    m, xy = int(rng.integers(1, 9)), rng.integers(4, size=(8, 2))
    return [
        distances.grid(m),
        distances.grid(2, 1, 3),
        distances.torus(3, 2),
        distances.hierarchy([2, 1, 3], rng.integers(4, size=3)),
        distances.points(xy[:m], "manhattan"),
        distances.points(xy[:m], "chebyshev"),
        distances.points(xy[:m] * 1e-60, "euclidean"),
        distances.points(xy[:m] * 20, "great-circle"),
        shuffled(distances.torus(7)),
        cdist(xy[:m], xy[:m]) * 10.0 ** rng.integers(-70, 70),
        (lambda half: half + half.T)(np.triu(rng.integers(3, size=(m, m)) * 10**9, 1)),
    ][rng.integers(11)]


@pytest.mark.usefixtures("always_sparse")
@pytest.mark.parametrize("seed", range(80))
def test_tiny_problems_against_brute_force(seed, monkeypatch):
    monkeypatch.setattr("qaptain.core.matrices.COMPACT_FROM", 0)
    rng = np.random.default_rng(seed)
    site = random_site(rng)
    room = rng.integers(3, size=len(site)) if seed % 3 == 0 else np.ones(len(site), int)
    room[0] = max(room[0], 1)
    n = int(rng.integers(1, min(room.sum(), 5) + 1))
    flow = rng.integers(-2 * (seed % 5 == 0), 5, (n, n)) * (rng.random((n, n)) < rng.random())
    flow, fixed = flow / 7 if seed % 4 == 0 else flow, {0: 0} if seed % 2 else {}
    start = rng.permutation(np.repeat(np.arange(len(site)), room))[:n] if seed % 7 < 3 else None
    problem = Problem(flow, site, capacities=room, fixed=fixed)
    found = qaptain.solve(problem, start=start, iterations=25, seed=seed, workers=1)
    every = np.array(list(itertools.product(range(len(site)), repeat=n)))
    loads = (every[:, :, None] == np.arange(len(site))).sum(axis=1)
    valid = every[(loads <= room).all(axis=1) & ((every[:, 0] == 0) | (not fixed))]
    costs = (flow * np.asarray(site)[valid[:, :, None], valid[:, None]]).sum(axis=(1, 2))
    best, rounding = costs.min(), 1e-9 * np.abs(costs).max()
    assert abs(found.cost - costs[valid.tolist().index(found.assignment.tolist())]) <= rounding
    assert found.cost - best <= rounding + (not found.optimal) * 0.5 * (costs.mean() - best)
    assert found.lower_bound is None or found.lower_bound <= best + rounding


def test_capacities_hold_past_ten_thousand_facilities():
    flow, site = stencil(110, 100), distances.grid(5, 5)
    found = qaptain.solve(Problem(flow, site, capacities=440), iterations=40, seed=1)
    assert np.bincount(found.assignment).tolist() == [440] * 25
    # Blocks of 22 by 20 cut 4 lines of 110 edges and 4 of 100.
    assert found.cost == summed(flow, site, found.assignment) < 1.5 * 2 * 840


def test_weighted_flows_are_searched_as_their_sum():
    flows, site = [scattered(12_000, seed) for seed in (1, 2)], distances.torus(120, 100)
    found = qaptain.solve(Problem(flows, site), weights=[2, 0.5], iterations=10, seed=1)
    assert found.costs == tuple(summed(flow, site, found.assignment) for flow in flows)
    assert found.cost == 2 * found.costs[0] + 0.5 * found.costs[1]


def test_huge_costs_are_exact_and_claim_no_proof():
    flow = stencil(110, 100) * (10**17 + 1)
    problem = Problem(flow, distances.grid(110, 100))
    found = qaptain.solve(problem, iterations=10, seed=1)
    assert found.cost == summed(flow, problem.distance, found.assignment) > 2**63
    assert found.lower_bound is None and not found.optimal


def test_nothing_worse_than_the_start_comes_back_and_a_broken_pin_is_mended():
    flow, site = scattered(600), distances.grid(25, 25)
    start = qaptain.solve(Problem(flow, site), iterations=200, seed=1).assignment
    found = qaptain.solve(Problem(flow, site), start=start, iterations=3, seed=2)
    assert found.cost <= found.start_cost == summed(flow, site, start)
    pinned = Problem(flow, site, fixed={0: int(start[1])})
    p = qaptain.solve(pinned, start=start, iterations=0).assignment
    assert p[0] == start[1] and np.flatnonzero(p != start).tolist() == [0, 1]


def test_a_target_ends_the_search():
    problem = Problem(scattered(600), distances.grid(25, 25))
    target = 0.7 * problem.cost(np.arange(600))
    found = qaptain.solve(problem, target=target, seed=1)
    assert found.stop_reason == "target" and found.cost <= target


def test_a_resumed_search_ends_as_an_unbroken_one(tmp_path):
    problem, limits = (
        Problem(scattered(500), distances.grid(25, 25)),
        {"iterations": 150, "seed": 1},
    )
    whole, path = qaptain.solve(problem, **limits), tmp_path / "a.ckpt"
    part = qaptain.solve(problem, checkpoint=path, callback=lambda x: x.iterations > 60, **limits)
    rest = qaptain.solve(problem, checkpoint=path, **limits)
    assert part.iterations < rest.iterations == 150
    assert np.array_equal(rest.assignment, whole.assignment)
    for other in (
        Problem(scattered(500, 1), problem.rule),
        Problem(problem.flow, distances.torus(25, 25)),
    ):
        with pytest.raises(InputError, match="another problem"):
            qaptain.solve(other, checkpoint=path, **limits)


def test_a_checkpoint_of_the_search_on_whole_matrices_is_taken_up(tmp_path, monkeypatch):
    problem, path = Problem(scattered(400), distances.grid(20, 20)), tmp_path / "a.ckpt"
    with monkeypatch.context() as patch:
        patch.setattr(stages, "is_searched_sparse", lambda *_: False)
        before = qaptain.solve(problem, checkpoint=path, iterations=10, seed=1)
    assert qaptain.solve(problem, checkpoint=path, iterations=10).cost == before.cost
    assert qaptain.solve(problem, checkpoint=path, iterations=200).cost < before.cost


@pytest.mark.parametrize(
    ("stated", "asked", "name"),
    [
        ({"maximize": True}, {}, "maximize"),
        ({}, {"method": "tabu"}, 'the method "tabu"'),
        ({}, {"start": np.arange(10_100), "max_moved": 5}, "max_moved"),
        ({}, {"certify": 1}, "certify"),
    ],
)
def test_what_needs_whole_matrices_is_refused_by_name(stated, asked, name):
    problem = Problem(scattered(10_100), distances.grid(101, 100), **stated)
    with pytest.raises(InputError, match=f"10,100 facilities.* {name} cannot be used"):
        qaptain.solve(problem, **asked)


def test_a_front_and_one_way_distances_are_refused_by_name():
    flow = scattered(10_100)
    with pytest.raises(InputError, match="a front of several objectives cannot"):
        qaptain.solve_pareto(Problem([flow, flow], distances.grid(101, 100)))
    with pytest.raises(InputError, match="a one-way or negative distance"):
        qaptain.solve(Problem(flow, [[0, 1], [2, 0]], capacities=6000))


@pytest.mark.parametrize("count", [3, 400])
def test_a_frame_of_points_keeps_its_names_and_its_headings(count):
    cities = {"Paris": (2.35, 48.86), "Berlin": (13.40, 52.52)}
    cities |= {f"p{k}": (k / 10, 0) for k in range(count - 2)}
    frame = pd.DataFrame.from_dict(cities, "index", columns=["Longitude", "Latitude"])
    rule = distances.points(frame, "great-circle")
    problem = Problem([[0, 1], [0, 0]], rule, locations=list(cities)[::-1])
    assert problem.cost({0: "Paris", 1: "Berlin"}) == pytest.approx(878, abs=2)
    assert Problem([[0]], rule).locations[:2] == ("Paris", "Berlin")
