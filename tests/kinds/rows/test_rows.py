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


@st.composite
def pinned(draw, objectives):
    """Flows, lengths, pins, and the costs of each order that keeps the pins."""
    n, rng = draw(st.integers(1, 7)), np.random.default_rng(draw(st.integers(0, 999)))
    flows, lengths = rng.integers(-2, 9, (objectives, n, n)), rng.integers(1, 9, n)
    count = draw(st.integers(1, min(n, 3)))
    pins = dict(zip(*(rng.permutation(n)[:count].tolist() for _ in range(2)), strict=True))
    costs = []
    for order in map(list, itertools.permutations(range(n))):
        if all(order[k] == i for i, k in pins.items()):
            x = (np.cumsum(lengths[order]) - lengths[order] / 2)[np.argsort(order)]
            costs.append((flows * abs(x[:, None] - x)).sum(axis=(1, 2)))
    fixed = {i: "last" if k == n - 1 else k + 1 for i, k in pins.items()}
    return RowProblem(flows, lengths, fixed=fixed), pins, np.array(costs)


def assert_pinned(boxes, pins):
    assert {i: int((boxes[:, 0] < boxes[i, 0]).sum()) for i in pins} == pins


@settings(max_examples=100)
@given(pinned(1), st.booleans())
def test_the_optimum_under_pins_is_found_from_a_start_that_breaks_them(case, proving):
    problem, pins, costs = case
    lengths = problem.lengths
    start = np.c_[np.cumsum(lengths) - lengths, 0 * lengths, lengths, 0 * lengths + 1]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(method, "MOST_PROVEN", 22 * proving)
        solution = qaptain.solve(problem, iterations=2, seed=0, workers=1, start=start)
    assert_pinned(solution.rectangles, pins)
    assert (solution.cost, solution.optimal, problem.fixed) == (costs.min(), proving, pins)


@settings(max_examples=15)
@given(pinned(2))
def test_a_front_under_pins_is_whole(case):
    problem, pins, costs = case
    front = qaptain.solve_pareto(problem, iterations=12, seed=0, workers=1)
    assert all((front.costs <= point).all(axis=1).any() for point in costs)
    for layout in front:
        assert_pinned(layout.rectangles, pins)


@settings(max_examples=60)
@given(st.integers(1, 5), st.integers(2, 3), st.integers(0, 999))
def test_pins_in_several_rows_give_the_optimum_or_are_refused(n, rows, seed):
    rng = np.random.default_rng(seed)
    flow, lengths = rng.integers(-2, 9, (n, n)), rng.integers(1, 9, n)
    pins = {
        i: (rng.integers(rows), rng.integers(-1, min(n, 3))) for i in range(min(n, seed % 3 + 1))
    }
    costs, start = [], np.c_[np.cumsum(lengths) - lengths, 0 * lengths, lengths, 0 * lengths + 1]
    for order in set(itertools.permutations("012345"[:n] + "|" * (rows - 1))):
        lines = [list(map(int, line)) for line in "".join(order).split("|")]
        if all(lines[y][k:][:1] == [i] for i, (y, k) in pins.items()):
            ends = {i: end for x in lines for i, end in zip(x, lengths[x].cumsum(), strict=True)}
            x = np.array([ends[i] for i in range(n)]) - lengths / 2
            costs.append((flow * abs(x[:, None] - x)).sum())
    fixed = {
        i: f"row {y + 1} " + (f"place {k + 1}", "last")[int(k < 0)] for i, (y, k) in pins.items()
    }
    if not costs:
        with pytest.raises(InputError, match=r"both fixed|no gaps"):
            RowProblem(flow, lengths, rows, fixed=fixed)
        return
    problem = RowProblem(flow, lengths, rows, fixed=fixed)
    solution = qaptain.solve(problem, iterations=4, seed=0, workers=1, start=start)
    assert solution.cost == min(costs)
    for i, (y, k) in pins.items():
        boxes = solution.rectangles
        assert [j for j in boxes[:, 0].argsort() if boxes[j, 1] == y][k] == i


def test_annealing_agrees_with_the_proof_under_pins(monkeypatch):
    rng, fixed = np.random.default_rng(0), {0: 1, 5: 7, 9: 8, 3: 14}
    problem = RowProblem(rng.integers(9, size=(20, 20)), rng.integers(1, 9, 20), fixed=fixed)
    proven = qaptain.solve(problem)
    monkeypatch.setattr(method, "MOST_PROVEN", 0)
    assert qaptain.solve(problem, iterations=20, seed=1).cost == proven.cost


@pytest.mark.parametrize("pins", [("--fix", "pack=2", "--fix", "Saw=Last"), ("--fix", "pins.csv")])
def test_pins_from_flags_and_files_stay_in_the_result(cli, tmp_path, pins):
    (tmp_path / "flow.csv").write_text("from,to,trips\nSaw,Mill,5\nMill,Pack,3\n")
    (tmp_path / "machines.csv").write_text("name,length\nSaw,1\nMill,2\nPack,4\n")
    (tmp_path / "pins.csv").write_text("machine;place\nPack;2\nSaw;last\n")
    line = "--flow", "flow.csv", "--facilities", "machines.csv", "--rows"
    saved = cli("solve", *line, 1, *pins, "--json", "-o", "line.json").json()
    assert ([box[0] for box in saved["rectangles"]], saved["format"]) == ([6, 0, 2], 3)
    assert (
        qaptain.read("line.json").fixed == qaptain.load("line.json").problem.fixed == {2: 1, 0: 2}
    )
    assert cli("solve", *line, 1, "--json", "-o", "free.json").json()["format"] == 2
    assert "but is fixed to 2" in cli("evaluate", *line, 1, *pins, "free.json").out
    assert '"row 1 place 3" or "row 2 last"' in cli("solve", *line, 2, *pins).err
    cli("solve", *line, 2, "--fix", "Saw=Row 2 Last", "--fix", "Pack=row2place1", "-o", "two.json")
    assert qaptain.load("two.json").problem.pins == {0: (1, -1), 2: (1, 0)}


def test_headings_tell_places_from_machines_that_are_numbered():
    machines, pins = [("name", "length"), (1, 1), (2, 1), (3, 1)], [("place", "machine"), (1, 3)]
    line = qaptain.read(flow=np.ones((3, 3)), facilities=machines, rows=1, fixed=pins)
    assert line.fixed == {2: 0}


@pytest.mark.parametrize(
    ("fixed", "message"),
    [
        ({0: 0}, "1 to 2"),
        ({0: 1.5}, "1 to 2"),
        ({0: 2, 1: "last"}, "both fixed to place 2"),
        ([(0, 1), (0, 2)], "place 1 and place 2"),
        ([0], "a mapping"),
    ],
)
def test_bad_pins_are_named(fixed, message):
    with pytest.raises(InputError, match=message):
        RowProblem(np.ones((2, 2)), [1, 2], fixed=fixed)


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
