"""``graph_match``."""

from collections.abc import Callable, Hashable
from typing import Any, Literal, SupportsFloat, SupportsIndex

from qaptain.core.system.atomic_files import PathLike
from qaptain.engine.loop.progress import Progress
from qaptain.engine.loop.settings import Seed, Settings
from qaptain.kinds.matching.files.edge_frames import with_edges_read
from qaptain.kinds.matching.model.match import Match
from qaptain.kinds.matching.model.pair import GraphPair
from qaptain.kinds.matching.solver import MatchSolver


def graph_match(
    A: Any,
    B: Any,
    fixed: Any = None,
    similarity: Any = None,
    time_limit: SupportsFloat | None = None,
    seed: Seed | None = None,
    workers: SupportsIndex | None = None,
    *,
    iterations: SupportsIndex | None = None,
    callback: Callable[[Progress], object] | None = None,
    checkpoint: PathLike | None = None,
    start: Any = None,
    forbidden: Any = None,
    weight: Hashable | None = "weight",
    objective: Literal["product", "difference"] = "product",
) -> Match:
    """Match nodes one to one, so that the sum of ``A[i, j] * B[p[i], p[j]]`` is greatest.

    Every node of the smaller graph is matched. With no limit the search stops by itself.
    Ctrl-C ends it too, and the best so far is returned with the ``stop_reason`` "interrupted".

    Parameters
    ----------
    A, B
        Arrays, SciPy sparse matrices, DataFrames or NetworkX graphs, of any two sizes, directed
        or not and weighted or not. Lists of them are layers. A DataFrame with the columns source,
        target and perhaps weight lists the edges of an undirected graph.
    fixed
        Nodes of A that go with known nodes of B: a mapping, or a list of pairs.
    similarity
        What each pair adds to the score: a table, dense or sparse, with a row for each node of A
        and a column for each node of B, or a mapping from pairs.
    time_limit
        Seconds of search, set-up included and compilation not.
    seed
        An integer, or a NumPy generator to draw one from. Without a time limit, the same
        seed and ``workers`` give the same match.
    workers
        Threads. By default, every core.
    iterations
        Rounds of a few milliseconds' work each.
    callback
        Called with a ``Progress``, whose ``cost`` is the score. Return True to stop.
    checkpoint
        A file to save the search to, and to resume from if it exists.
    start
        A match to begin from, whole or in part: a ``Match``, its ``assignment``, or pairs as for
        ``fixed``. Pairs that go against ``fixed`` or ``forbidden`` are left out.
    forbidden
        Pairs that must not be matched: a list, or a table of booleans shaped as ``similarity``.
    weight
        The attribute of a NetworkX graph's edges, or the column of a list of edges, that holds the
        weight. An edge without that attribute weighs 1. With None, every edge does.
    objective
        "difference" minimises the sum of ``(A[i, j] - B[p[i], p[j]]) ** 2`` over the matched
        nodes, less the similarities. Use it to find a weighted graph within a larger one, where
        the product would choose the heaviest edges.

    Examples
    --------
    >>> import qaptain
    >>> path = [[0, 2, 0], [2, 0, 1], [0, 1, 0]]
    >>> renumbered = [[0, 1, 2], [1, 0, 0], [2, 0, 0]]
    >>> qaptain.graph_match(path, renumbered).mapping
    {0: 2, 1: 0, 2: 1}
    """
    settings = Settings.of(time_limit, iterations, seed, workers, callback, checkpoint)
    a, b = with_edges_read(A, "A", weight), with_edges_read(B, "B", weight)
    graphs = GraphPair(
        a,
        b,
        fixed,
        similarity,
        forbidden=forbidden,
        start=start,
        objective=objective,
        weight=weight,
    )
    return MatchSolver(graphs, settings).match()
