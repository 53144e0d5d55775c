"""The workbooks to start from."""

from qaptain.kinds import KINDS
from qaptain.kinds.kind import Kind

_FIRST_NOTES = [
    "How to use this workbook",
    "Replace the example with your own data, then run: qaptain solve THIS_FILE.xlsx -o plan.html",
]


def templates() -> dict[str, Kind]:
    """Return the kind of each template, by its name."""
    return {name: kind for kind in KINDS.values() for name in kind.templates}


def template_workbook(name: str = "clinic") -> bytes:
    """Return an example as an xlsx file, with a sheet of notes."""
    from qaptain.report.spreadsheets import format_xlsx

    kind = templates()[name]
    module = kind.load(kind.templates[name])
    lines = [[text] for text in (*_FIRST_NOTES, *module.NOTES.splitlines())]
    return format_xlsx({"Notes": lines, **module.sheets()}, drawn={"Plan"})
