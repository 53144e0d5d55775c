"""Each routing's walk, against pacing it out and against trying every tour."""

import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from warehouses import ROUTINGS, rack_ways, random_layout, random_orders, random_store

import qaptain
from qaptain import InputError, SlottingProblem
from qaptain.kinds.slotting.view.routes import rack_route

RACKS = st.tuples(st.integers(1, 6), st.integers(1, 7), st.integers(1, 2))


@pytest.mark.parametrize("routing", ROUTINGS)
@settings(max_examples=40)
@given(seed=st.integers(0, 10**6), racks=RACKS)
def test_walks_in_racks(routing, seed, racks):
    rng = np.random.default_rng(seed)
    store, orders, walk = random_store(rng, routing, min(2 * np.prod(racks), 12), 8, 6, racks)
    layout = random_layout(rng, store)
    expected = [walk(layout[order].tolist()) for order in orders]
    assert store.walks(layout).tolist() == pytest.approx(expected)
    assert store.cost(layout) == pytest.approx(sum(expected))
    assert store.cost(layout, orders=orders[2:5]) == pytest.approx(sum(expected[2:5]))
    for order, length in zip(orders, expected, strict=True):  # and so is the line that is drawn
        corners = rack_route(store.picker, store.picker.building, layout[order])
        assert abs(np.diff(corners, axis=0)).sum() == pytest.approx(length)


@pytest.mark.parametrize("routing", ["shortest", "sequence"])
@settings(max_examples=25)
@given(seed=st.integers(0, 10**6))
def test_walks_on_one_way_distances(routing, seed):
    rng = np.random.default_rng(seed)
    store, orders, walk = random_store(rng, routing, 9, 8, 6, (2, 3), matrix=True)
    layout = random_layout(rng, store)
    assert store.walks(layout).tolist() == [walk(layout[order].tolist()) for order in orders]


@pytest.mark.parametrize("racks", [(7, 9), (12, 3), (3, 20)])
def test_two_exact_methods_agree_up_to_12_stops_and_longer_tours_are_close(racks):
    rng, ways = np.random.default_rng(1), rack_ways(*racks)
    orders = random_orders(rng, 60, 150, 40)
    by_aisles = SlottingProblem(orders, racks=racks)
    by_matrix = SlottingProblem(orders, ways, depot=len(ways) - 1)
    layout, short = random_layout(rng, by_aisles), np.array([len(x) <= 12 for x in orders])
    exact, found = by_aisles.walks(layout), by_matrix.walks(layout)
    assert 12 in map(len, orders) and found[short].tolist() == exact[short].tolist()
    assert (found >= exact).all() and found[~short].sum() < 1.02 * exact[~short].sum()
    assert by_matrix.cost(layout, orders=[x[::-1] for x in orders]) == found.sum()


def test_a_long_tour_finds_a_one_way_loop():
    rng = np.random.default_rng(0)
    place = rng.permutation(31)
    store = SlottingProblem([range(30)], (place - place[:, None]) % 31, depot=0)
    assert store.cost(np.arange(1, 31)) == 31


def test_slots_are_numbered_and_named_as_the_manual_says():
    store = SlottingProblem([["a"]], racks=(16, 48), routing="return")
    slot = (2 * 48 + 9) * 2 + 1
    assert store.locations[slot] == "A03-10-R"
    assert {store.cost({"a": x}) for x in (slot, "A03-10-R", "3 10 r", str(slot))} == {2 * (6 + 10)}
    high = SlottingProblem([["a"]], racks="2x3x4")
    assert high.locations[((1 * 3 + 2) * 2 + 0) * 4 + 3] == "A02-03-L4"
    with pytest.raises(InputError, match='"A02-03-L" is not among the slots, which run from A01'):
        high.cost({"a": "A02-03-L"})


def test_items_that_are_listed_twice_or_never():
    store = SlottingProblem([["a", "b", "a"], [], ["b"]], racks=(1, 3), items=["c", "b"])
    assert store.facilities == ("c", "b", "a")
    assert (store.cost([0, 2, 4]), type(store.cost([0, 2, 4]))) == (6 + 4, int)
    assert sorted(qaptain.solve(store, iterations=50).assignment[1:]) == [0, 1]


def test_the_held_out_orders_are_the_last_and_still_count_in_the_cost():
    store = SlottingProblem([["a"]] * 8 + [["b"]] * 2, racks=(1, 2), hold_out=0.2)
    assert (len(store.searched), len(store.held_out), store.cost([0, 2])) == (8, 2, 8 * 2 + 2 * 4)


LINE = [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
CUT = nx.Graph([("Desk", "A"), ("B", "C")])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"racks": (1, 1), "items": "xyz"}, "items must be a list"),
        ({"racks": (1, 1), "items": ["x"]}, "There are 3 items but only 2 slots"),
        ({"distance": LINE, "depot": 0, "items": ["x"]}, "There are 3 items but only 2 slots"),
        (
            {"distance": dict(nx.shortest_path_length(CUT)), "depot": "Desk"},
            '2 of the 3 slots cannot be reached from the depot "Desk" and back: "B", "C"',
        ),
        ({"distance": [[0, 1, 1], [1, 0, -2], [1, 1, 0]], "depot": 0}, 'from "1" to "2" is -2'),
        ({"distance": LINE}, "There is no depot"),
        ({"distance": LINE, "depot": "Dock"}, '"Dock" is not among the locations'),
        ({"distance": LINE, "depot": 0, "routing": "S-Shape"}, "s-shape goes by aisles"),
        ({"distance": LINE, "depot": 0, "fixed": {"a": 0}}, '"a" on "0", which is the depot'),
        ({"distance": CUT, "depot": "Desk"}, "the way between every two locations"),
        ({}, "Give the building in one way"),
        ({"racks": (2, 2), "depot": 3}, "Give the building in one way"),
        ({"racks": (2, 0)}, "The racks cannot be"),
        ({"racks": 16}, "The racks cannot be"),
        ({"racks": (1000, 1000)}, "2,000,000 slots is past the limit of 200,000"),
        ({"racks": (2, 2), "aisle_pitch": 0}, "aisle pitch must be a length above 0"),
        ({"racks": (2, 2), "routing": "retrun"}, 'Did you mean "return"'),
        ({"racks": (2, 2), "routing": "sequence"}, "needs a number for each slot"),
        ({"racks": (1, 1), "routing": "sequence", "sequence": {0: 1}}, 'no number for "A01-01-R"'),
        ({"racks": (2, 2), "hold_out": 20}, "under 1, not"),
        ({"racks": (2, 2), "fixed": {"a": 1, "b": 1}}, "holds only one item"),
        ({"racks": (2, 2), "fixed": {"a": 1}, "forbidden": [("a", 1)]}, "both fixed to and forb"),
        ({"racks": (1, 1), "forbidden": [("a", 0), ("b", 0)]}, "leave 1 slot for 2 items"),
        ({"racks": (2, 2), "orders": []}, "no order has an item"),
        ({"racks": (2, 2), "orders": ["ab"]}, r"orders\[0\] is"),
        ({"racks": (2, 2), "orders": [["a", float("nan")]]}, "nan is no item"),
        ({"racks": (99, 99), "orders": [range(5001)]}, "past the limit of 5,000"),
    ],
)
def test_what_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        SlottingProblem(**{"orders": [["a", "b"]]} | arguments)


def test_other_orders_may_not_bring_items_without_a_slot():
    with pytest.raises(InputError, match='orders: "c" is not among the items'):
        SlottingProblem([["a", "b"]], racks=(1, 1)).cost([0, 1], orders=[["c"]])


@settings(max_examples=150)
@given(seed=st.integers(0, 10**6))
def test_bans_are_refused_just_when_no_layout_keeps_them(seed):
    rng = np.random.default_rng(seed)
    banned = (rng.random((4, 6)) < 0.55)[rng.integers(4, size=5)]
    layouts = np.array(list(itertools.permutations(range(6), 5)))
    possible = (~banned[np.arange(5), layouts]).all(axis=1).any()
    try:
        store = SlottingProblem([range(5)], racks=(1, 3), forbidden=banned)
    except InputError:
        assert not possible
    else:
        for layout in (
            store.popularity.layout,
            store.rules.placed(*map(rng.permutation, (5, 6)), layouts[7]),
        ):
            assert len(set(layout)) == 5 and not banned[np.arange(5), layout].any()
