"""A floor's rules, machines and pins from flags and files, and its layouts read back."""

import csv
import json
from pathlib import Path

import pytest
from support import SHARED, needs_shared

import qaptain
from qaptain import InputError, ReadingWarning
from qaptain.report.spreadsheets import format_xlsx

FLOW = [("from", "to", "trips"), ("Saw", "Mill", 3), ("Mill", "Paint", 2), ("Gate", "Saw", 1)]
TABLE = [
    ("name", "area", "Width (m)", "depth", "Fixed?", "move cost", "x", "y"),
    ("Saw", None, 3, 2, "no", 7, None, None),
    ("Mill", 4, None, None, None, None, None, None),
    ("Paint", 6, None, None, "Yes", None, None, None),
    ("Gate", None, None, None, None, None, 0, 3),
]
HALL = [("kind", "x", "y", "width", "height"), ("floor", 0, 0, 12, 8), ("aisle", 0, 2, 12, 2)]
SIDES = "facility", "x", "y", "width", "height"
START = [SIDES, ("Saw", 0, 0, 3, 2), ("Mill", 10, 0, 2, 2), ("Paint", 0, 4, 3, 2)]
COST = 3 * (1 + 9.5 + 1) + 2 * (1 + 9.5 + 2 + 1) + (2.5 + 1)
QUICK = "--iterations", 3, "--seed", 1, "--workers", 1


def book(path="hall.xlsx", **more):
    sheets = {"Flow": FLOW, "Facilities": TABLE, "Building": HALL, "Start": START} | more
    Path(path).write_bytes(format_xlsx({name: rows for name, rows in sheets.items() if rows}))
    return path


def write(path, rows):
    with Path(path).open("w", newline="") as stream:
        csv.writer(stream).writerows(rows)
    return path


def test_flags_sheets_and_json_state_the_same_floor(cli):
    flags = qaptain.read(
        book(),
        adjacent=["saw,Mill"],
        apart="Saw,Paint=2",
        near=[("Mill", "Gate", 11)],
        aisle_width="1,5",
        snap=0.5,
        move_cost=4,
    )
    stated = flags.arguments()
    assert [stated[key] for key in ("adjacent", "apart", "near", "dimensions", "fixed")] == [
        [["Saw", "Mill"]],
        [["Saw", "Paint", 2]],
        [["Mill", "Gate", 11]],
        {"Saw": (3, 2)},
        {"Paint": None},
    ]
    assert [stated[key] for key in ("aisle_width", "snap", "move_costs")] == [
        1.5,
        0.5,
        [7, 4, 4, 0],
    ]
    sheets = {
        "Adjacent": [("department", "adjacent to"), ("Saw", "Mill")],
        "Apart": [("a", "b", "distance"), ("Saw", "Paint", 2)],
        "Near": [("Mill", "Gate", 11)],
        "Building": [*HALL, ("aisle width", 1.5), ("snap", 0.5)],
    }
    assert qaptain.read(book(**sheets), move_cost=4).arguments() == stated
    Path("hall.json").write_text(json.dumps(stated | {"facilities": flags.facilities}))
    assert qaptain.read("hall.json").arguments() == stated


def test_one_file_may_hold_rules_of_each_kind(cli):
    rows = [
        ("rule", "a", "b", "distance"),
        ("adjacent", "Saw", "Mill"),
        ("apart", "Saw", "Paint", 2),
    ]
    rules = write("rules.csv", rows)
    stated = qaptain.read(book(), adjacent=rules, apart=rules).arguments()
    assert (stated["adjacent"], stated["apart"]) == ([["Saw", "Mill"]], [["Saw", "Paint", 2]])


@pytest.mark.parametrize(
    "keywords",
    [
        {"fixed": ["mill=10,0,2,2"]},
        {"fixed": {"Mill": (10, 0, 2, 2)}},
        {"fixed": [SIDES, START[2]]},
        {"facilities": [*TABLE[:2], ("Mill", None, 2, 2, "\u2713", None, 10, 0), *TABLE[3:]]},
    ],
)
def test_a_department_is_pinned_to_a_rectangle(cli, keywords):
    assert qaptain.read(book(), **keywords).fixed == {1: [10, 0, 2, 2], 2: None}


def test_a_fixed_department_keeps_its_place_in_the_start(cli):
    plan = qaptain.solve(qaptain.read(book()), iterations=3, seed=1, workers=1)
    assert (plan.rectangle_of["Paint"], plan.start_cost) == ((0, 4, 3, 2), COST)
    other = write("other.csv", [*START[:3], ("Paint", 5, 4, 2, 3)])
    assert '"Paint" must stay' in cli("evaluate", "hall.xlsx", other).out
    for sheet in START, START[:2]:
        ran = cli("solve", book(Start=sheet), "--start", other, *QUICK, "--json")
        assert ran.json()["rectangles"][2] == [5, 4, 2, 3]
    assert 'no row for "Mill"' in cli("solve", "hall.xlsx").err
    assert "no start" in cli("solve", book(Start=None)).err
    assert cli("evaluate", "hall.xlsx", other, "--json").json()["feasible"]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"apart": "Saw,Mill"}, "needs a distance"),
        ({"adjacent": "Saw,Mill=3"}, "adjacent means sharing a wall"),
        ({"together": "Saw,Mill"}, "--together cannot"),
        ({"fixed": ["Sw"]}, 'Did you mean "Saw"'),
        ({"fixed": [("name", "location"), ("Saw", "R1")]}, "columns are unclear"),
        ({"facilities": [*TABLE, ("Lab", 1, "", "", "maybe")]}, 'yes or no, not "maybe"'),
        ({"facilities": [*TABLE, ("Lab", "", 2)]}, "both a width and a depth"),
        ({"facilities": [*TABLE, ("Lab", 9, 2, 2)]}, "has an area of 9"),
    ],
)
def test_what_cannot_hold_is_refused(cli, keywords, message):
    with pytest.raises(InputError, match=message):
        qaptain.read(book(), **keywords)


def test_other_kinds_take_the_floors_columns_and_sheets_as_notes(cli):
    table = [
        ("name", "length", "width", "fixed"),
        *((row[0], 2, "wide", "maybe") for row in TABLE[1:]),
    ]
    book(Facilities=table, Building=[("rows", 1)], Adjacent=[("Saw", "Mill")])
    with pytest.warns(ReadingWarning, match="adjacent is a rule for a floor"):
        assert qaptain.read("hall.xlsx").lengths.tolist() == [2] * 4


def test_a_layout_has_doors_and_added_aisles(cli):
    rows = [
        (*SIDES, "door x", "door y", "kind"),
        ("Saw", 0, 0, 3, 2, 3, 2, "department"),
        ("Mill", 8, 6, 2, 2, "", "", "department"),
        ("", 6, 2, 2, 6, "", "", "aisle"),
    ]
    flags = "evaluate", book(), "--aisle-width", 2, "--json"
    found = cli(*flags, write("plan.csv", rows)).json()
    assert (found["cost"], found["broken"]) == (3 * (2.5 + 10 + 1) + 2 * (1 + 9.5 + 1) + 6.5, [])
    half = write("plan.csv", [*rows[:2], ("Mill", 8, 6, 2, 2, 8)])
    assert "both door x and door y" in cli(*flags, half).err


@pytest.mark.parametrize("extension", ["csv", "xlsx", "json", "dxf"])
def test_a_result_reads_back_and_is_improved_in_place(cli, extension):
    table = [(row[0], *row[1:4], *row[6:]) for row in TABLE] + [("50%%d \\U+0041^", 9)]
    hall = book(Facilities=table, Building=[("12x8",), ("aisle width", 1)], Start=None)
    saved = cli("solve", hall, *QUICK, "-o", plan := f"plan.{extension}", "--json").json()
    found = cli("evaluate", hall, plan, "--json").json()
    assert (found["cost"], found["notes"]) == (pytest.approx(saved["cost"]), [])
    if extension == "dxf":
        floor = qaptain.read(hall, building=plan, facilities=[("name",), ("Saw",)])
        assert floor.cost(floor.today) == pytest.approx(saved["cost"])
    else:
        again = cli("solve", hall, *QUICK, "--start", plan, "-o", plan, "--json").json()
        assert again["cost"] <= again["start_cost"] == pytest.approx(saved["cost"])


@pytest.mark.parametrize("extension", ["csv", "xlsx", "json"])
def test_a_front_reads_back(cli, extension):
    staff = [("from", "to", "walks"), ("Saw", "Paint", 9), ("Gate", "Mill", 9)]
    hall = book(**{"Flow staff": staff}), "--aisle-width", 1
    front = cli("solve", *hall, *QUICK, "-o", plan := f"front.{extension}", "--json").json()[
        "front"
    ]
    found = cli("evaluate", *hall, plan, "--json").json()["front"]
    assert [x["costs"] for x in found] == [pytest.approx(x["costs"]) for x in front]


def test_a_drawn_plan_is_a_layout(cli):
    rows = [["."] * 12] * 2 + [["Paint"] * 3] * 2 + [["="] * 12] * 2
    rows += [["Saw"] * 3 + [""] * 7 + ["Mill"] * 2] * 2
    assert cli("evaluate", book(), write("plan.csv", rows), "--json").json()["cost"] == COST
    assert cli("solve", book(Start=rows), *QUICK, "--json").json()["start_cost"] == COST
    assert "12 x 6 cells do not match" in cli("evaluate", book(), write("plan.csv", rows[2:])).err


@needs_shared
def test_the_trials_have_their_stated_costs(cli):
    with (halls := SHARED / "data" / "halls").joinpath("trial.csv").open() as stream:
        for name, _, cost in list(csv.reader(stream))[1:]:
            found = cli("evaluate", halls / f"{name}.json", halls / f"{name}-trial.csv", "--json")
            assert (found.json()["cost"], found.json()["broken"]) == (float(cost), [])


@pytest.mark.parametrize("heading", ["Size (m2)", "size m²", "Space [sq ft]", "Größe qm"])
def test_a_size_in_units_of_area_is_the_area(heading):
    rows = [("Saw", 6), ("Mill", 4), ("Paint", 2), ("Gate", 1)]
    floor = qaptain.read(flow=FLOW, facilities=[("name", heading), *rows], building="12x8")
    assert floor.areas.tolist() == [6, 4, 2, 1]
    with pytest.raises(InputError, match='no column "area"'):
        qaptain.read(flow=FLOW, facilities=[("name", "Team 2 size"), *rows], building="12x8")
