"""A kind that is only registered gets every call and every verb."""

import itertools
import pickle
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest
from python_calamine import CalamineWorkbook
from two_teams import TEAMS, TeamProblem

import qaptain
from qaptain.core.inputs import DECLARED
from qaptain.kinds import KINDS, register
from qaptain.report.spreadsheets import format_xlsx

FLOWS = np.random.default_rng(0).integers(9, size=(2, 8, 8)) * (1 - np.eye(8, dtype=int))
NAMES = list("abcdefgh")
CUTS = np.array(
    [
        [
            sum(flow[i, j] + flow[j, i] for i in red for j in range(8) if j not in red)
            for flow in FLOWS
        ]
        for red in itertools.combinations(range(8), 4)
    ]
)


@pytest.fixture(autouse=True)
def _registered():
    with patch.dict(KINDS), patch.dict(DECLARED):
        register(TEAMS)
        yield


def chart(flow):
    return [["", *NAMES], *([name, *row] for name, row in zip(NAMES, flow.tolist(), strict=True))]


def test_solve_finds_the_optimum_which_saves_and_loads(tmp_path):
    solution = qaptain.solve(TeamProblem(FLOWS[0], 0, NAMES), seed=1)
    assert (solution.cost, len(solution.facilities_at["red"])) == (CUTS[:, 0].min(), 4)
    solution.save(tmp_path / "teams.json")
    for again in qaptain.load(tmp_path / "teams.json"), pickle.loads(pickle.dumps(solution)):
        assert (type(again), again.location_of) == (qaptain.Solution, solution.location_of)
        assert again.problem.cost(again.assignment) == solution.cost
    assert solution.to_frame()["location"].tolist() == list(solution.location_of.values())


def test_solve_pareto_finds_the_front_and_its_page_works(browse):
    front = qaptain.solve_pareto(TeamProblem(FLOWS, 0, NAMES), seed=1)
    best = {tuple(x) for x in CUTS if not ((x >= CUTS).all(1) & (x > CUTS).any(1)).any()}
    assert set(map(tuple, front.costs)) == best
    page, knee = browse(front, ready="#front svg"), front.pick().index
    step = "next" if knee == 0 else "previous"
    page.click(f"#{step}")
    shown = front[knee + (1 if knee == 0 else -1)]
    assert page.locator("#table td:nth-child(2)").all_inner_texts() == [*shown.location_of.values()]


def test_it_stops_at_a_target_and_resumes_from_a_checkpoint(tmp_path):
    problem, options = TeamProblem(FLOWS[0], 0), {"seed": 1, "workers": 2, "iterations": 4}
    assert qaptain.solve(problem, target=CUTS[:, 0].min(), seed=1).stop_reason == "target"
    whole, options["checkpoint"] = qaptain.solve(problem, **options), tmp_path / "run.ckpt"
    assert qaptain.solve(problem, callback=lambda now: True, **options).iterations < 4
    assert qaptain.solve(problem, **options).assignment.tolist() == whole.assignment.tolist()


def test_its_one_declared_input_is_a_keyword_a_flag_a_sheet_and_a_key(cli):
    Path("flow.xlsx").write_bytes(format_xlsx({"Flow": chart(FLOWS[0])}))
    Path("both.xlsx").write_bytes(format_xlsx({"Flow": chart(FLOWS[0]), "Slack": [["slack", 0]]}))
    Path("both.json").write_text(f'{{"flow": {FLOWS[0].tolist()}, "Slack": 0}}')
    assert qaptain.read("flow.xlsx", slack=2).slack == 2
    for problem in ("--flow", "flow.xlsx", "--slack", 0), ("both.xlsx",), ("both.json",):
        assert cli("solve", *problem, "--seed", 1, "--json").json()["cost"] == CUTS[:, 0].min()
    assert "How much two teams may differ." in cli("solve", "--help").out
    assert "--grid cannot be used with two teams" in cli("solve", "both.xlsx", "--grid", "2x4").err
    assert "--max-moved cannot be used" in cli("solve", "both.xlsx", "--max-moved", 1).err


def test_the_command_saves_evaluates_reports_and_warms(cli):
    Path("teams.xlsx").write_bytes(format_xlsx({"Flow": chart(FLOWS[0]), "Slack": [["slack", 0]]}))
    outputs = (word for x in ("json", "csv", "xlsx") for word in ("-o", f"plan.{x}"))
    assert f"Cost    {CUTS[:, 0].min()}" in cli("solve", "teams.xlsx", "--seed", 1, *outputs).out
    assert Path("plan.csv").read_text("utf-8-sig").count('"red"') == 4
    assert CalamineWorkbook.from_path("plan.xlsx").sheet_names == ["Layout", "Summary"]
    priced = cli("evaluate", "teams.xlsx", "plan.json", "--json").json()
    assert (priced["cost"], priced["feasible"]) == (CUTS[:, 0].min(), True)
    Path("uneven.json").write_text('{"format": 2, "assignment": [1, 0, 0, 0, 0, 0, 0, 0]}')
    assert "the teams are uneven" in cli("evaluate", "teams.xlsx", "uneven.json").out
    assert cli("solve", "plan.json", "--start", "plan.json", "--json").json()["start_cost"] > 0
    assert cli("report", "plan.json").status == 0
    assert "8 players" in Path("plan.html").read_text("utf-8")
    assert "Compiled: teams" in cli("warm", "teams").err
