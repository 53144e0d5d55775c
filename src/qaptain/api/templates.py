"""The workbooks to start from."""

from importlib import import_module

from qaptain.kinds import KINDS

_FIRST_NOTES = [
    "How to use this workbook",
    "Replace the example with your own data, then run: qaptain solve THIS_FILE.xlsx -o plan.html",
]


def templates() -> dict[str, str]:
    """Return the module of each template, by its name."""
    return {name: module for kind in KINDS.values() for name, module in kind.templates.items()}


def template_workbook(name: str = "clinic") -> bytes:
    """Return an example as an xlsx file, with a sheet of notes."""
    from qaptain.report.spreadsheets import format_xlsx

    module = import_module(templates()[name])
    lines = [[text] for text in (*_FIRST_NOTES, *module.NOTES.splitlines())]
    return format_xlsx({"Notes": lines, **module.sheets()}, drawn={"Plan"})
