"""Warehouses in files, through the command."""

import json
from pathlib import Path

import numpy as np
import pytest
from support import SHARED, needs_shared
from warehouses import family_orders, paced

import qaptain
from qaptain import InputError
from qaptain.report.spreadsheets import format_xlsx

QUICK = "--iterations", 20, "--seed", 1, "--workers", 1
BASKETS = [["7"], ["7", "12", "30"], ["12", "7"], ["30"], ["7", "5", "12", "44"], ["44"]]
LINES = [(f"SO{k}", item) for k, order in enumerate(BASKETS) for item in order]


def written(name, rows, separator=","):
    Path(name).write_text("\n".join(separator.join(map(str, row)) for row in rows) + "\n")
    return name


def workbook(**sheets):
    sheets = {
        name.replace("_", " "): [x.split(",") for x in rows.split("/")]
        for name, rows in sheets.items()
    }
    Path("book.xlsx").write_bytes(format_xlsx(sheets))
    return "book.xlsx"


def orders_of(store):
    return sorted(map(sorted, store.arguments()["orders"]))


@pytest.mark.parametrize(
    ("rows", "separator"),
    [
        (BASKETS, ","),
        (BASKETS, " "),
        (BASKETS, ";"),
        ([["Baskets of May"], *BASKETS], ","),
        ([[k + 1, *order] for k, order in enumerate(BASKETS)], ","),
        ([("order", "item"), *LINES], ","),
        ([("SKU", "Qty", "Order no"), *((b, 2, a) for a, b in [*LINES, LINES[1]])], "\t"),
        ([("order", "items"), *((f"SO{k}", ";".join(x)) for k, x in enumerate(BASKETS))], ","),
    ],
)
@pytest.mark.parametrize("words", [False, True])
def test_orders_as_they_are_saved_are_read_as_groups_are(cli, rows, separator, words):
    names = {x: f"P{x}" if words else x for order in BASKETS for x in order}
    spelt = [
        [";".join(names.get(y, y) for y in x.split(";")) if isinstance(x, str) else x for x in row]
        for row in rows
    ]
    path = written("orders.txt", spelt, separator)
    store = qaptain.read(orders=path, racks="2x3")
    assert orders_of(store) == sorted(sorted(map(names.get, order)) for order in BASKETS)
    pairs = qaptain.read(groups=path, grid="2x3")
    assert (pairs.facilities, pairs.flow.sum()) == (store.facilities, 3 + 1 + 6)


@needs_shared
def test_real_baskets():
    path = SHARED / "data" / "orders" / "retail-seen.txt"
    store = qaptain.read(orders=path, racks="16x48", routing="s-shape")
    assert orders_of(store) == sorted(sorted(x.split(",")) for x in path.read_text().split())
    assert store.walks(store.popularity.layout).mean() == pytest.approx(246, abs=1)


def test_the_weekly_job(cli):
    orders = family_orders(50, 1200, 0.6, 1)
    written(
        "lines.csv",
        [("order", "item"), *((k, f"I{x}") for k, own in enumerate(orders) for x in own)],
    )
    today = {f"I{k}": 59 - k for k in range(54)}  # four of these are in no order
    written(
        "today.csv", [("Bin", "Stock", "SKU"), *((slot, 9, item) for item, slot in today.items())]
    )
    flags = "--orders", "lines.csv", "--racks", "3x10", "--routing", "s-shape"
    ran = cli(
        "solve",
        *flags,
        "--start",
        "today.csv",
        "--max-moved",
        8,
        *QUICK,
        "--json",
        "-o",
        "plan.csv",
        "-o",
        "plan.json",
        "-o",
        "plan.xlsx",
    )
    found = ran.json()
    slot_of = dict(zip(found["facilities"], found["assignment"], strict=True))
    assert slot_of.keys() == today.keys() and 0 < len(slot_of.items() - today.items()) <= 8
    assert "Warning" not in ran.err and ran.err.count("54 placements") == 1
    for name, layout in ("today", today), ("answer", slot_of):
        walks = np.array([paced("s-shape", [layout[f"I{x}"] for x in own], 10) for own in orders])
        error = walks[-240:].std(ddof=1) / 240**0.5
        assert found["walks"][name] == pytest.approx(
            {"mean": walks[-240:].mean(), "error": error, "orders": 240}
        )
    assert (found["cost"], found["kind"], found["format"]) == (walks.sum(), "slotting", 3)
    for saved in "plan.csv", "plan.json", "plan.xlsx":
        priced = cli("evaluate", *flags, saved, "--json").json()
        assert (priced["cost"], priced["notes"]) == (found["cost"], [])
    written("few.csv", [("order", "item"), (1, "I53"), (1, "I2"), (2, "I2")])
    few = cli("evaluate", "--orders", "few.csv", *flags[2:], "plan.json").out
    total = paced("s-shape", [slot_of["I53"], slot_of["I2"]], 10) + paced(
        "s-shape", [slot_of["I2"]], 10
    )
    assert f"Cost    {total}\nWalk    {total / 2:.1f} +/- " in few
    again = cli(
        "solve", *flags, "--start", "plan.csv", "--max-moved", 0, "--hold-out", 0, "-o", "plan.csv"
    ).out
    assert (
        "0 of 54 items move" in again
        and "the same as today" in again
        and "1,200 orders that" in again
    )
    assert cli("report", "plan.json", *flags, "-o", "again.json").status == 0
    assert json.loads(Path("again.json").read_text())["walks"] == found["walks"]


def test_corridors_with_a_sequence_and_needs(cli):
    written("lines.csv", [("order", "item"), *LINES])
    slots = [(f"S{k}", k, 1, 60 - 10 * k, "cold" * (k > 3)) for k in range(1, 6)]
    written("slots.csv", [("name", "x", "y", "sequence", "offers"), ("Desk", 0, 0, "", ""), *slots])
    ways = [("Desk", "S1", 1), *((f"S{k}", f"S{k + 1}", 1) for k in range(1, 5))]
    written("ways.csv", [("from", "to", "length"), *ways])
    written("items.csv", [("item", "needs"), ("7", "cold")])
    flags = (
        "--orders",
        "lines.csv",
        "--corridors",
        "ways.csv",
        "--coordinates",
        "slots.csv",
        "--depot",
        "desk",
    )
    for more in ("--items", "items.csv"), ("--facilities", "items.csv", "--routing", "sequence"):
        found = cli("solve", *flags, *more, "--iterations", 300, "--json", "-o", "plan.json").json()
        assert (found["cost"], found["assignment"][0]) == (8 + 8 + 8 + 2 + 10 + 4, 4)
        saved = qaptain.load("plan.json")
        assert saved.problem.cost(saved) == qaptain.read("plan.json").cost(saved) == found["cost"]
        assert qaptain.read("plan.json").breaches([1, 2, 3, 4, 5]) == ['"7" is forbidden on "S1"']
    written("ways.csv", [("from", "to", "length"), *ways[:3], ways[4]])
    assert (
        '"S4", "S5" cannot be reached from "Desk". That is 2 of the 6' in cli("solve", *flags).err
    )


def test_racks_with_their_own_names_and_a_gap(cli):
    places = [(a, b, side) for a in ("K", "AA") for b in (3, 5, 7) for side in ("odd", "even")]
    rows = [(f"{a}.{b}.{side}", a, b, side) for a, b, side in places if (a, b) != ("K", 3)]
    written("slots.csv", [("Bin", "Aisle", "Bay", "Side"), *reversed(rows)])
    store = qaptain.read(
        orders=[("order", "item"), (1, "a"), (2, "a"), (2, "b")], racks="slots.csv"
    )
    assert store.cost({"a": "K.7.odd", "b": "AA.3.even"}) == 6 + (3 + 1 + 3 + 4 + 3)
    assert sorted(qaptain.solve(store, iterations=200).location_of.values()) == [
        "K.5.even",
        "K.5.odd",
    ]
    written("slots.csv", [("Bin", "Aisle", "Bay", "Side"), *rows, ("twin", *rows[0][1:])])
    with pytest.raises(InputError, match=r'"twin" is in the same place as "K\.5\.odd"'):
        qaptain.read(orders=BASKETS, racks="slots.csv")


@pytest.mark.parametrize(
    "sheets",
    [
        {"Warehouse": "Aisles,2/Bays per aisle,3/Aisle pitch (m),5/Routing,Return"},
        {"Racks": "aisles,bays,aisle pitch,routing/2,3,5,return"},
        {"Racks": "2 x 3", "Warehouse": "setting,value/routing,return/aisle_pitch,5"},
    ],
)
@pytest.mark.parametrize("name", ["Orders", "Order_lines"])
def test_a_workbook(cli, sheets, name):
    lines = {name: "order,item/1,a/1,b/2,a"}
    store = qaptain.read(
        workbook(**lines, **sheets, Today="item,slot/a,A02-03-L/b,1-1-R/c,A01-02-L")
    )
    assert (store.facilities, store.cost([10, 1, 2])) == (("a", "b", "c"), 18 + 16)
    assert cli("solve", "book.xlsx", *QUICK, "--json").json()["start"] == [10, 1, 2]
    assert (
        qaptain.read("book.xlsx", racks=(4, 4), routing="shortest")
        .description()
        .endswith("4 x 4, and 2 orders with shortest routing")
    )


def test_workbooks_of_flows_stay_what_they_were(cli):
    strays = {"Orders": "no,value/1,5", "Items": "a/b", "Warehouse": "Depot,Desk", "Rack": "a/b"}
    rooms = "name,x,y/Desk,0,0/A,1,0/B,2,0"
    for flows in {"Order_lines": "order,item/1,a/1,b"}, {"Flow": "from,to,trips/a,b,1"}:
        problem = qaptain.read(workbook(**flows, Locations=rooms, **strays))
        assert (type(problem), problem.flow.sum()) == (qaptain.Problem, 1)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "The warehouse has no slots"),
        ("--racks 1x2", "There are 5 items but only 4 slots"),
        ("--racks 16", "The racks cannot be"),
        ("--racks racks.csv", "racks.csv"),
        ("--racks 2x3 --grid 3x3", "--grid cannot be used with racks"),
        ("--racks 2x3 --apart 7,12", "--apart cannot be used with a warehouse"),
        ("--racks 2x3 --certify 1", "certify cannot be used with a warehouse"),
        ("--racks 2x3 --method tabu", 'Use "forage"'),
        ("--racks 2x3 -o plan.sln", "cannot be saved as"),
        (
            "--racks 2x3 --fix 7=A03-01-L",
            "not among the slots, which run from A01-01-L to A02-03-R",
        ),
        ("--grid 3x3", "There is no depot"),
        ("--grid 3x3 --depot R1C1 --bay-length 2", "--bay-length goes with --racks"),
        ("--racks 2x3 --start short.csv", 'no slot for 3 of the 5 items: "30", "5", "44"'),
        ("--racks 2x3 --start twice.csv", 'gives "7" two slots: "A01-01-L", "A02-03-R"'),
        ("--racks 2x3 --start coded.csv", '"B-03-L" is not among the slots'),
        ("--racks 2x3 --items zeros.csv", 'has "007" where the orders have "7"'),
        ("--racks dirty.csv", 'the aisle is "n/a", where the others are whole numbers'),
        ("--warehouse units.csv", "give all lengths in one unit, not in cm and m"),
        ("--racks 2x3 --start shared.csv", "which holds only one item"),
    ],
)
def test_what_the_command_refuses(cli, flags, message):
    written("lines.csv", [("order", "item"), *LINES])
    rows = [("item", "slot"), ("7", 0), ("12", 1), ("30", 2), ("5", 3)]
    for name, own in (
        ("short", rows[:3]),
        ("twice", [*rows, ("7", 11)]),
        ("shared", [*rows, ("44", 3)]),
    ):
        written(f"{name}.csv", own)
    written("coded.csv", [("Bin", "SKU", "Qty"), ("B-03-L", 7, 1), ("B-03-R", 12, 2)])
    written(
        "dirty.csv",
        [("slot", "aisle", "bay", "side"), *zip("abc", (1, 2, "n/a"), "111", "LLL", strict=True)],
    )
    written("zeros.csv", [("item", "move cost"), ("007", 1), ("012", 2)])
    written("units.csv", [("Racks", "2x3"), ("Aisle pitch (m)", 3), ("Bay length (cm)", 120)])
    ran = cli("solve", "--orders", "lines.csv", *flags.split())
    assert ran.status == 2 and message in ran.err


def test_evaluate_prices_a_layout_that_breaks_rules(cli):
    written("lines.csv", [("order", "item"), (1, "a"), (1, "b")])
    written("mixed.csv", [("item", "slot"), ("a", "A01-02-L"), ("b", "A01-02-L")])
    found = cli(
        "evaluate", "--orders", "lines.csv", "--racks", "1x3", "--fix", "a=0", "mixed.csv", "--json"
    ).json()
    assert (found["cost"], found["feasible"]) == (4, False)
    assert found["broken"] == ['"a" is fixed to "A01-01-L"', '"A01-02-L" has no room for 2 items']


def test_racks_with_groups_point_to_orders(cli):
    written("lines.csv", [("order", "item"), *LINES])
    assert "That goes with --orders" in cli("solve", "--groups", "lines.csv", "--racks", "2x3").err


def test_the_latest_orders_are_held_out_however_the_table_is_sorted(cli):
    lines = [(f"SO{k}", f"2026-03-{k + 10}", item, 1) for k in range(10) for item in ("a", f"b{k}")]
    written(
        "lines.csv",
        [("order", "date", "item", "qty"), *lines[::-2], *lines[::2]],
    )
    store = qaptain.read(orders="lines.csv", racks="2x3", hold_out=0.2)
    assert {store.facilities[i] for i in store.held_out.items} == {"a", "b8", "b9"}
    written(
        "lines.csv", [("order", "item", "qty"), *((k, x, k - 1) for x in "ab" for k in range(1000))]
    )
    warnings = cli("check", "--orders", "lines.csv", "--racks", "1x1").err
    assert "lines lie apart" in warnings and '4 rows with 0 or less under "qty"' in warnings


def test_lists_of_items_are_not_taken_for_order_lines_nor_the_reverse(cli):
    baskets = [["Nails", "Glue"], ["Nails"], ["Saw", "Nails"], ["Glue"]]
    assert qaptain.read(orders=baskets, racks=(2, 3)).arguments()["orders"] == [
        ["Nails", "Glue"],
        ["Nails"],
        ["Nails", "Saw"],
        ["Glue"],
    ]
    with pytest.raises(InputError, match=r"use qaptain\.read"):
        qaptain.SlottingProblem([{"order": 1, "item": "a"}], racks=(2, 3))
    written("lines.csv", [[k // 2, k * 7 % 12, 2, 2][: 2 + k % 3] for k in range(24)])
    ran = cli("check", "--orders", "lines.csv", "--racks", "4x4")
    assert ran.status == 2 or "12 orders" in ran.out


@pytest.mark.parametrize(
    ("label", "warned"),
    [
        (lambda aisle, bay, side: (aisle + 1, 2 * bay + 1 + side), False),
        (lambda aisle, bay, side: (("Frozen", "Dry")[aisle], 10 * bay + 10), False),
        (lambda aisle, bay, side: (aisle + 1, 100 * aisle + 101 + bay), True),
    ],
)
def test_the_ways_in_which_bays_are_numbered(cli, label, warned):
    rows = [(f"S{k}", *label(k // 6, k // 2 % 3, k % 2), "LR"[k % 2]) for k in range(12)]
    written("slots.csv", [("slot", "aisle", "bay", "side"), *rows])
    written("today.csv", [("item", "slot"), ("a", "S11"), ("b", "S2")])
    written("lines.csv", [("order", "item"), (1, "a"), (1, "b")])
    ran = cli(
        "evaluate",
        "--orders",
        "lines.csv",
        "--racks",
        "slots.csv",
        "--routing",
        "return",
        "today.csv",
    )
    assert "12 slots" in ran.err and ("Warning" in ran.err) == warned
    assert warned or "Cost    16\n" in ran.out


def test_a_start_with_none_of_the_ordered_items_says_so(cli):
    Path("orders.csv").write_text("order,item\n1,Nails\n1,Glue\n")
    Path("today.csv").write_text("item,slot\nA17,A01-01-L\nB4,A01-01-R\n")
    ran = cli("solve", "--orders", "orders.csv", "--racks", "1x1", "--start", "today.csv")
    assert (ran.status, 'It has "A17", "B4", and the orders have "' in ran.err) == (2, True)
