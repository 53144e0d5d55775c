"""Problems with clusters, with many spare locations, or in fractions."""

import itertools

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from support import colony_of, matrices, reduced

import qaptain
from qaptain.kinds.assignment import stages
from qaptain.kinds.assignment.methods.forage.clusters import paired_clusters
from qaptain.kinds.assignment.methods.forage.parts import _part, improve_part
from qaptain.kinds.assignment.methods.group_move import carried
from qaptain.kinds.assignment.task.rounding import rounded


def teams_and_houses(count, size):
    """Teams that talk mostly among themselves, and as many houses, far apart."""
    rng, n = np.random.default_rng(count), count * size
    team, house = (rng.permutation(n) // size for _ in range(2))
    between, apart = rng.integers(3, size=(count, count)), rng.integers(40, 90, (count, count))
    flow = np.where(team[:, None] == team, 50, (between + between.T)[np.ix_(team, team)])
    distance = np.where(house[:, None] == house, 1, (apart + apart.T)[np.ix_(house, house)])
    return flow + rng.integers(2, size=(n, n)), distance * ~np.eye(n, dtype=bool), team, house


def test_clusters_are_recovered():
    flow, distance, team, house = teams_and_houses(12, 10)
    groups, rooms = paired_clusters(1.0 * (flow + flow.T), 1.0 * distance)
    assert len(set(zip(groups, team, strict=True))) == len(set(groups)) == 12
    assert len(set(zip(rooms, house, strict=True))) == len(set(rooms)) == 12


def test_noise_has_no_clusters():
    assert paired_clusters(*(1.0 * x for x in matrices("symmetric", 120, 0))) is None


@pytest.mark.parametrize(("size", "iterations"), [(15, 150), (40, 40)])
def test_teams_get_the_houses_that_the_small_problem_gives_them(size, iterations, tmp_path):
    flow, distance, team, house = teams_and_houses(8, size)
    problem = qaptain.Problem(flow, distance)
    options = {"iterations": iterations, "seed": 1, "workers": 1}
    found = qaptain.solve(problem, **options)
    members, places = np.eye(8)[team], np.eye(8)[house]
    small = members.T @ flow @ members, places.T @ distance @ places
    p = np.array(list(itertools.permutations(range(8))))
    best = p[(small[0] * small[1][p[:, :, None], p[:, None]]).sum(axis=(1, 2)).argmin()]
    assert house[found.assignment].tolist() == best[team].tolist()

    options["checkpoint"] = tmp_path / "run.ckpt"
    qaptain.solve(problem, callback=lambda now: now.iterations > iterations // 6, **options)
    assert qaptain.solve(problem, **options).assignment.tolist() == found.assignment.tolist()


@pytest.mark.parametrize("kind", ["symmetric", "asymmetric", "negative"])
def test_a_part_prices_a_change_as_the_whole_does(kind):
    rng = np.random.default_rng(0)
    problem = qaptain.Problem(
        *matrices(kind, 70, 0), placement_cost=rng.integers(99, size=(70, 70))
    )
    colony, inside = colony_of(problem), np.arange(3, 70, 4)
    p, order = rng.permutation(70), rng.permutation(len(inside))
    part, changed = _part(colony.task, p, inside), p.copy()
    changed[inside] = p[inside][order]
    whole = colony.offer([p, changed])
    assert np.diff(part.costs([part.anchor, order]).ravel()) == np.diff(whole.ravel())
    improve_part(colony, 0.002)
    assert colony.run.best_cost[0] < whole.min()


def test_a_carried_group_fits_where_it_lands():
    rng = np.random.default_rng(0)
    distance, room = cdist(*[rng.random((30, 2))] * 2), rng.integers(3, size=30)
    p = rng.permutation(np.repeat(np.arange(30), room))[:12]
    moved = [carried(p, distance, distance.argsort(), room, rng) for _ in range(50)]
    assert all((np.bincount(q, minlength=30) <= room).all() for q in moved)
    assert len({q.tobytes() for q in moved}) > 25


def annex_and_hall(hall):
    points = np.r_[10 * np.argwhere(np.ones((3, 4))), 12 * np.argwhere(np.ones(hall)) + 1000]
    return matrices("symmetric", 12, 0)[0], cdist(points, points, "cityblock").astype(int)


@pytest.mark.parametrize("hall", [(9, 14), (30, 30)])
def test_a_small_annex_is_found_beside_a_large_hall(hall):
    flow, distance = annex_and_hall(hall)
    alone = qaptain.solve(qaptain.Problem(flow, distance[:12, :12]))
    options = {"iterations": 2000, "seed": 1, "workers": 1, "target": alone.cost}
    assert qaptain.solve(qaptain.Problem(flow, distance), **options).cost == alone.cost


def test_a_checkpoint_over_all_the_spare_places_goes_on(tmp_path, monkeypatch):
    problem, path = qaptain.Problem(*annex_and_hall((25, 25))), tmp_path / "run.ckpt"
    with monkeypatch.context() as patch:  # as the first release searched it
        patch.setattr(stages, "_MOST_PLACES", 10**4)
        before = qaptain.solve(problem, iterations=3, workers=1, checkpoint=path)
    after = qaptain.solve(problem, iterations=6, checkpoint=path)
    assert (after.cost <= before.cost, after.iterations, after.seed) == (True, 6, before.seed)


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
def test_the_rounded_copy_orders_assignments_as_the_true_data_do(scale):
    rng, (flow, distance) = np.random.default_rng(0), matrices("float", 40, 0)
    task = reduced(qaptain.Problem(scale * flow, distance)).task
    rows = [rng.permutation(40) for _ in range(200)]
    copy = rounded(task)
    assert copy.exact
    assert np.corrcoef(task.costs(rows).ravel(), copy.costs(rows).ravel())[0, 1] > 0.9999


def test_there_is_no_copy_that_would_lose_the_small_entries():
    flow, distance = matrices("float", 40, 0)
    flow[0, 1] = 1e7
    assert rounded(reduced(qaptain.Problem(flow, distance)).task) is None


@pytest.mark.parametrize("method", ["forage", "tabu"])
def test_a_difference_too_small_for_the_copy_still_decides(method):
    flow, distance = matrices("symmetric", 20, 0)
    flow[:2], flow[:, :2] = 0, 0  # so that only the rent tells these two apart
    rent = np.zeros((20, 20))
    rent[0] = 1e-6 * np.arange(20)
    problem = qaptain.Problem(flow * np.pi, distance, placement_cost=rent)
    for seed in range(4):
        p = qaptain.solve(problem, method=method, iterations=50, seed=seed, workers=1).assignment
        assert p[0] < p[1]
