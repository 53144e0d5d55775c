"""A table with a row for each facility: its size, its needs, its move cost and its shape."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, check_size, counted, listing, quoted
from qaptain.core.names import Names, Unreadable, loose
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.numbers import BLANKS, is_number, read_numbers
from qaptain.tables.cells.read_log import tell, tell_table
from qaptain.tables.shapes.headings import (
    HEIGHT,
    SIZE,
    TITLE_ROWS,
    is_one_of,
    pick_flag,
    picked_columns,
    says,
    vocabulary,
    words_of,
)

NAME = vocabulary("""
    name names facility facilities department dept machine station guest person item sku id code
    abteilung maschine bereich gast bezeichnung nom service atelier invité nombre departamento
    máquina invitado nome reparto macchina setor naam afdeling nazwa dział ad isim название имя
""")
# A heading is matched as a whole first, and in this order, so that "max aspect" is not a size.
_FACTS = {
    "move cost": vocabulary("""
        movecost movecosts movingcost costtomove costofmoving move moving relocation relocate
        umzugskosten umzug verlagerungskosten déménagement déplacement traslado mudanza spostamento
        trasloco mudança verhuiskosten przeprowadzki przeniesienia переезда перемещения
    """),
    "max aspect": vocabulary("maxaspect aspect aspectratio seitenverhältnis"),
    "min side": vocabulary("""
        minside minimumside shortestside minwidth minimumwidth minlength mindestbreite
    """),
    "needs": vocabulary("""
        needs need requires require required requirement requirements benötigt braucht
        anforderung anforderungen besoin besoins exigences necesita necesidades requiere requisitos
        richiede requisiti necessita vereist eisen wymagania wymaga требования
    """),
    "size": vocabulary("""
        size sizes headcount seats people persons staff space spaceneeded spacerequired
        requiredspace seatsneeded größe groesse platzbedarf personen taille effectif tamaño
        personas tamanho dimensione grootte rozmiar wielkość boyut размер
    """),
    "area": vocabulary("""
        area areas areaneeded arearequired requiredarea sqm sqft fläche flaeche flächenbedarf
        surface superficie oppervlakte powierzchnia alan площадь
    """),
    "length": vocabulary("""
        length len länge laenge longueur longitud lunghezza comprimento lengte długość uzunluk длина
    """),
    "x": vocabulary("x posx xpos"),
    "y": vocabulary("y posy ypos"),
}
_SIDES = SIZE | HEIGHT
_NO_NEEDS = BLANKS | {"none", "n/a", "nothing", "keine"}


@dataclass(frozen=True)
class FacilityTable:
    """What a table says of its facilities. A column that it lacks is None, and a blank is NaN."""

    source: str
    names: list[str]
    places: list[str] = field(repr=False)  # where each name stands, for a message
    size: Array | None = None
    move_cost: Array | None = None
    needs: list[list[str]] | None = None
    area: Array | None = None
    max_aspect: Array | None = None
    min_side: Array | None = None
    length: Array | None = None
    x: Array | None = None
    y: Array | None = None

    def indices(self, facilities: Names) -> Array:
        """Return the facility of each row."""
        return facilities.match(self.names, self.places.__getitem__)

    def arranged(self, column: Array, facilities: Names) -> Array:
        """Return a column in the order of all the facilities, with NaN for those left out."""
        values = np.full(len(facilities), np.nan)
        values[self.indices(facilities)] = column
        return values

    def newcomers(self, known: Names) -> list[str]:
        """Return the names that are only here, with a warning if they could be misspelt."""
        found = [known.candidates(name) for name in self.names]
        listed = {k for matches in found for k in matches}
        left_out = [str(label) for k, label in enumerate(known.labels) if k not in listed]
        new = [i for i, matches in enumerate(found) if not matches]
        for i in new[:20]:
            for other in difflib.get_close_matches(self.names[i][:100], left_out, 1, 0.7):
                tell(
                    f"{self.places[i]}: {quoted(self.names[i])} has no flow, and is placed as one "
                    f"more facility. Did you mean {quoted(other)}?",
                    warning=True,
                )
        names = [self.names[i] for i in new]
        if names:
            absent = f" The table has no row for {listing(left_out)}." * bool(left_out)
            tell(
                f"{self.source}: placed too, with no flow: {listing(names)}.{absent}",
                warning=bool(left_out),
            )
        return names


def read_facilities(whole: Grid, known: Names | None = None, asked: bool = True) -> FacilityTable:
    """Read a table of facilities. ``known`` are the flows' names, which show the name column.

    A sheet that was not ``asked`` for by name may hold numbers that are mere notes.
    """
    known = known or Names((), "facilities")
    grid = whole.untitled()
    above = whole[whole.rows == grid.rows[0] - 1, 1:]
    if any(_fact_of(name_of(cell)) for cell in above.cells.flat) and grid.shape[1] == 2:
        grid = whole[whole.rows >= above.rows[0], :].compact()  # a header with no corner
    picked = picked_columns(grid)
    top = picked.top if picked else _header_row(grid, known)
    headings = [""] * grid.shape[1] if top is None else grid.names(top, slice(None))
    body = grid[0 if top is None else top + 1 :, :].without_total()
    check_size(body.shape[0], "facilities", grid.source)
    if picked:
        label, facts = picked.columns[0], _picked_facts(grid, headings, picked.columns[1:])
    else:
        label = _name_column(body, headings, known)
        facts = _fact_columns(grid, headings, label)
        _check_unread(body, headings, label, facts, asked)
    used = [label, *facts.values()]
    body = body[body.filled[:, used].any(axis=1), :]
    if body.shape[0] > 1 and not body.filled[0, label] and not any(map(is_number, body.cells[0])):
        if "needs" not in facts or not body.filled[0, facts["needs"]]:
            body = body[1:, :]  # a row of units
    while body.shape[0] > 1 and _is_footnote(body, label, known):
        body = body[:-1, :]
    names = body.names(slice(None), label)
    places = [body.at(i, label) for i in range(len(names))]
    if "" in names:
        raise InputError(f"{places[names.index('')]}: this facility has no name. Give it one.")
    Names(dict.fromkeys(names), "facilities").match(names, places.__getitem__)
    numbers = {
        fact.replace(" ", "_"): _numbers(body[:, [j]], fact)
        for fact, j in facts.items()
        if fact != "needs"
    }
    needs = None
    if "needs" in facts:
        needs = [_words(cell) for cell in body.cells[:, facts["needs"]]]
    said = ", ".join(
        f"{fact} in {quoted(headings[j]) if headings[j] else f'column {j + 1}'}"
        for fact, j in ({"names": label} | facts).items()
    )
    header = None if top is None else grid[top : top + 1, used]
    tell_table(whole, f"{counted(len(names), 'facility')}: {said}", body[:, used], header)
    return FacilityTable(grid.source, names, places, needs=needs, **numbers)


def states_facts(grid: Grid) -> bool:
    """Tell whether a heading near the top is that of a size, a need or another fact."""
    return any(_fact_of(name_of(cell)) for cell in grid.untitled().cells[:2].flat)


def _fact_of(heading: str) -> str | None:
    for matches in is_one_of, says:
        for fact, words in _FACTS.items():
            if matches(heading, words) and (matches is is_one_of or len(fact) > 1):
                return fact
    return None


def _header_row(grid: Grid, known: Names) -> int | None:
    for i in range(min(grid.shape[0], TITLE_ROWS)):
        row = grid.names(i, grid.filled[i])
        if any(known.candidates(cell) for cell in row):
            return i - 1 if i else None
        if any(is_one_of(cell, NAME) or _fact_of(cell) for cell in row):
            if not any(map(is_number, row)):
                return i
    return None if grid.shape[1] == 1 or any(map(is_number, grid.cells[0])) else 0


def _name_column(body: Grid, headings: Sequence[str], known: Names) -> int:
    def evidence(j: int) -> tuple[bool, int, bool, bool, bool]:
        names = set(body.names(slice(500), j)) - {""}
        return (
            not any(is_one_of(headings[j], words) for words in _FACTS.values()),
            sum(bool(known.candidates(name)) for name in names),
            words_of(headings[j]) == ["name"],
            not all(map(is_number, names)),
            says(headings[j], NAME),
        )

    return max(range(min(body.shape[1], 50)), key=evidence)


def _fact_columns(grid: Grid, headings: Sequence[str], label: int) -> dict[str, int]:
    columns: dict[str, list[int]] = {}
    for j, heading in enumerate(headings):
        if j != label and (fact := _fact_of(heading)):
            columns.setdefault(fact, []).append(j)
    facts = {}
    for fact, rivals in columns.items():
        rivals = [j for j in rivals if loose(headings[j]) == loose(fact)] or rivals
        if rivals[1:]:
            raise InputError(
                f"{grid.source}: {listing(headings[j] for j in rivals)} could each be the {fact}. "
                f"Pick one, as in {pick_flag(grid, [headings[label], headings[rivals[0]]])}"
            )
        facts[fact] = rivals[0]
    return facts


def _picked_facts(grid: Grid, headings: Sequence[str], columns: list[int]) -> dict[str, int]:
    """Take a picked column by its heading, or failing that in the order size, needs, move cost."""
    facts: dict[str, int] = {}
    for k, j in enumerate(columns):
        fact = _fact_of(headings[j]) or ("size", "needs", "move cost", None)[min(k, 3)]
        if fact is None or fact in facts:
            raise InputError(
                f"{grid.source}: #{grid.column} does not fit here. Pick the columns in the order "
                "name,size,needs,move cost, or give them those headings."
            )
        facts[fact] = j
    return facts


def _check_unread(
    body: Grid, headings: Sequence[str], label: int, facts: dict[str, int], asked: bool
) -> None:
    """Speak up if nothing but names would be taken from a table that holds more."""
    if any(is_one_of(headings[label], words) for words in _FACTS.values()):
        if label or is_one_of(headings[label], _FACTS["needs"]) or _is_numeric(body, label):
            raise InputError(f'{body.source} has no column of names. Add one, headed "name".')
    others = [j for j in range(body.shape[1]) if j != label and body.filled[:, j].any()]
    if facts or not others:
        return
    if len(sides := [headings[j] for j in others if says(headings[j], _SIDES)]) > 1 and asked:
        raise InputError(
            f"{body.source}: {listing(sides)} seem to be sides, which are not read. Add a column "
            '"area" with their product for --building, or "length" for --rows, or else "size".'
        )
    cure = 'Head a column "size", "area", "length", "needs" or "move cost"'
    if not any(headings):
        raise InputError(f"{body.at(0, others[0])}: this column has no heading. {cure}.")
    for j in (j for j in others if asked and headings[j] and _is_numeric(body, j)):
        if not says(headings[j], NAME | vocabulary("nr no number")):
            raise InputError(
                f"{body.source}: it is unclear what {quoted(headings[j])} is. {cure}, or pick the "
                f"sizes as in {pick_flag(body, [headings[label], headings[j]])}"
            )
    tell(
        f"{body.source}: only the names are used, and not {listing(headings[j] for j in others)}. "
        f"{cure}.",
        warning=True,
    )


def _is_numeric(body: Grid, j: int) -> bool:
    return all(map(is_number, body.cells[body.filled[:, j], j]))


def _is_footnote(body: Grid, label: int, known: Names) -> bool:
    text = name_of(body.cells[-1, label])
    set_apart = body.rows[-1] > body.rows[-2] + 1 and body.shape[1] > 1
    alone = body.filled[-1].sum() == 1 and not known.candidates(text)
    return bool(set_apart and alone and (len(text.split()) > 2 or ":" in text))


def _numbers(column: Grid, fact: str) -> Array:
    values, blank = (part[:, 0] for part in read_numbers(column))
    if fact not in ("x", "y"):
        for i in np.flatnonzero(values < 0)[:1]:
            raise InputError(f"{column.at(i, 0)}: the {fact} must be 0 or more, not {values[i]}.")
    return np.where(blank, np.nan, values)


def _words(cell: object) -> list[str]:
    text = name_of(cell)
    if isinstance(text, Unreadable):
        raise InputError(text.complaint)
    words = (word.strip() for word in re.split(r"[;,|\n]", text))
    return [word for word in words if word.casefold() not in _NO_NEEDS]
