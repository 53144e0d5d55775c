"""Locations that a few numbers state: a grid, a torus or a hierarchy."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from qaptain.core.distances import Distances, Points, checked_metric
from qaptain.core.errors import InputError, counted, quoted
from qaptain.core.given import distance_rules
from qaptain.core.given.flag_values import number
from qaptain.core.matrices import Matrix, as_compact
from qaptain.tables.cells.read_log import tell

LATTICES = "grid", "torus", "hierarchy"
_FORMS = {
    "grid": "rows by columns, such as 4x5; or 4000 for a line, or 16x16x16",
    "torus": "its sizes, such as 16x16x16",
    "hierarchy": "the number of parts at each level and then their distances, the top level "
    "first, such as 16x16x16=100,10,1",
}


def read_lattice(role: str, given: Any, metric: str | None = None, named: bool = True) -> Matrix:
    """Return the distances that a text such as "4x5", or its numbers, stand for."""
    if metric and role != "grid":
        raise InputError(f"--metric does not go with --{role}, which has its own distances.")
    text = _as_text(given)
    shape, equals, lengths = text.partition("=")
    parts = re.split(r"[x\u00d7*,]", shape, flags=re.IGNORECASE)
    whole = all(re.fullmatch(r"\s*0*[1-9]\d{0,17}\s*", part) for part in parts)
    if not whole or (not lengths.strip() if role == "hierarchy" else equals):
        raise InputError(f"The {role} {quoted(text)} should be {_FORMS[role]}.")
    sizes = [int(part) for part in parts]
    rule: Distances
    if role == "hierarchy":
        apart = [number(length, "The hierarchy") for length in lengths.split(",")]
        rule, kind = distance_rules.hierarchy(sizes, apart), f"distances of {lengths.strip()}"
    else:
        metric = checked_metric((metric or "").strip() or "manhattan")
        rule = distance_rules.grid(*sizes) if role == "grid" else distance_rules.torus(*sizes)
        kind = f"{metric} distances{' in km' * (metric == 'great-circle')}"
    source = f"{role} {'x'.join(map(str, sizes))}"
    table = as_compact(_measured_by(metric, rule, source), source)
    tell(f"{source}: {kind} between {counted(len(rule), 'location')}.")
    if role == "hierarchy" and sorted(apart, reverse=True) != apart:
        tell(f"{source}: a lower level is the farther apart. The top level comes first.", True)
    names = _names(role, sizes) if named else None
    return replace(table, rows=names, columns=names, rule=rule)


def _as_text(given: Any) -> str:
    """Spell (4, 5), or ([16, 16], [10, 1]), as the flag does."""
    if isinstance(given, str) or not isinstance(given, Iterable):
        return str(given)
    parts = list(given)
    if len(parts) == 2 and all(isinstance(part, list | tuple | np.ndarray) for part in parts):
        return f"{_as_text(parts[0])}={','.join(map(str, parts[1]))}"
    return "x".join(map(str, parts))


def _measured_by(metric: str | None, rule: Distances, source: str) -> Distances:
    if metric in (None, "manhattan") or not isinstance(rule, Points):
        return rule
    cells = rule.axes.T
    return Points.at(cells[:, ::-1] if metric == "great-circle" else cells, metric, source)


def _names(role: str, sizes: list[int]) -> list[str] | None:
    """Name the cells R1C1 in a flat grid, and else 0_0_0. One axis is numbered as any table is."""
    if len(sizes) == 1:
        return None
    if role == "grid" and len(sizes) == 2:
        return [f"R{row + 1}C{column + 1}" for row, column in product(*map(range, sizes))]
    return list(map("_".join, product(*(map(str, range(size)) for size in sizes))))
