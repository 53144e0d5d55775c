"""Reading two graphs, and what is known of their nodes, from files."""

from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.matching.files.graph_files import read_graph
from qaptain.kinds.matching.files.pair_files import read_pairs, read_similarity
from qaptain.kinds.matching.model.pair import GraphPair
from qaptain.tables.roles.table_reader import TableReader


def read_pair(
    first: PathLike,
    second: PathLike,
    fixed: PathLike | None,
    similarity: PathLike | None,
    directed: bool | None,
    decimal: str | None,
    encoding: str | None,
    *,
    forbidden: PathLike | None = None,
    start: PathLike | None = None,
    weight: str | None = "weight",
    objective: str = "product",
) -> GraphPair:
    """Read the files of ``qaptain match``."""
    tables = TableReader.of({"decimal": decimal, "encoding": encoding})
    decimal, encoding = tables.decimal, tables.encoding
    a, b = (read_graph(path, directed, decimal, encoding, weight) for path in (first, second))
    pins, bans, first_pairs = (
        None if path is None else read_pairs(path, role, a, b, encoding)
        for role, path in (("fixed", fixed), ("forbidden", forbidden), ("starting", start))
    )
    table = None if similarity is None else read_similarity(similarity, a, b, decimal, encoding)
    return GraphPair(a, b, pins, table, forbidden=bans, start=first_pairs, objective=objective)
