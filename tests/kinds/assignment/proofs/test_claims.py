"""Every claim against brute force in exact arithmetic, over mixed magnitudes."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mixed_magnitudes import assert_honest, exact, mixed, solved
from support import Case, matrices

import qaptain

pytestmark = pytest.mark.filterwarnings("ignore:Costs could overflow int64")


@settings(max_examples=200)
@given(mixed())
def test_the_default_finds_and_proves_the_optimum(case):
    if allowed := case.allowed():
        solution = solved(case)
        assert tuple(solution.assignment) in allowed
        assert assert_honest(case, solution, min(exact(case, p) for p in allowed), 1e-11)
        assert solution.optimal


@settings(max_examples=200)
@given(mixed(), st.sampled_from(["exact", "tabu", "hybrid-ga"]), st.sampled_from([1, 3, 50]))
def test_no_claim_is_false_even_where_nothing_can_be_enumerated(case, method, iterations):
    if allowed := case.allowed():
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(
                "qaptain.kinds.assignment.proofs.claims.enumerated_optimum", lambda _: None
            )
            solution = solved(case, method=method, iterations=iterations)
        assert_honest(case, solution, min(exact(case, p) for p in allowed))


@pytest.mark.parametrize("huge", [1e13, 1e30, 2**62])
@pytest.mark.parametrize("n", [11, 24])
def test_a_huge_number_acts_as_the_rule_that_it_stands_for(n, huge):
    flow, distance = matrices("sparse", n, 0)
    if isinstance(huge, float):
        flow, distance = flow / 7, distance / 3
    plain = qaptain.solve(qaptain.Problem(flow, distance), iterations=100, seed=1)
    rent = np.zeros_like(flow)
    rent[0, plain.assignment[0]] = huge
    ruled, priced = (
        qaptain.solve(qaptain.Problem(flow, distance, **how), iterations=150, seed=1)
        for how in ({"forbidden": rent > 0}, {"placement_cost": rent})
    )
    assert (priced.cost, priced.optimal) == (pytest.approx(ruled.cost), n == 11)
    assert priced.history[-1][1] == pytest.approx(priced.cost)


@pytest.mark.parametrize("huge", [1e13, 1e30, 2**62])
def test_a_huge_flow_leaves_the_rest_as_good_as_it_can_be(huge):
    flow = matrices("asymmetric", 10, 0)[0].astype(type(huge))
    distance = 1 + matrices("asymmetric", 10, 1)[1] + ~np.eye(10, k=9, dtype=bool)
    distance[0, 9], flow[3, 4] = 1, 0  # the one shortest distance
    pinned = qaptain.Problem(flow, distance, fixed={3: 0, 4: 9})
    flow[3, 4] = huge
    solution = qaptain.solve(qaptain.Problem(flow, distance), start=[1, 2, 3, 0, 9, 4, 5, 6, 7, 8])
    assert (pinned.cost(solution), solution.optimal) == (qaptain.solve(pinned).cost, True)


def test_a_target_is_met_by_the_true_cost_alone():
    flow, distance = matrices("float", 20, 0)
    rent = np.zeros((20, 20))
    rent[:2, 1:] = 1e30  # two facilities, and one place for them
    problem = qaptain.Problem(flow, distance, placement_cost=rent)
    solution = qaptain.solve(problem, target=1e20, iterations=5)
    assert (solution.stop_reason, solution.cost) == ("iterations", 1e30)
    assert qaptain.solve(problem, target=1.5e30, iterations=500).stop_reason == "target"


@pytest.mark.parametrize("huge", [1e13, 1e30])
def test_a_front_is_whole_beside_a_huge_distance(huge):
    flows = [matrices("sparse", 7, seed)[0] / 7 for seed in (1, 2)]
    distance = matrices("float", 7, 0)[1]
    distance[2, 5] = huge
    case = Case(flows, [distance] * 2)
    front = qaptain.solve_pareto(case.problem(), iterations=40, seed=1, workers=1)
    np.testing.assert_allclose(front.costs, case.front())


def test_small_terms_decide_where_huge_entries_are_in_every_good_cost():
    for seed in range(6):
        flow, distance = np.random.default_rng(seed).integers(0, 640, (2, 6, 6)) / 64
        flow[1, 0], distance[4, 2] = 1e22, 1e19
        found = qaptain.solve(qaptain.Problem(flow, distance, maximize=True), seed=1, workers=1)
        exact = np.frompyfunc(int, 1, 1)(64 * np.array([flow, distance]))
        costs = {
            p: (exact[0] * exact[1][np.ix_(p, p)]).sum() for p in itertools.permutations(range(6))
        }
        assert found.optimal is True
        assert costs[tuple(found.assignment)] == max(costs.values())
