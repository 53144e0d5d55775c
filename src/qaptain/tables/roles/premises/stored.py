"""Premises as they are kept in a saved result."""

from typing import Any

import numpy as np

from qaptain.core.errors import InputError
from qaptain.core.premises import WALL, Corridors, DrawnPlan, Keyboard, Premises, Tables
from qaptain.tables.roles.premises.plan_cells import MAX_PLAN_CELLS


def premises_fields(premises: Premises) -> dict[str, Any]:
    """Return premises as JSON. A plan's cells are runs: a code, and how often it repeats."""
    if isinstance(premises, DrawnPlan):
        codes = premises.cells.ravel()
        starts = np.flatnonzero(np.r_[True, codes[1:] != codes[:-1]])
        runs = np.c_[codes[starts], np.diff(np.r_[starts, len(codes)])]
        return {"kind": "plan", "width": premises.cells.shape[1], "runs": runs.tolist()}
    if isinstance(premises, Corridors):
        return {
            "kind": "corridors",
            "junctions": premises.junctions,
            "ends": premises.ends.tolist(),
            "lengths": premises.lengths.tolist(),
            "floors": premises.storeys,
            "points": None if premises.points is None else premises.points.tolist(),
        }
    if isinstance(premises, Keyboard):
        return {"kind": "keyboard"} | {name: x.tolist() for name, x in vars(premises).items()}
    return {"kind": "tables"}


def restored_premises(fields: Any, locations: int, source: str) -> Premises:
    """Return the premises of a result with so many locations."""
    try:
        if fields["kind"] == "tables":
            return Tables()
        if fields["kind"] == "plan":
            return _plan(fields, locations)
        if fields["kind"] == "keyboard":
            return Keyboard(
                np.array(fields["points"], float).reshape(locations, 2),
                np.array(fields["fingers"], np.intp).reshape(locations),
                np.array(fields["home_row"], bool).reshape(locations),
            )
        return _corridors(fields, locations)
    except (KeyError, TypeError, ValueError, IndexError, OverflowError) as error:
        raise InputError(f"{source} has a damaged building: {error}.") from None


def _plan(fields: dict[str, Any], locations: int) -> DrawnPlan:
    codes, counts = np.array(fields["runs"], np.int32).T
    fitting = np.array_equal(np.unique(codes[codes >= 0]), np.arange(locations))
    if not fitting or codes.min() < WALL or counts.min() < 1 or counts.sum() > MAX_PLAN_CELLS:
        raise ValueError("its cells do not fit the locations")
    return DrawnPlan(np.repeat(codes, counts).reshape(-1, fields["width"]))


def _corridors(fields: dict[str, Any], locations: int) -> Corridors:
    junctions, storeys = (tuple(map(str, fields[key])) for key in ("junctions", "floors"))
    ends = np.array(fields["ends"], np.intp).reshape(-1, 2)
    lengths = np.array(fields["lengths"], float).reshape(len(ends))
    points = fields["points"]
    if points is not None:
        points = np.array(points, float).reshape(locations, 2)
    within = (ends >= 0) & (ends < len(storeys))
    if len(storeys) != locations + len(junctions) or not within.all() or not (lengths >= 0).all():
        raise ValueError("its corridors do not fit the locations")
    return Corridors(junctions, ends, lengths, storeys, points)
