"""``qaptain evaluate``."""

import copy
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from qaptain.cli.options import Certify, Json, ProblemOptions, grouped, option, weights_of
from qaptain.cli.solve import certifying_status, known_instance
from qaptain.cli.terminal import INTERRUPTED, progress_bar, say, say_wrapped, tell
from qaptain.core.errors import InputError, counted

if TYPE_CHECKING:
    from qaptain.kinds.assignment.files.solution_files import ListedLayouts
    from qaptain.kinds.assignment.model.problem import Problem
    from qaptain.kinds.assignment.model.request import Request
    from qaptain.tables.benchmarks.catalog import Instance

_INDICATORS = {
    "gd": "GD",
    "igd_plus": "IGD+",
    "epsilon": "Epsilon",
    "hypervolume": "Hypervolume",
    "hypervolume_ratio": "Hypervolume ratio",
    "share": "Share of reference",
}


@grouped
def evaluate(
    *,
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="[PROBLEM] LAYOUT",
            help="The problem, unless flags give it; then a layout or a front.",
        ),
    ],
    reference: Annotated[str | None, option("A front to measure this one against.", "FILE")] = None,
    weights: Annotated[
        str | None, option("Also give this weighted sum of the objectives.", "W,W")
    ] = None,
    start: Annotated[str | None, option("The layout that move costs count from.", "FILE")] = None,
    certify: Certify = None,
    as_json: Json = False,
    stated: ProblemOptions,
) -> None:
    """Work out the true cost of a layout, or the indicators of a front."""
    from qaptain.api.evaluate import rectangle_evaluation
    from qaptain.cli.result_output import gap_fields
    from qaptain.core.results import Result
    from qaptain.core.weights import checked_weights
    from qaptain.kinds.assignment.files.given_layouts import read_layouts, read_own_start
    from qaptain.kinds.assignment.model.costs import cost_table
    from qaptain.kinds.assignment.model.request import Request
    from qaptain.kinds.assignment.proofs.certified_solution import checked_certify
    from qaptain.kinds.rectangles.model import RectangleProblem

    if len(files) > 2 or (len(files) == 1 and not stated.has_flows):
        raise InputError("Name a problem and a layout, as in: qaptain evaluate had12.dat had12.sln")
    file = files[0] if files[1:] else None
    problem, known = stated.read(file), known_instance(file, stated)
    certify = checked_certify(certify, problem)
    if isinstance(problem, RectangleProblem):
        found = rectangle_evaluation(problem, files[-1], stated, reference, weights, start)
        _show(found, None, as_json)
        return
    listed = read_layouts(files[-1], _roomy(problem), stated.encoding)
    if problem.move_costs is not None:
        home = (
            read_layouts(start, problem, stated.encoding)
            if start
            else read_own_start(file, problem)
        )
        stated.check_start(home is not None)
        if home is None:
            tell("Warning: move costs are left out. To count them, give --start.")
        problem = problem.moving_from(None if home is None else home.assignments[0])
    several = len(problem.objectives) > 1
    if reference and not several:
        raise InputError("--reference is for a front, but the problem has one objective.")
    costs, rows = cost_table(problem.cost_functions, listed.assignments), listed.assignments
    points = [
        {"costs": c, "assignment": p} for c, p in zip(costs.tolist(), rows.tolist(), strict=True)
    ]
    broken = list(dict.fromkeys(rule for row in rows for rule in problem.constraints.breaches(row)))
    fields: dict[str, Any] = {"format": Result.format}
    fields |= {
        side: list(map(str, getattr(problem, side)))
        for side in ("facilities", "locations", "objectives")
    }
    if several:
        fields["front"] = points
    if len(rows) == 1 or not several:
        fields |= points[0]
    if not several or (weights and len(rows) == 1):
        factors = checked_weights(weights_of(weights or "1", "--weights"), problem.objectives)
        request = Request(problem, factors)
        cost = request.total(fields["costs"])
        fields |= {"cost": cost} | gap_fields(cost, known)
        if certify:
            fields |= _certified(request, rows[0], not broken, certify)
    elif certify:
        raise InputError("--certify is for one layout and one objective, or --weights for several.")
    if reference:
        from qaptain.study.indicators import indicators

        best = read_layouts(reference, problem, stated.encoding)
        wanted = cost_table(problem.cost_functions, best.assignments)
        fields["indicators"] = indicators(costs, wanted, problem.maximize)
    notes = _notes(listed, costs.tolist()) + [f"It breaks a rule: {rule}." for rule in broken[:20]]
    fields |= {"inverse": listed.inverted, "feasible": not broken, "broken": broken, "notes": notes}
    _show(fields, known, as_json)
    if fields.get("stop_reason") == "interrupted":
        raise typer.Exit(INTERRUPTED)


def _certified(request: "Request", layout: Any, feasible: bool, seconds: float) -> dict[str, Any]:
    from qaptain.kinds.assignment.proofs.certified_solution import certified_fields

    with progress_bar("Certifying") as update:
        return certified_fields(
            request,
            layout,
            feasible,
            seconds,
            lambda now: update(now.fraction, certifying_status(now)),
        )


def _roomy(problem: "Problem") -> "Problem":
    """Lift the capacities, so that too full a location is listed with the other broken rules.

    A problem with no rules at all asks for a permutation, and anything else is a damaged file.
    """
    rules, roomy = problem.constraints, copy.copy(problem)
    if rules.fixed or rules.banned is not None or (rules.capacities != 1).any():
        roomy.constraints = replace(rules, capacities=rules.capacities + len(rules.facilities))
    return roomy


def _show(fields: dict[str, Any], known: "Instance | None", as_json: bool) -> None:
    from qaptain.cli.result_output import say_gap
    from qaptain.core.results import figure
    from qaptain.report.json_results import format_json
    from qaptain.report.quality import evaluation_sentences

    if as_json:
        print(format_json(fields), end="")
        return
    if "cost" in fields:
        say(f"Cost    {figure(fields['cost'])}")
        say_gap(fields["cost"], known)
    if "optimal" in fields:
        say_wrapped("Quality", " ".join(evaluation_sentences(fields)))
    points = fields.get("front", [])
    if points[1:]:
        say(f"Front   {counted(len(points), 'point')}")
    for m, name in enumerate(fields["objectives"] if points else ()):
        column = [point["costs"][m] for point in points]
        say(f"  {name}: {' to '.join(map(figure, sorted({min(column), max(column)})))}")
    for name, value in fields.get("indicators", {}).items():
        say(f"{_INDICATORS[name]:20}{value:.6g}")
    for note in fields["notes"]:
        say(f"Note    {note}")


def _notes(listed: "ListedLayouts", costs: list[list[Any]]) -> list[str]:
    """Say where the file's own word differs from the truth."""
    from qaptain.kinds.assignment.files.solution_files import same_costs

    if listed.inverted:
        return [
            "The file lists the inverse permutation, each location's facility, "
            "and is read that way."
        ]
    pairs = zip(listed.stated, costs, strict=True) if listed.stated else ()
    wrong = [
        (k, said, true) for k, (said, true) in enumerate(pairs, 1) if not same_costs(said, true)
    ]
    if not wrong:
        return []
    k, said, true = wrong[0]
    where = f" for {counted(len(wrong), 'point')}, first at point {k}" * (len(costs) > 1)
    return [
        f"The file states a wrong cost{where}: {' '.join(map(str, said))}, "
        f"where the true one is {' '.join(map(str, true))}."
    ]
