"""Tables to seat guests at."""

import pytest

import qaptain

FLOW = [["from", "to", "flow"], ["a", "b", 1]]


@pytest.mark.parametrize(
    ("tables", "names", "seats"),
    [
        ("2x8", ("Table 1", "Table 2"), [8, 8]),
        ((2, 8), ("Table 1", "Table 2"), [8, 8]),
        ("1 X 12 + 1x4", ("Table 1", "Table 2"), [12, 4]),
        ([["Table", "No. of seats"], [1, 6], [2, 4], ["Total", 10]], ("1", "2"), [6, 4]),
        (
            [["seats", "name", "note"], [6, "Top", "by the band"], [4, "Oak"]],
            ("Top", "Oak"),
            [6, 4],
        ),
        ([["Top", 6], ["Oak", 4]], ("Top", "Oak"), [6, 4]),
        ([["seats"], [6], [4]], ("Table 1", "Table 2"), [6, 4]),
        ([["count", "seats"], [2, 8], [1, 12]], ("Table 1", "Table 2", "Table 3"), [8, 8, 12]),
        ({"Top": 6, "Oak": 4}, ("Top", "Oak"), [6, 4]),
    ],
)
def test_tables_have_names_and_seats(tables, names, seats):
    problem = qaptain.read(flow=FLOW, tables=tables)
    assert (problem.locations, problem.constraints.capacities.tolist()) == (names, seats)
    assert problem.distance.tolist() == [[int(a != b) for a in names] for b in names]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ("0x8", "such as 15x8"),
        ("15", "such as 15x8"),
        ("99999x2", "past the limit"),
        ("1x1", "2 facilities but only"),
        ([["name", "seats"], ["Top", 6], ["Oak", ""]], "B3: the number of seats is missing"),
        ([["name", "seats"], ["Top", 6], ["Top", 2]], 'A3: "Top" stands twice'),
        ([["name", "seats"], ["Top", 2.5]], "whole number"),
        ([["name", "x", "y"], ["Top", 2, 5]], 'Head one of them "seats"'),
    ],
)
def test_bad_tables_are_refused_with_their_cause(tables, message):
    with pytest.raises(qaptain.InputError, match=message):
        qaptain.read(flow=FLOW, tables=tables)
