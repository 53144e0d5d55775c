"""The order of the guests at each table. Seats with consecutive numbers are neighbours."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from qaptain.core.arrays import Array, rank_among_equals, slices
from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.names import Names
from qaptain.kinds.assignment.model.rules import Beside, Rule, Together
from qaptain.kinds.locations.tours import best_tours, orders_at_once

SHAPES = "round", "long"


def checked_shape(shape: Any, rules: Iterable[Rule], guests: Names) -> str | None:
    """Check the tables' shape, which is round if only the rules need one."""
    if shape is None:
        return SHAPES[0] if rows_of_neighbours(rules, guests) else None
    if (name := str(shape).strip().lower()) not in SHAPES:
        raise InputError(f"A table's shape is round or long, not {quoted(shape)}.")
    rows_of_neighbours(rules, guests)
    return name


def rows_of_neighbours(rules: Iterable[Rule], guests: Names) -> list[list[int]]:
    """Join those who must sit side by side into rows, and refuse rules that make none."""
    sides: dict[int, set[int]] = defaultdict(set)
    for rule in (rule for rule in rules if isinstance(rule, Beside)):
        for i, j in pairwise(rule.members):
            sides[i].add(j)
            sides[j].add(i)
    for i in (i for i in sides if len(sides[i]) > 2):
        raise InputError(
            f"{quoted(guests.labels[i])} has two neighbours, but must sit beside "
            f"{listing(guests.labels[j] for j in sorted(sides[i]))}. Lift one of these rules."
        )
    rows = []
    for end in [i for i in sides if len(sides[i]) == 1]:
        row = [end] if end in sides else []
        while row and (onward := sides.pop(row[-1]) - set(row[-2:])):
            row += onward
        rows += [row] * bool(row)
    if sides:
        raise InputError(
            f"The rules for {listing(guests.labels[i] for i in sides)} to sit beside each other "
            "close a circle. Lift one of them."
        )
    return rows


def best_seats(
    assignment: Array, liking: Array, shape: str, rules: Sequence[Rule], guests: Names
) -> Array:
    """Number each table's guests so that neighbours have the most liking, within the rules.

    Where it costs no liking, those who must be together are side by side too.

    At a round table the last guest is beside the first. That is where any spare chairs go, so
    it is the pair with the least liking.
    """
    liking = np.add(liking, liking.T, dtype=float)
    rows = [row for row in rows_of_neighbours(rules, guests) if len(set(assignment[row])) == 1]
    trifle = 1e-7 * np.abs(liking).min(where=liking != 0, initial=1)
    for rule in (rule for rule in rules if isinstance(rule, Together)):
        liking[np.ix_(rule.members, rule.members)] += trifle
    binding = 4 * np.abs(liking).sum(axis=1).max(initial=0) + 1
    for i, j in (pair for row in rows for pair in pairwise(row)):
        liking[[i, j], [j, i]] += binding * len(assignment)
    counts, seats = np.bincount(assignment)[assignment], rank_among_equals(assignment)
    by_table, row_of = assignment.argsort(kind="stable"), {i: row for row in rows for i in row}
    for count in np.unique(counts[counts > 2]).tolist():
        tables = by_table[counts[by_table] == count].reshape(-1, count)
        for part in slices(len(tables), orders_at_once(count)):
            for order in _best_orders(tables[part], liking, shape):
                seats[_keeping_rows(order.tolist(), row_of)] = np.arange(count)
    return seats


def _best_orders(tables: Array, liking: Array, shape: str) -> Array:
    """A round table is a tour of its guests. A long one has one more stop, for its ends."""
    every, lengths = np.arange(len(tables))[:, None], -liking[tables[:, :, None], tables[:, None]]
    lengths -= lengths.min()
    if shape == "long":
        return tables[every, best_tours(np.pad(lengths, ((0, 0), (1, 0), (1, 0))))[:, 1:] - 1]
    tours = best_tours(lengths)
    first = lengths[every, np.roll(tours, 1, axis=1), tours].argmax(axis=1)
    return tables[every, tours[every, (first[:, None] + np.arange(len(tours[0]))) % len(tours[0])]]


def _keeping_rows(order: list[int], row_of: dict[int, list[int]]) -> list[int]:
    """Bring each row to its first member. At a large table, a tour may have split one."""
    rows = (row_of.get(i, [i]) for i in order)
    turned = (row[::-1] if i == row[-1] else row for i, row in zip(order, rows, strict=True))
    return list(dict.fromkeys(i for row in turned for i in row))


def seat_breaches(
    assignment: Array, seats: Array, shape: str, rules: Iterable[Rule], guests: Names
) -> list[str]:
    """Say who shares a table with someone whom they must sit beside, and does not."""
    counts = np.bincount(assignment)

    def are_apart(i: int, j: int) -> bool:
        gap, around = abs(seats[i] - seats[j]), counts[assignment[i]] - 1
        return bool(gap != 1 and (shape == "long" or gap != around))

    return [
        rule.describe(guests)
        for rule in rules
        if isinstance(rule, Beside)
        and len(set(assignment[list(rule.members)])) == 1
        and any(are_apart(i, j) for i, j in pairwise(rule.members))
    ]
