"""The columns that a user picks: ``#Pick-up,Drop``, ``#@C,@D`` or ``#area=Size,name=Room``."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from qaptain.core.errors import InputError, did_you_mean, listing, quoted
from qaptain.core.names import loose, tidy
from qaptain.tables.cells.cell_grid import TITLE_ROWS, Grid, column_letters, name_of
from qaptain.tables.cells.picks import pick_of
from qaptain.tables.lists.blocks import without_titles
from qaptain.tables.lists.fields import Form, Role, Taken
from qaptain.tables.lists.profile import Column, Table

_MOST_COMMAS = 4  # in one heading


class ColumnPick(NamedTuple):
    """The row of the header, and each column that is picked, with its field if that is stated."""

    top: int | None
    columns: list[tuple[str | None, int]]
    in_doubt: bool = False


def picked_columns(
    grid: Grid, header_row: Callable[[Grid], tuple[int | None, bool]]
) -> ColumnPick | None:
    """Find the columns that follow the # in a file's name."""
    if grid.column is None:
        return None
    parts = grid.column.split(",")
    if re.fullmatch(r"[1-9]\d?(,[1-9]\d?)+", grid.column) and header_row(grid)[0] is None:
        parts = [f"@{column_letters(int(part) - 1)}" for part in parts]
    best: tuple[int, list[tuple[str | None, int]], list[str]] = 0, [], parts
    for top in range(-1, min(grid.shape[0], TITLE_ROWS)):  # -1 stands for letters alone
        if top >= 0 and grid.filled[top].sum() < min(2, grid.shape[1] - 1):
            continue
        found, missing = _match(grid, top, parts)
        if not missing:
            if len({j for _, j in found}) < len(found):
                raise InputError(f"{grid.source}: #{grid.column} picks one column twice.")
            if top >= 0:
                return ColumnPick(top, found)
            row, in_doubt = header_row(grid[:, [j for _, j in found]] if found[1:] else grid)
            if in_doubt and grid.cropped:  # a range with letters says that every row is data
                return ColumnPick(None, found)
            return ColumnPick(row, found, in_doubt)
        if len(found) > len(best[1]):
            best = max(top, 0), found, missing
    top, _, (lost, *_) = best
    if lost.startswith("@"):
        raise InputError(f"{grid.source}: {quoted(lost)} is no column within {grid.range()}.")
    headings = [heading for heading in grid.names(top, slice(None)) if heading]
    raise InputError(
        f"{grid.source}: {quoted(lost)} is not among the columns, which are "
        f"{listing(headings, 40)}.{did_you_mean(lost, headings)}"
    )


def _match(
    grid: Grid, top: int, parts: list[str]
) -> tuple[list[tuple[str | None, int]], list[str]]:
    """Return the columns that the parts name, longest heading first, and the parts left over."""
    headings = grid.names(top, slice(None)) if top >= 0 else []
    places: list[dict[str, list[int]]] = [{}, {}]
    for j, heading in enumerate(headings):
        for reduce, place in zip((tidy, loose), places, strict=True):
            place.setdefault(reduce(heading), []).append(j)
    letters = {f"@{column_letters(k)}": [j] for j, k in enumerate(grid.columns.tolist())}

    def find(text: str) -> list[int]:
        same = places[0].get(tidy(text)) or places[1].get(loose(text)) if text.strip() else []
        return same or letters.get(text.strip().upper(), [])

    found: list[tuple[str | None, int]] = []
    missing, start = [], 0
    while start < len(parts):
        for end in range(min(len(parts), start + 1 + _MOST_COMMAS), start, -1):
            wanted = ",".join(parts[start:end])
            field, _, rest = wanted.partition("=")
            if same := find(wanted) or find(rest):
                if same[1:]:
                    own = " or ".join(f"@{column_letters(grid.columns[j])}" for j in same)
                    raise InputError(
                        f"{grid.at(top, same[1])}: the heading {quoted(wanted)} stands twice. "
                        f"Pick the column by its letter: {own}."
                    )
                found.append((None if find(wanted) else field.strip().lower(), same[0]))
                break
        else:
            missing.append(parts[start])
        start = end
    return found, missing


def meanings(pick: ColumnPick, table: Table, role: Role) -> Iterator[tuple[Form, Taken]]:
    """Yield each form that the picked columns fit, with the fields that they fill."""
    placed = [table.columns[j] for part, j in pick.columns if part is None]
    named = [(part, table.columns[j]) for part, j in pick.columns if part is not None]
    for form in role.forms:
        for order in form.picks if placed else [""]:
            if (parts := _by_position(form, order, placed)) is None:
                continue
            taken: dict[str, tuple[Column, ...]] = {}
            for part, column in (*zip(parts, placed, strict=True), *named):
                taken[part] = (*taken.get(part, ()), column)
            fields = [form.field(part) for part in taken]
            if all(
                own
                and (own.name.endswith("...") or len(taken[part]) == 1)
                and {*own.parts} <= {*taken}
                for part, own in zip(taken, fields, strict=True)
            ):
                yield form, taken


def _by_position(form: Form, order: str, columns: list[Column]) -> list[str] | None:
    """Name the field of each column. Past those that are needed, a heading outranks its place."""
    parts = order.split(",") if order else []
    for k, part in enumerate(parts):
        if part.endswith("..."):
            if (count := len(columns) - len(parts) + 1) < 2:
                return None
            parts[k : k + 1] = [part[:-3]] * count
            break
    optional = [own for own in form.fields if own.optional]
    if not {*parts[len(columns) :]} <= {own.parts[0] for own in optional}:
        return None
    named = []
    for k, column in enumerate(columns):
        own = form.field(parts[k]) if k < len(parts) else None
        if (own is None or (own.optional and k)) and optional:
            headed = max(optional, key=lambda x: x.tier(column) - len(x.headings))
            if headed.tier(column) and not (own and own.tier(column)):
                own, parts[k : k + 1] = headed, [headed.parts[0]]
        if own is None or not own.accepts(column):
            return None
        named.append(parts[k])
    return named


def spelling(table: Table, role: Role, taken: Taken, *before: str) -> str:
    """Write the pick that gives these columns, after any others: by position, if that will do."""
    headings = [loose(column.heading) for column in table.columns]

    def spelt(column: Column) -> str:
        plain = re.fullmatch(r"[^#@=,\"'`$\\!\n]+", column.heading) and column.heading.isprintable()
        unique = table.headed and headings.count(headings[column.index]) == 1
        return column.heading if plain and unique else f"@{column.letter}"

    for order in (order for form in role.forms for order in form.picks):
        parts = [part.removesuffix("...") for part in order.split(",")]
        ordered = [column for part in parts for column in taken.get(part, ())]
        pick = ColumnPick(None, [(None, column.index) for column in ordered])
        if ordered and next(meanings(pick, table, role), (None, None))[1] == taken:
            return pick_of(table.body, *before, ",".join(map(spelt, ordered)))
    named = (f"{part}={spelt(column)}" for part, own in taken.items() for column in own)
    return pick_of(table.body, *before, ",".join(named))


def last_heading(whole: Grid) -> str | None:
    """Return the heading of the values, if they are picked by it after the two ends."""
    grid = without_titles(whole)
    pick = picked_columns(grid, lambda _: (None, False))
    if pick is None or pick.top is None or len(pick.columns) == 2:
        return None
    return name_of(grid.cells[pick.top, pick.columns[-1][1]])
