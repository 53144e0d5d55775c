"""Graph matching, for docs/performance.md.

    python benchmarks/graphs.py sizes
    python benchmarks/graphs.py yeast FOLDER
    python benchmarks/graphs.py noise [NAME=PROGRAM]...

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
import numpy as np
from scipy.optimize import quadratic_assignment
from scipy.sparse import csr_array, triu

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


def yeast(folder):
    one, other = (np.loadtxt(Path(folder, name), int) for name in ("yeast.txt", "yeast-5.txt"))
    for seed in 1, 2, 3:
        n = other.max() + 1
        truth = np.random.default_rng(seed).permutation(n)
        graphs = adjacency(one, n), adjacency(truth[other], n)
        found = qaptain.graph_match(*graphs, time_limit=60, seed=seed, workers=2)
        print(found, f"{found.runtime:.1f} s, {(found.assignment == truth).mean():.1%} right")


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
    {call.__name__: call for call in (sizes, yeast, noise)}[sys.argv[1]](*sys.argv[2:])
