"""Lattices that lack some edges, and pieces that were cut from a graph."""

import networkx as nx
import numpy as np
import pytest

import qaptain


def damaged_copies(graph):
    """Return two copies that each lack 5% of the edges, and how many both have."""
    rng, copies = np.random.default_rng(0), [graph.copy(), graph.copy()]
    for copy in copies:
        copy.remove_edges_from([edge for edge in graph.edges if rng.random() < 0.05])
    return *copies, len(nx.intersection(*copies).edges)


@pytest.mark.parametrize(
    "graph",
    [
        nx.grid_2d_graph(30, 33),
        nx.grid_2d_graph(28, 28),
        nx.grid_2d_graph(20, 20, periodic=True),
        nx.triangular_lattice_graph(20, 50),
        nx.disjoint_union(nx.grid_2d_graph(18, 20), nx.grid_2d_graph(12, 30)),
    ],
)
def test_a_lattice_reaches_the_score_of_its_true_match(graph):
    a, b, shared = damaged_copies(graph)
    goal = 0.995 * 2 * shared
    found = qaptain.graph_match(
        a, b, iterations=400, seed=1, workers=1, callback=lambda now: now.cost >= goal
    )
    assert found.score >= goal


def test_a_lattice_keeps_to_the_users_pairs_and_resumes_as_if_unbroken(tmp_path):
    a, b, _ = damaged_copies(nx.grid_2d_graph(15, 18))
    banned = [(node, node) for node in list(a)[::7]]
    options = {"fixed": {(3, 3): (9, 9), (0, 1): (0, 1)}, "forbidden": banned, "workers": 1}
    whole = qaptain.graph_match(a, b, iterations=40, seed=1, **options)
    assert whole.mapping[3, 3] == (9, 9) and not set(banned) & whole.mapping.items()
    options |= {"checkpoint": tmp_path / "m.ckpt", "iterations": 40, "seed": 1}
    for done in 2, 15, 40:
        found = qaptain.graph_match(
            a, b, callback=lambda now, k=done: now.iterations > k, **options
        )
    assert found.mapping == whole.mapping


@pytest.mark.parametrize(
    "host",
    [
        nx.gnm_random_graph(1000, 5000, seed=1),
        nx.gnm_random_graph(1000, 4000, seed=1, directed=True),
        nx.powerlaw_cluster_graph(1000, 3, 0.3, seed=1),
        nx.random_regular_graph(4, 1000, seed=1),
        nx.grid_graph((10, 10, 10)),
    ],
)
@pytest.mark.parametrize("walk", [nx.bfs_tree, nx.dfs_tree])
def test_a_piece_is_found_in_the_graph_that_it_was_cut_from(host, walk):
    piece = host.subgraph(list(walk(host, list(host)[500]))[:40])
    found = qaptain.graph_match(piece, host, iterations=300, seed=1, workers=1)
    assert len(piece) == 40 and found.optimal
    assert all(host.has_edge(found.mapping[i], found.mapping[j]) for i, j in piece.edges)
