"""The workbooks to start from, by kind."""

from qaptain.kinds.assignment.templates import clinic, factory, keyboard, seating, warehouse
from qaptain.kinds.floor import template as floor
from qaptain.kinds.rows import template as line
from qaptain.report.spreadsheets import format_xlsx

KINDS = {
    "clinic": (clinic.NOTES, clinic.sheets),
    "factory": (factory.NOTES, factory.sheets),
    "floor": (floor.NOTES, floor.sheets),
    "line": (line.NOTES, line.sheets),
    "warehouse": (warehouse.NOTES, warehouse.sheets),
    "seating": (seating.NOTES, seating.sheets),
    "keyboard": (keyboard.NOTES, keyboard.sheets),
}
_FIRST_NOTES = [
    "How to use this workbook",
    "Replace the example with your own data, then run: qaptain solve THIS_FILE.xlsx -o plan.html",
]


def template_workbook(kind: str = "clinic") -> bytes:
    """Return an example as an xlsx file, with a sheet of notes."""
    notes, sheets = KINDS[kind]
    lines = [[text] for text in (*_FIRST_NOTES, *notes.splitlines())]
    return format_xlsx({"Notes": lines, **sheets()}, drawn={"Plan"})
