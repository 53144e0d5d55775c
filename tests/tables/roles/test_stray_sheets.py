"""Sheets and headings that look like a role's, and layouts that overfill a location."""

import itertools
import json

import numpy as np
import openpyxl
import pytest
from support import run_command

import qaptain
from qaptain.study.run_trial import renumbered

BAKERY = {
    "Flow": "from,to,trips/Oven,Mixer,5/Mixer,Packing,3/Packing,Oven,1",
    "Locations": "name,x,y/North,0,0/South,4,0/West,0,7",
}
FLOW = [["from", "to", "trips"], ["A", "B", 3], ["B", "C", 2]]


def workbook(folder, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, text in (BAKERY | sheets).items():
        sheet = book.create_sheet(title)
        for row in text.split("/"):
            sheet.append([int(x) if x.isdigit() else x for x in row.split(",")])
    book.save(folder / "bakery.xlsx")
    return folder / "bakery.xlsx"


@pytest.mark.parametrize(
    "title",
    ["Routes", "Groups", "Facilities", "Near", "Apart", "Plan", "Tables", "Corridors", "Unit cost"],
)
@pytest.mark.parametrize(
    "text", ["Ask Joan about this", "Bus,Stop,Minutes/12,High St,4/12,Quay,9", "Canteen/Car park"]
)
def test_a_stray_sheet_changes_nothing(tmp_path, caplog, title, text):
    problem = qaptain.read(workbook(tmp_path, **{title: text}))
    assert problem.facilities == ("Oven", "Mixer", "Packing")
    assert problem.cost([0, 1, 2]) == 5 * 4 + 3 * 11 + 7
    assert any(title in x and "not used" in x for x in caplog.messages)


def test_sizes_with_no_capacities_are_notes(tmp_path, caplog):
    problem = qaptain.read(workbook(tmp_path, Facilities="name,size/Oven,40/Mixer,9/Packing,25"))
    assert problem.constraints.sizes is None
    assert "sizes are not used" in caplog.text


@pytest.mark.parametrize("rule", ["Ovn,Mixr", "Oven,Max", "Oven,Mixer,Max"])
def test_a_slip_in_a_rule_is_an_error(tmp_path, rule):
    with pytest.raises(qaptain.InputError, match="not among the facilities"):
        qaptain.read(workbook(tmp_path, Apart=f"{rule}/Oven,Packing"))


def test_sheets_that_fit_are_read_beside_flows(tmp_path):
    book = workbook(
        tmp_path,
        Routes="product,volume,steps/Bun,2,Mixer > Oven",
        Facilities="name/Oven/Till/Sink",
        Together="Till,Sink",
    )
    problem = qaptain.read(book, capacities=2)
    assert (len(problem.objectives), len(problem.constraints.between)) == (2, 1)


@pytest.mark.parametrize("heading", ["floor", "Floor no.", "floor_id", "Building level", "Niveau"])
@pytest.mark.parametrize("ground", ["G", ""])
def test_floors_that_are_left_out_are_a_warning(caplog, heading, ground):
    rooms = [["name", "x", "y", heading], ["P", 0, 0, ground], ["Q", 0, 0, 1], ["R", 1, 1, 1]]
    qaptain.read(flow=FLOW, coordinates=rooms)
    assert "leave the floors out" in caplog.text


def test_a_heading_must_bound_the_distance_on_the_rules_side():
    rules = [["a", "b", "max distance"], ["A", "C", 1]]
    (rule,) = qaptain.read(flow=FLOW, grid="2x2", near=rules).constraints.between
    assert (rule.members, rule.distance) == ((0, 2), 1)
    with pytest.raises(qaptain.InputError, match="Use --near"):
        qaptain.read(flow=FLOW, grid="2x2", apart=rules)


def test_an_index_that_is_also_a_name_is_a_warning(caplog):
    flow = [["from", "to", "trips"], ["1", "2", 3], ["2", "3", 2]]
    qaptain.read(flow=flow, tables="2x2", apart=[(1, 2)])
    assert 'so it means "2"' in caplog.text


def test_evaluate_lists_an_overfull_location(tmp_path):
    book, layout = workbook(tmp_path), tmp_path / "layout.csv"
    layout.write_text("facility,location\nOven,West\nMixer,West\nPacking,West\n")
    found = json.loads(run_command("evaluate", book, layout, "--capacities", "2", "--json").stdout)
    assert not found["feasible"]
    assert found["broken"] == ['"West" holds only 2, but "Oven", "Mixer", "Packing" take 3']


def test_a_start_may_overfill_a_location_where_there_are_rules():
    problem = qaptain.read(flow=FLOW, tables="2x2", apart=["A,C"])
    assert qaptain.solve(problem, start=[0, 0, 0], max_moved=1, iterations=2).cost == 2


def test_renumbering_keeps_sizes_and_rules():
    rng = np.random.default_rng(1)
    problem = qaptain.Problem(
        rng.integers(9, size=(5, 5)),
        [[0, 1, 5], [1, 0, 3], [5, 3, 0]],
        sizes=[1, 2, 1, 3, 1],
        capacities=[3, 4, 5],
        together=[(0, 4)],
        apart=[(1, 2)],
        near=[(2, 3, 3)],
    )
    who, where = np.array([3, 0, 4, 2, 1]), np.array([2, 0, 1])
    rows = np.array(list(itertools.product(range(3), repeat=5)))
    kept = renumbered(problem, who, where).constraints.kept(rows)
    assert kept.any()
    assert (kept == problem.constraints.kept(where[rows][:, np.argsort(who)])).all()


def test_a_sheet_of_rules_may_name_facilities_of_another_file(tmp_path):
    book = workbook(tmp_path, Apart="Till,Sink")
    problem = qaptain.read(book, facilities=["Till", "Sink"], capacities=2)
    assert len(problem.constraints.between) == 1
