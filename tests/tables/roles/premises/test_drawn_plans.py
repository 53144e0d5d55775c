"""Plans as people draw them, against a walk that is counted cell by cell."""

import json

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import assume, given
from hypothesis import strategies as st
from support import SHARED, needs_shared

import qaptain

FLOW = [["from", "to", "flow"], ["a", "b", 1]]
PLAN = "A,#,B\n,#,\n,,C\n"
STEPS = [[0, 6, 4], [6, 0, 2], [4, 2, 0]]


@pytest.fixture
def read(tmp_path):
    def read(text, **more):
        (tmp_path / "plan.csv").write_text(text, "utf-8")
        return qaptain.read(flow=FLOW, plan=tmp_path / "plan.csv", **more)

    return read


def walked(open_cells, start):
    steps, queue = {start: 0}, [start]
    for i, j in queue:
        for cell in (i + 1, j), (i - 1, j), (i, j + 1), (i, j - 1):
            if cell in open_cells and cell not in steps:
                steps[cell] = steps[i, j] + 1
                queue.append(cell)
    return steps


@given(st.integers(0, 10**6), st.integers(1, 9), st.integers(2, 9))
def test_distances_are_shortest_walks(seed, height, width):
    rows = np.random.default_rng(seed).choice(["", "#", "?"], (height, width), p=[0.5, 0.25, 0.25])
    named = list(map(tuple, np.argwhere(rows == "?")))
    assume(len(named) > 1)
    cells = rows.tolist()
    for k, (i, j) in enumerate(named):
        cells[i][j] = f"R{k}"
    walks = [walked(set(map(tuple, np.argwhere(rows != "#"))), cell) for cell in named]
    if set(named) <= set(walks[0]):
        problem = qaptain.read(flow=FLOW, plan=cells, cell_size=2.5)
        assert problem.distance.tolist() == [[2.5 * walk[x] for x in named] for walk in walks]
    else:
        with pytest.raises(qaptain.InputError, match=r'"R\d+".* cannot be reached'):
            qaptain.read(flow=FLOW, plan=cells)


@pytest.mark.parametrize(
    "text",
    [
        PLAN,
        PLAN.replace(",", ";"),
        PLAN.replace(",", "\t"),
        "A , # , B\n , #\n , , C\n\n\n",
        "#,#,#,#\n#,A,#,B\n#,,##\n#,,,C\n",
        "Ground floor,,\n,,\n" + PLAN + "\n# = wall\n",
        "Acme works\n  \n" + PLAN,
        "# Floor plan\n" + PLAN,
        ",0,1,2\n0,A,#,B\n1,,#,\n2,,,C\n",
        PLAN.replace("\n", "\n\n"),
        "#####\n#A#B#\n# # #\n#  C#\n#####\n",
        "A#B\n.#.\n..C\n",
        "A # B\n. # .\n. . C\n",
        "| A | # | B |\n|---|---|---|\n|   | # |   |\n|   |   | C |\n",
    ],
)
def test_each_way_of_typing_a_plan_reads_the_same(read, text):
    problem = read(text)
    assert (problem.locations, problem.distance.tolist()) == (("A", "B", "C"), STEPS)


def test_python_takes_frames_arrays_and_lines():
    rows = [["A", "#", "B"], [None, "#", np.nan], ["", "", "C"]]
    for plan in rows, pd.DataFrame(rows), np.array(rows, object), ["A#B", " # ", "  C"]:
        assert qaptain.read(flow=FLOW, plan=plan).distance.tolist() == STEPS
    with pytest.raises(qaptain.InputError, match="header=None"):
        qaptain.read(flow=FLOW, plan=pd.DataFrame(rows[1:], columns=rows[0]))


def test_numbers_are_names_and_a_room_counts_from_its_middle(read):
    problem = read("101,101,101,,7\n")
    assert (problem.locations, problem.distance[0, 1]) == (("101", "7"), 3)


def test_a_lone_name_in_the_top_row_is_no_title(read):
    assert read("Goods in,,\n,,\nA,,B\n").distance[0].tolist() == [0, 2, 4]


def test_the_cell_size_may_stand_above_the_plan(read):
    for line in "Cell size: 2.5 m\n", "cell size,2.5,\n":
        assert read(line + PLAN).distance[0, 1] == 15
        assert read(line + PLAN, cell_size=2).distance[0, 1] == 12


def test_a_row_with_dots_is_no_title_and_no_margin(read, caplog):
    problem = read(".,.,.\n.,Floor store,.\nA1,#,A2\nA3,#,A4\n.,Desk,.\n.,.,.\n")
    assert set(problem.locations) == {"Floor store", "A1", "A2", "A3", "A4", "Desk"}
    assert "WARNING" not in caplog.text


def test_blank_edges_are_floor_in_a_text_and_a_warning_says_when_that_matters(read, caplog):
    assert read(",,\n" + PLAN).distance[0, 1] == 4
    assert "at the edge count as open floor" in caplog.text
    assert read("A,#,B\n\n#,#,C\n").distance[0, 1] == 4
    assert "row 2: this empty line" in caplog.text


@pytest.mark.parametrize("names", [("A", "B"), (1, 2)])
def test_a_workbook_has_merged_cells_and_a_margin(tmp_path, names):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for title, rows in ("Flow", FLOW), ("Locations", [["name", "capacity"], [names[0], 3]]):
            sheet = book.add_worksheet(title)
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)
        sheet = book.add_worksheet("Floor plan")
        sheet.merge_range("B1:E1", "Our floor plan")
        sheet.merge_range("B3:B5", names[0])
        sheet.merge_range("C3:C5", "#")
        sheet.write("D3", names[1])
        sheet.merge_range("E5:E6", "#")
    problem = qaptain.read(tmp_path / "book.xlsx")
    assert problem.locations == tuple(map(str, names))
    assert (problem.distance[0, 1], problem.constraints.capacities.tolist()) == (7, [3, 1])
    assert qaptain.read(flow=FLOW, plan=tmp_path / "book.xlsx").distance[0, 1] == 7


def test_a_sheet_called_plan_does_not_displace_coordinates(tmp_path, caplog):
    points = [["name", "x", "y"], ["A", 0, 0], ["B", 3, 4]]
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for title, rows in ("Flow", FLOW), ("Rooms", points), ("Plan", [["May", "Move"]]):
            pd.DataFrame(rows).to_excel(book, sheet_name=title, header=False, index=False)
    assert qaptain.read(tmp_path / "book.xlsx").distance[0, 1] == 7
    assert "sheet Plan: not used" in caplog.text
    assert qaptain.read(tmp_path / "book.xlsx", plan=["A.B"]).distance[0, 1] == 2


def test_a_list_beside_a_plan_says_what_its_locations_offer(read):
    needs, offers = [["name", "needs"], ["a", "crane"]], [["name", "offers"], ["C", "crane"]]
    problem = read(PLAN, coordinates=offers, facilities=needs)
    assert problem.constraints.allowed()[0].tolist() == [False, False, True]


@pytest.mark.parametrize(
    ("text", "more", "message"),
    [
        ("A,,\n#,#,#\nB,,C\n", {}, 'plan.csv, row 1, cell A1: "A" cannot be reached from "B"'),
        ("A,,B\n,,\nA,,\n", {}, 'row 3, cell A3: "A" is also in cell A1'),
        ("#,#\n#,\n", {}, "has no locations"),
        ('"A,,B\n,,C\n', {}, "quote is left open"),
        (PLAN, {"cell_size": 0}, "above 0"),
        (PLAN, {"cell_size": float("nan")}, "above 0"),
        (PLAN, {"grid": "2x2"}, "in one way"),
        (PLAN, {"coordinates": [["name", "x", "y"], ["A", 0, 0]]}, "in one way"),
        (PLAN, {"metric": "euclidean"}, "does not go with --plan"),
        ("A" + "," * 1001 + "\n," * 1001 + "B", {}, "past the limit of 1,000,000 cells"),
    ],
    ids=range(10),
)
def test_a_bad_plan_is_refused_with_its_cause(read, text, more, message):
    with pytest.raises(qaptain.InputError, match=message):
        read(text, **more)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("X,X,X\nA,,B\n", '"X" is read as a location. If it is a wall'),
        ("Acme,,\nB1,#,B2\nB3,,\n", '"Acme" is read as a location. If it is a title'),
        ("Floor 1,,\nA,,B\nFloor 2,,\nC,,D\n", "A plan has one floor"),
    ],
)
def test_doubtful_names_draw_a_warning(read, caplog, text, warning):
    read(text)
    assert warning in caplog.text


@needs_shared
def test_the_sample_buildings(cli, monkeypatch):
    monkeypatch.chdir(folder := SHARED / "samples" / "planning")
    for case in json.loads((folder / "cases.json").read_text()):
        if "cost" in case and {"--plan", "--corridors", "--tables"} & set(case["args"]):
            assert cli(*case["args"], "--json").json()["cost"] == case["cost"], case["what"]
