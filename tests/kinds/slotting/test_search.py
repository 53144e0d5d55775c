"""The search: its prices, its optima, its rules, and how it does on orders that it has not seen."""

import itertools
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from warehouses import ROUTINGS, family_orders, random_layout, random_store

import qaptain
from qaptain import InputError, SlottingProblem
from qaptain.core.request import BaseRequest
from qaptain.jit.compiler import kernel
from qaptain.kinds.slotting.search.kernels.detours import add_up_detours, fill_lane
from qaptain.kinds.slotting.search.kernels.structures import new_batch
from qaptain.kinds.slotting.search.method import SlotAnnealing
from qaptain.kinds.slotting.search.task import SlottingTask

BUILDINGS = [*((routing, False) for routing in ROUTINGS), ("shortest", True), ("sequence", True)]


def solved(store, iterations=400, **options):
    return qaptain.solve(store, iterations=iterations, seed=1, workers=1, **options)


@kernel
def price(ground, batch, stops, lines, stop_of, first, end, slots):
    for k in range(16):
        fill_lane(ground, batch, k, slots[k])
        batch.lane_bit[slots[k]] = 1 << k
    add_up_detours(ground, batch, stops, lines, stop_of, first, end, 0)


@pytest.mark.parametrize(("routing", "matrix"), BUILDINGS)
@pytest.mark.parametrize("racks", [(4, 5, 2), (150, 1)])
def test_the_kernel_prices_a_move_as_the_problem_does(routing, matrix, racks):
    """Among three stops, a tour that is the same both ways is found by insertion alone."""
    rng, longest = np.random.default_rng(2), 7 if routing != "shortest" else 2 if matrix else 3
    store, orders, _ = random_store(rng, routing, 14, 60, longest, racks, matrix)
    task = SlottingTask(BaseRequest(store, (1,)), store.popularity)
    for item in range(8):
        layout, batch = random_layout(rng, store), new_batch(task.ground)
        free = np.setdiff1d(np.flatnonzero(store.rules.capacities), layout)
        slots = np.r_[np.roll(layout, -item)[:6], rng.permutation(free)[:10]]
        stop_of = layout.astype(np.int32)[task.line_items]
        first, end = task.line_items.searchsorted([item, item + 1])
        stops = task.tours(task.orders, layout)[0]
        price(task.ground, batch, stops, task.lines, stop_of, first, end, slots)
        own, changes = [order for order in orders if item in order], []
        for slot in slots:
            swapped = np.where(layout == slot, layout[item], layout)
            swapped[item] = slot
            changes.append(store.cost(swapped, orders=own) - store.cost(layout, orders=own))
        assert (batch.costs[:16] - batch.costs[0]).tolist() == pytest.approx(changes, abs=0.02)


@pytest.mark.parametrize(("routing", "matrix"), BUILDINGS)
@settings(max_examples=6)
@given(seed=st.integers(0, 10**6))
def test_the_optimum_of_a_small_warehouse_under_any_rules(routing, matrix, seed):
    rng, rules, limits = np.random.default_rng(seed), {}, {}
    if rng.random() < 0.5:
        rules["move_costs"] = rng.integers(1, 12, 5)
    plain = random_store(np.random.default_rng(seed), routing, racks=(3, 1), matrix=matrix)[0]
    today = random_layout(rng, plain)
    if rng.random() < 0.5:
        rules |= {"fixed": {0: today[0]}, "forbidden": [(1, today[2]), (3, [today[1], today[4]])]}
    if rng.random() < 0.5:
        limits["max_moved"] = rng.integers(4)
    if "move_costs" in rules and rng.random() < 0.5:
        limits["budget"] = rng.integers(20)
    store, orders, walk = random_store(
        np.random.default_rng(seed), routing, racks=(3, 1), matrix=matrix, **rules
    )
    walk, fees, costs = cache(walk), rules.get("move_costs", np.zeros(5)), {}
    for layout in itertools.permutations(np.flatnonzero(store.rules.capacities).tolist(), 5):
        moved = layout != today
        if moved.sum() <= limits.get("max_moved", 5) and fees @ moved <= limits.get("budget", 99):
            if "fixed" not in rules or not (
                moved[0] or layout[1] == today[2] or layout[3] in today[[1, 4]]
            ):
                walks = (walk(frozenset(layout[i] for i in order)) for order in orders)
                costs[layout] = sum(walks) + fees @ moved
    plan = solved(store, start=today, **limits)
    assert plan.cost == pytest.approx(costs[tuple(plan.assignment)])
    assert plan.cost == pytest.approx(min(costs.values())) == store.cost(plan)
    assert not plan.optimal


@pytest.mark.parametrize("routing", ROUTINGS)
@pytest.mark.parametrize(("affinity", "at_most"), [(0, 1.005), (0.4, 1.0), (0.9, 0.8)])
def test_later_orders_walk_no_more_than_by_popularity(routing, affinity, at_most):
    orders = family_orders(120, 7000, affinity, 1)
    racks = {"racks": (5, 13), "routing": routing, "sequence": range(130), "items": range(120)}
    store, later = SlottingProblem(orders[:700], **racks), orders[700:]
    walks = [store.cost(x, orders=later) for x in (solved(store, 120), store.popularity.layout)]
    assert walks[0] <= at_most * walks[1]


def test_fitting_the_given_orders_walks_less_on_them_and_more_on_later_ones():
    orders = family_orders(200, 6000, 0, 2)
    store = SlottingProblem(orders[:300], racks=(8, 13), routing="s-shape", items=range(200))
    given, future = (solved(store, 100, method=SlotAnnealing(fit=x)) for x in ("given", "future"))
    assert given.cost < 0.95 * future.cost
    assert store.cost(given, orders=orders[300:]) > 1.02 * store.cost(future, orders=orders[300:])


def test_the_held_out_orders_have_no_say():
    seen = family_orders(60, 300, 0.5, 3)
    plans = [
        solved(SlottingProblem([*seen, *last], racks=(4, 8), items=range(60), hold_out=0.25), 30)
        for last in (family_orders(60, 100, 0.5, 4), [[59, 0]] * 100)
    ]
    assert plans[0].assignment.tolist() == plans[1].assignment.tolist()


@pytest.mark.parametrize("routing", ROUTINGS[:3])
def test_a_few_moves_save_more_than_moving_the_busiest_items(routing):
    orders, rng = family_orders(200, 4000, 0.4, 5), np.random.default_rng(5)
    store = SlottingProblem(orders[:2000], racks=(8, 13), routing=routing, items=range(200))
    today, best = random_layout(rng, store), store.popularity.layout
    greedy = today.copy()
    for item in np.argsort(-store.orders.picks(200), kind="stable"):
        trial = np.where(greedy == best[item], greedy[item], greedy)
        trial[item] = best[item]
        greedy = trial if (trial != today).sum() <= 30 else greedy
    plan = solved(store, 150, start=today, max_moved=30)
    assert len(plan.moved) <= 30
    assert store.cost(plan, orders=orders[2000:]) < store.cost(greedy, orders=orders[2000:])


def test_rules_hold_in_a_larger_warehouse():
    orders, rng = family_orders(90, 600, 0.6, 6), np.random.default_rng(6)
    chilled, zone = range(0, 90, 3), np.arange(96) >= 64
    bans = [(item, ~zone) for item in chilled]
    store = SlottingProblem(
        orders, racks=(4, 12), items=range(90), forbidden=bans, fixed={1: 95}, move_costs=20
    )
    today = random_layout(rng, store)
    plan = solved(store, 40, start=today, budget=1400)
    assert zone[plan.assignment[chilled]].all() and plan.assignment[1] == 95
    assert len(set(plan.assignment)) == 90 and len(plan.moved) <= 70
    assert plan.cost == store.walks(plan).sum() + 20 * len(plan.moved) < plan.start_cost
    with pytest.raises(InputError, match=r"The start breaks \d+ rules.* at most 5 may move"):
        solved(store, start=today, max_moved=5)


def test_nothing_moves_for_no_gain():
    store = SlottingProblem([["a"], ["b"]], racks=(2, 9, 3), items=list("abcdefghijklmnop"))
    today = [5, 40, *range(60, 74)]
    assert list(solved(store, 60, start=today).moved) == ["b"]


def test_a_search_can_be_repeated_stopped_at_a_target_and_resumed(tmp_path):
    store = SlottingProblem(family_orders(60, 300, 0.7, 7), racks=(4, 8), hold_out=0.2)
    whole, path = solved(store, 60), tmp_path / "search.ckpt"
    first = solved(store, 60, checkpoint=path, callback=lambda now: now.iterations > 5)
    assert first.iterations < 60
    assert solved(store, 60, checkpoint=path).assignment.tolist() == whole.assignment.tolist()
    target = (whole.cost + store.cost(store.popularity.layout)) / 2
    early = solved(store, 60, target=target)
    assert early.cost <= target and early.stop_reason == "target"
    assert whole.history[-1][1] == whole.cost == store.cost(whole)


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"iterations": 0}, {"iterations": 1}])
def test_the_shortest_search_gives_a_valid_layout(limit):
    store = SlottingProblem([["a"]], [[0, 2], [3, 0]], depot=1)
    assert qaptain.solve(store, **limit).location_of == {"a": "0"}


def test_a_huge_move_cost_buys_no_way_past_a_ban():
    """Item 0 must take the slot of item 1, which would pay anything to go back."""
    rules = {"forbidden": [(0, [0, 2, 3])], "move_costs": [1, 1e300, 1]}
    store = SlottingProblem([[0, 1], [2]], racks=(1, 2), **rules)
    assert solved(store, 80, start=[0, 1, 2]).assignment.tolist() == [1, 0, 2]
