"""Walks, doors and costs, against Dijkstra on a grid, brute force and published layouts."""

import csv
import itertools
import json

import numpy as np
import pytest
import shapely
from halls import plain_distances, shape, walks
from hypothesis import given, settings
from hypothesis import strategies as st
from support import SHARED

from qaptain import FloorProblem
from qaptain.kinds.floor.model.boxes import boxes_of, covered_area
from qaptain.kinds.floor.model.walks import Walks

tangles = st.lists(
    st.tuples(st.integers(0, 9), st.integers(0, 9), st.integers(1, 8), st.integers(1, 8)),
    min_size=1,
    max_size=7,
)


@settings(max_examples=150)
@given(tangles, st.integers(0, 999))
def test_walks_are_the_shortest_in_any_tangle_of_aisles(aisles, seed):
    aisles, rng = np.array(aisles, float) / 10, np.random.default_rng(seed)
    holders = aisles[rng.integers(len(aisles), size=8)]
    points = holders[:, :2] + holders[:, 2:] * rng.choice([0, 0.3, 0.5, 1], (8, 2))
    true, found = walks(aisles, points), Walks(aisles, 1e-7).between(points)
    np.testing.assert_allclose(found[true < np.inf], true[true < np.inf], atol=1e-6)


@settings(max_examples=150)
@given(tangles)
def test_aisles_are_one_network_if_a_square_of_their_width_can_go_everywhere(aisles):
    union, network = (
        shapely.union_all([shape(*x) for x in aisles]),
        Walks(np.array(aisles, float), 1e-6),
    )
    centres = union.buffer(1e-3 - network.narrowest / 2, join_style="mitre")
    assert len(set(network.pieces)) == len(shapely.get_parts(centres))
    assert covered_area(boxes_of(np.array(aisles))) == union.area


@pytest.mark.parametrize("seed", range(6))
def test_the_chosen_doors_are_the_best_of_all(seed):
    """Each of four blocks has aisles on all sides. Its doors are tried at corners and middles."""
    rng = np.random.default_rng(seed)
    aisles = [(0, y, 26, 2) for y in (0, 9, 20)] + [(x, 0, 2, 22) for x in (0, 14, 24)]
    rooms = np.array([(x, y, w, h) for x, w in ((2, 12), (16, 8)) for y, h in ((2, 7), (11, 9))])
    flow = rng.integers(0, 20, (4, 4)) * (1 - np.eye(4))
    floor = FloorProblem(flow, rooms[:, 2] * rooms[:, 3], 26, 22, aisles=aisles)
    ways = np.array([x for x in itertools.product((0, 0.5, 1), repeat=2) if x != (0.5, 0.5)])
    doors = (rooms[:, None, :2] + ways * rooms[:, None, 2:]).reshape(-1, 2)
    apart = plain_distances(rooms.repeat(8, axis=0), aisles, doors)
    choices = np.array(list(itertools.product(*np.arange(32).reshape(4, 8))))
    best = (flow * apart[choices[:, :, None], choices[:, None]]).sum(axis=(1, 2)).min()
    assert floor.cost(rooms) == pytest.approx(best)


def test_doors_with_very_many_choices_are_at_least_each_the_best_given_the_others():
    aisles = [(0, 7 * k, 30, 2) for k in range(5)] + [(7 * k, 0, 2, 30) for k in range(5)]
    rooms = np.array([(2 + 7 * i, 2 + 7 * j, 5, 5) for i in range(4) for j in range(4)], float)
    floor = FloorProblem(np.random.default_rng(0).random((16, 16)) ** 8, 25, 30, 30, aisles=aisles)
    doors, cost = floor.layout(floor.checked(rooms, "rooms")).doors, floor.cost(rooms)
    for i, way in itertools.product(range(16), [(0, 2.5), (5, 2.5), (2.5, 0), (2.5, 5)]):
        other = doors.copy()
        other[i] = rooms[i, :2] + way
        assert floor.cost(rooms, doors=other) >= cost - 1e-9


@pytest.mark.skipif(not SHARED.exists(), reason="the shared data is absent")
def test_the_reference_layouts_cost_what_is_published():
    folder = SHARED / "data" / "halls"
    for name, _, cost in list(csv.reader((folder / "trial.csv").open()))[1:]:
        floor = FloorProblem(**json.loads((folder / f"{name}.json").read_text()))
        table = np.loadtxt(
            folder / f"{name}-trial.csv", delimiter=",", skiprows=1, usecols=range(1, 7)
        )
        assert floor.cost(table[:, :4], doors=table[:, 4:]) == int(cost) >= floor.cost(table[:, :4])
        assert floor.breaches(table[:, :4], doors=table[:, 4:]) == []
