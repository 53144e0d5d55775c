"""Relationship charts, which rate closeness as A, E, I, O, U or X."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted
from qaptain.tables.cells.cell_grid import Grid, name_of
from qaptain.tables.cells.numbers import BLANKS, is_rating, readings

RATINGS = {"A": 4, "E": 3, "I": 2, "O": 1, "U": 0, "X": -1}


def rating_values(changes: Mapping[str, Any] | None) -> dict[str, Any]:
    """Return the value of each letter."""
    values: dict[str, Any] = dict(RATINGS)
    for letter, value in (changes or {}).items():
        number = readings(str(value)).get(".")
        if letter.strip().upper() not in values or number is None:
            raise InputError(
                f"ratings: {quoted(f'{letter}={value}')} should be one of A, E, I, O, U, "
                "X and a number."
            )
        values[letter.strip().upper()] = number
    return values


def is_rated(cells: Array) -> bool:
    """Tell whether most of some cells, blanks apart, are ratings."""
    sample = [cell for cell in cells[:10_000] if name_of(cell).strip() not in BLANKS]
    return 2 * sum(map(is_rating, sample)) > len(sample)


def rated(grid: Grid, tails: Array, heads: Array, values: Mapping[str, Any]) -> Grid:
    """Put values in place of the ratings of pairs, so that each pair counts once."""
    cells = np.full(grid.shape, "", object)
    seen: dict[frozenset[int], str] = {}
    for i, j in np.argwhere(grid.filled & (tails != heads)):
        text = name_of(grid.cells[i, j])
        if text in BLANKS:
            continue
        if not is_rating(text):
            raise InputError(
                f"{grid.at(i, j)}: {quoted(text)} is not one of the ratings A, E, I, O, U and X."
            )
        pair, letter = frozenset((tails[i, j], heads[i, j])), text[0].upper()
        if pair not in seen:
            seen[pair], cells[i, j] = letter, values[letter]
        elif seen[pair] != letter:
            raise InputError(
                f"{grid.at(i, j)}: this pair is rated {letter} here, but {seen[pair]} elsewhere."
            )
    return replace(grid, cells=cells)
