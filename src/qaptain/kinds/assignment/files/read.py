"""Making a problem with locations, and its layouts, from files."""

import copy
from dataclasses import replace
from typing import Any

from qaptain.core.arrays import Array
from qaptain.core.errors import InputError, quoted
from qaptain.core.inputs import DECLARED
from qaptain.core.name_inference import infer_names
from qaptain.core.names import Names
from qaptain.core.premises import Keyboard, Tables
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.assignment.files import facts
from qaptain.kinds.assignment.files.dat_files import read_instance
from qaptain.kinds.assignment.files.given_layouts import read_layouts
from qaptain.kinds.assignment.files.typed_texts import count_letters, read_texts
from qaptain.kinds.assignment.inputs import AssignmentInputs
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.assignment.model.rules import RULES
from qaptain.kinds.assignment.model.scale import check_at_scale
from qaptain.kinds.locations.distances import read_locations
from qaptain.kinds.locations.facts import listed_move_costs, unmet_needs
from qaptain.kinds.reader import ListedLayouts, Reader
from qaptain.kinds.rule_arguments import given_rules, pins_and_bans
from qaptain.tables.cells.read_log import tell
from qaptain.tables.roles.objectives import Flows, tables_of, total_flow
from qaptain.tables.roles.sources import Sources
from qaptain.tables.roles.table_reader import TableReader
from qaptain.tables.rules.facility_tables import read_facilities

_NEED_MATRICES = "placement_cost", "forbidden", "move_cost", *RULES


class AssignmentReader(Reader):
    def instance(self, text: str, source: str, given: AssignmentInputs) -> dict[str, Any]:
        return read_instance(text, source, given.get("third_matrix"))

    def claims(self, sources: Sources[Any]) -> bool:
        return True

    def problem(self, sources: Sources[AssignmentInputs]) -> Problem:
        given, filed, own_sheet = sources.given, sources.filed, not sources.has("facilities")
        keys = read_texts(sources)
        flows, locations = sources.flows(), keys or read_locations(sources)
        distance = _by_objective(locations.distance, flows)
        placement_cost = _by_objective(sources.matrices("placement_cost"), flows)
        matrices = tables_of(flows.tables), tables_of(distance), tables_of(placement_cost)
        who, where = infer_names(*matrices, flows.facilities, locations.names, first=1)
        flags = {DECLARED[name].flag: sources.keyword(name) for name in _NEED_MATRICES}
        check_at_scale(len(who), len(where), **flags)
        if keys is None and isinstance(locations.premises, Keyboard):
            count_letters(flows, who)
        table, sizes, places = None, filed.get("sizes"), locations.places
        limits, quotas = facts.quota_columns(given.get("at_most"))
        quotas += facts.quota_columns(filed.get("at_most"))[1]
        move_costs = given.get("move_cost", filed.get("move_costs"))
        if flows.facility_table is not None:
            grid = sources.tables.grid(flows.facility_table, "facilities")
            table = read_facilities(grid, who, not own_sheet, labels=limits)
            who = flows.with_listed(who, table)
            quotas += facts.listed_quotas(table, limits, who)
        elif limits:
            raise InputError(
                f"--at-most counts by the column {quoted(next(iter(limits)))} of a table of names. "
                'Give that as --facilities, or as a sheet "Facilities".'
            )
        rules = _rules(sources, who, where)
        if table is not None:
            fitted = table.area is not None and places is not None and places.area is not None
            if fitted and places is not None:
                check_at_scale(len(who), len(where), area=table.area)
                rules["forbidden"] += facts.too_small(table, places, who, where)
            listed = facts.listed_sizes(table, who, own_sheet, fitted)
            sizes = sizes if listed is None else listed
            move_costs = listed_move_costs(table, who, move_costs)
            check_at_scale(len(who), len(where), needs=[x for x in table.needs or () if x])
            rules["forbidden"] += unmet_needs(table, places, who, where)
        capacities = facts.read_capacities(sources, locations, where, sized=sizes is not None)
        if table and own_sheet and capacities is None and facts.are_idle(sizes, table, who, where):
            sizes = None
        problem = Problem(
            flows.argument,
            distance,
            placement_cost=placement_cost,
            capacities=capacities,
            maximize=given.get("maximize", filed.get("maximize", False)),  # type: ignore[arg-type]
            facilities=who.labels,
            locations=where.labels,
            objectives=flows.objectives,
            coordinates=locations.coordinates,
            sizes=sizes,
            move_costs=move_costs,
            at_least=facts.least_loads(sources, places),
            at_most=quotas,
            shape=given.get("shape", filed.get("shape")),
            **rules,
        )
        problem.premises = locations.premises or problem.premises
        if table is not None and fitted and problem.constraints.most_held.max() > 1:
            tell(
                f"{table.source}: areas are fitted one at a time. To add up those that share a "
                'location, head them "size", and give the locations a "capacity".',
                warning=True,
            )
        tell(f"In all: {problem.description()}, with {total_flow(flows, problem.objectives)}.")
        return problem

    def layouts(self, reference: PathLike, problem: Problem, tables: TableReader) -> ListedLayouts:
        # Capacities are raised, so that an overfull location is reported as a broken rule and not
        # refused. A problem with no pins, bans or capacities still needs a permutation.
        rules, roomy = problem.constraints, copy.copy(problem)
        if rules.fixed or rules.banned is not None or (rules.capacities != 1).any():
            roomy.constraints = replace(rules, capacities=rules.capacities + len(rules.facilities))
        listed = read_layouts(reference, roomy, tables.encoding)
        return listed._replace(inverted=bool(listed.inverted))

    def starts(self, reference: PathLike, problem: Problem, tables: TableReader) -> Array:
        # Guests and letters come and go. Elsewhere a name that differs is more likely a slip.
        outdated = isinstance(problem.premises, Tables | Keyboard)
        return read_layouts(reference, problem, tables.encoding, outdated).layouts


def _by_objective(tables: Any, flows: Flows) -> Any:
    """Pair each table with its flow: by name if all have a flow's name, else in order."""
    known = Names(flows.argument if isinstance(flows.argument, dict) else (), "objectives")
    if isinstance(tables, dict) and not all(len(known.candidates(x)) == 1 for x in tables):
        return list(tables.values())
    return tables


def _rules(sources: Sources[AssignmentInputs], who: Names, where: Names) -> dict[str, Any]:
    """Read the pins, bans and rules between facilities: the file's, and then the keywords'."""
    rules = pins_and_bans(sources, who, where)
    for name in RULES:
        both = sources.filed.get(name), sources.keyword(name)
        rules[name] = [x for given in both for x in given_rules(sources.tables, given, name, who)]
    return rules
