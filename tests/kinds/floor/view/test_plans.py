"""A floor in a real building, in pictures, tables, spreadsheets and DXF."""

import csv
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely
from support import ROOT

import qaptain
from qaptain.kinds.floor.model.layout import FloorLayout
from qaptain.kinds.floor.view import legend
from qaptain.kinds.rectangles.view.chart import Drawing
from qaptain.kinds.rectangles.view.page import costliest_pairs

NAMES = ["=Saw", "<b>Mill</b>", "Paint", "Press", "Dock"]
FLOW = np.zeros((5, 5))
FLOW[0, 2], FLOW[4, 0], FLOW[1, 3] = 10, 6, 1
PLAN = np.array([(20, 0, 10, 8), (0, 0, 10, 8), (30, 0, 10, 8), (4, 14, 6, 4), (0, 10, 0, 0)])
START, ADDED = PLAN[[1, 0, 2, 3, 4]], [(10, 12, 3, 12)]
SIDES = ["x", "y", "width", "height"]


def hall(flow=FLOW, **changes):
    arguments = {
        "blocked": [(24, 12, 16, 12), (15, 15, 4, 4)],
        "aisles": [(0, 8, 40, 4)],
        "aisle_width": 3,
        "pillars": [(5, 4), (25, 3, 1, 1)],
        "fixed": ["Paint"],
        "dimensions": {"Press": (6, 4)},
        "points": {"Dock": (0, 10)},
        "move_costs": 7,
    }
    areas = [80, 80, 80, 24]
    return qaptain.FloorProblem(flow, areas, 40, 24, facilities=NAMES, **arguments | changes)


def result_of(problem, *layouts, start=None):
    """Make a solution of one layout, or a front of several. Each is rectangles and aisles."""
    values = np.array([problem.checked(x, "The plan", aisles) for x, aisles in layouts])
    start = None if start is None else problem.checked(start, "The start", layouts[0][1])
    priced, stored = problem.moving_from(start), ROOT / "tests" / "stored"
    costs, solution = priced.costs_of(values), qaptain.load(stored / "floor-2.json")
    before = None if start is None else tuple(priced.costs_of(start[None])[0].tolist())
    facts = {"problem": problem, "format": problem.format, "start_costs": before}
    facts |= {"objectives": problem.objectives, "maximize": problem.maximize}
    layout = FloorLayout(problem.facilities, (), values, start)
    if layouts[1:]:
        front = qaptain.load(stored / "rows-front-2.json")
        return replace(front, kind=solution.kind, layout=layout, costs=costs, **facts)
    facts |= {"cost": costs[0, 0], "costs": tuple(costs[0]), "start_cost": before and before[0]}
    layout = layout.holding(values[0])
    return replace(solution, layout=layout, moving_cost=problem.moving_cost_of(layout), **facts)


@pytest.fixture(scope="module")
def plan():
    return result_of(hall(), (PLAN, ADDED), start=START)


@pytest.fixture(scope="module")
def front():
    layouts = (PLAN, ADDED), (START, [*ADDED, (13, 21, 8, 3)])
    return result_of(hall([FLOW, FLOW[[1, 0, 2, 3, 4]]]), *layouts, start=START)


def drawn(result):
    return Drawing(result, result.layout.values[None], result.kind.view_of(result).planner())


def in_units(sketch, marks):
    """Turn marks into left, bottom, right and top, in a hall that is 40 wide."""
    floor = sketch.ground[0]
    pixels = np.array([[mark[key] for key in ("x", "y2", "x2", "y")] for mark in marks])
    origin = np.tile([floor["x"], floor["y2"]], 2)
    return ((pixels - origin) * (1, -1, 1, -1) * 40 / (floor["x2"] - floor["x"])).round(1)


def table_in(result, path):
    result.save(path)
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def test_the_walls_follow_the_real_outline(plan):
    (sketch,) = drawn(plan).sketches
    for width, shape in (
        (3.5, shapely.box(0, 0, 40, 24) - shapely.box(24, 12, 40, 24)),
        (2, shapely.box(15, 15, 19, 19)),
    ):
        walls = in_units(sketch, [wall for wall in sketch.walls if wall["width"] == width])
        assert shapely.MultiLineString(list(walls.reshape(-1, 2, 2))).equals(shape.boundary)


def test_each_part_has_its_look_and_its_place(plan):
    drawing = drawn(plan)
    for sketch in drawing.sketches[0], drawing.before:

        def filled(look, sketch=sketch):
            boxes = in_units(sketch, [box for box in sketch.boxes if box["fill"] == look.fill])
            return sorted(boxes[boxes[:, 1] >= 0].tolist())  # the legend lies below

        assert filled(legend.MOVED) == [[0, 0, 10, 8], [20, 0, 30, 8]]
        assert filled(legend.FIXED) == [[30, 0, 40, 8]]
        assert filled(legend.ADDED) == [[10, 12, 13, 24]]
        spare = 40 * 24 - 16 * 12 - 16 - 160 - 36 - 264
        wanted = {"Moves: 2", "Machine", "Pillar", "spare", f"Spare floor: {spare}", *NAMES}
        assert wanted <= {text["text"] for text in sketch.texts}
        assert sum(dot["tip"].startswith("Door of") for dot in sketch.dots) == 4
        assert (len(sketch.pillars), sketch.curves) == (2, [])


def test_traffic_has_one_scale_before_and_after(plan):
    drawing, widths = drawn(plan), []
    for sketch, heaviest in (drawing.sketches[0], 10), (drawing.before, 11):
        assert f"Traffic: heaviest load {heaviest}" in {text["text"] for text in sketch.texts}
        along = (box for box in sketch.bands if box["x2"] - box["x"] > 50)
        widths += [(box["y2"] - box["y"], float(box["tip"].split()[1])) for box in along]
    units = [width / load for width, load in widths if load > 1]
    assert len(units) > 3 and np.ptp(units) < 0.03


def test_a_measured_start_is_valid_and_moves_are_priced_apart(browse):
    start = START * 1.0
    start[2, 2] = 9.99
    result = result_of(hall(), (np.r_[PLAN[:2], start[2:]], ADDED), start=start)
    text = browse(result).text_content("main")
    assert "The start breaks" not in text and "through walls" not in text
    assert "Moving costs14once" in text
    assert "What moves" in text and "Added aisle 1" in text and NAMES[1] in text
    pairs = costliest_pairs(result.problem, result.layout, 0)
    assert [row[5] for row in pairs.rows] == [f"{row[4] / result.cost:.1%}" for row in pairs.rows]


@pytest.mark.parametrize(("left", "gaps"), [(2, False), (2.001, False), (4, True)])
def test_a_plan_without_aisles_says_so(left, gaps, tmp_path, capsys):
    from qaptain.cli.common.result_output import show

    floor = qaptain.FloorProblem([[0, 1], [0, 0]], [4, 4], 8, 4)
    start = [(0, 0, 2, 2), (left, 0, 2, 2)]
    result = result_of(floor, ([(0, 0, 2, 2), (2, 0, 2, 2)], None), start=start)
    show(result, None, None, as_json=False)
    title = " ".join(result.plot().title.subtitle)
    for text in capsys.readouterr().out, title, result.kind.view_of(result).content(".html"):
        assert "run through walls" in " ".join(text.split())
        assert ("has gaps" in " ".join(text.split())) == gaps
    assert table_in(result, tmp_path / "plan.csv")[0] == ["facility", *SIDES]


def test_a_spreadsheet_lists_doors_and_added_aisles(plan, front, tmp_path):
    header, *rows = table_in(plan, path := tmp_path / "plan.csv")
    assert header == ["facility", *SIDES, "door x", "door y", "kind"]
    assert [row[7] for row in rows] == ["department"] * 5 + ["aisle"]
    assert np.array([row[1:7] for row in rows[:5]], float).tolist() == (
        np.c_[PLAN, plan.doors].tolist()
    )
    assert rows[5] == ["", "10.0", "12.0", "3.0", "12.0", "", "", "aisle"]
    assert len(table_in(replace(plan, problem=None), path)) == 8
    first, *rows = table_in(front, path)
    assert first == ["point", *header, *(f"cost of {name}" for name in front.objectives)]
    assert [row[0] for row in rows] == ["1"] * 6 + ["2"] * 7


def test_a_drawing_for_cad_has_a_layer_for_each_part(plan, tmp_path):
    plan.save(tmp_path / "plan.dxf")
    document, found = ezdxf.readfile(tmp_path / "plan.dxf"), {}
    for part in document.modelspace().query("LWPOLYLINE POINT"):
        points = [part.dxf.location.vec2] if part.dxftype() == "POINT" else part.get_points("xy")
        box = [*np.min(points, axis=0), *np.ptp(points, axis=0)]
        found.setdefault(part.dxf.layer, []).append(tuple(box))
    assert found == {
        "FLOOR": [(0, 0, 40, 24)],
        "BLOCKED": [(24, 12, 16, 12), (15, 15, 4, 4)],
        "AISLE": [(0, 8, 40, 4)],
        "ADDED": ADDED,
        "PILLAR": [(5, 4, 0, 0), (25, 3, 1, 1)],
        "OUTLINES": list(map(tuple, PLAN[:4])),
        "DOORS": [(x, y, 0, 0) for x, y in plan.doors[:4]],
    }
    assert document.header["$PDSIZE"] > 0 and not document.audit().errors


def test_a_saved_plan_is_reported_with_or_without_its_problem(plan, cli, tmp_path):
    plan.save("plan.json")
    assert cli("report", "plan.json", "-o", "plan.svg", "-o", "plan.xlsx").status == 0
    assert "heaviest load 10" in (tmp_path / "plan.svg").read_text()
    replace(plan, problem=None).save("bare.json")
    assert cli("report", "bare.json", "-o", "bare.html", "-o", "bare.dxf").status == 0
    assert "Aisle 2" in (tmp_path / "bare.html").read_text()


def test_a_front_shows_each_point_with_its_own_aisles(front, browse):
    page, seen = browse(front), set()
    for _ in range(2):
        table, picture = page.text_content("#table"), page.text_content("#layout")
        assert "Added aisle 1" in table and "heaviest load" in picture
        ground = page.locator("#layout .mark-rect.role-mark").first
        assert ground.locator("path").count() >= 4  # the floor, two blocked areas and an aisle
        seen.add((page.text_content("#chosen")[:7], "aisle 2" in table, "Moves: 2" in picture))
        page.click("#next:enabled, #previous:enabled")
        page.wait_for_function(
            "x => document.querySelector('#layout').textContent != x", arg=picture
        )
    assert seen == {("Point 1", False, True), ("Point 2", True, False)}


def test_a_start_without_aisles_is_drawn_without_traffic():
    floor = hall(aisles=None)
    result = result_of(floor, (PLAN, [(0, 8, 40, 4), *ADDED]), start=START)
    result = replace(result, layout=replace(result.layout, start=floor.checked(START, "It", ())))
    drawing = drawn(result)
    assert drawing.sketches[0].bands and not drawing.before.bands
    assert "The start has no aisles" in " ".join(result.plot().title.subtitle)


def test_bands_stay_in_the_aisles_at_a_dead_end():
    floor = qaptain.FloorProblem([[0, 9], [0, 0]], [80, 80], 40, 10, aisles=[(10, 0, 20, 4)])
    (sketch,) = drawn(result_of(floor, ([(0, 0, 10, 8), (30, 0, 10, 8)], None))).sketches
    bands = in_units(sketch, sketch.bands)
    assert [*bands[:, :2].min(axis=0), *bands[:, 2:].max(axis=0)][::2] == [10, 30]
    assert bands[:, 1].min() > 0 and bands[:, 3].max() <= 4
