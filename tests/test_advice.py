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
    found = solve("Ann,Bob,5 Cy,Di,5 Ann,Cy,1", "--grid", "1x2", "--capacities", 2)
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
