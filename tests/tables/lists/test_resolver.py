"""The rule of reading: an edit leaves the values as they were, or the user hears of it."""

import json
import warnings

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qaptain
from qaptain.kinds.matching.files.graph_files import read_graph
from qaptain.tables.cells.read_log import recording

TRIPS = "from,to,trips|Saw,Mill,45|Mill,Weld,30|Weld,Saw,7|Saw,Paint,12|Paint,Mill,9"
BAYS = "name,x,y,capacity|B1,0,2,2|B2,8,1,3|B3,15,2,2|B4,22,0,4"
TABLES = {
    "flow": TRIPS,
    "graph": TRIPS.replace("trips", "weight"),
    "routes": "part,volume,route|P1,40,Saw>Mill>Weld|P2,25,Saw>Paint|P3,8,Mill>Saw>Weld",
    "log": "case,station,step,volume|C1,Saw,10,6|C1,Weld,30,6|C1,Mill,20,6|D,Mill,10,9|D,Saw,20,9",
    "groups": "order,sku|S1,Saw|S1,Mill|S2,Mill|S2,Weld|S2,Saw",
    "coordinates": BAYS,
    "distance": "from,to,distance|B1,B2,5|B1,B3,9|B1,B4,7|B2,B3,4|B2,B4,8|B3,B4,6",
    "corridors": "from,to,length|B1,B2,5|B2,B3,9|B3,B4,7|B4,B1,4",
    "placement_cost": "facility,location,cost|Saw,B1,50|Mill,B2,70|Saw,B3,20",
    "capacities": "location,capacity|B1,5|B2,7|B3,6",
    "tables": "name,seats|Oak,6|Elm,8|Ash,4",
    "facilities": "name,size,move cost|Saw,2,30|Mill,1,50|Weld,2,10|Paint,1,80",
    "fixed": "facility,location|Saw,B2|Mill,B4",
    "apart": "facility 1,facility 2,distance|Saw,Mill,9|Weld,Paint,8",
}
HEADINGS = "xyzzy|Lavat|数|operator|distance|kg per year|year|count|n|2026|note|Zone"


def rows_of(text):
    return [row.split(",") for row in text.split("|")]


def save(path, rows):
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), "utf-8")
    return str(path)


def values(role, reference):
    """Return all that a table contributes to a problem, in a form that compares."""
    if role == "graph":
        graph = read_graph(reference, True, None, None)
        return graph.nodes, graph.layers[0].toarray().tolist()
    tables = {"flow": rows_of(TRIPS), "coordinates": rows_of(BAYS)}
    if role in ("routes", "log", "groups"):
        del tables["flow"]
    if role in ("distance", "corridors", "tables"):
        del tables["coordinates"]
    problem = qaptain.read(**tables | {"routes" if role == "log" else role: reference})
    return problem.facilities, problem.locations, json.dumps(problem.arguments(), default=list)


def read_quietly(role, reference):
    """Return the values, or None if the user is warned or the table is refused."""
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", qaptain.ReadingWarning)
        try:
            found = values(role, reference)
        except qaptain.InputError:
            return None
    return None if warned else found


@st.composite
def edits(draw, rows):
    rows, width = [list(row) for row in rows], len(rows[0])
    heading = st.sampled_from(HEADINGS.split("|"))
    numbers = st.integers(2, 900).map(str)
    words = st.sampled_from(["North", "South", "Kim", "late", "A-7"])
    cells = draw(st.sampled_from([numbers, words, st.just("2026-03-02")]))
    block = [[draw(heading), draw(heading)]] * draw(st.booleans())
    block += [[draw(words), draw(cells)] for _ in range(draw(st.integers(2, 9)))]
    match draw(st.sampled_from(["rename", "add", "below", "beside", "before"])):
        case "rename":
            rows[0][draw(st.integers(0, width - 1))] = draw(heading)
        case "add":
            j = draw(st.integers(0, width))
            for i, row in enumerate(rows):
                row.insert(j, draw(cells if i else heading | st.sampled_from(["id", "price"])))
        case "below":
            rows += [[], *block]
        case side:
            rows += [[""] * width] * (len(block) - len(rows))
            block += [["", ""]] * (len(rows) - len(block))
            parts = (rows, block) if side == "beside" else (block, rows)
            rows = [[*left, "", *right] for left, right in zip(*parts, strict=True)]
    return rows


@pytest.mark.parametrize("role", TABLES)
@settings(max_examples=25)
@given(data=st.data())
def test_an_edit_never_changes_the_values_in_silence(tmp_path_factory, role, data):
    path, rows = tmp_path_factory.getbasetemp() / "t.csv", rows_of(TABLES[role])
    clean = read_quietly(role, save(path, rows))
    assert clean is not None
    assert read_quietly(role, save(path, data.draw(edits(rows)))) in (clean, None)


@pytest.mark.parametrize("role", TABLES)
@settings(max_examples=12)
@given(data=st.data())
def test_a_readings_pick_repeats_it_with_no_guess(tmp_path_factory, role, data):
    rows = data.draw(edits(rows_of(TABLES[role])))
    path = save(tmp_path_factory.getbasetemp() / "t.csv", rows[data.draw(st.integers(0, 1)) :])
    with recording() as record:
        try:
            first = values(role, path)
        except qaptain.InputError:
            return
        (reading,) = (x for x in record.readings if x.file)
        assert values(role, reading.pick) == first
    again = [x for x in record.readings if x.file][1]
    assert (again.columns, again.candidates) == (reading.columns, [])
    assert not any("by type and position" in x or "or data" in x for x in again.assumptions)


@pytest.mark.parametrize(
    ("heading", "counted", "warned"),
    [
        *((x, True, False) for x in ("trips per year", "kg per year", "Pallets/day", "Menge")),
        *((x, True, True) for x in ("operator", "distance", "Lavat", "cost of trips")),
        *((x, False, True) for x in ("year", "order", "part no", "trip id")),
    ],
)
def test_a_heading_decides_between_values_and_a_warning(heading, counted, warned):
    with recording() as record:
        problem = qaptain.read(flow=rows_of(TRIPS.replace("trips", heading)), grid="2x2")
    assert (problem.flow.sum(), bool(record.warnings)) == (103 if counted else 5, warned)


def test_warnings_have_their_class_and_point_at_the_caller():
    with pytest.warns(qaptain.ReadingWarning, match="operator") as caught:
        qaptain.read(flow=rows_of(TRIPS.replace("trips", "operator")), grid="2x2")
    assert caught[0].filename == __file__
    assert issubclass(qaptain.ReadingWarning, qaptain.QaptainWarning)
    assert issubclass(qaptain.QaptainWarning, UserWarning)


def test_rack_codes_are_no_slip_of_each_other():
    with recording() as record:
        qaptain.read(flow=rows_of("from,to|J1_10,J11_0|J11_0,J1_1"), grid="2x2")
    assert not record.warnings


@pytest.fixture
def crowded(tmp_path, monkeypatch):
    """A workbook and a CSV with the trips in C3:F8, under one heading twice, among other cells."""
    monkeypatch.chdir(tmp_path)
    rows = [["Plan", "", "May"], [], *(["x", "", *row, k] for k, row in enumerate(rows_of(TRIPS)))]
    rows[2][-1] = "trips"
    save(tmp_path / "t.csv", rows := [*rows, ["", "", "Stock", "Shelf"], ["", "", "Nut", 4]])
    book = openpyxl.Workbook()
    book.create_sheet("Data")
    book.active.append(["a", "note"])
    for row in rows:
        book["Data"].append(row)
    book.save("t.xlsx")
    records = [dict(zip("abn", row, strict=True)) for row in rows_of(TRIPS)[1:]]
    (tmp_path / "t.json").write_text(json.dumps({"site": {"May": records, "June": records[:1]}}))


@pytest.mark.parametrize(
    "reference",
    [
        "t.csv#C3:E8",
        "t.csv#$c$4:$e$8",
        "t.csv#3:8#from,to,@E",
        "t.csv#C3:F8#value=@e,to=to,from=from",
        "t.xlsx#Data#C3:E8",
        "t.xlsx#data#A4:Z8#@C,@D,@E",
        "t.json#site#May",
        "t.json#site#may#a,b,n",
    ],
)
def test_any_table_is_read_by_picks(crowded, reference):
    assert values("flow", reference) == values("flow", rows_of(TRIPS))


@pytest.mark.parametrize(
    ("reference", "message"),
    [
        ("t.csv#3:8#from,to,trips", "stands twice.*@E or @F"),
        ("t.csv#3:8", r"Pick one: t.csv#3:8#from,to,@E or t.csv#3:8#from,to,@F\nIts first rows"),
        ("t.csv#K1:M9", "the range K1:M9 is empty. The cells are in A1:F10"),
        ("t.csv#C3:E8#@A,@D", '"@A" is no column within C3:E8'),
        ("t.json#site", "t.json#site#May or t.json#site#June"),
    ],
)
def test_a_pick_that_does_not_do_leads_to_one_that_does(crowded, reference, message):
    with pytest.raises(qaptain.InputError, match=message):
        values("flow", reference)


def test_picks_work_on_the_problem_itself(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [["Flow"], *rows_of(TRIPS), [], ["Coordinates"], *rows_of(BAYS)]
    save(tmp_path / "p.csv", [*rows, [], ["Flow"], ["old", "count"]])
    pd.DataFrame([[*row, *[""] * 4][:4] for row in rows]).to_excel(
        "p.xlsx", sheet_name="Input", header=False, index=False
    )
    whole = {"flow": rows_of(TRIPS), "coordinates": rows_of(BAYS)}
    (tmp_path / "p.json").write_text(json.dumps({"version": 3, "plant": whole}))
    for reference in "p.csv#1:14", "p.xlsx#Input", "p.xlsx#Input#A1:D14", "p.json#plant":
        assert qaptain.read(reference).cost([0, 1, 2, 3]) == qaptain.read(**whole).cost(
            [0, 1, 2, 3]
        )


def test_check_shows_each_reading_and_searches_nothing(cli, tmp_path):
    save(tmp_path / "t.csv", [["May"], *rows_of(TRIPS.replace("trips", "Lavat"))])
    flags = "--flow", "t.csv", "--grid", "2x2", "--time-limit", 100, "-o", "never.csv"
    shown = cli("check", *flags)
    assert "  from   to     value\n  Saw    Mill   45\n" in shown.out
    assert "t.csv#A2:C#from,to,Lavat" in shown.out
    assert 'Warning: t.csv: read "Lavat" as value' in shown.err
    (reading,) = cli("check", *flags, "--json").json()["readings"]
    assert (reading["role"], reading["range"], reading["header"]) == ("flows", "A2:C7", 2)
    assert reading["columns"][2] == {"field": "value", "column": "C", "heading": "Lavat"}
    assert (reading["ignored"], reading["candidates"]) == (['row 1, "May"'], ["t.csv#from,to"])
    assert not (tmp_path / "never.csv").exists()


def test_inf_on_a_flows_diagonal_counts_only_if_a_cost_depends_on_it():
    flow = [["", "a", "b"], ["a", "inf", 3], ["b", 1, "inf"]]
    assert qaptain.read(flow=flow, grid="1x2").cost([0, 1]) == 4
    with pytest.raises(qaptain.InputError, match=r"cell B2.*distance to itself"):
        qaptain.read(flow=flow, distance=[[1, 2], [2, 1]])


def test_a_frames_rows_go_by_their_index():
    frame = pd.DataFrame(np.arange(16).reshape(4, 4))
    problem = qaptain.read(flow=frame.iloc[::-1], grid="2x2")
    assert problem.flow[problem.facilities.index("3"), problem.facilities.index("1")] == 13


def test_a_frame_of_edges_is_matched_as_a_graph():
    edges = pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, 4], "weight": [5, 2, 1]})
    renamed = pd.DataFrame({"weight": [1, 2, 5], "source": list("abc"), "target": list("bcd")})
    found = qaptain.graph_match(edges, renamed, seed=0, workers=1)
    assert (found.mapping, found.score) == ({1: "d", 2: "c", 3: "b", 4: "a"}, 60)


def test_a_node_link_graph_as_a_flow_keeps_its_names(tmp_path):
    nodes = [{"name": name} for name in ("Ann", "Bo", "Cy")]
    graph = {"nodes": nodes, "links": [{"source": 1, "target": 0, "value": 4}]}
    (tmp_path / "g.json").write_text(json.dumps(graph))
    with pytest.warns(qaptain.ReadingWarning, match='left out "Cy"'):
        problem = qaptain.read(flow=tmp_path / "g.json", grid="2x2")
    assert (problem.facilities, problem.flow.tolist()) == (("Bo", "Ann"), [[0, 4], [0, 0]])


@pytest.mark.parametrize(
    ("role", "rows", "total", "warning"),
    [
        ("flow", "from,to,10|A,B,3|B,C,4", 7, '"10" as value'),
        ("flow", "Häufigkeit,von,nach|1,A,B|2,B,C|3,C,A", 3, "each row counts 1"),
        ("flow", "from,to,trips|A,B,3||from,to,trips|A,B,30|B,A,1", 34, "header comes again"),
        ("flow", "X,Y,3|Z,W,4||from,to,trips|A,B,3", 3, "another block of cells, A1:C2"),
        ("flow", "source system,from dept,to dept,trips|SAP,A,B,3|SAP,B,A,4", 7, ""),
        ("flow", "from,to,trips,season|A,B,3,5|B,C,4,5||C,A,1,5", 8, ""),
        ("routes", "orders,route|100,A>B>C|20,B>A", 220, ""),
        ("routes", "parts,route|100,A>B>C|20,B>A", 3, "each row counts 1"),
        (
            "routes",
            "part,machine,kesto|P,A,30|P,B,10|Q,B,20|Q,C,10",
            2,
            '"kesto" as time',
        ),
        ("groups", "team,A,B,C,Total|T1,1,1,0,2|T2,0,1,1,2", 2, "Total"),
        ("groups", "team,members,meetings|T1,A;B,3|T2,B;C,5", 2, '"meetings" are ignored'),
    ],
)
def test_what_is_read_and_what_is_doubted(tmp_path, role, rows, total, warning):
    with recording() as record:
        problem = qaptain.read(**{role: save(tmp_path / "t.csv", rows_of(rows))}, grid="2x2")
    assert problem.flow.sum() == total
    assert warning in "".join(record.warnings) if warning else not record.warnings


def test_many_ties_are_refused_without_trying_them_all():
    facts = "size", "area", "length", "needs", "move cost", "max aspect", "min side"
    header = ["name", *(f"{fact} {year}" for fact in facts for year in range(2020, 2026))]
    with pytest.raises(qaptain.InputError, match="several columns fit"):
        values("facilities", [header, ["Saw", *range(42)], ["Mill", *range(1, 43)]])


def test_steps_are_not_sorted_by_how_long_they_take():
    rows = rows_of("part,machine,cycle time|P,A,30|P,B,10|Q,B,20|Q,C,10")
    with pytest.raises(qaptain.InputError, match="rows are in order, pick routes#part,machine"):
        values("routes", rows)


def test_a_refusal_shows_the_first_rows_and_names_the_blocks(tmp_path):
    path = save(tmp_path / "t.csv", rows_of("Notes||,a,b,,k,7|a,0,?,,m,8|b,1,0||q,1|r,2"))
    with pytest.raises(qaptain.InputError) as refusal:
        values("flow", path)
    assert "\n  4  a      0  ?  m  8\n" in str(refusal.value)
    assert "blocks of cells are A3:C5, E3:F4, A7:B8." in str(refusal.value)


@pytest.mark.parametrize(
    "rows",
    [
        "order,Nut,Bolt,Cog,Pin|S1,2,1,0,0|S2,0,3,1,1",
        "Nut,Bolt,order,Cog,Pin,note|2.0,1.0,7,0.0,0.0,late|0.0,3.0,8,1.0,1.0,",
        "Details,Values|team,Nut,Bolt,Cog,Pin|red,x,x,,|blue,,x,x,x",
    ],
)
def test_orders_down_and_items_across(rows):
    lines = rows_of("order,sku|1,Nut|1,Bolt|2,Bolt|2,Cog|2,Pin")
    assert read_quietly("groups", rows_of(rows)) == values("groups", lines)
