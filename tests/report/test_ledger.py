"""What a manager is told: savings, costs, payback, and all that shaped the answer."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import qaptain

MONEY = "--move-cost", 2000, "--price", 0.02


@pytest.fixture
def factory(cli):
    cli("template", "factory")
    return lambda *more, verb="solve": cli(verb, "factory.xlsx", *more)


def test_the_summary_leads_with_the_saving_the_cost_and_the_payback(factory):
    """By hand: 81,040 - 46,760 = 34,280 m, which is 685.6 a week, and 14,000 / 685.6 = 20.42."""
    assert factory(*MONEY, "-o", "plan.xlsx").out.splitlines()[:6] == [
        "Saving  34,280 m per week (42.3%) against the start's 81,040; 7 of 11 facilities move",
        "Worth   686 per week",
        "Moving  14,000, once",
        "Payback 20.4 weeks",
        "Cost    60,760 (proven optimal)",
        "Made of travel 46,760 + moving 14,000",
    ]
    found = factory(*MONEY, "--json").json()
    assert (found["travel_cost"], found["moving_cost"], found["cost"]) == (46760, 14000, 60760)
    summary = dict(openpyxl.load_workbook("plan.xlsx")["Summary"].values)
    assert summary["payback"] == pytest.approx(found["payback"]) == pytest.approx(14000 / 685.6)


def test_every_flag_that_shaped_the_answer_is_listed(factory):
    flags = "--forbid", "Saw=B1", "--apart", "Weld,Paint=24", "--max-moved", 6, "--budget", 9000
    out = factory(*MONEY, *flags, "-o", "plan.html", "-o", "plan.xlsx").out
    rules = [row[0] for row in openpyxl.load_workbook("plan.xlsx")["Rules"].values][1:]
    for words in (
        '"Saw" may not take "B1"',
        "at least 24 apart",
        "At most 6",
        "9,000",
        "2,000",
        "0.02",
        "West",
    ):
        assert words in out and any(words in rule for rule in rules)
    assert 'The start breaks 1 rule: "Saw" is forbidden on "B1".' in out
    page = Path("plan.html").read_text("utf-8").replace("&quot;", '"')
    assert all(rule in page for rule in rules) and "The start breaks 1 rule" in page


@pytest.mark.parametrize(
    "text",
    [
        "setting,value\nunit,km\nper,month\nprice,0.5\nmove cost,2000\nbudget,4000\n",
        "Mine\n\nUnit;km\nPER;per month\nPrice (EUR);0,5\nMove-cost;2 000\nBudget:;4000\nshape;\n",
        "unit,Period,Price per km,Cost per move,budget\nkm,a month,0.5,2000,4000\n",
    ],
)
def test_a_table_of_settings_does_what_flags_do(factory, text):
    Path("settings.csv").write_text(text)
    ran = factory("--settings", "settings.csv", "--json")
    found = ran.json()
    assert "Warning" not in ran.err
    assert (found["units"], found["budget"]) == ({"unit": "km", "per": "month", "price": 0.5}, 4000)
    assert found["moving_cost"] == 4000
    assert factory("--settings", "settings.csv", "--budget", 0, "--json").json()["steps"] == []


def test_a_slip_in_the_settings_is_named_and_a_stray_sheet_is_left(cli, factory):
    book = openpyxl.load_workbook("factory.xlsx")
    book["Settings"].append(["budjet", 5])
    book.save("factory.xlsx")
    assert 'ignored "budjet", which is no setting. Did you mean "budget"?' in factory().err
    book["Settings"].delete_rows(1, 9)
    for row in ["author", "Kim"], ["printer", "A3"], ["price", "ask Kim"]:
        book["Settings"].append(row)
    book.save("factory.xlsx")
    assert factory("--json").json()["units"]["price"] is None


@pytest.mark.parametrize(
    "flags", [("--price", 0), ("--price", "nan"), ("--price", "0,020"), ("--unit", "m" * 99)]
)
def test_bad_units_are_refused(factory, flags):
    assert factory(*flags).status == 2


def test_any_layout_is_drawn_with_what_it_breaks(cli, factory):
    factory("-o", "best.csv")
    text = Path("best.csv").read_text("utf-8-sig").replace('"Goods in","West"', '"Goods in","B1"')
    Path("mine.csv").write_text(text)
    outputs = [x for kind in ("html", "json", "xlsx", "svg") for x in ("-o", f"mine.{kind}")]
    found = factory("mine.csv", *MONEY, "--budget", 10, *outputs, "--json", verb="evaluate").json()
    assert found["cost"] == found["travel_cost"] + found["moving_cost"] > found["travel_cost"]
    assert not found["feasible"] and "over the budget of 10" in found["broken"][-1]
    assert '"B1" holds only 1' in found["broken"][1]
    saved = json.loads(Path("mine.json").read_text())
    assert (saved["cost"], saved["optimal"], saved["payback"]) == (
        found["cost"],
        False,
        found["payback"],
    )
    assert all(
        "This layout breaks 3 rules" in Path(f"mine.{x}").read_text("utf-8")
        for x in ("html", "svg")
    )
    assert "<h2>The search" not in Path("mine.html").read_text("utf-8")
    assert "would be lost" in factory("mine.csv", "-o", "mine.csv", verb="evaluate").err


@pytest.mark.parametrize("kind", ["floor", "line", "warehouse"])
def test_every_kind_takes_units_and_draws_a_given_layout(cli, kind):
    cli("template", kind)
    cli("solve", f"{kind}.xlsx", "--iterations", 3, "--seed", 1, "-o", "plan.json")
    start = ["--start", "plan.json"] * (kind == "line")
    ran = cli(
        "evaluate",
        f"{kind}.xlsx",
        "plan.json",
        *start,
        "--unit",
        "ft",
        "--per",
        "day",
        "-o",
        "again.html",
    )
    assert (ran.status, "ft per day" in ran.out) == (0, True)
    assert "Saving per day" in Path("again.html").read_text("utf-8")


def test_a_floor_pays_a_move_once():
    flows = [[[0, 0, 9], [0, 0, 0], [0, 0, 0]]] * 2
    floor = qaptain.FloorProblem(flows, [4, 4, 4], 6, 2, max_aspect=1, move_costs=15)
    start = [(0, 0, 2, 2), (2, 0, 2, 2), (4, 0, 2, 2)]
    plan = qaptain.solve(floor, start=start, weights=(1, 1), iterations=20, seed=1)
    assert (plan.cost, plan.moving_cost, plan.start_cost) == pytest.approx((36 + 30, 30, 72))


@pytest.mark.parametrize(
    ("middle", "word"), [((2, 2), "knee"), ((6, 6), "compromise"), ((5, 5), "compromise")]
)
def test_only_a_front_that_bulges_has_a_knee(cli, middle, word):
    rents = [[row] for row in np.transpose([(0, 10), middle, (10, 0)]).tolist()]
    problem = {"flow": [[[0]], [[0]]], "distance": np.eye(3).tolist(), "placement_cost": rents}
    Path("three.json").write_text(json.dumps(problem))
    line = next(
        x for x in cli("solve", "three.json", "--iterations", 3).out.splitlines() if "chosen" in x
    )
    assert line.split() == ["2", *map(str, middle), "chosen,", "the", word]


def test_weights_do_not_inflate_the_metres_or_the_money(cli, factory):
    Path("staff.csv").write_text("from,to,trips\nSaw,Assembly,40\nPress,Grind,55\n")
    flags = "--routes", "factory.xlsx", "--flow", "staff.csv", *MONEY, "--json"
    found = factory(*flags, "--weights", "5,2").json()
    walked = sum(found["start_costs"]) - sum(found["costs"]) + 2 * found["moving_cost"]
    assert found["travel_saving"] == found["step_savings"][-1] == walked
    assert found["payback"] == pytest.approx(found["moving_cost"] / (0.02 * walked))
    assert "Payback" in factory(*flags[:-1], "--iterations", 5).out
