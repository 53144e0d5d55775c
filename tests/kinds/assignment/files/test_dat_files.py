"""The .dat layouts."""

import pytest

import qaptain

A, B, C = "0 1 2\n3 0 4\n5 6 0\n", "0 7 8\n9 0 1\n2 3 0\n", "1 1 1\n2 2 2\n3 3 3\n"
FIRST, SECOND = [[0, 1, 2], [3, 0, 4], [5, 6, 0]], [[0, 7, 8], [9, 0, 1], [2, 3, 0]]


@pytest.fixture
def read(tmp_path):
    def read(content, name="x.dat", **options):
        (tmp_path / name).write_text(content)
        return qaptain.read(tmp_path / name, **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        f"3\n\n{A}\n{B}",
        f"3 99\n{A}{B}",
        f" 3 90 99\n{A}{B}",
        f"3\n{A}{B}99\n",
        f"3\n{A}{B}".replace(" ", "\n"),
        f"3\n{A}{B}".replace("\n", " "),
        f"A title\n3\n{A}{B}".replace("\n", "\r\n"),
    ],
)
def test_qaplib_forms(read, content):
    problem = read(content)
    assert (problem.flow.tolist(), problem.distance.tolist()) == (FIRST, SECOND)


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("facilities = 3 objectives = 2 max_distances = 9", {}),
        ("facilities: 3 objectives: 2", {}),
        ("3", {"name": "KC3-2fl-1.dat"}),
        ("3", {"third_matrix": "flow"}),
    ],
)
def test_the_distances_come_first_when_there_are_several_flows(read, header, options):
    problem = read(f"{header}\n{A}{B}{C}", **options)
    assert (problem.distance.tolist(), problem.flow[0].tolist(), len(problem.flow)) == (
        FIRST,
        SECOND,
        2,
    )


def test_a_third_matrix_may_be_a_linear_cost(read):
    assert read(f"3\n{A}{B}{C}", third_matrix="cost").cost([0, 1, 2]) == 82 + 6


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "x.dat is empty"),
        (f"3\n{A}0 7", "x.dat, line 5.*cut off"),
        (f"3\n{A}{B.replace('9', 'nine')}", 'line 6: "nine"'),
        (f"3\n{A}{B.replace('9', 'nan')}", 'line 6: "nan"'),
        ("10001\n1 2 3", "limit of 10,000"),
        ("-3\n1", "whole number"),
        (f"3\n{A}{B}{C}", "--third-matrix flow"),
        (
            f"facilities = 3 objectives = 3\n{A}{B}{C}",
            "header states 3 facilities and 3 objectives",
        ),
    ],
)
def test_bad_files_are_named(read, content, message):
    with pytest.raises(qaptain.InputError, match=message):
        read(content)
