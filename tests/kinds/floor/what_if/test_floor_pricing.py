"""The editor's costs, rules and moves on random floors, in a browser, against the library's."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from editing import result_of

import qaptain
from qaptain.kinds.floor.what_if import section
from qaptain.kinds.rectangles.what_if.section import editor_data
from qaptain.report.page.scripts import joined

PRICE = """return cases.map(([rectangles, doors]) => {
  const layout = doors ? { rectangles, doors } : floor.completed(rectangles);
  return { ...layout, ...appraised(floor, layout) };
});"""
EDIT = """const moves = new FloorMoves(floor);
let layout = floor.answer;
return cases.map(([kind, i, j, side, at]) => {
  const shift = at.map((x, axis) => x - centre(layout.rectangles[i])[axis]);
  const [drag, axis, way] = [{ at, shift, reach: 0.6 }, side % 2, side < 2 ? -1 : 1];
  const edit = [
    () => moves.dragged(layout, i, drag),
    () => moves.swapped(layout, i, j),
    () => moves.nudged(layout, i, axis, way),
    () => moves.shaping.resized(layout, i, side, drag),
    () => moves.shaping.stretched(layout, i, axis, way),
    () => moves.shaping.turned(layout, i),
  ][kind]();
  layout = floor.completed(edit.rectangles);
  return { ...layout, ...appraised(floor, layout) };
});"""
SWAP = """const moves = new FloorMoves(floor);
return cases.map(([i, j]) => moves.swapped(floor.answer, i, j).rectangles);"""
FAULTS = [
    "must be the point",
    "must stay",
    ", not \\S+ x",
    "an area of",
    "an aspect of",
    "a side of",
    "outside the building",
    "outside wall",
    '" overlap$',
    "the blocked area",
    "overlaps the aisle",
    "stands on",
    "added aisle",
    "in \\d+ pieces",
    "not in or on an aisle",
    "has no wall along",
    "the door of",
    "share no wall",
    "of wall, under",
    "apart, under",
    "apart, over",
    "may move, but",
]


@pytest.fixture(scope="module")
def run(browser):
    """Run a script on a result's floor, with no editor around it."""
    page = browser.new_page(offline=True)
    code = joined(Path(section.__file__).with_name("main.js")).rpartition("\nstartEditor(")[0]
    page.add_script_tag(content=code)

    def on_floor(result, script, cases):
        data = editor_data(result, [result.layout], section.floor_data)
        body = f"const [data, cases] = JSON.parse(text), floor = new Floor(data, 0); {script}"
        return json.loads(
            page.evaluate(
                f"(text) => JSON.stringify((() => {{ {body} }})())", json.dumps([data, cases])
            )
        )

    yield on_floor
    page.close()


def bands(rng):
    """Ten departments on the two sides of an aisle, and a gate."""
    rectangles = []
    for y, depth in (0, 8), (12, 6):
        widths = rng.integers(4, 9, 5)
        rectangles += [
            (x, y, w, depth) for x, w in zip(widths.cumsum() - widths, widths, strict=True)
        ]
    return np.array([*rectangles, (0, 10, 0, 0)], float)


def random_result(seed):
    """Mix the rules at random. Some hold in the answer, and some do not."""
    rng = np.random.default_rng(seed)
    rectangles, objectives = bands(rng), 1 + seed % 2
    has_aisles, adds = seed % 5 > 0, seed % 5 > 1
    optional = {
        "max_aspect": 2.5,
        "min_side": 3.5,
        "on_wall": [1, 6, 9],
        "blocked": [(44, 18, 6, 12), (20, 24, 3, 3)],
        "pillars": [(30.5, 21), (12, 20, 1, 1), (3, 22)],
        "fixed": {0: rectangles[0], 5: None},
        "dimensions": {3: rectangles[3, 2:], 7: rectangles[7, :1:-1]},
        "adjacent": [(1, 2), (7, 8)],
        "apart": [(2, 9, 6)],
        "near": [(3, 8, 11)],
        "move_costs": rng.integers(0, 90, 11),
    }
    stated = {name: value for name, value in optional.items() if rng.random() < 0.7}
    problem = qaptain.FloorProblem(
        rng.integers(0, 9, (objectives, 11, 11)) * (rng.random((11, 11)) < 0.6),
        rectangles[:, 2] * rectangles[:, 3],
        50,
        30,
        points={10: (0, 10)},
        aisles=[(0, 8, 50, 4)] * has_aisles,
        aisle_width=2 if adds else None,
        metric="euclidean" if seed % 10 == 5 else "manhattan",
        snap=0.5 if seed % 3 == 0 else None,
        **stated,
    )
    added = [(40, 12, 2, 8), (0, 18, 41, 2)] * adds
    for _ in range(rng.integers(9) * (seed % 5 > 2)):
        sides = rng.permutation([rng.integers(1, 4), rng.integers(3, 22)])
        added.append((*rng.integers((0, 10), (44, 26)), *sides))
    measured = rectangles + rng.uniform(-0.015, 0.015, (11, 4)) * (np.arange(11) % 5 > 0)[:, None]
    start = problem.checked(measured, "The start") if seed % 4 or "fixed" in stated else None
    if seed % 4 == 1:
        rectangles = measured
    values = problem.checked(rectangles, "The layout", added)
    most = None if start is None or seed % 7 else 4
    return result_of(problem, values, start, most, (1, 2.5)[:objectives])


def disturbed(rectangles, rng):
    rectangles = rectangles.copy()
    for i in rng.permutation(11)[: rng.choice([0, 1, 2, 4, 11])]:
        how = rng.integers(4)
        if how == 0:
            rectangles[i, :2] = rng.integers(-2, (48, 28))
        elif how == 1:
            rectangles[i, :2] += rng.choice([0, 0.001, -0.03, 0.3, 5], 2)
        elif how == 2:
            rectangles[i, 2:] *= rng.choice([1, 1.004, 0.4, 2.5], 2)
        else:
            rectangles[i, 1] = rng.choice([12, 20])
    if rng.random() < 0.9:
        rectangles[10] = 0, 10, 0, 0
    return rectangles


def parsed(texts):
    """Split sentences into words and numbers, since the last digit may be rounded otherwise."""
    parts = sorted(re.split(r"(?<![\"\d])(-?\d[\d.]*(?:e-?\d+)?)", text) for text in texts)
    return [x[::2] for x in parts], [float(number) for x in parts for number in x[1::2]]


def check(result, shown):
    """Hold the page's costs and rules to the library's, and return the rules."""
    problem = result.problem.moving_from(result.layout.start)
    given = {"aisles": result.layout.aisles, "doors": shown["doors"]}
    rectangles = np.array(shown["rectangles"])
    assert shown["costs"] == pytest.approx(np.ravel(problem.cost(rectangles, **given)), rel=1e-11)
    broken = problem.measured_breaches(problem.checked(rectangles, "It", **given))
    moved = len(result.layout.holding(problem.checked(rectangles, "It", **given)).moved)
    if result.max_moved is not None and moved > result.max_moved:
        broken.append(f"at most {result.max_moved} may move, but {moved} do")
    words, numbers = parsed(breach["text"] for breach in shown["breaches"])
    assert words == parsed(broken)[0]
    assert numbers == pytest.approx(parsed(broken)[1], rel=2e-5)
    return broken


def test_random_layouts_have_the_costs_and_the_breaches_of_the_library(run):
    seen = []
    for seed in range(40):
        result, rng, cases = random_result(seed), np.random.default_rng(seed), []
        for k in range(12):
            rectangles, doors = disturbed(result.rectangles, rng), result.layout.doors
            if doors is not None and k % 3 == 0:
                doors = np.r_[doors[:8], rng.integers(0, 30, (2, 2)), rectangles[10:, :2]].tolist()
            cases.append([rectangles.tolist(), None if k % 3 else doors])
        seen += [check(result, shown) for shown in run(result, PRICE, cases)]
    texts = "\n".join(text for broken in seen for text in broken)
    assert [fault for fault in FAULTS if not re.search(fault, texts, re.MULTILINE)] == []
    assert seen.count([]) > 10


def test_random_edits_keep_areas_machines_pins_and_the_grid(run):
    for seed in range(7):
        result, rng = random_result(seed), np.random.default_rng(seed)
        free = [i for i in range(10) if i not in result.problem.fixed]
        cases = [
            [k % 6, *rng.permutation(free)[:2].tolist(), k // 6 % 4, rng.uniform(0, 35, 2).tolist()]
            for k in range(24)
        ]
        for (_, i, *_), shown in zip(cases, run(result, EDIT, cases), strict=True):
            broken = "\n".join(check(result, shown))
            assert not re.search(r"an area of|, not \S+ x|must |the door of", broken)
            exact = result.problem.moving_from(result.layout.start).breaches(shown["rectangles"])
            assert f'"{i}" has a wall at' not in "\n".join(exact)


@pytest.mark.parametrize("upright", [False, True])
def test_a_swap_along_a_full_aisle_is_valid(run, upright):
    rectangles, order = (
        bands(np.random.default_rng(1))[:10],
        [1, 0, 3, 2] if upright else [0, 1, 2, 3],
    )
    length = (rectangles[:, 0] + rectangles[:, 2]).max()
    problem = qaptain.FloorProblem(
        np.ones((10, 10)),
        rectangles[:, 2] * rectangles[:, 3],
        *np.array([length, 18])[order[:2]],
        aisles=[np.array([0, 8, length, 4])[order]],
    )
    result = result_of(problem, problem.checked(rectangles[:, order], "The layout"))
    pairs = [[i, j] for i in range(10) for j in range(10) if i != j and i // 5 == j // 5]
    for (i, j), swapped in zip(pairs, run(result, SWAP, pairs), strict=True):
        assert problem.breaches(swapped) == []
        places = np.array(swapped)[:, order][i // 5 * 5 :][:5, 0].argsort() + i // 5 * 5
        assert places.tolist() == [{i: j, j: i}.get(k, k) for k in sorted(places)]


def test_no_single_door_is_better_elsewhere(run):
    for seed in 2, 12, 22:
        result = random_result(seed)
        (shown,) = run(result, PRICE, [[result.rectangles.tolist(), None]])
        assert shown["costs"][0] <= result.costs[0] * (1 + 1e-12)
        # The upper band lies between two aisles, so each department there has a choice.
        rectangles = result.rectangles.copy()
        rectangles[5:10, 0] += 0.5
        (shown,) = run(result, PRICE, [[rectangles.tolist(), None]])
        for i in range(5, 10):
            doors, aisles = np.array(shown["doors"]), result.layout.aisles
            cost = result.problem.cost(rectangles, aisles=aisles, doors=doors)
            doors[i] = rectangles[i, 0] + rectangles[i, 2] / 2, 30 - doors[i, 1]
            assert cost <= result.problem.cost(rectangles, aisles=aisles, doors=doors) + 1e-9
