"""A list of corridors, lifts and stairs, each with its two ends and its length."""

from collections import Counter, defaultdict
from difflib import get_close_matches

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, check_size, counted, listing, quoted
from qaptain.core.matrices import Matrix, narrowed
from qaptain.core.names import Names
from qaptain.core.premises import Corridors
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.numbers import read_numbers
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.reading import shows_rows
from qaptain.tables.lists import vocabulary as words
from qaptain.tables.lists.amounts import measure
from qaptain.tables.lists.fields import HEADED, Field
from qaptain.tables.lists.pairs import Pairs, pair_role
from qaptain.tables.lists.resolver import resolve
from qaptain.tables.roles.coordinates import Places
from qaptain.tables.roles.premises.measured import Measured, cut_off

CORRIDORS = pair_role(
    "corridors",
    measure(
        "length", words.LENGTH | words.DISTANCE | words.UNITS | {"m"}, words.DURATION | {"time"}
    ),
    Field("floor", HEADED, (words.FLOOR.are,), optional=True, ties="first", outlasts_picks=True),
)


@shows_rows
def read_corridors(whole: Grid, places: Places | None, exact_names: bool) -> Measured:
    """Read corridors. With places, those are the locations, and other names are junctions."""
    pairs = Pairs.of(resolve(whole, CORRIDORS), exact_names)
    names, ends, lengths = pairs.names, pairs.ends, _lengths(pairs)
    storey_column = pairs.found.get("floor")
    locations = names if places is None else _location_names(places)
    check_size(len(names), "names", whole.source)
    check_size(len(locations), "locations", (places or whole).source)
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
    among = f"{counted(len(locations), 'location')} and {counted(len(junctions), 'junction')}"
    pairs.found.tell(f"{counted(len(kept), 'corridor')} among {among}, walkable both ways")
    distance = narrowed(corridors.distances())
    return Measured(corridors, Matrix(distance, whole.source, locations, locations))


def _lengths(pairs: Pairs) -> Array:
    if "length" not in pairs.found:
        raise InputError(f'{pairs.cells.source} has no lengths. Add a column headed "length".')
    lengths, blank = (part[:, 0] for part in read_numbers(pairs.found["length"]))
    for i in np.flatnonzero(blank | (lengths < 0))[:1]:
        fault = "missing" if blank[i] else lengths[i]
        raise InputError(
            f"{pairs.found['length'].at(i, 0)}: the length is {fault}. Give one, 0 or more."
        )
    if lengths.sum(dtype=float) > 1e300:
        raise InputError(f"{pairs.cells.source}: the lengths are too large. Scale them down.")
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
            f"{pairs.cells.at(order[k], 0)}: {listing(pairs.cells.names(order[k], slice(None)))} "
            f"are also joined in row {pairs.cells.rows[shortest[k]] + 1}. The shorter one counts.",
            warning=True,
        )
    return np.sort(order[first])


def _check_reach(corridors: Corridors, locations: list[str], pairs: Pairs, ends: Array) -> None:
    lost, member = cut_off(corridors.graph, np.arange(len(locations)))
    if not lost:
        return
    rows = np.flatnonzero((ends == lost[0]).any(axis=1))
    where = pairs.cells.at(rows[0], 0) if len(rows) else pairs.cells.source
    near = get_close_matches(locations[lost[0]][:100], () if len(rows) else corridors.junctions, 1)
    slip = f" Or is {listing(near)} misspelt?" * bool(near)
    raise InputError(
        f"{where}: {listing(locations[k] for k in lost)} cannot be reached from "
        f"{quoted(locations[member])}. That is {len(lost):,} of the {len(locations):,} locations. "
        f"Add a row for the corridor, lift or stair between.{slip}"
    )


def _warn_of_dead_ends(
    corridors: Corridors, locations: list[str], pairs: Pairs, ends: Array
) -> None:
    """A misspelt name is a junction that leads nowhere, and its corridor is lost."""
    uses = np.bincount(ends.ravel(), minlength=len(corridors.storeys))[len(locations) :]
    if len(lone := np.flatnonzero(uses == 1)):
        i, j = np.argwhere(ends == len(locations) + lone[0])[0]
        tell(
            f"{pairs.cells.at(i, j)}: no other corridor leads on from "
            f"{listing(corridors.junctions[k] for k in lone)}, and no location is so named. "
            "Is that a slip?",
            warning=True,
        )
