"""The app in Chromium, as a planner uses it."""

import numpy as np
import pytest
from playwright.sync_api import expect

import qaptain
from qaptain.api.templates import template_workbook
from qaptain.report.spreadsheets import format_xlsx

pytestmark = pytest.mark.xdist_group("app")
expect.set_options(timeout=120_000)
ODD = "<img src=x onerror=alert(1)>"
EXPORT = f"""Forklift log
Run\tKilos\tPick\tDrop\tPallets
1\t70\tSaw\tMill\t9
2\t20\tMill\t{ODD}\t4
3\t55\tSaw\t{ODD}\t1
"""


@pytest.fixture
def visit(app, browser):
    """Open a tab. Any error, dialog, breach of the policy or foreign request fails the test."""
    faults, context = [], browser.new_context(viewport={"width": 1280, "height": 800})
    context.set_default_timeout(120_000)
    context.on("console", lambda said: "status of 409" in said.text or faults.append(said.text))
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("dialog", faults.append)
    context.on(
        "request", lambda x: x.url.startswith((app.address, "data:")) or faults.append(x.url)
    )

    def open_tab(screen=""):
        page = context.new_page()
        page.goto(app.address + screen)
        expect(page.locator("#saved")).to_contain_text("Saved")
        return page

    app.begin()
    yield open_tab
    context.close()
    assert faults == []


def settle(page, words="Ready to solve"):
    expect(page.locator("#saved")).to_contain_text("Saved")
    expect(page.locator("#status")).to_contain_text(words)


def solve(page, name, button="#solve"):
    page.click(button)
    expect(page.locator("#name")).to_have_value(name)
    expect(page.locator("#move")).to_be_visible()
    return page.frame_locator("iframe")


def drag(page, first, last):
    """Drag between two cells of the drawing, each a column and a row."""
    box = page.locator("canvas").bounding_box()
    side = box["width"] / int(page.input_value("[name=across]"))
    for cell, press in (first, page.mouse.down), (last, page.mouse.up):
        page.mouse.move(box["x"] + (cell[0] + 0.5) * side, box["y"] + (cell[1] + 0.5) * side)
        press()


def drop(page, files):
    dropped = [{"name": k, "mimeType": "text/csv", "buffer": x.encode()} for k, x in files.items()]
    page.set_input_files("#chooser", dropped)


def add_rule(page, role, one, two, distance=None):
    page.select_option("#rule [name=role]", role)
    page.fill("[name=one]", one)
    page.fill("[name=two]", two)
    if distance:
        page.fill("#rule [name=distance]", distance)
    page.keyboard.press("Enter")


def test_from_pasted_cells_and_a_drawing_to_a_pinned_layout(app, visit):
    page = visit()
    page.click("#paste")
    page.fill("dialog textarea", EXPORT)
    page.click("dialog .primary")
    for letter in "CDE":
        page.click(f"#cells thead th:text-is('{letter}')")
    page.select_option("#role", "flow")
    page.click("#use button")
    expect(page.locator("#cells th small")).to_have_text(["", "", "from", "to", "value"])
    expect(page.locator("td.read")).to_have_count(12)

    page.click("#status >> text=draw the building")
    for cell in (0, 0), (4, 0), (0, 5):
        drag(page, cell, cell)
    page.check("[value='#']")
    drag(page, (2, 0), (2, 2))
    page.fill("[name=across]", "3")  # this would cut off a bay
    page.keyboard.press("Tab")
    settle(page)
    report = solve(page, "Layout 1")
    # Round the wall, bay 2 is 10 from bay 1 and 9 from bay 3. Bays 1 and 3 are 5 apart.
    assert app.saved()["cost"] == 9 * 5 + 4 * 9 + 1 * 10

    report.locator("[name=facility]").select_option(label="Saw")
    report.locator("[name=target]").select_option(label=f"Swap with {ODD}")
    report.locator("[name=apply]").click()
    expect(page.locator("#name")).to_have_value("Layout 1, edited")
    settle(page)
    edited = 9 * 9 + 4 * 5 + 1 * 10
    assert [app.saved(k)["cost"] for k in (0, 1)] == [91, edited]
    page.reload()
    expect(report.locator("#costs dt + dd")).to_have_text(f"{edited}")

    page.click("#pin")
    page.get_by_label("Saw").check()
    solve(page, "Layout 2", "dialog .primary")
    assert (app.document["setup"]["inputs"]["fixed"], app.saved()["cost"]) == (
        ["Saw=Bay 2"],
        edited,
    )
    page.click("#alternatives >> text='Layout 1'")
    page.click("#pin")
    expect(page.locator(".ticks label").last).to_contain_text("a tick replaces its rule")
    expect(page.locator(".ticks :checked")).to_have_count(0)
    page.keyboard.press("Escape")
    for name in "Layout 1", "Layout 2":
        page.get_by_label(f"Compare {name}", exact=True).check()
    expect(page.locator("#comparison strong")).to_have_text(["91", f"{edited}"])
    expect(page.locator("#comparison")).to_contain_text("2 of 3")
    figures = ["91, breaks rules", f"{edited}", f"{edited}"]  # the pin is newer than the first
    expect(page.locator("#alternatives .quiet")).to_have_text(figures)
    page.wait_for_function("() => [...document.images].filter((x) => x.naturalWidth).length >= 2")

    page.click("nav >> text=Rules")
    add_rule(page, "apart", "Saw", "Mill")
    add_rule(page, "fixed", "Mill", "Bay 2")
    expect(page.locator(".clash")).to_contain_text(["Saw at Bay 2", "Mill at Bay 2"])
    expect(page.locator(".clash")).to_have_count(2)
    for _ in range(2):
        page.click("#undo")
    settle(page)
    expect(page.locator("#rule-list li")).to_have_text(["Fixed: Saw at Bay 2Remove"])
    for role, distance in ("apart", "10"), ("near", "9"):
        add_rule(page, role, "Saw", "Mill", distance)
    settle(page, "")
    page.click("#solve")
    expect(page.locator("#status.wrong")).to_contain_text('"Mill"')
    page.click("#undo")
    settle(page)


def test_a_floor_is_drawn_by_keyboard_and_edited(app, visit):
    trips = "from,to,trips\nSaw,Mill,9\nMill,Paint,4\n"
    areas = "name,area\nSaw,24\nMill,24\nPaint,24\n"
    page = visit()
    drop(page, {"flow.csv": trips, "facilities.csv": areas})
    expect(page.locator(".file")).to_have_count(2)
    page.click("nav >> text=Building")
    page.select_option("#drawing [name=role]", "building")
    for name, value in ("across", "6"), ("down", "5"), ("size", "2"):
        page.fill(f"[name={name}]", value)
    page.check("#aisle input")
    page.focus("canvas")
    for key in [*["Shift+ArrowRight"] * 5, "Enter"]:
        page.keyboard.press(key)
    settle(page)
    report = solve(page, "Layout 1")
    boxes = np.array(app.saved()["rectangles"])
    assert (boxes[:, 1] + boxes[:, 3]).max() <= 8 + 1e-9  # the aisle is the top 2 m of 10
    np.testing.assert_allclose(boxes[:, 2] * boxes[:, 3], 24, rtol=1e-6)
    report.locator("[name=facility]").select_option(label="Saw")
    report.locator("[name=other]").select_option(label="Mill")
    report.locator("[name=swap]").click()
    expect(page.locator("#name")).to_have_value("Layout 1, edited")
    settle(page)
    assert app.saved()["rectangles"] != boxes.tolist()
    shown = float(report.locator("#costs dt + dd").first.text_content())
    assert app.saved()["cost"] == pytest.approx(shown, rel=0.01)


def test_an_error_leads_to_its_cell_and_a_range_mends_it(app, visit):
    rows = "".join(f"M{k % 3},M{(k + 1) % 3},1\n" for k in range(300))
    app.begin({"t.csv": f"from,to,trips\n{rows}M0,M2,many\n"}, flow=["t.csv"], grid=["1x3"])
    page = visit("#rules")
    page.click("text=Show cell C302")
    expect(page.locator("td.wrong")).to_have_text("many")
    page.click("text=Earlier rows")
    page.click("text=Earlier rows")
    expect(page.locator("#cells td").first).to_have_text("from")
    page.focus("#cells")
    for key in "Right", "Right", "Down", "Down":
        page.keyboard.press(f"Shift+Arrow{key}")
    page.select_option("#role", "flow")
    page.click("#use button")
    settle(page)
    assert app.document["setup"]["inputs"]["flow"] == ["t.csv#A1:C3"]


def test_the_chosen_point_of_a_front_is_kept(app, visit, tmp_path):
    app.begin({"f.xlsx": template_workbook("factory")}, problem=["f.xlsx"])
    page = visit("#rules")
    page.check("[name=versus_moves]")
    settle(page)
    report = solve(page, "Layout 1")
    expect(report.locator("#chosen")).to_contain_text("Point")
    report.locator("#previous").click()
    point = int(report.locator("#chosen").text_content().split()[1]) - 1
    settle(page)
    (front,) = app.document["alternatives"]
    page.reload()
    expect(report.locator("#chosen")).to_have_text(f"Point {point + 1}")
    page.click("#download")
    with page.expect_download() as download:
        page.click("dialog >> text=JSON")
    download.value.save_as(tmp_path / "front.json")
    cards = app.ask(f"layouts/{front['id']}/facts")["cards"]
    assert cards[-1][1] == f"{qaptain.load(tmp_path / 'front.json')[point].costs[1]}"
    assert b"Goods in" in app.request("GET", f"layouts/{front['id']}/picture").content
    page.keyboard.press("Escape")
    page.click("#keep")
    expect(page.locator("#alternatives .name")).to_have_text(
        ["Layout 1", f"Layout 1, point {point + 1}"]
    )
    chosen = qaptain.load(tmp_path / "front.json")[point]
    assert app.saved()["assignment"] == chosen.assignment.tolist()


def test_a_stale_tab_cannot_overwrite(app, visit):
    page = visit()
    page.click("#examples >> text=Clinic")
    settle(page)
    stale, old, sent = visit("#rules"), app.request("GET", "project").text, []

    def behind_until_it_saves(route):
        sent.append(route.request.method)
        return route.continue_() if "PUT" in sent else route.fulfill(body=old)

    stale.route("**/project", behind_until_it_saves)
    for tab, moves in (page, "3"), (stale, "5"):
        tab.click("nav >> text=Rules")
        tab.fill("[name=max_moved]", moves)
        tab.keyboard.press("Tab")
        settle(tab)
    expect(stale.locator("#alert")).to_contain_text("another tab")
    expect(stale.locator("[name=max_moved]")).to_have_value("3")
    assert app.document["setup"]["inputs"]["max_moved"] == ["3"]


def test_correcting_one_sheet_of_flows_keeps_the_other(app, visit):
    head = ["from", "to", "trips"]
    sheets = {
        "Flow staff": [head, ["A", "B", 1], ["B", "C", 2]],
        "Flow beds": [head, ["A", "C", 3]],
    }
    app.begin({"b.xlsx": format_xlsx(sheets)}, problem=["b.xlsx"], grid=["1x3"])
    page = visit()
    settle(page, "2 flows")
    for letter in "BAC":
        page.click(f"#cells thead th:text-is('{letter}')")
    page.select_option("#role", "flow")
    page.click("#use button")
    expect(page.locator("#cells th small")).to_have_text(["to", "from", "value"])
    settle(page, "2 flows")


def test_a_warehouse_is_suggested_by_headings_and_moved_by_hand(app, visit):
    lines = "Order no,SKU\n1,Nails\n2,Nails\n3,Nails\n3,Glue\n4,Saw\n"
    app.begin({"export.csv": lines}, racks=["1x4"], routing=["return"], fixed=["Saw=A01-04-L"])
    page = visit()
    expect(page.locator("#role")).to_have_value("orders")
    page.click("#use button")
    settle(page)
    report = solve(page, "Layout 1")
    assert app.saved()["cost"] == 2 * (1 + 1 + 1 + 4)
    report.locator("#move-item").fill("glue")
    report.locator("#move-slot").fill("A01-04-L")
    page.keyboard.press("Enter")
    expect(report.locator("#broken")).to_contain_text('"Saw"')
    expect(report.locator("#move-slot")).to_be_focused()
    assert app.saved()["cost"] == 2 * (1 + 1 + 4 + 1)
    page.click("#move")
    box = report.locator("#layout g.mark-shape").bounding_box()
    far, near = sorted([box["x"] + 9, box["x"] + box["width"] - 9], reverse=True)
    page.mouse.move(far, box["y"] + 9)
    page.mouse.down()
    page.mouse.move((far + near) / 2 - 30, box["y"] + 9)
    expect(report.locator("#move-said")).to_have_text(
        "Move Glue (1 pick) from A01-04-L to A01-02-L."
    )
    page.mouse.up()
    expect(report.locator("#move-said")).to_contain_text("A01-02-L: now 2.5")
    assert [app.saved(k)["cost"] for k in (0, 1)] == [14, 2 * (1 + 1 + 2 + 1)]


def test_a_message_leads_to_the_setting_that_it_names(app, visit):
    app.begin({"t.csv": 'from,to,trips\nA,B,"1,100"\n'}, flow=["t.csv"], grid=["1x2"])
    page = visit()
    page.click("text=Set Decimal")
    expect(page.locator("[name=decimal]")).to_be_focused()
    page.select_option("[name=decimal]", "point")
    settle(page)


def test_picks_follow_their_headings_and_old_layouts_are_priced_anew(app, visit):
    app.begin({"t.csv": "From,To,Beds,Staff\nA,B,9,1\nB,C,1,2\nA,C,0,5\n"}, grid=["1x3"])
    page = visit()

    def use_first_three(button):
        for k in 1, 2, 3:
            page.click(f"#cells thead th >> nth={k}")
        page.select_option("#role", "flow")
        page.click(button)

    use_first_three("#use button")
    settle(page)
    solve(page, "Layout 1")
    assert app.saved()["cost"] == 9 + 1  # B is in the middle
    drop(page, {"t.csv": "From,To,Staff,Beds\nA,B,1,9\nB,C,2,1\nA,C,5,20\n"})
    expect(page.locator("#cells th small")).to_have_text(["from", "to", "", "value"])
    solve(page, "Layout 2")
    for name in "Layout 1", "Layout 2":
        page.get_by_label(f"Compare {name}").check()
    old, new = 9 + 1 + 2 * 20, 9 + 2 * 1 + 20
    expect(page.locator("#comparison strong")).to_have_text([f"{x}" for x in (old, new, 10, new)])
    expect(page.locator("#alternatives .quiet")).to_have_text([f"{old}", f"{new}"])

    page.click("nav >> text=Tables")
    use_first_three("#also")
    settle(page, "2 flows")
    picks = ["t.csv#From,To,Beds", "t.csv#From,To,Staff"]
    assert app.document["setup"]["inputs"]["flow"] == picks


def test_a_new_file_under_a_pick_by_place_asks_for_a_look(app, visit):
    app.begin({"t.csv": "A,B,9\nB,C,1\n"}, flow=["t.csv#@A,@B,@C"], grid=["1x3"])
    page = visit()
    drop(page, {"t.csv": "B,A,9\nC,B,1\n"})
    expect(page.locator("#alert")).to_contain_text("right cells in the new file: t.csv#@A")


def test_a_pick_that_a_message_offers_takes_one_click(app, visit):
    lines = "Pick ticket,Picker,Article\nP1,Jo,Nails\nP1,Jo,Glue\nP2,Jo,Nails\nP3,Al,Saw\n"
    app.begin({"my picks.csv": lines}, orders=["my picks.csv"], racks=["1x4"])
    page = visit()
    page.click("#status >> text=Use Pick ticket,Article")
    settle(page, "3 orders")


def test_nothing_can_be_edited_while_the_app_does_not_answer(app, visit):
    page = visit()
    page.evaluate("() => { window.own = fetch; window.fetch = () => Promise.reject(); }")
    expect(page.locator("#saved")).to_have_text("Not connected")
    expect(page.locator("main")).to_have_attribute("inert", "")
    page.evaluate("() => { window.fetch = own; }")
    expect(page.locator("#alert")).to_be_hidden()
    page.click("#examples >> text=Clinic")
    settle(page)
