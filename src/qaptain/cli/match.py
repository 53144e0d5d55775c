"""``qaptain match``."""

from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING, Annotated

import typer

from qaptain.cli.options import Checkpoint, Json, Seed, TimeLimit, option
from qaptain.cli.terminal import INTERRUPTED, progress_bar, say, say_table
from qaptain.core.errors import counted
from qaptain.core.given.flag_values import Texts
from qaptain.kinds.kind import PICTURES
from qaptain.kinds.matching import KIND

if TYPE_CHECKING:
    from qaptain.engine.loop.progress import Progress
    from qaptain.kinds.matching.model.match import Match

_FORMATS = "An edge list, an adjacency matrix, Matrix Market or GraphML."
_MOST_ROWS = 40


def match(
    first: Annotated[str, typer.Argument(metavar="A", help=_FORMATS)],
    second: Annotated[str, typer.Argument(metavar="B", help="The graph to match it with.")],
    output: Annotated[
        Texts,
        option(
            "Save as .csv, .xlsx, .json, .png, .svg or .pdf. May repeat.", "FILE", "-o", "--output"
        ),
    ] = None,
    as_json: Json = False,
    fixed: Annotated[
        str | None, option("Pairs that are known: a node of A and a node of B a row.", "FILE")
    ] = None,
    similarity: Annotated[
        str | None, option("What matching a node of A with a node of B adds to the score.", "FILE")
    ] = None,
    directed: Annotated[
        bool | None,
        option(
            "Edge lists are undirected by default. Other files state their own.",
            None,
            "--directed/--undirected",
            show_default=False,
        ),
    ] = None,
    time_limit: TimeLimit = None,
    iterations: Annotated[int | None, option("Rounds of the search.", "N")] = None,
    seed: Seed = None,
    workers: Annotated[int | None, option("Threads. By default, every core.", "N")] = None,
    checkpoint: Checkpoint = None,
    decimal: Annotated[str | None, option("The decimal mark: point or comma.", "MARK")] = None,
    encoding: Annotated[
        str | None, option("The code page of files that are not UTF-8.", "NAME")
    ] = None,
) -> None:
    """Match the nodes of two graphs so that as many edges as possible agree."""
    from qaptain.cli.result_output import check_outputs, save_all
    from qaptain.core.results import figure
    from qaptain.engine.loop.settings import Settings
    from qaptain.kinds.matching.files.read import read_pair
    from qaptain.kinds.matching.solver import MatchSolver
    from qaptain.report.json_results import format_json

    settings = Settings(time_limit, iterations, seed, workers, checkpoint=checkpoint)
    outputs = output or []
    extensions = [KIND.check_output(path, several=False) for path in outputs]
    check_outputs(outputs, [first, second, fixed, similarity, checkpoint])
    graphs = read_pair(first, second, fixed, similarity, directed, decimal, encoding)
    if set(extensions) & set(PICTURES):
        from qaptain.kinds.matching.view.match_chart import check_drawable

        check_drawable(graphs)
    with progress_bar("Matching") as update:

        def watch(now: "Progress") -> None:
            update(now.fraction, f"{now.elapsed:.1f} s  score {figure(now.cost)}  (Ctrl-C stops)")

        found = MatchSolver(graphs, replace(settings, callback=watch)).match()
    try:
        if as_json:
            print(format_json(KIND.view_of(found).fields()), end="", flush=True)
        else:
            _say_match(found, bool(outputs))
    finally:
        save_all(found, outputs)
    if found.stop_reason == "interrupted":
        raise typer.Exit(INTERRUPTED)


def _say_match(found: "Match", saved: bool) -> None:
    from qaptain.core.results import figure
    from qaptain.kinds.matching.model.match import kept_share
    from qaptain.report.summary import STOP_REASONS
    from qaptain.report.tables import Table

    mapping, ending = found.mapping, STOP_REASONS[found.stop_reason]
    say(f"Score   {figure(found.score)} ({'' if found.optimal else 'not '}proven optimal)")
    say(f"Edges   {kept_share(found.edges_kept)} of the first graph's are kept")
    say(
        f"Search  {ending} after {found.runtime:.2f} s on {counted(found.workers, 'worker')}, "
        f"seed {found.seed}"
    )
    rows = [[str(one), str(other)] for one, other in islice(mapping.items(), _MOST_ROWS)]
    notes = []
    if len(rows) < len(mapping):
        notes += [
            f"The first {len(rows)} of {len(mapping):,} pairs.",
            *["Save all with -o pairs.csv."] * (not saved),
        ]
    for name, nodes in ("A", found.nodes_a), ("B", found.nodes_b):
        if len(nodes) > len(mapping):
            notes.append(f"Left unmatched: {counted(len(nodes) - len(mapping), 'node')} of {name}.")
    say_table(Table("Pairs", ["A", "B"], rows, " ".join(notes)))
