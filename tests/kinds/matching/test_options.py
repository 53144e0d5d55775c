"""``start``, ``forbidden``, ``weight``, ``objective`` and ``confidence``."""

import itertools
import json
import pickle
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist
from support import correlated_graphs

import qaptain
from qaptain.engine.loop.main_loop import run_search
from qaptain.engine.loop.settings import Settings
from qaptain.engine.stages import Stage
from qaptain.kinds.matching.formulation import MatchFormulation
from qaptain.kinds.matching.methods.rematching import Rematching
from qaptain.kinds.matching.model.pair import GraphPair
from qaptain.kinds.matching.orientation import Orientation

PATH = nx.path_graph("abc")


def plain_score(a, b, similarity, p, objective):
    nodes = [i for i in range(len(p)) if p[i] >= 0]
    places = [p[i] for i in nodes]
    ours, theirs = a[:, nodes][:, :, nodes], b[:, places][:, :, places]
    if objective == "product":
        return (ours * theirs).sum() + similarity[nodes, places].sum()
    return np.square(ours - theirs).sum() - similarity[nodes, places].sum()


@pytest.mark.parametrize("seed", range(60))
def test_small_graphs_get_the_best_allowed_match(seed):
    rng, objective = np.random.default_rng(seed), ["difference", "difference", "product"][seed % 3]
    n, m, layers = *rng.integers(1, 6, 2).tolist(), rng.integers(1, 3)
    unit = [1, 0.37][rng.integers(2)]

    def table(*shape):
        return unit * rng.integers(-2, 5, shape) * (rng.random(shape) < 0.6)

    a, b = (x + x.mT * rng.integers(2) for x in (table(layers, k, k) for k in (n, m)))
    similarity, banned = table(n, m) * rng.integers(2), rng.random((n, m)) < 0.25 * (seed % 4)
    fixed = {0: 0} if seed % 5 == 0 and not banned[0, 0] else {}
    every = sorted({p[:n] for p in itertools.permutations([*range(m), *[-1] * (n - m)])})
    scores = {
        p: plain_score(a, b, similarity, p, objective)
        for p in every
        if not any(j >= 0 and banned[i, j] for i, j in enumerate(p)) and p[0] == fixed.get(0, p[0])
    }
    start = every[rng.integers(len(every))] if seed % 2 else None
    options = {"forbidden": banned, "objective": objective, "start": start}
    if not scores:
        with pytest.raises(qaptain.InputError, match="forbid less"):
            qaptain.graph_match(a, b, fixed, similarity, **options)
        return
    best = (max if objective == "product" else min)(scores.values())
    found = qaptain.graph_match(a, b, fixed, similarity, seed=1, **options)
    assert found.score == pytest.approx(best) == scores[tuple(found.assignment)]
    assert found.optimal
    assert start not in scores or fixed or found.start_score == pytest.approx(scores[start])

    graphs = GraphPair(a, b, fixed, similarity, **options)  # the search that large graphs get
    assert graphs.sign * (graphs.bound - best) >= -1e-9
    stage = Stage(MatchFormulation(graphs, Orientation(graphs, 1)), Rematching())
    search = run_search(stage, Settings(iterations=8, seed=1, workers=1))
    assert scores[tuple(search.solutions()[0])] == pytest.approx(best)
    assert search.formulation.settled or search.best_user_cost == pytest.approx(best)


@pytest.mark.parametrize(("n", "m"), [(6, 11), (15, 60), (220, 260)])
def test_least_squares_finds_a_subset_of_points_that_the_product_misses(n, m):
    rng = np.random.default_rng(0)
    points, inside = rng.random((m, 2)), rng.permutation(m)[:n]
    graphs, seen = (cdist(points[inside], points[inside]), cdist(points, points)), []
    found = qaptain.graph_match(
        *graphs, objective="difference", seed=1, callback=lambda now: seen.append(now.cost)
    )
    assert (found.assignment.tolist(), found.score, found.optimal) == (inside.tolist(), 0, True)
    assert seen[-1] == pytest.approx(0, abs=1e-6)
    assert (qaptain.graph_match(*graphs, iterations=20, seed=1).assignment != inside).any()


@pytest.mark.parametrize("offset", [10**9, 1e9, 10**15])
def test_no_proof_rests_on_rounded_squares(offset):
    rng = np.random.default_rng(0)
    a, b = (offset + rng.integers(9, size=(1, k, k)) for k in (4, 6))
    nothing = np.zeros((4, 6), int)
    every = itertools.permutations(range(6), 4)
    best = min(plain_score(a, b, nothing, p, "difference") for p in every)
    found = qaptain.graph_match(a, b, objective="difference", seed=1)
    assert found.score == plain_score(a, b, nothing, found.assignment, "difference")
    assert found.score == best or not found.optimal


def test_least_squares_takes_the_most_layers():
    b = np.random.default_rng(0).integers(3, size=(10, 6, 6))
    assert qaptain.graph_match(b[:, :4, :4], b, objective="difference", seed=1).score == 0


def test_forbidden_pairs_are_avoided_in_a_large_pair():
    a, b, truth = correlated_graphs(600)
    found = qaptain.graph_match(a, b, forbidden=list(enumerate(truth[:50])), iterations=20, seed=1)
    right = found.assignment == truth
    assert not right[:50].any() and right[50:].mean() > 0.95


def test_similarities_and_many_bans_make_a_linear_assignment():
    rng = np.random.default_rng(0)
    table, banned = rng.integers(100, size=(170, 160)), rng.random((170, 160)) < 0.9
    graphs = (sparse.csr_array((n, n)) for n in table.shape)
    found = qaptain.graph_match(*graphs, None, table, forbidden=sparse.csr_array(banned), seed=1)
    best = linear_sum_assignment(np.where(banned, -np.inf, table), maximize=True)
    assert found.score == table[best].sum()


def test_a_start_is_never_made_worse_and_a_part_of_one_grows():
    a, b, truth = correlated_graphs(1000, kept=0.72)
    true = a.multiply(b[truth][:, truth]).sum()
    options = {"iterations": 15, "seed": 1, "workers": 1}
    assert qaptain.graph_match(a, b, **options).score < 0.8 * true
    assert qaptain.graph_match(a, b, start=truth, iterations=0).score == true
    whole = qaptain.graph_match(a, b, start=truth, **options)
    assert whole.score >= whole.start_score == true
    assert qaptain.graph_match(a, b, start=whole, **options).start_score == whole.score
    part = qaptain.graph_match(a, b, start=dict(enumerate(truth[:200])), **options)
    assert part.score > 0.97 * true and part.start_score is None


def roads():
    graph = nx.Graph()
    for ends, km, weight in ("ab", 3, 7), ("bc", 0, 1), ("cd", 5, 2):
        graph.add_edge(*ends, km=km, weight=weight)
    return graph


SCORES = [("weight", 2 * (49 + 1 + 4)), ("km", 2 * (9 + 25)), (None, 2 * 3)]


@pytest.mark.parametrize(("weight", "score"), SCORES)
def test_the_weight_is_chosen_by_name(weight, score):
    for graph in roads(), nx.to_pandas_edgelist(roads()):
        assert qaptain.graph_match(graph, graph, weight=weight).score == score
        assert qaptain.graph_match([graph] * 2, [graph] * 2, weight=weight).score == 2 * score
    assert qaptain.graph_match(5 * np.eye(3), np.eye(3), weight=None).score == 3


@pytest.mark.parametrize(("weight", "score"), SCORES)
def test_the_weight_is_chosen_in_every_format(weight, score, cli):
    nx.to_pandas_edgelist(roads()).to_csv("a.csv", index=False)
    nx.write_edgelist(roads(), "a.txt")
    nx.write_graphml(roads(), "a.graphml")
    Path("a.json").write_text(json.dumps(nx.node_link_data(roads(), edges="edges")))
    for name in "a.csv", "a.txt", "a.graphml", "a.json":
        assert cli("match", name, name, "--weight", weight, "--json").json()["score"] == score
        ran = cli("match", name, name, "--weight", "miles")
        assert ran.status == 2 and "miles" in ran.err


def test_a_match_is_improved_from_its_own_files(cli):
    Path("a.csv").write_text("from,to\na,b\nb,c\nc,d\nb,e\n")
    Path("no.csv").write_text("b,b\nb,c\n")
    match = "match", "a.csv", "a.csv", "--seed", 1, "--objective", "difference"
    ran = cli(*match, "--confidence", "-o", "pairs.csv", "-o", "m.json")
    assert "3 of 5 pairs" in ran.out and "confidence" in Path("pairs.csv").read_text("utf-8")
    for name in "pairs.csv", "m.json":
        ran = cli(*match, "--start", name, "--json")
        assert (ran.json()["start_score"], "Warning" in ran.err) == (0, False)
    found = cli(*match, "--start", "m.json", "--forbidden", "no.csv", "--json").json()
    assert found["mapping"]["b"] not in "bc" and (found["score"], found["format"]) == (8, 2)


@pytest.mark.parametrize(
    "option", [{"forbidden": [(0, 1)]}, {"start": {0: 1}}, {"objective": "difference"}]
)
def test_a_checkpoint_belongs_to_its_options(option, tmp_path):
    graphs, limits = correlated_graphs(200, kept=0.7)[:2], {"checkpoint": tmp_path / "m.ckpt"}
    qaptain.graph_match(*graphs, iterations=2, **limits, **option)
    assert qaptain.graph_match(*graphs, iterations=4, **limits, **option).iterations == 4
    with pytest.raises(qaptain.InputError, match="another problem"):
        qaptain.graph_match(*graphs, **limits)


@pytest.mark.parametrize("n", [3, 200])
def test_nodes_that_could_trade_places_are_not_sure_though_the_match_is_proven(n):
    broom = nx.path_graph(n)
    broom.add_edges_from((0, leaf) for leaf in range(n, n + 6))
    found = qaptain.graph_match(broom, broom, {n: n}, seed=1, start=dict(enumerate(broom)))
    assert found.optimal and found.assignment.tolist() == list(broom)
    assert (found.confidence[: n + 1] == 1).all() and found.confidence[n + 1 :].max() < 0.7


def test_unrelated_graphs_give_no_confidence():
    a, b = (correlated_graphs(200, seed=seed)[0] for seed in (1, 2))
    assert qaptain.graph_match(a, b, iterations=4, seed=1, workers=1).confidence.mean() < 0.1


def test_the_confidence_is_saved_once_it_is_known(tmp_path):
    found = qaptain.graph_match(PATH, nx.path_graph(2), seed=1)
    found.save(tmp_path / "m.json")
    with pytest.raises(qaptain.InputError, match="without its confidence"):
        _ = qaptain.load(tmp_path / "m.json").confidence
    assert pickle.loads(pickle.dumps(found)).confidence.tolist() == found.confidence.tolist()
    found.save(tmp_path / "m.json")
    assert qaptain.load(tmp_path / "m.json").confidence.tolist() == found.confidence.tolist()
    assert found.to_frame()["confidence"].tolist() == [*found.confidence[found.assignment >= 0]]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"objective": "diference"}, 'Did you mean "difference"'),
        ({"weight": "km"}, 'no edge of A has the attribute "km"'),
        ({"A": np.eye(3), "weight": "km"}, "A is a matrix"),
        ({"start": [0, 1]}, "each of the 3 nodes"),
        ({"start": [0, 0, 1]}, "only once"),
        ({"start": {"a": "q"}}, 'start, the pair "a" and "q"'),
        ({"start": 3}, "start must hold pairs"),
        ({"forbidden": [("q", "a")]}, '"q"'),
        ({"forbidden": np.ones((2, 3), bool)}, "forbidden is 2 x 3"),
        ({"forbidden": [("a", "b")], "fixed": {"a": "b"}}, "both fixed and forbidden"),
        ({"forbidden": ["aa", "ab"]}, "must hold pairs"),
        ({"forbidden": list(itertools.product("ac", "ab"))}, '"a", "c" of A with 1 node of B'),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(qaptain.InputError, match=words):
        qaptain.graph_match(**{"A": PATH, "B": PATH} | options)


def test_huge_integers_are_not_proven_in_floating_point():
    a = np.array([[0, 2, 3], [2, 0, 0], [3, 0, 0]]) * 10**9
    b = np.array([[0, 3, 1], [3, 0, 1], [1, 1, 0]]) * 10**9
    match = qaptain.graph_match(a, b, similarity={(0, 0): 5}, objective="difference", seed=0)
    assert match.score == 4 * 10**18 - 5 or not match.optimal


def test_least_squares_warns_when_an_offset_hides_the_differences():
    times = np.triu(np.random.default_rng(0).integers(1, 10, (6, 6)) + 1_700_000_000, 1)
    with pytest.warns(qaptain.QaptainWarning, match="subtract it from both"):
        qaptain.graph_match(
            times[:4, :4] + 3 * np.tri(4, k=-1, dtype=int).T, times, objective="difference"
        )


def test_a_match_goes_back_in_as_it_comes_out(cli):
    match = qaptain.graph_match(PATH, PATH, fixed={"a": "c"}, seed=1)
    assert match.confidence.tolist() == [1, 1, 1]
    again = qaptain.graph_match(PATH, PATH, fixed=match.to_frame(), start=list(match.assignment))
    assert again.mapping == match.mapping and again.start_score == match.score
    Path("e.csv").write_text("source,target,km,minutes\na,b,3,4\nb,c,5,6\n")
    words = "match", "e.csv", "e.csv", "--weight", "none", "-o", "z.csv", "--json"
    assert cli(*words).json()["score"] == cli(*words, "--start", "z.csv").json()["score"] == 4


def test_forbidden_takes_any_table_of_booleans():
    mask = [[True, False, False], [False] * 3, [False] * 3]
    for table in mask, pd.DataFrame(mask, list("abc"), list("abc")).iloc[::-1]:
        match = qaptain.graph_match(PATH, PATH, forbidden=table)
        assert match.mapping == {"a": "c", "b": "b", "c": "a"}
