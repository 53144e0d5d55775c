import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csr_array

from qaptain.core.embedding import laplacian_embedding


@pytest.mark.parametrize(
    "graph",
    [
        nx.empty_graph(1),
        nx.path_graph(2),
        nx.empty_graph(7),
        nx.empty_graph(500),
        nx.les_miserables_graph(),
        nx.Graph([(0, 0), (0, 1), (1, 2), (3, 4)]),
        nx.grid_2d_graph(25, 25),
        nx.disjoint_union(nx.path_graph(300), nx.grid_2d_graph(12, 17)),
    ],
)
def test_the_columns_are_the_lowest_eigenvectors_after_the_constant_one(graph):
    links, laplacian = nx.to_scipy_sparse_array(graph), nx.laplacian_matrix(graph).toarray()
    values = np.linalg.eigvalsh(laplacian)[1:5]
    vectors = laplacian_embedding(links, 4)
    assert vectors.shape == (len(graph), 4)
    assert (vectors == laplacian_embedding(links, 4)).all()
    assert not vectors[:, len(values) :].any()
    vectors = vectors[:, : len(values)]
    assert vectors.sum(axis=0) == pytest.approx(0, abs=1e-6)
    assert vectors.T @ vectors == pytest.approx(np.eye(len(values)), abs=1e-9)
    assert vectors.T @ laplacian @ vectors == pytest.approx(np.diag(values), rel=1e-3, abs=1e-9)


def test_a_graph_may_have_no_nodes():
    assert laplacian_embedding(csr_array((0, 0)), 2).shape == (0, 2)
