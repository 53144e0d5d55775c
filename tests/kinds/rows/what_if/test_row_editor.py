"""The editor of rows, worked by mouse and keyboard, against the library."""

import json

import numpy as np
from browser import TEXTS
from editing import Planner, result_of, rounded

import qaptain

LENGTHS = {"A": 2, "B": 4.5, "C": 3, "D": 1.25, "E": 6, "F": 2}
LINE = {
    "flow": np.random.default_rng(0).integers(0, 9, (6, 6)).tolist(),
    "lengths": list(LENGTHS.values()),
    "facilities": list(LENGTHS),
}


def standing(*rows):
    """Return the rectangles of rows that are given as strings of names."""
    rectangles = {}
    for y, row in enumerate(rows):
        for k, name in enumerate(row):
            rectangles[name] = sum(LENGTHS[x] for x in row[:k]), y, LENGTHS[name], 1
    return np.array([rectangles[name] for name in LENGTHS], float)


def test_machines_move_within_and_between_rows(browse, cli, tmp_path):
    problem = qaptain.RowProblem(**LINE, rows=3)
    planner = Planner(browse, result_of(problem, standing("ABC", "DEF")))
    planner.drag(planner.middle("A"), planner.middle("C"))
    assert planner.costs == rounded([problem.cost(standing("BCA", "DEF"))])
    planner.drag(planner.middle("B"), planner.middle("D"))
    assert planner.action == "B is at place 1 of row 2."
    planner.press("Enter ArrowRight ArrowRight Enter ArrowRight Enter ArrowUp ArrowUp Enter")
    planner.swap("C", "E")
    planner.enter("Place", 99)
    (tmp_path / "line.json").write_text(json.dumps(LINE | {"rows": 3}))
    found = planner.evaluated(cli, tmp_path / "line.json", tmp_path).json()
    assert found["rectangles"] == standing("EA", "DBC", "F").tolist()
    assert (planner.costs, found["broken"]) == (rounded([found["cost"]]), [])
    fresh = browse(result_of(problem, standing("EA", "DBC", "F")))
    assert planner.page.evaluate(TEXTS) == fresh.evaluate(TEXTS)


def test_a_pinned_machine_keeps_its_place(browse):
    problem = qaptain.RowProblem(**LINE, fixed={"C": 3})
    planner = Planner(browse, result_of(problem, standing("ABCDEF")))
    planner.drag(planner.middle("C"), planner.middle("A"))
    assert planner.action == "C is pinned to place 3."
    planner.swap("A", "C")
    assert planner.action == "C is pinned to place 3."
    planner.drag(planner.middle("A"), planner.middle("F"))
    assert planner.costs == rounded([problem.cost(standing("BDCEFA"))])
    planner.press("Enter ArrowLeft ArrowLeft ArrowLeft Enter")
    assert planner.action == "A is at place 2."
    assert planner.costs == rounded([problem.cost(standing("BACDEF"))])


def test_pins_hold_in_several_rows_until_a_row_is_too_short(browse):
    problem = qaptain.RowProblem(**LINE, rows=2, fixed={"B": "row 1 place 2", "F": "row 2 last"})
    planner = Planner(browse, result_of(problem, standing("ABC", "DEF")))
    planner.drag(planner.middle("A"), planner.middle("F"))
    assert planner.costs == rounded([problem.cost(standing("CB", "DEAF"))])
    assert planner.page.locator(".broken li").count() == 0
    planner.drag(planner.middle("C"), planner.middle("F"))
    assert planner.page.locator(".broken li").all_inner_texts() == ['"B" is fixed to row 1 place 2']
    assert problem.breaches(standing("B", "DEACF")) == [
        '"B" is in row 1 place 1, but is fixed to row 1 place 2'
    ]
