"""Results as JSON, and back."""

import dataclasses
import inspect
import json
from typing import Any

import numpy as np

from qaptain.core.errors import InputError
from qaptain.core.problem import BaseProblem
from qaptain.core.results import Front, LayoutResult, Presenter, Result, Solution
from qaptain.core.system.atomic_files import PathLike
from qaptain.tables.cells.decoding import read_text
from qaptain.tables.cells.json_tables import parse_json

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


def result_fields(result: LayoutResult) -> dict[str, Any]:
    """Return what ``--json`` prints."""
    fields = own_fields(result)
    for side in "facilities", "locations", "objectives":
        fields[side] = [str(name) for name in getattr(result, side)]
    fields |= result.layout.start_fields()
    if isinstance(result, Front):
        del fields["costs"]
        return fields | {"front": result.front}
    return fields | result.layout.fields()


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
    if saved.get("problem") is not None:
        shared = {key: saved[key] for key in ("facilities", "locations", "objectives", "maximize")}
        stated, taken = saved["problem"] | shared, inspect.signature(problem_type).parameters
        problem = problem_type(**{key: stated[key] for key in taken if key in stated})
        problem.readings = tuple(map(str, saved.get("readings") or ()))
        fields["problem"] = problem
    return result_type(kind=kind, layout=layout, **fields)
