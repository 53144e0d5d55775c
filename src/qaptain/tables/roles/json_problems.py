"""Reading a whole problem from JSON."""

from typing import Any

from qaptain.core.errors import InputError, check_size, quoted, suggestion
from qaptain.core.inputs import DECLARED
from qaptain.core.matrices import Matrix, as_matrix, as_points, split_objectives
from qaptain.tables.cells.json_tables import json_grid
from qaptain.tables.cells.memory_tables import is_table, memory_grid
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.coordinates import Places
from qaptain.tables.roles.flows_and_distances import read_distance, read_flow
from qaptain.tables.roles.locations import read_places
from qaptain.tables.roles.placement_costs import read_placement_cost
from qaptain.tables.roles.premises.stored import restored_premises
from qaptain.tables.roles.relationship_charts import RATINGS

_REMARKS = "name", "description", "comment", "$schema"


def problem_arguments(data: Any, source: str, arguments: list[str]) -> dict[str, Any]:
    """Read a JSON problem, or the one inside a result.

    Its keys are the ``arguments`` of the problems' classes, and those of the declared inputs.
    """
    if not isinstance(data, dict):
        raise InputError(
            f'{source} should be an object with "flow" and "distance". '
            "Pass a single table as --flow."
        )
    parts: dict[str, Any] = {}
    if "format" in data and "stop_reason" in data:
        if not isinstance(data.get("problem"), dict):
            raise InputError(f"{source} is a result that does not hold its problem.")
        data = saved_problem(data)
        if (building := data.pop("building", None)) is not None:
            parts["premises"] = restored_premises(building, len(data["locations"] or ()), source)
    keys = {key: key for key in arguments}
    for name in (name for name, each in DECLARED.items() if each.in_json):
        keys |= dict.fromkeys((name, f"{name}s"), keys.get(f"{name}s", name))
    for given, value in data.items():
        key = given.strip().lower().replace("-", "_").replace(" ", "_")
        if key not in (*keys, *_REMARKS):
            hint = suggestion(key, keys.values())
            raise InputError(f"{source}: {quoted(given)} is not part of a problem.{hint}")
        if key in keys and value is not None:
            parts[keys[key]] = value
    listed = parts.get("facilities")
    if isinstance(listed, dict) or is_table(listed):
        parts["facility_table"] = memory_grid(parts.pop("facilities"), f"{source}, facilities")
    for key in "facilities", "locations", "objectives":
        if key in parts and not (
            isinstance(parts[key], list)
            and all(isinstance(x, str | int | float) for x in parts[key])
        ):
            raise InputError(f'{source}: "{key}" should be a list of names.')
    for role in "flow", "distance", "placement_cost":
        if role in parts:
            parts[role] = _json_tables(parts[role], role, f"{source}, {role}")
    if "coordinates" in parts:
        points, where = parts["coordinates"], f"{source}, coordinates"
        bare = isinstance(points, list) and all(
            isinstance(row, list) and not any(isinstance(x, str) for x in row) for row in points
        )
        parts["coordinates"] = (
            Places(as_points(points, where).values, where)
            if bare
            else read_places(json_grid(points, where))
        )
    return parts


def saved_problem(result: dict[str, Any]) -> dict[str, Any]:
    """Return a saved result's problem with its names. Moves that were an objective are left out."""
    names = {key: result.get(key) for key in ("facilities", "locations", "objectives", "maximize")}
    if result.get("versus_moves"):
        names |= {key: result[key][:-1] for key in ("objectives", "maximize")}
    return dict(result["problem"]) | names


def _json_tables(data: Any, role: str, source: str) -> Any:
    if (
        isinstance(data, dict)
        and all(
            isinstance(value, list) and value and isinstance(value[0], list | dict)
            for value in data.values()
        )
        and "edges" not in data
        and "links" not in data
    ):
        return {name: _json_table(table, role, f"{source} {name}") for name, table in data.items()}
    tables = [data] if isinstance(data, dict) else split_objectives(data)
    return [None if table is None else _json_table(table, role, source) for table in tables]


def _json_table(data: Any, role: str, source: str) -> Matrix:
    if isinstance(data, list):
        check_size(
            len(data) if data and isinstance(data[0], list) and len(data[0]) > 3 else 0,
            "rows",
            source,
        )
        numeric = all(isinstance(row, list) and set(map(type, row)) <= {int, float} for row in data)
        if numeric and (
            role == "placement_cost"
            or not data
            or len(data[0]) not in (2, 3)
            or len(data) <= len(data[0])
        ):
            matrix = as_matrix(data, source)
            tell("{}: a {} x {} matrix.".format(source, *matrix.values.shape))
            return matrix
    grid = json_grid(data, source)
    if role == "flow":
        return read_flow(grid, RATINGS, exact_names=True)
    return (
        read_distance(grid, exact_names=True) if role == "distance" else read_placement_cost(grid)
    )
