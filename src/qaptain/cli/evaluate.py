"""``qaptain evaluate``."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from qaptain.cli.common.options import Certify, Json, Outputs, ProblemOptions, option
from qaptain.cli.common.terminal import INTERRUPTED, progress_bar, say, say_wrapped, tell
from qaptain.cli.solve import certifying_status
from qaptain.core.errors import InputError, counted
from qaptain.core.given.flag_values import weights_of
from qaptain.kinds import kind_of, reader_of

if TYPE_CHECKING:
    from qaptain.tables.benchmarks.catalog import Instance

_INDICATORS = {
    "gd": "GD",
    "igd_plus": "IGD+",
    "epsilon": "Epsilon",
    "hypervolume": "Hypervolume",
    "hypervolume_ratio": "Hypervolume ratio",
    "share": "Share of reference",
}


def evaluate(
    *,
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="[PROBLEM] LAYOUT",
            help="The problem, unless flags give it; then a layout or a front.",
        ),
    ],
    output: Outputs = None,
    reference: Annotated[str | None, option("A front to measure this one against.", "FILE")] = None,
    weights: Annotated[
        str | None, option("Also give this weighted sum of the objectives.", "W,W")
    ] = None,
    start: Annotated[str | None, option("Today's layout, which moves count from.", "FILE")] = None,
    certify: Certify = None,
    as_json: Json = False,
    stated: ProblemOptions,
) -> None:
    """Work out the true cost of a layout, or the indicators of a front. -o draws it."""
    from qaptain.api import evaluate as api
    from qaptain.api.request import checked_request
    from qaptain.cli.common.result_output import check_outputs, gap_fields, save_all
    from qaptain.core.arguments import checked_weights
    from qaptain.core.results import Front

    if len(files) > 2 or (len(files) == 1 and not stated.suffice):
        raise InputError("Name a problem and a layout, as in: qaptain evaluate had12.dat had12.sln")
    file = files[0] if files[1:] else None
    check_outputs(output or [], [*files, start, reference, *stated.inputs()])
    problem, known = stated.read("evaluate", file, files[-1], start), stated.known_instance(file)
    several = len(problem.objectives) + problem.versus_moves > 1
    if reference and not several:
        raise InputError("--reference is for a front, but the problem has one objective.")
    reader = reader_of(problem)
    listed = reader.layouts(files[-1], problem, stated.tables)
    limits = problem.today, problem.move_costs, problem.max_moved, problem.budget
    compared = start or output or problem.versus_moves or any(x is not None for x in limits)
    homes = stated.read_starts(start, file, problem) if compared else None
    if homes is None and problem.move_costs is not None:
        tell("Warning: move costs are left out. To count them, give --start.")
    factors = None if several and not weights else weights_of(weights or "1", "--weights")
    request = checked_request(
        problem,
        factors and checked_weights(factors, problem.objectives),
        None if homes is None else homes[:1],
    )
    result = api.as_result(request, listed) if output or homes is not None else None
    for path in output or ():
        kind_of(problem).check_output(path, isinstance(result, Front), problem)
    with progress_bar("Certifying", shown=bool(certify)) as update:
        fields = api.evaluate(
            request, listed, certify, lambda now: update(now.fraction, certifying_status(now))
        )
    if (
        result is not None
        and (ledger := result.kind.view_of(result).ledger) is not None
        and len(listed.layouts) == 1
    ):
        fields |= ledger.fields() | {"remarks": ledger.lines() | fields.get("remarks", {})}
    if "cost" in fields:
        fields |= gap_fields(fields["cost"], known)
    if reference:
        from qaptain.study.indicators import indicators

        best = reader.layouts(reference, problem, stated.tables).layouts
        best = problem.checked_layouts(best, reference)  # unlike the front, it must be valid
        priced = problem.priced_from(None if homes is None else homes[0], request.versus_moves)
        costs = priced.costs_of(listed.layouts), priced.costs_of(best)
        fields["indicators"] = indicators(*costs, priced.maximize)
    _show(fields, known, as_json)
    if result is not None:
        save_all(result, output or [])
    if fields.get("stop_reason") == "interrupted":
        raise typer.Exit(INTERRUPTED)


def _show(fields: dict[str, Any], known: "Instance | None", as_json: bool) -> None:
    from qaptain.cli.common.result_output import say_gap
    from qaptain.core.results import figure
    from qaptain.report.json_results import format_json
    from qaptain.report.quality import evaluation_sentences

    if as_json:
        print(format_json(fields), end="")
        return
    if "cost" in fields:
        say(f"Cost    {figure(fields['cost'])}")
        say_gap(fields["cost"], known)
    for word, remark in fields.get("remarks", {}).items():
        say_wrapped(word, remark)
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
