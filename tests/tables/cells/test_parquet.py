"""Parquet files, as pandas and pyarrow write them."""

import datetime
import decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import qaptain
from qaptain.tables.cells.parquet import read_parquet

TRIPS = {"from": ["A", "B"], "to": ["B", "C"], "trips": [5, 7]}
FLOW = [[0, 5, 0], [0, 0, 7], [0, 0, 0]]


def cells_of(frame):
    return read_parquet(frame.to_parquet(), "a.parquet").cells.tolist()


@pytest.fixture
def read(tmp_path):
    def write_and_read(columns, role="flow", **options):
        pq.write_table(pa.table(columns), tmp_path / "a.parquet", **options)
        return qaptain.read(**{role: tmp_path / "a.parquet"}, grid="1x3")

    return write_and_read


UNUSED = {
    "list": pa.array([["x", "y"], None]),
    "lists": pa.array([[["x"], []], [["y", "z"]]]),
    "struct": pa.array([{"a": 1, "b": "x"}, {"a": 2, "b": None}]),
    "map": pa.array([[("a", "x")], []], pa.map_(pa.string(), pa.string())),
    "bytes": pa.array([b"\xff\xfe", b"\x80"]),
    "fixed": pa.array([b"\xff" * 16, b"\x80" * 16], pa.binary(16)),
    "null": pa.nulls(2),
    "far date": pa.array([2**30, 2**30 + 1], pa.date32()),
    "zone": pa.array([1, 2], pa.timestamp("ns", "Nowhere/Land")),
    "duration": pa.array([datetime.timedelta(2), None]),
}


@pytest.mark.parametrize("kind", UNUSED)
def test_an_unused_column_is_harmless(read, kind):
    assert read(TRIPS | {"note": UNUSED[kind]}).flow.tolist() == FLOW


def test_a_column_that_cannot_be_converted_is_refused_where_it_is_used(read):
    with pytest.raises(qaptain.InputError, match='column "to" cannot be read'):
        read(TRIPS | {"to": UNUSED["far date"]})


@pytest.mark.parametrize("encoding", ["PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"])
def test_each_encoding(read, encoding):
    encodings = {"from": encoding, "trips": "DELTA_BINARY_PACKED"}
    problem = read(TRIPS, use_dictionary=["to"], column_encoding=encodings, row_group_size=1)
    assert problem.flow.tolist() == FLOW


@pytest.mark.parametrize("kind", [pa.binary(), pa.large_binary(), pa.binary(1), pa.large_string()])
def test_each_type_of_text(read, kind):
    trips = [decimal.Decimal(5), decimal.Decimal(7)]
    problem = read(TRIPS | {"to": pa.array([b"B", b"C"], kind), "trips": trips})
    assert (problem.facilities, problem.flow.tolist()) == (("A", "B", "C"), FLOW)


def test_a_list_is_a_route(read):
    routes = {"part": ["P", "Q"], "volume": [5, 2], "route": [["A", "B", "C"], ["B", "C"]]}
    assert read(routes, "routes").flow.tolist() == FLOW


@pytest.mark.parametrize(
    ("index", "columns"),
    [
        ([307, 101, 205], [101, 205, 307]),
        (range(1, 4), [3, 1, 2]),
        (range(3), [2, 0, 1]),
        ([3, 0, 1, 2], range(4)),
        ([1, 2, 9], [1, 2, 3]),
    ],
)
def test_whole_numbers_name_the_rows_of_a_matrix(index, columns):
    cells = cells_of(pd.DataFrame(0, index, list(map(str, columns))))
    assert [row[0] for row in cells] == ["", *index]


def test_an_index_with_a_name_or_two_levels_is_kept():
    rooms = pd.DataFrame({"x": [0, 8]}, pd.RangeIndex(101, 105, 2, name="room"))
    assert cells_of(rooms) == [["room", "x"], [101, 0], [103, 8]]
    pairs = pd.DataFrame({"trips": [5, 7]}, pd.MultiIndex.from_tuples([(1, 2), (2, 3)]))
    assert cells_of(pairs) == [["", "", "trips"], [1, 2, 5], [2, 3, 7]]


def test_row_numbers_are_left_out():
    trips = pd.DataFrame(TRIPS)
    for frame in trips, trips[1:], trips.set_axis([9, 2]), trips.set_axis([*"012"], axis=1)[::-1]:
        assert cells_of(frame)[0] == list(frame)
    assert cells_of(pd.DataFrame(0, range(4), [*"1234"]))[0] == [*"1234"]
