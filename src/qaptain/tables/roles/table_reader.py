"""Opening each of a problem's files, and reading it in its role."""

import contextlib
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.distances import Distances
from qaptain.core.errors import InputError, listing, quoted, suggestion
from qaptain.core.matrices import Matrix, as_compact, as_matrix, as_points, narrowed
from qaptain.core.names import Names
from qaptain.tables.cells.cell_grid import EmptyTableError, Grid
from qaptain.tables.cells.decoding import checked_encoding, decode, read_bytes, read_text
from qaptain.tables.cells.delimited import read_delimited
from qaptain.tables.cells.json_tables import by_keys, parse_json
from qaptain.tables.cells.memory_tables import is_file, is_table, memory_grid
from qaptain.tables.cells.picks import is_range, pick_of, picked, split_reference
from qaptain.tables.cells.read_log import quietly, tell
from qaptain.tables.cells.workbooks import Workbook, holds_workbook
from qaptain.tables.lists.column_picks import last_heading
from qaptain.tables.lists.resolver import UnclearError
from qaptain.tables.records.groups import read_groups
from qaptain.tables.records.routes import read_routes
from qaptain.tables.roles.coordinates import Places
from qaptain.tables.roles.flows_and_distances import read_distance, read_flow
from qaptain.tables.roles.json_problems import problem_arguments
from qaptain.tables.roles.locations import COORDINATES, LOCATIONS, read_places
from qaptain.tables.roles.placement_costs import read_placement_cost
from qaptain.tables.roles.relationship_charts import rating_values
from qaptain.tables.roles.sheet_names import role_of
from qaptain.tables.roles.stray_sheets import read_beside_flows
from qaptain.tables.roles.table_files import keyed_rows, open_matrix, open_table, sheet_of
from qaptain.tables.roles.titled_tables import TitledTable, titled_tables
from qaptain.tables.roles.unit_costs import read_unit_cost

MATRIX_ROLES = ("flow", "distance", "placement_cost", "routes", "groups", "unit_cost")
_DECIMALS = {None: None, "point": ".", ".": ".", "dot": ".", "comma": ",", ",": ","}
_RECORDS = {"routes": read_routes, "groups": read_groups}
_MOST_TITLED_BYTES = 2 * 10**7


@dataclass(frozen=True)
class TableReader:
    """Opens tables with the user's settings."""

    decimal: str | None = None  # the mark, if the user has said
    encoding: str | None = None
    exact_names: bool = False
    ratings: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, given: Any) -> "TableReader":
        """Check the ``ReadingInputs`` among some keywords."""
        if (decimal := given.get("decimal")) not in _DECIMALS:
            raise InputError(f'decimal must be "point" or "comma", not {quoted(decimal)}.')
        return cls(
            _DECIMALS[decimal],
            checked_encoding(given.get("encoding")),
            given.get("exact_names", False),
            rating_values(given.get("ratings")),
        )

    def _open(self, file: Any, role: str) -> Grid | Array:
        if isinstance(file, Grid):
            return file
        if is_file(file):
            return open_table(file, role, self.decimal, self.encoding)
        file = keyed_rows(file, role)
        if (
            role in ("facilities", "items")
            and isinstance(file, list | tuple)
            and not is_table(file)
        ):
            file = [["name"], *([name] for name in file)]
        if isinstance(file, np.ndarray) and file.dtype.kind in "biuf":
            return file
        return replace(memory_grid(file, role), decimal=self.decimal)

    def grid(self, file: Any, role: str) -> Grid:
        """Return a table's cells."""
        table = self._open(file, role)
        if isinstance(table, np.ndarray):
            return Grid.of(np.atleast_2d(table).tolist(), _source(file, role), "NumPy")
        return table

    def matrices(self, files: Any, role: str) -> dict[str, Matrix]:
        """Read a file, or a list or mapping of them, and name each for its objective."""
        given: Any = [files] if is_file(files) or is_table(files) else files
        if not isinstance(given, Iterable):
            raise InputError(f"{role} should be a file, a DataFrame or rows, not {quoted(files)}.")
        matrices: dict[str, Any] = {}
        unclear = {}
        for key in given:
            file = given[key] if isinstance(given, Mapping) else key
            if isinstance(file, Distances):
                table: Any = (as_compact if role == "distance" else as_matrix)(file, role)
            elif hasattr(file, "tocsr") or hasattr(file, "is_directed"):
                table = as_compact(file, role)
            elif is_file(file) and role not in _RECORDS:
                table = open_matrix(file, role, self.decimal, self.encoding)
            else:
                table = self._open(file, role)
            name = key if isinstance(given, Mapping) else _objective_name(file, table, role)
            name = f"{name} {len(matrices) + 1}" if name in matrices else name
            try:
                matrices[name] = self._matrix(table, _source(file, role), role)
            except UnclearError:
                matrices[name], unclear[name] = None, table
        # An unclear list is one of pairs after all, if the other tables have its names.
        names = (str(x) for m in matrices.values() if m and unclear for x in m.rows or ())
        known = Names(dict.fromkeys(names), "facilities")
        for name, table in unclear.items():
            matrices[name] = self._matrix(table, name, role, known)
        return matrices

    def _matrix(self, table: Any, source: str, role: str, known: Names | None = None) -> Matrix:
        if role in _RECORDS:
            return _RECORDS[role](self.grid(table, role), self.exact_names)
        if isinstance(table, Matrix):
            return table
        if isinstance(table, np.ndarray):
            matrix = as_matrix(table, source)
            shape = "a {} x {} matrix without names".format(*matrix.values.shape)
            tell(f"{source}: {role.replace('_', ' ')}, read as {shape}.")
            return replace(matrix, values=narrowed(matrix.values))
        if role == "flow":
            return read_flow(table, self.ratings, self.exact_names, known)
        if role == "unit_cost":
            return read_unit_cost(table, self.exact_names)
        if role == "distance":
            return read_distance(table, self.exact_names)
        return read_placement_cost(table)

    def places(self, file: Any, names_suffice: bool = False) -> Places:
        """Read locations with coordinates. Beside a plan or corridors, they need have none."""
        table = self._open(file, "coordinates")
        if isinstance(table, Grid):
            return read_places(table, LOCATIONS if names_suffice else COORDINATES)
        source = _source(file, "coordinates")
        points = narrowed(as_points(table, source).values)
        shape = "a {} x {} matrix without names".format(*points.shape)
        tell(f"{source}: coordinates, read as {shape}.")
        return Places(points, source)

    def whole(
        self,
        path: Path,
        picks: str | None,
        arguments: list[str],
        instance: Callable[[Path], Any],
        more_names: bool,
        replaced: Collection[str] = (),
    ) -> dict[str, Any]:
        """Read the one file that holds a problem. Other files may bring ``more_names``.

        They may also stand in for the ``replaced`` roles, whose tables then need not be readable.
        JSON may hold any of the ``arguments``, and ``instance`` reads the benchmarks' formats.
        """
        suffix = path.suffix.lower()
        if suffix == ".json":
            text = read_text(path, encoding=self.encoding)
            data, keys, picks = by_keys(parse_json(text, str(path)), picks)
            if picks:
                raise InputError(f"{path} has no key {quoted(picks)}.{suggestion(picks, data)}")
            parts = problem_arguments(data, "#".join([str(path), *keys]), arguments)
            for role in {*_RECORDS, "unit_cost"} & set(parts):
                if not is_table(parts[role]):
                    raise InputError(f"{path}: {quoted(role)} should be a list of rows or objects.")
                grid = replace(self.grid(parts[role], role), source=f"{path}, {role}", form="JSON")
                parts[role] = self.matrices(grid, role)
            return parts
        if suffix in (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods") or holds_workbook(path):
            return self._parts(self._sheets(path, picks), path, more_names, replaced)
        if suffix in (".csv", ".tsv", ".npy", ".npz", ".mtx", ".parquet"):
            if suffix in (".csv", ".tsv") and (tables := self._titled(path, picks)):
                return self._parts(tables, path, more_names, replaced)
            raise InputError(
                f"{path} is one table, and a problem takes two. Pass it as --flow, with "
                '--distance, --coordinates or --grid. If it holds two, write "Flow" and '
                '"Distance" above them.'
            )
        if picks:
            return self._parts(self._titled(path, picks), path, more_names, replaced)
        try:
            return instance(path)
        except InputError as error:
            small = path.is_file() and path.stat().st_size <= _MOST_TITLED_BYTES
            try:
                tables = self._titled(path, picks) if small else []
            except InputError:
                tables = []
            if not tables:
                raise error from None
        return self._parts(tables, path, more_names, replaced)

    def _titled(self, path: Path, picks: str | None) -> list[TitledTable]:
        text, encoding = decode(read_bytes(path), str(path), self.encoding)
        grid = read_delimited(text, str(path), encoding)
        return titled_tables(_cropped(replace(grid, decimal=self.decimal, file=str(path)), picks))

    def _sheets(self, path: Path, picks: str | None) -> list[TitledTable]:
        """Return the tables of a workbook: its sheets, or the titled tables in them."""
        book, chosen = Workbook(read_bytes(path), str(path)), None
        if picks:
            chosen, picks = sheet_of(book, str(path), "flow", picks)
        else:
            book.name_skipped()
        sheets = book.sheets if chosen is None else [chosen]
        tables, unused = [], []
        for sheet in sheets:
            role, objective = role_of(sheet)
            if role == "start":
                continue
            if role is None and len(sheets) > 1:
                unused.append(sheet)
                continue
            try:
                grid = book.grid(sheet, drawn=role == "plan")
            except EmptyTableError:
                if role in ("flow", "distance"):
                    raise
                continue
            grid = _cropped(
                replace(grid, decimal=self.decimal, file=str(path), within=(sheet,)), picks
            )
            if (role != "plan" or len(sheets) == 1) and (titled := titled_tables(grid)):
                tables += titled
            elif role is None:
                unused.append(sheet)
            else:
                tables.append(TitledTable(sheet, role, objective, grid))
        if unused:
            tell(f"{path}: sheets not used, as their names state no role: {listing(unused, 40)}.")
        if unused and not tables:
            tell(
                f"{path}: no table in it is named for its role. Pick a sheet that has titles such "
                f'as Flow and Distance, in the form "{path}#SHEET", or each table, in the form '
                f'--flow "{path}#SHEET#RANGE".',
                warning=True,
            )
        return tables

    def _parts(
        self, tables: list[TitledTable], path: Path, more_names: bool, replaced: Collection[str]
    ) -> dict[str, Any]:
        """Read each table in the role that its title states."""
        parts: dict[str, Any] = {}
        for table in tables:
            role = "facility_table" if table.role == "facilities" else table.role
            name = table.objective
            if role in MATRIX_ROLES:
                named = parts.setdefault(role, {})
                name = table.title if not name or name in named else name
                named[f"{name} {len(named) + 1}" if name in named else name] = table.grid
            elif role == "start":
                tell(f"{table.grid.source}: not used. To start from it, pass it as --start.")
            elif role in parts:
                raise InputError(f"{path} has two tables for {table.role}. Rename or remove one.")
            else:
                parts[role] = table.grid
        # Groups wait until they are asked for, as a warehouse takes them as its orders.
        unread = [role for role in MATRIX_ROLES if role in parts and role != "groups"]
        walked = "plan" in parts or "corridors" in parts

        def was_read(role: str) -> bool:
            with contextlib.ExitStack() as stack:
                if role in replaced:
                    stack.enter_context(quietly())
                    stack.enter_context(contextlib.suppress(InputError))
                if role == "coordinates":
                    parts[role] = self.places(parts[role], names_suffice=walked)
                else:
                    parts[role] = self.matrices(parts[role], role)
                return True
            return False

        if "coordinates" in parts:
            was_read("coordinates")
        if "flow" in parts:
            unread.remove("flow")
            if was_read("flow"):
                read_beside_flows(parts, self.matrices, more_names)
                unread = [role for role in unread if role in ("distance", "placement_cost")]
        for role in unread:
            was_read(role)
        return parts


def _cropped(grid: Grid, picks: str | None) -> Grid:
    """Apply the picks on a whole problem, which cannot be columns."""
    if (grid := picked(grid, picks)).column is not None:
        raise InputError(
            f"{grid.source}: #{grid.column} is no range. To pick columns, give the table by its "
            f"flag, as in --flow {pick_of(grid, grid.column)}"
        )
    return grid


def _source(file: Any, role: str) -> str:
    return str(file) if is_file(file) else role


def _objective_name(file: Any, table: Any, role: str) -> str:
    """Name a table after its column of values, its sheet or its file's stem."""
    if not is_file(file):
        return role
    path, picks = split_reference(file)
    steps = [step for step in (picks or "").split("#") if step and not is_range(step)]
    if isinstance(table, Grid) and table.column and re.search("[,@]", table.column):
        heading, steps = last_heading(table), steps[:-1]
        if heading and role not in _RECORDS:
            return heading
    return steps[-1] if steps else Path(path).stem
