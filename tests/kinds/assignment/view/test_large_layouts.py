"""Showing and saving layouts that are too large for whole matrices."""

import csv
import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import sparse
from support import random_problem

import qaptain
from qaptain import distances
from qaptain.core.layouts import Assignment
from qaptain.core.matrices import Matrix
from qaptain.kinds.assignment.view.flow_reach import reach_tables

LARGE = 12_000


def chain(n):
    return sparse.eye_array(n, k=1, dtype=np.int64)


def solution_of(problem, assignment, start=None):
    """Return a given layout as a result, with no search."""
    cost = problem.cost(assignment)
    return replace(
        qaptain.solve(random_problem(3), iterations=1, workers=1),
        problem=problem,
        layout=Assignment(problem.facilities, problem.locations, assignment, start),
        cost=cost,
        costs=(cost,),
        start_cost=None if start is None else problem.cost(start),
    )


@pytest.fixture
def no_matrices(monkeypatch):
    def checked(table):
        assert isinstance(table.values, np.ndarray) or max(table.values.shape) < 400
        return dense(table)

    dense = Matrix.dense
    monkeypatch.setattr(Matrix, "dense", checked)
    monkeypatch.setattr(distances.Distances, "matrix", property(lambda _: pytest.fail("a matrix")))


@pytest.mark.parametrize(("n", "rows"), [(50, 100), (5000, 50), (LARGE, 120)])
def test_every_view_does_without_matrices(n, rows, no_matrices, tmp_path):
    problem = qaptain.Problem(chain(n), distances.grid(rows, 100))
    solution = solution_of(problem, np.arange(n), np.arange(n)[::-1])
    for extension in "html", "svg", "json":
        solution.save(tmp_path / f"plan.{extension}")
        assert (tmp_path / f"plan.{extension}").stat().st_size < 10**6 + 5000 * 100
    assert "<svg" in solution._repr_html_()
    assert len(solution.to_frame()) == n
    assert qaptain.load(tmp_path / "plan.json").moved == solution.moved


def test_the_map_is_darkest_where_the_cost_is():
    flow = sparse.coo_array(([1000], ([205], [206])), (2000, 2000)) + chain(2000)
    solution = solution_of(qaptain.Problem(flow, distances.grid(30, 100)), np.arange(2000))
    (marks,) = solution.plot().to_dict()["datasets"].values()
    *_, darkest, empty = marks
    side = 6  # pixels, for 100 columns
    assert darkest["name"].startswith("over")
    assert darkest["path"] == f"M{5 * side},{2 * side}h{2 * side}v{side}h-{2 * side}z"
    assert empty["name"] == "empty"
    assert re.findall(r"M0,(\d+)h600", empty["path"]) == [str(side * y) for y in range(20, 30)]


def test_the_levels_of_a_hierarchy_have_their_shares():
    flow = np.zeros((5, 5), int)
    flow[0, 1:] = 4, 3, 2, 1
    problem = qaptain.Problem(flow, distances.hierarchy([2, 2, 2], [100, 10, 1]), capacities=2)
    (table,) = reach_tables(problem, np.array([0, 0, 1, 3, 4]), np.array([0, 4, 5, 6, 7]))
    assert [row[1:] for row in table.rows] == [
        ["0", "40.0%", "0.0%", "0.0%"],
        ["1", "30.0%", f"{3 / 123:.1%}", "0.0%"],
        ["10", "20.0%", f"{20 / 123:.1%}", "0.0%"],
        ["100", "10.0%", f"{100 / 123:.1%}", "100.0%"],
    ]


def test_many_distances_fall_into_classes():
    p = np.random.default_rng(0).permutation(2000)
    (table,) = reach_tables(qaptain.Problem(chain(2000), distances.grid(2000)), p, None)
    steps, shares = np.abs(np.diff(p)), {row[0]: row[1] for row in table.rows}
    assert shares["500"] == f"{((steps > 200) & (steps <= 500)).mean():.1%}"


def test_a_rule_is_drawn_at_its_own_positions():
    points = [[0, 5], [3, 1], [9, 9]]
    assert qaptain.Problem(chain(3), distances.points(points)).coordinates.tolist() == points
    cells = qaptain.Problem(chain(3), distances.grid(2, 3)).coordinates
    assert cells.tolist() == [[0, 0], [1, 0], [2, 0], [0, -1], [1, -1], [2, -1]]


def test_moves_can_be_tried_among_many_spare_locations(browse):
    problem = qaptain.Problem(chain(6), distances.grid(200, 200))
    page = browse(solution_of(problem, 20_100 + np.arange(6)))
    assert "Of 40,000 locations, those in use" in page.inner_text("main")
    assert "it offers 38 of the 40,000" in page.inner_text("#what-if")


def test_the_command_reads_its_own_large_outputs_back(cli, tmp_path):
    sparse.save_npz(tmp_path / "flow.npz", chain(LARGE).tocsr())
    stated = "--flow", "flow.npz", "--hierarchy", "10x40x30=100,10,1"
    problem = qaptain.read(flow="flow.npz", hierarchy=stated[-1])
    solution_of(problem, np.arange(LARGE)[::-1]).save("plan.json")
    outputs = "again.csv", "again.xlsx", "again.sln", "again.html"
    assert cli("report", "plan.json", *stated, *(f"--output={x}" for x in outputs)).status == 0
    for saved in "plan.json", *outputs[:3]:
        assert cli("evaluate", *stated, saved, "--json").json()["cost"] == 900 + 3900 + 11_600
    with open("again.csv", encoding="utf-8-sig") as file:
        assert list(csv.reader(file))[1] == ["1", "9_39_29"]
    assert "The first 1,000 of 12,000." in (tmp_path / "again.html").read_text("utf-8")


def test_a_workbook_is_refused_before_the_search(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("qaptain.kinds.assignment.view.view.MAX_ROWS", 20)
    (tmp_path / "flow.csv").write_text("from,to,value\nSaw,Mill,3\n")
    refused = cli("solve", "--flow", "flow.csv", "--grid", 20, "-o", "plan.xlsx")
    assert (refused.status, refused.out, "19 rows" in refused.err) == (2, "", True)
