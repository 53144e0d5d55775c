"""Pictures of buildings: what they show, and that a saved result draws the same."""

import itertools
import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qaptain
from qaptain.kinds.assignment.view.layout_chart import Drawing

FLOW = [["from", "to", "flow"], ["<b>Saw", "Mill", 5]]
ROOMS = [["name", "x", "y", "floor"], ["A", 0, 0, "Ground"], ["B", 9, 0, "Attic"]]
WAYS = [["from", "to", "length"], ["A", "Lift 0", 4], ["Lift 0", "Lift 1", 0], ["Lift 1", "B", 5]]
BUILDINGS = {
    "plan": {"plan": ["A#B", ".#.", "..."]},
    "floors": {"corridors": WAYS, "coordinates": ROOMS},
    "corridors": {"corridors": WAYS},
    "tables": {"tables": "2x1"},
}


def solved(kind):
    return qaptain.solve(qaptain.read(flow=FLOW, **BUILDINGS[kind]), iterations=1, seed=1)


def drawn_lines(result, path):
    """Return the SVG, and the corners of each of its lines."""
    result.save(path)
    svg = path.read_text("utf-8")
    paths = re.findall(r'class="mark-line[^>]*><path[^>]* d="([^"]*)"', svg)
    return svg, [np.array(re.findall(r"-?[\d.]+", d), float).reshape(-1, 2) for d in paths]


@pytest.mark.parametrize("kind", BUILDINGS)
def test_a_saved_result_draws_the_same(kind, tmp_path):
    result, file = solved(kind), tmp_path / "result.json"
    result.save(file)
    again = qaptain.solve(qaptain.read(file), iterations=1, seed=1)
    charts = [x.plot().to_json(validate=False) for x in (result, qaptain.load(file), again)]
    assert (result.format, len(set(charts))) == (2, 1)


def test_a_damaged_building_is_refused(tmp_path):
    solved("plan").save(file := tmp_path / "result.json")
    saved = json.loads(file.read_text())
    saved["problem"]["building"]["runs"][0][0] = 7
    file.write_text(json.dumps(saved))
    with pytest.raises(qaptain.InputError, match="damaged building"):
        qaptain.load(file)


def test_a_flow_goes_around_the_wall(tmp_path):
    svg, (line,) = drawn_lines(solved("plan"), tmp_path / "plan.svg")
    down, across, up = np.diff(line, axis=0)
    assert np.sign([down, across, up]).tolist() == [[0, 1], [1, 0], [0, -1]]
    assert "&lt;b&gt;Saw" in svg


def test_a_flow_between_floors_has_a_leg_in_each_panel(tmp_path):
    svg, lines = drawn_lines(solved("floors"), tmp_path / "floors.svg")
    assert len(lines) == 2
    assert all(f">{text}<" in svg for text in ("Ground", "Attic", "Lift 0", "Lift 1"))


def test_no_line_crosses_a_seating_plan(tmp_path):
    liking = [["from", "to", "flow"], ["a", "b", 9], ["c", "d", 9], ["a", "c", 1]]
    result = qaptain.solve(qaptain.read(flow=liking, tables="2x2"))
    svg, lines = drawn_lines(result, tmp_path / "tables.svg")
    assert (len(lines), ">Table 2<" in svg) == (0, True)


@settings(max_examples=24)
@given(st.integers(0, 10**6), st.sampled_from(list(BUILDINGS)), st.integers(1, 3))
def test_boxes_lie_within_the_picture_and_never_overlap(seed, kind, capacity):
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, 25))
    cells = np.full(rng.integers(5, 150, 2), "", object)
    cells.flat[rng.choice(cells.size, count, replace=False)] = [f"R{k}" for k in range(count)]
    ways = [WAYS[0], *([f"R{k}", f"H{k % 3}", rng.integers(9)] for k in range(count))]
    ways += [["H0", "H1", 0], ["H1", "H2", 5]]
    rooms = [ROOMS[0], *([f"R{k}", *rng.integers(3, size=3)] for k in range(count))]
    building = {
        "plan": {"plan": cells},
        "floors": {"corridors": ways, "coordinates": rooms},
        "corridors": {"corridors": ways},
        "tables": {"tables": (count, capacity)},
    }[kind]
    problem = qaptain.read(flow=np.ones((count * capacity,) * 2), capacities=capacity, **building)
    layout = np.repeat(np.arange(count), capacity)
    plan = Drawing(problem, layout[None]).plan
    half = np.divide(plan.box, 2)
    assert plan.locations[plan.places(layout)].tolist() == layout.tolist()
    assert ((plan.points >= half) & (plan.points + half <= plan.size)).all()
    for one, two in itertools.combinations(plan.points, 2) if plan.named else ():
        assert (np.abs(one - two) >= plan.box).any()


def test_the_ways_follow_the_chosen_point_of_a_front(browse):
    flows = {"goods": [FLOW[0], ["a", "b", 1]], "staff": [FLOW[0], ["a", "c", 1]]}
    problem = qaptain.read(flow=flows, plan=["A#B", ".#.", "C.."], fixed={"a": "A"})
    page = browse(qaptain.solve_pareto(problem, iterations=2, seed=1))
    lines = "[...document.querySelectorAll('#layout .mark-line path')].map(x => x.getTotalLength())"
    before = page.evaluate(lines)
    page.locator("#next:enabled, #previous:enabled").click()
    page.wait_for_function(f"{lines}[0] != {before[0]}")
    assert page.evaluate(lines) == pytest.approx(before[::-1], abs=2)
