"""Results as JSON."""

import dataclasses
import json
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError
from qaptain.core.results import Front, Result, Solution
from qaptain.core.system.atomic_files import PathLike
from qaptain.io.results.json_rectangles import (
    holds_rectangles,
    rectangle_problem_fields,
    restored_rectangles,
)
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.model.rules import rules_by_name
from qaptain.kinds.rectangles.model import RectangleProblem
from qaptain.tables.cells.decoding import read_text
from qaptain.tables.cells.json_tables import parse_json
from qaptain.tables.roles.json_problems import KEYS
from qaptain.tables.roles.premises.stored import building_fields, restored_building

LATEST_FORMAT = 2
EMBEDDED_LOCATIONS = 1000
"""A saved result holds its problem too, up to this size, so that it can be drawn again."""


def result_fields(result: Result) -> dict[str, Any]:
    """Return what ``--json`` prints."""
    fields: dict[str, Any] = {"format": result.format}
    for field in dataclasses.fields(result):
        value = getattr(result, field.name)
        if field.name in ("facilities", "locations", "objectives"):
            fields[field.name] = [str(name) for name in value]
        elif field.name != "problem" and not (
            isinstance(result, Front) and field.name in ("costs", "assignments", "rectangles")
        ):
            fields[field.name] = value.tolist() if isinstance(value, np.ndarray) else value
    if isinstance(result, Front):
        fields["front"] = result.front
    return fields


def format_json(fields: dict[str, Any]) -> str:
    """Write an object with one key a line."""
    lines = (
        f"  {json.dumps(key)}: {json.dumps(value, default=repr)}" for key, value in fields.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def format_result(result: Result) -> str:
    """Write a result with its problem."""
    fields, problem = result_fields(result), result.problem
    if problem is not None and len(result.locations or result.facilities) <= EMBEDDED_LOCATIONS:
        rectangular = isinstance(problem, RectangleProblem)
        fields["problem"] = (rectangle_problem_fields if rectangular else _problem_fields)(problem)
        if problem.readings:
            # Beside the problem and not in it, where earlier releases would refuse the key.
            fields["readings"] = list(problem.readings)
    return format_json(fields)


def _problem_fields(problem: Problem) -> dict[str, Any]:
    def each(tables: list[Array | None]) -> Any:
        shared = all(table is tables[0] for table in tables)
        listed = [
            None if table is None else table.tolist() for table in tables[: 1 if shared else None]
        ]
        return listed[0] if shared else listed

    objectives, rules = problem.cost_functions, problem.constraints
    return {
        "flow": [objective.flow.tolist() for objective in objectives],
        "distance": each([objective.distance for objective in objectives]),
        "placement_cost": each([objective.placement_cost for objective in objectives]),
        "fixed": list(rules.fixed.items()),
        "forbidden": [] if rules.banned is None else np.argwhere(rules.banned).tolist(),
        "capacities": rules.capacities.tolist(),
        "coordinates": None if problem.coordinates is None else problem.coordinates.tolist(),
    } | _rule_fields(problem)


def _rule_fields(problem: Problem) -> dict[str, Any]:
    """List what came with format 2."""
    rules, fields = problem.constraints, dict[str, Any]()
    for name, values in ("sizes", rules.sizes), ("move_costs", problem.move_costs):
        if values is not None:
            fields[name] = values.tolist()
    if problem.building is not None:
        fields["building"] = building_fields(problem.building)
    return fields | rules_by_name(rules.between, list(map(str, problem.facilities)))


def read_saved(path: PathLike) -> dict[str, Any]:
    """Return the object that a saved result is."""
    saved = parse_json(read_text(path, 2 * 10**9), str(path))
    if not isinstance(saved, dict) or not isinstance(saved.get("format"), int):
        raise InputError(f"{path} is not a qaptain result. Save one with -o result.json.")
    return saved


def restored_result(saved: dict[str, Any], path: PathLike) -> Solution | Front:
    """Return the layout or the front that was saved."""
    if saved["format"] > LATEST_FORMAT:
        raise InputError(f"{path} was written by a later version of qaptain. Upgrade to open it.")
    try:
        return _restored(saved, str(path))
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, IndexError, OverflowError) as error:
        raise InputError(f"{path} is a damaged result: {type(error).__name__}: {error}.") from None


def _restored(saved: dict[str, Any], source: str) -> Solution | Front:
    kind = Front if "front" in saved else Solution
    fields = {f.name: saved[f.name] for f in dataclasses.fields(kind) if f.name in saved}
    for name in (
        "facilities",
        "locations",
        "objectives",
        "maximize",
        "costs",
        "start_costs",
        "weights",
    ):
        if fields.get(name) is not None:
            fields[name] = tuple(fields[name])
    fields["history"] = [(float(seconds), value + 0) for seconds, value in saved["history"]]
    if kind is Front:
        costs = np.array([point["costs"] for point in saved["front"]], object)
        fractions = any(isinstance(cost, float) for cost in costs.flat)
        fields["costs"] = costs.astype(
            float if fractions else np.int64 if abs(costs).max() < 2**63 else object
        )
        fields["assignments"] = [point["assignment"] for point in saved["front"]]
    if holds_rectangles(saved):
        return restored_rectangles(saved, fields)
    for name in "assignment", "assignments", "start":
        if fields.get(name) is not None:
            rows = fields[name] = np.array(fields[name], np.int64)
            if (
                rows.shape[-1] != len(fields["facilities"])
                or not ((rows >= 0) & (rows < len(fields["locations"]))).all()
            ):
                raise ValueError(f"{name} does not fit the names")
    if fields.get("problem") is not None:
        names = {key: fields[key] for key in ("facilities", "locations", "objectives", "maximize")}
        fields["problem"] = Problem(
            **{key: value for key, value in saved["problem"].items() if key in KEYS}, **names
        )
        if (building := saved["problem"].get("building")) is not None:
            count = len(fields["locations"])
            fields["problem"].building = restored_building(building, count, source)
        fields["problem"].readings = tuple(map(str, saved.get("readings") or ()))
    return kind(**fields)
