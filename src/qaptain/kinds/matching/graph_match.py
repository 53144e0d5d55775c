"""Matching two graphs, and checking the match that comes back."""

import secrets
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from qaptain.engine.loop.progress import Progress
from qaptain.engine.loop.settings import Settings
from qaptain.kinds.assignment.check import fault
from qaptain.kinds.matching.model.pair import GraphPair
from qaptain.kinds.matching.stages import search_densely, search_sparsely
from qaptain.kinds.matching.task import Orientation
from qaptain.kinds.matching.view.view import Match

_TINY, _SMALL, _LARGEST_DENSE = 12, 150, 3000


def graph_match(
    A: Any,
    B: Any,
    fixed: Any = None,
    similarity: Any = None,
    time_limit: float | None = None,
    seed: int | None = None,
    workers: int | None = None,
    *,
    iterations: int | None = None,
    callback: Callable[[Progress], Any] | None = None,
) -> Match:
    """Match nodes one to one, so that the sum of ``A[i, j] * B[p[i], p[j]]`` is greatest.

    Every node of the smaller graph is matched. With no limit the search stops by itself.
    Ctrl-C ends it too, and the best so far is returned with the ``stop_reason`` "interrupted".

    Parameters
    ----------
    A, B
        Arrays, SciPy sparse matrices, DataFrames or NetworkX graphs, of any two sizes, directed
        or not and weighted or not. Lists of them are layers.
    fixed
        Nodes of A that go with known nodes of B: a mapping, or a list of pairs.
    similarity
        What each pair adds to the score: a table, dense or sparse, with a row for each node of A
        and a column for each node of B, or a mapping from pairs.
    time_limit
        Seconds of search, set-up included and compilation not.
    seed
        Without a time limit, the same seed and ``workers`` give the same match.
    workers
        Threads. By default, every core.
    iterations
        Rounds of a few milliseconds' work each.
    callback
        Called with a ``Progress``, whose ``cost`` is the score. Return True to stop.
    """
    settings = Settings(time_limit, iterations, seed, workers, callback)
    return find_match(GraphPair(A, B, fixed, similarity), settings)


def find_match(graphs: GraphPair, settings: Settings) -> Match:
    """Search sparsely. Graphs that are small or dense then go to the engine for layouts."""
    seed = secrets.randbits(31) if settings.seed is None else settings.seed
    settings, size = replace(settings, seed=seed), max(len(graphs.a), len(graphs.b))
    entries = sum(max(layer.nnz for layer in graph.layers) for graph in (graphs.a, graphs.b))
    dense = size <= _SMALL or (size <= _LARGEST_DENSE and entries > size**2 / 2)
    orientation = Orientation(graphs, seed)
    stage = None if size <= _TINY else search_sparsely(graphs, orientation, settings, dense)
    if stage is None or (dense and stage.facts["stop_reason"] in ("finished", "iterations")):
        stage = search_densely(orientation, settings, stage)
    p, facts = orientation.decode(stage.row), stage.facts
    if not graphs.is_valid(p):
        raise fault("the match is not one to one, or drops a fixed pair")
    score = graphs.score(p)
    if stage.score is not None and abs(stage.score - score) > 1e-9 * graphs.magnitude:
        raise fault("its score is not what the search took it for")
    optimal = stage.proven or graphs.meets_ceiling(p, score)
    if facts["stop_reason"] in ("optimal", "finished"):
        facts["stop_reason"] = "optimal" if optimal else "finished"
    if not facts["searched"] and facts["stop_reason"] == "time_limit" and settings.time_limit:
        warnings.warn(
            f"No search was made: setting up took the whole time limit of "
            f"{settings.time_limit:g} s, so this match is arbitrary. Give it more time.",
            stacklevel=3,
        )
    return Match(
        nodes_a=graphs.a.nodes,
        nodes_b=graphs.b.nodes,
        assignment=p,
        score=score,
        edges_kept=graphs.edges_kept(p),
        optimal=bool(optimal),
        seed=seed,
        time_limit=settings.time_limit,
        graphs=graphs,
        **facts,
    )
