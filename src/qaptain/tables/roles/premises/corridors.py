"""A list of corridors, lifts and stairs, each with its two ends and its length."""

from collections import Counter, defaultdict

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, listing, quoted, suggestion
from qaptain.core.matrices import Matrix, narrowed
from qaptain.core.names import Names
from qaptain.core.premises import Corridors
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.read_log import tell, tell_table
from qaptain.tables.roles.coordinates import Places
from qaptain.tables.roles.premises.measured import Measured, cut_off
from qaptain.tables.shapes.edge_lists import Pairs, find_pairs
from qaptain.tables.shapes.end_columns import UnclearListError
from qaptain.tables.shapes.headings import FLOOR, is_one_of, pick_flag


def read_corridors(whole: Grid, places: Places | None, exact_names: bool) -> Measured:
    """Read corridors. With places, those are the locations, and other names are junctions."""
    pairs, storey_column = _columns(whole)
    lengths = _lengths(pairs)
    names, ends = pairs.numbered(exact_names)
    locations = names if places is None else _location_names(places)
    nodes, junctions = _nodes(names, Names(locations, "locations", (places or whole).source))
    ends = nodes[ends]
    storeys = _storeys(storey_column, ends, len(locations) + len(junctions))
    if places is not None and (stated := places.storeys()):
        storeys[: len(locations)] = stated
    kept = _shortest_of_repeats(pairs, ends, lengths)
    points = None if places is None or not places.points.size else places.flat_points()
    corridors = Corridors(tuple(junctions), ends[kept], lengths[kept], tuple(storeys), points)
    _check_reach(corridors, locations, pairs, ends)
    _warn_of_dead_ends(corridors, locations, pairs, ends)
    what = (
        f"{counted(len(kept), 'corridor')} among {counted(len(locations), 'location')} and "
        f"{counted(len(junctions), 'junction')}, walkable both ways: {pairs.columns()}"
    )
    tell_table(whole, what, pairs.ends, pairs.values, pairs.header, storey_column)
    distance = narrowed(corridors.distances())
    return Measured(corridors, Matrix(distance, whole.source, locations, locations))


def _columns(whole: Grid) -> tuple[Pairs, Grid | None]:
    """Find the ends and the lengths, and the storeys if they are there."""
    try:
        pairs = find_pairs(whole, "corridors")
    except UnclearListError:
        raise InputError(
            f"{whole.source}: it is unclear which columns are the corridors' ends. Head them "
            f'"from" and "to", or pick them, as in {pick_flag(whole, ["FROM", "TO", "LENGTH"])}'
        ) from None
    if pairs.header is not None:
        headings = whole.cells[whole.rows == pairs.header.rows[0]][0]
        for j, heading in enumerate(headings):
            if is_one_of(heading, FLOOR) and whole.columns[j] not in pairs.header.columns:
                return pairs, whole[np.isin(whole.rows, pairs.ends.rows), [j]]
    return pairs, None


def _lengths(pairs: Pairs) -> Array:
    if pairs.values is None:
        raise InputError(f'{pairs.ends.source} has no lengths. Add a column headed "length".')
    lengths, blank = (part[:, 0] for part in read_numbers(pairs.values))
    for i in np.flatnonzero(blank | (lengths < 0))[:1]:
        fault = "missing" if blank[i] else lengths[i]
        raise InputError(f"{pairs.values.at(i, 0)}: the length is {fault}. Give one, 0 or more.")
    if lengths.sum(dtype=float) > 1e300:
        raise InputError(f"{pairs.ends.source}: the lengths are too large. Scale them down.")
    return lengths.astype(float)


def _location_names(places: Places) -> list[str]:
    if places.names is None:
        raise InputError(
            f'{places.source} has no names for the corridors to lead to. Add a column "name".'
        )
    return places.names


def _nodes(names: list[str], locations: Names) -> tuple[Array, list[str]]:
    """Number the names in the corridors: the locations in their order, then the junctions."""
    nodes, junctions = [], list[str]()
    spelt_out = {str(label) for label in locations.labels} & set(names)
    for name in names:
        found = locations.candidates(name)
        # Junction "a" is not location "A", if the list has that too.
        if len(found) == 1 and (name in spelt_out or locations.labels[found[0]] not in spelt_out):
            nodes.append(found[0])
        else:
            nodes.append(len(locations) + len(junctions))
            junctions.append(name)
    return np.array(nodes), junctions


def _storeys(column: Grid | None, ends: Array, count: int) -> list[str]:
    """Put each node on the storey that most of its corridors are on."""
    votes: dict[int, Counter[str]] = defaultdict(Counter)
    if column is not None:
        for storey, both in zip(column.names(slice(None), 0), ends.tolist(), strict=True):
            for node in both if storey.strip() else ():
                votes[node][storey] += 1
    return [votes[node].most_common(1)[0][0] if node in votes else "" for node in range(count)]


def _shortest_of_repeats(pairs: Pairs, ends: Array, lengths: Array) -> Array:
    """Return the rows to keep. Of two corridors between the same ends, one takes the shorter."""
    order = np.argsort(lengths, kind="stable")
    order = order[ends[order, 0] != ends[order, 1]]
    _, first, pair = np.unique(
        np.sort(ends[order], axis=1) @ [ends.max() + 1, 1], return_index=True, return_inverse=True
    )
    shortest = order[first[pair]]
    for k in np.flatnonzero(lengths[order] > lengths[shortest])[:1]:
        tell(
            f"{pairs.ends.at(order[k], 0)}: {listing(pairs.ends.names(order[k], slice(None)))} are "
            f"also joined in row {pairs.ends.rows[shortest[k]] + 1}. The shorter one counts.",
            warning=True,
        )
    return np.sort(order[first])


def _check_reach(corridors: Corridors, locations: list[str], pairs: Pairs, ends: Array) -> None:
    lost, member = cut_off(corridors.graph, np.arange(len(locations)))
    if not lost:
        return
    rows = np.flatnonzero((ends == lost[0]).any(axis=1))
    where = pairs.ends.at(rows[0], 0) if len(rows) else pairs.ends.source
    hint = "" if len(rows) else suggestion(locations[lost[0]], corridors.junctions)
    slip = f" Or is {hint.removeprefix(' Did you mean ')[:-1]} misspelt?" * ("mean" in hint)
    raise InputError(
        f"{where}: {listing(locations[k] for k in lost)} cannot be reached from "
        f"{quoted(locations[member])}. Add a row for the corridor, lift or stair between.{slip}"
    )


def _warn_of_dead_ends(
    corridors: Corridors, locations: list[str], pairs: Pairs, ends: Array
) -> None:
    """A misspelt name is a junction that leads nowhere, and its corridor is lost."""
    uses = np.bincount(ends.ravel(), minlength=len(corridors.storeys))[len(locations) :]
    if len(lone := np.flatnonzero(uses == 1)):
        i, j = np.argwhere(ends == len(locations) + lone[0])[0]
        tell(
            f"{pairs.ends.at(i, j)}: no other corridor leads on from "
            f"{listing(corridors.junctions[k] for k in lone)}, and no location is so named. "
            "Is that a slip?",
            warning=True,
        )
