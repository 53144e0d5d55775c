"""Lists of pairs: from, to, and perhaps a value."""

from dataclasses import dataclass

import numpy as np

from qaptain.arrays import Array
from qaptain.errors import InputError, check_size, listing, quoted
from qaptain.io.roles.relationship_charts import is_rating
from qaptain.io.tables.cell_grid import Grid, is_total, name_of, word_of
from qaptain.io.tables.decoding import log
from qaptain.io.tables.numbers import is_number
from qaptain.model.names import Names, loose, tidy

_FROM = {
    "from",
    "source",
    "src",
    "origin",
    "first",
    "start",
    "tail",
    "von",
    "facility",
    "fromnodeid",
}
_TO = {
    "to",
    "target",
    "dst",
    "dest",
    "destination",
    "second",
    "end",
    "head",
    "nach",
    "location",
    "tonodeid",
}
_VALUE = {
    "weight",
    "flow",
    "count",
    "trips",
    "value",
    "volume",
    "amount",
    "frequency",
    "distance",
    "cost",
    "rating",
}
_NO_VALUE = {"", "id", "index", "no", "nr", "row", "key", "year", "date", "time", "timestamp"}


def _ends(cells: Array) -> tuple[int, int] | None:
    """Return the columns that a header names as the two ends."""
    words = [word_of(cell) for cell in cells]
    for froms, tos in (_FROM - {"start"}, _TO - {"end"}), (_FROM, _TO):
        tails = [
            k
            for k, word in enumerate(words)
            if word in froms or word.startswith(("from", "source", "origin"))
        ]
        heads = [k for k, word in enumerate(words) if word in tos]
        heads += [
            k
            for k, word in enumerate(words)
            if word.startswith(("to", "target", "dest"))
            and not is_total(word)
            and any(words[t].startswith(("from", "source", "origin")) for t in tails)
        ]
        if tails and heads:
            return tails[0], heads[0]
    return None


def is_edge_header(cells: Array) -> bool:
    """Tell whether a row is the header of a list of pairs."""
    return _ends(cells) is not None


@dataclass(frozen=True)
class Pairs:
    """The columns of a list. With no values, each row counts once."""

    ends: Grid
    values: Grid | None
    value_name: str

    def numbered(self, exact_names: bool) -> tuple[list[str], Array]:
        """Return the names in order of appearance, and each row's two ends as indices."""
        spellings = dict.fromkeys(self.ends.cells.flat)
        index: dict[str, int] = {}
        names: list[str] = []
        merged = []
        for cell in spellings:
            name = name_of(cell)
            # In a short name, such as a key, the letter case is the name.
            key = tidy(name) if exact_names or len(name) < 3 else loose(name)
            spellings[cell] = index.setdefault(key, len(names))
            if index[key] == len(names):
                names.append(name)
            elif tidy(name) != tidy(names[index[key]]):
                merged.append(f"{quoted(name)} as {quoted(names[index[key]])}")
        check_size(len(names), "names", self.ends.source)
        if merged:
            log.warning(
                "%s: read %s. To keep them apart, use --exact-names.",
                self.ends.source,
                ", ".join(merged[:3]),
            )
        if not exact_names:
            _warn_of_lookalikes(names, self.ends.source)
        ends = np.fromiter(map(spellings.get, self.ends.cells.flat), np.intp, self.ends.cells.size)
        return names, ends.reshape(-1, 2)


def _warn_of_lookalikes(names: list[str], source: str) -> None:
    seen: dict[str, str] = {}
    for name in names:
        letters = "".join(filter(str.isalnum, loose(name)))
        if len(letters) > 2 and not letters.isdigit() and seen.setdefault(letters, name) != name:
            log.warning(
                "%s: %s count as two names. Is one a slip?", source, listing([seen[letters], name])
            )
            return


def _mostly_values(cells: Array) -> bool:
    sample = [cell for cell in cells[:200] if name_of(cell).strip()]
    return 2 * sum(is_number(cell) or is_rating(cell) for cell in sample) >= max(len(sample), 1)


def _header_row(grid: Grid) -> int | None:
    for i in range(min(grid.shape[0], 30)):
        # A column may be headed by a year, but then the other headings must be beyond doubt.
        plain = {"from", "to"} <= set(map(word_of, grid.cells[i]))
        if is_edge_header(grid.cells[i]) and (plain or not any(map(is_number, grid.cells[i]))):
            return i
    first, below = grid.cells[0], grid.cells[1:]
    used = set(map(loose, map(name_of, set(below[:, :2].flat))))
    if (
        not len(below)
        or any(loose(name_of(cell)) in used for cell in first[:2])
        or is_number(first[-1])
    ):
        return None
    for j in range(len(first)):
        if (
            grid.filled[0, j]
            and not _mostly_values(first[j : j + 1])
            and _mostly_values(below[:, j])
        ):
            return 0
    if grid.shape[1] == 2 and len(below) >= 2 * len(used):
        raise InputError(
            f"{grid.at(0, 0)}: {listing(first)} could be a header or a pair, as neither name "
            'comes again. Start the file with the header "from" and "to".'
        )
    return None


def find_pairs(whole: Grid) -> Pairs:
    """Find the columns of a list of pairs."""
    grid = whole.untitled()
    if grid.shape[1] < 2:
        raise InputError(
            f"{grid.at(0, 0)}: {quoted(grid.cells[0, 0])} starts neither a matrix "
            "nor a list of pairs."
        )
    top = _header_row(grid)
    if top is None:
        if grid.shape[1] > 3:
            raise InputError(
                f"{grid.source} has {grid.shape[0]} rows and {grid.shape[1]} columns, "
                "and is neither a square "
                "matrix whose row and column names agree, "
                'nor a list with the header "from" and "to".'
            )
        body, headings, ends = grid, ["", "", "value"][: grid.shape[1]], (0, 1)
    else:
        body, headings = grid[top + 1 :, :], grid.names(top, slice(None))
        ends = _ends(grid.cells[top]) or (
            (1, 2) if not headings[0] and len(headings) > 3 else (0, 1)
        )
        body = body[
            body.cells[:, ends[0]] != grid.cells[top, ends[0]]
            if headings[ends[0]]
            else slice(None),
            :,
        ]
        for i, _ in np.argwhere(body.filled[:, max(np.flatnonzero(grid.filled[top])) + 1 :])[:1]:
            raise InputError(
                f"{body.at(i, -1)}: this row is longer than the header. "
                "Does a name or number hold the separator?"
            )
    while body.shape[0] and _is_footer(body, ends):
        body = body[:-1, :]
    if not body.shape[0]:
        raise InputError(f"{grid.source} has a header but no pairs.")
    pairs = body[:, list(ends)]
    for i, j in np.argwhere(pairs.cells == "")[:1]:
        raise InputError(f"{pairs.at(i, j)}: a name is missing.")
    column = _value_column(body, headings, [j for j in range(len(headings)) if j not in ends])
    return Pairs(
        pairs,
        None if column is None else body[:, [column]],
        "" if column is None else headings[column],
    )


def _is_footer(body: Grid, ends: tuple[int, int]) -> bool:
    """Tell a last row that is a total or a note from one that is cut off."""
    tail, head = (name_of(body.cells[-1, j]) for j in ends)
    if head:
        return not tail and is_total(head)
    note = body.filled[-1].sum() == 1 and " " in tail and tail not in set(body.cells[:-1].flat)
    return is_total(tail) or bool(note)


def _value_column(body: Grid, headings: list[str], others: list[int]) -> int | None:
    if body.column is not None:
        known = [j for j in others if headings[j]]
        return known[Names([headings[j] for j in known], "columns").find(body.column, body.source)]
    named = [j for j in others if word_of(headings[j]) in _VALUE]
    numeric = [
        j
        for j in others
        if word_of(headings[j]) not in _NO_VALUE and _mostly_values(body.cells[:, j])
    ]
    choices = named or numeric
    if len(choices) > 1:
        raise InputError(
            f"{body.source} has several columns of values: "
            f"{listing(headings[j] for j in choices)}. "
            f"Pick one by adding #{headings[choices[0]]} to the file's name."
        )
    if not choices and len(others) == 1 and word_of(headings[others[0]]) not in _NO_VALUE:
        if any(
            name_of(cell)[:1].isdigit() and not set("-/:") & set(name_of(cell))
            for cell in body.cells[:200, others[0]]
        ):
            return others[
                0
            ]  # values that are miswritten, such as "12 trips", must not pass as notes
    return choices[0] if choices else None
