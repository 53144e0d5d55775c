"""Graph matching, for docs/performance.md.

    python benchmarks/graphs.py sizes
    python benchmarks/graphs.py yeast FOLDER
    python benchmarks/graphs.py noise [NAME=PROGRAM]...
    python benchmarks/graphs.py geometry [EDGE_LIST]...
    python benchmarks/graphs.py pieces [EDGE_LIST]...
    python benchmarks/graphs.py small
    python benchmarks/graphs.py confidence FOLDER

The last four use one worker. An edge list has two integers a row, from 0, and each edge once.
A program is given two edge lists over the nodes 0 to n - 1, and n. It prints the seconds that
it took, and then each node's partner. ``noise`` writes graphs.svg.
"""

import resource
import shlex
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import altair as alt
import networkx as nx
import numpy as np
from scipy.optimize import quadratic_assignment
from scipy.sparse import csr_array, triu
from scipy.spatial import Delaunay, KDTree

import qaptain
from qaptain.report.chart_style import records, rendered, styled

NODES, KEPT = 500, (1, 0.96, 0.92, 0.88, 0.8, 0.75, 0.7, 0.65, 0.6)


def adjacency(ends, n):
    half = csr_array((np.ones(len(ends), int), ends.T), (n, n))
    return (half + half.T).sign()


def pair(n, kept, seed):
    """Two copies of a graph of mean degree 10, one renumbered, and each node's true partner."""
    rng = np.random.default_rng(seed)
    ends, truth = rng.integers(n, size=(5 * n, 2)), rng.permutation(n)
    ends = ends[ends[:, 0] != ends[:, 1]]
    return *(adjacency(x[rng.random(len(x)) < kept], n) for x in (ends, truth[ends])), truth


def sized(n, seeds, seed):
    a, b, truth = pair(n, 0.96, seed)
    found = qaptain.graph_match(a, b, dict(enumerate(truth[:seeds])), seed=seed, workers=2)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    wrong = 100 * (found.assignment != truth).mean()
    return wrong, found.time_to_best, found.runtime, peak


def sizes():
    print("The worst of 3 pairs\n| n | seeds | % right | s to the best | s in all | MB |")
    for n, seeds in (3000, 0), (3000, 10), (20_000, 20), (100_000, 100):
        with ProcessPoolExecutor(1) as process:  # so that each size has a peak of its own
            wrong, *rest = np.max(list(process.map(sized, [n] * 3, [seeds] * 3, (1, 2, 3))), axis=0)
        print(f"| {n:,} | {seeds} | {100 - wrong:.2f} |", *(f"{x:.1f} |" for x in rest), flush=True)


def yeast_pair(folder, seed):
    one, other = (np.loadtxt(Path(folder, name), int) for name in ("yeast.txt", "yeast-5.txt"))
    truth = np.random.default_rng(seed).permutation(n := other.max() + 1)
    return adjacency(one, n), adjacency(truth[other], n), truth


def yeast(folder):
    for seed in 1, 2, 3:
        *graphs, truth = yeast_pair(folder, seed)
        found = qaptain.graph_match(*graphs, time_limit=60, seed=seed, workers=2)
        print(found, f"{found.runtime:.1f} s, {(found.assignment == truth).mean():.1%} right")


def confidence(folder):
    for seed in 1, 2, 3:
        *graphs, truth = yeast_pair(folder, seed)
        found = qaptain.graph_match(*graphs, seed=seed, workers=1)
        began, right = time.perf_counter(), found.assignment == truth
        sure = found.confidence == 1
        print(
            f"{sure.mean():.1%} sure, of which {right[sure].mean():.1%} right; the rest "
            f"{right[~sure].mean():.1%} right, at a confidence of "
            f"{found.confidence[~sure].mean():.1%}; {found.runtime:.1f} s and then "
            f"{time.perf_counter() - began:.1f} s"
        )


def ends_of(graph):
    return np.array(nx.convert_node_labels_to_integers(graph).edges)


def delaunay(n, rng):
    corners = Delaunay(rng.random((n, 2))).simplices
    return np.unique(np.sort(np.r_[corners[:, :2], corners[:, 1:], corners[:, ::2]]), axis=0)


def geometric(n, rng):
    """Points in a square, each joined to about 8 that are near."""
    return KDTree(rng.random((n, 2))).query_pairs(np.sqrt(8 / np.pi / n), output_type="ndarray")


def listed(paths):
    return {Path(path).stem: np.loadtxt(path, int) for path in paths}


def geometry(*paths):
    rng, apart = np.random.default_rng(11), [(24, 26), (12, 50), (18, 18), (8, 8, 8)]
    graphs = {
        "grid, 30 x 33": ends_of(nx.grid_graph((30, 33))),
        "grid, 64 x 64": ends_of(nx.grid_graph((64, 64))),
        "grid, 180 x 180": ends_of(nx.grid_graph((180, 180))),
        "grid, 22 x 22 x 22": ends_of(nx.grid_graph((22, 22, 22))),
        "four separate grids": ends_of(nx.disjoint_union_all(map(nx.grid_graph, apart))),
        "honeycomb": ends_of(nx.hexagonal_lattice_graph(35, 45)),
        "Delaunay mesh": delaunay(25_000, rng),
        "random geometric": geometric(10_000, rng),
    }
    print("The worst of 3 pairs, in each of which both copies lack 5% of the edges")
    print("| graph | nodes | % of the true score | s to 99.5% | % of nodes right |")
    for name, ends in (graphs | listed(paths)).items():
        n, runs = ends.max() + 1, []
        for seed in 11, 12, 13:
            rng = np.random.default_rng(seed)
            truth = rng.permutation(n)
            a, b = (adjacency(x[rng.random(len(x)) < 0.95], n) for x in (ends, truth[ends]))
            true = a.multiply(b[truth][:, truth]).sum()

            def reached(now, true=true):
                return now.cost >= 0.995 * true

            found = qaptain.graph_match(a, b, time_limit=10, seed=seed, workers=1, callback=reached)
            runs.append((found.score / true, found.runtime, (found.assignment == truth).mean()))
        share, seconds, right = np.transpose(runs)
        figures = f"{100 * share.min():.2f} | {seconds.max():.1f} | {100 * right.min():.0f}"
        print(f"| {name} | {n:,} | {figures} |", flush=True)


def cut(host, rng, choose):
    """Return 40 connected nodes. ``choose`` picks the next from the neighbours so far."""
    nodes = []
    while len(nodes) < 40:
        beside = [k for k in host[nodes].indices if k not in nodes]
        nodes = [*nodes, choose(beside)] if beside else [rng.integers(host.shape[0])]
    nodes = rng.permutation(nodes)
    return host[nodes][:, nodes]


def pieces(*paths):
    rng = np.random.default_rng(21)
    hosts = {
        "random, degree 4": ends_of(nx.gnm_random_graph(3000, 6000, 21)),
        "random, degree 10": ends_of(nx.gnm_random_graph(3000, 15_000, 21)),
        "random, degree 25": ends_of(nx.gnm_random_graph(500, 6250, 21)),
        "regular": ends_of(nx.random_regular_graph(5, 3000, 21)),
        "scale-free": ends_of(nx.powerlaw_cluster_graph(3000, 3, 0.3, 21)),
        "small world": ends_of(nx.watts_strogatz_graph(3000, 8, 0.1, 21)),
        "tree": ends_of(nx.random_labeled_tree(3000, seed=21)),
        "grid": ends_of(nx.grid_graph((60, 60))),
        "Delaunay mesh": delaunay(3000, rng),
        "random geometric": geometric(3000, rng),
    }
    print("Cut breadth first, at random and depth first\n| host | found of 6 | s at most |")
    for name, ends in (hosts | listed(paths)).items():
        host = adjacency(ends, ends.max() + 1)
        runs = [
            qaptain.graph_match(cut(host, rng, choose), host, time_limit=10, seed=1, workers=1)
            for choose in [lambda x: x[0], rng.choice, lambda x: x[-1]] * 2
        ]
        found, seconds = sum(x.edges_kept == 1 for x in runs), max(x.runtime for x in runs)
        print(f"| {name} | {found} | {seconds:.2f} |", flush=True)


def small():
    print("20 pairs of 30 nodes, by default and in 1 s")
    rows = []
    for seed in range(21):
        a, b, _ = pair(30, 0.8, seed)
        began = time.perf_counter()
        quick = qaptain.graph_match(a, b, seed=seed, workers=1)
        seconds = time.perf_counter() - began
        slow = qaptain.graph_match(a, b, time_limit=1, seed=seed, workers=1)
        rows.append((seconds, quick.score / slow.score))
    seconds, shares = np.transpose(rows[1:])  # the first call loads the kernels
    print(f"{seconds.mean():.3f} s, {shares.mean():.2%} of the score, {sum(shares < 1)} behind")


def ours(a, b):
    found = qaptain.graph_match(a, b, time_limit=5, seed=1, workers=2)
    return found.runtime, found.assignment


def scipys(a, b):
    began = time.perf_counter()
    dense = (x.toarray().astype(float) for x in (a, b))
    found = quadratic_assignment(*dense, options={"maximize": True}).col_ind
    return time.perf_counter() - began, found


def program(command):
    def run(*graphs):
        with tempfile.TemporaryDirectory() as folder:
            paths = [f"{folder}/{name}.txt" for name in "ab"]
            for path, graph in zip(paths, graphs, strict=True):
                np.savetxt(path, np.transpose(triu(graph).nonzero()), "%d")
            words = subprocess.check_output([*shlex.split(command), *paths, str(NODES)]).split()
        return float(words[0]), np.array(words[1:], int)

    return run


def noise(*programs):
    solvers = {"qaptain": ours, "SciPy": scipys}
    solvers |= {name: program(command) for name, command in (x.split("=", 1) for x in programs)}
    rows = []
    for kept in KEPT:
        pairs = [pair(NODES, kept, seed) for seed in (1, 2)]
        for name, solver in solvers.items():
            runs = [(*solver(a, b), truth) for a, b, truth in pairs]
            right = 100 * np.mean([found == truth for _, found, truth in runs])
            rows.append((name, round(100 * (1 - kept)), right))
            print(*rows[-1], f"{np.mean([run[0] for run in runs]):.1f} s", flush=True)
    draw(rows, list(solvers))


def draw(rows, names):
    solver, lost, right = map(list, zip(*rows, strict=True))
    data = records({"solver": solver, "lost": lost, "right": right})
    chart = alt.Chart(data, width=480, height=260, title="Matching with no seeds").encode(
        alt.X("lost:Q", title="Edges that each copy lacks, %"),
        alt.Y("right:Q", title="Nodes matched rightly, %"),
        alt.Color("solver:N", scale=alt.Scale(domain=names), title=None),
    )
    dots = chart.mark_point(filled=True, size=60, opacity=1).encode(
        alt.Shape("solver:N", scale=alt.Scale(domain=names), title=None)
    )
    Path("graphs.svg").write_bytes(rendered(styled(chart.mark_line() + dots), ".svg"))


if __name__ == "__main__":
    calls = sizes, yeast, noise, geometry, pieces, small, confidence
    {call.__name__: call for call in calls}[sys.argv[1]](*sys.argv[2:])
