"""A table that is given apart stands in for a workbook's own."""

import pytest

import qaptain
from qaptain.report.spreadsheets import format_xlsx


@pytest.mark.parametrize("role", ["flow", "distance"])
def test_a_pick_mends_a_sheet_that_cannot_be_read(role, tmp_path):
    flow = [["from", "to", "trips"], ["A", "B", 3]]
    sheets = {"flow": flow, "distance": [["from", "to", "metres"], ["X", "Y", 5]]}
    sheets[role] = [*sheets[role], ["A", "X", "many"]]
    (book := tmp_path / "book.xlsx").write_bytes(format_xlsx(sheets))
    with pytest.raises(qaptain.InputError, match="C3"):
        qaptain.read(book)
    problem = qaptain.read(book, **{role: f"{book}#{role}#A1:C2"})
    assert problem.cost([0, 1]) == 3 * 5
