"""After an edit, a page must say what one that is written for the edited layout says."""

from dataclasses import replace

import numpy as np
import pytest
from browser import TEXTS, printed
from support import as_given, matrices

import qaptain
from qaptain.api.templates import template_workbook
from qaptain.kinds.assignment.files.given_layouts import read_layouts

READY = {"ready": ".readout dd"}


def edit(page, count, seed=0):
    for who, where in np.random.default_rng(seed).random((count, 2)):
        for name, share in ("facility", who), ("target", where):
            options = page.locator(f"[name={name}] option").count()
            page.select_option(f"[name={name}]", index=int(share * options))
        page.click("[name=apply]")
    page.wait_for_function("!document.querySelector('[aria-busy]')")


def rewritten(page, result, folder):
    """Return the edited layout as a result of its own."""
    with page.expect_download() as download:
        page.click("[name=save]")
    download.value.save_as(folder / "edited.csv")
    listed = read_layouts(folder / "edited.csv", result.problem)
    limits = {"max_moved": result.max_moved, "budget": result.budget}
    weights = None if isinstance(result, qaptain.Front) else result.weights or (1,)
    found = as_given(result.problem, listed.layouts[0], result.start, weights, **limits)
    return (
        found
        if listed.seats is None
        else replace(found, layout=replace(found.layout, seats=listed.seats))
    )


def template(name, folder, **inputs):
    (folder / "book.xlsx").write_bytes(template_workbook(name))
    return qaptain.read(folder / "book.xlsx", **inputs)


@pytest.mark.parametrize("case", ["one-way", "weights", "sizes"])
def test_the_figures_steps_and_explanation_follow_an_edit(browse, tmp_path, case):
    rng, n, count = np.random.default_rng(3), 14, 6 if case == "sizes" else 16
    flows = rng.integers(999, size=(2 if case == "weights" else 1, n, n))
    distance = rng.integers(1, 999, (count, count))
    rules = (
        {"sizes": rng.integers(1, 4, n), "capacities": 7, "apart": [(1, 2)]}
        if case == "sizes"
        else {}
    )
    problem = qaptain.Problem(
        flows,
        distance if case == "one-way" else distance + distance.T,
        move_costs=rng.integers(99_999, size=n),
        placement_cost=rng.integers(9999, size=(n, count)),
        **rules,
    )
    problem.units = problem.units.checked("m", "week", 0.5)
    options = {"weights": (2, 3)} if case == "weights" else {}
    result = qaptain.solve(problem, start=np.arange(n) % count, iterations=5, seed=1, **options)
    page = browse(result, **READY)
    first = page.evaluate(TEXTS)
    edit(page, 5)
    page.reload()
    page.wait_for_selector(".redrawn")
    shown, fresh = (
        page.evaluate(TEXTS),
        browse(rewritten(page, result, tmp_path), **READY).evaluate(TEXTS),
    )
    if fresh["broken"] != [""]:  # the library then knows no alternative that keeps every rule
        shown["each-0"], fresh["each-0"] = (
            [row[:3] for row in x["each-0"]] for x in (shown, fresh)
        )
    assert shown == fresh != first
    assert (
        page.is_visible("#edited")
        and page.is_visible(".redrawn")
        and not page.is_visible("#savings")
    )
    page.click("[name=reset]")
    assert page.evaluate(TEXTS) == first and page.is_visible("#savings")


def test_one_way_pairs_have_their_own_distance(browse):
    problem = qaptain.Problem([[0, 0], [7, 0]], [[0, 2], [5, 0]], facilities=["A", "B"])
    page = browse(as_given(problem, [0, 1]), **READY)
    assert page.evaluate(TEXTS)["pairs-0"] == [["B", "A", "7", "5", "35", "100.0%"]]


def test_each_point_of_a_front_has_its_own_explanation_and_edits(browse):
    flows, distance = [matrices("float", 8, seed)[0] for seed in (1, 2)], matrices("float", 8, 0)[1]
    problem = qaptain.Problem(flows, distance)
    front = qaptain.solve_pareto(problem, start=range(8), iterations=20, seed=1)
    page, point = browse(front, **READY), front[front.pick().index + 1]
    page.click("#next")
    shown = page.evaluate(TEXTS)
    edit(page, 2)
    edited = page.evaluate(TEXTS)
    page.click("#previous")
    assert not page.is_visible("#edited")
    page.click("#next")
    page.reload()
    page.wait_for_selector(".redrawn")
    assert page.evaluate(TEXTS) == edited != shown
    alone = as_given(problem, point.assignment, range(8), None)
    assert shown == browse(alone, **READY).evaluate(TEXTS)


def test_leaving_asks_if_edits_cannot_be_kept(browse):
    page = browse(as_given(qaptain.Problem(*matrices("symmetric", 3, 0)), range(3)), **READY)
    asks = "!dispatchEvent(new Event('beforeunload', {cancelable: true}))"
    edit(page, 1)
    assert not page.evaluate(asks)
    page.evaluate("() => { Storage.prototype.setItem = () => { throw new Error('full'); }; }")
    page.click("[name=reset]")
    page.click("[name=undo]")
    assert page.evaluate(asks)


def test_a_seating_plan_follows_a_drop_on_a_table_and_keeps_its_rules(browse, tmp_path):
    result = qaptain.solve(template("seating", tmp_path), seed=1)
    page, loads = browse(result, **READY), np.bincount(result.assignment)
    roomy = int((loads < result.problem.constraints.capacities).argmax())
    for table, guest in (roomy, "Ben"), (0, "Ben"), (int(loads.argmax()), "Ben"):
        page.click(f".board [data-name={guest}]")
        page.click(f".table[data-location='{table}']")
        if table == roomy:
            assert page.inner_text(f"#a-to-z li:has-text('{guest}') b") == result.locations[roomy]
    assert "no other free seat" in page.inner_text(".action")
    seen = set()
    for seed in range(3):
        edit(page, 4, seed)
        found = rewritten(page, result, tmp_path)
        broken = result.problem.all_breaches(found.layout)
        assert page.locator(".broken li").all_text_contents() == broken
        seen.update(broken)
    shown, fresh = page.evaluate(TEXTS), browse(found, **READY).evaluate(TEXTS)
    assert [shown[x] for x in ("door", "table", "costs")] == [
        fresh[x] for x in ("door", "table", "costs")
    ]
    assert any("side by side" in rule for rule in seen)


def test_the_page_knows_least_loads_quotas_and_the_budget(browse):
    rules = {
        "capacities": 4,
        "at_least": 2,
        "at_most": [((0, 1, 2), 2)],
        "move_costs": [1, 2, 3, 4, 5],
    }
    problem = qaptain.Problem(np.ones((5, 5)), 1 - np.eye(3), **rules)
    page = browse(as_given(problem, [0, 0, 0, 1, 0], [0, 0, 1, 1, 1], budget=7), **READY)
    assert page.locator(".broken li").all_text_contents() == [
        '"1" must hold none or at least 2, but holds 1',
        'at most 2 of "0", "1", "2" may share a location',
        "moving costs 8, over the budget of 7",
    ]


def test_a_keyboards_shares_follow_an_edit(browse, tmp_path):
    result = qaptain.solve(template("keyboard", tmp_path), iterations=2, seed=1)
    page = browse(result, **READY)
    first = page.evaluate(TEXTS)["typing-0"]
    edit(page, 4)
    fresh = browse(rewritten(page, result, tmp_path), **READY).evaluate(TEXTS)
    assert page.evaluate(TEXTS)["typing-0"] == fresh["typing-0"] != first


def test_the_door_gets_a_chart_and_two_lists_that_can_be_read(browse):
    first, last = (
        ["Zoë", "abel", "Émile", "Maximiliane-Josefine"],
        ["Okafor", "Li", "de la Cruz y Montenegro"],
    )
    names = [f"{first[k % 4]} {last[k % 3]} {k}" for k in range(120)]
    liking = matrices("sparse", 120, 0)[0]
    problem = qaptain.read(
        flow=liking, facilities=names, tables="15x8", shape="round", apart=[names[:2]]
    )
    page = browse(result := qaptain.solve(problem, iterations=2, seed=1), **READY)
    edit(page, 1)
    sheets, smallest = printed(page)
    chart, rest = "".join("".join(sheets).split()).split("Guestsbytable")
    by_table, by_name = rest.split("GuestsfromAtoZ")
    bare = ["".join(name.split()) for name in names]
    assert smallest >= 7 and len(sheets) <= 7
    assert [[x for x in bare if x not in part] for part in (chart, by_table, by_name)] == [[]] * 3
    assert not any(
        word in "".join(sheets).lower() for word in ("facility", "location", "liking", "must")
    )
    now = {row[0]: row[1] for row in page.evaluate(TEXTS)["table"]}
    assert now != result.location_of
    assert all("".join(f"{name}{table}".split()) in by_name for name, table in now.items())
    assert (
        by_name.index("abelLi1")
        < by_name.index("abelLi13")
        < by_name.index("Émile")
        < by_name.index("Zoë")
    )


@pytest.mark.parametrize("size", [12, 150])
def test_a_printed_layout_has_every_name_and_nothing_under_seven_points(browse, size):
    names = [f"Machine{k}x" for k in range(size)]
    ring = np.roll(np.eye(size, dtype=int), 5, axis=1)
    problem = qaptain.read(flow=ring, facilities=names, grid=(size // 12 + 1, 14))
    page = browse(qaptain.solve(problem, start=range(size), iterations=1, seed=1), **READY)
    sheets, smallest = printed(page)
    picture = "".join(sheets).split("After")[1].split("The moves, in order")[0]
    assert smallest >= 7 and all(name in picture for name in names)


@pytest.mark.parametrize("size", [6, 450])
def test_a_facility_is_found_and_shows_its_name_on_hover(browse, size):
    names = [f"Überlange <Maschine> mit noch viel mehr Namen als Platz {k}" for k in range(size)]
    page = browse(
        as_given(qaptain.Problem(*matrices("sparse", size, 0), facilities=names), range(size))
    )
    page.fill("#find", "uberlange <maschine> mit noch viel mehr namen als platz 4")
    assert page.locator("#found button").first.inner_text() == f"{names[4]}: location 4"
    assert page.locator("#layout .found title").all_text_contents() == [names[4]]
    page.locator("#layout .found").hover(trial=True)
