"""What users stored with a release opens in every later one. These files are never rewritten."""

import json
import shutil
import zipfile

import networkx as nx
import numpy as np
import pytest
from support import ROOT

import qaptain
from qaptain.api.projects.project_file import ProjectFile
from qaptain.web.jobs.layouts import facts

STORED = ROOT / "tests" / "stored"


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)


def saved_again(result, folder):
    result.save(folder / "again.json")
    return json.loads((folder / "again.json").read_text("utf-8"))


@pytest.mark.parametrize("name", ["solution-1.json", "front-1.json"])
def test_a_result_opens_whole(name, tmp_path):
    saved, result = json.loads((STORED / name).read_text("utf-8")), qaptain.load(STORED / name)
    assert saved_again(result, tmp_path).items() >= saved.items()
    point = result[0] if isinstance(result, qaptain.Front) else result
    assert [o.cost(point.assignment) for o in result.problem.cost_functions] == list(point.costs)


@pytest.mark.parametrize("name", ["floor-2.json", "rows-front-2.json", "rules-2.json"])
def test_a_result_of_format_2_opens_whole(cli, stored, name, tmp_path):
    saved, result = json.loads((STORED / name).read_text("utf-8")), qaptain.load(STORED / name)
    assert saved_again(result, tmp_path).items() >= saved.items()
    (stored / "start.json").write_text(json.dumps(saved | {"assignment": saved["start"]}))
    start = ["--start", "start.json"] * (name == "rules-2.json")
    priced = cli("evaluate", name, name, *start, "--json").json()
    costs = [[point["costs"] for point in x.get("front", [x])] for x in (priced, saved)]
    np.testing.assert_allclose(*costs, rtol=1e-12)
    assert (priced["feasible"], cli("report", name, "-o", "again.csv").status) == (True, 0)


@pytest.mark.parametrize(
    ("problem", "name"),
    [("one.dat", "one-1.ckpt"), ("two.dat", "two-1.ckpt"), ("huge.dat", "huge-2.ckpt")],
)
def test_a_checkpoint_resumes(cli, stored, problem, name):
    with zipfile.ZipFile(stored / name) as archive:
        tally = json.loads(archive.read("header.json"))["tally"]
    solve = "solve", problem, "--checkpoint", name, "--json", "--iterations"
    as_saved, longer = cli(*solve, tally["iterations"]).json(), cli(*solve, 20).json()
    assert as_saved.get("cost", len(as_saved.get("front", ()))) == tally["history"][-1][1]
    assert (as_saved["moves"], longer["iterations"], longer["seed"]) == (tally["moves"], 20, 7)


@pytest.mark.parametrize(
    ("solve", "name", "moves", "costs"),
    [
        (qaptain.solve, "one", 135134, 340718),
        (qaptain.solve_pareto, "two", 205303, 4039448),
    ],
)
def test_a_checkpoint_goes_on_as_its_own_release_would(stored, solve, name, moves, costs):
    problem, checkpoint = qaptain.read(stored / f"{name}.dat"), stored / f"{name}-1.ckpt"
    result = solve(problem, checkpoint=checkpoint, iterations=20)
    assert (result.moves, np.sum(result.costs)) == (moves, costs)


@pytest.mark.parametrize(
    ("name", "moves", "cost"), [("areas", 207369, 575.2840822141584), ("sizes", 100449, 645)]
)
def test_an_annealing_goes_on_as_its_own_release_would(cli, stored, name, moves, cost):
    solve = "solve", f"{name}.json", "--checkpoint", f"{name}-2.ckpt", "--iterations", 60, "--json"
    result = cli(*solve).json()
    assert (result["moves"], result["cost"]) == (moves, pytest.approx(cost, rel=1e-12))


def test_a_match_goes_on_in_its_second_stage(cli, stored):
    match = "match", "one.edges", "other.edges", "--iterations", 40, "--json"
    resumed, whole = (
        cli(*match, "--checkpoint", "match-3.ckpt"),
        cli(*match, "--seed", 7, "--workers", 1),
    )
    assert "Resuming" in resumed.err
    assert [resumed.json()[key] for key in ("mapping", "iterations")] == [
        whole.json()["mapping"],
        80,
    ]


@pytest.mark.parametrize(
    ("name", "kind"), [("floor-2.json", "floor"), ("rows-front-2.json", "rows")]
)
def test_a_result_without_its_problem_or_its_kind_is_told_by_its_rectangles(
    cli, stored, name, kind
):
    saved = json.loads((stored / name).read_text("utf-8"))
    (stored / "bare.json").write_text(json.dumps(saved | {"problem": None}))
    assert qaptain.load(stored / "bare.json").kind.name == kind
    assert cli("report", "bare.json", "-o", "bare.html", "-o", "bare.dxf").status == 0


def test_a_checkpoint_in_other_units_goes_on_from_its_best(stored):
    """Format 1 searched huge entries as they stood."""
    problem, checkpoint = qaptain.read(stored / "huge.dat"), stored / "huge-1.ckpt"
    with np.load(checkpoint) as arrays:
        best = problem.cost(arrays["best"][0])
    assert qaptain.solve(problem, checkpoint=checkpoint, iterations=5).cost <= best
    assert qaptain.solve(problem, checkpoint=checkpoint, iterations=40).cost == 341.5 < best


def test_a_match_of_grids_goes_on_from_amid_an_attempt(stored):
    a, b = (nx.grid_2d_graph(12, 14) for _ in range(2))
    b.remove_edges_from(list(b.edges)[::17])
    found = qaptain.graph_match(a, b, iterations=60, checkpoint=stored / "grids-3.ckpt")
    assert (found.seed, found.score) == (7, 2 * len(b.edges))


def test_a_match_by_least_squares_opens_with_its_confidence(tmp_path):
    found = qaptain.load(STORED / "match-2.json")
    assert saved_again(found, tmp_path) == json.loads((STORED / "match-2.json").read_text())
    assert (found.objective, found.score, found.confidence[1]) == ("difference", 2, 1)


def test_a_match_opens_whole(tmp_path):
    found = qaptain.load(STORED / "match-1.json")
    found.save(tmp_path / "again.json")
    saved, again = (
        json.loads(x.read_text()) for x in (STORED / "match-1.json", tmp_path / "again.json")
    )
    assert again.items() >= saved.items()
    assert (found.mapping["33"], found.score) == ("m27", 1444)


def test_a_proof_resumes_from_its_open_nodes(cli, stored):
    solve = "solve", "proof.dat", "--method", "exact", "--checkpoint", "proof-2.ckpt", "--json"
    as_saved, ended = cli(*solve, "--iterations", 1).json(), cli(*solve).json()
    assert 0.95 * ended["cost"] < as_saved["lower_bound"] < ended["cost"] == ended["lower_bound"]


def test_a_study_is_not_run_again(cli, stored):
    before = (stored / "study-1" / "runs.csv").read_text()
    ran = cli("compare", "one.dat", "two.dat", "--runs", 1, "--iterations", 5, "-o", "study-1")
    assert (ran.status, "0 of 2 runs" in ran.err) == (0, True)
    assert (stored / "study-1" / "runs.csv").read_text() == before


def test_a_later_format_is_refused(cli, stored):
    text = (stored / "solution-1.json").read_text("utf-8")
    (stored / "later.json").write_text(text.replace('"format": 1', '"format": 99'), "utf-8")
    assert "later version" in cli("report", "later.json").err


def test_a_hall_of_format_3_opens_whole_and_its_search_goes_on(cli, stored, tmp_path):
    saved, result = (
        json.loads((STORED / "hall-3.json").read_text("utf-8")),
        qaptain.load(STORED / "hall-3.json"),
    )
    assert saved_again(result, tmp_path).items() >= saved.items()
    assert result.problem.cost(result) == pytest.approx(saved["cost"], rel=1e-12)
    assert cli("evaluate", "hall-3.json", "hall-3.json", "--json").json()["feasible"]
    solve = "solve", "hall-3.json", "--max-moved", 3, "--checkpoint", "hall-3.ckpt", "--json"
    as_saved, longer = (cli(*solve, "--iterations", k).json() for k in (5, 10))
    assert longer["cost"] <= as_saved["cost"] == pytest.approx(saved["cost"])
    assert as_saved["moves"] == saved["moves"]


def sparse_problem():
    ranks, flow = np.arange(400), np.zeros((400, 400), int)
    flow[ranks, ranks * 7 % 400], flow[ranks, (ranks + 1) % 400] = 2, 1
    return qaptain.Problem(flow, np.asarray(qaptain.distances.grid(20, 20)))


@pytest.mark.parametrize(("name", "cost"), [("sparse-2.ckpt", 3104), ("sparse-3.ckpt", 3130)])
def test_a_search_with_sparse_flows_goes_on(stored, name, cost):
    """The first was made on whole matrices, and the second by the sparse search."""
    as_saved, longer = (
        qaptain.solve(sparse_problem(), checkpoint=stored / name, iterations=k) for k in (10, 200)
    )
    assert longer.cost < as_saved.cost == cost


def test_a_warehouse_of_format_3_opens_whole_and_its_search_goes_on(stored, tmp_path):
    saved = json.loads((STORED / "warehouse-3.json").read_text("utf-8"))
    result = qaptain.load(STORED / "warehouse-3.json")
    again = saved_again(result, tmp_path)
    assert again.pop("walks")["answer"] == pytest.approx(saved.pop("walks")["answer"])
    assert again.items() >= saved.items() and result.problem.cost(result) == saved["cost"]
    options = {"start": saved["start"], "max_moved": 6, "checkpoint": stored / "warehouse-3.ckpt"}
    as_saved, longer = (qaptain.solve(result.problem, iterations=k, **options) for k in (10, 30))
    assert (as_saved.cost, as_saved.moves) == (saved["cost"], saved["moves"])
    assert longer.cost < saved["start_cost"] and longer.iterations == 30


def test_a_seating_plan_of_format_3_opens_whole_and_its_search_goes_on(stored, tmp_path):
    saved = json.loads((STORED / "seating-3.json").read_text("utf-8"))
    result = qaptain.load(STORED / "seating-3.json")
    assert saved_again(result, tmp_path) == saved and result.problem.cost(result) == saved["cost"]
    options = {"start": saved["start"], "budget": 20, "checkpoint": stored / "seating-3.ckpt"}
    as_saved, longer = (qaptain.solve(result.problem, iterations=k, **options) for k in (2, 9))
    assert (as_saved.cost, as_saved.moves) == (saved["cost"], saved["moves"])
    assert longer.cost <= saved["cost"] and longer.iterations == 9


def test_a_project_of_format_1_opens_whole(cli, stored):
    """It has a drawing, a rule, a result, an edit of that, and a front with a chosen point."""
    project = ProjectFile(stored / "workshop-1.qaptain")
    head = project.head()
    assert head.undoable and head.document["setup"]["inputs"]["fixed"] == ["Saw=Bay 1"]
    # The bays are at 0, 2 and 5, and the pairs are Saw-Mill, Mill-Paint and Saw-Paint.
    costs = (np.array([[2, 3, 5], [5, 3, 2]]) @ np.array([[9, 4, 2], [1, 3, 5]]).T).tolist()
    today, alternatives = head.document["setup"], head.document["alternatives"]
    layouts = {x["name"]: facts(project, x, today)["cards"] for x in alternatives}
    assert {name: [card[1] for card in cards] for name, cards in layouts.items()} == {
        "Layout 1": [str(costs[0][0])],
        "By hand": [str(costs[1][0])],
        "Two flows": list(map(str, costs[1])),
    }
    solved = cli("solve", project.path, "--json").json()
    assert [point["costs"] for point in solved["front"]] == costs
    cli("solve", project.path, "-o", "front.csv")
    assert cli("evaluate", project.path, "front.csv", "--json").json()["feasible"]
    assert cli("check", project.path).status == 0
