"""The steps from the start to a layout, as a table, as a sheet and as a chart."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from qaptain.core.given.units import Units
from qaptain.core.results import Point
from qaptain.report.ledger import rounded
from qaptain.report.tables import Table

PARKING = "(parking)"
_MOST_MOVES = 100_000


def too_many_moves(point: Point) -> bool:
    """Tell whether to leave the steps out, as nobody would make them and they are slow to order."""
    return len(point.layout.movers) > _MOST_MOVES


def has_steps(point: Point) -> bool:
    """Tell whether there are steps to show."""
    return not too_many_moves(point) and bool(point.steps)


def step_rows(point: Point, noun: str, units: Units) -> Iterator[list[Any]]:
    """Yield the headings, and then each step. The last columns are there only if they are known."""
    steps, problem = point.relocation, point.problem
    assert steps is not None
    fees = None if problem is None else problem.move_costs
    priced = problem is not None and (point.weights or units.are_real or not problem.objectives[1:])
    measure = f"{units.unit}{f' per {units.per}' * bool(units.per)}".strip()
    more = ["Saved so far" + f" ({measure})" * bool(measure)] * bool(priced) + ["Spent so far"] * (
        fees is not None
    )
    yield ["Step", "Chain", noun.capitalize(), "From", "To", *more]
    unpaid = {} if fees is None else dict(zip(point.facilities, fees.tolist(), strict=True))
    spent = 0
    for k, ((who, *places), chain, saved) in enumerate(zip(*steps, strict=True), 1):
        spent += unpaid.pop(who, 0)
        ends = (PARKING if place is None else str(place) for place in places)
        yield [k, chain, str(who), *ends, *[saved] * bool(priced), *[spent] * (fees is not None)]


def step_table(point: Point, noun: str, units: Units, most: int | None = None) -> Table:
    """List the first steps for a person."""
    headings, *rows = islice(step_rows(point, noun, units), None if most is None else most + 1)
    rows = [[*row[:5], *(None if x is None else rounded(x) for x in row[5:])] for row in rows]
    note = f"The first {len(rows):,} of {len(point.steps):,} steps. For all, save an .xlsx file."
    return Table("The moves, in order", headings, rows, note * (len(rows) < len(point.steps)))


def savings_by_moves(point: Point) -> list[tuple[int, Any]]:
    """Return the number of moves and their saving, from none on. Parking is no move."""
    steps, moves, pairs = point.relocation, 0, list[tuple[int, Any]]([(0, 0)])
    assert steps is not None
    for (_, _, place), saved in zip(steps.steps, steps.step_savings, strict=True):
        moves += place is not None
        pairs += [(moves, saved)] * (saved is not None)
    return pairs
