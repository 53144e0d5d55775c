"""Move costs, budgets and fronts of moves, against brute force; and moves that gain nothing."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import SHARED, matrices, needs_shared, plain_cost

import qaptain
from qaptain import InputError, Problem

JOBS = SHARED / "samples" / "jobs"
CASES = json.loads((JOBS / "cases.json").read_text()) if JOBS.is_dir() else []


@needs_shared
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["what"])
def test_the_samples(cli, monkeypatch, case):
    monkeypatch.chdir(JOBS)
    ran = cli(*case["args"], "--json", *["--iterations", 10] * ("front" in case))
    found = ran.json()
    assert "Warning" not in ran.err
    assert (found.get("cost") or [x["costs"] for x in found["front"]]) == (
        case.get("cost") or case["front"]
    )


def small(seed, objectives, **more):
    """Return a problem, and each layout's travel under each flow, with who moves from the start."""
    flows = [matrices("asymmetric", 5, seed + m, 6)[0] for m in range(objectives)]
    distance = matrices("asymmetric", 5, seed, 6)[1]
    layouts = np.array(list(itertools.permutations(range(6), 5)))
    travel = np.array([[plain_cost(flow, distance, p) for flow in flows] for p in layouts])
    return Problem(flows, distance, **more), travel, layouts != np.arange(5)


@settings(max_examples=40)
@given(
    st.integers(0, 999),
    st.sampled_from([(1, 1), (3, 2), (0, 2), (0.5, 0.25)]),
    st.tuples(st.booleans(), st.booleans()),
    st.none() | st.integers(0, 120),
    st.booleans(),
)
def test_a_weighted_sum_pays_a_move_once_within_the_budget(seed, weights, maximize, budget, even):
    fees = np.full(5, 25) if even else np.random.default_rng(seed).integers(1, 60, 5)
    problem, travel, moved = small(seed, 2, move_costs=fees, maximize=maximize)
    totals = travel @ np.where(maximize, -1, 1).__mul__(weights) + moved @ fees
    found = qaptain.solve(problem, start=range(5), weights=weights, budget=budget, seed=1)
    sign = -1 if found.maximizing else 1
    assert sign * found.cost == totals[moved @ fees <= (999 if budget is None else budget)].min()
    assert found.optimal and found.moving_cost == fees @ (found.assignment != np.arange(5))
    assert found.cost == found.travel_cost + sign * found.moving_cost
    assert list(found.costs) == problem.cost(found).tolist()


@settings(max_examples=15)
@given(st.integers(0, 999), st.integers(1, 2), st.booleans(), st.booleans())
def test_a_front_against_the_moves_is_whole(seed, objectives, priced, limited):
    fees = np.random.default_rng(seed).integers(1, 60, 5) if priced else np.ones(5, int)
    problem, travel, moved = small(seed, objectives, move_costs=fees if priced else None)
    limit = {"budget": 70} if priced else {"max_moved": 3}
    points = np.c_[travel, moved @ fees][moved @ fees <= (max(limit.values()) if limited else 999)]
    best = {tuple(x) for x in points if not ((points <= x).all(1) & (points < x).any(1)).any()}
    front = qaptain.solve_pareto(
        problem,
        start=range(5),
        versus_moves=True,
        iterations=20,
        seed=1,
        **limit if limited else {},
    )
    assert set(map(tuple, front.costs)) == best
    assert front.objectives[-1] == ("moving cost" if priced else "moves")


def test_a_front_against_the_moves_is_saved_drawn_and_evaluated(cli):
    cli("template", "factory")
    flags = "--versus-moves", "--move-cost", 2000, "--price", 0.02
    ran = cli(
        "solve",
        "factory.xlsx",
        *flags,
        "--iterations",
        30,
        "--limit",
        "moving cost=14000",
        "-o",
        "v.json",
    )
    assert "34,280 m (42.3%)" in ran.out and "20.4 weeks" in ran.out
    assert 'within the limits 14,000 for "moving cost"' in ran.out
    front = qaptain.load("v.json")
    assert (front.format, len(front.problem.objectives), front[0].moving_cost) == (
        3,
        1,
        front.costs[0, 1],
    )
    assert cli("report", "v.json", "factory.xlsx", "--move-cost", 2000, "-o", "v.xlsx").status == 0
    priced = cli("evaluate", "factory.xlsx", "v.json", *flags, "--json").json()
    assert [x["costs"] for x in priced["front"]] == front.costs.tolist()
    assert qaptain.read("v.json").objectives == ("cost",)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: qaptain.solve_pareto(p, versus_moves=True), "give that as the start"),
        (lambda p: qaptain.solve(p, start=range(5), budget=-1), "0 or more"),
        (lambda p: qaptain.solve(p, start=range(5), budget=5, method="tabu"), "or a budget"),
        (lambda p: qaptain.solve(p, start=[1, 0, 2, 3, 4], budget=2), "moving may cost at most 2"),
    ],
)
def test_a_limit_that_cannot_be_kept_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call(small(0, 1, move_costs=[1, 2, 3, 4, 1e30], fixed={0: 0})[0])


@settings(max_examples=30)
@given(st.integers(0, 999), st.booleans())
def test_of_all_renamings_the_one_with_the_fewest_moves_is_returned(seed, ruled):
    rng, seats = np.random.default_rng(seed), np.array([6, 6, 6, 5, 4])
    rules = {"apart": [(0, 1)], "fixed": {2: 1}, "forbidden": [(3, 0)]} if ruled else {}
    problem = Problem(
        matrices("sparse", 24, seed)[0], 1 - np.eye(5, dtype=int), capacities=seats, **rules
    )
    start = rng.permutation(np.repeat(range(5), seats))[:24]
    p = qaptain.solve(problem, start=start, iterations=3, seed=seed, workers=1).assignment
    renamings = (np.array(names)[p] for names in itertools.permutations(range(5)))
    assert (p != start).sum() == min(
        (q != start).sum() for q in renamings if not problem.breaches(q)
    )


def test_guests_whom_nobody_knows_keep_their_tables():
    liking = np.zeros((30, 30), int)
    liking[0, 29] = 5
    problem = Problem(liking, 1 - np.eye(6, dtype=int), capacities=8, apart=[(1, 10)])
    found = qaptain.solve(problem, start=np.arange(30) // 5, iterations=20, seed=1)
    assert found.cost == 0 and set(found.moved) <= {"0", "29"}


def test_a_checkpoint_that_paid_for_moves_in_each_objective_goes_on(tmp_path):
    problem, travel, moved = small(0, 2, move_costs=30)
    options = {"weights": (1, 1), "seed": 1, "checkpoint": tmp_path / "run.ckpt"}
    rents = 30 * (np.arange(5)[:, None] != np.arange(6))
    qaptain.solve(small(0, 2, placement_cost=rents)[0], **options)
    found = qaptain.solve(problem, start=range(5), **options)
    assert found.cost == (travel.sum(axis=1) + 30 * moved.sum(axis=1)).min()


@pytest.mark.parametrize("room", ["Area m2", "area"])
def test_each_goes_only_where_its_area_fits(cli, room):
    Path("flow.csv").write_text("from,to,trips\nA,B,9\n")
    Path("who.csv").write_text("name;area\nA;20,5\nB;30\nC;\n")
    Path("rooms.csv").write_text(f"name,x,y,{room}\nR1,0,0,20.5\nR2,1,0,29\nR3,9,0,30\n")
    solve = "solve", "--flow", "flow.csv", "--facilities", "who.csv", "--coordinates", "rooms.csv"
    assert cli(*solve, "--json").json()["assignment"] == [1, 2, 0]
    assert '"B" may only take "R3"' in cli(*solve).out
    Path("who.csv").write_text("name,area\nA,20\nB,31\n")
    assert 'row 3, cell A3: "B" has an area of 31, but the largest' in cli(*solve).err
