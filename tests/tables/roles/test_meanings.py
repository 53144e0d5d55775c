"""What a table is taken to mean, and what the user is told of it."""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qaptain

TRIPS = {("Dock", "Lathe"): 5, ("Lathe", "Press"): 7, ("Press", "Lathe"): 2, ("Press", "Yard"): 9}
NAMES = ["Dock", "Lathe", "Press", "Yard"]
BARE = "0,5,0,0\n0,0,7,0\n0,2,0,9\n0,0,0,0\n"
CHART = ",Dock,Lathe,Press,Yard\nDock,0,5,0,0\nLathe,0,0,7,0\nPress,0,2,0,9\nYard,0,0,0,0\n"
ROOMS = ",p,q,r,s,t\np,0,1,2,3,4\nq,1,0,1,2,3\nr,2,1,0,1,2\ns,3,2,1,0,1\nt,4,3,2,1,0\n"
POINTS = [("p", 0, 1), ("q", 4, 2), ("r", 9, 7), ("s", 3, 12)]
GAPS = [[abs(a[1] - b[1]) + abs(a[2] - b[2]) for b in POINTS] for a in POINTS]


def listed(header, row="{a},{b},{v}"):
    rows = [row.format(a=a, b=b, v=v, k=k + 1) for k, ((a, b), v) in enumerate(TRIPS.items())]
    return "\n".join([header, *rows]) + "\n"


def points(header, row="{n},{x},{y}"):
    return "\n".join([header, *(row.format(n=n, x=x, y=y, w=x * y + 3) for n, x, y in POINTS)])


def beside(table, *notes):
    return "\n".join(map("".join, zip(table.splitlines(), [*notes, *[""] * 9], strict=False)))


def flows(problem):
    names = problem.facilities
    return {(names[i], names[j]): problem.flow[i, j] for i, j in np.argwhere(problem.flow)}


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "chart.csv").write_text(CHART)
    (tmp_path / "rooms.csv").write_text(ROOMS)

    def read(content, role="flow", picks="", name="t.csv"):
        (tmp_path / name).write_text(content, "utf-8")
        if role == "path":
            return qaptain.read(name)
        others = {"flow": "chart.csv", "distance": "rooms.csv"}
        if role in ("flow", "coordinates"):
            others = {"grid": "5x5"} if role == "flow" else {"flow": "chart.csv"}
        return qaptain.read(**others | {role: name + picks})

    return read


@pytest.mark.parametrize(
    "content",
    [
        listed(""),
        listed("Lähtö,Kohde,Lavat"),
        listed("Cantidad,Destino,Origen", "{v},{b},{a}"),
        listed("DeptTo,DeptFrom,Loads", "{b},{a},{v}"),
        listed("Nr,Clerk,Abgang,Zugang,Paletten", "{k},Kim,{a},{b},{v}"),
        listed("from,to,pallets,distance", "{a},{b},{v},3{k}"),
        listed("trip_id,from,to,n", "7{k},{a},{b},{v}"),
        listed("from date,to date,from room,to room,n", "2026-01-0{k},2026-02-01,{a},{b},{v}"),
        listed("from,to,n\n,,-"),
        listed("from,to,shift,n", "{a},{b},A,{v}").replace("A,9", "B,9"),
        listed("move,n", "{a} -> {b},{v}"),
        listed("from,to,n,,Counted in May"),
        "Aus / Ein,Lathe,Press,Yard\nDock,5,,\nLathe,,7,\nPress,2,,9\n",
        ",Lathe,Press,Yard,Out\nDock,5,0,0,5\nLathe,0,7,0,7\nPress,2,0,9,11\nIn,7,7,9,23\n",
        ",Yard,Lathe,Press\nLathe,,,7\nPress,9,2,\nDock,,5,\n",
        "4\n" + CHART,
        "Dock,Lathe,Press,Yard\n,5,,\n,,7,\n,2,,9\n,,,\n",
        ",Dock,Lathe,Press,Yard\nDock,,5\nLathe,,,7\nPress,,2,,9\nYard\n",
        beside(CHART, ",,Hinweis", ",,geprüft"),
        beside(CHART, "", ",,speed,20", ",,shifts,2"),
        beside(CHART, ",Bemerkung", ",neu", ",", ",alt", ","),
        beside(CHART, "", ",a guess"),
        CHART + "\nCounted by,Kim\n",
        f"Distances (m)\n{ROOMS}\nMaterial flow per week\n{CHART}",
    ],
)
def test_forms_of_one_flow(read, content):
    assert flows(read(content)) == TRIPS


@pytest.mark.parametrize("size", ["4", "4,4", "n = 4", "4,,,", "Trips\n4\n", "size,4"])
@pytest.mark.parametrize("separator", [",", " ", "\t"])
def test_a_size_above_a_matrix(read, size, separator):
    problem = read(f"{size}\n{BARE}".replace(",", separator))
    assert problem.flow.tolist() == read(BARE).flow.tolist()
    assert any("ignored row 1" in line for line in problem.readings)


def test_notes_beside_a_matrix_without_names(read):
    assert read(BARE + "\nCounted in May\n").flow.tolist() == read(BARE).flow.tolist()
    for note in ",a guess", ",,a guess":
        assert read(beside(BARE, note)).flow.tolist() == read(BARE).flow.tolist()


def test_counts_above_a_list(read):
    assert flows(read(listed("4 4", "{a} {b} {v}"))) == TRIPS


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Nabe,Speiche,n\nH,p,1\nH,q,2\nH,r,3\n", {"Hp": 1, "Hq": 2, "Hr": 3}),
        ("H,p\nH,q\nH,r\nH,s\n", {"Hp": 1, "Hq": 1, "Hr": 1, "Hs": 1}),
        ("p,q\nq,r\nr,s\ns,t\n", {"pq": 1, "qr": 1, "rs": 1, "st": 1}),
        ("p,q\nr,s\nt,u\nv,w\n", {"pq": 1, "rs": 1, "tu": 1, "vw": 1}),
        ("von,nach\np,y\nq,y\nr,z\ns,z\n", {"py": 1, "qy": 1, "rz": 1, "sz": 1}),
        ("p,y,1\nq,y,2\nr,z,3\ns,z,4\n", {"py": 1, "qy": 2, "rz": 3, "sz": 4}),
        ("guest1,guest2,kind,strength\n1,2,kin,5\n3,4,pal,2\n", {"12": 5, "34": 2}),
        ("i,j,flow\n1,2,5\n2,3,4\n3,1,6\n", {"12": 5, "23": 4, "31": 6}),
        ("Digramm,Anzahl\nen,5\nn ,3\n e,2\nEe,1\n", {"en": 5, "n ": 3, " e": 2, "Ee": 1}),
        ("th 9\nhe 4\net 1\n", {"th": 9, "he": 4, "et": 1}),
        ("rank,bigram,count,percent\n1,th,9,69\n2,in,4,31\n", {"th": 9, "in": 4}),
    ],
)
def test_ordinary_lists(read, content, expected):
    assert flows(read(content)) == {tuple(pair): value for pair, value in expected.items()}


@given(
    edges=st.lists(
        st.tuples(*[st.integers(0, 5)] * 2, st.integers(1, 99)), min_size=4, max_size=12
    ),
    header=st.sampled_from(["from,to,n\n", "Lähtö,Kohde,Lavat\n", ""]),
    names=st.sampled_from(
        [[*NAMES, "Start", "End"], list("abcdef"), list(map(str, range(101, 107)))]
    ),
)
def test_any_connected_list_is_read(tmp_path_factory, edges, header, names):
    edges = [(0, 1, 3), (1, 2, 4), *edges]
    path = tmp_path_factory.getbasetemp() / "edges.csv"
    path.write_text(header + "".join(f"{names[i]},{names[j]},{v}\n" for i, j, v in edges), "utf-8")
    expected = {}
    for i, j, value in edges:
        expected[names[i], names[j]] = expected.get((names[i], names[j]), 0) + value
    assert flows(qaptain.read(flow=path, grid="2x3")) == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Henkilö,Ryhmä\nAda,Sun\nBo,Moon\nCy,Sun\nDi,Moon\n", "Ryhmä.*--groups"),
        ("Ada,Sun\nBo,Moon\nCy,Sun\nDi,Moon\n", "share no name.*--groups"),
        ("name,table\nAda,1\nBo,2\nCy,1\n", "--groups"),
        ("facility,location\nDock,p\nLathe,q\nPress,r\n", "share no name"),
        ("Tilaus,Tuote,Kpl\nT1,nut,2\nT1,bolt,1\nT2,nut,5\n", "--groups.*#FROM,TO,VALUE"),
        ("order_id,product_id,qty\n1,2,1\n1,3,4\n2,1,1\n2,3,2\n3,2,2\n", "--groups"),
        ("order_id,product_id,qty\n1,2,1\n1,3,4\n2,1,1\n", "--groups"),
        (
            "who,team,from,to\nAda,Sun,2026-01-01,2026-02-01\n" * 1
            + "Bo,Moon,2026-01-01,2026-03-01\n",
            "--groups",
        ),
        ("Teil,Folge,Menge\nP1,a-b-c,5\nP2,a-c-d-b,2\n", "look like routes.*--routes"),
        ("job,path,n\nP1,a|b|c,5\nP2,a|c|d|b,2\n", "look like routes"),
        ("P1,a > b > c\nP2,a > c\n", "look like routes"),
        ("item,n,op1,op2,op3\nP1,5,a,b,c\nP2,2,b,c,a\nP3,1,c,a,\n", "steps of routes.*--routes"),
        ("one,two,three\na,b,c\nb,c,a\nc,a,b\n", "steps of routes"),
        ("case,station,time\nC1,a,09:00\nC1,b,09:30\nC2,a,10:00\n", "--routes"),
        ("sku,demand\n1,3\n2,1\n3,2\n4,4\n", "may not be a list"),
        ("bay,size\nB1,3\nB2,1\nB3,2\n", "numbers where names should be"),
        (points("name,x,y"), "may not be a list"),
        (",y,z,w\np,1,2,3\nq,4,5,6\nr,7,8,9\n", "row and column names agree"),
        (listed("from,to,pallets,weight", "{a},{b},{v},8"), '"pallets", "weight"'),
        (listed("Lfd,Wer,Ab,An,Kisten,t", "{k},Kim,{a},{b},{v},8"), "#Ab,An,Kisten"),
        ("bigram,n\nth,9\nhe,4\nt,3\nin,1\n", 'row 4.*"t" is not a pair'),
        (BARE.replace("0,2,0,9", "0,2,9"), "line 3: 3 values"),
        (BARE.replace("0,5,0,0", "0,5,0").replace(",", " "), "line 1: 3 values"),
        (CHART.replace("Yard,0,0,0,0\n", ""), 'no row for "Yard"'),
        (CHART.replace("\nPress", "\nPunch"), '"Punch" is not among'),
        (f"{CHART}\n{CHART}", "row 7.*another table"),
        (beside(CHART, *(f",,{row}" for row in ROOMS.splitlines())), "another table"),
        (f"Flow day\n{CHART}\nFlow night\n{CHART}", "t.csv#Flow day"),
    ],
    ids=lambda value: value[:30],
)
def test_what_may_not_be_a_flow_is_refused(read, content, message):
    with pytest.raises(qaptain.InputError, match=message):
        read(content)


def test_another_flow_vouches_for_the_names(read, tmp_path):
    (tmp_path / "t.csv").write_text(
        "Lähtö,Kohde,n\nDock,Yard,1\nDock,Press,2\nLathe,Yard,3\n", "utf-8"
    )
    assert qaptain.read(flow=["t.csv", "chart.csv"], grid="2x2").flow[0].sum() == 6


@pytest.mark.parametrize(
    "content",
    [
        points("bay,CenterY,CenterX", "{n},{y},{x}"),
        points("Raum,X-Koordinate [m],Y-Koordinate [m]"),
        points("name,size_x,size_y,position_x,position_y", "{n},{w},{w},{x},{y}"),
        points("name,x,y,Breite,height", "{n},{x},{y},{w},{w}"),
        points("name,tags,xloc,yloc", "{n},a|b,{x},{y}"),
        points("slot,row,column"),
        points("rent,y,x,bay", "{w},{y},{x},{n}"),
        points("name,x,y\n,(m),(m)"),
        points(""),
    ],
)
def test_forms_of_coordinates(read, content):
    problem = read(content, "coordinates")
    assert (problem.locations, problem.distance.tolist()) == (tuple("pqrs"), GAPS)


@pytest.mark.parametrize(
    "header", ["room,width,height", "Raum,Breite,Tiefe", "name,size_x,size_y", "tila,ala,vuokra"]
)
def test_what_may_not_be_coordinates_is_refused(read, header):
    with pytest.raises(qaptain.InputError, match=f"{header.rpartition(',')[2]}.*t.csv#"):
        read(points(header), "coordinates")


def test_columns_are_picked_in_every_role(read):
    wide = listed('k,In,Out,"n, a day",kg', "{k},{b},{a},{v},3")
    assert flows(read(wide, picks="#out,in,n, a day")) == TRIPS
    assert flows(read(wide, picks="#Out,In")) == dict.fromkeys(TRIPS, 1)
    spots = read(points("w,b,a,id", "{w},{y},{x},{n}"), "coordinates", "#id,a,b")
    assert (spots.locations, spots.distance.tolist()) == (tuple("pqrs"), GAPS)
    rows = (
        f"{a[0]},{b[0]},7,{GAPS[i][j]}" for i, a in enumerate(POINTS) for j, b in enumerate(POINTS)
    )
    assert read("a,b,s,m\n" + "\n".join(rows), "distance", "#a,b,m").distance.tolist() == GAPS
    plan = "what,old,new,n\nDock,p,q,2\nYard,r,s,3\n"
    assert read(plan, "fixed", "#what,new").constraints.fixed == {0: 1, 3: 3}
    assert read(plan, "capacities", "#new,n").constraints.capacities.tolist() == [1, 2, 1, 3, 1]
    rent = read(plan, "placement_cost", "#what,old,n").cost_functions[0].placement_cost
    assert (rent[0, 0], rent[3, 2], rent.sum()) == (2, 3, 5)
    with pytest.raises(qaptain.InputError, match="#what,old"):
        read(plan, "fixed")
    with pytest.raises(qaptain.InputError, match=r'"Inn" is not among the columns.*mean "In"'):
        read(wide, picks="#Out,Inn,kg")


def test_placement_costs_with_names_last_or_notes_beside(read):
    rows = [
        ["", *"pqrst"],
        *([name, *(str(i + k) for k in range(5))] for i, name in enumerate(NAMES)),
    ]
    table = "\n".join(map(",".join, rows))
    for content in "\n".join(",".join(row[::-1]) for row in rows), beside(table, "", ",,a year"):
        rent = read(content, "placement_cost").cost_functions[0].placement_cost
        assert rent.tolist() == np.add.outer(range(4), range(5)).tolist()


def test_columns_are_picked_in_a_sheet(read):
    rows = [["In", "Out", "n", "kg"], *([b, a, v, 3] for (a, b), v in TRIPS.items())]
    pd.DataFrame(rows).to_excel("book.xlsx", sheet_name="May", header=False, index=False)
    assert flows(qaptain.read(flow="book.xlsx#May#Out,In,n", grid="2x2")) == TRIPS
    both = qaptain.read(flow=["book.xlsx#Out,In,n", "book.xlsx#May#Out,In,kg"], grid="2x2")
    assert (both.objectives, both.flow.sum(axis=(1, 2)).tolist()) == (("n", "kg"), [23, 12])


@pytest.mark.parametrize(("name", "separator"), [("t.csv", ","), ("t.txt", " "), ("t.txt", "\t")])
@pytest.mark.parametrize("titles", [("Flow matrix:", "Distance matrix:"), ("Flujo", "Distancia")])
def test_two_titled_tables_in_one_file(read, name, separator, titles):
    tables = [table.replace(",", separator) for table in (CHART, ROOMS)]
    problem = read(f"{titles[1]}\n{tables[1]}\n{titles[0]}\n{tables[0]}", "path", name=name)
    assert (flows(problem), problem.distance[0].tolist()) == (TRIPS, [0, 1, 2, 3, 4])


def test_facilities_called_source_and_sink_head_no_list(read):
    assert read("Source,Saw,Mill,Sink\n" + BARE).flow.tolist() == read(BARE).flow.tolist()


def test_a_facility_named_like_a_title_splits_nothing(read):
    chart = "Flow\n,Saw,Flow lab,Mill\nSaw,,1,2\nFlow lab,,,\nMill,3,,\n"
    assert read(chart).flow.tolist() == [[0, 1, 2], [0, 0, 0], [3, 0, 0]]


def test_what_was_read_is_said_kept_and_shown(cli, tmp_path):
    table = listed("Week <b>9</b>\nAb,An,Kisten,Wer", "{a},{b},{v},Kim") + "Total,,23,\n"
    (tmp_path / "t.csv").write_text(table)
    (tmp_path / "today.csv").write_text("Dock,R1C1\nLathe,R1C2\nPress,R2C1\nYard,R2C2\n")
    ran = cli("solve", "--flow", "t.csv", "--grid", "2x3", "--start", "today.csv", "-o", "r.json")
    lines = json.loads((tmp_path / "r.json").read_text())["readings"]
    assert lines[:2] == [
        't.csv: flows, read as a list of 4 pairs among 4 names: from "Ab", to "An", '
        'value in "Kisten" (utf-8, commas).',
        't.csv: ignored column D, "Wer"; row 1, "Week <b>9</b>"; row 7, "Total 23".',
    ]
    assert "In all: 4 facilities and 6 locations, with a total flow of 23." in lines
    assert lines[-1].startswith("today.csv")
    assert all(line in ran.err for line in lines)
    assert qaptain.load(tmp_path / "r.json").problem.readings == tuple(lines)
    assert cli("report", "r.json", "-o", "r.html").status == 0
    page = (tmp_path / "r.html").read_text("utf-8")
    assert "Week &lt;b&gt;9" in page and "<b>9" not in page
    assert qaptain.Problem([[0]], [[0]]).readings == ()
