"""Flows from routes, event logs and groups, against sums worked out by hand."""

import json
from collections import Counter
from itertools import combinations, pairwise

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qaptain

ROUTED = {"In>Saw": 8, "Saw>Big mill": 5, "Big mill>Out": 5, "Saw>Out": 3}
VISITED = {"In>Saw": 2, "Saw>Out": 1}
PAIRED = {"Bolt>Nut": 2, "Bolt>Cog": 1, "Cog>Nut": 1}


def flows_of(problem):
    names = problem.facilities
    return {f"{names[i]}>{names[j]}": problem.flow[i, j] for i, j in np.argwhere(problem.flow)}


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Read flows, with each text saved as a file. A first line #a,b picks columns."""
    monkeypatch.chdir(tmp_path)

    def run(**given):
        for key, value in given.items():
            if isinstance(value, str) and "\n" in value:
                picks, text = value.split("\n", 1) if value[0] == "#" else ("", value)
                (tmp_path / f"{key}.csv").write_text(text, "utf-8")
                given[key] = f"{key}.csv{picks}"
        return qaptain.read(grid="3x3", **given)

    return run


@pytest.mark.parametrize("mark", [" > ", "->", " → ", ",", "; ", "|", " - ", "-", "/", "=>"])
def test_steps_in_one_cell(read, mark):
    one, two = mark.join(["In", "Saw", "Big mill", "Out"]), mark.join(["In", "Saw", "Out"])
    text = f'part,note,volume,route\nP-1,new part,5,"{one}"\nP-2,old part,3,"{two}"\n'
    assert flows_of(read(routes=text)) == ROUTED


@pytest.mark.parametrize(
    "table",
    [
        "Teil;Preis;Stückzahl;Folge\nA;9;5;In-Saw-Big mill-Out\nB;2;3;In-Saw-Out\n",
        "tuote,määrä,reitti\nA,5,In|Saw|Big mill|Out\nB,3,In|Saw|Out\n",
        "A,5,In > Saw > Big mill > Out\nB,3,In > Saw > Out\n",
        "part,volume,route\nA,5,In,Saw,Big mill,Out\nB,3,In,Saw,Out\n",
        'part,volume,route\nA,5,In > Saw > Big mill > Out\nB,3,"In, Saw, Out"\nTotal,8,\n',
        "id,Op 1,Op 2,Op 10,Op 3,Demand\n1,In,Saw,Out,Big mill,5\n2,In,Saw,Out,-,3\n",
        "p,qty,M1,T1,M2,T2,M3,T3,M4\nA,5,In,1,Saw,2,Big mill,1,Out\nB,3,In,4,Saw,2,Out,,\n",
        "part,qty,1,2,3,4\nA,5,In,Saw,Big mill,Out\nB,3,In,Saw,Out,\n",
        "part,qty,first,second,third,last\nA,5,In,Saw,Big mill,Out\nB,3,In,Saw,Out,\n",
        "part,qty,Start,Step A,Step B,End\nA,5,In,Saw,Big mill,Out\nB,3,In,Saw,,Out\n",
        "part,qty,step,step,step,step\nA,5,In,Saw,Big mill,Out\nB,3,In,Saw,Out,\n",
        "A,5,In,Saw,Big mill,Out\nB,3,In,Saw,Out\n",
        "part,qty,Out,Saw,In,Big mill\nA,5,4,2,1,3\nB,3,3,2,1,\n",
        "#p,b,r\np,a,b,r\nA,1,5,In>Saw>Big mill>Out\nB,1,3,In>Saw>Out\n",
        "part,operation,work center,minutes,demand\nA,10,In,3,5\nA,30,Big mill,2,\nA,20,Saw,2,\n"
        "A,100,Out,1,\nB,10,In,4,3\nB,20,Saw,1,3\nB,30,Out,1,3\n",
        [("A", 5, ["In", "Saw", "Big mill", "Out"]), ("B", 3, ["In", "Saw", "Out"])],
        pd.DataFrame({"volume": [5, 3], "route": ["In>Saw>Big mill>Out", "In>Saw>Out"]}),
    ],
)
def test_routes_in_each_form(read, table):
    assert flows_of(read(routes=table)) == ROUTED


@pytest.mark.parametrize(
    ("text", "flows"),
    [
        ("part,qty,sequence\n1,4,1-2-3\n2,1,3-1\n", {"1>2": 4, "2>3": 4, "3>1": 1}),
        (
            "part,qty,route\n1,4,M-1 M-2 M-3\n2,1,M-3 M-1\n",
            {"M-1>M-2": 4, "M-2>M-3": 4, "M-3>M-1": 1},
        ),
        ("part,qty,route\n1,4,ABC\n2,1,CA\n", {"A>B": 4, "B>C": 4, "C>A": 1}),
        ("part,qty,step 1,step 2\n1,4,1,2\n2,1,2,1\n", {"1>2": 4, "2>1": 1}),
    ],
)
def test_stations_with_short_names(read, text, flows):
    assert flows_of(read(routes=text)) == flows


@pytest.mark.parametrize(
    "times",
    [
        ("9", "10", "100"),
        ("9:10", "10:10", "10:10:30"),
        ("12:05 AM", "11:00 am", "1:00 PM"),
        ("2026-03-02 9:10", "2026-03-02 10:10", "2026-03-10"),
        ("2026-03-02T10:00+02:00", "2026-03-02T09:00Z", "2026-03-02 9:30:00 +0000"),
        ("02.03.2026 9:10", "10.03.2026 8:00", "01.04.2026 7:00"),
        ("02/03/2026", "13/03/2026", "01/04/2026"),
        ("12/31/25 9:10", "1/2/26 9:10", "2/1/26 8:00"),
        ("02/03/2026 9:10", "02/03/2026 10:10", "02/03/2026 11:00"),
        ("28-Feb-26", "2 März 2026 9:10", "Apr 1 2026 1:00 pm"),
    ],
)
@pytest.mark.parametrize("header", ["case,station,time\n", "tapaus,asema,aika\n", ""])
def test_a_log_is_sorted_by_time(read, header, times):
    a, b, c = times
    text = f"{header}C1,Out,{c}\nC2,Saw,{b}\nC1,In,{a}\nC1,Saw,{b}\nC2,In,{a}\n"
    assert flows_of(read(routes=text)) == VISITED


@pytest.mark.parametrize(
    "table",
    [
        "Datum;Uhrzeit;Auftrag;Maschine\n3.3.26;7:00;1;Out\n2.3.26;9:00;1;In\n2.3.26;10:00;1;Saw\n"
        "2.3.26;10:00;2;Saw\n2.3.26;9:00;2;In\n",
        "#b,a,c\na,b,c\nOut,1,3\nIn,1,1\nSaw,1,2\nSaw,2,2\nIn,2,1\n",
        "job,order,machine\nA,3,Out\nA,1,In\nA,2,Saw\nB,2,Saw\nB,1,In\n",
        "case:concept:name,concept:name,org:resource,time:timestamp\n1,Out,Ann,9:03\n1,In,Bo,9:01\n"
        "1,Saw,Ann,9:02\n2,Saw,Bo,9:02\n2,In,Bo,9:01\n",
        "job,step,machine\nA,OP100,Out\nA,OP10,In\nA,OP20,Saw\nB,OP20,Saw\nB,OP10,In\n",
        "route\nIn > Saw > Out\nIn > Saw\n",
        {"P1": ["In", "Saw", "Out"], "P2": ["In", "Saw"]},
        [["In", "Saw", "Out"], ["In", "Saw"]],
    ],
)
def test_logs_with_other_columns(read, table):
    assert flows_of(read(routes=table)) == VISITED


@pytest.mark.parametrize(
    "table",
    [
        "qty,sku,order date,order no\n"
        + "".join(
            f"2,{x[1:]},2026-01-02,{x[0]}\n"
            for x in ["1Nut", "1Bolt", "2Cog", "1Nut", "2Nut", "2Bolt"]
        ),
        "Auftragsnummer;Pos;Artikelnr;Menge\n7;1;Nut;2\n7;2;Bolt;1\n8;1;Cog;1\n8;2;Nut;1\n8;3;Bolt;1\n",
        "order,item,material\n7,10,Nut\n7,20,Bolt\n8,10,Cog\n8,20,Nut\n8,30,Bolt\n",
        "tilaus,tuote,kpl\nA,Nut,1\nA,Bolt,2\nB,Cog,1\nB,Nut,1\nB,Bolt,5\n",
        "A,Nut\nA,Bolt\nB,Cog\nB,Nut\nB,Bolt\n",
        "person,team\nNut,red\nBolt,Red\nCog,blue\nNut,blue\nBolt,blue\nCog,\n",
        "order,item\nA,Nut\n,Bolt\nB,Cog\n,Nut\n,Bolt\n",
        "order,item\nA,Nut\nA,Bolt\norder,item\nB,Cog\nB,Nut\nB,Bolt\n",
        "order,items\nA,Nut; Bolt\nB,Cog; Nut; Bolt\n",
        "team,member 1,member 2,member 3\nA,Nut,Bolt,\nB,Cog,Nut,Bolt\n",
        "Nut,Bolt\nCog,Nut,Bolt\nBolt\n",
        "#c,a\na,b,c\nNut,x,1\nBolt,x,1\nCog,y,2\nNut,y,2\nBolt,y,2\n",
        {"A": ["Nut", "Bolt"], "B": ["Cog", "Nut", "Bolt"]},
        {"order": [1, 1, 2, 2, 2], "sku": ["Nut", "Bolt", "Cog", "Nut", "Bolt"]},
    ],
)
def test_groups_in_each_form(read, table):
    assert flows_of(read(groups=table)) == PAIRED


@settings(max_examples=40)
@given(
    st.lists(st.lists(st.sampled_from("ABCDE"), min_size=2, max_size=5), min_size=1), st.randoms()
)
def test_any_order_of_rows_gives_the_same_flows(lists, random):
    rows = [(f"case {c}", x, k) for c, names in enumerate(lists) for k, x in enumerate(names)]
    random.shuffle(rows)
    log = qaptain.read(routes=[("case", "station", "step"), *rows], grid="2x3")
    assert flows_of(log) == Counter(f"{a}>{b}" for x in lists for a, b in pairwise(x) if a != b)
    lines = qaptain.read(groups=[("order", "item", "quantity"), *rows], grid="2x3")
    pairs = (pair for x in lists for pair in combinations(sorted(set(x)), 2))
    assert flows_of(lines) == Counter(map(">".join, pairs))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (
            {"routes": "case,station,time\n1,A,02/03/2026\n1,B,03/02/2026\n"},
            "row 3.*day or the month",
        ),
        ({"routes": "case,station,time\n1,A,9:00\n1,B,9:05\n1,C,noon\n"}, "row 4.*not a time"),
        ({"routes": "case,station,step\n1,A,1\n1,B,\n1,C,3\n"}, "row 3.*no step"),
        ({"routes": "part,volume,route\nP,many,A>B\n"}, "row 2.*not a number"),
        ({"routes": "part,volume,route\nP,-2,A>B\n"}, "row 2.*0 or more"),
        ({"routes": "part,demand 2025,demand 2026,route\nP,1,2,A>B\n"}, "each be the volume"),
        ({"routes": "name,x,y\nB1,0,2\nB2,8,1\n"}, "routes.csv"),
        ({"groups": "a,b,c\nx,p,r\nx,q,s\n"}, "Pick one: groups.csv#a,b"),
        ({"groups": "order,sku\n" + "".join(f"BIG,{k}\n" for k in range(20_000))}, '"BIG".*limit'),
        ({"flow": "from,to,n\nA,B,2\nB,A,1\n", "unit_cost": "from,to,rate\nA,B,3\n"}, '"B" to "A"'),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_records_are_named(read, given, message):
    with pytest.raises(qaptain.InputError, match=message):
        read(**given)


def test_sources_mix_and_take_unit_costs(read):
    problem = read(
        flow="from,to,trips\nA,B,2\n",
        routes="part,volume,route\nP,4,B>C\n",
        groups="order,sku\n1,C\n1,A\n",
        unit_cost="from,to,rate\nA,B,3\nB,C,0.5\nC,A,7\nC,Z,1\n",
    )
    assert problem.objectives == ("flow", "routes", "groups")
    assert problem.cost({"A": "R1C1", "B": "R1C2", "C": "R1C3"}).tolist() == [6, 2, 14]


def test_sheets_json_and_parquet(tmp_path):
    times = pd.to_datetime(["2026-03-02 10:10", "2026-03-02 09:10", "2026-03-01 11:00"] * 2)
    log = pd.DataFrame({"case": [1] * 3 + [2] * 3, "station": ["C", "B", "A"] * 2, "time": times})
    rates = [["", "A", "B", "C"], ["A", "", 2, ""], ["B", "", "", 3], ["C", "", "", ""]]
    book = openpyxl.Workbook()
    for title, rows in ("Routes", [list(log), *log.values.tolist()]), ("Unit cost", rates):
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cell in book["Routes"]["C"]:
        cell.number_format = "hh:mm"  # which hides the day
    book.save(tmp_path / "p.xlsx")
    keys = {"routes": log.astype(str).to_dict("records"), "unit cost": rates}
    (tmp_path / "p.json").write_text(json.dumps(keys))
    log.to_parquet(tmp_path / "log.parquet")
    for tables in (
        {"path": tmp_path / "p.xlsx"},
        {"path": tmp_path / "p.json"},
        {"routes": tmp_path / "log.parquet", "unit_cost": rates},
        {"routes": log, "unit_cost": rates},
    ):
        assert flows_of(qaptain.read(grid="1x3", **tables)) == {"A>B": 4, "B>C": 6}
    (tmp_path / "log.parquet").write_bytes((tmp_path / "log.parquet").read_bytes()[:200])
    with pytest.raises(qaptain.InputError, match="cut off"):
        qaptain.read(routes=tmp_path / "log.parquet", grid="1x3")


STEPS = "Part,Step 1,Step 2\nP1,Saw,Mill\nP2,Mill,Paint\n"


@pytest.mark.parametrize(
    ("role", "text", "row"),
    [
        ("routes", STEPS + ",,\n,,\nPart,Length,Weight\nP1,10,7\n", 6),
        ("routes", STEPS + "Part,Finish,Buyer\nP1,matt,Acme\n", 4),
        ("routes", STEPS + "\nMitat\nOsa,Pituus,Paino\nP1,10,7\n", 6),
        ("routes", "case,station,step\n1,In,1\n1,Saw,2\n\nmachine,area,qty\nSaw,4,1\n", 5),
        ("groups", "order,sku\n1,Bolt\n1,Nut\n\nsku,colour\nBolt,grey\nNut,grey\n", 5),
    ],
)
def test_a_second_table_is_not_read_as_more_records(read, role, text, row):
    with pytest.raises(qaptain.InputError, match=f"row {row}.*another table"):
        read(**{role: text})


def test_empty_rows_and_a_repeated_header_start_no_table(read):
    text = STEPS + "\nP3,Weld,Pack\n\nPart,Step 1,Step 2\nP4,Saw,Mill\n"
    assert flows_of(read(routes=text)) == {"Saw>Mill": 2, "Mill>Paint": 1, "Weld>Pack": 1}


def test_a_count_of_orders_is_no_order(read, caplog):
    with pytest.raises(qaptain.InputError, match='"orders" seems to be a count'):
        read(groups="sku;orders;units\nbolt;40;300\nnut;25;90\nwasher;40;75\n")
    assert flows_of(read(groups="orders,sku\n7,Bolt\n7,Nut\n8,Nut\n")) == {"Bolt>Nut": 1}
    read(groups="sku,hits\nbolt,40\nnut,25\nwasher,40\n")
    assert any(
        r.levelname == "WARNING" and 'read "hits" as group' in r.message for r in caplog.records
    )


def test_a_lone_name_in_two_families_may_be_two_people():
    rows = [("guest", "family"), *((f"Guest {k}", f"F{k // 4}") for k in range(40))]
    with pytest.warns(qaptain.ReadingWarning, match='only "Guest 1" is in several groups'):
        party = qaptain.read(groups=[*rows, ("Guest 1", "F5")], tables="6x8")
    assert party.description() == "40 guests and 6 tables"
