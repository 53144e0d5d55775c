"""Each format of graphs, against its own rules or what NetworkX makes of it."""

import json
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import mmwrite
from support import SHARED, needs_shared

import qaptain
from qaptain.kinds.matching.files.graph_files import read_graph
from qaptain.kinds.matching.files.read import read_pair


def weights_of(graph):
    entries = graph.layers[0].todok().items()
    return {(graph.nodes[i], graph.nodes[j]): weight for (i, j), weight in entries}


def both(*edges):
    return {ends: weight for a, b, weight in edges for ends in ((a, b), (b, a))}


@pytest.fixture
def read(tmp_path, monkeypatch):
    """Save a text and read it. Any warning must be expected, by some of its words."""
    monkeypatch.chdir(tmp_path)

    def run(text, name="a.txt", directed=None, warns=None):
        Path(name.partition("#")[0]).write_text(text, "utf-8")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            graph = read_graph(name, directed, None, None)
        said = [str(each.message) for each in caught]
        assert any(warns in line for line in said) if warns else not said, said
        return graph

    return run


PATH = both(("1", "2", 4), ("2", "3", 5))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("% sym posweighted\n1\t2 4\n2\t3 5\n", PATH),
        ("% sym posweighted\n1 2\t4\t1500000000\n2\t\t3 5 1500000001\n", PATH),
        ("1\t2 4\n2\t3 5\n", PATH),
        ("1 2\t4\n2 3\t5\n", PATH),
        ("1\t2\t4\n2 3 5\n", PATH),
        ("a\tb 4\nb\tc 5\n", both(("a", "b", 4), ("b", "c", 5))),
        ("Al\tRoom 4\nBo\tRoom 4\n", both(("Al", "Room 4", 1), ("Bo", "Room 4", 1))),
        ("A 1\tA 2\t4\nA 2\tA 3\t5\n", both(("A 1", "A 2", 4), ("A 2", "A 3", 5))),
        ("% sym positive\n1 2 2\n2 1 2\n2 3 5\n", PATH),
        ("% sym positive\n1 2\n2 1\n1 2\n2 3\n", both(("1", "2", 3), ("2", "3", 1))),
        ("% sym multisigned\n1 2 5 10\n2 1 -1 11\n3 2 2 12\n2 3 3 13\n", PATH),
        ("% sym posweighted\n1 2 4\n2 1 4\n2 3 5\n3 2 5\n", PATH),
        ("1 2 {'weight': 4, 'meta': {'weight': 9}}\n2 3 {'weight': np.int64(5)}\n", PATH),
        ("1 2 {'meta': {'weight': 9}, 'weight': 4}\n2 3 {'Weight': 9, 'weight': 5}\n", PATH),
        ("""1 2 {"weight": 4}\n2 3 {'weight': 5, 'note': "{'weight': 9"}\n""", PATH),
        ("1 2 {}\n2 3 {'weight': 5}\n", both(("1", "2", 1), ("2", "3", 5))),
    ],
)
def test_edge_lists(read, text, expected):
    assert weights_of(read(text)) == expected


def graphml(body, keys="", default="undirected"):
    spaces = 'xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="urn:y"'
    return f'<graphml {spaces}>{keys}<graph edgedefault="{default}">{body}</graph></graphml>'


WRITERS = {
    "a.txt": lambda graph: "\n".join(nx.generate_edgelist(graph)),
    "a.graphml": lambda graph: "\n".join(nx.generate_graphml(graph)),
    "a.json": lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
}


@pytest.mark.parametrize("name", WRITERS)
def test_the_weight_is_chosen_among_attributes(read, name):
    def text(**attributes):
        edges = [(1, 2, 0), (2, 3, 1)]
        return WRITERS[name](
            nx.Graph([(a, b, {x: y[k] for x, y in attributes.items()}) for a, b, k in edges])
        )

    others = text(capacity=(4, 5), year=(7, 8))
    assert set(weights_of(read(others, name, warns='"capacity"')).values()) == {1}
    assert weights_of(read(others, f"{name}#capacity")) == PATH
    assert weights_of(read(text(Weight=(50, 70), weight=(4, 5.0)), name)) == PATH
    assert weights_of(read(text(Weight=(4, 5), weight=(2, 3)), f"{name}#Weight")) == PATH
    with pytest.raises(qaptain.InputError, match="could each be the weight"):
        read(text(Weight=(4, 5), WEIGHT=(2, 3)), name)
    for weights in (4, "heavy"), ("heavy", 4):
        with pytest.raises(qaptain.InputError, match="heavy"):
            read(text(weight=weights), name)


@settings(max_examples=30)
@given(st.dictionaries(st.tuples(*[st.sampled_from("123")] * 2), st.integers(1, 2), min_size=1))
def test_directions_are_dropped_alike_in_every_format(tmp_path_factory, edges):
    graph, folder = nx.DiGraph(), tmp_path_factory.mktemp("graphs")
    graph.add_nodes_from("123")
    graph.add_weighted_edges_from((*ends, weight) for ends, weight in edges.items())
    for name, write in WRITERS.items():
        (folder / name).write_text(write(graph))
    mmwrite(folder / "a.mtx", nx.to_scipy_sparse_array(graph))
    found = [weights_of(read_graph(path, False, None, None)) for path in folder.iterdir()]
    assert found == found[:1] * 4


def test_each_graph_within_graphml_has_its_own_directions(read):
    inner = '<graph edgedefault="directed"><edge source="b" target="c"/></graph>'
    foreign = '<data key="k"><y:node id="x"/><edge source="x" target="y"/></data>'
    text = graphml(f'<node id="a">{foreign}{inner}</node><edge source="a" target="b"/>')
    prefixed = text.replace("<", "<g:").replace("<g:/", "</g:").replace("g:y:", "y:")
    for each in text, prefixed.replace("xmlns=", "xmlns:g="):
        assert weights_of(read(each)) == both(("a", "b", 1)) | {("b", "c"): 1}


def test_an_undirected_edge_is_not_doubled_with_the_others(read):
    edges = ("a", "b", "false"), ("b", "c", "true"), ("b", "c", "true"), ("c", "b", "true")
    text = graphml(
        "".join('<edge source="{}" target="{}" directed="{}"/>'.format(*x) for x in edges)
    )
    assert weights_of(read(text, directed=False)) == both(("a", "b", 1), ("b", "c", 3))


GEPHI = '<key id="k" for="node" attr.name="label"/>', "{}"
YED = (
    '<key id="k" for="node" yfiles.type="nodegraphics"/>',
    "\n<y:ShapeNode><y:NodeLabel>{}<y:Model>m</y:Model></y:NodeLabel>\n"
    "<y:NodeLabel/></y:ShapeNode>",
)
IGRAPH = '<key id="k" for="node" attr.name="name"/>', "{}"


@pytest.mark.parametrize(
    ("writer", "ids", "labels", "shown"),
    [
        (GEPHI, "0 1 2", "Ann Bo Cy", "Ann Bo Cy"),
        (YED, "n0 n1 n1::n0", "Ann Bo Cy", "Ann Bo Cy"),
        (IGRAPH, "n0 n1 n2", "Ann Bo Cy", "Ann Bo Cy"),
        (GEPHI, "p q r", "Ann Bo Cy", "p q r"),
        (GEPHI, "0 1 2 3 4", "Ann Bo Cy Di Di", "Ann Bo Cy 3 4"),
        (GEPHI, "0 1 2", "C C O", "0 1 2"),
        (GEPHI, "0 1 2", "1 2 3", "0 1 2"),
    ],
)
def test_labels_are_shown_and_ids_still_work(read, writer, ids, labels, shown):
    (key, value), ids, labels = writer, ids.split(), labels.split()
    nodes = (
        f'<node id="{node}"><data key="k">{value.format(label)}</data></node>'
        for node, label in zip(ids, labels, strict=True)
    )
    assert list(read(graphml("".join(nodes), key)).nodes) == shown.split()
    other = labels if labels[0] == "Ann" else ids
    Path("fixed.csv").write_text(f"{ids[0]},{other[1]}\n{other[2]},{ids[0]}\n")
    pair = read_pair("a.txt", "a.txt", "fixed.csv", None, None, None, None)
    assert pair.fixed.tolist() == [[0, 1], [2, 0]]


def test_a_number_drawn_on_an_edge_can_be_its_weight(read):
    label = '<data key="k"><y:Line><y:EdgeLabel>5</y:EdgeLabel></y:Line></data>'
    key = '<key id="k" for="edge" yfiles.type="edgegraphics"/>'
    text = graphml(f'<edge source="a" target="b">{label}</edge>', key)
    assert weights_of(read(text, warns="#label")) == both(("a", "b", 1))
    assert weights_of(read(text, "a.txt#label")) == both(("a", "b", 5))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("weight", [{}, {"weight": 2.5}])
@pytest.mark.parametrize("name", ["a.json", "a.graphml"])
def test_a_graph_is_what_networkx_wrote(read, name, kind, weight):
    graph = kind()
    graph.add_edges_from(["ab", "ba", "bc", "bc", "cc"], **weight)
    graph.add_edge("c", "d")
    graph.add_node("z")
    found = read(WRITERS[name](graph), name)
    assert list(found.nodes) == list(graph)
    assert np.array_equal(found.layers[0].toarray(), nx.to_numpy_array(graph))


def test_d3_refers_to_nodes_by_position(read):
    nodes = [{"name": name} for name in ("Ann", "Bo", "Cy")]
    text = json.dumps({"nodes": nodes, "links": [{"source": 1, "target": 0, "value": 4}]})
    graph = read(text, "a.json")
    assert (len(graph), weights_of(graph)) == (3, both(("Ann", "Bo", 4)))
    assert weights_of(read(text, "a.json", directed=True)) == {("Bo", "Ann"): 4}


@pytest.mark.parametrize(
    ("nodes", "edge", "words"),
    [
        ([], None, "no nodes"),
        (["a", "a"], {"source": "a", "target": "a"}, "twice"),
        (["a"], {"source": "a", "target": None}, "entry 1: an edge needs two"),
        (["a"], {"source": "a", "target": "a", "weight": None}, "entry 1.*not a number"),
    ],
)
def test_bad_node_link_is_named(read, nodes, edge, words):
    with pytest.raises(qaptain.InputError, match=words):
        read(json.dumps({"nodes": nodes, "edges": [edge] if edge else []}), "a.json")


def market(field, number):
    return f"%%MatrixMarket matrix coordinate {field} general\n% 1,5 d\n2 2 1\n2 1 {number}\n"


@pytest.mark.parametrize("field", ["real", "integer"])
@pytest.mark.parametrize("number", ["1e+05", "1.5D+02", "25d-2", "-3", "+3", ".5", "7.", "1E2"])
def test_the_numbers_of_matrix_market(read, field, number):
    expected = float(number.lower().replace("d", "e"))
    assert weights_of(read(market(field, number))) == {("2", "1"): expected}


@pytest.mark.parametrize("number", ["1,5", "1.5+02", "0x10", "1/2", "3kg", "1e", "1.2.3", ""])
def test_what_is_no_number_in_matrix_market_is_named(read, number):
    with pytest.raises(qaptain.InputError, match='line 4, "2 1 '):
        read(market("real", number))


def test_more_numbers_than_declared_get_a_warning(read):
    assert weights_of(read(market("pattern", 7), warns="line 4")) == {("2", "1"): 1}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("twins", [("Zo\xeb", "Zoe\u0308"), ("\ufb01n", "fin")])
def test_nodes_that_differ_only_in_unicode_form(read, name, twins):
    graph = nx.cycle_graph([twins[0], "x", twins[1], "\xe9"])
    assert len(read(WRITERS[name](graph), name, warns="Unicode form")) == 4


@needs_shared
@pytest.mark.parametrize(
    ("name", "nodes", "some"),
    [
        ("adjr.parquet", "4 1 2 3", {("4", "3"): 9}),
        ("konect_mixed.txt", "1 2 3", PATH | both(("1", "3", 6))),
        ("konect_multi.txt", "1 2 3", both(("1", "2", 6))),
        ("nl2.json", "a b c z", {("b", "c"): 2, ("c", "b"): None}),
        ("intexp.mtx", "1 2", {("2", "1"): 100000}),
        ("fortran.mtx", "1 2", {("2", "1"): 150, ("1", "2"): 0.25}),
        ("nested.graphml", "a g b c", {("b", "c"): 1, ("c", "b"): None, ("b", "a"): 1}),
        ("yed.graphml", "Ann Bo Cy", {("Ann", "Bo"): 1}),
        ("gephi.graphml", "Ann Bo Cy", {("Bo", "Ann"): 2}),
        ("case.graphml#weight", "a b c", {("a", "b"): 2}),
        ("prefix.graphml", "a b", both(("a", "b", 1))),
        ("nx3.txt", "a b c", {("a", "b"): 2}),
    ],
)
def test_the_samples(name, nodes, some):
    graph = read_graph(SHARED / "samples" / "formats" / name, None, None, None)
    assert list(graph.nodes) == nodes.split()
    assert {ends: weights_of(graph).get(ends) for ends in some} == some
