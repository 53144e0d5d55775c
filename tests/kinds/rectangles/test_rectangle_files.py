"""The benchmark formats of floors and rows, and that no other format passes for them."""

import csv

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import SHARED, needs_shared

import qaptain
from qaptain.kinds.assignment.files.dat_files import format_instance

HEAD = "3\nratio\nRectilinear\n99.5\n4 2\n"
FULL = HEAD + "full\n1 0 5 0 4 2\n2 1 0 0 2 3\n3 0 0 0 2 0\n"
SPARSE = HEAD + "sparse\n\n1 4 2\n2 2 3\n3 2 0\n\n1 2 5\n2 1 1\n"
ROW = "3\n2 4 6\n0 1 2\n1 0 3\n2 3 0\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text, **keywords):
        (tmp_path / "instance.txt").write_text(text, newline="")
        return qaptain.read(tmp_path / "instance.txt", **keywords)

    return read_text


@pytest.mark.parametrize("text", [FULL, SPARSE, FULL.replace("\n", "\r\n").replace(" ", "\t")])
def test_every_flow_of_a_floor_counts(read, text):
    floor, boxes = read(text), [(0, 0, 2, 2), (2, 0, 1, 2), (3, 0, 1, 2)]
    assert (floor.cost(boxes), floor.breaches(boxes), floor.dummies) == (6 * 1.5, [], [2])
    assert floor.max_aspect.tolist() == [2, 3, 0]


def test_side_is_the_least_side(read):
    floor = read(
        FULL.replace("ratio", "side").replace("Rectilinear", "Euclidean").replace("2 3\n", "2 1\n")
    )
    assert (floor.min_side.tolist(), floor.max_aspect.any(), floor.metric) == (
        [2, 1, 0],
        False,
        "euclidean",
    )


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (ROW, 1),
        (ROW.replace(" ", ","), 1),
        ("2\n" + ROW, 2),
        ("3\n" + ROW, 3),
        ("3\n2 4 6\n0 1 2\n0 0 3\n0 0 0\n", 1),
        ("3\n2 4 6\n0 0 0\n1 0 0\n2 3 0\n", 1),
    ],
)
def test_each_pair_of_a_row_counts_once(read, text, rows):
    line = read(text)
    assert (line.rows, line.cost([(0, 0, 2, 1), (2, 0, 4, 1), (6, 0, 6, 1)])) == (rows, 3 + 16 + 15)
    assert read(text, rows=4).rows == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (FULL[:-4], "cut off"),
        (SPARSE[:-2], "cut off"),
        (SPARSE + "1 4 2\n", "names department 4"),
        (FULL.replace("\n2 1", "\n7 1"), "has the number 7"),
        (FULL.replace("full", "dense"), "full or sparse"),
        ("501" + FULL[1:], "1 to 500"),
        ("2\n" + ROW[:-6], "3 machines in 2 rows"),
        ("3\n1 2 3\n4 5 6\n7 8 9\n1 2 3\n", "cut off"),
    ],
)
def test_a_damaged_file_is_refused(read, text, message):
    with pytest.raises(qaptain.InputError, match=message):
        read(text)


@given(st.integers(1, 9), st.integers(0, 999), st.sampled_from(["", "7\n"]), st.sampled_from(" \n"))
def test_qaplib_is_never_taken_for_rows(tmp_path_factory, n, seed, optimum, gap):
    flow, distance = np.random.default_rng(seed).integers(1, 10, (2, n, n))
    path = tmp_path_factory.mktemp("qaplib") / "any.txt"
    path.write_text(format_instance([flow], distance).replace(" ", gap) + optimum)
    assert qaptain.read(path).distance.tolist() == distance.tolist()


def test_compare_refuses_them(cli, tmp_path):
    (tmp_path / "row.txt").write_text(ROW)
    ran = cli("compare", "row.txt", "--iterations", 1, "-o", "study")
    assert (ran.status, "qaptain solve" in ran.err) == (2, True)


@needs_shared
@pytest.mark.parametrize("folder", ["areas", "rows"])
def test_the_public_files_open(folder):
    with (SHARED / "data" / folder / "best.csv").open() as stream:
        for row in csv.DictReader(stream):
            problem = qaptain.read(SHARED / "data" / folder / f"{row['name']}.txt")
            sides = [side for side in ("width", "height", "rows") if side in row]
            assert [getattr(problem, side) for side in sides] == [float(row[x]) for x in sides]
            assert len(problem.facilities) == int(row["n"])


@needs_shared
@pytest.mark.parametrize(("name", "optimum"), [("S11", 6933.5), ("P15", 6305)])
def test_a_row_has_its_published_optimum(cli, name, optimum):
    assert cli("solve", SHARED / "data/rows" / f"{name}.txt", "--json").json()["cost"] == optimum
