"""The workbooks to start from, by kind."""

from qaptain.io.results.spreadsheets import format_xlsx
from qaptain.io.templates import clinic, factory, floor, keyboard, line, seating, warehouse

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
