"""The order of a log's events, however their times are written."""

import datetime

import openpyxl
import pandas as pd
import pytest
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

import qaptain


def log(times):
    """Two cases visit A, B and C at these times. Their rows are in the order C, A, B."""
    events = [[case, "ABC"[k], times[k]] for case in "kl" for k in (2, 0, 1)]
    return [["case", "station", "time"], *events]


def moves(routes):
    problem = qaptain.read(routes=routes, grid="1x3")
    names = problem.facilities
    return {names[i] + names[j] for i, j in zip(*problem.flow.nonzero(), strict=True)}


@pytest.mark.parametrize(
    "times",
    [
        ("2026-03-02 08:00-18:00", "2026-03-02 09:00-09:30", "2026-03-02 10:00-10:10"),
        ("2026-03-02T08:00:00-11:00:00", "2026-03-02T09:00:00-09:30:00", "2026-03-03"),
        ("8:00 - 18:00", "9:00 \u2013 9:30", "10:00"),
        ("08:00-08:30", "09:00-09:30", "10:00-11:00"),
        ("2026-03-02T10:00-05:00", "2026-03-02T09:00-08:00", "2026-03-02T18:00Z"),
        ("2026-11-01 01:30:00-04:00", "2026-11-01 01:10:00-05:00", "2026-11-01 02:00:00-05:00"),
        ("7:00", "9:10:30", "17:00"),
        ("9:10", "25:00", "100:00"),
        ("23:00:00", "1 day, 2:00:00", "10 days 01:00:00"),
        ("-1 day, 23:00:00", "0:10:00", "1 day, 0:00:00"),
        ("30/03/26", "31/03/26", "01/04/26"),
        ("30.12.25", "02.01.26", "01.02.26"),
        ("26-03-02", "26-03-03", "26-03-04"),
        ("26年3月31日", "26年4月1日", "26年4月2日"),
    ],
)
def test_times_are_put_in_order(times):
    assert moves(log(times)) == {"AB", "BC"}


@pytest.mark.parametrize(
    ("times", "blamed", "doubt"),
    [
        (("2026-02-10", "2026-02-20", "02/03/2026"), "02/03/2026", "day or the month"),
        (("03/02/2026", "2026-02-10", "2026-02-20"), "03/02/2026", "day or the month"),
        (("26-03-30", "26-03-31", "26-04-01"), "26-0", "year first"),
        (("26.03.30", "26.03.31", "26.04.01"), "26.0", "year first"),
        (("26-Mar-30", "26-Mar-31", "26-Apr-01"), "26-", "year first"),
        (("45:10", "59:30", "1:00:05"), "45:10", "minutes and seconds"),
        (("10:10", "20:30", "1:00:05"), "10:10", "minutes and seconds"),
        (("08:00-12:00", "09:00-09:30", "10:00-11:00"), "09:00-09:30", "span of time"),
        (("29/04/26", "30/04/26", "31/04/26"), "31/04/26", "not a time"),
        (("-0:30", "0:10", "0:20"), "-0:30", "not a time"),
    ],
)
def test_the_time_that_is_in_doubt_is_named(times, blamed, doubt):
    with pytest.raises(qaptain.InputError, match=f'"{blamed}.*{doubt}'):
        moves(log(times))


ELAPSED = [datetime.timedelta(hours=hours) for hours in (3, 24, 58)]


@pytest.mark.parametrize(
    ("times", "code"),
    [
        ([datetime.datetime(2026, 3, day, 8) for day in (1, 2, 3)], "h:mm"),
        ([datetime.datetime(2026, 3, 1, hour) for hour in (0, 8, 9)], "d-mmm-yy"),
        ([datetime.time(hour, 5) for hour in (1, 2, 3)], "mm:ss"),
        (ELAPSED, "[hh]:mm:ss"),
    ],
)
@pytest.mark.filterwarnings("error::qaptain.ReadingWarning")
def test_a_sheet_is_sorted_by_what_it_holds_and_not_by_what_it_shows(tmp_path, times, code):
    book = openpyxl.Workbook()
    for row in log(times):
        book.active.append(row)
    for cell in book.active["C"]:
        cell.number_format = code
    book.save(tmp_path / "log.xlsx")
    assert moves(tmp_path / "log.xlsx") == {"AB", "BC"}


def test_elapsed_times_in_other_containers(tmp_path):
    header, *rows = log(ELAPSED)
    pd.DataFrame(rows, columns=header).to_parquet(tmp_path / "log.parquet")
    pd.DataFrame(rows, columns=header).to_csv(tmp_path / "log.csv", index=False)
    book, table = OpenDocumentSpreadsheet(), Table(name="Log")
    for values in log([3, 24, 58]):
        table.addElement(row := TableRow())
        for value in values:
            if isinstance(value, int):
                cell = TableCell(valuetype="time", timevalue=f"PT{value:02}H00M00S")
                value = f"{value % 24}:00"
            else:
                cell = TableCell(valuetype="string")
            cell.addElement(P(text=value))
            row.addElement(cell)
    book.spreadsheet.addElement(table)
    book.save(str(tmp_path / "log.ods"))
    for name in "log.parquet", "log.csv", "log.ods":
        assert moves(tmp_path / name) == {"AB", "BC"}
