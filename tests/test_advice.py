"""The manual's advice, by its outcome. That its examples run is tested apart."""

from pathlib import Path

import pytest
from support import random_problem

import qaptain

LINE = ["--grid", "1x4"]


@pytest.fixture
def solve(cli):
    def solve(flows, *flags):
        Path("flow.csv").write_text("from,to,flow\n" + flows.replace(" ", "\n"))
        found = cli("solve", "--flow", "flow.csv", *flags, "--json").json()
        found["at"] = dict(
            zip(
                found["facilities"],
                found.get("assignment") or found["pick"]["assignment"],
                strict=True,
            )
        )
        return found

    return solve


def apart(found, one, two):
    return abs(found["at"][one] - found["at"][two])


def test_liking_as_the_flow_seats_friends_together(solve):
    found = solve("Ann,Bob,5 Cy,Di,5 Ann,Cy,1", "--tables", "2x2")
    assert (apart(found, "Ann", "Bob"), apart(found, "Cy", "Di")) == (0, 0)


def test_a_negative_flow_or_maximize_keeps_hazards_apart(solve):
    assert apart(solve("Weld,Paint,-9 Saw,Mill,1", *LINE), "Weld", "Paint") == 3
    assert apart(solve("Weld,Paint,9 Saw,Mill,1", *LINE, "--maximize"), "Weld", "Paint") == 3


def test_distances_run_along_corridors_unless_told_otherwise(solve):
    Path("rooms.csv").write_text("name,x,y\nR1,0,0\nR2,3,4\n")
    assert solve("a,b,1", "--coordinates", "rooms.csv")["cost"] == 7
    assert solve("a,b,1", "--coordinates", "rooms.csv", "--metric", "euclidean")["cost"] == 5


def test_one_triangle_of_distances_is_enough(solve):
    Path("metres.csv").write_text(",R1,R2\nR1,0,6\nR2,,0\n")
    assert solve("a,b,1 b,a,2", "--distance", "metres.csv")["cost"] == 18


def test_pins_and_bans_hold_whatever_they_cost(solve):
    found = solve("a,b,9", *LINE, "--fix", "a=R1C1", "--forbid", "b=R1C2,R1C3")
    assert (found["at"], found["cost"]) == ({"a": 0, "b": 3}, 27)


def test_only_a_few_move_and_evaluate_agrees(solve, cli):
    Path("today.csv").write_text("facility,location\na,R1C1\nc,R1C2\nb,R1C3\nd,R1C4\n")
    flows, flags = "a,b,1 c,d,1", [*LINE, "--start", "today.csv", "-o", "few.csv", "--max-moved"]
    assert [solve(flows, *flags, most)["cost"] for most in (1, 2)] == [4, 2]
    assert cli("evaluate", "--flow", "flow.csv", *LINE, "few.csv", "--json").json()["cost"] == 2


def test_limits_and_weights_choose_from_a_front(solve):
    Path("staff.csv").write_text("from,to,flow\na,c,1\n")
    flags = "--flow", "staff.csv", "--grid", "1x3", "--fix", "a=R1C1", "--iterations", 5
    assert solve("a,b,1", *flags, "--pick-weights", "3,1")["pick"]["costs"] == [1, 2]
    assert solve("a,b,1", *flags, "--limit", "staff=1")["pick"]["costs"] == [2, 1]


def test_exact_proves_what_the_default_does_not():
    problem = random_problem(13, kind="sparse")
    usual = qaptain.solve(problem, iterations=20, seed=1)
    proven = qaptain.solve(problem, method="exact", seed=1)
    assert (usual.optimal, proven.optimal) == (False, True)
    assert usual.lower_bound <= proven.cost <= usual.cost


def test_a_longer_search_can_lower_the_cost():
    short, long = (qaptain.solve(random_problem(60), iterations=k, seed=1) for k in (1, 100))
    assert long.cost < short.cost


@pytest.mark.parametrize("kind", ["clinic", "factory", "warehouse", "seating", "keyboard"])
def test_each_template_solves_as_it_is(cli, kind):
    assert cli("template", kind).status == cli("template", "my.xlsx", "--kind", kind).status == 0
    ran = cli("solve", f"{kind}.xlsx", "--iterations", 2, "--seed", 1, "--json")
    found = ran.json()
    assert qaptain.read("my.xlsx").cost(found["assignment"]) == found["cost"]
    assert "Warning" not in ran.err


def test_the_plain_template_keeps_its_name_and_a_slip_gets_a_hint(cli):
    assert "Wrote problem.xlsx" in cli("template").out
    assert 'Did you mean "factory"?' in cli("template", "factroy").err


def test_a_move_is_made_only_if_it_saves_more_than_it_costs(solve):
    Path("today.csv").write_text("facility,location\na,R1C1\nb,R1C4\n")
    flags = *LINE, "--start", "today.csv", "--move-cost"
    assert [apart(solve("a,b,10", *flags, fee), "a", "b") for fee in (19, 21)] == [1, 3]


def test_packing_in_each_order_brings_busy_items_near_the_desk():
    items = ["rare", "busy", "busy", "busy", "some", "some"]
    lines = [(f"SO{k}", x) for k, item in enumerate(items) for x in ("Packing", item)]
    problem = qaptain.read(
        groups=[("order", "item"), *lines], grid="1x4", fixed={"Packing": "R1C1"}
    )
    at = qaptain.solve(problem).location_of
    assert sorted(at, key=at.get) == ["Packing", "busy", "some", "rare"]


def test_a_dislike_is_a_wish_and_a_rule_is_not(solve):
    liking, tables = "a,b,-1 a,c,5 b,c,5 d,e,1", ("--tables", "2x3")
    assert apart(solve(liking, *tables), "a", "b") == 0
    assert apart(solve(liking, *tables, "--apart", "a,b"), "a", "b") == 1


def test_apart_and_near_bound_a_walk_in_a_plan(solve):
    Path("plan.csv").write_text("P,#,Q\n,#,\nR,,S\n")
    flags = "--plan", "plan.csv", "--cell-size", 5
    assert solve("a,b,1", *flags, "--apart", "a,b=25")["cost"] == 30
    assert solve("a,b,-1", *flags, "--near", "a,b=20")["cost"] == -20
