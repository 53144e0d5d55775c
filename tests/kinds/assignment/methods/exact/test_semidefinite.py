"""The relaxations and the branching on them, against brute force."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mixed_magnitudes import assert_honest, exact, mixed, solved
from support import KINDS, Case, colony_of, matrices

import qaptain
from qaptain.kinds.assignment.methods.exact import branch_and_bound, node_search
from qaptain.kinds.assignment.methods.exact.convex_bound import ConvexBound
from qaptain.kinds.assignment.methods.exact.orbits import orbit_labels
from qaptain.kinds.assignment.methods.exact.semidefinite import Relaxation
from qaptain.kinds.assignment.methods.exact.subproblems import Node, subproblem_of

pytestmark = pytest.mark.filterwarnings("ignore:Costs could overflow int64")


@st.composite
def colonies(draw):
    """A small task's colony, all its assignments, and their costs."""
    n, spare, seed = draw(st.integers(3, 5)), draw(st.integers(0, 2)), draw(st.integers(0, 999))
    flow, distance = matrices(draw(st.sampled_from(KINDS)), n, seed, n + spare)
    rent = np.random.default_rng(seed).integers(-9, 50, (n, n + spare))
    case = Case([flow], [distance], rent, forbidden=((0, 1), (2, 0))[: draw(st.integers(0, 2))])
    colony = colony_of(case.problem())
    rows = np.array(list(itertools.permutations(range(n + spare))))
    if (banned := colony.task.banned) is not None:
        rows = rows[~banned[np.arange(n + spare), rows].any(axis=1)]
    return colony, rows, colony.task.costs(rows)[:, 0]


@settings(max_examples=60)
@given(colonies(), st.sampled_from([0, 1, 7, 60]))
def test_every_placements_bound_holds_wherever_the_iteration_stops(drawn, steps):
    colony, rows, costs = drawn
    data, warm = branch_and_bound.bound_data(colony.task), None
    node = Node(-np.inf, np.full(len(data.linear), -1), np.zeros(data.linear.shape, bool))
    ceiling = 2.0 * abs(costs).max() + 4 * data.negative
    for _ in "root", "child":
        part = subproblem_of(data, node)
        relaxation = Relaxation(part, ceiling, warm)
        for _ in range(steps):
            relaxation.step()
        bound, bounds = relaxation.bounds(colony.run.halt)
        assert bound <= costs.min()
        for (i, a), own in np.ndenumerate(bounds):
            there = rows[:, part.facilities[i]] == part.locations[a]
            assert own <= costs[there].astype(float).min(initial=np.inf)
        warm, node.placed[1] = relaxation.warm_start(), rows[0, 1]
        rows, costs = (x[rows[:, 1] == rows[0, 1]] for x in (rows, costs))


@settings(max_examples=60)
@given(colonies())
def test_the_convex_bound_holds_at_every_step(drawn):
    colony, _, costs = drawn
    state = ConvexBound().start(colony)
    for _ in range(15):
        ConvexBound().advance(colony, state)
    assert colony.bound <= costs.min()


@settings(max_examples=100)
@given(st.integers(1, 6), st.integers(0, 9999), st.sampled_from([0.15, 0.5]))
def test_orbits_are_those_of_all_relabellings(n, seed, density):
    rng = np.random.default_rng(seed)
    edges, colours = (rng.random((n, n)) < density).astype(int), (rng.random(n) < 0.2).astype(int)
    edges = (edges | edges.T * (seed % 2)) * ~np.eye(n, dtype=bool)
    joined = np.zeros((n, n), bool)
    for p in map(np.array, itertools.permutations(range(n))):
        joined[np.arange(n), p] |= (edges[p][:, p] == edges).all() and (colours[p] == colours).all()
    labels = orbit_labels(edges, colours)
    assert (labels[:, None] == labels).tolist() == joined.tolist()


@pytest.fixture(scope="module")
def relaxation_alone():
    """Leave a small task to the relaxation: no heuristic, no enumeration, and early branching."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(branch_and_bound, "is_tiny", lambda task: False)
        patch.setattr(branch_and_bound, "advance_proof", lambda *_: None)
        patch.setattr(node_search, "_TRIAL", 0)
        patch.setattr(node_search, "_STEPS", 2)
        patch.setattr(node_search, "_MOST_ROOT_LOOKS", 2)
        patch.setattr(node_search, "_MOST_LOOKS", 1)
        patch.setattr(qaptain.methods.Exact, "_search", lambda *_: None)
        patch.setattr("qaptain.kinds.assignment.proofs.claims.enumerated_optimum", lambda _: None)
        yield


@settings(max_examples=50)
@given(case=mixed((4, 5)), iterations=st.sampled_from([2, 10, 1000]))
def test_no_claim_is_false_over_mixed_magnitudes(relaxation_alone, case, iterations):
    if allowed := case.allowed():
        solution = solved(case, method="exact", iterations=iterations)
        assert tuple(solution.assignment) in allowed
        assert_honest(case, solution, min(exact(case, p) for p in allowed))


@settings(max_examples=10)
@given(seed=st.integers(0, 9999), shape=st.sampled_from([(2, 3), (1, 7)]))
@pytest.mark.parametrize("rule", ["none", "bans", "max_moved"])
def test_symmetry_loses_no_optimum(relaxation_alone, rule, seed, shape):
    rng, cells = np.random.default_rng(seed), np.argwhere(np.ones(shape))
    kinds = rng.integers(3, size=6)  # facilities of one kind are twins
    flow = rng.integers(-1, 5, (3, 3))[kinds][:, kinds] + np.roll(np.eye(6, dtype=int), 1, 0) * (
        seed % 2
    )
    case = Case([flow], [abs(cells[:, None] - cells).sum(axis=2)])
    if rule == "bans":
        case.forbidden = tuple((i, place) for i in rng.integers(6, size=2) for place in range(3))
    if rule == "max_moved":
        case.start, case.max_moved = rng.permutation(6).tolist(), int(rng.integers(2, 5))
    solution = solved(case, method="exact")
    assert (solution.cost, solution.optimal) == (case.best(), True)
