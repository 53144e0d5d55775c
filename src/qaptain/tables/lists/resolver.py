"""The one function that decides which column of a list is which.

It lists the ways in which a table can fill a role. One way that headings or shared names support
is read. One that rests on type and position alone is read with a warning. Several ways, or none,
are refused.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from qaptain.core.errors import InputError, either, listing
from qaptain.core.names import Names
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.picks import pick_of
from qaptain.tables.lists import blocks
from qaptain.tables.lists.column_picks import ColumnPick, meanings, picked_columns, spelling
from qaptain.tables.lists.doubts import doubt_assumed, doubt_ignored
from qaptain.tables.lists.fields import Field, Fit, Form, Role, Taken, Unfit
from qaptain.tables.lists.found import Found
from qaptain.tables.lists.headers import header_row
from qaptain.tables.lists.profile import Column, Table

_MOST_TIES, _MOST_WAYS, _MOST_OFFERED = 6, 200, 4


class UnclearError(InputError):
    """A table fits its role in several ways, or in none."""


@dataclass(frozen=True)
class Way:
    """Columns for the fields of a form, with the evidence for those needed."""

    taken: Taken
    ranks: tuple[tuple[float, ...], ...] = ()
    assumed: tuple[Field, ...] = ()

    @property
    def columns(self) -> set[Column]:
        return {column for own in self.taken.values() for column in own}


def resolve(whole: Grid, role: Role, known: Mapping[str, Names] | None = None) -> Found:
    """Find a role's columns. ``known`` are the names that other tables have, by what they are."""
    doubts: list[str] = []
    table, pick = _profile(whole, role, known or {}, doubts)
    if not table.body.shape[0]:
        if not role.may_be_empty:
            raise InputError(f"{whole.source} has a header, but no rows under it.")
        return Found(whole, role, table, {}, doubts)
    starts = meanings(pick, table, role) if pick else ((form, {}) for form in role.forms)
    try:
        for form, pinned in starts:
            tried = islice(_ways(table, form.fields, Way(pinned), pick), _MOST_WAYS)
            if ways := _distinct(list(tried), form):
                break
        else:
            raise Unfit(f"#{whole.column} does not fit here" if pick else _lacking(role))
    except Unfit as cause:
        raise _refusal(table, role, str(cause), []) from None
    if ways[1:]:
        rivals = [way.taken for way in ways[:_MOST_OFFERED]]
        for own in (own for own in ways[0].assumed if own.counts):  # each row may count 1
            rivals.append({part: x for part, x in rivals[0].items() if part != own.name})
        raise _refusal(table, role, _rivalry(ways), [spelling(table, role, x) for x in rivals])
    (way,) = ways
    if form.closed:
        blocks.check_width(table, {column.index for column in way.columns})
    found = Found(whole, role, table, way.taken, doubts)
    if way.assumed:
        doubt_assumed(found, way.assumed)
    if not pick:
        doubt_ignored(found, form)
    return found


def _profile(
    whole: Grid, role: Role, known: Mapping[str, Names], doubts: list[str]
) -> tuple[Table, ColumnPick | None]:
    grid = blocks.without_titles(whole)
    if grid.shape[1] > role.most_columns:
        raise InputError(
            f"{grid.source} has {grid.shape[1]:,} columns, past the limit of {role.most_columns:,}."
        )
    pick = picked_columns(grid, lambda part: header_row(part, role, known))
    top, in_doubt = (pick.top, pick.in_doubt) if pick else header_row(grid, role, known)
    header = None if top is None else grid[top : top + 1, :]
    table = Table(header, blocks.rows_under(grid, top, doubts), known)
    table = Table(header, blocks.without_footer(table, role, doubts), known, in_doubt)
    doubts += blocks.blocks_below(table)
    first = listing(grid.names(0, grid.filled[0]))
    if in_doubt:
        reading = "data" if top is None else "a header"
        doubts.append(
            f"{grid.at(0, 0)}: {first} could be a header or data. "
            f"It is read as {reading}. For a header, pick the columns by these headings. For data, "
            f"pick the range and the columns' letters, as in {pick_of(grid, grid.range(), '@A,@B')}"
        )
    widths = grid.filled[: top or 0].sum(axis=1)
    if (widths > 1).sum() > 2 or (header is not None and (widths >= header.filled.sum()).any()):
        above = grid[:top, :].compact()
        doubts.append(f"{grid.source}: another block of cells, {above.range()}, is left out.")
    return table, pick


def _ways(
    table: Table, fields: Sequence[Field], way: Way, pick: ColumnPick | None
) -> Iterator[Way]:
    """Give each field in turn its best columns, and follow every tie."""
    if not fields:
        yield way
        return
    own, *rest = fields
    if own.parts[0] in way.taken or (pick and own.optional and not own.outlasts_picks):
        yield from _ways(table, rest, way, pick)
        return
    used = way.columns
    free = [column for column in table.columns if column not in used]
    fits = (fit for fit in own.type(table, free, way.taken) if used.isdisjoint(fit.columns))
    ranked = [(_rank(table, own, fit, rest), fit) for fit in fits]
    best = max((rank for rank, _ in ranked), default=())
    if not best and own.optional:
        yield from _ways(table, rest, way, pick)
    tied = [fit for rank, fit in ranked if best and rank == best]
    for fit in tied[: 1 if own.ties == "first" else _MOST_TIES]:
        split = zip(fit.columns) if own.parts[1:] else [fit.columns]
        taken = {**way.taken, **dict(zip(own.parts, split, strict=True))}
        supported = fit.evident or any(best[1:-1])  # by its cells, shared names or its heading
        assumed = (own,) * (not supported)
        ranks = way.ranks + (best,) * (not own.optional)
        yield from _ways(table, rest, Way(taken, ranks, way.assumed + assumed), pick)


def _rank(table: Table, own: Field, fit: Fit, later: Sequence[Field]) -> tuple[float, ...]:
    """Weigh the evidence for a fit: its type, then shared names, then its heading. () is none."""
    column = fit.columns[0]
    tier = own.tier(column) if table.headed else 0
    share = column.share(table.known[own.names]) if own.names and own.names in table.known else 0
    if fit.grade <= 0 and not (tier or share):
        return ()
    if not (share or fit.evident) and tier < max(len(own.headings), 1) and table.headed:
        # A column is left to a later field whose claim on its heading is clearly the stronger.
        others = (other for other in later if other.headings)
        if any(other.tier(column) >= (len(other.headings) if tier else 1) for other in others):
            return ()
    return fit.grade >= 0, share >= 0.5, share > 0, tier, share, 0 if share else fit.grade


def _distinct(ways: list[Way], form: Form) -> list[Way]:
    """Keep the strongest ways, but only the first of those that come to the same."""
    best = max((way.ranks for way in ways), default=())
    kept: list[Way] = []
    for way in ways:
        if (
            way.ranks == best
            and len(kept) < _MOST_OFFERED
            and not any(_are_same(way, other, form) for other in kept)
        ):
            kept.append(way)
    return kept


def _are_same(one: Way, two: Way, form: Form) -> bool:
    if one.columns == two.columns:  # in another order, which their position settles
        return True
    if {x: len(own) for x, own in one.taken.items()} != {
        x: len(own) for x, own in two.taken.items()
    }:
        return False
    labels = {own.name for own in form.fields if own.ties == "alike"}
    return all(
        a is b or (a.cells == b.cells).all() or (part in labels and _are_alike(a, b))
        for part in one.taken
        for a, b in zip(one.taken[part], two.taken[part], strict=True)
    )


def _are_alike(one: Column, two: Column) -> bool:
    """Tell whether two columns spell the same things in other ways, as a code and a name do."""
    return len({*one.cells}) == len({*two.cells}) == len({*zip(one.cells, two.cells, strict=True)})


def _lacking(role: Role) -> str:
    wanted = (own for own in role.forms[-1].fields if not own.optional)
    return f"no columns are evidently its {' and '.join(x for own in wanted for x in own.parts)}"


def _rivalry(ways: list[Way]) -> str:
    one, two = (way.taken for way in ways[:2])
    part = next(part for part in {**one, **two} if one.get(part) != two.get(part))
    columns = dict.fromkeys(way.taken[part][0] for way in ways if part in way.taken)
    alike = len({column.title for column in columns}) < len(columns)
    rivals = [f"column {column.letter}" if alike else column.title for column in columns]
    return f"several columns fit, as {', '.join(rivals)} could each be the {part}"


def _refusal(table: Table, role: Role, cause: str, picks: list[str]) -> UnclearError:
    body = table.body
    headings = [column.heading for column in table.columns if column.heading]
    listed = f" Its columns are {listing(headings, 40)}." * bool(headings)
    if picks:
        cure = f"Pick one: {either(picks)}"
    else:
        forms = either(pick_of(body, order.upper()) for order in role.orders)
        by = "by heading, or by letter as @A" if headings else "by letter, as @A, or add a header"
        start = f"{role.advice} Or pick" if role.advice else "Pick"
        cure = f"{start} the columns {by}, in the order {forms}"
    return UnclearError(f"{body.source}, as {role.name}: {cause}.{listed} {cure}")
