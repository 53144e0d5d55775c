"""The warnings about a list that is read: what was assumed, and what was left out."""

from collections.abc import Sequence

import numpy as np

from qaptain.tables.lists.amounts import is_label
from qaptain.tables.lists.blocks import side_by_side
from qaptain.tables.lists.column_picks import spelling
from qaptain.tables.lists.fields import Field, Form
from qaptain.tables.lists.found import Found
from qaptain.tables.lists.profile import titles


def doubt_assumed(found: Found, assumed: Sequence[Field]) -> None:
    """Warn of the fields that were filled on type and position alone."""
    table, taken = found.table, found.taken
    parts = [part for own in assumed for part in own.parts]
    said = ", ".join(f"{titles(taken[part])} as {part}" for part in parts)
    doubt = f"{table.body.source}: read {said}, by type and position alone."
    for own in (own for own in assumed if own.counts):
        without = spelling(table, found.role, {x: taken[x] for x in taken if x != own.name})
        found.candidates.append(without)
        doubt += f" If {titles(taken[own.name])} only labels the rows, pick {without} instead."
    found.doubts.append(f"{doubt} To confirm it, pick {spelling(table, found.role, taken)}")


def doubt_ignored(found: Found, form: Form) -> None:
    """Warn of numbers that are left out and may have been meant, and of blocks beside the list."""
    table, used = found.table, {column for own in found.taken.values() for column in own}
    source, sides = table.body.source, side_by_side(table.body)
    first = min(column.index for column in used)
    within = {sides[column.index] for column in used}
    valued = all(own.name in found.taken for own in form.fields if own.counts)
    spare = [
        column
        for column in table.columns
        if column not in used and sides[column.index] in within and column.numeric
        if not (
            column.index < first
            and column.counts_rows
            and (valued or is_label(column) or not column.heading)
        )
    ]
    for own in form.fields:
        lacking = own.name not in found.taken
        if own.rival is None or not (lacking or own.outranks):
            continue
        if rivals := [x for x in spare if (lacking and own.counts) or own.rival(x)]:
            picks = [
                spelling(table, found.role, {**found.taken, own.name: (x,)}) for x in rivals[:4]
            ]
            found.candidates += picks
            if lacking:
                reading = "each row counts 1" if own.counts else f"there is no {own.name}"
            else:
                reading = f"the {own.name} is {titles(found.taken[own.name])}"
            found.doubts.append(
                f"{source}: {reading}, and the numbers in {titles(rivals)} are ignored. To take "
                f"{rivals[0].title} as the {own.name}, pick {picks[0]}"
            )
            break
    if len(within) > 1 and table.headed:
        found.doubts.append(
            f"{source}: {titles(sorted(used, key=lambda x: x.index))} are read as one list, though "
            "an empty column divides them. If they are two tables, pick the range of one."
        )
    for side in sorted(set(sides.tolist()) - within):
        block = found.whole[:, np.isin(found.whole.columns, table.body.columns[sides == side])]
        if min((block := block.compact()).shape) > 1:
            found.doubts.append(f"{source}: another block of cells, {block.range()}, is left out.")
