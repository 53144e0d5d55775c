"""Every method against brute force, for each kind of data and each mix of constraints."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import KINDS, Case, assert_same_costs, matrices

import qaptain
from qaptain.kinds.assignment.methods import SEVERAL, SINGLE


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", SINGLE)
def test_each_method_finds_the_optimum(method, kind):
    case = Case.of(kind, 5 if method == "classic-bfo" else 7, 1)
    solution = qaptain.solve(case.problem(), method=method, seed=1, target=case.best())
    assert_same_costs(solution.cost, case.best())
    assert type(solution.cost) is (float if kind == "float" else int)


@pytest.mark.parametrize(("kind", "objectives"), [*zip(KINDS, itertools.cycle([2, 3, 5]))])
def test_forage_finds_the_whole_front(objectives, kind):
    case = Case.of(kind, 7, 2, objectives)
    front = qaptain.solve_pareto(case.problem(), iterations=40, seed=1, workers=1)
    assert_same_costs(sorted(front.costs.tolist()), case.front())


@pytest.mark.parametrize("method", SEVERAL)
def test_each_method_finds_a_small_front(method):
    case = Case.of("asymmetric", 5, 3, 2)
    iterations = 3 if "bfo" in method else 40
    front = qaptain.solve_pareto(case.problem(), method=method, iterations=iterations, seed=1)
    assert_same_costs(sorted(front.costs.tolist()), case.front())


def test_the_scale_of_an_objective_does_not_matter():
    case = Case.of("asymmetric", 8, 4, 2)
    case.flows[1] = case.flows[1] * 10**12 + 1
    front = qaptain.solve_pareto(case.problem(), iterations=40, seed=1, workers=1)
    assert_same_costs(sorted(front.costs.tolist()), case.front())


@st.composite
def constrained(draw, objectives):
    n, seed = draw(st.integers(1, 5)), draw(st.integers(0, 999))
    kind, rng = draw(st.sampled_from(KINDS)), np.random.default_rng(seed)
    capacities = draw(st.none() | st.lists(st.integers(0, 3), min_size=2, max_size=4))
    m = n + draw(st.integers(0, 2)) if capacities is None else len(capacities)
    own = draw(st.booleans())
    pairs = [matrices(kind, n, seed + k, m) for k in range(objectives)]
    placements = st.tuples(st.integers(0, n - 1), st.integers(0, m - 1))
    case = Case(
        flows=[flow for flow, _ in pairs],
        distances=[pairs[k * own][1] for k in range(objectives)],
        placement=rng.integers(-30, 60, (n, m)) if draw(st.booleans()) else None,
        capacities=capacities,
        maximize=draw(st.booleans()),
    )
    if (layouts := case.allowed()) and draw(st.booleans()):
        case.start = list(layouts[rng.integers(len(layouts))])
        case.max_moved = draw(st.none() | st.integers(0, n))
    case.fixed = dict(draw(st.lists(placements, max_size=2)))
    case.forbidden = tuple(draw(st.lists(placements, max_size=6)))
    return case


def solved(case, solve, **options):
    """Return the result, or None after checking that an impossible case is refused."""
    options |= {"start": case.start, "max_moved": case.max_moved, "seed": 0, "workers": 1}
    if case.allowed():
        return solve(case.problem(), **options)
    with pytest.raises(qaptain.InputError):
        solve(case.problem(), **options)
    return None


@settings(max_examples=400)
@given(constrained(1), st.sampled_from(["forage", "exact"]))
def test_constraints_hold_and_the_optimum_is_proven(case, method):
    if solution := solved(case, qaptain.solve, method=method):
        assert tuple(solution.assignment) in case.allowed()
        assert_same_costs(solution.cost, case.best())
        assert solution.optimal


@settings(max_examples=70)
@given(constrained(1), st.sampled_from(sorted(set(SINGLE) - {"forage", "exact"})))
def test_the_other_methods_keep_to_constraints_and_bounds(case, method):
    iterations = {"tabu": 2000, "bfo": 1, "classic-bfo": 1}.get(method, 70)
    if solution := solved(case, qaptain.solve, method=method, iterations=iterations):
        assert tuple(solution.assignment) in case.allowed()
        bound = solution.upper_bound if case.maximize else solution.lower_bound
        if bound is not None:
            assert (bound - case.best()) * (-1 if case.maximize else 1) <= 1e-9
        if solution.optimal:
            assert_same_costs(solution.cost, case.best())


@settings(max_examples=80)
@given(st.integers(2, 3).flatmap(constrained))
def test_constrained_fronts_are_whole(case):
    front = solved(case, qaptain.solve_pareto, iterations=8)
    if front is not None:
        assert set(map(tuple, front.assignments)) <= set(case.allowed())
        assert_same_costs(sorted(front.costs.tolist()), case.front())


@settings(max_examples=50)
@given(constrained(2), st.sampled_from(sorted(set(SEVERAL) - {"forage"})))
def test_the_other_pareto_methods_keep_to_constraints(case, method):
    front = solved(case, qaptain.solve_pareto, method=method, iterations=1)
    assert front is None or set(map(tuple, front.assignments)) <= set(case.allowed())


@settings(max_examples=60)
@given(constrained(2), st.sampled_from([(1, 3), (0, 2), (0.5, 0.25)]))
def test_a_weighted_sum_is_solved(case, weights):
    if solution := solved(case, qaptain.solve, weights=weights):
        sums = case.costs() @ np.array(weights)
        assert_same_costs(solution.cost, sums.max() if case.maximize else sums.min())
