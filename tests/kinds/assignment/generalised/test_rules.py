"""Sizes and rules between facilities, against brute force and published costs."""

import itertools
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import KINDS, assert_same_costs, matrices, plain_cost

import qaptain
from qaptain import Infeasible, InputError, Problem
from qaptain.kinds.assignment.generalised.formulation import GqapFormulation
from qaptain.kinds.assignment.model.request import Request
from qaptain.kinds.assignment.model.rules import Rule

pytestmark = pytest.mark.filterwarnings("ignore:Costs could overflow int64")
LINE = abs(np.arange(5) - np.arange(5)[:, None])


def keeps(p, given, start, max_moved, budget):
    """The rules, as the manual words them."""
    d, n = given["distance"], len(p)
    sizes = [Fraction(str(size)) for size in given["sizes"] or [1] * n]
    loads = [sum(size for size, at in zip(sizes, p, strict=True) if at == k) for k in range(len(d))]
    return (
        all(load <= room for load, room in zip(loads, given["capacities"], strict=True))
        and all(p[i] == k for i, k in given["fixed"].items())
        and all(p[i] != k for i, k in given["forbidden"])
        and all(len({p[i] for i in group}) == 1 for group in given["together"] + given["beside"])
        and all(load == 0 or load >= (given["at_least"] or 0) for load in loads)
        and all(max(Counter(p[i] for i in own).values()) <= k for own, k in given["at_most"])
        and (budget is None or given["move_costs"] @ np.not_equal(p, start) <= budget)
        and all(
            min(d[p[i], p[j]], d[p[j], p[i]]) >= least[0] if least else p[i] != p[j]
            for i, j, *least in given["apart"]
        )
        and all(max(d[p[i], p[j]], d[p[j], p[i]]) <= most for i, j, most in given["near"])
        and (max_moved is None or np.not_equal(p, start).sum() <= max_moved)
    )


@st.composite
def ruled(draw, objectives):
    n, m, seed = draw(st.integers(2, 5)), draw(st.integers(1, 4)), draw(st.integers(0, 999))
    kind, rng = draw(st.sampled_from(KINDS)), np.random.default_rng(seed)
    distance = matrices(kind, n, seed, m)[1]
    lengths = np.unique(abs(distance)).tolist()

    def pairs(most, *more):
        count = draw(st.integers(0, most))
        return [
            (*rng.choice(n, 2, replace=False).tolist(), *(rng.choice(x).item() for x in more))
            for _ in range(count)
        ]

    placements = st.tuples(st.integers(0, n - 1), st.integers(0, m - 1))
    given = {
        "flow": [matrices(kind, n, seed + k, m)[0] for k in range(objectives)],
        "distance": distance,
        "placement_cost": rng.integers(-30, 60, (n, m)) if draw(st.booleans()) else None,
        "sizes": rng.choice([0, 0.1, 0.9, 1, 2, 3], n).tolist() if draw(st.booleans()) else None,
        "capacities": rng.integers(1, 7, m).tolist(),
        "fixed": dict(draw(st.lists(placements, max_size=1))),
        "forbidden": draw(st.lists(placements, max_size=2)),
        "together": pairs(1),
        "apart": pairs(2) + pairs(draw(st.integers(0, 1)), lengths[: len(lengths) // 2 + 1]),
        "near": pairs(1, lengths[len(lengths) // 2 :]),
        "maximize": draw(st.booleans()),
        "beside": pairs(draw(st.integers(0, 1))),
        "at_least": draw(st.sampled_from([None, None, 2, 3])),
        "at_most": [
            (rng.choice(n, rng.integers(2, n + 1), replace=False).tolist(), draw(st.integers(1, 3)))
            for _ in range(draw(st.integers(0, 2)))
        ],
    }
    if draw(st.integers(0, 5)) == 0:
        given["placement_cost"] = 1e30 * (rng.random((n, m)) < 0.2)
    start, max_moved, budget = None, None, None
    if sum(given["capacities"]) >= n and draw(st.booleans()):
        start = rng.permutation(np.repeat(range(m), given["capacities"]))[:n].tolist()
        max_moved = draw(st.none() | st.integers(1, n))
        given["move_costs"] = rng.integers(1, 40, n) if draw(st.booleans()) else None
        budget = None if given["move_costs"] is None else draw(st.none() | st.integers(0, 90))
    return given, start, max_moved, budget


def all_costs(given, start, *limits):
    """Return the costs of each assignment that keeps the rules, negated if they are maximised."""
    n, sign, found = len(given["flow"][0]), -1 if given["maximize"] else 1, {}
    for p in itertools.product(range(len(given["distance"])), repeat=n):
        if keeps(p, given, start, *limits):
            fees = (
                0
                if given.get("move_costs") is None
                else int(given["move_costs"] @ np.not_equal(p, start))
            )
            found[p] = [
                sign * plain_cost(flow, given["distance"], p, given["placement_cost"]) + fees
                for flow in given["flow"]
            ]
    return found


def solved(solve, case, **options):
    given, start, max_moved, budget = case
    options |= {"start": start, "max_moved": max_moved, "budget": budget, "seed": 0, "workers": 1}
    if costs := all_costs(*case):
        return solve(Problem(**given), **options), costs
    with pytest.raises(InputError):
        solve(Problem(**given), **options)
    return None, costs


@settings(max_examples=400)
@given(ruled(1))
def test_every_mix_of_rules_gives_the_proven_optimum(case):
    solution, costs = solved(qaptain.solve, case)
    if solution:
        best = min(costs.values())
        assert_same_costs(costs[tuple(solution.assignment)], best)
        assert_same_costs([-solution.cost if case[0]["maximize"] else solution.cost], best)
        assert (solution.optimal, solution.problem.cost(solution)) == (True, solution.cost)


@settings(max_examples=100)
@given(st.integers(2, 3).flatmap(ruled))
def test_every_mix_of_rules_gives_the_whole_front(case):
    front, costs = solved(qaptain.solve_pareto, case, iterations=6)
    if front is not None:
        found = np.array([costs[tuple(p)] for p in front.assignments])
        for point in np.array(list(costs.values())):
            assert (
                (found <= point + 1e-9 * abs(point) * (found.dtype.kind == "f")).all(axis=1).any()
            )
        assert_same_costs(front.costs * (-1 if case[0]["maximize"] else 1), found)


@settings(max_examples=25)
@given(st.integers(0, 999))
def test_the_annealing_counts_the_new_limits_as_the_problem_does(seed):
    """These are too large to prove, so only a walk that keeps count can end on a valid plan."""
    rng, n = np.random.default_rng(seed), 45
    start, fees = np.arange(n) % 9, rng.random(n)
    groups = [(rng.choice(n, 9, replace=False).tolist(), 3) for _ in range(4)]
    rules = {"capacities": 7, "at_least": 4, "at_most": groups, "beside": [(0, 9), (1, 10, 19)]}
    problem = Problem(matrices("sparse", n, seed)[0], 1 - np.eye(9), move_costs=fees, **rules)
    found = qaptain.solve(problem, start=start, budget=9, iterations=8, seed=seed, workers=1)
    p, loads = found.assignment, np.bincount(found.assignment)
    assert set(loads) <= {0, 4, 5, 6, 7} and fees @ (p != start) <= 9
    assert all(np.bincount(p[members]).max() <= 3 for members, _ in groups)
    assert found.cost < found.start_cost


def wedding():
    """120 guests, whose likings and rules all fit one hidden plan for 15 full tables."""
    rng = np.random.default_rng(0)
    table = rng.permutation(120) % 15
    liking = np.triu((table[:, None] == table) * rng.integers(1, 9, (120, 120)), 1)
    together = [np.flatnonzero(table == k)[: 2 + k % 3].tolist() for k in range(15)]
    apart = [(i, i + 1) for i in range(0, 60, 2) if table[i] != table[i + 1]]
    return liking, {
        "distance": 1 - np.eye(15, dtype=int),
        "capacities": 8,
        "together": together,
        "apart": apart,
    }


def test_a_hidden_seating_plan_is_found():
    liking, rules = wedding()
    assert qaptain.solve(Problem(liking, **rules), seed=1, target=0).cost == 0


@pytest.mark.parametrize("objectives", [1, 2])
def test_a_search_with_rules_resumes_exactly(objectives, tmp_path):
    flows = [matrices("sparse", 120, seed)[0] for seed in range(objectives)]
    problem, solve = (
        Problem(flows, **wedding()[1]),
        [qaptain.solve, qaptain.solve_pareto][objectives - 1],
    )
    options = {"iterations": 30, "seed": 1, "workers": 2}
    whole = solve(problem, **options)
    options["checkpoint"] = tmp_path / "run.ckpt"
    assert solve(problem, callback=lambda now: now.iterations > 5, **options).iterations < 30
    resumed = solve(problem, **options)
    assert (resumed.moves, np.sum(resumed.costs)) == (whole.moves, np.sum(whole.costs))
    with pytest.raises(InputError, match="another problem"):
        solve(Problem(flows, **wedding()[1] | {"apart": None}), **options)


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        (
            {"together": ["a", "b", "c"], "capacities": 2},
            '"a", "b", "c" must be on one.*take 3.*more than 2',
        ),
        ({"apart": [("a", "b", 5)]}, '"a" and "b" must be at least 5 apart, but no locations'),
        ({"near": [("a", "b", 0.5)]}, "at most 0.5 apart, but no locations are so near"),
        (
            {"together": [("a", "b"), ("b", "c")], "apart": [("a", "c")], "capacities": 3},
            "different locations, but.*one location",
        ),
        (
            {"sizes": [3, 1, 1, 1], "capacities": 2},
            '"a" takes 3, but no location holds more than 2',
        ),
        ({"sizes": 2}, "sizes add up to 8, but the capacities only to 5"),
        ({"sizes": 2, "capacities": [3, 3, 3, 0, 0]}, "cannot be packed"),
        ({"at_least": 3, "capacities": 3}, "none or at least 3"),
        ({"at_most": [("abc", 1)]}, "should be some facilities and a number"),
        ({"at_most": [(list("abc"), 0)]}, "1 or more"),
        (
            {"at_most": [(list("abc"), 1)], "together": [("a", "b")], "capacities": 2},
            'At most 1 of.*but "a" and "b" must be on one',
        ),
        ({"beside": [("a", "b"), ("a", "c"), ("a", "d")]}, '"a" has two neighbours'),
        ({"beside": [("a", "b", "c"), ("c", "a")]}, "close a circle"),
        ({"shape": "oval"}, "round or long"),
        ({"near": [("a", "b")]}, "greatest distance"),
        ({"apart": [("a", "a")]}, "each named once"),
        ({"apart": [("a", "x")]}, '"x" is not among'),
        ({"sizes": [1, 1, 1, -1]}, 'size of "d"'),
    ],
)
def test_a_clash_or_a_bad_rule_is_named(rules, message):
    with pytest.raises(InputError, match=message):
        qaptain.solve(Problem(LINE[:4, :4], LINE, facilities=list("abcd"), **rules))


def test_a_clash_names_only_the_rules_that_it_needs():
    near, apart = [("a", "b", 1), ("c", "d", 3), ("b", "c", 1)], [("a", "c", 3), ("b", "d")]
    problem = Problem(
        LINE[:4, :4], LINE, facilities=list("abcd"), near=near, apart=apart, fixed={"d": 0}
    )
    with pytest.raises(InputError) as caught:
        qaptain.solve(problem)
    assert (str(caught.value).count(" must "), '"d"' in str(caught.value)) == (3, False)


def test_where_no_clash_can_be_shown_the_closest_layout_is_described(monkeypatch):
    monkeypatch.setattr("qaptain.kinds.assignment.generalised.feasibility._MOST_ENTRIES", 0)
    problem = Problem(LINE, LINE[:2, :2], capacities=3, apart=[(0, 1), (1, 2), (2, 0)])
    with pytest.raises(Infeasible, match="must be on different locations") as caught:
        qaptain.solve(problem, iterations=3)
    assert len(caught.value.broken) == 1


def test_the_integer_programme_has_a_last_try_when_annealing_finds_nothing(monkeypatch):
    """With no first layout and no iterations, only that stage can find the one valid packing."""
    monkeypatch.setattr(GqapFormulation, "__init__", crowded(GqapFormulation.__init__))
    problem = Problem(LINE[:4, :4], LINE[:2, :2], sizes=[3, 2, 2, 3], capacities=[6, 4])
    found = qaptain.solve(problem, iterations=0, seed=1)
    assert (found.assignment.tolist(), found.iterations) == ([0, 1, 1, 0], 0)
    assert (found.stop_reason, found.time_limit) == ("iterations", None)


def crowded(initialise):
    def begin_with_all_on_one_location(self, request, *more):
        initialise(self, request, *more)
        self.fallback = np.zeros(len(request.problem.facilities), int)

    return begin_with_all_on_one_location


def test_a_rule_that_the_kernels_do_not_know_is_an_error():
    class Opposite(Rule):
        test = "OPPOSITE"

        def allows(self, here, there, distance):
            return here + there == 4

    problem = Problem(LINE, LINE, apart=[(0, 1)])
    problem.constraints = replace(problem.constraints, between=(Opposite((0, 1)),))
    with pytest.raises(NotImplementedError, match="OPPOSITE"):
        qaptain.solve(problem)


@pytest.mark.parametrize("method", ["tabu", "exact", "bfo"])
def test_a_method_that_cannot_honour_a_rule_says_so(method):
    with pytest.raises(InputError, match=f'"{method}" cannot honour'):
        qaptain.solve(Problem(LINE, LINE, apart=[(0, 1, 2)]), method=method)


def test_a_saved_result_keeps_its_rules_and_evaluate_lists_those_broken(cli, tmp_path):
    rules = {"sizes": [2, 1, 1], "capacities": 2, "apart": [(0, 1, 3)], "move_costs": 7}
    solution = qaptain.solve(Problem(1 + LINE[:3, :3], LINE, **rules), start=[0, 3, 4])
    solution.save(tmp_path / "saved.json")
    loaded = qaptain.load(tmp_path / "saved.json")
    assert (loaded.format, loaded.problem.cost(loaded)) == (2, solution.cost)
    (tmp_path / "bad.json").write_text("[1, 1, 2]")
    found = cli("evaluate", "saved.json", "bad.json", "--json").json()
    assert found["broken"] == [
        '"1" holds only 2, but "0", "1" take 3',
        '"0" and "1" must be at least 3 apart',
    ]
    assert cli("report", "saved.json").status == 0


def test_a_first_layout_that_cannot_keep_the_rules_breaks_few():
    from qaptain.kinds.assignment.generalised.feasibility import _greedy
    from qaptain.kinds.assignment.generalised.packing import Packing

    rng = np.random.default_rng(0)
    apart = [(i, j) for i in range(60) for j in range(i) if rng.random() < 0.5]
    problem = qaptain.Problem(np.ones((60, 60)), 1 - np.eye(6), capacities=10, apart=apart)
    packing = Packing.of(problem.constraints, Request(problem))
    layout = _greedy(packing)[0][packing.item]
    by_chance = len(apart) * 9 / 59
    assert len(problem.constraints.breaches(layout)) < 0.75 * by_chance


def test_a_large_group_is_placed_in_one_step_a_member(monkeypatch):
    from qaptain.kinds.assignment.generalised.feasibility import first_layout
    from qaptain.kinds.assignment.model.rules import FarApart

    n, line = 200, abs(np.arange(600) - np.arange(600)[:, None])
    problem, calls, allows = Problem(np.eye(n), line, apart=[(*range(n), 2)]), [], FarApart.allows
    monkeypatch.setattr(FarApart, "allows", lambda *given: calls.append(1) or allows(*given))
    found = first_layout(Request(problem), 1)
    assert (found.feasible, np.diff(np.sort(found.assignment)).min()) == (True, 2)
    assert len(calls) <= n
