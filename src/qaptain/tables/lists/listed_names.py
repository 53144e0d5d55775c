"""Numbering the names in a list, of which two spellings may be one name."""

import re
import unicodedata
from itertools import filterfalse

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import MAX_SPARSE, check_size, listing, quoted
from qaptain.core.names import loose, tidy
from qaptain.tables.cells.cell_grid import formatted_twins, name_of
from qaptain.tables.cells.read_log import tell


def numbered_names(cells: Array, source: str, exact_names: bool) -> tuple[list[str], Array]:
    """Return some columns' names in order of appearance, and each cell's index, row by row."""
    spellings = dict.fromkeys(cells.flat)
    index: dict[str, int] = {}
    names: list[str] = []
    merged = []
    twins = formatted_twins(cells, spellings)
    for cell in spellings:
        name = twins.get(cell) or name_of(cell)
        # Short names, such as a keyboard's keys, differ by their letter case.
        key = tidy(name) if exact_names or len(name) < 3 else loose(name)
        spellings[cell] = index.setdefault(key, len(names))
        if index[key] == len(names):
            names.append(name)
        elif tidy(name) != tidy(names[index[key]]):
            merged.append(f"{quoted(name)} as {quoted(names[index[key]])}")
    check_size(len(names), "names", source, MAX_SPARSE)
    if merged:
        tell(
            f"{source}: read {', '.join(merged[:3])}. To keep them apart, use --exact-names.",
            warning=True,
        )
    if not exact_names:
        _warn_of_lookalikes(names, source)
    return names, np.fromiter(map(spellings.get, cells.flat), np.intp, cells.size)


def _warn_of_lookalikes(names: list[str], source: str) -> None:
    seen: dict[str, str] = {}
    for name in filterfalse(str.isdecimal, names):
        # Marks between digits count: J1_10 and J11_0 are two racks.
        parts = re.findall(r"\d+|[^\W\d_]", unicodedata.normalize("NFKC", name).casefold())
        letters = "".join(parts)
        if letters[2:] and not letters.isdigit() and seen.setdefault(" ".join(parts), name) != name:
            both = listing([seen[" ".join(parts)], name])
            tell(f"{source}: {both} count as two names. Is one a slip?", warning=True)
            return
