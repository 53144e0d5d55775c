"""The problem, as the user states it."""

import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from qaptain.arrays import Array, frozen
from qaptain.errors import MAX_OBJECTIVES, InputError, counted, listing, quoted
from qaptain.model.constraints import Constraints
from qaptain.model.costs import Objective, cost_table
from qaptain.model.matrices import Matrix, as_matrix, split_objectives
from qaptain.model.name_inference import is_numbering, name_sides, upright
from qaptain.model.names import Names


class Problem:
    """Place each facility on a location so that flow times distance is least.

    A matrix may be a list, an array, a pandas DataFrame, a SciPy sparse matrix or a
    NetworkX graph. It is copied. Tables that have names are matched by name.

    Parameters
    ----------
    flow
        Facilities x facilities. A list or dict of matrices gives one objective each.
    distance
        Locations x locations, or one such matrix for each objective.
    placement_cost
        Facilities x locations: the cost of each placement. One matrix is added to
        every objective; a list gives each its own, or None.
    fixed
        A mapping from facility to location, by name or by index.
    forbidden
        Pairs of a facility and a location that it may not take.
    capacities
        How many facilities each location holds: a number, a list or a mapping.
    maximize
        Seek the highest cost: one answer, or one for each objective.
    facilities, locations, objectives
        Names.
    coordinates
        An x and a y for each location, used only to draw the layout.
    """

    def __init__(
        self,
        flow: Any,
        distance: Any,
        *,
        placement_cost: Any = None,
        fixed: Any = None,
        forbidden: Any = None,
        capacities: Any = None,
        maximize: bool | Sequence[bool] = False,
        facilities: Iterable[Hashable] | None = None,
        locations: Iterable[Hashable] | None = None,
        objectives: Iterable[Hashable] | None = None,
        coordinates: Any = None,
    ) -> None:
        given = split_objectives(flow)
        if not 1 <= len(given) <= MAX_OBJECTIVES:
            raise InputError(f"There are {len(given)} flows. Give 1 to {MAX_OBJECTIVES}.")
        self._objective_names = _objective_names(objectives, flow, len(given))
        flow_tables = self._matrices(flow, "flow")
        distance_tables = self._matrices(distance, "distance")
        placement_tables = self._matrices(placement_cost, "placement_cost", optional=True)
        flows = _shared(flow_tables, Matrix.square)
        distances = _shared(distance_tables, Matrix.square)
        placement_tables = _shared(
            placement_tables, lambda table: upright(table, flows[0], distances[0])
        )
        placements = [table for table in placement_tables if table is not None]

        who, where = name_sides(flows, distances, placements, facilities, locations)
        self._rules = Constraints.checked(who, where, capacities, fixed, forbidden)

        for table in (*flows, *placements):
            table.check_finite()
        flow_values = _shared(flows, lambda table: frozen(table.arranged(who, who)))
        self_flow = any(values.diagonal().any() for values in flow_values)
        distance_values = _shared(distances, lambda table: self._distances(table, self_flow))
        placement_values = _shared(
            placement_tables,
            lambda table: None if table is None else frozen(table.arranged(who, where)),
        )
        senses = [maximize] * len(flows) if np.ndim(maximize) == 0 else list(maximize)  # type: ignore[arg-type]
        if len(senses) != len(flows) or not all(sense in (True, False) for sense in senses):
            raise InputError("maximize must be True or False, or one of those for each objective.")
        parts = zip(flow_values, distance_values, placement_values, map(bool, senses), strict=True)
        self._objectives = tuple(Objective(*part) for part in parts)
        self._check_costs(distances)
        self.coordinates = None if coordinates is None else _coordinates(coordinates, where)

    def _matrices(self, data: Any, role: str, optional: bool = False) -> list[Any]:
        """Return an argument's matrix for each objective; one matrix serves them all."""
        names = self._objective_names
        if isinstance(data, Mapping) and role != "flow":
            by_index = dict(zip(names.match(list(data), role).tolist(), data.values(), strict=True))
            parts = [by_index.get(m) for m in range(len(names))]
        else:
            parts = split_objectives(data)
        if len(parts) not in (1, len(names)):
            raise InputError(
                f"There are {len(parts)} {role} tables for {counted(len(names), 'flow')}. "
                "Give one, or one for each flow."
            )
        tables = [
            None
            if part is None and optional
            else as_matrix(part, f"{role}[{m}]" if parts[1:] else role)
            for m, part in enumerate(parts)
        ]
        return tables * (len(names) // len(tables))

    def _distances(self, table: Matrix, self_flow: bool) -> Array:
        where = self._rules.locations
        table = replace(table, partial=False)
        junk = np.flatnonzero(~np.isfinite(table.values.diagonal()))
        for k in *junk, *table.junk:
            place = k if table.rows is None else where.find(table.rows[k], table.source)
            if self_flow or (place < len(where) and self._rules.capacities[place] > 1):
                why = (
                    "a facility has a flow to itself" if self_flow else "the location holds several"
                )
                what = (
                    table.junk.get(k) or f"{table.cell(k, k)}: {table.values[k, k]} is not finite"
                )
                raise InputError(f"{what}. This distance counts, since {why}.")
        if len(junk):
            table = replace(table, values=table.values.copy())
            table.values[junk, junk] = 0
        table.check_finite()
        return frozen(table.arranged(where, where))

    def _check_costs(self, distances: list[Matrix]) -> None:
        for name, objective, table in zip(
            self.objectives, self._objectives, distances, strict=True
        ):
            if not objective.ceiling < 1e300:
                raise InputError(
                    f"{quoted(name)} could overflow floating point. Scale the data down."
                )
            size = len(table.values)
            if (
                table.partial
                and not objective.maximize
                and np.count_nonzero(table.values) < size * (size - 1)
            ):
                warnings.warn(
                    f"{table.source}: locations with no edge between them are at distance 0. For "
                    "distances along the graph, pass its shortest path lengths.",
                    stacklevel=3,
                )

    @property
    def facilities(self) -> tuple[Hashable, ...]:
        """The names of the facilities, in index order."""
        return self._rules.facilities.labels

    @property
    def locations(self) -> tuple[Hashable, ...]:
        """The names of the locations, in index order."""
        return self._rules.locations.labels

    @property
    def objectives(self) -> tuple[Hashable, ...]:
        """The names of the objectives."""
        return self._objective_names.labels

    @property
    def flow(self) -> Array:
        """The flow matrix, or a stack of them for several objectives."""
        flows = [objective.flow for objective in self._objectives]
        return np.stack(flows) if flows[1:] else flows[0]

    @property
    def distance(self) -> Array:
        """The distance matrix, or a stack of them if each objective has its own."""
        tables = [objective.distance for objective in self._objectives]
        return tables[0] if all(table is tables[0] for table in tables) else np.stack(tables)

    def cost(self, assignment: Any) -> Any:
        """Return the cost of an assignment: exact for integer data.

        The assignment is each facility's location index, a mapping by name, or a
        result. With several objectives, the answer is an array of their costs.
        """
        p = self._assignment(assignment, "The assignment")
        if len(self._objectives) == 1:
            return self._objectives[0].cost(p)
        return cost_table(self._objectives, p[None])[0]

    def _renamed(self, rows: Array, who: Sequence[Any], where: Sequence[Any], what: str) -> Array:
        """Carry assignments over, by name, from a problem that may list things in another order."""
        if len(who) != len(self.facilities):
            raise InputError(
                f"{what} has {len(who)} facilities, but the problem has {len(self.facilities)}."
            )
        rules, places = self._rules, np.zeros(len(where), np.int64)
        if all(map(is_numbering, (who, where, self.facilities, self.locations))):
            return rows
        for k in np.unique(rows):
            places[k] = rules.locations.find(where[k], what)
        return places[rows][:, np.argsort(rules.facilities.match(who, what))]

    def _assignments(self, given: Any, what: str) -> Array:
        """Check one assignment, several, or a front, and return them as rows."""
        if hasattr(given, "assignments"):
            given = self._renamed(given.assignments, given.facilities, given.locations, what)
        if (
            isinstance(given, np.ndarray)
            and given.dtype.kind == "i"
            and given.shape[1:] == (len(self.facilities),)
            and given.size
        ):
            # A front may have very many rows: check only those in which something is off.
            ordered = np.sort(given)
            odd = (
                (ordered[:, 0] < 0)
                | (ordered[:, -1] >= len(self.locations))
                | (np.diff(ordered) == 0).any(axis=1)
            )
            for k in np.flatnonzero(odd | (self._rules.capacities == 0).any()):
                self._assignment(given[k], what if len(given) == 1 else f"{what}, point {k + 1},")
            return given.astype(np.int64)
        listed = isinstance(given, list | tuple) or getattr(given, "ndim", 0) == 2
        first = given[0] if listed and len(given) and not hasattr(given, "columns") else None
        several = isinstance(first, list | np.ndarray | Mapping) or hasattr(first, "location_of")
        several = several or (isinstance(first, tuple) and first not in self.locations)
        rows = [self._assignment(row, what) for row in (given if several else [given])]
        return np.array(rows, np.int64).reshape(len(rows), len(self.facilities))

    def _assignment(self, given: Any, what: str) -> Array:
        """Check that something places every facility within the capacities."""
        who, where = self._rules.facilities, self._rules.locations
        if hasattr(given, "location_of"):
            given = self._renamed(given.assignment[None], given.facilities, given.locations, what)[
                0
            ]
        elif hasattr(given, "columns") and {"facility", "location"} <= set(given.columns):
            given = dict(zip(given["facility"], given["location"], strict=True))
        if hasattr(given, "items"):
            placed = {who.index(i, what): where.index(place, what) for i, place in given.items()}
            if len(placed) < len(who):
                absent = listing(name for i, name in enumerate(who.labels) if i not in placed)
                raise InputError(f"{what} has no location for {absent}.")
            if len(placed) < len(given):
                raise InputError(f"{what} places a facility twice, under two spellings.")
        else:
            if isinstance(given, str) or not isinstance(given, Iterable):
                raise InputError(f"{what} must list a location for each facility.")
            places = given.tolist() if isinstance(given, np.ndarray) else list(given)
            if len(places) != len(who):
                raise InputError(f"{what} has {len(places)} locations for {len(who)} facilities.")
            placed = {
                i: _location(place, where, f"{what}, item {i}") for i, place in enumerate(places)
            }
        self._rules.check_load(placed, f"{what} puts")
        return np.array([placed[i] for i in range(len(who))], np.int64)

    def __repr__(self) -> str:
        sizes = self.facilities, self.locations, self.objectives
        nouns = "facility", "location", "objective"
        return f"<Problem: {', '.join(map(counted, map(len, sizes), nouns))}>"


def _location(place: Any, where: Names, what: str) -> int:
    if not isinstance(place, int | float | np.number):
        return where.find(place, what)
    if not (0 <= place < len(where) and float(place) % 1 == 0):
        raise InputError(f"{what}: {place} is not a location index from 0 to {len(where) - 1}.")
    return int(place)


def _shared(tables: list[Any], change: Any) -> list[Any]:
    """Apply a change once to each distinct table, so that objectives go on sharing one."""
    changed = {key: change(table) for key, table in {id(t): t for t in tables}.items()}
    return [changed[id(table)] for table in tables]


def _objective_names(given: Iterable[Hashable] | None, flow: Any, count: int) -> Names:
    if given is None and isinstance(flow, Mapping):
        given = flow
    if given is None:
        given = ["cost"] if count == 1 else [f"objective {m + 1}" for m in range(count)]
    names = Names([given] if isinstance(given, str) else given, "objectives")
    if len(names) != count:
        raise InputError(f"There are {len(names)} objective names for {counted(count, 'flow')}.")
    return names


def _coordinates(given: Any, where: Names) -> Array:
    table = replace(as_matrix(given, "coordinates"), columns=None)
    table.check_finite()
    return frozen(table.arranged(where, Names("xy", "axes")).astype(float))
