"""``qaptain evaluate``."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from qaptain.cli.options import Certify, Json, ProblemOptions, option
from qaptain.cli.solve import certifying_status
from qaptain.cli.terminal import INTERRUPTED, progress_bar, say, say_wrapped, tell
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
    from qaptain.api import evaluate as api
    from qaptain.cli.result_output import gap_fields

    if len(files) > 2 or (len(files) == 1 and not stated.suffice):
        raise InputError("Name a problem and a layout, as in: qaptain evaluate had12.dat had12.sln")
    file = files[0] if files[1:] else None
    problem, known = stated.read("evaluate", file, files[-1], start), stated.known_instance(file)
    if start:
        kind_of(problem).check_option("move_costs", "--start, which is for move costs,")
    if reference and len(problem.objectives) == 1:
        raise InputError("--reference is for a front, but the problem has one objective.")
    reader = reader_of(problem)
    listed = reader.layouts(files[-1], problem, stated.tables)
    if start or problem.today is not None or problem.move_costs is not None:
        if (homes := stated.read_starts(start, file, problem)) is None:
            tell("Warning: move costs are left out. To count them, give --start.")
        else:
            problem = problem.moving_from(homes[0])
    with progress_bar("Certifying", shown=bool(certify)) as update:
        fields = api.evaluate(
            problem,
            listed,
            weights_of(weights, "--weights"),
            certify,
            lambda now: update(now.fraction, certifying_status(now)),
        )
    if "cost" in fields:
        fields |= gap_fields(fields["cost"], known)
    if reference:
        from qaptain.study.indicators import indicators

        best = reader.layouts(reference, problem, stated.tables).layouts
        best = problem.checked_layouts(best, reference)  # unlike the front, it must be valid
        costs = problem.costs_of(listed.layouts), problem.costs_of(best)
        fields["indicators"] = indicators(*costs, problem.maximize)
    _show(fields, known, as_json)
    if fields.get("stop_reason") == "interrupted":
        raise typer.Exit(INTERRUPTED)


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
