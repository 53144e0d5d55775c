"""What the nodes of a file are called: by their ids or by their labels."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from qaptain.core.errors import quoted
from qaptain.core.names import tidy
from qaptain.kinds.matching.model.graph import Graph
from qaptain.tables.cells.read_log import tell

_COUNTER = re.compile(r"n?\d+(::n\d+)*")  # yEd calls a node within a group n0::n1


def labelled(graph: Graph, labels: Mapping[str, str]) -> Graph:
    """Let nodes be found by id and by label. Where the ids only count, the labels are shown.

    A label that several nodes share names none of them.
    """
    counts = Counter(labels.values())
    own = {node: label for node, label in labels.items() if label and counts[label] == 1}
    if 2 * len(own) <= len(graph):  # they are classes of nodes, and not names
        return graph
    ids = {str(node): k for k, node in enumerate(graph.nodes)}
    if clash := next((x for node, x in own.items() if x != node and x in ids), None):
        tell(f"{graph.source}: nodes go by id, as the label {quoted(clash)} is another node's id.")
        return graph
    if all(map(_COUNTER.fullmatch, ids)):
        return replace(graph, nodes=tuple(own.get(node, node) for node in ids), aliases=ids)
    return replace(graph, aliases={label: ids[node] for node, label in own.items()})


def warn_of_unicode_twins(graph: Graph) -> None:
    """Warn of the first two nodes that differ only in Unicode form."""
    unusual = [node for node in graph.nodes if isinstance(node, str) and not node.isascii()]
    nodes = set(graph.nodes) if unusual else set()
    forms: dict[str, str] = {}
    for node in unusual:
        form = unicodedata.normalize("NFKC", tidy(node))
        if (twin := forms.setdefault(form, form if form in nodes else node)) != node:
            tell(
                f"{graph.source}: {quoted(twin)} and {quoted(node)} differ only in Unicode form "
                f"({twin[:60]!a} and {node[:60]!a}), and are read as two nodes. If they are one, "
                "spell them alike.",
                warning=True,
            )
            return
