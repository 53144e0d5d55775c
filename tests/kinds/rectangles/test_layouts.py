"""Layouts of floors and rows: written, read back, and made by hand."""

import json
import sys
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from ezdxf.lldxf.encoding import decode_dxf_unicode

import qaptain

FLOOR = "--flow", "flow.csv", "--facilities", "areas.csv", "--building", "7x3", "--max-aspect", 4
ROWS = "--flow", "flow.csv", "--facilities", "lengths.csv", "--rows"
QUICK = "--iterations", 2, "--seed", 1, "--workers", 1


@pytest.fixture(autouse=True)
def _tables(cli):
    Path("flow.csv").write_text("from,to,trips\n=Saw,007,3\nDoor,=Saw,2\n007,Kiln,1\n")
    Path("x.csv").write_text("from,to,trips\nDoor,Kiln,5\n=Saw,007,1\n")
    Path("areas.csv").write_text("name,area,x,y\n=Saw,4,,\n007,8,,\nKiln,3,,\nDoor,,0,1\n")
    Path("lengths.csv").write_text("name,length\n=Saw,2\n007,4\nKiln,0.3\nDoor,1\n")


@pytest.mark.parametrize("flags", [FLOOR, (*ROWS, 2)], ids=["floor", "rows"])
@pytest.mark.parametrize("more", [(), ("--flow", "x.csv")], ids=["one", "front"])
def test_what_is_saved_reads_back(cli, flags, more):
    files = "plan.json", "plan.csv", "plan.xlsx"
    found = cli("solve", *flags, *more, *QUICK, "--json", *(f"-o{x}" for x in files)).json()
    points = found.get("front", [found])
    assert (found["format"], found.get("pick", found)["assignment"]) == (2, None)
    for file in files:
        priced = cli("evaluate", *flags, *more, file, "--json").json()
        assert priced["feasible"]
        for key in "costs", "rectangles":
            again = [point[key] for point in priced.get("front", [priced])]
            np.testing.assert_allclose(again, [point[key] for point in points], rtol=1e-14)
        assert cli("solve", *flags, *more, *QUICK, "--start", file).status == 0
    assert cli("evaluate", "plan.json", "plan.csv", "--json").json()["feasible"]
    assert cli("report", "plan.json", *flags, *more, "-o", "again.csv").status == 0
    assert Path("again.csv").read_bytes() == Path("plan.csv").read_bytes()


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y,width,height\n=Saw,0,0,2,2\n007,2,0,4,2\nKiln,6,0,1,3\n",
        "Today\nH;W;Dept;Note;Y (m);X (m)\n"
        "3;1,0;kiln;hot;0;6\n2;4;007;;0;2\n2;2;=Saw;;0;0\n;;Door;;1;0\n",
        "=Saw,0,0,2,2\n007,2,0,4,2\nKiln,6,0,1,3\n",
    ],
)
def test_a_plan_made_by_hand(cli, text):
    Path("today.csv").write_text(text)
    priced = cli("evaluate", *FLOOR, "today.csv", "--json").json()
    assert (priced["cost"], priced["broken"]) == (3 * 3 + 2 * 1 + 1 * 3, [])
    found = cli("solve", *FLOOR, *QUICK, "--start", "today.csv", "--json").json()
    assert found["cost"] <= found["start_cost"] == 14


def test_what_is_wrong_with_a_plan_is_said(cli):
    Path("today.csv").write_text("name,x,y,w,h\n=Saw,1,0,2,2\n007,2,0,4,2\nKiln,6,0,1,2\n")
    said = cli("evaluate", *FLOOR, "today.csv").out
    assert '"=Saw" and "007" overlap' in said
    assert '"Kiln" has an area of 2, not 3' in said
    assert "overlap" in cli("solve", *FLOOR, *QUICK, "--start", "today.csv").err


@pytest.mark.parametrize(
    ("rows", "text", "cost"),
    [
        (1, "machine\nDoor\n=Saw\n007\nKiln\n", 9 + 3 + 2.15),
        (1, "Door\n=Saw\n007\nKiln\n", 9 + 3 + 2.15),
        (1, "order,name\n4,Kiln\n1,Door\n3,007\n2,=Saw\n", 9 + 3 + 2.15),
        (2, "name,row\nDoor,1\n=Saw,1\n007,2\nKiln,2\n", 0 + 3 + 2.15),
    ],
)
def test_rows_may_be_only_listed(cli, rows, text, cost):
    Path("today.csv").write_text(text)
    priced = cli("evaluate", *ROWS, rows, "today.csv", "--json").json()
    assert (priced["cost"], priced["broken"]) == (pytest.approx(cost), [])


@pytest.mark.parametrize(
    ("flags", "text", "message"),
    [
        (FLOOR, "name,x,y,w,h\n=Saw,0,0,2,2\n", 'no row for "007", "Kiln"'),
        (FLOOR, "name,x,y,w,h\n=Saw,0,0,2,2\n007,2,,4,2\nKiln,6,0,1,3\n", '"007" has no y'),
        (FLOOR, "name,x,y,w,h\n=Saw,0,0,2,2\n=Saw,0,0,2,2\n", "stands twice"),
        (FLOOR, "name,centre x,centre y,w,h\n=Saw,0,0,2,2\n", "lower left corner"),
        (FLOOR, "name,x,y,width,depth,height\n=Saw,0,0,2,2,4\n", "could each be the height"),
        ((*ROWS, 2), "name,row\nDor,1\n=Saw,1\n", 'Did you mean "Door"'),
        ((*ROWS, 1), "name,slot\nDoor,2\n=Saw,1\n007,3\nKiln,4\n", 'no column "x"'),
        ((*ROWS, 1), "slot,name\n2,Door\n1,=Saw\n3,007\n4,Kiln\n", 'no column "x"'),
    ],
)
def test_a_doubtful_plan_is_refused(cli, flags, text, message):
    Path("today.csv").write_text(text)
    ran = cli("evaluate", *flags, "today.csv")
    assert (ran.status, message in ran.err) == (2, True), ran.err


def test_a_list_with_no_rows_is_one_row_with_a_warning(cli):
    Path("today.csv").write_text("Door\n=Saw\n007\nKiln\n")
    one, two = (cli("evaluate", *ROWS, rows, "today.csv", "--json") for rows in (1, 2))
    assert one.json()["rectangles"] == two.json()["rectangles"]
    assert "first row" in two.err and "first row" not in one.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ((*FLOOR, "-o", "plan.sln"), 'floor cannot be saved as ".sln"'),
        ((*ROWS, 1, "--max-moved", 2), "--max-moved"),
        ((*FLOOR, "--max-moved", 2), "give that as the start"),
        ((*FLOOR, "-o", "plan.dxf"), '".[dxf]"'),
        (
            ("--flow", "flow.csv", "--grid", "2x2", "-o", "plan.dxf"),
            'locations cannot be saved as ".dxf"',
        ),
    ],
)
def test_refusals_come_before_the_search(cli, monkeypatch, flags, message):
    monkeypatch.setitem(sys.modules, "ezdxf", None)
    ran = cli("solve", *flags)
    assert (ran.status, ran.out, message in ran.err) == (2, "", True)


def test_no_valid_layout_is_status_3(cli):
    Path("areas.csv").write_text("name,area,x,y\n=Saw,4,,\n007,4,,\nKiln,0.5,,\nDoor,,0,1\n")
    ran = cli("solve", *FLOOR[:4], "--building", "3x3", "--max-aspect", 1, *QUICK, "-o", "plan.csv")
    assert (ran.status, "No layout was found" in ran.err, Path("plan.csv").exists()) == (
        3,
        True,
        False,
    )


def test_a_damaged_result_is_refused(cli):
    cli("solve", *FLOOR, *QUICK, "-o", "plan.json")
    saved = json.loads(Path("plan.json").read_text())
    Path("plan.json").write_text(json.dumps(saved | {"rectangles": saved["rectangles"][1:]}))
    assert "damaged" in cli("report", "plan.json").err
    assert "damaged" in cli("evaluate", *FLOOR, "plan.json").err


def test_dxf_has_closed_outlines_and_names_that_stay_text():
    names = ["a\n0\nEOF", "100%%d", "x^Jy", "\\U+0041 {\\P}", "倉庫", "Door"]
    floor = qaptain.FloorProblem(
        np.ones((6, 6)), [2, 3, 4, 5, 6], 6, 4, points={"Door": (0, 1)}, facilities=names
    )
    solution = qaptain.solve(floor, iterations=1, seed=1, workers=1)
    solution.save("plan.dxf")
    document = ezdxf.readfile("plan.dxf")
    audit, space = document.audit(), document.modelspace()
    assert (audit.errors, audit.fixes) == ([], [])
    outlines = space.query('LWPOLYLINE[layer=="OUTLINES"]')
    assert all(outline.closed for outline in outlines)
    corners = np.array([outline.get_points("xy") for outline in outlines])
    boxes = np.c_[corners.min(axis=1), np.ptp(corners, axis=1)]
    np.testing.assert_allclose(boxes, solution.rectangles[:5], atol=1e-12)
    labels = [decode_dxf_unicode(text.dxf.text) for text in space.query('TEXT[layer=="LABELS"]')]
    assert labels == ["a 0 EOF", "100%%%%%%d", "x^ Jy", *names[3:]]
