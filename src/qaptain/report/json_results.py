"""Results as JSON, and back."""

import dataclasses
import inspect
import json
from typing import Any

import numpy as np

from qaptain.core.errors import InputError
from qaptain.core.given.units import Units
from qaptain.core.layouts import Assignment, Steps
from qaptain.core.problem import BaseProblem
from qaptain.core.results import Front, LayoutResult, Point, Presenter, Result, Solution
from qaptain.core.system.atomic_files import PathLike
from qaptain.report.steps import too_many_moves
from qaptain.tables.cells.decoding import read_text
from qaptain.tables.cells.json_tables import parse_json
from qaptain.tables.roles.json_problems import saved_problem

LATEST_FORMAT = 3
_HELD_APART = "kind", "problem", "layout"
_TUPLES = "objectives", "maximize", "costs", "start_costs", "weights"


def format_json(fields: dict[str, Any]) -> str:
    """Write an object with one key a line."""
    lines = (
        f"  {json.dumps(key)}: {json.dumps(value, default=_plain)}" for key, value in fields.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _plain(value: Any) -> Any:
    """Stand in for what JSON has no type for, such as a parameter of a user's method."""
    return value.item() if isinstance(value, np.bool_ | np.integer | np.floating) else repr(value)


def own_fields(result: Result) -> dict[str, Any]:
    """Return a result's version, its kind, and those of its fields that are plain data."""
    fields = {"format": result.format, "kind": result.kind.name}
    names = (field.name for field in dataclasses.fields(result))
    return fields | {name: getattr(result, name) for name in names if name not in _HELD_APART}


def result_fields(result: Solution | Front) -> dict[str, Any]:
    """Return what ``--json`` prints."""
    fields = own_fields(result)
    for side in "facilities", "locations", "objectives":
        fields[side] = [str(name) for name in getattr(result, side)]
    fields |= result.layout.start_fields() | {"units": result.units._asdict()}
    if isinstance(result, Front):
        del fields["costs"]
        return fields | {"front": result.front}
    return fields | {"travel_cost": result.travel_cost} | point_fields(result)


def point_fields(point: Point) -> dict[str, Any]:
    """Return a layout, what it costs to get there, and the steps."""
    fields = point.layout.fields() | {"moving_cost": point.moving_cost}
    if too_many_moves(point):
        return fields | {"steps": None}
    if (steps := point.relocation) is None:
        return fields | {"steps": []}
    named = [[None if name is None else str(name) for name in step] for step in steps.steps]
    return fields | steps._asdict() | {"steps": named}


def problem_fields(result: LayoutResult) -> dict[str, Any]:
    """Return the fields that a saved result has and ``--json`` lacks: its problem and readings."""
    problem = result.problem
    if problem is None or not problem.fits_in_result:
        return {}
    # The readings are beside the problem and not in it, where earlier releases would refuse them.
    readings = {"readings": list(problem.readings)} if problem.readings else {}
    return {"problem": problem.arguments()} | readings


def read_saved(path: PathLike) -> dict[str, Any]:
    """Return the object that a saved result is."""
    saved = parse_json(read_text(path, 2 * 10**9), str(path))
    if not isinstance(saved, dict) or not isinstance(saved.get("format"), int):
        raise InputError(f"{path} is not a qaptain result. Save one with -o result.json.")
    return saved


def saved_fields(
    result_type: type[Result], saved: dict[str, Any], source: str, latest: int
) -> dict[str, Any]:
    """Undo ``own_fields``, unless the file's format is later than the ``latest`` known."""
    if saved["format"] > latest:
        raise InputError(f"{source} was written by a later version of qaptain. Upgrade to open it.")
    names = (field.name for field in dataclasses.fields(result_type))
    return {name: saved[name] for name in names if name in saved and name not in _HELD_APART}


def restored_result(
    kind: Presenter, problem_type: type[BaseProblem], saved: dict[str, Any], source: str
) -> LayoutResult:
    """Return the solution or the front that was saved."""
    result_type = Front if "front" in saved else Solution
    fields = saved_fields(result_type, saved, source, LATEST_FORMAT)
    fields |= {name: tuple(fields[name]) for name in _TUPLES if fields.get(name) is not None}
    fields["history"] = [(float(seconds), value + 0) for seconds, value in saved["history"]]
    fields["units"] = Units.checked(**saved.get("units", {}))
    names = tuple(saved["facilities"]), tuple(saved["locations"])
    blank = problem_type.layout_type(*names, np.zeros(0))
    if result_type is Front:
        costs = np.array([point["costs"] for point in saved["front"]], object)
        fractions = any(isinstance(cost, float) for cost in costs.flat)
        fields["costs"] = costs.astype(
            float if fractions else np.int64 if abs(costs).max() < 2**63 else object
        )
        values = blank.restored([blank.listed_in(point, blank.key) for point in saved["front"]])
    else:
        values = blank.restored([blank.listed_in(saved, blank.key)])[0]
    start = (
        None if saved.get("start") is None else blank.restored([blank.listed_in(saved, "start")])[0]
    )
    layout = problem_type.layout_type(*names, values, start)
    if saved.get("seats") is not None and isinstance(layout, Assignment):
        layout = dataclasses.replace(
            layout, seats=np.array(saved["seats"], np.int64).reshape(values.shape)
        )
    if saved.get("problem") is not None:
        stated, taken = saved_problem(saved), inspect.signature(problem_type).parameters
        problem = problem_type(**{key: stated[key] for key in taken if key in stated})
        problem.readings = tuple(map(str, saved.get("readings") or ()))
        fields["problem"], problem.units = problem, fields["units"]
        if result_type is Solution and "moving_cost" not in saved:
            # Formats 1 and 2 lack it. In their weighted sums, each objective paid for the moves.
            weights = fields.get("weights") or ()
            fields["moving_cost"] = problem.moving_cost_of(layout) * (
                sum(weights) if weights[1:] else 1
            )
    result = result_type(kind=kind, layout=layout, **fields)
    if saved.get("steps"):  # as they were handed out, and not worked out again
        steps = Steps(*(saved[key] for key in Steps._fields))
        vars(result)["relocation"] = steps._replace(
            steps=[(who, a, b) for who, a, b in steps.steps]
        )
    return result
