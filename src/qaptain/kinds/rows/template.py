"""A made-up machining line: machines with lengths, and the routes of its parts."""

from qaptain.report.spreadsheets import Rows

NOTES = """\
Building: how many rows the machines stand in.
Facilities: each machine's length along its row, with the clearance that it needs.
Routes: each part's volume, and the machines that it visits in order.
Start: today's order, to show the saving. Delete the sheet if there is none.
With several rows, give the start a column "row".
"""
_LENGTHS = {
    "Saw": 4,
    "Lathe": 3.5,
    "Mill": 5,
    "Drill": 2,
    "Grinder": 3,
    "Washer": 4.5,
    "Press": 2.5,
    "Gauge": 2,
}
_ROUTES = [
    ("Shaft", 120, "Saw > Lathe > Grinder > Washer > Gauge"),
    ("Flange", 80, "Saw > Lathe > Drill > Washer > Gauge"),
    ("Block", 45, "Saw > Mill > Drill > Grinder > Gauge"),
    ("Lever", 60, "Press > Mill > Drill > Washer"),
]


def sheets() -> dict[str, Rows]:
    """Return the workbook's sheets."""
    return {
        "Building": [("setting", "value"), ("rows", 1)],
        "Facilities": [("name", "length"), *_LENGTHS.items()],
        "Routes": [("part", "volume", "route"), *_ROUTES],
        "Start": [("name", "order"), *((name, k) for k, name in enumerate(_LENGTHS, 1))],
    }
