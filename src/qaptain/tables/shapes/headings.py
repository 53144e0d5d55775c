"""What a column's heading says, and the columns that the user picks with ``FILE#a,b,c``."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from qaptain.core.errors import InputError, did_you_mean, listing, quoted
from qaptain.core.names import loose, tidy
from qaptain.tables.cells.cell_grid import Grid, words_of

TITLE_ROWS = 30
"""How far down a header is looked for."""


def vocabulary(text: str) -> frozenset[str]:
    """Make a set of words, spelt as ``words_of`` gives them."""
    return frozenset("".join(words_of(word)) for word in text.split())


def says(cell: Any, words: frozenset[str]) -> bool:
    """Tell whether a heading holds one of some words, or is one of them."""
    own = words_of(cell)
    return "".join(own) in words or not words.isdisjoint(own)


def is_one_of(cell: Any, words: frozenset[str]) -> bool:
    """Tell whether a whole heading is one of some words."""
    return "".join(words_of(cell)) in words


GROUP = vocabulary("""
    group groups team table order orderid basket cart invoice transaction receipt ticket picklist
    household family party class course project squad club committee case job batch gruppe tisch
    document doc shipment beleg lieferschein
    classe clase turma
    auftrag auftragsnummer bestellung klasse équipe groupe commande grupo equipo mesa pedido orden
    gruppo squadra ordine tavolo groep grupa zespół zamówienie grup tak\u0131m sipariş группа заказ
""")
MEMBER = vocabulary("""
    member person guest student employee name sku item article product part artikel mitarbeiter
    gast teil produkt produit nom producto nombre artículo produto prodotto élève étudiant schüler
    alumno aluno
""")
QUANTITY = vocabulary("""
    flow trips count frequency freq weight value volume amount quantity qty demand pallets loads
    moves units pieces picks menge anzahl paletten fahrten stück quantité palettes cantidad viajes
    quantidade quantità aantal ilość
""")
SIZE = vocabulary("""
    width length depth w l d h size dim dimension dimensions extent area wide len breite länge
    tiefe fläche größe largeur longueur profondeur surface ancho anchura largo longitud largura
    comprimento larghezza lunghezza breedte lengte szerokość długość genişlik uzunluk ширина длина
""")
HEIGHT = vocabulary("height höhe hauteur alto altezza altura")
FLOOR = vocabulary("""
    floor level storey story deck etage stockwerk geschoss ebene niveau nivel andar piso planta
    piano verdieping piętro этаж
""")
OFFERS = vocabulary("offers offer provides")
CAPACITY = vocabulary("""
    capacity capacities cap seats places slots kapazität plätze capacité capacidad capacidade
    capacità capaciteit pojemność kapasite вместимость
""")


@dataclass(frozen=True)
class Picked:
    """The row of the header, and the columns picked, in the user's order."""

    top: int
    columns: list[int]


def picked_columns(grid: Grid) -> Picked | None:
    """Find the headings that follow the # in a file's name. A heading may hold commas."""
    if grid.column is None:
        return None
    parts = grid.column.split(",")
    best: tuple[int, list[int], list[str]] | None = None
    for top in range(min(grid.shape[0], TITLE_ROWS)):
        if grid.filled[top].sum() < min(2, grid.shape[1]):
            continue
        found, missing = _match(grid, top, parts)
        if not missing:
            if len(set(found)) < len(found):
                raise InputError(f"{grid.source}: #{grid.column} picks one column twice.")
            return Picked(top, found)
        if best is None or len(found) > len(best[1]):
            best = top, found, missing
    top, _, missing = best or (0, [], parts)
    headings = [heading for heading in grid.names(top, slice(None)) if heading]
    hint = did_you_mean(missing[0], headings)
    raise InputError(
        f"{grid.source}: {quoted(missing[0])} is not among the columns, which are "
        f"{listing(headings, 40)}.{hint}"
    )


def _match(grid: Grid, top: int, parts: list[str]) -> tuple[list[int], list[str]]:
    """Return the columns that the parts name, longest heading first, and the parts left over."""
    headings = grid.names(top, slice(None))
    found, missing, start = [], [], 0
    while start < len(parts):
        for end in range(min(len(parts), start + 5), start, -1):
            wanted = ",".join(parts[start:end])
            if same := _spelt_like(wanted, headings):
                if same[1:]:
                    raise InputError(
                        f"{grid.at(top, same[1])}: the heading {quoted(wanted)} stands twice. "
                        "Rename one of the columns."
                    )
                found.append(same[0])
                break
        else:
            missing.append(parts[start])
        start = end
    return found, missing


def _spelt_like(wanted: str, headings: list[str]) -> list[int]:
    for reduce in tidy, loose:
        same = [j for j, name in enumerate(headings) if name and reduce(name) == reduce(wanted)]
        if same:
            return same
    return []


def check_picks(grid: Grid, picked: Picked, counts: Sequence[int], order: str) -> None:
    """Refuse a number of picked columns that a role cannot use."""
    if len(picked.columns) not in counts:
        raise InputError(
            f"{grid.source}: #{grid.column} does not fit here. Pick the columns in the order "
            f"{order}."
        )


def pick_flag(grid: Grid, headings: Iterable[str]) -> str:
    """Write the reference that picks some columns, for a message."""
    reference = re.sub(", (sheet|table) ", "#", grid.source) + "#" + ",".join(headings)
    return reference if re.fullmatch(r"[\w./#,:-]+", reference) else f'"{reference}"'
