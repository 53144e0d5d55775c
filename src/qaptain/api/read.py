"""Reading a whole problem: from one file, or from a file for each table."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.errors import InputError, listing, quoted
from qaptain.io.benchmarks.catalog import locate
from qaptain.io.benchmarks.dat_files import read_instance
from qaptain.io.roles.coordinates import Places, grid_places, read_places
from qaptain.io.roles.flows_and_distances import read_distance, read_flow
from qaptain.io.roles.json_problems import problem_arguments
from qaptain.io.roles.placement_costs import read_placement_cost
from qaptain.io.roles.placement_lists import parse_placement, read_capacity_table, read_placements
from qaptain.io.roles.relationship_charts import rating_values
from qaptain.io.roles.sheet_names import role_of
from qaptain.io.roles.table_files import open_table, split_reference
from qaptain.io.tables.cell_grid import Grid
from qaptain.io.tables.decoding import checked_encoding, log, read_bytes, read_text
from qaptain.io.tables.json_tables import parse_json
from qaptain.io.tables.workbooks import Workbook, holds_workbook
from qaptain.model.matrices import Matrix, as_matrix, narrowed, split_objectives
from qaptain.model.name_inference import infer_names
from qaptain.model.names import Names
from qaptain.model.problem import Problem
from qaptain.system.atomic_files import PathLike

Files = PathLike | Sequence[PathLike] | Mapping[str, PathLike] | None
_DECIMALS = {None: None, "point": ".", ".": ".", "dot": ".", "comma": ",", ",": ","}


def read(
    path: PathLike | None = None,
    *,
    flow: Files = None,
    distance: Files = None,
    coordinates: PathLike | None = None,
    grid: str | tuple[int, int] | None = None,
    metric: str | None = None,
    placement_cost: Files = None,
    fixed: Any = None,
    forbidden: Any = None,
    capacities: Any = None,
    maximize: bool | Sequence[bool] | None = None,
    ratings: Mapping[str, float] | None = None,
    decimal: str | None = None,
    exact_names: bool = False,
    third_matrix: str | None = None,
    encoding: str | None = None,
) -> Problem:
    """Read a problem. A table that is named here takes the place of the one in ``path``.

    Parameters
    ----------
    path
        A .dat file, a workbook, a JSON file, or the name of a benchmark instance.
    flow, distance, placement_cost
        A file, or one for each objective. ``book.xlsx#Sheet`` picks a sheet.
    coordinates, grid, metric
        Distances from a table of points, or from a grid such as "4x5": "manhattan",
        "euclidean", "chebyshev" or "great-circle".
    fixed, forbidden, capacities
        A file, or what ``Problem`` takes. A list may hold files and texts like "Lab=R1".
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
    if decimal not in _DECIMALS:
        raise InputError(f'decimal must be "point" or "comma", not {quoted(decimal)}.')
    if sum(bool(x) for x in (distance, coordinates, grid)) > 1:
        raise InputError("Give the distances in one way: --distance, --coordinates or --grid.")
    reader = _Reader(
        _DECIMALS[decimal], rating_values(ratings), exact_names, checked_encoding(encoding)
    )
    parts = {} if path is None else reader.whole(locate(path), third_matrix)
    for role, files in ("flow", flow), ("distance", distance), ("placement_cost", placement_cost):
        if files:
            parts[role] = {name: reader.matrix(file, role) for name, file in _named(files).items()}
    if flow:
        parts.pop("objectives", None)
    if coordinates or grid:
        parts["coordinates"] = grid_places(grid) if grid else reader.places(coordinates or "")
        parts.pop("distance", None)
    if coordinates or grid or distance:
        parts.pop("locations", None)
    if maximize is not None:
        parts["maximize"] = maximize
    _add_distances(parts, metric)
    _settle_objectives(parts)

    flows, distances, placements = (
        _tables(parts.get(role)) for role in ("flow", "distance", "placement_cost")
    )
    who, where = infer_names(
        flows, distances, placements, parts.get("facilities"), parts.get("locations"), first=1
    )
    parts["facilities"], parts["locations"] = who.labels, where.labels
    for role, given in ("fixed", fixed), ("forbidden", forbidden):
        pairs = reader.placements(parts.get(role), role, who, where) + reader.placements(
            given, role, who, where
        )
        parts[role] = pairs
    capacities = parts.get("capacities") if capacities is None else capacities
    if (
        isinstance(capacities, str)
        and capacities.strip().isdecimal()
        and not Path(capacities).exists()
    ):
        capacities = int(capacities)
    if isinstance(capacities, str | os.PathLike | Grid):
        capacities = read_capacity_table(reader.grid(capacities, "capacities"), where)
    return Problem(**(parts | {"capacities": capacities}))


class _Reader:
    """Opens tables with the user's settings."""

    def __init__(
        self, decimal: str | None, ratings: dict[str, Any], exact_names: bool, encoding: str | None
    ) -> None:
        self._decimal, self._ratings, self._exact_names = decimal, ratings, exact_names
        self._encoding = encoding

    def grid(self, file: Any, role: str) -> Grid:
        table = (
            file
            if isinstance(file, Grid)
            else open_table(file, role, self._decimal, self._encoding)
        )
        if isinstance(table, np.ndarray):
            return Grid.of(np.atleast_2d(table).tolist(), str(file), "NumPy")
        return table

    def matrix(self, file: Any, role: str) -> Matrix:
        table = (
            file
            if isinstance(file, Grid)
            else open_table(file, role, self._decimal, self._encoding)
        )
        if isinstance(table, np.ndarray):
            matrix = as_matrix(table, str(file))
            log.info("%s: a %d x %d matrix without names.", file, *matrix.values.shape)
            return replace(matrix, values=narrowed(matrix.values))
        if role == "flow":
            return read_flow(table, self._ratings, self._exact_names)
        return (
            read_distance(table, self._exact_names)
            if role == "distance"
            else read_placement_cost(table)
        )

    def places(self, file: Any) -> Places:
        if str(file).lower().endswith(".npy"):
            matrix = self.matrix(file, "coordinates")
            matrix.check_finite()
            return Places(matrix.values, matrix.source)
        return read_places(self.grid(file, "coordinates"))

    def placements(self, given: Any, role: str, who: Names, where: Names) -> list[Any]:
        """Return pairs, by name where they come from files or flags."""
        if given is None or hasattr(given, "items"):
            return list(given.items()) if given else []
        pairs = []
        for item in [given] if isinstance(given, str | os.PathLike | Grid) else given:
            if not isinstance(item, str | os.PathLike | Grid):
                pairs.append(item)
                continue
            if (
                isinstance(item, str)
                and "=" in item
                and not os.path.isfile(split_reference(item)[0])
            ):
                found = parse_placement(
                    item, who, where, "--fix" if role == "fixed" else "--forbid"
                )
            elif isinstance(item, str) and "." not in item and not os.path.exists(item):
                raise InputError(f"{role}: {quoted(item)} should be FACILITY=LOCATION, or a file.")
            else:
                found = read_placements(self.grid(item, role), who, where)
            pairs += [(str(who.labels[i]), str(where.labels[k])) for i, k in found]
        return pairs

    def whole(self, path: Path, third_matrix: str | None) -> dict[str, Any]:
        """Read the one file that holds a problem."""
        suffix = path.suffix.lower()
        if suffix == ".json":
            text = read_text(path, encoding=self._encoding)
            return problem_arguments(parse_json(text, str(path)), str(path))
        if suffix in (".csv", ".tsv", ".npy"):
            raise InputError(
                f"{path} is one table, and a problem takes two. Pass it as --flow, "
                "with --distance, --coordinates or --grid."
            )
        if suffix in (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods") or holds_workbook(path):
            return self._workbook(path)
        return read_instance(path, third_matrix)

    def _workbook(self, path: Path) -> dict[str, Any]:
        book = Workbook(read_bytes(path), str(path))
        book.name_skipped()
        parts: dict[str, Any] = {}
        for sheet in book.sheets:
            role, name = role_of(sheet)
            if role is None or role == "start":
                continue
            try:
                grid = replace(book.grid(sheet), decimal=self._decimal)
            except InputError as error:
                if role in ("flow", "distance") or not str(error).endswith("is empty."):
                    raise
                continue
            if role in ("flow", "distance", "placement_cost"):
                tables = parts.setdefault(role, {})
                tables[sheet if not name or name in tables else name] = self.matrix(grid, role)
            elif role in parts:
                raise InputError(f"{path} has two sheets for {role}. Rename or remove one.")
            else:
                parts[role] = self.places(grid) if role == "coordinates" else grid
        if unused := [sheet for sheet in book.sheets if role_of(sheet)[0] is None]:
            log.info(
                "%s: sheets not used, as their names state no role: %s.", path, listing(unused)
            )
        return parts


def _named(files: Any) -> dict[str, Any]:
    """Name each of some files after its sheet, its column or its stem."""
    if isinstance(files, Mapping):
        return dict(files)
    named: dict[str, Any] = {}
    for file in [files] if isinstance(files, str | os.PathLike) else files:
        path, picked = split_reference(file)
        name = picked.rpartition("#")[2] if picked else Path(path).stem
        named[f"{name} {len(named) + 1}" if name in named else name] = file
    return named


def _add_distances(parts: dict[str, Any], metric: str | None) -> None:
    places = parts.get("coordinates")
    if isinstance(places, Places):
        if "distance" not in parts:
            parts["distance"] = places.distances(metric)
        parts["coordinates"] = places.drawing(metric)
        if places.capacities is not None and "capacities" not in parts:
            parts["capacities"] = (
                dict(zip(places.names, places.capacities, strict=True))
                if places.names
                else places.capacities
            )
    elif metric:
        raise InputError("--metric goes with --coordinates or --grid.")
    if "flow" not in parts:
        raise InputError(
            'There are no flows. Name an instance, a workbook with a sheet called "Flow", '
            "or --flow FILE."
        )
    if "distance" not in parts:
        raise InputError(
            "There are no distances. Give --distance FILE, --coordinates FILE or --grid 4x5, "
            'or a sheet called "Distance" or "Coordinates".'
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
            role: _tables(parts[role])
            for role in ("flow", "distance", "placement_cost")
            if role in parts
        }


def _tables(given: Any) -> list[Matrix]:
    parts: Iterable[Any] = [] if given is None else split_objectives(given)
    return [part for part in parts if part is not None]
