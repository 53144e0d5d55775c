"""One problem, saved in the ways that users save it."""

import csv
import io
import json

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
import xlwt

import qaptain

NAMES = ["Café", "X-ray", "Waiting room", "Lab"]
FLOW = [[0, 1200.5, 3, 0], [7, 0, 0, 2], [0, 5, 0, 11], [4, 0, 9, 0]]
ROWS = [["", *NAMES], *([name, *row] for name, row in zip(NAMES, FLOW, strict=True))]
EDGES = [[NAMES[i], NAMES[j], FLOW[i][j]] for i, j in np.argwhere(FLOW)]


def text(rows, separator=",", number=str, **options):
    stream = io.StringIO()
    cells = ([cell if isinstance(cell, str) else number(cell) for cell in row] for row in rows)
    csv.writer(stream, delimiter=separator, **options).writerows(cells)
    return stream.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, role="flow", name="table.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        (tmp_path / "pair.csv").write_text("from,to\na,b\n")
        others = {"grid": "2x3"} if role == "flow" else {"flow": tmp_path / "pair.csv"}
        return qaptain.read(**others | {role: tmp_path / name} | options)

    return read


def assert_the_flow(problem):
    order = [problem.facilities.index(name) for name in NAMES]
    assert problem.flow[np.ix_(order, order)].tolist() == FLOW
    assert len(problem.facilities) == 4


@pytest.mark.parametrize("rows", [ROWS, EDGES, [["From", "To", "Trips"], *EDGES]])
@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman"]
)
def test_encodings_and_separators(read, rows, separator, encoding):
    assert_the_flow(read(text(rows, separator).encode(encoding)))


def german(value):
    return f"{value:,}".translate(str.maketrans(",.", ".,"))


TOTALS = [
    [*ROWS[0], "Total"],
    *([*row, sum(row[1:])] for row in ROWS[1:]),
    ["Total", *np.sum(FLOW, 0), np.sum(FLOW)],
]


@pytest.mark.parametrize(
    "content",
    [
        text(ROWS, ";", german),
        text(ROWS, number="{:,}".format),
        text(ROWS, number="${:,.2f}".format),
        text(ROWS, number=lambda x: f"{x:,}".replace(",", "\u00a0")),
        text(ROWS, number=lambda x: str(x or "")),
        text(ROWS, number=lambda x: f" {x or '-'} "),
        text(ROWS, quoting=csv.QUOTE_ALL, lineterminator="\r"),
        text([["Trips a day, 2026"], [], *ROWS, [], ["Counted in May"]]),
        text([[""] * 7, *(["", *row, ""] for row in ROWS), [""] * 7]),
        text([[row[0], *row[:0:-1]] for row in ROWS]),
        text([[name.upper() for name in ROWS[0]], *ROWS[1:]]),
        text(TOTALS),
        text([["from", "to", 2026], *EDGES]),
        text([row[::-1] for row in ROWS]),
        text([[*row, note] for row, note in zip(ROWS, ["Notes", "", "busy", "", ""], strict=True)]),
        f"```csv\n{text(EDGES)}```\n",
        "sep=;\n" + text(ROWS, ";"),
        text([["Trips"], ["weight", "target", "source"], *(edge[::-1] for edge in EDGES)]),
        text([["from", "to", "n"], *([a, b, part] for a, b, x in EDGES for part in (1, x - 1))]),
    ],
)
def test_spellings_and_layouts(read, content):
    assert_the_flow(read(content))


@pytest.mark.parametrize("orient", ["index", "split"])
def test_json_as_pandas_writes_it(read, orient):
    assert_the_flow(read(pd.DataFrame(FLOW, NAMES, NAMES).to_json(orient=orient), name="flow.json"))


def test_json_records_and_a_whole_problem(read, tmp_path):
    records = [dict(zip(("from", "to", "flow"), edge, strict=True)) for edge in EDGES]
    assert_the_flow(read(json.dumps(records), name="flow.json"))
    (tmp_path / "all.json").write_text(
        json.dumps({"flow": FLOW, "distance": FLOW, "facilities": NAMES})
    )
    assert_the_flow(qaptain.read(tmp_path / "all.json"))


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_workbooks(tmp_path, suffix):
    path = tmp_path / f"book.{suffix}"
    sheets = {
        "About": [["A note"]],
        "Flow": ROWS,
        "Flow staff": EDGES,
        "Rooms": [["name", "x", "y"], *([101 + k, k, 0] for k in range(5))],
        "Fixed": [["Lab", 103]],
    }
    if suffix == "xls":
        book = xlwt.Workbook()
        for title, rows in sheets.items():
            sheet = book.add_sheet(title)
            for i, row in enumerate(rows):
                for j, cell in enumerate(row):
                    sheet.write(i, j, cell)
        book.save(path)
    else:
        with pd.ExcelWriter(path) as writer:
            for title, rows in sheets.items():
                pd.DataFrame(rows).to_excel(writer, sheet_name=title, header=False, index=False)
    whole = qaptain.read(path)
    assert (whole.objectives, whole.flow.tolist()) == (("Flow", "staff"), [FLOW, FLOW])
    assert qaptain.solve_pareto(whole).pick().location_of["Lab"] == "103"
    assert_the_flow(qaptain.read(flow=f"{path}#flow STAFF", grid="2x2"))


def test_an_error_value_in_a_workbook_is_not_a_blank(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet("Flow")
        for i, row in enumerate(ROWS):
            sheet.write_row(i, 0, row)
        sheet.write_formula("C2", "=1/0", None, "#DIV/0!")
    with pytest.raises(qaptain.InputError, match=r"sheet Flow, cell C2.*#DIV/0!"):
        qaptain.read(tmp_path / "book.xlsx", grid="2x2")


def test_tables_without_names(read, tmp_path):
    assert read(text(FLOW)).flow.tolist() == FLOW
    assert read(text(FLOW, " "), name="flow.txt").flow.tolist() == FLOW
    np.save(tmp_path / "flow.npy", FLOW)
    assert qaptain.read(flow=tmp_path / "flow.npy", grid=(2, 2)).flow.tolist() == FLOW


def test_a_relationship_chart_counts_each_pair_once(read):
    chart = ",p,q,r\np,,A,x\nq,A,,O\nr,X,O,\n"
    assert read(chart).flow.tolist() == [[0, 4, -1], [0, 0, 1], [0, 0, 0]]
    assert read(chart, ratings={"a": 16}).flow[0, 1] == 16


def test_distances_are_mirrored_and_junk_on_the_diagonal_is_ignored(read):
    expected = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
    for content in ",r,s,t\nr,x,1,2\ns,,inf,3\nt,,,-\n", "from,to,m\nr,s,1\nr,t,2\nt,s,3\n":
        assert read(content, "distance").distance.tolist() == expected


@pytest.mark.parametrize(("metric", "expected"), [(None, 7), ("euclidean", 5), ("Chebyshev", 4)])
def test_metrics(read, metric, expected):
    assert (
        read("Y (m),room,X (m)\n0,r,0\n3,s,4\n", "coordinates", metric=metric).distance[0, 1]
        == expected
    )


def test_a_row_of_totals_is_no_location(read):
    assert read("name,x,y\nr,0,0\ns,1,2\nTotal,1,2\n", "coordinates").locations == ("r", "s")


def test_names_that_look_like_a_slip_get_a_warning(read, caplog):
    read("from,to\nLab,Ward\nLab.,Ward\n")
    assert '"Lab", "Lab." count as two names' in caplog.text


def test_great_circles(read):
    problem = read("city,lon,lat\nPole,0,90\nQuito,-78,0\n", "coordinates")
    assert problem.distance[0, 1] == pytest.approx(10_007.5, abs=0.1)


@pytest.mark.parametrize(
    ("role", "content", "message"),
    [
        ("flow", "", "table.csv is empty"),
        ("flow", b"\x89PNG\r\n\x1a\n\0\0\0\r", "not a text file|not text"),
        ("flow", ";a;b\na;0;1,234\nb;5;0\n", r"cell C2.*1\.234 or 1234.*--decimal"),
        ("flow", ",a,b\na,0,lots\nb,5,0\n", 'row 2, cell C2: "lots" is not a number'),
        (
            "flow",
            ",Lab,Ward,Hall\nLab,0,1,1\nWardd,5,0,1\nHall,1,1,0",
            'row 3.*"Wardd".*Did you mean "Ward"',
        ),
        ("flow", "from,to,staff,goods\na,b,1,2\n", "several columns.*#from,to,staff"),
        ("flow", text(EDGES).encode() + b"Lab,W\xe4rd,1", "line 9: a byte is not UTF-8"),
        ("flow", ",p,q\np,,A\nq,E,\n", "rated E here, but A"),
        (
            "distance",
            "from,to,m\n" + "".join(f"a{k},b{k},1\n" for k in range(5001)),
            "limit of 10,000",
        ),
        ("distance", ",r,s,t\nr,0,1,\ns,1,0,3\nt,,3,0\n", 'no distance between "r" and "t"'),
        ("coordinates", "name,x,y\nr,0,0\ns,1,\n", "cell C3: a coordinate is missing"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_what_cannot_be_read_is_named(read, role, content, message):
    with pytest.raises(qaptain.InputError, match=message):
        read(content, role)


def test_the_decimal_mark_can_be_stated(read):
    content = ";a;b\na;0;1,234\nb;5;0\n"
    assert [read(content, decimal=mark).flow[0, 1] for mark in ("point", "comma")] == [1234, 1.234]


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize(
    "names",
    [["1", "2", "3", "4", "5"], ["A", "E", "I", "x", "b"], ["101", "Lab", "7", "Ward", "to"]],
)
def test_a_list_is_never_taken_for_a_matrix(read, names, header):
    rng = np.random.default_rng(0)
    for count in [1, 2, 4, 5, 8] * 12:
        edges = [
            [*map(str, rng.choice(names, 2, replace=False)), int(rng.integers(1, 8))]
            for _ in range(count)
        ]
        try:
            problem = read(text([["from", "to", "n"]] * header + edges))
        except qaptain.InputError:
            assert not header
            continue
        assert set(problem.facilities) == {name for edge in edges for name in edge[:2]}, edges
        assert problem.flow.sum() == sum(edge[2] for edge in edges), edges


def test_a_json_key_of_another_kind_is_never_ignored(tmp_path):
    points = [[0, 0], [3, 4], [6, 8], [9, 12]]
    stated = {"flow": FLOW, "coordinates": points, "metric": "euclidean"}
    (tmp_path / "all.json").write_text(json.dumps(stated))
    with pytest.raises(qaptain.InputError, match='"metric" cannot be used'):
        qaptain.read(tmp_path / "all.json")
