"""The loads of the aisles, against sums that know nothing of the routing."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from qaptain.kinds.floor.model.walks import Walks
from qaptain.kinds.floor.view.traffic import traffic_of

RING = [(0, 0, 40, 4), (0, 26, 40, 4), (0, 0, 4, 30), (36, 0, 4, 30)]


def routed(aisles, doors, *flows):
    return traffic_of(Walks(np.array(aisles, float), 1e-6), np.array(doors, float), flows, 1e-6)


def crossing(traffic, axis, at, within=(-np.inf, np.inf)):
    """Return the loads of the stretches that cross a line, one row each."""
    low, line, high = traffic.stretches[:, [axis, 1 - axis, axis + 2]].T
    return traffic.loads[(low < at) & (at < high) & (within[0] < line) & (line < within[1])]


@pytest.mark.parametrize(
    "aisles",
    [
        [(0, 10, 60, 4)],
        [(0, 10, 25, 4), (25, 10, 35, 4)],
        [(0, 10, 60, 2), (0, 12, 60, 2)],
        [(0, 10, 60, 4), (20, 14, 10, 3)],
        [(0, 10, 60, 4), (30, 0, 4, 30)],
    ],
)
def test_a_cut_through_one_aisle_carries_the_flow_between_its_sides(aisles):
    rng = np.random.default_rng(0)
    doors = np.c_[rng.integers(0, 61, 30), rng.choice([10, 14], 30)]
    flows = rng.integers(0, 9, (2, 30, 30))
    traffic = routed(aisles, doors, *flows)
    for x in np.arange(doors[:, 0].min() + 0.5, doors[:, 0].max()):
        west = doors[:, 0] < x
        between = flows[:, west][..., ~west].sum((1, 2)) + flows[:, ~west][..., west].sum((1, 2))
        np.testing.assert_allclose(crossing(traffic, 0, x), [between])
    assert set(traffic.stretches[:, 1::2].flat) == {12}
    own = flows.sum(1) + flows.sum(2) - 2 * flows.diagonal(axis1=1, axis2=2)
    np.testing.assert_allclose(traffic.door_loads, own.T)


@given(st.integers(0, 10**6))
@settings(max_examples=25)
def test_each_branch_of_a_comb_carries_what_lies_beyond(seed):
    rng, lefts = np.random.default_rng(seed), np.array([0, 20.3, 47])
    widths = rng.uniform(2, 6, 3)
    aisles = [(0, 0, 60, 4), *((x, 4, w, 30) for x, w in zip(lefts, widths, strict=True))]
    branch, y = rng.integers(0, 3, 12), rng.integers(5, 35, 12)
    doors = np.c_[lefts[branch] + widths[branch] * rng.integers(0, 2, 12), y]
    flow = rng.random((12, 12))
    traffic = routed(aisles, doors, flow)
    for k, cut in np.ndindex(3, 30):
        beyond = (branch == k) & (y > cut + 4.5)
        load = crossing(traffic, 1, cut + 4.5, (lefts[k], lefts[k] + widths[k])).sum()
        assert load == pytest.approx((flow + flow.T)[beyond][:, ~beyond].sum())
    first = branch == 0
    assert crossing(traffic, 0, 10).sum() == pytest.approx((flow + flow.T)[first][:, ~first].sum())


@pytest.mark.parametrize(("x", "side"), [(19, (0, 4)), (23, (36, 40))])
def test_a_ring_is_walked_the_shorter_way(x, side):
    traffic = routed(RING, [(19, 4), (x, 26)], np.array([[0, 5], [2, 0]]))
    assert crossing(traffic, 1, 15).tolist() == crossing(traffic, 1, 15, side).tolist() == [[7]]


def test_the_way_is_chosen_by_the_walk_that_is_priced_and_not_by_the_middle_lines():
    aisles = [(0, 0, 40, 4), (0, 26, 40, 4), (0, 0, 12, 30), (36, 0, 4, 30)]
    traffic = routed(aisles, [(23, 4), (23, 26)], np.array([[0, 1], [0, 0]]))
    assert crossing(traffic, 1, 15, (0, 12)).tolist() == [[1]]


@given(st.integers(0, 10**6))
@settings(max_examples=100)
def test_in_any_network_a_route_is_unbroken_and_stays_in_the_aisles(seed):
    rng, aisles = np.random.default_rng(seed), [(0, 0, 30, 3)]
    for _ in range(6):
        x, y, width, height = aisles[rng.integers(len(aisles))]
        corner = np.array([x + rng.integers(width - 2), y + rng.integers(height - 2)])
        sides = rng.permutation([rng.integers(3, 7), rng.integers(3, 30)])
        aisles.append((*(corner - rng.integers(sides - 2)), *sides))
    aisles = np.array(aisles)
    held = aisles[rng.integers(0, 7, 2)]
    doors = held[:, :2] + held[:, 2:] * rng.permuted([(0, 0.4), (1, 0.7)], axis=1)
    traffic = routed(aisles, doors, np.array([[0, 1], [0, 0]]))
    ends = np.r_[traffic.stretches[traffic.loads[:, 0] % 2 == 1].reshape(-1, 2), traffic.entries]
    assert not (np.unique(ends, axis=0, return_counts=True)[1] % 2).any()
    lines = np.r_[traffic.stretches, np.c_[doors, traffic.entries]]
    points = np.linspace(lines[:, :2], lines[:, 2:], 40).reshape(-1, 1, 2)
    inside = np.abs(points - aisles[:, :2] - aisles[:, 2:] / 2) <= aisles[:, 2:] / 2 + 1e-9
    assert inside.all(axis=2).any(axis=1).all()
    assert traffic.loads.max(initial=0) <= 1


@pytest.mark.parametrize("aisles", [np.zeros((0, 4)), RING[:2]])
def test_flows_with_no_walk_are_left_out(aisles):
    assert len(routed(aisles, [(5, 4), (9, 26)], np.ones((2, 2))).stretches) == 0
