"""Each rule of a real building: what breaks it, and what is refused before any search."""

import numpy as np
import pytest

import qaptain
from qaptain import FloorProblem, InputError

NAMES = ["Saw", "Press", "Paint", "Dock"]
HALL = {
    "flow": np.triu(np.ones((4, 4)), 1),
    "areas": {"Saw": 80},
    "width": 30,
    "height": 22,
    "facilities": NAMES,
    "max_aspect": 3,
    "blocked": [(20, 14, 10, 8)],
    "aisles": [(0, 10, 30, 4)],
    "pillars": [(2, 18), (26, 2)],
    "points": {"Dock": (0, 12)},
    "dimensions": {"Press": (6, 4)},
    "fixed": {"Paint": (0, 0, 6, 10)},
}
PLAN = {"Saw": (6, 0, 8, 10), "Press": (14, 4, 4, 6)}


@pytest.mark.parametrize(
    ("rules", "changes", "more", "words"),
    [
        ({}, {}, {}, None),
        ({}, {"Saw": (6, 1, 8, 10)}, {}, '"Saw" overlaps the aisle 30 x 4 at (0, 10)'),
        ({}, {"Saw": (15, 14, 10, 8)}, {}, '"Saw" overlaps the blocked area 10 x 8 at (20, 14)'),
        ({}, {"Press": (14, 3, 4, 6)}, {}, '"Press" has no wall along an aisle for 2 or more'),
        ({}, {"Press": (14, 2, 3, 8)}, {}, '"Press" is 8 x 3, not 6 x 4'),
        ({}, {"Press": (0, 14, 4, 6)}, {}, '"Press" stands on the pillar at (2, 18)'),
        ({}, {"Paint": (20, 0, 6, 10)}, {}, '"Paint" must stay 6 x 10 at (0, 0)'),
        ({}, {}, {"doors": {"Saw": (6, 5)}}, 'the door of "Saw" at (6, 5) is not on a wall along'),
        ({}, {}, {"aisles": [(8, 14, 4, 8)]}, "no aisle width lets one be added"),
        ({"aisle_width": 3}, {}, {"aisles": [(8, 14, 3, 8)]}, None),
        ({"aisle_width": 3}, {}, {"aisles": [(8, 14, 2, 8)]}, "is narrower than 3"),
        ({"aisle_width": 3}, {}, {"aisles": [(8, 15, 3, 7)]}, "the aisles are in 2 pieces"),
        ({"aisle_width": 3}, {}, {"aisles": [(1, 14, 3, 8)]}, "overlaps the pillar at (2, 18)"),
        ({"aisle_width": 3}, {}, {"aisles": [(8, 14, 3, 9)]}, "is partly outside the building"),
        ({"adjacent": [("Saw", "Press")]}, {}, {}, None),
        ({"adjacent": [("Saw", "Press")]}, {"Press": (15, 4, 4, 6)}, {}, "share no wall"),
        ({"apart": [("Paint", "Press", 8)], "near": [("Paint", "Press", 8)]}, {}, {}, None),
        ({"apart": [("Paint", "Press", 9)]}, {}, {}, '"Press" and "Paint" are 8 apart, under 9'),
        ({"near": [("Paint", "Press", 4)]}, {"Press": (9, 14, 6, 4)}, {}, "are 5 apart, over 4"),
        ({"on_wall": ["Press"]}, {}, {}, '"Press" does not touch the outside wall'),
        ({"on_wall": ["Press"]}, {"Press": (16, 14, 4, 6)}, {}, None),
        ({"snap": 2}, {"Saw": (18, 0, 10, 10)}, {}, None),
        ({"snap": 2}, {"Saw": (18, 0, 9, 10)}, {}, '"Saw" has a wall at 27, off the grid of 2'),
        ({"snap": 2}, {"Saw": (6, 0, 6, 10)}, {}, '"Saw" has an area of 60, not 80'),
    ],
)
def test_each_breach_is_named(rules, changes, more, words):
    broken = FloorProblem(**HALL | rules).breaches(PLAN | changes, **more)
    assert broken == [] if words is None else words in broken[0]


def test_a_door_needs_half_the_width_of_the_narrowest_aisle():
    floor = FloorProblem([[0]], [20], 20, 10, aisles=[(0, 6, 10, 4)])
    assert [len(floor.breaches([(x, 1, 4, 5)])) for x in (8, 8.1)] == [0, 1]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"areas": {"Saw": 400}},
            "add up to 484, but .* only 460 besides its blocked areas and aisles",
        ),
        ({"areas": {"Saw": 250}}, '"Saw", with an area of 250 .* fits nowhere: .* 24 x 10 at'),
        ({"aisles": [(0, 10, 9, 4), (10, 10, 9, 4)]}, "aisles are in 2 pieces: no way 4 wide"),
        ({"aisles": [(0, 10, 9, 4), (9, 7, 9, 4)]}, "aisles are in 2 pieces"),
        ({"aisles": [(0, 11, 30, 4)]}, "overlaps the blocked area 10 x 8"),
        ({"aisles": [(0, 10, 31, 4)]}, "reaches outside the building of 30 x 22"),
        ({"fixed": {"Paint": (0, 2, 6, 10)}}, '"Paint" overlaps the aisle 30 x 4'),
        ({"fixed": {"Paint": (0, 0, 6, 9)}}, '"Paint" has no wall along an aisle'),
        (
            {"areas": {"Saw": 80, "Paint": 70}},
            '"Paint" is 6 x 10, which is 60, but has an area of 70',
        ),
        ({"points": {"Dock": (0, 20)}}, r'"Dock" at \(0, 20\) is not in or on an aisle'),
        ({"dimensions": {"Press": (11, 11)}}, '"Press", with 11 x 11, fits nowhere'),
        ({"dimensions": {"Press": (21, 9)}}, "fits nowhere.* between the pillars"),
        (
            {"apart": [("Saw", "Press", 5)], "adjacent": [("Press", "Saw")]},
            "5 apart, and also adjacent",
        ),
        ({"apart": [("Saw", "Press", 40)]}, "only 37.2022 from corner to corner"),
        ({"near": [("Dock", "Paint", 1)]}, "are 2 apart, over 1"),
        ({"apart": [("Saw", "Press")]}, "needs two names and then a distance"),
        ({"metric": "euclidean"}, "With aisles, distances run along the axes"),
        ({"blocked": (20, 14, 10, 8)}, 'blocked: "20" should be x, y, and a width'),
        ({"pillars": [(1, 1)] * 2001}, "2,001 is past the limit of 2,000"),
    ],
)
def test_what_cannot_hold_is_refused_with_the_numbers(changes, words):
    with pytest.raises(InputError, match=words):
        FloorProblem(**HALL | changes)


def test_a_department_that_keeps_its_place_needs_a_start():
    floor = FloorProblem(**HALL | {"fixed": ["Paint"]})
    with pytest.raises(InputError, match='"Paint" must keep the place that the start gives'):
        qaptain.solve(floor)
    start = PLAN | {"Paint": (20, 0, 6, 10)}
    assert qaptain.solve(floor, start=start, iterations=2).rectangle_of["Paint"] == (20, 0, 6, 10)


def test_a_full_floor_may_keep_a_department_that_was_measured_a_little_large():
    today = [(0, 0, 10.01, 10), (10.01, 0, 9.99, 10), (20, 0, 10, 10)]
    floor = FloorProblem(np.ones((3, 3)), [100] * 3, 30, 10, fixed=[0, 2], today=today)
    assert qaptain.solve(floor, iterations=2).rectangles.tolist() == np.array(today).tolist()


def test_moves_count_from_today():
    today = [(0, 0, 4, 4), (4, 0, 4, 4)]
    floor = FloorProblem([[0, 1], [0, 0]], 16, 20, 4, fixed=[0], today=today, move_costs=100)
    moved = [(8, 0, 4, 4), today[1]]
    assert (floor.cost(moved), floor.breaches(moved)) == (104, ['"0" must stay 4 x 4 at (0, 0)'])
