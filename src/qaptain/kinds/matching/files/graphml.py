"""GraphML files, read in one pass without building their tree."""

import re
from dataclasses import replace
from typing import NoReturn
from xml.parsers import expat

import numpy as np

from qaptain.core.errors import InputError, quoted
from qaptain.core.matrices import both_ways, narrowed
from qaptain.kinds.matching.files.edge_attributes import warn_of_unused, weight_among
from qaptain.kinds.matching.files.edge_entries import without_directions
from qaptain.kinds.matching.files.node_names import labelled
from qaptain.kinds.matching.model.graph import Graph, check_graph_size, graph_of
from qaptain.tables.cells.numbers import is_number

_NUMERIC_TYPES = "int", "long", "float", "double"
_YED_LABELS = "NodeLabel", "EdgeLabel"


class _Reader:
    """Collects the nodes and edges, as the parser meets them."""

    def __init__(self, source: str, picked: str | None, weighted: bool) -> None:
        self._source, self._picked, self._weighted = source, picked, weighted
        self._parser = expat.ParserCreate("utf-8", " ")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._open
        self._parser.EndElementHandler = self._close
        self._parser.EntityDeclHandler = lambda *_: self._refuse("it declares entities")
        self._path: list[tuple[str, dict[str, str]]] = []  # the open elements of GraphML itself
        self._foreign = 0  # how many other elements are open, within a value
        self._text: list[str] | None = None  # of the value that is open
        self._keys: dict[str, dict[str, str]] = {"node": {}, "edge": {}}  # their names, by id
        self._defaults: dict[str, str] = {}
        self._default = 1.0
        self._directed: list[bool] = []  # for each graph that is open
        self._open_edges: list[list[float]] = []
        self._begun = False
        self.weight: str | None = None
        self.index: dict[str, int] = {}
        self.names: dict[str, dict[str, str]] = {"name": {}, "label": {}}
        self.edges: list[list[float]] = []  # tail, head, weight, whether directed
        self.numeric: dict[str, None] = {}  # the edges' attributes that are numbers

    def read(self, text: str) -> None:
        try:
            self._parser.Parse(text.lstrip().encode(), True)
        except expat.ExpatError as error:
            raise InputError(f"{self._source} is not well-formed XML: {error}.") from None

    def _refuse(self, cause: str) -> NoReturn:
        raise InputError(f"{self._source}, line {self._parser.CurrentLineNumber}: {cause}.")

    def _node(self, attributes: dict[str, str], name: str) -> int:
        if name not in attributes:
            self._refuse(f"the attribute {quoted(name)} is missing")
        return self.index.setdefault(attributes[name], len(self.index))

    def _open(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        if self._text is not None:
            # Of all that a drawing program keeps within a value, only the first label is read.
            self._foreign += 1
            wanted = tag in _YED_LABELS and not "".join(self._text).strip()
            self._parser.CharacterDataHandler = self._text.append if wanted else None
            return
        if not self._path and tag != "graphml":
            self._refuse(f"this is {quoted(tag)}, and not GraphML")
        self._path.append((tag, attributes))
        if tag in ("data", "default"):
            self._text = []
            self._parser.CharacterDataHandler = self._text.append
        elif tag == "edge":
            stated = attributes.get("directed")
            directed = stated.lower() in ("true", "1") if stated else any(self._directed[-1:])
            ends = self._node(attributes, "source"), self._node(attributes, "target")
            self.edges.append([*ends, self._default, directed])
            self._open_edges.append(self.edges[-1])
        elif tag == "node":
            check_graph_size(self._source, self._node(attributes, "id") + 1)
        elif tag == "key":
            self._declare(attributes)
        elif tag == "graph":
            if not self._directed:
                self._begin()
            inherited = "directed" * any(self._directed[-1:])
            self._directed.append(attributes.get("edgedefault", inherited) == "directed")
        elif tag == "hyperedge":
            self._refuse("a hyperedge cannot be matched")
        elif tag == "locator":
            self._refuse("a part of the graph is in another file")

    def _declare(self, key: dict[str, str]) -> None:
        if self._begun:
            self._refuse("a key is declared too late. Put it before the graph")
        drawn = key.get("yfiles.type") in ("nodegraphics", "edgegraphics")
        name = "label" if drawn else key.get("attr.name", key.get("id", ""))
        for owner, names in self._keys.items():
            if key.get("for", "all") in (owner, "all"):
                names[key.get("id", "")] = name
        if key.get("for") == "edge" and key.get("attr.type") in _NUMERIC_TYPES:
            self.numeric[name] = None

    def _begin(self) -> None:
        if self._begun:
            self._refuse("a second graph begins. Save each in a file of its own")
        self._begun = True
        if self._weighted:
            self.weight = weight_among(
                list(self._keys["edge"].values()), self._picked, self._source
            )
        for key, name in self._keys["edge"].items():
            if name == self.weight and key in self._defaults:
                self._default = self._number(self._defaults[key])

    def _close(self, _: str) -> None:
        if self._foreign:
            self._foreign -= 1
            self._parser.CharacterDataHandler = None
            return
        tag, attributes = self._path.pop()
        if self._text is not None:
            self._parser.CharacterDataHandler = None
            self._keep(attributes.get("key", ""), "".join(self._text).strip())
            self._text = None
        elif tag == "edge":
            self._open_edges.pop()
        elif tag == "graph":
            self._directed.pop()

    def _keep(self, key: str, text: str) -> None:
        owner, its = self._path[-1]
        if owner == "key":
            self._defaults[its.get("id", "")] = text
        elif owner == "edge" and (name := self._keys[owner].get(key)):
            if name == self.weight:
                self._open_edges[-1][2] = self._number(text)
            elif name == "label" and not self.weight and not self.numeric and is_number(text):
                self.numeric[name] = None
        elif owner == "node" and text:
            name = self._keys[owner].get(key, "").lower()
            if name in self.names:
                self.names[name].setdefault(its["id"], text)

    def _number(self, text: str) -> float:
        try:
            return float(text)
        except ValueError:
            self._refuse(f"the weight {quoted(text)} is not a number")


def read_graphml(
    text: str, source: str, weight: str | None, directed: bool | None, weighted: bool
) -> Graph:
    """Read a graph, weighted by an attribute of its edges: by default "weight", if it has that."""
    reader = _Reader(source, weight, weighted)
    reader.read(text)
    if not reader.index:
        raise InputError(f"{source} has no nodes.")
    if weighted and reader.weight is None:
        warn_of_unused(reader.numeric, source)
    edges, nodes = np.array(reader.edges).reshape(-1, 4), tuple(reader.index)
    tails, heads = edges[:, :2].T.astype(np.int64)
    weights, one_way = narrowed(edges[:, 2]), edges[:, 3] > 0
    graph = graph_of(tails[one_way], heads[one_way], weights[one_way], nodes, source)
    graph = without_directions(graph) if directed is False else graph
    rest = graph_of(*both_ways(tails[~one_way], heads[~one_way], weights[~one_way]), nodes, source)
    graph = replace(graph, layers=(graph.layers[0] + rest.layers[0],))
    # igraph writes the ids n0, n1 and so on, and keeps the names in the attribute "name".
    names, labels = reader.names["name"], reader.names["label"]
    by_name = names and all(re.fullmatch(r"n\d+", node) for node in nodes)
    return labelled(graph, names if by_name else labels)
