"""Which column of a list holds its values."""

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, listing, quoted
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.numbers import is_number, is_rating
from qaptain.tables.cells.read_log import tell
from qaptain.tables.shapes.headings import (
    FLOOR,
    MEMBER,
    QUANTITY,
    is_one_of,
    pick_flag,
    says,
    vocabulary,
    words_of,
)

_OWN = {
    "unit_cost": vocabulary("unitcost costperunit cost rate price kosten coût coste costo custo"),
    "flow": vocabulary("flow trips count frequency rating"),
    "distance": vocabulary("distance"),
    "corridors": vocabulary("length distance metres meters länge longueur longitud lunghezza"),
    "placement_cost": vocabulary("cost"),
}
_GENERAL = vocabulary("weight value volume amount")
_NO_FLOW = vocabulary("distance dist length cost entfernung distanz distancia km metres meters")
_NO_VALUE = vocabulary("""
    id index no nr row key year date time timestamp order invoice ticket job case badge sku step seq
    sequence shift zone type category auftrag auftragsnummer schicht commande pedido ordine
""")
_LABEL = vocabulary("id nr date year timestamp code")
_NUMBERED = vocabulary("order part item article product job batch serial step line badge ticket")
# These may say when a trip was made, or who made it, as well as how many there were.
_MAY_LABEL = MEMBER | vocabulary("day week month hour batch patient tag woche monat jour día")


def mostly_values(cells: Array) -> bool:
    """Tell whether a column is mostly numbers or ratings."""
    sample = [cell for cell in cells[:200] if name_of(cell).strip()]
    return 2 * sum(is_number(cell) or is_rating(cell) for cell in sample) >= max(len(sample), 1)


def is_value_heading(cell: object) -> bool:
    """Tell a heading such as "trips" or "distance"."""
    return is_one_of(cell, QUANTITY | _NO_FLOW)


def _may_hold_values(heading: str, role: str) -> bool:
    if role == "corridors" and says(heading, FLOOR | {"width"}):
        return False
    if is_one_of(heading, _NO_VALUE):
        return role in ("distance", "corridors") and words_of(heading) == ["time"]
    last = words_of(heading)[-1:]
    if last in (["no"], ["number"]) and says(heading, _NUMBERED):
        return False
    return bool(heading) and (says(heading, QUANTITY - {"trips"}) or _LABEL.isdisjoint(last))


def _numbers_the_rows(body: Grid, j: int) -> bool:
    names = body.names(slice(200), j)
    return len(names) > 3 and any(
        names == [str(k + first) for k in range(len(names))] for first in (0, 1)
    )


def _is_lettered(body: Grid, j: int) -> bool:
    cells = body.cells[body.filled[:, j], j][:200]
    return not any(map(is_number, cells)) and not all(map(is_rating, cells))


def value_column(body: Grid, headings: list[str], ends: list[int], role: str) -> int | None:
    """Return the one column that can be the values, or None if there are none."""
    others = [
        j
        for j, heading in enumerate(headings)
        if j not in ends
        and _may_hold_values(heading, role)
        and not (j < min(ends) and not is_value_heading(heading) and _numbers_the_rows(body, j))
    ]
    numeric = [j for j in others if mostly_values(body.cells[:, j])]
    # Shifts A and B are no ratings, and no rival to a column of numbers.
    numeric = [j for j in numeric if not _is_lettered(body, j)] or numeric
    choices = [j for j in others if is_one_of(headings[j], _OWN[role])]
    general = [j for j in others if is_one_of(headings[j], _GENERAL)]
    if choices:
        choices += general
    elif general:  # beside pallets, a weight is as likely to be kilograms as the flow
        choices = sorted({*general, *(j for j in numeric if says(headings[j], QUANTITY))})
    else:
        counts = [j for j in numeric if says(headings[j], QUANTITY)]
        rest = [j for j in numeric if not (role == "flow" and says(headings[j], _NO_FLOW))]
        choices = counts if counts and counts == rest else numeric
    if len(choices) > 1:
        first = headings[choices[0]]
        raise InputError(
            f"{body.source} has several columns of values: {listing(headings[j] for j in choices)}"
            f". All its columns are {listing(filter(None, headings), 40)}. Pick one by adding "
            f"#{first} to the file's name, or pick them all, as in "
            f"{pick_flag(body, [*(headings[j] for j in ends), first])}"
        )
    if not choices and len(others) == 1:
        # Values that are miswritten, such as "12 trips", must not pass as notes.
        names = body.names(slice(200), others[0])
        if any(name[:1].isdigit() and not set("-/:") & set(name) for name in names):
            return others[0]
    if not choices:
        return None
    heading = headings[choices[0]]
    if is_one_of(heading, _MAY_LABEL) or (
        choices[0] < min(ends) and not says(heading, QUANTITY | _NO_FLOW | _OWN[role])
    ):
        tell(
            f"{body.source}: {quoted(heading)} is read as the values. If it only labels the rows, "
            f"pick the names alone, as in {pick_flag(body, [headings[j] for j in ends])}",
            warning=True,
        )
    return choices[0]
