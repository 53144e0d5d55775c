"""A table that is given apart stands in for a workbook's own."""

import pytest

import qaptain
from qaptain.report.spreadsheets import format_xlsx

TABLES = {
    "flow": [["from", "to", "trips"], ["A", "B", 1], ["B", "A", 2]],
    "distance": [["from", "to", "metres"], ["X", "Y", 5], ["Y", "X", 5]],
    "coordinates": [["name", "x", "y"], ["X", 0, 1], ["Y", 0, 6]],
}


@pytest.mark.parametrize("role", TABLES)
def test_a_pick_mends_a_sheet_that_cannot_be_read(role, tmp_path):
    site = "distance" if role == "flow" else role
    sheets = {name: TABLES[name] for name in ("flow", site)}
    sheets[role] = [*sheets[role], ["Z", TABLES[role][1][1], "many"]]
    (book := tmp_path / "book.xlsx").write_bytes(format_xlsx(sheets))
    with pytest.raises(qaptain.InputError, match="C4"):
        qaptain.read(book)
    problem = qaptain.read(book, **{role: f"{book}#{role}#A1:C3"})
    assert problem.cost([0, 1]) == 3 * 5
