"""Large, sparse problems, and their peers' layouts."""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.sparse import coo_array, diags_array, triu
from scipy.sparse.linalg import eigsh
from scipy.spatial import Delaunay, KDTree


def from_edges(n, tails, heads, rng, heaviest=1):
    """Return a symmetric matrix, with its facilities in random order."""
    order = rng.permutation(n)
    links = coo_array((np.ones(len(tails)), (order[tails], order[heads])), (n, n)).tocsr()
    once = triu(links + links.T, 1).tocsr().astype(np.int64)
    once.data[:] = rng.integers(1, heaviest + 1, once.nnz)
    return (once + once.T).tocsr()


def mesh(rng, n, axes=2, heaviest=1):
    """The Delaunay mesh of random points."""
    starts, heads = Delaunay(rng.random((n, axes))).vertex_neighbor_vertices
    return from_edges(n, np.repeat(np.arange(n), np.diff(starts)), heads, rng, heaviest)


def stencil(rng, *sizes, wraps=False):
    cells = np.arange(np.prod(sizes)).reshape(sizes)
    pairs = [
        [np.take(x, range(size - (not wraps)), k).ravel() for x in (cells, np.roll(cells, -1, k))]
        for k, size in enumerate(sizes)
    ]
    return from_edges(cells.size, *np.concatenate(pairs, axis=1), rng)


def geometric(rng, n, degree=8):
    """Points that are joined if they are near. Some pieces are apart from the rest."""
    pairs = KDTree(rng.random((n, 2))).query_pairs(
        (degree / np.pi / n) ** 0.5, output_type="ndarray"
    )
    return from_edges(n, *pairs.T, rng)


def hubs(rng, n, degree=6):
    """A random graph whose degrees have a heavy tail."""
    use = rng.pareto(2, n) + 0.5
    return from_edges(n, *rng.choice(n, (2, n * degree // 2), p=use / use.sum()), rng, 9)


def netlist(rng, n):
    """Most wires stay within a small module of a hierarchy, and a few go far."""
    tails = rng.integers(n, size=3 * n)
    reach = 2 ** np.minimum(1 + rng.geometric(0.25, 3 * n), n.bit_length())
    return from_edges(n, tails, (tails ^ rng.integers(reach)) % n, rng, 3)


def scotch(flow, target):
    """Return Scotch's layout for a target such as "mesh2D 9 9", and its time."""
    with tempfile.TemporaryDirectory() as folder:
        graph, machine, answer = (Path(folder, name) for name in ("a.grf", "a.tgt", "a.map"))
        rows = np.split(np.c_[flow.data, flow.indices].ravel(), 2 * flow.indptr[1:-1])
        lines = (f"{len(row) // 2} {' '.join(map(str, row.tolist()))}\n" for row in rows)
        graph.write_text(f"0\n{flow.shape[0]} {flow.nnz}\n0 010\n{''.join(lines)}")
        machine.write_text(target)
        began = time.perf_counter()
        subprocess.run(["scotch_gmap", "-cq", "-b0", graph, machine, answer], check=True)
        seconds, pairs = time.perf_counter() - began, np.loadtxt(answer, int, skiprows=1)
    return pairs[np.argsort(pairs[:, 0]), 1], seconds


def fiedler(flow):
    """Return the order of the Fiedler vector, and its time."""
    began, weights = time.perf_counter(), flow.astype(float)
    values, vectors = eigsh(diags_array(weights.sum(axis=1)) - weights, 2, sigma=-1e-6)
    return vectors[:, values.argmax()].argsort().argsort(), time.perf_counter() - began
