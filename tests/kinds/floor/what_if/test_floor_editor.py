"""A floor's editor, worked by mouse, keyboard and finger, against the library."""

import json

import numpy as np
import pytest
from browser import TEXTS, printed
from editing import Planner, result_of, rounded

import qaptain
from qaptain.kinds.rectangles.what_if import section

PLAN = {
    "Dock": (0, 0, 6, 8),
    "Saw": (6, 0, 8, 8),
    "=1+1": (14, 0, 5, 8),
    "</script>": (19, 0, 8, 8),
    "Press": (0, 11, 6, 4),
    'a, "b"': (6, 11, 8, 6),
    "<img src=x onerror=alert(1)>": (14, 11, 6, 6),
    "007": (0, 9, 0, 0),
}
RECTANGLES = np.array(list(PLAN.values()), float)
HALL = {
    "flow": np.random.default_rng(0).integers(0, 9, (8, 8)).tolist(),
    "areas": RECTANGLES[:, 2:].prod(axis=1).tolist(),
    "width": 40,
    "height": 20,
    "facilities": list(PLAN),
    "max_aspect": 3,
    "points": {"007": (0, 9)},
    "blocked": [(34, 14, 6, 6)],
    "aisles": [(0, 8, 40, 3)],
    "aisle_width": 2,
    "pillars": [(24, 13)],
    "fixed": {"Dock": PLAN["Dock"]},
    "dimensions": {"Press": (6, 4)},
}
ADDED = [(30, 11, 2, 9)]


def hall(start=False, max_moved=None, **changes):
    problem = qaptain.FloorProblem(**HALL | changes)
    values = problem.checked(RECTANGLES, "The plan", ADDED)
    return result_of(problem, values, values if start else None, max_moved)


class FloorPlanner(Planner):
    def at(self, x, y):
        """Return the pixel of a point of the building."""
        middle, size = self.pixels(".plan .floor")
        return middle + size * (x / 40 - 0.5, 0.5 - y / 20)

    def handle(self, side):
        return self.pixels(".handle", side)[0]


@pytest.fixture
def stated(tmp_path):
    def write(**changes):
        (tmp_path / "hall.json").write_text(json.dumps(HALL | changes))
        return tmp_path / "hall.json"

    return write


def test_the_mouse_swaps_moves_and_resizes_and_the_file_has_the_same_cost(
    browse, cli, stated, tmp_path
):
    planner = FloorPlanner(browse, result := hall())
    assert planner.costs == rounded([result.cost])
    planner.drag(planner.middle("Saw"), planner.middle("=1+1"))
    assert (planner.fields("=1+1"), planner.fields("Saw")) == ([6, 0, 5, 8], [11, 0, 8, 8])

    # It is let go a little off the aisle and the wall, and snaps to both.
    planner.drag(planner.middle("</script>"), planner.at(35.8, 3.8))
    assert planner.fields() == [32, 0, 8, 8]
    planner.drag(planner.handle(0), planner.handle(0) + planner.at(0, 0) - planner.at(2, 0))
    assert planner.fields() == [30, 1.6, 10, 6.4]
    assert planner.texts(".broken li") == []
    found = planner.evaluated(cli, stated(), tmp_path).json()
    assert (found["broken"], found["aisles"][1:]) == ([], [list(ADDED[0])])
    assert planner.costs == rounded([found["cost"]])
    lines = (tmp_path / "what-if.csv").read_text("utf-8-sig").replace('"', "").splitlines()
    assert lines[0] == "facility,x,y,width,height,door x,door y,kind"
    assert lines[3::6] == ["\t=1+1,6,0,5,8,8.5,8,department", ",30,11,2,9,,,aisle"]

    planner.page.click("[name=reset]")
    assert planner.costs == rounded([result.cost])
    planner.page.click("[name=undo]")
    assert planner.costs == rounded([found["cost"]])

    planner.drag(planner.middle("Press"), planner.at(24, 13.1), drop=False)
    assert planner.texts(".broken li") == ['"Press" stands on the pillar at (24, 13)']
    assert planner.page.locator(".plan .breaking, .plan .fault").count() == 2
    planner.press("Escape")
    planner.page.mouse.up()
    assert planner.fields() == list(PLAN["Press"])

    for origin, target in ("Dock", "Saw"), ("Saw", "Dock"):
        planner.drag(planner.middle(origin), planner.middle(target))
        assert planner.action == "Dock cannot move: the problem states it as fixed."
        assert planner.costs == rounded([found["cost"]])
    planner.page.emulate_media(media="print")
    assert planner.page.locator("#what-if").is_hidden()


def test_the_keyboard_and_the_form_edit_and_moves_are_counted(browse):
    planner = FloorPlanner(browse, result := hall(True, max_moved=1, move_costs=500))
    planner.page.focus(".plan")
    planner.press("ArrowUp Enter")
    assert planner.action.startswith("Dock cannot move")
    planner.press("ArrowRight ArrowRight ArrowRight Enter ArrowRight Shift+ArrowDown Enter")
    assert planner.fields() == pytest.approx([19.1, 0.1, 64 / 7.9, 7.9])

    planner.choose("Press")
    assert planner.page.locator(".handle:visible, [name=Width]:enabled").count() == 0
    planner.page.click("[name=turn]")
    assert planner.fields() == [0, 11, 4, 6]
    rectangles = RECTANGLES.copy()
    rectangles[3:5] = (19.1, 0.1, 64 / 7.9, 7.9), (0, 11, 4, 6)
    cost = result.problem.moving_from(result.layout.start).cost(rectangles, aisles=ADDED)
    assert planner.costs == rounded([cost, 2])
    assert planner.texts(".broken li") == ["at most 1 may move, but 2 do"]
    change = float(planner.texts(".readout dd")[2].split()[0].replace(",", ""))
    assert change == rounded(cost - result.cost)

    planner.press("Control+z Control+z")
    assert planner.costs == rounded([result.cost, 0])
    planner.press("Control+Shift+z")
    planner.choose("</script>")
    planner.enter("Width", 16)
    planner.enter("x", 22.25)
    for refused in "", "1e60":
        planner.enter("y", refused)
        assert planner.action == "y must be a number."
    assert planner.fields() == [22.25, 4, 16, 4]
    assert planner.texts(".broken li") == ['"</script>" has an aspect of 4, over 3']

    # Dragged back near its old place, it is there exactly, and is no longer a move.
    planner.drag(planner.middle("</script>"), planner.at(23.1, 4.1))
    assert planner.costs == rounded([result.cost, 0])


def test_a_finger_drags_on_a_phone_and_scrolls_a_zoomed_plan(browse):
    planner = FloorPlanner(browse, hall(), width=390, has_touch=True, is_mobile=True)
    screen = planner.page.context.new_cdp_session(planner.page)

    def stroke(origin, target):
        for k, (x, y) in enumerate(np.linspace(origin, target, 5).tolist()):
            event = {"type": "touchMove" if k else "touchStart", "touchPoints": [{"x": x, "y": y}]}
            screen.send("Input.dispatchTouchEvent", event)
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    assert planner.page.evaluate("document.documentElement.scrollWidth") <= 390
    stroke(planner.middle("Saw"), planner.middle("</script>"))
    assert planner.action == "Swapped Saw and </script>."
    assert planner.fields() == [19, 0, 8, 8]
    planner.page.click("[name=in]")
    costs = planner.costs
    stroke(planner.middle("=1+1"), planner.middle("</script>"))
    assert planner.costs == costs
    assert planner.page.locator(".viewport").evaluate("(x) => x.scrollLeft") > 0


def test_a_front_without_aisles_keeps_the_edits_of_each_point(browse, cli, stated, tmp_path):
    changes = {"aisles": None, "aisle_width": None}
    changes["flow"] = [HALL["flow"], np.eye(8, k=2).tolist()]
    problem = qaptain.FloorProblem(**HALL | changes)
    front = result_of(problem, [RECTANGLES, RECTANGLES[[0, 3, 2, 1, 4, 5, 6, 7]]])
    planner = FloorPlanner(browse, front)
    planner.page.wait_for_selector("#layout svg")
    shown = front.pick().index
    assert planner.costs == rounded(front.costs[shown])
    planner.swap('a, "b"', "<img src=x onerror=alert(1)>")
    edited = planner.costs
    assert edited == rounded(planner.evaluated(cli, stated(**changes), tmp_path).json()["costs"])
    away, back = ("#previous", "#next") if shown else ("#next", "#previous")
    planner.page.click(away)
    assert planner.costs == rounded(front.costs[1 - shown])
    planner.page.click(back)
    assert planner.costs == edited


def test_the_page_follows_an_edit_and_keeps_it(browse):
    changes = {"aisles": None, "aisle_width": None, "move_costs": 40}
    problem, swapped = qaptain.FloorProblem(**HALL | changes), RECTANGLES[[0, 3, 2, 1, 4, 5, 6, 7]]
    planner = FloorPlanner(browse, result_of(problem, RECTANGLES, RECTANGLES))
    first = planner.page.evaluate(TEXTS)
    planner.swap("Saw", "</script>")
    planner.page.reload()
    planner.page.wait_for_selector(".plan-copy")
    planner.page.fill("#find", "saw")
    assert planner.page.locator(".plan-copy .found title").all_text_contents() == ["Saw"]
    sheets, smallest = printed(planner.page)
    assert smallest >= 7 and "changed by hand" in sheets[0]
    fresh = browse(result_of(problem, swapped, RECTANGLES)).evaluate(TEXTS)
    assert planner.page.evaluate(TEXTS) == fresh != first


def test_past_the_limit_the_page_says_that_it_has_no_editor(monkeypatch):
    monkeypatch.setattr(section, "MOST_FACILITIES", 7)
    result = hall()
    page = "".join(result.kind.view_of(result).page().editor())
    assert "up to 7 facilities, and this one has 8" in page
    assert "what-if" not in page
