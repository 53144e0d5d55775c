"""The search of a real building, held to a check that uses none of qaptain's code."""

import itertools

import numpy as np
import pytest
from halls import assert_valid, plain_distances, random_hall
from hypothesis import given, settings
from hypothesis import strategies as st

import qaptain
from qaptain import FloorProblem, Infeasible, InputError

pytestmark = pytest.mark.xdist_group("app")  # so that one process compiles the kernels


def search(hall, **options):
    """Return the ends of a front, or the one solution."""
    problem, options = FloorProblem(**hall), {"iterations": 10, "seed": 1, "workers": 1} | options
    if len(problem.objectives) == 1:
        return [qaptain.solve(problem, **options)]
    front = qaptain.solve_pareto(problem, **options)
    return [front[0], front[-1]]


def travel(hall, plan):
    return (hall["flow"] * plain_distances(plan.rectangles, plan.aisles, plan.doors)).sum(
        axis=(1, 2)
    )


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.sampled_from([1, 1, 1, 2]))
def test_every_plan_is_valid_and_truly_priced_and_so_is_one_with_few_moves(seed, objectives):
    hall, rng = random_hall(seed, objectives), np.random.default_rng(seed)
    for today in search(hall):
        assert_valid(hall, today)
        np.testing.assert_allclose(today.costs, travel(hall, today), rtol=1e-6, atol=1e-6)
    fees = rng.integers(1, 40, len(hall["areas"])) * hall["width"] / 40 * (seed % 3 != 1)
    most = int(rng.integers(5)) if seed % 3 else None
    budget = hall["width"] if fees.any() and seed % 2 else None
    hall |= {"flow": hall["flow"][:, ::-1], "move_costs": fees}
    for plan in search(hall, start=today, max_moved=most, budget=budget):
        assert_valid(hall, plan)
        moved = (plan.rectangles != today.rectangles).any(axis=1)
        assert len(plan.moved) == moved.sum() <= (99 if most is None else most)
        assert fees @ moved <= (budget or np.inf) * (1 + 1e-9)
        np.testing.assert_allclose(
            plan.costs, travel(hall, plan) + fees @ moved, rtol=1e-6, atol=1e-6
        )
        assert objectives > 1 or plan.cost <= plan.start_cost


def corridor(seed):
    """Six equal rooms fill both sides of one aisle, so that a plan is a permutation."""
    flow = np.random.default_rng(seed).integers(0, 9, (1, 6, 6))
    hall = {"flow": flow, "areas": [100] * 6, "width": 30, "height": 24, "max_aspect": 1.2}
    rooms = np.array([(x, y, 10, 10) for y in (0, 14) for x in (0, 10, 20)], float)
    doors = np.c_[rooms[:, 0] + 5, [10] * 3 + [14] * 3]
    apart = plain_distances(rooms, [(0, 10, 30, 4)], doors)
    orders = np.array(list(itertools.permutations(range(6))))
    costs = (flow * apart[orders[:, :, None], orders[:, None]]).sum(axis=(1, 2))
    return hall | {"aisles": [(0, 10, 30, 4)]}, rooms, costs, (orders != np.arange(6)).sum(axis=1)


@pytest.mark.parametrize("seed", range(3))
def test_a_full_corridor_gets_the_optimum_of_brute_force(seed):
    hall, rooms, costs, moves = corridor(seed)
    assert search(hall)[0].cost == pytest.approx(costs.min())
    for most in 0, 2, 3:
        found = search(hall, start=rooms, max_moved=most)[0]
        assert found.cost == pytest.approx(costs[moves <= most].min())
    priced = hall | {"move_costs": 25}
    assert search(priced, start=rooms)[0].cost == pytest.approx((costs + 25 * moves).min())
    within = search(priced, start=rooms, budget=60)[0]
    assert within.cost == pytest.approx((costs + 25 * moves)[moves <= 2].min())


def test_a_plan_measured_to_the_centimetre_is_a_valid_start_and_its_rest_stays():
    flow = [[0, 0, 0, 50], [0, 0, 1, 0], [0, 0, 0, 0], [0, 0, 0, 0]]
    floor = FloorProblem(flow, [200, 100, 100, 100], 60, 24, aisles=[(0, 10, 60, 4)], max_aspect=3)
    today = [(0, 0, 19.99, 10.01), (19.98, 0, 10, 9.99), (30, 0, 10, 10), (50, 14.01, 10, 9.99)]
    plan = qaptain.solve(floor, start=today, max_moved=1, iterations=10, seed=1)
    assert (
        list(plan.moved) == ["3"] and plan.rectangles[:3].tolist() == np.array(today)[:3].tolist()
    )
    assert (floor.breaches(plan), floor.measured_breaches(today)) == ([], [])
    assert floor.breaches(today) and floor.measured_breaches([(0, 0, 19.7, 10), *today[1:]])


def test_a_start_that_breaks_a_rule_is_mended_within_the_limit_or_else_refused():
    hall, rooms, *_ = corridor(0)
    rooms[[1, 4], 0] = 0
    assert len(search(hall, start=rooms, max_moved=2)[0].moved) == 2
    with pytest.raises(Infeasible, match="overlap"):
        search(hall, start=rooms, max_moved=1)


@pytest.mark.parametrize("seed", range(4))
def test_no_added_aisle_can_be_left_out(seed):
    hall = {name: x for name, x in random_hall(seed).items() if name not in ("aisles", "snap")}
    hall["aisle_width"] = hall["width"] / 20
    floor, plan = FloorProblem(**hall), search(hall, iterations=3)[0]
    for k in range(len(plan.aisles)):
        rest = {"aisles": np.delete(plan.aisles, k, axis=0), "doors": plan.doors}
        dearer = abs(floor.cost(plan.rectangles, **rest) - plan.cost) > 1e-9 * abs(plan.cost)
        assert floor.breaches(plan.rectangles, **rest) or dearer


def test_aisles_in_pieces_are_joined_if_some_may_be_added():
    hall = corridor(0)[0] | {"width": 50, "max_aspect": 3, "aisle_width": 4}
    hall["aisles"] = [(0, 10, 12, 4), (38, 10, 12, 4)]
    assert_valid(hall, search(hall, iterations=30)[0])


def test_a_hall_has_a_valid_plan_with_no_time_at_all():
    hall = corridor(0)[0]
    assert_valid(hall, search(hall, time_limit=0, iterations=None)[0])


@pytest.mark.parametrize("objectives", [1, 2])
def test_a_search_resumes_exactly(objectives, tmp_path):
    hall = random_hall(3, objectives)
    hall |= {"aisle_width": hall["width"] / 20}
    path, options = tmp_path / "run.ckpt", {"iterations": 60, "workers": 2}
    search(hall, checkpoint=path, callback=lambda now: now.iterations > 5, **options)
    resumed, whole = search(hall, checkpoint=path, **options)[0], search(hall, **options)[0]
    assert resumed.layout.values.tolist() == whole.layout.values.tolist()


def test_a_checkpoint_belongs_to_its_start_and_its_limit(tmp_path):
    hall, rooms, *_ = corridor(0)
    search(hall, start=rooms, max_moved=2, checkpoint=tmp_path / "run.ckpt")
    for start, most in (rooms, 3), (rooms[::-1], 2):
        with pytest.raises(InputError, match="another problem"):
            search(hall, start=start, max_moved=most, checkpoint=tmp_path / "run.ckpt")


def test_a_saved_plan_opens_with_its_aisles_its_doors_and_its_start(tmp_path):
    hall = corridor(1)[0] | {"width": 45, "max_aspect": 3, "aisles": [], "aisle_width": 3}
    plan = search(hall | {"move_costs": 5}, start=search(hall, seed=2)[0], budget=10)[0]
    plan.save(tmp_path / "plan.json")
    again = qaptain.load(tmp_path / "plan.json")
    assert (again.format, again.budget, again.problem.cost(again)) == (3, 10, plan.cost)
    assert again.layout.values.tolist() == plan.layout.values.tolist()
    assert again.layout.start.tolist() == plan.layout.start.tolist() and again.start.shape == (6, 4)


@pytest.mark.parametrize("width", [3, 4])
def test_the_gaps_of_a_measured_plan_are_its_aisles(width):
    hall, rooms, costs, moves = corridor(0)
    hall |= {"aisles": [], "aisle_width": width, "width": 30.2, "height": 24.2}
    rooms[:3, 3] += [0.01, -0.01, 0.005]
    as_it_is, better = (search(hall, start=rooms, max_moved=k, iterations=20)[0] for k in (0, 2))
    assert as_it_is.cost == as_it_is.start_cost == pytest.approx(costs[0], rel=2e-3)
    assert better.cost < costs[moves <= 2].min() * 1.002 < costs[0]


def test_a_grid_of_aisles_has_a_department_in_each_block():
    aisles = [x for k in range(4) for x in [(10 + 12 * k, 0, 2, 58), (0, 10 + 12 * k, 58, 2)]]
    hall = {"flow": np.ones((1, 25, 25)), "areas": [80] * 25, "width": 58, "height": 58}
    hall |= {"aisles": aisles, "max_aspect": 2}
    assert_valid(hall, search(hall, iterations=20)[0])


@pytest.mark.parametrize(("seed", "digits"), [(6, 6), (8, 5), (1, 8), (2, 2)])
def test_a_rounded_start_has_no_moves_that_are_only_rounding(seed, digits):
    flow = np.random.default_rng(seed).integers(0, 9, (1, 6, 6))
    hall = {"flow": flow, "areas": [10, 20, 15, 25, 12, 18], "width": 10, "height": 10}
    start = search(hall | {"max_aspect": 4})[0].rectangles.round(digits)
    plan = search(hall | {"max_aspect": 4, "move_costs": 0.01}, start=start, max_moved=3)[0]
    assert all(x == 0 or x > 0.005 for x in np.abs(plan.rectangles - start).max(axis=1))


def test_a_pin_away_from_the_start_is_a_move():
    hall, rooms, *_ = corridor(0)
    hall |= {"width": 40, "aisles": [(0, 10, 40, 4)], "move_costs": 7}
    hall["fixed"] = {0: (30, 0, 10, 10)}
    assert list(search(hall, start=rooms, max_moved=1)[0].moved) == ["0"]
    for limit, words in (
        ({"max_moved": 0}, "1 move, over the limit of 0"),
        ({"budget": 5}, "costs 7"),
    ):
        with pytest.raises(InputError, match=words):
            search(hall, start=rooms, **limit)


def test_walls_that_are_drawn_as_blocked_strips_are_outside_walls():
    walls = [(0, 0, 32, 1), (0, 31, 32, 1), (0, 0, 1, 32), (31, 0, 1, 32)]
    hall = {"flow": np.ones((1, 5, 5)), "areas": [50] * 5, "width": 32, "height": 32}
    x, y, width, height = search(hall | {"blocked": walls, "on_wall": [0]})[0].rectangles[0]
    assert min(x, y, 32 - x - width, 32 - y - height) == pytest.approx(1)


def test_on_a_grid_a_pin_may_be_larger_than_its_area_but_not_smaller():
    hall = {"flow": [[0, 1], [1, 0]], "areas": [7, 7], "width": 6, "height": 4}
    (found,) = search(hall | {"snap": 1, "fixed": {0: [0, 0, 2, 4]}})
    assert found.rectangles[0].tolist() == [0, 0, 2, 4]
    for more in {"fixed": {0: [0, 0, 2, 4]}}, {"snap": 1, "fixed": {0: [0, 0, 2, 3]}}:
        with pytest.raises(InputError, match="has an area of 7"):
            FloorProblem(**hall | more)
