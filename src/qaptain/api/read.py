"""Reading a whole problem: from one file, or from a file for each table."""

from collections.abc import Mapping, Sequence
from typing import Any

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.names import Names
from qaptain.core.results import figure
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.assignment.files.distances import add_building, choose_source, one_way
from qaptain.kinds.assignment.files.facts import (
    add_capacities,
    add_facts,
    drop_idle_sizes,
    settle_names,
    tables_of,
    unmet_needs,
)
from qaptain.kinds.assignment.files.rule_arguments import given_placements, given_rules
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.rectangles.read import has_rectangles, read_rectangle_problem
from qaptain.tables.benchmarks.catalog import locate
from qaptain.tables.cells.decoding import checked_encoding
from qaptain.tables.cells.memory_tables import is_given
from qaptain.tables.cells.read_log import recording, tell
from qaptain.tables.roles.coordinates import Places
from qaptain.tables.roles.objectives import FLOW_ROLES, gather_flows
from qaptain.tables.roles.relationship_charts import rating_values
from qaptain.tables.roles.table_reader import TableReader

_DECIMALS = {None: None, "point": ".", ".": ".", "dot": ".", "comma": ",", ",": ","}


def decimal_mark(decimal: str | None) -> str | None:
    """Return the mark that the user has named."""
    if decimal not in _DECIMALS:
        raise InputError(f'decimal must be "point" or "comma", not {quoted(decimal)}.')
    return _DECIMALS[decimal]


def read(
    path: PathLike | None = None,
    *,
    flow: Any = None,
    routes: Any = None,
    groups: Any = None,
    unit_cost: Any = None,
    distance: Any = None,
    coordinates: Any = None,
    grid: str | tuple[int, int] | None = None,
    metric: str | None = None,
    plan: Any = None,
    cell_size: float | None = None,
    corridors: Any = None,
    tables: Any = None,
    placement_cost: Any = None,
    fixed: Any = None,
    forbidden: Any = None,
    capacities: Any = None,
    facilities: Any = None,
    move_cost: float | None = None,
    together: Any = None,
    apart: Any = None,
    near: Any = None,
    building: Any = None,
    max_aspect: Any = None,
    min_side: Any = None,
    rows: int | None = None,
    maximize: bool | Sequence[bool] | None = None,
    ratings: Mapping[str, float] | None = None,
    decimal: str | None = None,
    exact_names: bool = False,
    third_matrix: str | None = None,
    encoding: str | None = None,
) -> Any:
    """Read a problem. A table that is named here takes the place of the one in ``path``.

    It is a ``FloorProblem`` if it has a building, a ``RowProblem`` if rows, else a ``Problem``.
    Wherever a table's file is asked for, the same table may be a DataFrame, or a list of rows.

    Parameters
    ----------
    path
        A .dat file, a workbook, a JSON file, or the name of a benchmark instance.
    flow, distance, placement_cost
        A file, or one for each objective. ``book.xlsx#Sheet`` picks a sheet, and
        ``trips.csv#from,to,value`` picks columns by their headings.
    routes, groups
        Records that give one objective each, as ``flow`` does: products with their steps, or
        a log of events; and order lines, or other groups with their members.
    unit_cost
        Rates that multiply the flows, pair by pair: one table, or one for each objective.
    coordinates, grid, metric
        Distances from a table of points, or from a grid such as "4x5": "manhattan",
        "euclidean", "chebyshev" or "great-circle".
    plan, cell_size
        Distances from a floor drawn in cells of that size: "#" is a wall, a name is a
        location, and a blank is open floor.
    corridors
        Distances along a list of from, to and length. With ``coordinates``, those are the
        locations, and other names are junctions.
    tables
        Tables to seat guests at: "15x8" for 15 tables of 8, or a table of names and seats.
    fixed, forbidden, capacities
        A file, or what ``Problem`` takes. A list may hold files and texts like "Lab=R1".
    facilities
        A table of names, with any of the columns size, needs and move cost; for a floor, area,
        max aspect, min side, x and y; for rows, length.
    move_cost
        What it costs to move a facility that has no move cost of its own.
    together, apart, near
        A file, or what ``Problem`` takes. A list may hold files and texts like "A,B=15".
    building, max_aspect, min_side
        A floor's width and height, as "40x25" or a pair, and the limits of each department
        that has none of its own.
    rows
        The number of rows to stand machines in.
    ratings
        Values for the letters of a relationship chart, such as ``{"A": 16}``.
    decimal
        "point" or "comma", for numbers that could be read either way.
    exact_names
        In an edge list, keep apart names that differ only in case or spaces.
    third_matrix
        "flow" or "cost": what the third matrix of a .dat file with a bare header is.
    encoding
        The code page, such as "cp1250", of the text files that are not in Unicode.
    """
    keywords = dict(locals())
    decimal_mark(decimal)
    sources = one_way(
        distance=distance,
        coordinates=coordinates,
        grid=grid,
        plan=plan,
        corridors=corridors,
        tables=tables,
    )
    reader = TableReader(
        _DECIMALS[decimal], rating_values(ratings), exact_names, checked_encoding(encoding)
    )
    with recording() as lines:
        more_names = any(map(is_given, (flow, routes, groups, facilities)))
        parts = {} if path is None else reader.whole(locate(path), third_matrix, more_names)
        rectangular = has_rectangles(parts, keywords)
        matrices = {"flow": flow, "routes": routes, "groups": groups}
        if any(map(is_given, matrices.values())):
            parts.pop("objectives", None)
            for role in FLOW_ROLES:
                _replace(parts, role, path)
        matrices |= {"unit_cost": unit_cost, "distance": distance, "placement_cost": placement_cost}
        for role, files in matrices.items():
            if is_given(files):
                _replace(parts, role, path)
                parts[role] = reader.matrices(files, role)
        gather_flows(parts)
        choose_source(parts, reader, sources, path)
        if maximize is not None:
            parts["maximize"] = maximize
        if is_given(facilities):
            _replace(parts, "facility_table", path)
            parts["facility_table"] = facilities
        if rectangular:
            return read_rectangle_problem(parts, reader, keywords, lines)
        if move_cost is not None:
            parts["move_costs"] = move_cost
        places = add_building(parts, reader, cell_size, metric)
        drawn = parts.pop("building", None)
        _add_distances(parts, metric)
        _settle_objectives(parts)
        who, where, table = settle_names(parts, reader)
        for role, given in ("fixed", fixed), ("forbidden", forbidden):
            parts[role] = given_placements(reader, parts.get(role), role, who, where)
            parts[role] += given_placements(reader, given, role, who, where)
        for kind, given in ("together", together), ("apart", apart), ("near", near):
            parts[kind] = given_rules(reader, parts.get(kind), kind, who)
            parts[kind] += given_rules(reader, given, kind, who)
        if table is not None:
            add_facts(parts, table, who, own_sheet=not is_given(facilities))
            parts["forbidden"] += unmet_needs(table, places, who, where)
        add_capacities(parts, reader, capacities, where, places)
        if table is not None and not is_given(facilities):
            drop_idle_sizes(parts, table)
        problem = Problem(**parts)
        problem.building = drawn
        tell(_totals(problem))
    problem.readings = tuple(lines)
    return problem


def _replace(parts: dict[str, Any], role: str, path: PathLike | None) -> None:
    """Drop a table of the problem's file, since the user has given another."""
    if parts.pop(role, None) is not None:
        tell(f"{path}: ignored its {role.replace('_', ' ')}, for the table given apart.")


def _totals(problem: Problem) -> str:
    flows = [figure(_total(objective.flow)) for objective in problem.cost_functions]
    if flows[1:]:
        flows = [
            f"{total} for {quoted(x)}" for total, x in zip(flows, problem.objectives, strict=True)
        ]
    who, where = len(problem.facilities), len(problem.locations)
    sizes = f"{counted(who, 'facility')} and {counted(where, 'location')}"
    return f"In all: {sizes}, with a total flow of {', '.join(flows)}."


def _total(flow: Array) -> int | float:
    total = float(flow.sum(dtype=float))
    return int(total) if flow.dtype.kind == "i" and abs(total) < 2**53 else total


def _add_distances(parts: dict[str, Any], metric: str | None) -> None:
    places = parts.get("coordinates")
    if isinstance(places, Places):
        if "distance" not in parts:
            parts["distance"] = places.distances(metric)
        else:
            tell(f"{places.source}: not used for distances, which have their own table.")
        parts["coordinates"] = places.drawing(metric)
        if places.capacities is not None and "capacities" not in parts:
            parts["capacities"] = (
                dict(zip(places.names, places.capacities, strict=True))
                if places.names
                else places.capacities
            )
    elif metric:
        raise InputError("--metric goes with --coordinates or --grid.")
    if "distance" not in parts:
        raise InputError(
            "There are no distances. Give --distance, --coordinates, --plan or --corridors with a "
            'file, --grid 4x5 or --tables 15x8, or a sheet so named, such as "Distance". '
            "For areas or lengths, give --building or --rows."
        )


def _settle_objectives(parts: dict[str, Any]) -> None:
    """Pair each table with its flow: by name if it has a flow's name, else in order."""
    flows = parts["flow"]
    known = Names(flows if isinstance(flows, dict) else (), "objectives")
    for role in "distance", "placement_cost":
        tables = parts.get(role)
        if isinstance(tables, dict) and not all(
            len(known.candidates(name)) == 1 for name in tables
        ):
            parts[role] = list(tables.values())
    if isinstance(flows, dict) and len(flows) == 1 and "objectives" not in parts:
        parts |= {
            role: tables_of(parts[role])
            for role in ("flow", "distance", "placement_cost")
            if role in parts
        }
