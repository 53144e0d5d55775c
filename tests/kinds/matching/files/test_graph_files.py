"""Graphs as other programs write them, through the command."""

import gzip
import json
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest
from scipy.io import mmwrite
from support import SHARED, needs_shared

import qaptain

EDGES = [("ann", "bo", 2), ("bo", "cy", 3), ("cy", "di", 5), ("di", "bo", 7), ("di", "ed", 1)]
GRAPH = nx.Graph([(*ends, {"weight": weight}) for *ends, weight in EDGES])
SQUARES = sum(weight**2 for *_, weight in EDGES)


def listed(line, head="", encoding="utf-8"):
    return lambda path: path.write_text(head + "".join(line.format(*x) for x in EDGES), encoding)


WRITERS = {
    "plain.txt": listed("{} {} {}\n"),
    "snap.tsv": listed("{}\t{}\t{}\n", "# Nodes: 5 Edges: 5\n# FromNodeId\tToNodeId\n"),
    "konect.txt": listed("{} {}  {} \n", "% sym posweighted\n% 5 5 5\n"),
    "gephi.csv": listed("{},{},Undirected,{}\n", "Source,Target,Type,Weight\n"),
    "excel.csv": listed("{};{};{},0\r\n", "Friends;;\r\n;;\r\nFROM;TO;WEIGHT\r\n", "utf-16"),
    "both-ways.csv": listed("{0},{1},{2}\n{1},{0},{2}\n", "node1,node2,weight\n"),
    "r.txt": listed('"{2}" "{0}" "{1}" {2}\n', '"from" "to" "weight"\n'),
    "r.csv": listed("{},{},{} # a note\n", "V1,V2,V3\n"),
    "string.tsv": listed("{}\t{}\t{}\n", "#node1\tnode2\tcombined_score\n"),
    "index.csv": lambda path: pd.DataFrame(EDGES).to_csv(path),
    "dicts.csv": lambda path: nx.write_edgelist(GRAPH, path, delimiter=","),
    "packed.txt.gz": lambda path: nx.write_weighted_edgelist(GRAPH, path),
    "dicts.edgelist": lambda path: nx.write_edgelist(GRAPH, path),
    "frame.csv": lambda path: nx.to_pandas_edgelist(GRAPH).to_csv(path),
    "matrix.csv": lambda path: nx.to_pandas_adjacency(GRAPH).to_csv(path),
    "sheet.xlsx": lambda path: nx.to_pandas_edgelist(GRAPH).to_excel(path, index=False),
    "graph.graphml": lambda path: nx.write_graphml(GRAPH, path),
    "graph.mtx": lambda path: mmwrite(path, nx.to_scipy_sparse_array(GRAPH)),
}


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_gives_the_same_graph(cli, name):
    WRITERS[name](Path(name))
    WRITERS["plain.txt"](Path("b.txt"))
    ran = cli("match", name, "b.txt", "--json")
    found = ran.json()
    assert (found["score"], found["edges_kept"], found["optimal"]) == (2 * SQUARES, 1, True)
    assert list(found["mapping"].values()) == list(GRAPH)
    assert "5 nodes and 5 edges" in ran.err


@pytest.mark.parametrize(
    ("text", "picks", "nodes", "score", "says"),
    [
        ("u,v\nx,y\ny,z\n", "", "x y z", 4, ""),
        ("id,gene,user\n1,x,y\n2,y,z\n", "", "x y z", 4, ""),
        ("id,node1,node2\n0,5,6\n1,6,7\n", "", "5 6 7", 4, ""),
        ("wer,wen\nx,y\ny,z\n", "", "wer wen x y z", 6, "a header or data"),
        ("from,to,type,weight\n#ai,#ml,x,1\nbo,#ai,x,1\n", "", "#ai #ml bo", 4, ""),
        ("1.0 1e+05\n100000 2\n", "", "1 100000 2", 4, ""),
        ("1 2 3 1500000000\n2 3 1 1500000009\n", "#1,2,3", "1 2 3", 20, ""),
        ("1 2 1000000000\n", "", "1 2", 2 * 10**18, "looks like times"),
        ("% asym\nDi bo\nbo di\n", "", "Di bo di", 4, "--directed"),
        ("Di bo\nbo di\n", "", "Di bo di", 4, "two nodes"),
        ('"","V1","V2"\n"1",0,3\n"2",3,0\n', "", "1 2", 18, ""),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n2 1\n1 2\n", "", "1 2", 2, ""),
        ("%%MatrixMarket matrix coordinate integer general\n2 2 1\n1 2 0.5\n", "", "1 2", 0.25, ""),
    ],
    ids=range(13),
)
def test_what_other_programs_write_is_not_misread(cli, text, picks, nodes, score, says):
    Path("a.txt").write_text(text)
    ran = cli("match", f"a.txt{picks}", f"a.txt{picks}", "--json")
    assert (ran.json()["nodes_a"], ran.json()["score"]) == (nodes.split(), score)
    assert says in ran.err if says else "Warning" not in ran.err


def test_directions_count_when_asked_for(cli):
    Path("a.txt").write_text("1 2\n1 3\n1 4\n")
    Path("b.txt").write_text("2 1\n3 1\n4 1\n")
    assert cli("match", "a.txt", "b.txt", "--json").json()["score"] == 6
    assert cli("match", "a.txt", "b.txt", "--json", "--directed").json()["score"] == 1
    nx.write_graphml(nx.DiGraph([(1, 2), (2, 1), (2, 3)]), "c.graphml")
    assert cli("match", "c.graphml", "c.graphml", "--json", "--undirected").json()["score"] == 4


@pytest.fixture
def rings(cli):
    Path("a.txt").write_text("a b\nb c\nc d\nd a\n")
    Path("b.txt").write_text("1 2\n2 3\n3 4\n4 1\n4 5\n")
    return lambda *flags: cli("match", "a.txt", "b.txt", *flags)


@pytest.mark.parametrize("head", ["", "A,B\n", "first,second\n", "node a,node b\n"])
def test_seeds_are_read_with_or_without_a_header(rings, head):
    Path("seeds.csv").write_text(head + "a,3\nb,2\n")
    found = rings("--fixed", "seeds.csv", "--json").json()
    assert found["mapping"] == {"a": "3", "b": "2", "c": "1", "d": "4"}


@pytest.mark.parametrize(
    "table",
    ["a,2,1\nb,3,0.5\n", ",0,1,2\n0,a,2,1\n1,b,3,0.5\n", "id,3,2,1,4\nb,0.5,0,0,0\na,0,1,0,0\n"],
)
def test_similarities_are_a_list_or_a_matrix(rings, table):
    Path("alike.csv").write_text(table)
    found = rings("--similarity", "alike.csv", "--json").json()
    assert (found["score"], found["assignment"]) == (9.5, [1, 2, 3, 0])


def test_what_is_saved_reads_back(rings):
    outputs = "pairs.csv", "pairs.xlsx", "match.json", "match.svg"
    assert rings(*(word for name in outputs for word in ("-o", name))).status == 0
    saved = qaptain.load("match.json")
    assert saved.mapping == json.loads(Path("match.json").read_text())["mapping"]
    for name in outputs[:2]:
        assert rings("--fixed", name, "--json").json()["mapping"] == saved.mapping
    assert "in this one only" in Path("match.svg").read_text()


@pytest.mark.parametrize(
    ("flag", "text", "words"),
    [
        ("--fixed", "a,1\nq,2\n", 'row 2: "q"'),
        ("--fixed", "a,1\nb,1\n", "only once"),
        ("--fixed", "1,a\n2,b\n", "Swap the two columns"),
        ("--similarity", "a,1\n", "three columns"),
        ("--similarity", "a,1,2\nb,2,\n", "missing"),
        ("--similarity", "a,1,2\na,1,3\n", "earlier row"),
    ],
)
def test_a_bad_table_of_pairs_is_named(rings, flag, text, words):
    Path("pairs.csv").write_text(text)
    ran = rings(flag, "pairs.csv")
    assert (ran.status, words in ran.err) == (2, True), ran.err


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"a b 1\nb c nan\n", "nan"),
        (b"a b 1\nb a 2\n", "--directed"),
        (b"a,b\nc,\n", "missing"),
        (b"graph [\n node [ id 1 ]\n]", "GML"),
        (b"<graphml><graph><node id='a'/>", "XML"),
        (b"%%MatrixMarket matrix coordinate real general\n2 3 1\n1 1 1\n", "square"),
        (b"%%MatrixMarket matrix coordinate pattern general\n9000000 9000000 1\n1 1\n", "limit"),
        (gzip.compress(b"a b\n" * 100)[:-9], "cut off"),
    ],
    ids=range(8),
)
def test_a_bad_graph_is_named(rings, data, words):
    Path("a.txt").write_bytes(data)
    ran = rings()
    assert (ran.status, "a.txt" in ran.err, words in ran.err) == (2, True, True), ran.err


def test_an_output_is_checked_before_the_search(rings):
    for name, words in ("no/such.csv", "no"), ("pairs.dxf", ".csv"):
        ran = rings("-o", name)
        assert (ran.status, ran.out, words in ran.err) == (2, "", True)


@needs_shared
def test_the_yeast_pair(cli):
    files = [SHARED / "data" / "graphs" / name for name in ("yeast.txt", "yeast-5.txt")]
    assert (
        cli("match", *files, "--iterations", 200, "--seed", 1, "--json").json()["edges_kept"] > 0.99
    )
