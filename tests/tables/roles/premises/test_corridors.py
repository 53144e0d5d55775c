"""Corridors, against Floyd and Warshall."""

import itertools
import math

import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import qaptain

FLOW = [["from", "to", "flow"], ["a", "b", 1]]
HEADER = ["from", "to", "length"]
ROOMS = [["name", "x", "y"], ["R1", 0, 0], ["R2", 5, 0]]


@given(st.lists(st.tuples(st.integers(1, 6), st.integers(1, 6), st.integers(0, 9)), max_size=20))
def test_distances_are_shortest_paths_with_repeats_and_zero_lengths(edges):
    assume(edges)
    best = {(i, j): 0 if i == j else math.inf for i in range(1, 7) for j in range(1, 7)}
    for i, j, length in edges:
        best[i, j] = best[j, i] = min(best[i, j], length)
    for k, i, j in itertools.product(range(1, 7), repeat=3):
        best[i, j] = min(best[i, j], best[i, k] + best[k, j])
    expected = [[best[i, j] for j in (1, 2, 3)] for i in (1, 2, 3)]
    arguments = {
        "corridors": [HEADER, *([f"R{i}", f"R{j}", length] for i, j, length in edges)],
        "coordinates": [*ROOMS, ["R3", 0, 5]],
    }
    if math.inf in expected[0]:
        with pytest.raises(qaptain.InputError, match=r'"R\d" cannot be reached'):
            qaptain.read(flow=FLOW, **arguments)
    else:
        assert qaptain.read(flow=FLOW, **arguments).distance.tolist() == expected


def test_without_coordinates_every_name_is_a_location():
    rows = [["R1", "Hall", 1, 2, 2.5], ["Hall", "R2", 2, 2, 4]]
    frame = pd.DataFrame(rows, columns=["Von", "Nach", "Floor", "Width", "Walk (m)"])
    problem = qaptain.read(flow=FLOW, corridors=frame)
    assert (problem.locations, problem.distance[0, 2]) == (("R1", "Hall", "R2"), 6.5)
    assert problem.premises.storeys == ("1", "1", "2")


def test_a_bare_list_may_name_the_locations():
    corridors = [HEADER, ["r1", "Hall", 2], ["Hall", "R2", 4]]
    problem = qaptain.read(flow=FLOW, corridors=corridors, coordinates=[["name"], ["R2"], ["R1"]])
    assert (problem.locations, problem.distance[0, 1]) == (("R2", "R1"), 6)


def test_slips_draw_warnings(caplog):
    corridors = [HEADER, ["R1", "R2", 9], ["R2", "R1", 7], ["R1", "RR2", 1]]
    assert qaptain.read(flow=FLOW, corridors=corridors, coordinates=ROOMS).distance[0, 1] == 7
    assert "also joined in row 3" in caplog.text
    assert 'leads on from "RR2"' in caplog.text


def test_floors_without_corridors_draw_a_warning(caplog):
    rooms = [[*row, floor] for row, floor in zip(ROOMS, ("floor", 1, 2), strict=True)]
    assert qaptain.read(flow=FLOW, coordinates=rooms).distance[0, 1] == 5
    assert "leave the floors out" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,length\nR1,R2,3\nR2,H,-1", "c.csv, row 3, cell C3: the length is -1"),
        ("from,to,length\nR1,R2,3\nR2,H,", "row 3, cell C3: the length is missing"),
        ("from,to,length\nR1,R2,far", '"far" is not a number'),
        ("from,to\nR1,R2", "has no lengths"),
        ("from,to,length\nR1,R22,3", '"R2" cannot be reached.*"R22" misspelt'),
    ],
)
def test_bad_corridors_are_refused_with_their_cause(tmp_path, text, message):
    (tmp_path / "c.csv").write_text(text)
    with pytest.raises(qaptain.InputError, match=message):
        qaptain.read(flow=FLOW, corridors=tmp_path / "c.csv", coordinates=ROOMS)
