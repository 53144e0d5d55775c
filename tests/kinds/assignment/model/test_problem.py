"""What Problem takes, and what it refuses."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from support import Case, matrices, plain_cost

import qaptain
from qaptain import InputError, Problem

FLOW, DISTANCE = matrices("asymmetric", 6, 0)
P = [3, 0, 5, 1, 4, 2]


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        np.matrix,
        sparse.csr_array,
        sparse.coo_matrix,
        pd.DataFrame,
        lambda x: np.repeat(x, 2, axis=1)[:, ::2],
        *(
            lambda x, t=t: x.astype(t)
            for t in ("uint8", "int16", ">i4", "uint64", "float16", "float32", object)
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.filterwarnings("ignore:distance. locations with no edge")
def test_every_form_of_matrix_gives_one_answer(form):
    problem = Problem(form(FLOW * 20), form(DISTANCE * 20))
    assert problem.cost(P) == 400 * plain_cost(FLOW, DISTANCE, P)
    assert qaptain.solve(problem).cost == 400 * Case([FLOW], [DISTANCE]).best()


def test_inputs_are_neither_changed_nor_shared():
    flow, distance = FLOW.copy(), DISTANCE.astype(float)
    problem = Problem(flow, distance)
    qaptain.solve(problem)
    assert np.array_equal(flow, FLOW)
    assert np.array_equal(distance, DISTANCE)
    flow[:] = 0
    assert problem.cost(P) == plain_cost(FLOW, DISTANCE, P)


def test_tables_are_matched_by_name_and_not_by_position():
    names, rooms = list("abcdef"), [f"Room {k}" for k in range(6)]
    flow = pd.DataFrame(FLOW, names, names)
    rent = pd.DataFrame(np.arange(36).reshape(6, 6), names, rooms)
    problem = Problem(
        flow.iloc[:, ::-1].rename(columns=str.upper),
        pd.DataFrame(DISTANCE, rooms, rooms),
        placement_cost=rent.iloc[::-1].rename(columns=lambda name: name.replace(" ", "")).T,
    )
    assert problem.cost(P) == plain_cost(FLOW, DISTANCE, P, rent.to_numpy())
    solution = qaptain.solve(problem)
    assert solution.facilities_at[solution.location_of["c"]] == ["c"]
    assert problem.cost(solution.to_frame()) == problem.cost(solution.location_of) == solution.cost


def test_an_undirected_graph_counts_each_edge_both_ways():
    graph = nx.Graph([("a", "b", {"weight": 3}), ("b", "c")])
    problem = Problem(graph, [[0, 1, 2], [1, 0, 1], [2, 1, 0]])
    assert problem.cost({"a": 0, "b": 2, "c": 1}) == 2 * (3 * 2 + 1 * 1)


def test_costs_are_exact_past_floating_point():
    flow, distance = FLOW * 10**8 + 1, DISTANCE * 10**7 + 1
    cost = Problem(flow, distance).cost(P)
    assert cost == plain_cost(flow, distance, P) > 2**53


def test_data_that_could_overflow_is_searched_in_floating_point_with_a_warning():
    flow, distance = ((matrix + 1) * 10**12 + 1 for matrix in matrices("asymmetric", 10, 0))
    with pytest.warns(qaptain.QaptainWarning, match="overflow int64"):
        solution = qaptain.solve(Problem(flow, distance))
    assert solution.cost == plain_cost(flow, distance, solution.assignment) > 2**64
    assert not solution.optimal


@pytest.mark.parametrize("n", [0, 1, 2])
@pytest.mark.parametrize("method", qaptain.methods.SINGLE)
def test_the_smallest_sizes(n, method):
    flow, distance = FLOW[:n, :n], DISTANCE[:n, :n]
    best = min(plain_cost(flow, distance, list(range(n))[::step]) for step in (1, -1))
    assert qaptain.solve(Problem(flow, distance), method=method).cost == best
    assert qaptain.solve_pareto(Problem([flow, flow], distance)).costs.tolist() == [[best, best]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"flow": [[0, 1], [2]]}, "same length"),
        ({"flow": FLOW[:5]}, "square"),
        ({"flow": np.where(FLOW == 4, np.nan, FLOW)}, r"row \d, column \d: the value is NaN"),
        ({"flow": [[0, "x"], [1, 0]]}, 'row 0, column 1: "x"'),
        ({"flow": [FLOW, FLOW[:5, :5]]}, "6 x 6.*5 x 5"),
        ({"flow": [FLOW] * 11}, "1 to 10"),
        ({"flow": sparse.eye_array(4_000_001)}, "limit of 4,000,000"),
        ({"distance": sparse.eye_array(10_001)}, "limit of 10,000"),
        ({"distance": DISTANCE[:5, :5]}, "6 facilities but only 5 locations"),
        ({"fixed": {0: 1, 2: 1}}, '"0", "2" on location "1"'),
        ({"fixed": {0: 1}, "forbidden": [(0, 1)]}, "both fixed to and forbidden"),
        ({"forbidden": [(i, k) for i in (1, 4) for k in range(5)]}, 'only 1 place.*"1", "4"'),
        ({"facilities": list("abcdea")}, '"a" stands twice'),
        ({"facilities": ["Lab", *"bcdef"], "fixed": {"Labb": 0}}, 'Did you mean "Lab"'),
        ({"capacities": [1, 1, 1, 1, 1, -1]}, "capacity"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Problem(**{"flow": FLOW, "distance": DISTANCE} | arguments)


@pytest.mark.parametrize("form", [nx.Graph, nx.to_scipy_sparse_array])
@pytest.mark.parametrize("make", [Problem, lambda *x: qaptain.read(flow=x[0], distance=x[1])])
def test_an_adjacency_is_no_table_of_distances(form, make):
    with pytest.warns(qaptain.QaptainWarning, match="no edge between them") as caught:
        make(FLOW, form(nx.path_graph(6)))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "graph", [nx.path_graph([3, 1, 2, 0, 5, 4]), nx.cycle_graph("abcdef"), nx.grid_2d_graph(2, 3)]
)
@pytest.mark.parametrize("make", [Problem, lambda *x: qaptain.read(flow=x[0], distance=x[1])])
@pytest.mark.filterwarnings("error")
def test_a_mapping_of_mappings_is_a_matrix(graph, make):
    flow = {"Saw": {"Mill": 9, "Paint": 2}, "Paint": {"Saw": 1, "Pack": 4}}
    problem = make(flow, dict(nx.shortest_path_length(graph)))
    who = ["Saw", "Paint", "Mill", "Pack"]
    matrix = np.array([[flow.get(one, {}).get(two, 0) for two in who] for one in who])
    lengths = nx.floyd_warshall_numpy(graph)
    layout = {name: problem.locations[k] for name, k in zip(who, P, strict=False)}
    assert problem.cost(layout) == plain_cost(matrix, lengths, P[:4])
    assert qaptain.solve(problem).cost == Case([matrix], [lengths]).best()


def test_mappings_serve_in_every_role():
    flows = {"carts": {"a": {"b": 2}}, "people": {"b": {"a": 3}}}
    distance, rent = {"x": {"y": 5}, "y": {"x": 7}}, {"b": {"y": 100}}
    problem = Problem(flows, distance, placement_cost=rent)
    assert problem.objectives == ("carts", "people")
    assert problem.cost({"a": "x", "b": "y"}).tolist() == [110, 121]
    rows = qaptain.RowProblem(flows["carts"], {"a": 1, "b": 3})
    assert (rows.objectives, rows.flow.tolist()) == (("cost",), [[0, 2], [0, 0]])


def test_a_mapping_with_a_gap_or_with_attributes_is_refused():
    with pytest.raises(InputError, match='nothing from "0" to "2"'):
        Problem([[1]], dict(nx.shortest_path_length(nx.Graph([(0, 1), (2, 3)]))))
    with pytest.raises(InputError, match="not a real number"):
        Problem(nx.to_dict_of_dicts(nx.from_numpy_array(FLOW)), DISTANCE)
