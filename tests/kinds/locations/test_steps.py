"""The steps from a start, carried out one by one."""

import json
from collections import Counter
from itertools import groupby

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import as_given, matrices

import qaptain


def carried_out(solution, sizes=None, capacities=1):
    """Yield the layout after each step, with -1 for a facility that is parked."""
    at, where = solution.start.copy(), {x: k for k, x in enumerate(solution.locations)} | {None: -1}
    sizes = np.ones(len(at)) if sizes is None else np.array(sizes)
    room = np.broadcast_to(capacities, len(solution.locations))
    for name, source, target in solution.steps:
        i, there = solution.facilities.index(name), where[target]
        assert at[i] == where[source] != there
        at[i] = there
        assert there < 0 or sizes[at == there].sum() <= room[there]
        yield at.copy()
    assert at.tolist() == solution.assignment.tolist()


def circles(before, after):
    onward, count = {a: b for a, b in zip(before, after, strict=True) if a != b}, 0
    while onward:
        first, place = onward.popitem()
        while place in onward:
            place = onward.pop(place)
        count += place == first
    return count


def check_chains(solution, cost, layouts):
    """Each chain gains as much for each move as any later one would have in its place."""
    steps, now = solution.relocation, solution.start
    for layout, saved in zip(layouts, steps.step_savings, strict=True):
        whole = layout.min() >= 0
        assert saved == (pytest.approx(cost(now) - cost(layout)) if whole else None)
    numbered = groupby(zip(steps.step_chains, solution.steps, strict=True), lambda x: x[0])
    chains = [np.isin(solution.facilities, [x[0] for _, x in own]) for _, own in numbered]
    for k, chain in enumerate(chains):
        after = [np.where(own, solution.assignment, now) for own in chains[k:]]
        gains = [(cost(now) - cost(p)) / (p != now).sum() for p in after]
        assert gains[0] == pytest.approx(max(gains))
        now = np.where(chain, solution.assignment, now)


@settings(max_examples=150)
@given(
    st.integers(1, 12),
    st.integers(0, 4),
    st.sampled_from(["negative", "float"]),
    st.integers(0, 999),
)
def test_each_step_finds_its_place_free_and_only_circles_park(n, spare, kind, seed):
    rng = np.random.default_rng(seed)
    rents = rng.integers(30, size=(n, n + spare))
    problem = qaptain.Problem(*matrices(kind, n, seed, n + spare), placement_cost=rents)
    before, after = (rng.permutation(n + spare)[:n] for _ in range(2))
    solution = as_given(problem, after, before)
    check_chains(solution, problem.cost, list(carried_out(solution)))
    assert sum(target is None for *_, target in solution.steps) == circles(before, after)


@settings(max_examples=300)
@given(st.integers(2, 14), st.integers(2, 5), st.booleans(), st.integers(0, 999))
def test_shared_locations_are_never_overfilled(n, count, sized, seed):
    rng = np.random.default_rng(seed)
    sizes = rng.integers(1, 5 if sized else 2, n)
    before, after = rng.integers(count, size=(2, n))
    loads = np.max([np.bincount(p, sizes, count) for p in (before, after)], axis=0)
    capacities = loads + rng.integers(2, size=count)
    problem = qaptain.Problem(
        *matrices("asymmetric", n, seed, count), sizes=sizes, capacities=capacities
    )
    solution = as_given(problem, after, before)
    layouts, steps = list(carried_out(solution, sizes, capacities)), solution.relocation
    assert max(Counter(name for name, *_ in solution.steps).values(), default=0) <= 2
    for k in np.flatnonzero(np.diff(steps.step_chains, append=0)):
        assert steps.step_savings[k] == problem.cost(before) - problem.cost(layouts[k])


def test_a_chain_does_not_end_on_a_broken_rule():
    problem = qaptain.Problem(np.ones((3, 3)), 1 - np.eye(4), capacities=2, together=[(0, 1)])
    steps = as_given(problem, [1, 1, 3], [0, 0, 2]).relocation
    chain_of = {name: k for (name, *_), k in zip(steps.steps, steps.step_chains, strict=True)}
    assert chain_of["0"] == chain_of["1"]


@pytest.mark.parametrize("routing", ["shortest", "s-shape", "return"])
def test_a_warehouse_has_steps_too(routing):
    rng = np.random.default_rng(0)
    orders = [rng.choice(24, size).tolist() for size in rng.integers(1, 7, 60)]
    store = qaptain.SlottingProblem(orders, racks=(3, 5), routing=routing, items=range(24))
    start = rng.permutation(30)[:24]
    plan = qaptain.solve(store, start=start, iterations=5, seed=1)
    check_chains(plan, store.cost, list(carried_out(plan)))
    assert plan.relocation.step_savings[-1] == plan.saving > 0


def test_held_out_orders_measure_the_savings():
    rng = np.random.default_rng(0)
    orders = rng.integers(20, size=(50, 3)).tolist()
    store = qaptain.SlottingProblem(orders, racks=(3, 4), hold_out=0.2, items=range(20))
    plan = qaptain.solve(store, start=range(20), iterations=5, seed=1)
    before, after = (store.cost(p, orders=orders[40:]) for p in (plan.start, plan.assignment))
    assert plan.relocation.step_savings[-1] == 5 * (before - after)


def test_the_steps_are_saved_and_opened_again(tmp_path):
    names = {"facilities": ["=A", "B", "C"], "locations": list("xyzw"), "move_costs": [1, 2, 4]}
    solution = as_given(
        qaptain.Problem(*matrices("symmetric", 3, 0, 4), **names), [1, 0, 3], [0, 1, 2]
    )
    assert set(solution.steps) == {
        ("=A", "x", None),
        ("B", "y", "x"),
        ("=A", None, "y"),
        ("C", "z", "w"),
    }
    for name in "plan.json", "plan.xlsx":
        solution.save(tmp_path / name)
    saved = json.loads((tmp_path / "plan.json").read_text())
    assert saved["steps"] == list(map(list, solution.steps))
    (tmp_path / "bare.json").write_text(json.dumps(saved | {"problem": None}))
    assert qaptain.load(tmp_path / "bare.json").relocation == solution.relocation
    _, *rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Steps"].values
    assert [row[2:5] for row in rows] == [
        tuple(x or "(parking)" for x in s) for s in solution.steps
    ]
    assert [row[5] for row in rows] == saved["step_savings"] and rows[-1][6] == 7
