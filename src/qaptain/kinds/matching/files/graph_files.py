"""From a path, whatever its format, to a graph."""

import gzip
import io
import os
import re
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np

from qaptain.core.errors import MAX_BYTES, InputError
from qaptain.core.system.atomic_files import PathLike
from qaptain.kinds.matching.files.edge_entries import without_directions
from qaptain.kinds.matching.files.edge_tables import graph_of_grid
from qaptain.kinds.matching.files.edge_text import read_edge_text
from qaptain.kinds.matching.files.graphml import read_graphml
from qaptain.kinds.matching.files.matrix_market import read_matrix_market
from qaptain.kinds.matching.files.node_link import read_node_link
from qaptain.kinds.matching.files.node_names import warn_of_unicode_twins
from qaptain.kinds.matching.model.graph import Graph, as_graph, check_unnamed
from qaptain.tables.cells import picks
from qaptain.tables.cells.cell_grid import Grid
from qaptain.tables.cells.decoding import decode, read_bytes, read_text
from qaptain.tables.cells.json_tables import JSON_SUFFIXES
from qaptain.tables.cells.parquet import is_parquet
from qaptain.tables.cells.picks import split_reference
from qaptain.tables.cells.read_log import tell
from qaptain.tables.cells.workbooks import is_workbook
from qaptain.tables.roles.table_files import open_table

_OTHER_FORMATS = {
    r"\s*(strict\s+)?(di)?graph\s+\S*\s*\{": "DOT",
    r"\s*(Creator.*\s+)?(Version.*\s+)?graph\s+\[": "GML",
    r"\s*\*([Vv]ertices|[Nn]etwork)\s": "Pajek",
    r"\s*LEDA\.GRAPH": "LEDA",
    r"(c.*\n)*p \w+ \d+ \d+": "DIMACS",
}


def read_graph(
    reference: PathLike,
    directed: bool | None,
    decimal: str | None,
    encoding: str | None,
    weight: str | None = "weight",
) -> Graph:
    """Read an edge list, an adjacency matrix, Matrix Market, GraphML or node-link JSON."""
    graph, form = _graph_and_form(reference, directed, decimal, encoding, weight)
    graph = without_directions(graph) if directed is False else graph
    graph = graph.unweighted() if weight is None else graph
    if form:
        tell(f"{graph.source}: {graph.description()} ({form}).")
    warn_of_unicode_twins(graph)
    return graph


def _graph_and_form(
    reference: PathLike,
    directed: bool | None,
    decimal: str | None,
    encoding: str | None,
    weight: str | None,
) -> tuple[Graph, str | None]:
    """Return a graph and the name of its format, or None for a table, which describes itself."""
    if weight not in ("weight", None) and os.path.isfile(split_reference(reference)[0]):
        reference = f"{reference}#{weight}"
    (path, picked), weighted = split_reference(reference), weight is not None
    if Path(path).suffix.lower() == ".json":
        text = read_text(path, encoding=encoding)
        if (graph := read_node_link(text, path, picked, directed, decimal, weighted)) is not None:
            return graph, "node-link JSON"
    content = open_content(reference, decimal, encoding, directed, weighted)
    if isinstance(content, Grid):
        return graph_of_grid(content, directed, weighted), None
    if isinstance(content, np.ndarray):
        return as_graph(content, path, weight), "NumPy"
    if content.lstrip().startswith("<"):
        return read_graphml(content, path, picked, directed, weighted), "GraphML"
    check_unnamed(weight, path)
    return read_matrix_market(content, path), "Matrix Market, so nodes count from 1"


def open_content(
    reference: PathLike,
    decimal: str | None,
    encoding: str | None,
    directed: bool | None = None,
    weighted: bool = True,
) -> Grid | np.ndarray | str:
    """Return a table's cells, an array, or the text of Matrix Market or XML."""
    path, picked = split_reference(reference)
    if Path(path).suffix.lower() in (".npy", *JSON_SUFFIXES):
        return open_table(reference, "flow", decimal, encoding)
    if Path(path).suffix.lower() == ".npz":
        raise InputError(f"{path} is NumPy's archive. Save the matrix with scipy.io.mmwrite.")
    data = _unzipped(read_bytes(path), path)
    if is_workbook(data) or is_parquet(data, path):
        return open_table(reference, "flow", decimal, encoding)
    declared = re.match(rb"<\?xml[^>]*encoding=.(ISO-8859-\d+|windows-\d+)", data, re.IGNORECASE)
    text, found = decode(data, path, declared[1].decode() if declared else encoding)
    if re.match(r"\s*(<(\?xml|([\w.-]+:)?graphml|gexf|!)|%%?MatrixMarket)", text, re.IGNORECASE):
        return text
    for pattern, name in _OTHER_FORMATS.items():
        if re.match(pattern, text[:5000]):
            raise InputError(f"{path} is in the {name} format. Save it as GraphML or an edge list.")
    grid, picked = read_edge_text(text, path, found, picked, directed, weighted)
    return picks.picked(replace(grid, decimal=decimal, file=path), picked)


def _unzipped(data: bytes, path: str) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{path} is a gzip file that is damaged or cut off.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path} unpacks past the limit of {MAX_BYTES // 10**6:,} MB.")
    return data
