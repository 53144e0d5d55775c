"""GraphML files, read in one pass without building their tree."""

import re
from xml.parsers import expat

import numpy as np

from qaptain.core.errors import InputError, listing, quoted
from qaptain.core.matrices import both_ways, narrowed
from qaptain.kinds.matching.model.graph import Graph, check_graph_size, graph_of
from qaptain.tables.cells.read_log import tell


class _Reader:
    """Collects the nodes and edges, as the parser meets them."""

    def __init__(self, source: str, weight: str) -> None:
        self._source, self._weight = source, weight.casefold()
        self._parser = expat.ParserCreate("utf-8", " ")
        self._parser.StartElementHandler = self._open
        self._parser.EndElementHandler = self._close
        self._parser.CharacterDataHandler = lambda text: self._text.append(text)
        self._parser.EntityDeclHandler = lambda *_: self._refuse("it declares entities")
        self._path: list[tuple[str, dict[str, str]]] = []
        self._text: list[str] = []
        self._keys: dict[str, str] = {}  # what the data of a key are: "weight" or "name"
        self._default, self._graphs, self._directed = 1.0, 0, False
        self.index: dict[str, int] = {}
        self.names: dict[str, str] = {}
        self.edges: list[list[float]] = []  # tail, head, weight, whether directed
        self.numeric: list[str] = []  # the edges' attributes that are numbers

    def read(self, text: str) -> None:
        try:
            self._parser.Parse(text.lstrip().encode(), True)
        except expat.ExpatError as error:
            raise InputError(f"{self._source} is not well-formed XML: {error}.") from None

    @property
    def weighted(self) -> bool:
        return "weight" in self._keys.values()

    def _refuse(self, cause: str) -> None:
        raise InputError(f"{self._source}, line {self._parser.CurrentLineNumber}: {cause}.")

    def _node(self, attributes: dict[str, str], name: str) -> int:
        if name not in attributes:
            self._refuse(f"the attribute {quoted(name)} is missing")
        return self.index.setdefault(attributes[name], len(self.index))

    def _open(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        if not self._path and tag != "graphml":
            self._refuse(f"this is {quoted(tag)}, and not GraphML")
        self._path.append((tag, attributes))
        self._text = []
        if tag == "node":
            check_graph_size(self._source, self._node(attributes, "id") + 1)
        elif tag == "edge":
            directed = attributes.get("directed", str(self._directed)).lower() in ("true", "1")
            ends = [self._node(attributes, end) for end in ("source", "target")]
            self.edges.append([*ends, self._default, directed])
        elif tag == "key":
            self._declare(attributes)
        elif tag == "graph" and len(self._path) == 2:
            self._graphs += 1
            self._directed = attributes.get("edgedefault") == "directed"
            if self._graphs > 1:
                self._refuse("a second graph begins. Save each in a file of its own")
        elif tag == "hyperedge":
            self._refuse("a hyperedge cannot be matched")

    def _declare(self, key: dict[str, str]) -> None:
        owner, name = key.get("for", "all"), key.get("attr.name", key.get("id", ""))
        if owner in ("edge", "all") and name.casefold() == self._weight:
            self._keys[key.get("id", "")] = "weight"
        elif owner == "node" and name == "name":
            self._keys[key.get("id", "")] = "name"
        elif owner == "edge" and key.get("attr.type") in ("int", "long", "float", "double"):
            self.numeric.append(name)

    def _close(self, _: str) -> None:
        tag, attributes = self._path.pop()
        if tag not in ("data", "default"):
            return
        (parent, its), text = self._path[-1], "".join(self._text).strip()
        meaning = self._keys.get(attributes.get("key") or its.get("id") or "")
        if meaning == "name" and parent == "node":
            self.names[its["id"]] = text
        elif meaning == "weight" and parent == "edge":
            self.edges[-1][2] = self._number(text)
        elif meaning == "weight" and parent == "key":
            self._default = self._number(text)

    def _number(self, text: str) -> float:
        try:
            return float(text)
        except ValueError:
            self._refuse(f"the weight {quoted(text)} is not a number")
            raise


def read_graphml(text: str, source: str, weight: str | None) -> Graph:
    """Read a graph, weighted by an attribute of its edges: by default "weight", if it has that."""
    reader = _Reader(source, weight or "weight")
    reader.read(text)
    if not reader.index:
        raise InputError(f"{source} has no nodes.")
    if not reader.weighted and (weight or reader.numeric):
        others = f" Its edges have {listing(reader.numeric)}." * bool(reader.numeric)
        if weight:
            raise InputError(f"{source}: no attribute of the edges is {quoted(weight)}.{others}")
        tell(f"{source}: each edge counts 1.{others} To weigh by one, add #{reader.numeric[0]}")
    edges = np.array(reader.edges).reshape(-1, 4)
    columns = *edges[:, :2].T.astype(np.int64), narrowed(edges[:, 2])
    directed = edges[:, 3] > 0
    mirrored = both_ways(*(column[~directed] for column in columns))
    tails, heads, weights = (np.r_[x[directed], y] for x, y in zip(columns, mirrored, strict=True))
    nodes = tuple(reader.index)
    # igraph only counts in the ids, and keeps the names as data.
    counted = all(re.fullmatch(r"n\d+", node) for node in nodes)
    if counted and len(set(reader.names.values())) == len(nodes):
        nodes = tuple(reader.names[node] for node in nodes)
    return graph_of(tails, heads, weights, nodes, source)
