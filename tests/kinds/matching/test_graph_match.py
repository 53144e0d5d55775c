import functools
import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from support import correlated_graphs

import qaptain
from qaptain.engine.loop.main_loop import run_search
from qaptain.engine.loop.settings import Settings
from qaptain.engine.stages import Stage
from qaptain.kinds.matching.formulation import MatchFormulation
from qaptain.kinds.matching.methods.rematching import Rematching
from qaptain.kinds.matching.model.pair import GraphPair
from qaptain.kinds.matching.orientation import Orientation


def plain_score(a, b, similarity, p):
    there = [i for i in range(len(p)) if p[i] >= 0]
    edges = sum(
        x[i, j] * y[p[i], p[j]] for x, y in zip(a, b, strict=True) for i in there for j in there
    )
    return edges + sum(similarity[i, p[i]] for i in there)


def all_matches(n, m, fixed):
    padded = {p[:n] for p in itertools.permutations([*range(m), *[-1] * (n - m)])}
    return [p for p in padded if all(p[i] == j for i, j in fixed.items())]


@st.composite
def small_pairs(draw):
    """Layers of two graphs, their similarities, and fixed pairs."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    n, m, layers = *rng.integers(1, 7, 2).tolist(), draw(st.integers(1, 2))
    low, unit = draw(st.sampled_from([0, -3])), draw(st.sampled_from([1, 0.37]))

    def table(*shape):
        return unit * rng.integers(low, 5, shape) * (rng.random(shape) < 0.5)

    a, b = ([table(k, k) for _ in range(layers)] for k in (n, m))
    a, b = ([x + x.T * draw(st.booleans()) for x in side] for side in (a, b))
    fixed = {int(rng.integers(n)): int(rng.integers(m))} if draw(st.booleans()) else {}
    return a, b, table(n, m) * draw(st.booleans()), fixed


@settings(max_examples=60)
@given(small_pairs())
def test_small_graphs_get_the_best_of_all_matches(case):
    a, b, similarity, fixed = case
    allowed = all_matches(*similarity.shape, fixed)
    best = max(plain_score(a, b, similarity, p) for p in allowed)
    found = qaptain.graph_match(a, b, fixed, similarity, seed=1)
    assert tuple(found.assignment) in allowed
    assert found.score == pytest.approx(best) == plain_score(a, b, similarity, found.assignment)
    assert found.optimal

    graphs = GraphPair(a, b, fixed, similarity)  # the search that large graphs get
    assert graphs.bound >= best - 1e-9
    stage = Stage(MatchFormulation(graphs, Orientation(graphs, 1)), Rematching())
    p = run_search(stage, Settings(iterations=6, seed=1, workers=1)).solutions()[0]
    assert tuple(p) in allowed
    assert plain_score(a, b, similarity, p) == pytest.approx(best)


@pytest.mark.parametrize("seeds", [0, 5])
def test_a_sparse_pair_is_recovered(seeds):
    a, b, truth = correlated_graphs(1500)
    found = qaptain.graph_match(a, b, dict(enumerate(truth[:seeds])), iterations=30, seed=1)
    assert (found.assignment == truth).mean() > 0.98
    assert found.score == a.multiply(b[found.assignment][:, found.assignment]).sum()
    assert found.edges_kept == pytest.approx(found.score / a.sum())


@pytest.mark.parametrize("larger_first", [False, True])
def test_a_directed_weighted_graph_is_found_inside_a_larger_one(larger_first):
    rng = np.random.default_rng(0)
    whole = sparse.random_array((400, 400), density=0.015, rng=rng, format="csr")
    inside = rng.permutation(400)[:360]
    graphs = whole[inside][:, inside], whole
    found = qaptain.graph_match(*graphs[:: -1 if larger_first else 1], iterations=40, seed=1)
    pairs = {(k, j)[:: -1 if larger_first else 1] for k, j in enumerate(inside)}
    assert len(found.mapping) == 360 == (found.assignment >= 0).sum()
    assert len(pairs & found.mapping.items()) > 355


def test_similarities_alone_make_a_linear_assignment():
    from scipy.optimize import linear_sum_assignment

    table = np.random.default_rng(0).integers(100, size=(200, 230))
    found = qaptain.graph_match(
        *(sparse.csr_array((n, n)) for n in table.shape), None, table, seed=1
    )
    assert found.score == table[linear_sum_assignment(table, maximize=True)].sum()


def test_every_kind_of_input_gives_the_same_score():
    one = nx.les_miserables_graph().subgraph(list(nx.les_miserables_graph())[10:22])
    other = nx.relabel_nodes(one, str.upper)
    best = 2 * sum(weight**2 for *_, weight in one.edges(data="weight"))
    dok = functools.partial(nx.to_scipy_sparse_array, format="dok")
    for convert in nx.Graph, nx.to_pandas_adjacency, nx.to_numpy_array, dok:
        found = qaptain.graph_match(convert(one), convert(other), seed=1)
        assert (found.score, found.edges_kept, found.optimal) == (best, 1, True)
    assert qaptain.graph_match(one, other).mapping["Valjean"] == "VALJEAN"


def test_names_reach_the_seeds_and_the_similarities():
    one, other = nx.cycle_graph("abcd"), nx.cycle_graph("wxyz")
    likeness = pd.DataFrame(0.0, list("dcba"), list("zyxw"))
    likeness.loc["b", "x"] = 0.5
    for similarity in likeness, {("b", "x"): 0.5}:
        found = qaptain.graph_match(one, other, {"a": "y"}, similarity)
        assert (found.mapping, found.score) == (dict(zip("abcd", "yxwz", strict=True)), 8.5)


@pytest.mark.parametrize("label", [int, str])
def test_numbers_name_the_nodes_that_are_called_by_them(label):
    graph = nx.empty_graph(map(label, [2, 0, 1]))
    for fixed in {0: 1, 2: 0}, np.array([[0.0, 1], [2, 0]]), (np.array([0, 2]), np.array([1, 0])):
        assert qaptain.graph_match(graph, graph, fixed).assignment.tolist() == [1, 2, 0]
    found = qaptain.graph_match(graph, np.zeros((3, 3)), similarity=pd.DataFrame(np.eye(3)))
    assert found.mapping == {label(k): k for k in range(3)}


def test_a_layer_with_no_names_goes_by_position():
    path = nx.path_graph([3, 1, 0, 2, 4])
    assert qaptain.graph_match([path, nx.to_numpy_array(path)], [path, path]).score == 16


@pytest.mark.parametrize("graph", [nx.random_regular_graph(3, 200, seed=1), nx.path_graph(400)])
def test_a_copy_whose_nodes_look_alike_is_matched_whole(graph):
    found = qaptain.graph_match(graph, graph, seed=1)
    assert (found.edges_kept, found.optimal) == (1, True)


def test_a_huge_term_makes_no_match_optimal():
    a, b = (nx.to_numpy_array(nx.random_regular_graph(3, 200, seed=seed)) for seed in (1, 2))
    a[0, 0] = b[0, 0] = 1e8
    found = qaptain.graph_match(a, b, iterations=5, seed=1)
    assert (found.optimal, found.stop_reason, found.assignment[0]) == (False, "iterations", 0)


def test_ties_do_not_follow_the_numbering():
    stars = nx.disjoint_union_all([nx.star_graph(20)] * 10)
    found = qaptain.graph_match(stars, stars, seed=1)
    assert found.optimal
    assert (found.assignment == np.arange(210)).mean() < 0.2


def test_a_seed_repeats_a_search_and_a_callback_stops_it():
    a, b, _ = correlated_graphs(300, kept=0.7)
    runs = [qaptain.graph_match(a, b, iterations=8, seed=5, workers=2) for _ in range(2)]
    assert runs[0].mapping == runs[1].mapping
    assert (runs[0].stop_reason, runs[0].optimal) == ("iterations", False)
    assert qaptain.graph_match(a, b, callback=lambda now: True).stop_reason == "callback"


@pytest.mark.parametrize(
    ("n", "iterations", "workers"), [(600, 120, 2), (60, 70, 2), (60, None, 1)]
)
def test_a_search_that_is_stopped_again_and_again_ends_as_an_unbroken_one(
    n, iterations, workers, tmp_path
):
    """At n = 60 there are two stages, and with no limit the first ends on a stall."""
    a, b, _ = correlated_graphs(n, kept=0.7, degree=6)
    options = {"iterations": iterations, "workers": workers}
    whole = qaptain.graph_match(a, b, seed=1, **options)
    options["checkpoint"], runs = tmp_path / "match.ckpt", []
    while not runs or runs[-1].stop_reason == "callback":
        done = runs[-1].iterations if runs else 0
        stop = (lambda now, done=done: now.iterations > done) if len(runs) < 14 else None
        runs.append(qaptain.graph_match(a, b, seed=None if runs else 1, callback=stop, **options))
    assert len(runs) > 5
    assert (runs[-1].mapping, runs[-1].iterations) == (whole.mapping, whole.iterations)
    assert runs[-1].stop_reason == whole.stop_reason


def test_a_checkpoint_belongs_to_its_graphs_and_its_seed(cli, tmp_path):
    a, b, _ = correlated_graphs(200, kept=0.7)
    for name, graph in ("a.csv", a), ("b.csv", b):
        np.savetxt(
            name, np.argwhere(np.triu(graph.toarray())), "%d", ",", header="from,to", comments=""
        )
    match = "match", "a.csv", "b.csv", "--checkpoint", "m.ckpt", "--json", "--iterations"
    first, second = cli(*match, 3).json(), cli(*match, 9).json()
    assert (second["seed"], second["iterations"]) == (first["seed"], 9)
    assert second["score"] >= first["score"]
    assert "with seed" in cli(*match, 9, "--seed", first["seed"] + 1).err
    assert "another problem" in cli("match", "b.csv", "a.csv", "--checkpoint", "m.ckpt").err


def test_no_time_gives_a_valid_match_and_a_warning():
    a, b, _ = correlated_graphs(20_000)
    with pytest.warns(qaptain.QaptainWarning, match="No search was made"):
        found = qaptain.graph_match(a, b, {3: 4}, time_limit=1e-4)
    assert (sorted(found.assignment), found.assignment[3]) == (list(range(20_000)), 4)


PATH = nx.path_graph("abc")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((PATH, PATH, {"q": "a"}), '"q"'),
        ((PATH, PATH, [("a", "b"), ("c", "b")]), "only once"),
        ((PATH, PATH, ["ab"]), "must hold pairs"),
        ((np.eye(3), np.eye(3), {0: 3}), "3"),
        ((np.array([[0, np.nan], [0, 0]]), PATH), "NaN"),
        ((PATH, sparse.csr_array([[0, np.inf], [0, 0]])), "inf"),
        ((PATH, PATH, None, np.ones((3, 2))), "must be 3 x 3"),
        ((PATH, PATH, None, np.full((3, 3), np.nan)), "NaN"),
        ((np.ones((5, 2)), PATH), "must be square"),
        (([PATH, PATH], PATH), "2 layers"),
        ((nx.Graph(), PATH), "no nodes"),
        ((sparse.coo_array((2 * 10**6,) * 2), PATH), "past the limit"),
    ],
)
def test_bad_input_is_named(arguments, words):
    with pytest.raises(qaptain.InputError, match=words):
        qaptain.graph_match(*arguments)


@pytest.mark.parametrize(
    ("n", "weight", "unit"),
    [(30, 1e-19, 1), (30, 1e-30, 1.0), (30, 1e-170, 1), (30, 1, 1e60), (200, 1e-170, 1)],
)
@pytest.mark.filterwarnings("error")
def test_similarities_decide_beside_far_smaller_weights(n, weight, unit):
    a, b, _ = correlated_graphs(n)
    similarity = np.random.default_rng(0).integers(1, 1000, (n, n)) * unit
    found = qaptain.graph_match(a * weight, b * weight, None, similarity, seed=1, workers=1)
    best = similarity[linear_sum_assignment(similarity, maximize=True)].sum()
    assert found.score == pytest.approx(best, rel=1e-12)
