"""The problem, as the user states it."""

import copy
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, Self

import numpy as np

from qaptain.core.arrays import Array, Number, frozen
from qaptain.core.distances import Distances
from qaptain.core.errors import MAX_LOCATIONS, InputError, counted, fault, quoted, warn
from qaptain.core.given.amounts import checked_amounts
from qaptain.core.layouts import Assignment, Layout, Steps
from qaptain.core.matrices import (
    COMPACT_FROM,
    Matrix,
    as_compact,
    is_by_objective,
    is_nested,
    is_sparse,
    sparse_array,
    split_objectives,
)
from qaptain.core.name_inference import facilities_down, infer_names
from qaptain.core.names import Names
from qaptain.core.premises import Keyboard, Premises, Tables
from qaptain.core.problem import BaseProblem
from qaptain.core.request import BaseRequest
from qaptain.kinds.assignment.model.clashes import check_for_clashes
from qaptain.kinds.assignment.model.constraints import Constraints
from qaptain.kinds.assignment.model.costs import Objective, cost_table
from qaptain.kinds.assignment.model.relocation import FacilityRelocation
from qaptain.kinds.assignment.model.rules import AtMost, checked_rules, rules_by_name
from qaptain.kinds.assignment.model.scale import check_at_scale
from qaptain.kinds.assignment.model.seats import best_seats, checked_shape, seat_breaches
from qaptain.kinds.assignment.model.typing_shares import Typing
from qaptain.kinds.locations.assignments import checked_assignment, checked_assignments
from qaptain.kinds.locations.coordinates import checked_coordinates
from qaptain.kinds.locations.steps import Relocation
from qaptain.tables.roles.premises.stored import premises_fields

_NOUNS: dict[type, tuple[str, str]] = {Tables: ("guest", "table"), Keyboard: ("letter", "key")}


class Problem(BaseProblem):
    """Place each facility on a location so that flow times distance is least.

    A matrix may be a list, an array, a pandas DataFrame, a SciPy sparse matrix, a NetworkX
    graph or a mapping of mappings. It is copied. Tables that have names are matched by name.
    Past 10,000 locations, the distances must come from ``qaptain.distances``.

    Parameters
    ----------
    flow
        Facilities x facilities. A list or dict of matrices gives one objective each.
    distance
        Locations x locations, or a rule from ``qaptain.distances``; or one for each objective.
    placement_cost
        Facilities x locations: the cost of each placement. One matrix is added to
        every objective; a list gives each its own, or None.
    fixed
        A mapping from facility to location, by name or by index.
    forbidden
        Pairs of a facility and a location that it may not take.
    capacities
        How many facilities each location holds, or with ``sizes`` how much: a number,
        a list or a mapping.
    sizes
        What each facility takes of a capacity, in the same forms. The default is 1.
    together
        Groups of facilities that must be on one location: ``[("A", "B", "C")]``.
    apart
        Groups that must be on different locations, ``[("A", "B")]``, or at least a
        distance apart both ways, ``[("A", "B", 15)]``.
    near
        Groups that must be at most a distance apart both ways: ``[("A", "B", 10)]``.
        Where the objectives have distances of their own, rules go by the first.
    at_least
        A location holds none, or at least so many. It has the forms of ``capacities``.
    at_most
        Groups, of which at most so many share a location: ``[(["A", "B", "C"], 2)]``.
    shape
        "round" or "long". Each location is then a table, whose guests get the ``seats`` that give
        neighbours the most liking.
    beside
        Guests who share a table, in neighbouring seats: ``[("A", "B")]``.
    move_costs
        What each facility adds to every objective if it leaves its place in the start.
        A weighted sum of several pays it once.
    maximize
        Seek the highest cost: one answer, or one for each objective.
    facilities, locations, objectives
        Names.
    coordinates
        An x and a y for each location, used only to draw the layout. A rule from
        ``qaptain.distances`` has its own.

    Attributes
    ----------
    readings
        Lines that say what ``read`` took from each file, and what it ignored.

    Examples
    --------
    >>> import qaptain
    >>> problem = qaptain.Problem([[0, 3], [1, 0]], [[0, 2], [5, 0]], facilities=["Saw", "Mill"])
    >>> problem.cost([0, 1]), problem.cost({"Saw": 1, "Mill": 0})
    (11, 17)
    """

    kind = "assignment"
    premises: Premises | None = None  # what ``read`` measured the distances in, to draw them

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
        sizes: Any = None,
        together: Any = None,
        apart: Any = None,
        near: Any = None,
        move_costs: Any = None,
        at_least: Any = None,
        at_most: Any = None,
        shape: str | None = None,
        beside: Any = None,
    ) -> None:
        super().__init__(flow, objectives)
        flow_tables = self._matrices(flow, "flow")
        distance_tables = self._matrices(distance, "distance")
        placement_tables = self._matrices(placement_cost, "placement_cost", optional=True)
        flows = _shared(flow_tables, Matrix.square)
        distances = _shared(distance_tables, Matrix.square)
        placement_tables = _shared(
            placement_tables, lambda table: facilities_down(table, flows[0], distances[0])
        )
        placements = [table for table in placement_tables if table is not None]

        who, where = infer_names(flows, distances, placements, facilities, locations)
        self.names = who
        check_at_scale(
            len(who),
            len(where),
            placement_cost=placements,
            forbidden=forbidden,
            sizes=sizes,
            together=together,
            apart=apart,
            near=near,
            move_costs=move_costs,
            at_least=at_least,
            at_most=at_most,
            shape=shape,
            beside=beside,
        )
        between = checked_rules(
            who, at_most, together=together, apart=apart, near=near, beside=beside
        )
        self.constraints = Constraints.checked(
            who, where, capacities, fixed, forbidden, sizes, between, at_least
        )
        self.shape = checked_shape(shape, between, who)
        if self.shape is not None:
            self.premises = Tables()
        fees = checked_amounts(move_costs, who, "move cost", 0)
        self.move_costs = fees if fees.any() else None

        for table in (*flows, *placements):
            table.check_finite()
        flow_values = _shared(flows, lambda table: _compacted(table.arranged(who, who)))
        self_flow = any(values.diagonal().any() for values in flow_values)
        distance_values = _shared(distances, lambda table: self._distances(table, self_flow))
        for table, values in zip(flows, distance_values, strict=True):
            for what in table.junk.values() if _has_loops(values) else ():
                raise InputError(f"{what}. It counts, since a location has a distance to itself.")
        placement_values = _shared(
            placement_tables,
            lambda table: None if table is None else frozen(table.arranged(who, where)),
        )
        senses = [maximize] * len(flows) if np.ndim(maximize) == 0 else list(maximize)  # type: ignore[arg-type]
        if len(senses) != len(flows) or not all(sense in (True, False) for sense in senses):
            raise InputError("maximize must be True or False, or one of those for each objective.")
        parts = zip(flow_values, distance_values, placement_values, map(bool, senses), strict=True)
        self.cost_functions = tuple(Objective(*part) for part in parts)
        self._check_costs(distances)
        if self.cost_functions[0].compact:  # a search asks this, and it would take some of its time
            _ = self.cost_functions[0].has_plain_distances
        if self.constraints.generalised:
            self.constraints = replace(self.constraints, distance=self.cost_functions[0].distance)
            check_for_clashes(self.constraints)
        self.rule, self.drawing_note = distances[0].rule, ""
        if coordinates is None and self.rule is not None:
            points, self.drawing_note = self.rule.drawing()
            coordinates = Matrix(points, "coordinates", distances[0].rows)
        self.coordinates = None if coordinates is None else checked_coordinates(coordinates, where)

    def _matrices(self, data: Any, role: str, optional: bool = False) -> list[Any]:
        """Return an argument's matrix for each objective; one matrix serves them all."""
        names = self._objective_names
        if is_by_objective(data) and role != "flow":
            by_index = dict(zip(names.match(list(data), role).tolist(), data.values(), strict=True))
            parts = [by_index.get(m) for m in range(len(names))]
        else:
            parts = split_objectives(data)
        if len(parts) not in (1, len(names)):
            raise InputError(
                f"There are {len(parts)} {role} tables for {counted(len(names), 'flow')}. "
                "Give one, or one for each flow."
            )
        for part in filter(is_nested, parts if role == "distance" else ()):
            _check_every_pair(part)
        tables = [
            None
            if part is None and optional
            else _table(part, f"{role}[{m}]" if parts[1:] else role, role)
            for m, part in enumerate(parts)
        ]
        return tables * (len(names) // len(tables))

    def _distances(self, table: Matrix, self_flow: bool) -> Any:
        where = self.constraints.locations
        table = replace(table, partial=False)
        if isinstance(table.values, Distances):
            return table.arranged(where, where)
        junk = np.flatnonzero(~np.isfinite(table.values.diagonal()))
        for k in *junk, *table.junk:
            place = k if table.rows is None else where.find(table.rows[k], table.source)
            if self_flow or (place < len(where) and self.constraints.most_held[place] > 1):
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
            self.objectives, self.cost_functions, distances, strict=True
        ):
            if not objective.ceiling < 1e300:
                raise InputError(
                    f"{quoted(name)} could overflow floating point. Scale the data down."
                )
            if not table.partial or objective.maximize:
                continue
            size, loops = len(table.values), np.count_nonzero(table.values.diagonal())
            if np.count_nonzero(table.values) - loops < size * (size - 1):
                warn(
                    f"{table.source}: locations with no edge between them are at distance 0. For "
                    "distances along the graph, pass dict(networkx.shortest_path_length(graph)) "
                    "or scipy.sparse.csgraph.shortest_path(matrix)."
                )

    @property
    def locations(self) -> tuple[Hashable, ...]:
        """The names of the locations, in index order."""
        return self.constraints.locations.labels

    @property
    def maximize(self) -> tuple[bool, ...]:
        """For each objective, whether its highest cost is sought."""
        return tuple(objective.maximize for objective in self.cost_functions)

    @property
    def flow(self) -> Array:
        """The flow matrix, or a stack of them for several objectives.

        Past 10,000 facilities it is a CSR array, or a list of them.
        """
        if len(self.facilities) > MAX_LOCATIONS:
            sparse: Any = [objective.given_flow.copy() for objective in self.cost_functions]
            return sparse if sparse[1:] else sparse[0]
        flows = [objective.flow for objective in self.cost_functions]
        return np.stack(flows) if flows[1:] else flows[0]

    @property
    def distance(self) -> Array:
        """The distance matrix, or a stack of them if each objective has its own.

        Past 10,000 locations it is the ``Distances`` that were given, or a list of them.
        """
        if len(self.locations) > MAX_LOCATIONS:
            rules: Any = [objective.given_distance for objective in self.cost_functions]
            return rules[0] if all(rule is rules[0] for rule in rules) else rules
        tables = [objective.distance for objective in self.cost_functions]
        return tables[0] if all(table is tables[0] for table in tables) else np.stack(tables)

    def cost(self, assignment: Any, start: Any = None) -> Any:
        """Return the cost of an assignment: exact for integer data.

        The assignment is each facility's location index, a mapping by name, or a
        result. With several objectives, the answer is an array of their costs. Move
        costs count from ``start``, or from a result's own.
        """
        p = checked_assignment(self.constraints, assignment, "The assignment")
        if start is None and self.move_costs is not None and hasattr(assignment, "layout"):
            start = (
                None if assignment.start is None else assignment.layout.holding(assignment.start)
            )
        home = None if start is None else checked_assignment(self.constraints, start, "The start")
        objectives = self.moving_from(home).cost_functions
        return cost_table(objectives, p[None])[0] if objectives[1:] else objectives[0].cost(p)

    def moving_from(self, start: Array | None) -> Self:
        """Return the problem with the move costs from a layout as part of its placement costs."""
        if start is None or self.move_costs is None or self.home is not None:
            return self
        fees, priced = self._fees(start), copy.copy(self)
        priced.home = start
        priced.cost_functions = tuple(o.with_fees(fees) for o in self.cost_functions)
        return priced

    def with_moves_apart(self, start: Array, maximize: bool = False) -> Self:
        """Add an objective: the move costs from a layout, or else the number of moves.

        With ``maximize`` it is their negative, to go with objectives that are all maximised.
        """
        check_at_scale(len(self.facilities), len(self.locations), versus_moves=True)
        name = "moves" if self.move_costs is None else "moving cost"
        while name in map(str, self.objectives):
            name += " from the start"
        none = np.zeros((len(self.facilities),) * 2, np.int64)
        moves = Objective(none, self.cost_functions[0].given_distance, None, maximize)
        priced = copy.copy(self)
        priced.home = start
        priced.cost_functions = (*self.cost_functions, moves.with_fees(self._fees(start)))
        priced._objective_names = Names([*self.objectives, name], "objectives")  # noqa: SLF001
        return priced

    def _fees(self, start: Array) -> Array:
        fees = np.ones(len(start), np.int64) if self.move_costs is None else self.move_costs
        return fees[:, None] * (start[:, None] != np.arange(len(self.locations)))

    def factors(self, weights: Sequence[Number] | None) -> dict[int, Number]:
        """Return each objective's factor in the cost to minimise. Without weights, all count."""
        weights = weights or (1,) * len(self.objectives)
        return BaseRequest(self, tuple(weights)).factors[0]

    def completed(self, layout: Layout, weights: Sequence[Number] | None) -> Layout:
        if self.shape is None or not isinstance(layout, Assignment):
            return layout
        parts = self.factors(weights).items()
        liking: Any = sum(float(factor) * self.cost_functions[m].flow for m, factor in parts)
        rules, who = self.constraints.between, self.names
        seats = best_seats(layout.values, liking, self.shape, rules, who)
        for broken in seat_breaches(layout.values, seats, self.shape, rules, who):
            raise fault(broken)
        return replace(layout, seats=seats)

    @classmethod
    def steps(cls, problem: Any, layout: Layout, weights: Sequence[Number] | None) -> Steps:
        if problem is None:
            return Relocation(layout).steps()
        objectives, factors = problem.cost_functions, problem.factors(weights)
        summed = weights is not None or not objectives[1:]  # a front's objectives have no sum
        told = problem.factors(None) if problem.units.are_real else factors if summed else None
        change = FacilityRelocation(layout, problem.constraints, objectives, factors, told)
        change.fees = change.fees if problem.move_costs is None else problem.move_costs
        return change.steps()

    def measures(self, layout: Array) -> dict[str, Any]:
        if not isinstance(keyboard := self.premises, Keyboard):
            return {}
        flows = [objective.flow for objective in self.cost_functions if objective.flow.any()]
        shares = [Typing.of(flow, keyboard, layout) for flow in flows]
        said = "; ".join(map(Typing.in_words, shares))
        return {
            "typing": [{"This layout": x._asdict()} for x in shares],
            "remarks": {"Typing": said},
        }

    def stated_rules(self) -> list[str]:
        said = self.constraints.in_words()
        if self.shape is not None:
            said.append(f"The tables are {self.shape}")
        for name, objective in zip(self.objectives, self.cost_functions, strict=True):
            which = quoted(name) if self.objectives[1:] else "The total"
            said += [f"{which} is maximised"] * objective.maximize
            said += [f"{which} includes placement costs"] * (objective.placement_cost is not None)
        return said

    @property
    def format(self) -> int:
        rules = self.constraints
        quotas = rules.at_least is not None or any(isinstance(x, AtMost) for x in rules.between)
        if quotas or self.shape is not None or isinstance(self.premises, Keyboard):
            return 3
        return 2 if rules.generalised or self.move_costs is not None or self.premises else 1

    def costs_of(self, layouts: Array) -> Array:
        return cost_table(self.cost_functions, layouts)

    def breaches(self, assignment: Any) -> list[str]:
        return self.constraints.breaches(np.asarray(assignment))

    def all_breaches(self, layout: Layout) -> list[str]:
        broken, seats = self.breaches(layout.values), getattr(layout, "seats", None)
        if self.shape is None or seats is None:
            return broken
        return broken + seat_breaches(
            layout.values, seats, self.shape, self.constraints.between, self.names
        )

    def checked_layouts(self, given: Any, what: str) -> Array:
        return checked_assignments(self.constraints, given, what)

    def description(self) -> str:
        who, where = _NOUNS.get(type(self.premises), ("facility", "location"))
        return f"{counted(len(self.facilities), who)} and {counted(len(self.locations), where)}"

    def idle_inputs(self) -> tuple[str, ...]:
        shared = self.constraints.sizes is not None or self.constraints.capacities.max() > 1
        return () if shared else ("together", "beside", "at_least", "at_most", "shape")

    def arguments(self) -> dict[str, Any]:
        objectives, rules = self.cost_functions, self.constraints
        arguments = {
            "flow": [objective.flow.tolist() for objective in objectives],
            "distance": _listed([objective.distance for objective in objectives]),
            "placement_cost": _listed([objective.placement_cost for objective in objectives]),
            "fixed": list(rules.fixed.items()),
            "forbidden": [] if rules.banned is None else np.argwhere(rules.banned).tolist(),
            "capacities": rules.capacities.tolist(),
            "coordinates": _listed([self.coordinates]),
        }
        # The rest needs a later format, and is left out where it is not needed.
        amounts = {"sizes": rules.sizes, "move_costs": self.move_costs, "at_least": rules.at_least}
        arguments |= {name: x.tolist() for name, x in amounts.items() if x is not None}
        if self.shape is not None:
            arguments["shape"] = self.shape
        if self.premises is not None:
            arguments["building"] = premises_fields(self.premises)
        return arguments | rules_by_name(rules.between, list(map(str, self.facilities)))

    def __repr__(self) -> str:
        sizes = self.facilities, self.locations, self.objectives
        nouns = "facility", "location", "objective"
        return f"<Problem: {', '.join(map(counted, map(len, sizes), nouns))}>"


def _table(data: Any, source: str, role: str) -> Matrix:
    """Copy a table. Only flows stay sparse, and only distances stay a rule."""
    table = as_compact(data, source)
    compact = is_sparse(table.values) if role == "flow" else isinstance(table.values, Distances)
    return table if compact and role != "placement_cost" else table.dense()


def _compacted(flow: Any) -> Any:
    """Return flows as a CSR array if they are large and mostly 0, and else read-only."""
    if is_sparse(flow):
        size = flow.shape[0]
        return flow if size > MAX_LOCATIONS or 8 * flow.nnz < size**2 else frozen(flow.toarray())
    few = len(flow) >= COMPACT_FROM and 8 * np.count_nonzero(flow) < flow.size
    # A CSR array would lose the sign of -0.0, which a checkpoint's fingerprint has.
    return sparse_array(flow) if few and not np.signbit(flow).any() else frozen(flow)


def _has_loops(distance: Any) -> bool:
    return not isinstance(distance, Distances) and bool(distance.diagonal().any())


def _check_every_pair(distance: Any) -> None:
    """Refuse a mapping of distances with a gap, such as the paths of a disconnected graph."""
    names = dict.fromkeys(chain(distance, *distance.values()))
    for one in names:
        row = distance.get(one, {})
        for other in (name for name in names if name not in row and name != one):
            raise InputError(
                f"distance has nothing from {quoted(one)} to {quoted(other)}. Give every pair, "
                "both ways. A graph needs a path from each node to each other."
            )


def _shared(tables: list[Any], change: Any) -> list[Any]:
    """Apply a change once to each distinct table, so that objectives go on sharing one."""
    changed = {key: change(table) for key, table in {id(t): t for t in tables}.items()}
    return [changed[id(table)] for table in tables]


def _listed(tables: list[Array | None]) -> Any:
    """Return each objective's table as JSON, or only the one that they all share."""
    shared = all(table is tables[0] for table in tables)
    listed = [None if x is None else x.tolist() for x in tables[: 1 if shared else None]]
    return listed[0] if shared else listed
