"""``qaptain match``."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from qaptain.cli.common.options import Checkpoint, Json, Seed, TimeLimit, option
from qaptain.cli.common.terminal import INTERRUPTED, progress_bar, say, say_table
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
    forbidden: Annotated[
        str | None, option("Pairs that must not be matched, listed as for --fixed.", "FILE")
    ] = None,
    start: Annotated[
        str | None, option("Pairs to begin from, or a match that was saved.", "FILE")
    ] = None,
    weight: Annotated[
        str, option("The column or attribute that weighs the edges, or none.", "NAME")
    ] = "weight",
    objective: Annotated[
        str, option("product, or difference for the least sum of squares.", "NAME")
    ] = "product",
    confidence: Annotated[
        bool,
        option(
            "Rate each pair by independent restarts, which get half of a time limit.",
            None,
            "--confidence",
        ),
    ] = False,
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
    from qaptain.cli.common.result_output import check_outputs, save_all
    from qaptain.core.results import figure
    from qaptain.engine.loop.settings import Settings
    from qaptain.kinds.matching.files.read import read_pair
    from qaptain.kinds.matching.solver import MatchSolver
    from qaptain.report.json_results import format_json

    settings = Settings(time_limit, iterations, seed, workers, checkpoint=checkpoint)
    if confidence and settings.time_limit:
        settings.time_limit /= 2
    outputs = output or []
    extensions = [KIND.check_output(path, several=False) for path in outputs]
    check_outputs(outputs, [first, second, fixed, similarity, forbidden, checkpoint], start)
    graphs = read_pair(
        first,
        second,
        fixed,
        similarity,
        directed,
        decimal,
        encoding,
        forbidden=forbidden,
        start=start,
        weight=None if weight.lower() == "none" else weight,
        objective=objective,
    )
    if set(extensions) & set(PICTURES):
        from qaptain.kinds.matching.view.match_chart import check_drawable

        check_drawable(graphs)
    with progress_bar("Matching") as update:

        def watch(now: "Progress") -> None:
            update(now.fraction, f"{now.elapsed:.1f} s  score {figure(now.cost)}  (Ctrl-C stops)")

        found = MatchSolver(graphs, replace(settings, callback=watch)).match()
        interrupted = found.stop_reason == "interrupted"
        if confidence and not interrupted:
            update(1, "(Ctrl-C stops)", "Restarting")
            try:
                _ = found.confidence
            except KeyboardInterrupt:
                interrupted = True
    try:
        if as_json:
            print(format_json(KIND.view_of(found).fields()), end="", flush=True)
        else:
            _say_match(found, bool(outputs))
    finally:
        save_all(found, outputs)
    if interrupted:
        raise typer.Exit(INTERRUPTED)


def _say_match(found: "Match", saved: bool) -> None:
    from qaptain.core.results import figure
    from qaptain.kinds.matching.model.match import kept_share, known_confidence, pair_rows
    from qaptain.report.summary import STOP_REASONS
    from qaptain.report.tables import Table

    mapping, ending = found.mapping, STOP_REASONS[found.stop_reason]
    sense = "least squares, " * (found.objective == "difference")
    proof = f"{'' if found.optimal else 'not '}proven optimal"
    before = "" if found.start_score is None else f", from {figure(found.start_score)} at the start"
    say(f"Score   {figure(found.score)} ({sense}{proof}){before}")
    say(f"Edges   {kept_share(found.edges_kept)} of the first graph's are kept")
    say(
        f"Search  {ending} after {found.runtime:.2f} s on {counted(found.workers, 'worker')}, "
        f"seed {found.seed}"
    )
    if (confidence := known_confidence(found)) is not None:
        sure = int((confidence[found.assignment >= 0] == 1).sum())
        say(f"Sure    every restart agrees on {sure:,} of {counted(len(mapping), 'pair')}")
    pairs, headings = pair_rows(found)
    rows = [[str(a), str(b), *(f"{x:.0%}" for x in rest)] for a, b, *rest in pairs[:_MOST_ROWS]]
    notes = []
    if len(rows) < len(mapping):
        notes += [
            f"The first {len(rows)} of {len(mapping):,} pairs.",
            *["Save all with -o pairs.csv."] * (not saved),
        ]
    for name, nodes in ("A", found.nodes_a), ("B", found.nodes_b):
        if len(nodes) > len(mapping):
            notes.append(f"Left unmatched: {counted(len(nodes) - len(mapping), 'node')} of {name}.")
    say_table(Table("Pairs", ["A", "B", *headings[2:]], rows, " ".join(notes)))
