"""The order at each table, against brute force; and a seating plan's files."""

import itertools
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import as_given

import qaptain


def neighbours(order, shape):
    ring = [*order, *order[:1] * (shape == "round" and len(order) > 2)]
    return [set(pair) for pair in itertools.pairwise(ring)]


@settings(max_examples=120)
@given(st.integers(1, 11), st.sampled_from(["round", "long"]), st.booleans(), st.integers(0, 999))
def test_neighbours_have_the_most_liking_that_the_rules_allow(n, shape, ruled, seed):
    rng = np.random.default_rng(seed)
    liking, tables = rng.integers(-9, 10, (n, n)), (np.arange(n) >= 7) * 1
    first = rng.permutation(min(n, 7)).tolist()
    beside = [pair for pair in (first[:2], first[1:3], first[4:6]) if pair[1:] and ruled]
    problem = qaptain.Problem(liking, 1 - np.eye(2), capacities=8, shape=shape, beside=beside)
    seats = as_given(problem, tables).seats

    def pleasure(order):
        pairs = neighbours(order, shape)
        kept = all(set(pair) in pairs for pair in beside if pair[0] in order)
        return sum(liking[i, j] + liking[j, i] for i, j in pairs) if kept else -np.inf

    for guests in (np.flatnonzero(tables == k) for k in set(tables)):
        assert sorted(seats[guests]) == list(range(len(guests)))
        best = max(map(pleasure, itertools.permutations(guests.tolist())))
        assert pleasure(guests[seats[guests].argsort()].tolist()) == best


@pytest.mark.parametrize("shape", ["round", "long"])
def test_at_a_large_table_couples_are_side_by_side_whatever_they_like(shape):
    liking = np.random.default_rng(0).integers(99, size=(40, 40)) * (1 - np.eye(40, k=20))
    couples = [(i, i + 20) for i in range(18)]
    problem = qaptain.Problem(liking, [[0]], capacities=45, shape=shape, beside=couples)
    seats = qaptain.solve(problem).seats
    assert all(abs(seats[i] - seats[j]) == 1 for i, j in couples)


@pytest.fixture
def wedding(cli):
    cli("template", "seating")
    return lambda *more, verb="solve": cli(verb, "seating.xlsx", *more)


def test_the_seats_are_saved_and_evaluate_checks_them(cli, wedding):
    found = wedding("--json", "-o", "plan.csv", "-o", "plan.xlsx", "-o", "plan.json").json()
    assert qaptain.load("plan.json").seats.tolist() == found["seats"] and found["format"] == 3
    book = openpyxl.load_workbook("plan.xlsx")
    _, *by_name = book["A to Z"].values
    seats = zip(found["facilities"], found["assignment"], found["seats"], strict=True)
    assert by_name == sorted((x, found["locations"][k], seat + 1) for x, k, seat in seats)
    assert {(x, table, seat) for table, seat, x in [*book["By table"].values][1:]} == set(by_name)
    for name in "plan.csv", "plan.xlsx", "plan.json":
        assert wedding(name, "--json", verb="evaluate").json()["feasible"]
    own = {"Ana": 1, "Ben": 11}
    top = [x for x, table, _ in by_name if table == "Top" and x not in own]
    own |= {x: (5, 15, 16, 17)[k] for k, x in enumerate(top)}
    rows = "".join(f"{x},{table},{own.get(x, seat)}\n" for x, table, seat in by_name)
    Path("mine.csv").write_text(f"Guest,Table,Seat\n{rows}")
    checked = wedding("mine.csv", "-o", "mine.json", "--json", verb="evaluate").json()
    assert '"Ana" and "Ben" must be side by side' in checked["broken"]
    assert qaptain.load("mine.json").seats[found["facilities"].index("Ben")] == 2


def test_a_guest_who_sits_alone_is_named(cli):
    Path("liking.csv").write_text("from,to,liking\na,b,5\nb,c,5\na,d,-9\n")
    solve = "solve", "--flow", "liking.csv", "--tables"
    assert 'Alone at a table: "d"' in cli(*solve, "2x4").out
    assert "Alone" not in cli(*solve, "2x4", "--at-least", 2).out
    Path("tables.csv").write_text("name,seats,at least\nBig,4,\nSmall,1,1\n")
    assert cli(*solve, "tables.csv", "--at-least", 3, "--json").json()["cost"] == -9


def test_families_are_read_from_any_column(cli):
    Path("liking.csv").write_text("from,to,liking\na,b,5\nb,c,4\nd,e,3\n")
    Path("guests.csv").write_text("Clan no,Name,Side\n1,a,x\n1,b,y\n1,c,-\n,d,Y \n,e,y\n")
    solve = "solve", "--flow", "liking.csv", "--tables", "3x4", "--facilities", "guests.csv"
    ran = cli(*solve, "--at-most", "clan no=2", "--json")
    assert ran.json()["cost"] == 4 and "numbers" not in ran.err
    assert cli(*solve, "--at-most", "Clan no=2,side=1", "--json").json()["cost"] == 7
    assert 'Did you mean "Side"?' in cli(*solve, "--at-most", "sides=1").err
    assert "Give that as --facilities" in cli(*solve[:-2], "--at-most", "side=1").err


@pytest.mark.parametrize("old", ["old.csv", "old.json"])
def test_an_old_plan_is_a_start_though_guests_and_tables_come_and_go(cli, old):
    pairs = "from,to,liking\na,b,5\nc,d,5\ne,f,5\ng,h,5\n"
    Path("liking.csv").write_text(pairs + "i,j,5\n")
    solve = "solve", "--flow", "liking.csv", "--tables"
    pins = [x for pin in ("a=1", "c=2", "e=3", "g=1", "i=4") for x in ("--fix", pin)]
    cli(*solve, "4x4", *pins, "-o", old)
    Path("liking.csv").write_text(pairs + "i,e,9\nk,c,9\n")
    ran = cli(*solve, "3x4", "--start", old, "--json")
    assert (ran.json()["cost"], ran.json()["steps"]) == (0, [])
    assert all(
        x in ran.err for x in ('left out "j"', 'left out "Table 4"', 'no place for "i", "k"')
    )
    assert cli("evaluate", *solve[1:], "3x4", old).status == 2


def test_a_plan_may_have_a_column_for_each_table(cli):
    Path("liking.csv").write_text("from,to,liking\na,b,5\nc,d,3\na,e,1\n")
    Path("plan.csv").write_text("Table 2,Table 1\na,d\nc,e\nb,\n")
    rules = "--tables", "2x4", "--shape", "long", "--beside", "a,b"
    found = cli("evaluate", "--flow", "liking.csv", *rules, "plan.csv", "--json").json()
    assert (found["cost"], found["broken"]) == (4, ['"a" and "b" must be side by side'])
