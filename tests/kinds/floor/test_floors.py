"""Floor plans, against a check that is written here and against worked examples."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qaptain
from qaptain import FloorProblem, Infeasible, InputError
from qaptain.kinds.floor.slicing.shelves import shelf_packing
from qaptain.kinds.floor.slicing.task import FloorTask


def assert_valid(boxes, given):
    width, height, points = given["width"], given["height"], given.get("points", {})
    for i, (x, y, w, h) in enumerate(boxes):
        if i in points:
            assert (x, y, w, h) == (*points[i], 0, 0)
            continue
        assert w * h == pytest.approx(given["areas"][i], rel=1e-8)
        assert max(w, h) <= (given.get("max_aspect") or math.inf) * min(w, h) * (1 + 1e-8)
        assert min(w, h) >= (given.get("min_side") or 0) * (1 - 1e-8)
        margin = min(x, y, width - x - w, height - y - h)
        assert margin > -1e-8
        assert margin < 1e-8 or i not in given.get("on_wall", ())
    for (x, y, w, h), (u, v, s, t) in itertools.combinations(boxes, 2):
        assert min(x + w - u, u + s - x, y + h - v, v + t - y) < 1e-8 or not w * s


def plain_cost(flow, boxes, metric):
    centres = [(x + w / 2, y + h / 2) for x, y, w, h in boxes]
    apart = math.dist if metric == "euclidean" else lambda a, b: abs(a[0] - b[0]) + abs(a[1] - b[1])
    return sum(f * apart(centres[i], centres[j]) for (i, j), f in np.ndenumerate(flow))


@st.composite
def floors(draw):
    n, rng = draw(st.integers(1, 9)), np.random.default_rng(draw(st.integers(0, 999)))
    areas = rng.uniform(2, 9, n).tolist()
    floor = sum(areas) * draw(st.sampled_from([1, 1.0005, 1.2, 4]))
    width = math.sqrt(floor * rng.uniform(0.6, 1.6))
    door = draw(st.booleans())
    return {
        "flow": [
            rng.integers(-1, 9, (n + door,) * 2)
            * (rng.random((n + door,) * 2) < draw(st.sampled_from([0.2, 1])))
            for _ in range(draw(st.integers(1, 2)))
        ],
        "areas": areas,
        "width": width,
        "height": floor / width,
        "max_aspect": draw(st.sampled_from([None, 6])),
        "min_side": draw(st.sampled_from([None, 0.7])),
        "metric": draw(st.sampled_from(["manhattan", "euclidean"])),
        "points": {n: (0.0, 1.0)} if door else {},
        "on_wall": draw(st.lists(st.integers(0, n - 1), max_size=3)),
    }


@settings(max_examples=60)
@given(floors())
def test_every_layout_is_valid_and_truly_priced(given):
    problem, options = FloorProblem(**given), {"iterations": 3, "seed": 0, "workers": 1}
    several = len(given["flow"]) > 1
    layouts = (
        qaptain.solve_pareto(problem, **options).sample(5)
        if several
        else [qaptain.solve(problem, **options)]
    )
    for layout in layouts:
        assert_valid(layout.rectangles.tolist(), given)
        expected = [plain_cost(flow, layout.rectangles, given["metric"]) for flow in given["flow"]]
        assert (layout.costs, layout.assignment) == (pytest.approx(expected), None)


def test_squares_in_a_ring_make_a_block():
    ring = np.roll(np.eye(4), 1, axis=1)
    solution = qaptain.solve(FloorProblem(ring, [4] * 4, 4, 4, max_aspect=1), iterations=5, seed=1)
    assert (solution.cost, solution.optimal) == (pytest.approx(8), False)


def test_spare_floor_is_left_where_it_is_cheapest():
    """The two squares stand side by side at the door, in a hall of 25 times their area."""
    flow = [[0, 1, 0], [0, 0, 0], [5, 0, 0]]
    problem = FloorProblem(flow, [4, 4], 20, 10, max_aspect=1.1, points={2: (20, 5)})
    assert qaptain.solve(problem, iterations=100, seed=1, workers=1).cost < 1.02 * (5 * 1 + 2)


def test_a_valid_start_is_never_lost_even_if_no_slicing_can_make_it():
    pinwheel = [[0, 0, 2, 1], [2, 0, 1, 2], [1, 2, 2, 1], [0, 1, 1, 2], [1, 1, 1, 1]]
    flow = np.zeros((5, 5))
    flow[4] = 1
    problem = FloorProblem(flow, [2, 2, 2, 2, 1], 3, 3, max_aspect=[2, 2, 2, 2, 1])
    solution = qaptain.solve(problem, start=pinwheel, iterations=3, seed=1)
    assert solution.cost <= solution.start_cost == problem.cost(pinwheel) == 6


@pytest.mark.parametrize("objectives", [1, 2])
def test_a_search_resumes_exactly(objectives, tmp_path):
    rng = np.random.default_rng(0)
    problem = FloorProblem(
        rng.integers(9, size=(objectives, 15, 15)), rng.uniform(1, 3, 15), 7, 6, max_aspect=4
    )
    solve, options = (
        [qaptain.solve, qaptain.solve_pareto][objectives - 1],
        {"iterations": 20, "seed": 1, "workers": 2},
    )
    whole = solve(problem, **options)
    options["checkpoint"] = tmp_path / "run.ckpt"
    assert solve(problem, callback=lambda now: now.iterations > 3, **options).iterations < 20
    assert solve(problem, **options).rectangles.tolist() == whole.rectangles.tolist()


def test_a_search_that_finds_nothing_valid_says_so():
    with pytest.raises(Infeasible, match="has an aspect of"):
        qaptain.solve(FloorProblem(np.ones((3, 3)), [1, 1, 2], 2, 2, max_aspect=1), iterations=2)


def test_the_check_names_each_kind_of_fault():
    problem = FloorProblem(
        np.ones((3, 3)), [4, 4], 9, 9, max_aspect=2, min_side=1.5, points={2: (0, 0)}, on_wall=[0]
    )
    broken = "; ".join(problem.breaches([[1, 1, 4, 1], [4, -1, 2, 3], [1, 1, 0, 0]]))
    for fault in (
        "point (0, 0)",
        "aspect of 4",
        "side of 1",
        "area of 6",
        "outside",
        "wall",
        "overlap",
    ):
        assert fault in broken


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"areas": [30, 31]}, "add up to 61, but the building of 10 x 6 has only 60"),
        ({"min_side": 3}, "area of 4, but with no side below 3 it would take 9"),
        ({"areas": [49, 4], "max_aspect": 1}, "at least 7 across"),
        ({"max_aspect": 0.5}, "1 or more"),
        ({"areas": [4, None]}, '"1" has no area'),
        ({"points": {1: (0, 0)}}, "is a point, but has an area"),
        ({"width": 0}, "width must be a number above 0"),
        ({"metric": "chebyshev"}, "no metric"),
        ({"flow": np.zeros((501, 501))}, "takes 1 to 500"),
    ],
)
def test_what_cannot_fit_is_refused_with_the_numbers(changes, message):
    with pytest.raises(InputError, match=message):
        FloorProblem(
            **{"flow": np.ones((2, 2)), "areas": [4, 4], "width": 10, "height": 6} | changes
        )


def scattered(n, fill, **limits):
    rng = np.random.default_rng(n)
    areas = rng.uniform(10, 90, n)
    side = math.sqrt(areas.sum() / fill)
    flow = rng.integers(1, 20, (n, n)) * (rng.random((n, n)) < 3 / n)
    return {"flow": flow, "areas": areas, "width": 1.2 * side, "height": side / 1.2} | limits


@pytest.mark.parametrize("n", [4, 12])
@pytest.mark.parametrize("walls", [[], [0, 2]])
def test_the_search_lays_out_exact_squares(n, walls):
    given = scattered(n, 0.55, max_aspect=1, on_wall=walls)
    problem = FloorProblem(**given)
    solution = qaptain.solve(problem, iterations=20, seed=1, workers=1)
    assert_valid(solution.rectangles.tolist(), given)
    assert solution.cost < problem.cost(shelf_packing(problem))


@pytest.mark.parametrize("limits", [{"max_aspect": 1}, {"max_aspect": 2, "min_side": 3}])
def test_a_roomy_floor_has_a_valid_layout_with_no_time_at_all(limits):
    given = scattered(40, 0.65, **limits)
    assert_valid(qaptain.solve(FloorProblem(**given), time_limit=0).rectangles.tolist(), given)


def test_a_start_keeps_its_empty_floor():
    """Two squares at the door of a hall stay there."""
    flow = [[0, 1, 0], [0, 0, 0], [5, 0, 0]]
    problem = FloorProblem(flow, [4, 4], 20, 10, max_aspect=2, points={2: (20, 5)})
    start = np.array([[18, 4, 2, 2], [16, 4, 2, 2], [20, 5, 0, 0]], float)
    task = FloorTask(problem, (1,))
    assert task.layout_of(task.row_of(start)) == pytest.approx(start, abs=0.01)


def test_a_narrow_miss_shows_in_the_digits():
    problem = FloorProblem([[0]], [1], 2, 2, max_aspect=1)
    assert problem.breaches([[0, 0, 1.000001, 1 / 1.000001]]) == [
        '"0" has an aspect of 1.000002, over 1'
    ]


def test_a_plain_packing_comes_with_a_warning():
    given = scattered(200, 0.8, max_aspect=1)
    with pytest.warns(qaptain.QaptainWarning, match="ignores the flows"):
        solution = qaptain.solve(FloorProblem(**given), iterations=1, seed=1, workers=1)
    assert_valid(solution.rectangles.tolist(), given)
