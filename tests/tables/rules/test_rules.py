"""Facilities and rules, from flags, files, sheets and frames."""

import json
from itertools import pairwise

import numpy as np
import openpyxl
import pandas as pd
import pytest

import qaptain
from qaptain.kinds.assignment.model.rules import rules_by_name

NAMES = ["Saw", "Mill", "Weld", "Lee, Ann", "E=mc2"]
FLOW = [["from", "to", "trips"], *([a, b, 2] for a, b in pairwise(NAMES))]
BAYS = [["name", "x", "y", "capacity", "offers"]]
BAYS += [[f"B{k}", 4 * k, 0, 3, x] for k, x in enumerate(["dock", "Crane; dock", "", "crane"])]


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Read the small problem, with each text that has lines saved as a file."""
    monkeypatch.chdir(tmp_path)

    def run(**given):
        for key, value in given.items():
            if isinstance(value, str) and "\n" in value:
                (tmp_path / f"{key}.csv").write_text(value, "utf-8")
                given[key] = f"{key}.csv"
        return qaptain.read(**{"flow": FLOW, "coordinates": BAYS} | given)

    return run


def rules_of(problem):
    return rules_by_name(problem.constraints.between, problem.facilities)


@pytest.mark.parametrize(
    ("kind", "given", "rules"),
    [
        ("together", "saw, Mill,Weld", [["Saw", "Mill", "Weld"]]),
        ("together", ["Saw", "Mill"], [["Saw", "Mill"]]),
        ("apart", "Lee, Ann,E=mc2", [["Lee, Ann", "E=mc2"]]),
        ("apart", "E=mc2;Lee, Ann = 7,5", [["E=mc2", "Lee, Ann", 7.5]]),
        ("near", ["Saw,Mill=4", (1, 2, 8)], [["Saw", "Mill", 4], ["Mill", "Weld", 8]]),
        ("apart", "Saw,Mill,8\nMill,Weld\n", [["Saw", "Mill", 8], ["Mill", "Weld"]]),
        ("apart", "Nr;Von;Nach;Abstand;Grund\n1;Saw;Mill;7,5;Lärm\n", [["Saw", "Mill", 7.5]]),
        ("near", "one,other,how far\nSaw,Mill,4\n", [["Saw", "Mill", 4]]),
        ("together", "guest,party,diet\nSaw,1,\nMill,,vegan\nWeld,1,\n", [["Saw", "Weld"]]),
        ("together", "red,Saw\nred,Weld\nblue,Mill\n", [["Saw", "Weld"]]),
        ("together", "Saw,red\nWeld,red\nMill,blue\n", [["Saw", "Weld"]]),
        ("together", "family,members\nred,Saw; Weld\n", [["Saw", "Weld"]]),
        ("apart", "rule,a,b\ntogether,Saw,Mill\napart,Saw,Weld\n", [["Saw", "Weld"]]),
        ("apart", [("a", "b", "distance"), ("Saw", "Mill", 8)], [["Saw", "Mill", 8]]),
        ("apart", "Saw,Mill=8\nMill,Weld\n", [["Saw", "Mill", 8], ["Mill", "Weld"]]),
        ("apart", "guest,avoids\nSaw,Mill\nWeld,\n", [["Saw", "Mill"]]),
        ("together", "Guest,Won't come without\nSaw,Mill\n", [["Saw", "Mill"]]),
        ("apart", 'Guest 1,Guest 2,Why not\nSaw,Mill,"Saw, divorced"\n', [["Saw", "Mill"]]),
        ("together", {"red": ["Saw", "Mill"]}, [["Saw", "Mill"]]),
        ("near", pd.DataFrame([("Saw", "Mill", 8)]), [["Saw", "Mill", 8]]),
        ("near", [{"a": "Saw", "b": "Mill", "max": 8}], [["Saw", "Mill", 8]]),
    ],
)
def test_rules_in_each_form(read, kind, given, rules):
    assert rules_of(read(**{kind: given})) == {kind: rules}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"apart": "Lee, Ann,Mil=3"}, 'Did you mean "Mill"'),
        ({"apart": "Saw,Mill=far"}, "not a distance"),
        ({"apart": "Guest,Together\nSaw,Mill\n"}, "headings say otherwise"),
        ({"apart": "Guest,Friend,Avoid\nSaw,Mill,Weld\n"}, "#Guest,Avoid"),
        ({"apart": "Guest,Avoid\nSaw,Mill\n,Weld\n"}, "row 3.*whose wish"),
        ({"facilities": "name,w[m],h[m]\nSaw,4,3\n"}, 'sides.*"area"'),
        ({"apart": "Saw"}, "two or more"),
        ({"apart": "rules.csv"}, "no such file"),
        ({"near": "Saw,Mill"}, "distance is missing"),
        ({"together": "Saw,Mill=3"}, "--near"),
        ({"together": "Saw,Mill,Welt\nMill,Weld\n"}, "row 1, cell C1"),
        ({"together": "Sawe,Mil\nMill,Weld\n"}, "row 1, cell A1"),
        ({"together": "guest 1,guest 2,guest 3\nSaw,Mill,Bob\n"}, "row 2, cell C2"),
        ({"apart": "a,b,priority\nSaw,Mill,3\n"}, "unclear whether"),
        ({"facilities": "name,area\nSaw,3\n"}, "--building or --rows"),
        ({"facilities": "name,size\nSaw,-1\n"}, "row 2.*0 or more"),
        ({"facilities": "name,size\nSaw,1\nSaw,2\n"}, "row 3.*twice"),
        ({"facilities": "Saw,1\nMill,2\n"}, "what column B is"),
        ({"facilities": "name,needs\nSaw,krane\n"}, 'row 2.*mean "crane"'),
        ({"facilities": "nimi,koko\nSaw,2\n"}, 'what "koko" is.*#NAME,SIZE'),
        ({"facilities": "size\n2\n3\n"}, "needs a column of names"),
        ({"coordinates": "name,x,y,capacity\nB,0,0,9.5\n"}, "coordinates.csv.*whole"),
        ({"capacities": "bay,capacity\nB0,2.5\n"}, "row 2.*whole"),
    ],
)
def test_bad_facts_and_rules_are_named(read, given, message):
    with pytest.raises(qaptain.InputError, match=message):
        read(**given)


def test_facts_about_facilities(read):
    table = "Nr;Maschine;Größe;Benötigt;Umzugskosten (€)\n1;Mill;1,5;crane, Dock;9\n2;Store;2;;\n"
    problem = read(facilities=table, move_cost=4, capacities="2.5")
    assert problem.facilities == (*NAMES, "Store")
    assert problem.flow.sum() == 8
    assert problem.constraints.sizes.tolist() == [1, 1.5, 1, 1, 1, 2]
    assert problem.constraints.capacities.tolist() == [2.5] * 4
    assert problem.move_costs.tolist() == [4, 9, 4, 4, 4, 4]
    assert np.argwhere(problem.constraints.banned).tolist() == [[1, 0], [1, 2], [1, 3]]


@pytest.mark.parametrize(
    "table",
    [
        ",size\nMill,2\n",
        "Machines\n\nname,size\n,pallets\nMill,2\nTotal,2\n",
        pd.Series({"Mill": 2}, name="size"),
        {"Mill": {"size": 2}},
        {"name": ["Mill"], "size": [2]},
    ],
)
def test_sizes_in_each_form(read, table):
    assert read(facilities=table).constraints.sizes.tolist() == [1, 2, 1, 1, 1]


def test_a_misspelt_facility_gets_a_warning(read, caplog):
    read(facilities="name,move cost\nMil,3\n")
    assert any(r.levelname == "WARNING" and 'mean "Mill"' in r.message for r in caplog.records)


def test_frames_and_rows_stand_in_for_files(read):
    flow = pd.DataFrame([[0, 3], [1, 0]], ["a", "b"], ["a", "b"])
    problem = read(
        flow={"goods": flow, "staff": pd.DataFrame({"from": ["b"], "to": ["a"], "trips": [5]})},
        coordinates=pd.DataFrame(BAYS[1:], columns=BAYS[0]).set_index("name"),
        placement_cost=[{"facility": "a", "location": "B1", "cost": 7}],
        fixed=pd.DataFrame({"facility": ["a"], "location": ["B1"]}),
        forbidden=[("facility", "location"), ("b", "B1")],
        capacities=pd.DataFrame({"bay": ["B2"], "capacity": [2]}),
    )
    assert problem.cost({"a": "B1", "b": "B3"}).tolist() == [39, 47]
    assert (problem.constraints.fixed, problem.constraints.banned.sum()) == ({0: 1}, 1)
    assert problem.constraints.capacities.tolist() == [1, 1, 2, 1]
    square = [[0, 2, 3], [2, 0, 4], [3, 4, 0]]
    for form in list, np.array, pd.DataFrame:
        assert qaptain.read(flow=form(square), distance=form(square)).cost([0, 1, 2]) == 58


def test_sheets_and_json_keys(tmp_path):
    sheets = {"Flow": FLOW, "Coordinates": BAYS, "Facilities": [["name", "size"], ["Saw", 2]]}
    sheets |= {"Near": [["Saw", "Weld", 4]], "Apart": [["facility 1", "facility 2"]]}
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "p.xlsx")
    (tmp_path / "p.json").write_text(json.dumps(sheets | {"Apart": []}))
    for name in "p.xlsx", "p.json":
        problem = qaptain.read(tmp_path / name)
        assert rules_of(problem) == {"near": [["Saw", "Weld", 4]]}
        assert problem.constraints.sizes.tolist() == [2, 1, 1, 1, 1]


def test_the_command_guards_its_new_inputs(cli, instance, tmp_path):
    (tmp_path / "rules.csv").write_text("1,2\n")
    assert (
        "would be lost" in cli("solve", instance(), "--apart", "rules.csv", "-o", "rules.csv").err
    )
    refused = cli("solve", instance(), "--move-cost", 5)
    assert refused.status == 2 and "--start" in refused.err


def test_each_flag_takes_its_own_wishes_pair_by_pair(read):
    text = "Guest,Together1,Apart1,Apart2\nSaw,Mill,Weld,E=mc2\nMill,,Weld; E=mc2,-\nWeld,,,\n"
    apart = [[one, other] for one in ("Saw", "Mill") for other in ("Weld", "E=mc2")]
    found = rules_of(read(together=text, apart=text))
    assert found == {"together": [["Saw", "Mill"]], "apart": apart}


def test_those_whom_one_avoids_may_sit_together(read):
    pairs = [["Saw", "Mill"], ["Saw", "Weld"]]
    assert rules_of(read(apart="Guest,Can't sit with\nSaw,Mill; Weld\n")) == {"apart": pairs}
    with pytest.warns(qaptain.ReadingWarning, match="bound to each other too"):
        found = rules_of(read(apart="Guest,Feuds\nSaw,Mill; Weld\nMill,Weld\n"))
    assert found == {"apart": [["Saw", "Mill", "Weld"], ["Mill", "Weld"]]}
