"""A floor or rows from flags, tables and workbooks."""

import pandas as pd
import pytest

import qaptain
from qaptain.report.spreadsheets import format_xlsx

FLOW = [("from", "to", "trips"), ("Saw", "Mill", 3), ("Door", "Saw", 2)]
HEADINGS = "name", "Area (m²)", "max aspect", "min side", "needs", "x", "y"
TABLE = [
    HEADINGS,
    ("Mill", 8, 2, None, "Wall", None, None),
    ("Saw", 4, None, 1.5, None, None, None),
    ("Door", None, None, None, None, 0, 1),
    ("WC", 2, None, None, None, None, None),
]
MACHINES = [("machine", "length"), ("Door", 1), ("Mill", 4), ("Saw", 2)]
PLAN = {"Saw": (0, 0, 2, 2), "Mill": (2, 0, 4, 2), "Door": (0, 1, 0, 0), "WC": (0, 2, 2, 1)}


def check(floor):
    assert (floor.width, floor.height, floor.facilities) == (8, 5.5, ("Saw", "Mill", "Door", "WC"))
    assert (floor.cost(PLAN), floor.breaches(PLAN), floor.on_wall) == (3 * 3 + 2 * 1, [], [1])
    assert (floor.max_aspect.tolist(), floor.min_side.tolist()) == ([4, 2, 0, 4], [1.5, 0, 0, 0])


@pytest.mark.parametrize(
    "building",
    [
        "8x5.5",
        "8 X 5,5",
        "8m \u00d7 5.5m",
        (8, 5.5),
        [("width", 8), ("height", 5.5)],
        {"width": 8, "height": 5.5},
    ],
)
def test_a_floor_from_tables(building):
    check(qaptain.read(flow=FLOW, facilities=TABLE, building=building, max_aspect="4:1"))


def test_a_floor_from_routes_and_a_frame():
    routes = [("product", "volume", "route"), ("P", 2, "Saw > Mill"), ("Q", 1, "Door > Saw > Mill")]
    frame = pd.DataFrame(TABLE[1:], columns=HEADINGS)
    assert qaptain.read(routes=routes, facilities=frame, building="8x5").cost(PLAN) == 3 * 3 + 1


@pytest.mark.parametrize(
    "sheet",
    [
        [("8x5.5",), ("max aspect", 4)],
        [
            ("Hall 2",),
            ("Width (m)", 8),
            ("Depth (m)", "5,5"),
            ("Max aspect", 4),
            ("metric", "rectilinear"),
        ],
        [("height", "width", "max aspect"), (5.5, 8, 4)],
        [("width", 8, "height", 5.5), ("max aspect", 4)],
    ],
)
def test_a_workbook_states_its_building(tmp_path, sheet):
    book = tmp_path / "hall.xlsx"
    book.write_bytes(format_xlsx({"Flow": FLOW, "Facilities": TABLE, "Building": sheet}))
    check(qaptain.read(book))
    assert qaptain.read(book, building="9x7").width == 9


@pytest.mark.parametrize("sheet", [{"Rows": [(2,)]}, {"Building": [("rows", 2)]}])
def test_a_workbook_states_its_rows(tmp_path, sheet):
    (book := tmp_path / "line.xlsx").write_bytes(
        format_xlsx({"Flow": FLOW, "Facilities": MACHINES} | sheet)
    )
    line = qaptain.read(book)
    assert (line.rows, line.lengths.tolist()) == (2, [2, 4, 1])


def test_a_building_sheet_beside_locations_is_only_a_note(tmp_path):
    sheets = {"Flow": FLOW, "Building": [("width", 8), ("height", 5)]}
    (book := tmp_path / "rooms.xlsx").write_bytes(format_xlsx(sheets))
    assert isinstance(qaptain.read(book, grid="2x2"), qaptain.Problem)


@pytest.mark.parametrize(("kind", "today"), [("floor", 37225), ("line", 7137.5)])
def test_a_template_improves_on_its_valid_start(cli, kind, today):
    cli("template", kind)
    ran = cli("solve", f"{kind}.xlsx", "--iterations", 2, "--seed", 1, "--json")
    assert ran.json()["cost"] < ran.json()["start_cost"] == today
    assert "Warning" not in ran.err


def test_a_sheet_of_rules_is_never_ignored(tmp_path):
    sheets = {"Flow": FLOW, "Facilities": TABLE, "Apart": [("a", "b"), ("Saw", "Mill")]}
    (book := tmp_path / "hall.xlsx").write_bytes(format_xlsx(sheets))
    with pytest.raises(qaptain.InputError, match="apart needs a distance"):
        qaptain.read(book, building="8x5")
    with pytest.raises(qaptain.InputError, match='"apart" cannot be used'):
        qaptain.read(book, facilities=MACHINES, rows=1)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"fixed": ["Saw=R1"]}, "On a floor, give a name alone"),
        ({"grid": "2x2"}, "--grid cannot"),
        ({"building": None, "rows": 1, "move_cost": 0, "snap": 1}, "--move-cost, --snap cannot"),
        ({"together": ["Saw,Mill"], "maximize": True}, "--together, --maximize cannot"),
        ({"rows": 1}, "not both"),
        ({"building": None, "grid": "2x2"}, "--building or --rows"),
        ({"building": None}, "--building or --rows"),
        (
            {"building": None, "grid": "2x2", "min_side": 1},
            "--min-side cannot .* goes with --building",
        ),
        ({"building": None, "rows": 1}, "areas go with --building"),
        ({"building": None, "rows": 1, "facilities": MACHINES, "metric": "euclidean"}, "--metric"),
        ({"building": "40"}, "such as 40x25"),
        ({"building": "1,200x800"}, "--decimal"),
        ({"building": "3x4"}, "add up to 14"),
        ({"building": [("width", 8), ("depth", 5), ("height", 3)]}, "the height again"),
        ({"facilities": None}, "no areas"),
        ({"facilities": MACHINES}, "lengths go with --rows"),
        ({"facilities": TABLE[:3]}, 'no row for "Door"'),
        ({"facilities": [*TABLE, ("Lab", 1, "", "", "water", "", "")]}, 'needs "water"'),
        ({"facilities": [*TABLE, ("Lab", 1, "", "", "", 2, 2)]}, "an area and a position"),
        ({"facilities": [*TABLE, ("Lab", "", "", "", "", 2, "")]}, '"Lab" has no area'),
    ],
)
def test_what_does_not_fit_is_refused_by_name(keywords, message):
    with pytest.raises(qaptain.InputError, match=message):
        qaptain.read(**{"flow": FLOW, "facilities": TABLE, "building": "8x5"} | keywords)
