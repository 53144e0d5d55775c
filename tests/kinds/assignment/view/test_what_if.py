"""The editor on the page, in a real browser, against the library's costs and rules."""

from dataclasses import replace

import numpy as np
import pytest
from support import matrices, random_problem

import qaptain
from qaptain.core.layouts import Assignment
from qaptain.core.results import figure
from qaptain.kinds.assignment.files.given_layouts import read_layouts
from qaptain.kinds.assignment.model.request import Request

NAMES = ["=1+1", "</script>", "<img src=x onerror=alert(1)>", "<!--", 'a, "b"', "$data", "007"]
ROOMS = ["__proto__", "1.10", "1.1", "Total", "\u624b\u8853\u5ba4", "a\nb", "#N/A", "it's \\"]
SHOWN = """() => {
  const texts = (selector) => [...document.querySelectorAll(selector)].map((x) => x.textContent);
  return {
    costs: texts(".readout dt + dd"),
    changes: texts(".readout dd + dd"),
    broken: texts(".broken li"),
    places: texts(".board .facility small"),
  };
}"""
# Makes moves with the menus, each chosen by two fractions, and returns what was shown.
WALK = f"""(draws) => draws.map(([who, where]) => {{
  const {{ facility, target, apply }} = document.querySelector("#what-if form").elements;
  facility.selectedIndex = Math.floor(who * facility.length);
  facility.dispatchEvent(new Event("change"));
  target.selectedIndex = Math.floor(where * target.length);
  apply.click();
  return [Number(facility.value), document.querySelector(".action").textContent, ({SHOWN})()];
}})"""


@pytest.fixture(scope="module")
def blank():
    """A solution to copy, since the editor needs no search."""
    return qaptain.solve(random_problem(3), iterations=1)


def solution_of(blank, problem, at, weights=None, start=None, max_moved=None):
    at, start = np.array(at), None if start is None else np.array(start)
    request = Request(problem.moving_from(start), weights or (1,))
    return replace(
        blank,
        objectives=problem.objectives,
        maximize=problem.maximize,
        problem=problem,
        layout=Assignment(problem.facilities, problem.locations, at, start),
        costs=request.costs(at),
        cost=request.total(request.costs(at)),
        weights=weights,
        max_moved=max_moved,
        history=[],
    )


def opened(browse, result, **options):
    page = browse(result, **options)
    page.wait_for_selector(".readout dd")
    page.locator(".viewport").scroll_into_view_if_needed()
    return page


def assignment_in(shown, result):
    return np.array([list(map(str, result.locations)).index(name) for name in shown["places"]])


def check(shown, result, at, base=None):
    """Hold all that the editor shows of a layout to the library."""
    several = isinstance(result, qaptain.Front)
    weights = None if several else result.weights or (1,)
    start = None if result.start is None else result.start[None]
    request = Request(result.problem.moving_from(result.start), weights, start, result.max_moved)

    def figures(p):
        costs = request.costs(np.array(p))
        total = several or request.total(costs, request.moving_cost(np.array(p)))
        return costs if several else [total, *costs * (len(costs) > 1)]

    senses = result.maximize if several else [result.maximizing, *result.maximize]
    now, before = figures(at), figures(result.assignment if base is None else base)
    assert shown["costs"] == list(map(figure, now))
    for text, new, old, maximize in zip(shown["changes"], now, before, senses, strict=False):
        if text == "no change":
            assert new == (old if isinstance(new, int) else pytest.approx(old, rel=1e-12))
            continue
        change, verdict = text.split(", ")
        assert verdict == ("better" if (new > old) == maximize else "worse")
        change = type(new)(change.replace(",", ""))
        assert change == (new - old if isinstance(new, int) else pytest.approx(new - old))
    assert shown["broken"] == request.breaches(np.array(at))


def walk(page, result, steps, base=None):
    """Check a random sequence of moves. Return the last layout, and every rule that broke."""
    at, broken = assignment_in(page.evaluate(SHOWN), result), set()
    for i, action, shown in page.evaluate(
        WALK, np.random.default_rng(0).random((steps, 2)).tolist()
    ):
        before, at = at, assignment_in(shown, result)
        assert at[i] != before[i]
        assert (at != before).sum() == (2 if action.startswith("Swapped") else 1)
        check(shown, result, at, base)
        broken.update(shown["broken"])
    return at, broken


def saved(page, folder):
    with page.expect_download() as download:
        page.click("[name=save]")
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def centre(page, selector):
    box = page.locator(f".board {selector}").bounding_box()
    return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}


def swipe(page, source, target):
    finger = page.context.new_cdp_session(page)
    here, there = centre(page, source), centre(page, target)
    for kind, points in ("Start", [here]), ("Move", [there]), ("End", []):
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})


@pytest.mark.parametrize("kind", ["past int64", "mixed"])
def test_costs_are_the_librarys(browse, blank, tmp_path, kind):
    rng = np.random.default_rng(1)
    kinds = ["negative", "huge", "float" if kind == "mixed" else "sparse"]
    flows, distances = zip(*(matrices(k, 7, 1, 8) for k in kinds), strict=True)
    problem = qaptain.Problem(
        [flows[0], rng.integers(2**62, size=(7, 7)) if kind != "mixed" else flows[1], flows[2]],
        list(distances),
        placement_cost=[rng.integers(-50, 50, (7, 8)), rng.integers(2**61, size=(7, 8)), None],
        move_costs=range(7),
        maximize=[True, False, False],
        capacities=[2, 1, 1, 3, 1, 1, 1, 1],
        facilities=NAMES,
        locations=ROOMS,
        objectives=NAMES[:3],
    )
    weights = (0.5, 0, 3) if kind == "mixed" else (3, 2**60 + 1, 1)
    solution = solution_of(blank, problem, range(7), weights, start=range(1, 8))
    page = opened(browse, solution)
    assert page.locator(".board .facility span").all_text_contents() == NAMES
    at, _ = walk(page, solution, 20)
    assert read_layouts(saved(page, tmp_path), problem).layouts.tolist() == [at.tolist()]


def test_broken_rules_are_the_librarys(browse, blank, tmp_path):
    flow, _ = matrices("asymmetric", 7, 0)
    steps = np.arange(4) - np.arange(4)[:, None]
    problem = qaptain.Problem(
        flow,
        abs(steps) * 0.1 + (steps > 0) * 0.1,  # 0.1 + 0.2 must count as 0.3
        facilities=NAMES,
        locations=["A", "A ", "", "<b>"],  # which no table's cells could tell apart
        sizes=[0.1, 0.2, 0.1, 0.2, 0.1, 0.1, 0.1],
        capacities=0.3,
        fixed={0: 0},
        forbidden=[(2, 0), (3, 3)],
        together=[NAMES[:2]],
        apart=[NAMES[3:6], (NAMES[0], NAMES[6], 0.2)],
        near=[(NAMES[1], NAMES[2], NAMES[4], 0.3)],
    )
    at = [0, 0, 1, 1, 2, 3, 3]
    solution = solution_of(blank, problem, at, start=at, max_moved=3)
    page = opened(browse, solution)
    check(page.evaluate(SHOWN), solution, at)
    at, broken = walk(page, solution, 80)
    for words in [
        "fixed",
        "forbidden",
        "holds",
        "one location",
        "different",
        "least",
        "most 0.3",
        "may move",
    ]:
        assert any(words in rule for rule in broken)
    assert read_layouts(saved(page, tmp_path), problem).layouts.tolist() == [at.tolist()]


def test_mouse_and_keyboard(browse, blank, cli, tmp_path):
    (tmp_path / "flow.csv").write_text("from,to,trips\n=A,<b>,5\n<b>,007,3\n007,=A,1\n")
    (tmp_path / "rooms.csv").write_text("name,x,y\nR1,0,0\nR2,3,0\nR3,7,0\nR4,12,0\n")
    files = "--flow", "flow.csv", "--coordinates", "rooms.csv"
    problem = qaptain.read(flow="flow.csv", coordinates="rooms.csv")
    solution = solution_of(blank, problem, [0, 1, 2])
    page = opened(browse, solution)

    def expect(at, shown_for=None):
        shown = page.evaluate(SHOWN)
        assert assignment_in(shown, solution).tolist() == at
        check(shown, solution, shown_for or at)

    def drag(source, target):
        page.mouse.move(**centre(page, source))
        page.mouse.down()
        page.mouse.move(**centre(page, target), steps=2)
        page.wait_for_selector(".aimed")

    drag("[data-facility='0']", "[data-box='3']")
    expect([0, 1, 2], shown_for=[3, 1, 2])
    page.mouse.up()
    expect([3, 1, 2])
    drag("[data-facility='0']", "[data-facility='1']")
    page.keyboard.press("Escape")
    page.mouse.up()
    expect([3, 1, 2])
    for key in "Enter", "ArrowLeft", "ArrowLeft":
        page.keyboard.press(key)
    expect([3, 1, 2], shown_for=[1, 3, 2])
    page.keyboard.press("Space")
    expect([1, 3, 2])
    assert page.evaluate("document.activeElement.ariaLabel") == "=A, on R2"
    cost = problem.cost([1, 3, 2])
    assert page.text_content("[role=status]").startswith(f"Swapped =A and <b>. Cost {cost}:")

    path = saved(page, tmp_path)
    assert cli("evaluate", *files, path, "--json").json()["cost"] == cost
    solved = cli("solve", *files, "--start", path, "--iterations", 1, "--json").json()
    assert solved["start"] == [1, 3, 2]

    page.click("[name=reset]")
    expect([0, 1, 2])
    page.emulate_media(media="print")
    assert not page.is_visible(".redrawn")
    page.emulate_media(media="screen")
    page.click("[name=undo]")
    page.keyboard.press("Control+z")
    expect([3, 1, 2])
    page.emulate_media(media="print")
    assert page.is_visible(".redrawn") and not page.is_visible("#what-if")


def test_touch_on_a_phone(browse, blank):
    problem = qaptain.Problem(*matrices("asymmetric", 3, 0, 2), capacities=3)
    solution = solution_of(blank, problem, [0, 0, 1])
    page = opened(browse, solution, width=380, has_touch=True)
    page.tap("[data-facility='0']")
    page.tap(".extra[data-location='1']")
    check(page.evaluate(SHOWN), solution, [1, 0, 1])
    swipe(page, "[data-facility='1']", "[data-facility='2']")
    page.wait_for_selector(".action:has-text('Swapped')")
    check(page.evaluate(SHOWN), solution, [1, 1, 0])
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


def test_a_finger_scrolls_a_crowded_board_without_letting_go(browse, blank):
    grid = np.c_[np.arange(64) % 8, -(np.arange(64) // 8)]
    problem = qaptain.Problem(*matrices("sparse", 4, 0, 64), coordinates=grid)
    page = opened(browse, solution_of(blank, problem, range(4)), width=380, has_touch=True)
    page.tap("[data-facility='0']")
    swipe(page, "[data-facility='3']", "[data-facility='1']")
    page.wait_for_function("document.querySelector('.viewport').scrollLeft > 0")
    assert page.get_attribute("[aria-pressed=true]", "data-facility") == "0"


def test_the_editor_follows_the_chosen_point(browse):
    problem = random_problem(7, objectives=2)
    front = qaptain.solve_pareto(problem, iterations=20, seed=1)
    page, knee = opened(browse, front), front.pick()
    page.wait_for_selector("#chosen:has-text('the knee')")
    walk(page, front, 5, knee.assignment)
    page.click("#previous" if knee.index else "#next")
    point = front[knee.index - 1 if knee.index else 1]
    check(page.evaluate(SHOWN), front, point.assignment, point.assignment)
    walk(page, front, 5, point.assignment)


def test_the_board_has_the_building_where_the_picture_has_it(browse, blank, tmp_path):
    (tmp_path / "flow.csv").write_text("from,to,trips\nA,B,5\nB,C,3\n")
    solution = solution_of(blank, qaptain.read(flow=tmp_path / "flow.csv", tables="2x2"), [0, 0, 1])
    page = opened(browse, solution)
    table = centre(page, ".backdrop text:text-is('Table 1')")
    left, right = (centre(page, f"[data-facility='{i}']") for i in (0, 1))
    assert table["x"] == pytest.approx((left["x"] + right["x"]) / 2, abs=2)
    assert table["y"] == pytest.approx(left["y"], abs=8)
    walk(page, solution, 5)


def test_many_spare_locations_make_a_small_page(browse, blank, tmp_path):
    points = np.random.default_rng(0).random((1200, 2))
    distance = np.linalg.norm(points - points[:, None], axis=2)
    flow, at = matrices("sparse", 5, 0)[0], [1199, 3, 700, 20, 950]
    problem = qaptain.Problem(flow, distance, coordinates=points, fixed={0: 1199})
    solution = solution_of(blank, problem, at)
    page = opened(browse, solution)
    assert (tmp_path / "plan.html").stat().st_size < 4 * 10**6
    assert "of the 1,200 locations" in page.inner_text("#what-if")
    at, _ = walk(page, solution, 6)
    assert read_layouts(saved(page, tmp_path), problem).layouts.tolist() == [at.tolist()]


@pytest.mark.parametrize("n", [300, 301])
def test_a_line_says_when_there_are_too_many_facilities(blank, tmp_path, monkeypatch, n):
    monkeypatch.setattr("qaptain.report.page.result_page.svg", lambda chart: "")
    solution_of(blank, random_problem(n), range(n)).save(tmp_path / "plan.html")
    text = (tmp_path / "plan.html").read_text("utf-8")
    assert ('id="what-if"' in text) == (n == 300)
    assert ("up to 300 facilities" in text) == (n == 301)
    assert "vegaEmbed" not in text
