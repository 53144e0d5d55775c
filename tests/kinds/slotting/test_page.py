"""The report of a slotting, in a browser."""

import numpy as np
import pytest
from warehouses import family_orders, rack_ways

import qaptain
from qaptain import SlottingProblem

MARKUP = '</script><img src=x onerror="alert(1)">'


def ringed_cells(page):
    """Return the colour that is drawn at the centre of each ring."""
    return page.evaluate("""() => [...document.querySelectorAll(".found-mark")].map((ring) => {
        const at = new DOMPoint(ring.cx.baseVal.value, ring.cy.baseVal.value);
        const shades = [...ring.parentElement.querySelectorAll("g.mark-shape path")];
        return shades.find((shade) => shade.isPointInFill(at))?.getAttribute("fill");
    })""")


def test_the_page_leads_with_the_walks_and_finds_items_and_slots(browse):
    orders = [[MARKUP, *map(str, own)] for own in family_orders(40, 500, 0.6, 1)]
    store = SlottingProblem(orders, racks=(3, 8), routing="return", hold_out=0.2)
    plan = qaptain.solve(store, iterations=30, seed=1, start=47 - np.arange(41))
    page = browse(plan)
    cards = page.locator(".cards dt + dd").all_inner_texts()
    for card, layout in zip(cards, (plan.start, store.popularity.layout, plan), strict=False):
        walks = store.walks(layout)[400:]
        assert card == f"{walks.mean():.1f} \u00b1 {walks.std(ddof=1) / 10:.1f}"
    page.fill("#find", "ONERROR")
    said = f"{MARKUP} (500 picks) is on {plan.location_of[MARKUP]}; today, A03-08-R"
    assert page.locator("#found li").all_inner_texts() == [said]
    assert ringed_cells(page) == ["#5c0a14"] * 2
    page.fill("#find", "a01-01")
    page.locator("#found button").nth(1).click()
    assert page.locator("[aria-pressed=true]").inner_text().endswith("; today, nothing")
    assert ringed_cells(page)[0] == "#f4f6f8"
    page.locator("#layout .found-mark").hover(force=True)
    assert page.get_attribute("#layout", "title").startswith(
        f"A01-01-R: {plan.facilities_at['A01-01-R'][0]}"
    )
    page.fill("#find", "no such thing")
    assert (ringed_cells(page), page.inner_text("#found")) == ([], "Nothing has that name.")


def test_the_search_box_with_20000_items(browse):
    items = [f"SKU{k}" for k in range(20_000)]
    store = SlottingProblem(
        [items[:3], items[:1]], racks=(40, 130, 2), items=items, routing="s-shape"
    )
    plan = qaptain.solve(store, iterations=0)
    page = browse(plan)
    page.fill("#find", "sku1999")
    rows = page.locator("#found li").all_inner_texts()
    assert rows[0].startswith(f"SKU1999 (0 picks) is on {plan.location_of['SKU1999']}")
    assert (rows[-1], ringed_cells(page)) == ("and 5 more", ["#bcc5cf"] * 2)


@pytest.mark.parametrize(
    "building",
    [
        {"distance": rack_ways(2, 3), "depot": "13"},
        {"grid": "3x4", "depot": "R1C1"},
        {"plan": [list("D #ab"), list("  # c"), list("    d"), list("e#fgh")], "depot": "D"},
        {"racks": "1x40"},
    ],
)
def test_any_building_is_drawn(building, tmp_path):
    lines = [(k, f"I{x}") for k, own in enumerate(family_orders(7, 30, 0, 1)) for x in own]
    plan = qaptain.solve(qaptain.read(orders=[("order", "item"), *lines], **building), iterations=5)
    plan.save(tmp_path / "plan.svg")
    drawn = (tmp_path / "plan.svg").read_text("utf-8")
    assert (
        f"{plan.cost / 30:.1f} \u00b1" in drawn
        and drawn.count(">Depot<") == 2
        and "NaN" not in drawn
    )
