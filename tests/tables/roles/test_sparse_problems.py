"""Reading problems that are too large for whole matrices, or just large enough to be sparse."""

import json
from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.io import mmwrite

import qaptain
from qaptain import InputError, distances
from qaptain.tables.records import groups

LARGE = 12_000


def ring(n):
    """Return rows of from, to and value, in which each name leads to the next."""
    return [[f"n{k}", f"n{(k + 1) % n}", 1 + k % 7] for k in range(n)]


def write(path, header, rows):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
    return path


def flows_of(problem, m=0):
    listed, names = sparse.coo_array(problem.cost_functions[m].given_flow), problem.facilities
    rows = zip(listed.row.tolist(), listed.col.tolist(), listed.data.tolist(), strict=True)
    return {(names[i], names[j]): value for i, j, value in rows}


def nested(rows):
    return {a: {b: value} for a, b, value in rows}


def as_json(folder, data):
    (folder / "flow.json").write_text(json.dumps(data))
    return folder / "flow.json"


def as_parquet(folder, rows):
    pd.DataFrame(rows, columns=["from", "to", "value"]).to_parquet(folder / "flow.parquet")
    return folder / "flow.parquet"


FORMS = {
    "csv": lambda folder, rows: {"flow": write(folder / "flow.csv", "from,to,value", rows)},
    "frame": lambda _, rows: {"flow": pd.DataFrame(rows, columns=["from", "to", "value"])},
    "parquet": lambda folder, rows: {"flow": as_parquet(folder, rows)},
    "json": lambda folder, rows: {"flow": as_json(folder, [["from", "to", "value"], *rows])},
    "mapping": lambda folder, rows: {"flow": as_json(folder, nested(rows))},
    "routes": lambda _, rows: {
        "routes": [["volume", "route"], *([value, f"{a} > {b}"] for a, b, value in rows)]
    },
    "log": lambda _, rows: {
        "routes": [
            ["case", "station", "step", "volume"],
            *([f"c{row[0]}", row[k], k + 1, row[2]] for row in rows for k in (1, 0)),
        ]
    },
    "rates": lambda _, rows: {
        "flow": [["from", "to", "value"], *([a, b, 2] for a, b, _ in rows)],
        "unit_cost": [["from", "to", "rate"], *([a, b, x / 2] for a, b, x in rows[::-1])],
    },
}


@pytest.mark.parametrize("n", [450, LARGE])
@pytest.mark.parametrize("form", FORMS)
def test_every_source_of_flows_stays_sparse(form, n, tmp_path):
    problem = qaptain.read(**FORMS[form](tmp_path, ring(n)), grid=n)
    assert flows_of(problem) == {(a, b): value for a, b, value in ring(n)}
    assert sparse.issparse(problem.cost_functions[0].given_flow)
    assert isinstance(problem.flow, np.ndarray) == isinstance(problem.distance, np.ndarray)
    assert isinstance(problem.flow, np.ndarray) == (n < LARGE)


def test_a_mapping_of_mappings_stays_sparse_in_python():
    problem = qaptain.Problem(nested(ring(LARGE)), distances.grid(LARGE))
    assert flows_of(problem) == {(a, b): value for a, b, value in ring(LARGE)}
    with pytest.raises(InputError, match='row "n3", column "n9": "x"'):
        qaptain.Problem(nested(ring(500)) | {"n3": {"n9": "x"}}, distances.grid(500))


def test_a_long_mapping_keeps_its_names_apart(tmp_path):
    data = nested(ring(1100)) | {"N100": {"N100": 3}, "alone": {}}
    problem = qaptain.read(flow=as_json(tmp_path, data), grid=1200)
    assert problem.facilities == tuple(data)
    assert flows_of(problem)["N100", "N100"] == 3


def test_repeats_add_up_in_the_order_of_the_file():
    values = np.random.default_rng(0).random(200).tolist()
    rows = [
        ["from", "to", "value"],
        *ring(450),
        *(["n0", f"n{5 + k % 2}", x] for k, x in enumerate(values)),
    ]
    assert flows_of(qaptain.read(flow=rows, grid=450))["n0", "n5"] == np.cumsum(values[::2])[-1]


def test_groups_count_their_pairs_a_part_at_a_time(monkeypatch):
    monkeypatch.setattr(groups, "_PAIRS_AT_A_TIME", 500)
    orders = [
        [f"n{k}" for k in row] for row in np.random.default_rng(0).integers(600, size=(400, 5))
    ]
    rows = [["order", "item"], *([f"o{k}", x] for k, own in enumerate(orders) for x in own)]
    pairs = Counter(pair for own in orders for pair in combinations(sorted(set(own)), 2))
    assert flows_of(qaptain.read(groups=rows, grid=600)) == pairs
    monkeypatch.setattr(groups, "MAX_FLOWS", len(pairs) - 1)
    with pytest.raises(InputError, match="more pairs than the limit"):
        qaptain.read(groups=rows, grid=600)


def test_a_rate_of_0_is_not_a_missing_one():
    flow, rates = [["from", "to", "value"], *ring(450)], [["from", "to", "rate"], *ring(450)]
    rates[1][2] = 0
    assert ("n0", "n1") not in flows_of(qaptain.read(flow=flow, unit_cost=rates, grid=450))
    with pytest.raises(InputError, match='no unit cost from "n449" to "n0"'):
        qaptain.read(flow=flow, unit_cost=rates[:-1], grid=450)


def test_several_flows_and_a_table_share_their_names():
    one, two = ring(LARGE), [["extra", "n7", 4], ["n3", "n2", 5]]
    flows = {name: [["from", "to", "value"], *rows] for name, rows in (("a", one), ("b", two))}
    with pytest.warns(qaptain.ReadingWarning, match='no flow: "idle"'):
        problem = qaptain.read(flow=flows, facilities=["n0", "idle"], grid=LARGE + 2)
    assert problem.facilities[-2:] == ("extra", "idle")
    for m, rows in enumerate((one, two)):
        assert flows_of(problem, m) == {(a, b): value for a, b, value in rows}


def test_rows_take_a_long_list_as_an_array():
    lengths = [["name", "length"], *([f"n{k}", 2] for k in range(451))]
    problem = qaptain.read(flow=[["from", "to", "value"], *ring(450)], facilities=lengths, rows=1)
    assert (problem.flow.shape, problem.flow[449, 0]) == ((451, 451), 2)


@pytest.mark.parametrize("n", [6, LARGE])
@pytest.mark.parametrize("name", ["general.mtx", "symmetric.mtx", "flow.npz"])
def test_sparse_files_are_flows_numbered_from_1(name, n, tmp_path):
    flow = sparse.coo_array(([2.0, 5.0], ([1, n - 1], [0, 2])), (n, n))
    flow = flow + flow.T if name == "symmetric.mtx" else flow
    if name.endswith(".npz"):
        sparse.save_npz(tmp_path / name, flow)
    else:
        mmwrite(tmp_path / name, flow, symmetry=name[:-4])
    problem, expected = (
        qaptain.read(flow=tmp_path / name, grid=n),
        {("2", "1"): 2, (str(n), "3"): 5},
    )
    if name == "symmetric.mtx":
        expected |= {(b, a): value for (a, b), value in expected.items()}
    assert flows_of(problem) == expected
    assert type(problem.cost(np.arange(n))) is int


def test_bad_sparse_files_are_named(tmp_path):
    head = "%%MatrixMarket matrix coordinate real general\n"
    for text, message in (
        ("3 4 1\n1 2 5\n", "must be square"),
        ("3 3 1\n1 2 5,5\n", "line 3"),
        ("3 3 2\n1 2 5\n", "cannot be read as Matrix Market"),
        ("5000000 5000000 1\n1 2 5\n", "limit of 4,000,000"),
    ):
        (tmp_path / "bad.mtx").write_text(head + text)
        with pytest.raises(InputError, match=message):
            qaptain.read(flow=tmp_path / "bad.mtx", grid=4)
    (tmp_path / "bad.mtx").write_text(f"Exported on Monday\n{head}3 3 1\n1 2 5\n")
    with pytest.raises(InputError, match="cannot be read as Matrix Market"):
        qaptain.read(flow=tmp_path / "bad.mtx", grid=4)
    outside = {"format": "csr", "shape": (2, 2), "data": [1], "indices": [9], "indptr": [0, 1, 1]}
    for arrays in {"flow": np.eye(3)}, outside:
        np.savez(tmp_path / "bad.npz", **arrays)
        with pytest.raises(InputError, match="damaged, or holds no sparse matrix"):
            qaptain.read(flow=tmp_path / "bad.npz", grid=4)


PAIR = [["from", "to", "value"], ["Saw", "Mill", 3]]


@pytest.mark.parametrize(
    ("key", "spellings", "rule", "last"),
    [
        ("grid", ["7", 7, [7]], distances.grid(7), "7"),
        ("grid", ["2x3", (2, 3)], distances.grid(2, 3), "R2C3"),
        ("grid", ["2 X 3 x 4"], distances.grid(2, 3, 4), "1_2_3"),
        ("torus", ["4x5", [4, 5]], distances.torus(4, 5), "3_4"),
        (
            "hierarchy",
            ["2x3=9,1.5", ([2, 3], [9, 1.5])],
            distances.hierarchy([2, 3], [9, 1.5]),
            "1_2",
        ),
    ],
)
def test_a_few_numbers_state_the_locations(key, spellings, rule, last, tmp_path):
    for given in spellings:
        filed = as_json(tmp_path, {"flow": PAIR, key: given})
        for problem in qaptain.read(flow=PAIR, **{key: given}), qaptain.read(filed):
            np.testing.assert_array_equal(problem.distance, rule)
            assert problem.locations[-1] == last
    np.testing.assert_array_equal(qaptain.read(flow=PAIR, distance=rule).distance, rule)


def test_json_names_the_cells_of_a_rule_and_a_flag_replaces_it(tmp_path):
    filed = as_json(tmp_path, {"flow": PAIR, "hierarchy": "2x2=9,1", "locations": list("abcd")})
    assert qaptain.read(filed).cost({"Saw": "b", "Mill": "c"}) == 27
    assert qaptain.read(filed, grid="1x2").locations == ("R1C1", "R1C2")
    with pytest.raises(InputError, match="grid and torus"):
        qaptain.read(as_json(tmp_path, {"flow": PAIR, "grid": 4, "torus": 4}))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"grid": "4x"}, "such as 4x5"),
        ({"torus": "4x4=1"}, "such as 16x16x16"),
        ({"hierarchy": "4x4"}, "such as 16x16x16=100,10,1"),
        ({"hierarchy": "4x4=1"}, "2 levels but 1 distance"),
        ({"hierarchy": "4x4=far,1"}, '"far" is not a number'),
        ({"torus": "4x4", "metric": "euclidean"}, "--metric does not go with --torus"),
        ({"torus": "4x4", "grid": "4x4"}, "in one way"),
        ({"grid": "9999x9999"}, "limit of 4,000,000"),
    ],
)
def test_bad_locations_are_named(given, message):
    with pytest.raises(InputError, match=message):
        qaptain.read(flow=PAIR, **given)


def test_a_hierarchy_that_is_upside_down_is_doubted():
    with pytest.warns(qaptain.ReadingWarning, match="top level comes first"):
        qaptain.read(flow=PAIR, hierarchy="2x2=1,10")


def test_many_coordinates_are_never_a_matrix(tmp_path):
    points = np.random.default_rng(0).integers(1000, size=(LARGE, 2))
    np.save(tmp_path / "xy.npy", points)
    listed = write(tmp_path / "xy.csv", "name,x,y", ([f"s{k}", *xy] for k, xy in enumerate(points)))
    for file in listed, tmp_path / "xy.npy":
        problem = qaptain.read(flow=PAIR, coordinates=file)
        assert problem.cost([5, LARGE - 1]) == 3 * np.abs(points[5] - points[-1]).sum()
        assert isinstance(problem.distance, distances.Distances)


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ({"forbidden": "Saw=1"}, "--forbid"),
        ({"apart": "Saw,Mill"}, "--apart"),
        ({"move_cost": 3}, "--move-cost"),
        (
            {"placement_cost": [["facility", "location", "cost"], ["Saw", "1", 4]]},
            "--placement-cost",
        ),
        ({"facilities": [["name", "size"], ["Saw", 2], ["Mill", 1]], "capacities": 2}, "sizes"),
        ({"facilities": [["name", "needs"], ["Saw", "power"], ["Mill", ""]]}, "needs"),
    ],
)
def test_what_needs_matrices_is_refused_by_name(given, name):
    with pytest.raises(InputError, match=f"12,000 locations.*{name} cannot be used"):
        qaptain.read(flow=PAIR, grid=LARGE, **given)


def test_the_command_prices_a_large_layout_and_names_what_it_breaks(cli, tmp_path):
    write(tmp_path / "flow.csv", "from,to,value", ring(LARGE))
    write(tmp_path / "room.csv", "location,capacity", ([k + 1, 2] for k in range(LARGE // 2)))
    pairs = [[f"n{k}", k // 2 + 1] for k in range(LARGE)]
    write(tmp_path / "layout.csv", "facility,location", pairs[::-1])
    stated = "evaluate", "--flow", "flow.csv", "--grid", LARGE // 2, "--capacities", "room.csv"
    priced = cli(*stated, "--fix", "n9=1", "layout.csv", "--json").json()
    steps = np.abs(np.diff(np.arange(LARGE) // 2, append=0))
    assert priced["cost"] == steps @ [value for _, _, value in ring(LARGE)]
    assert priced["broken"] == ['"n9" is fixed to "1"']
    pairs[7000][0] = "m7000"
    write(tmp_path / "layout.csv", "facility,location", pairs)
    assert (
        'cell A7002: "m7000" is not among the facilities. Did you mean "n7000"'
        in cli(*stated, "layout.csv").err
    )
    as_json(tmp_path, {"flow": PAIR, "grid": LARGE})
    refused = cli("compare", "flow.json", "--method", "tabu", "--iterations", 1, "-o", "study")
    assert (refused.status, "compare, on flow.json, cannot be used" in refused.err) == (2, True)
