"""A made-up outpatient clinic: the trips between departments, and their rooms."""

from qaptain.report.spreadsheets import Rows

# Trips a day, from each department.
_TRIPS = {
    "Reception": {"Waiting room": 310, "Pharmacy": 35, "Lab": 40, "Records": 55, "Cafe": 25},
    "Waiting room": {
        "Triage": 120,
        "General practice": 140,
        "Children": 60,
        "Physiotherapy": 35,
        "Cafe": 30,
    },
    "Triage": {"General practice": 45, "Minor surgery": 30, "X-ray": 35, "Children": 15},
    "General practice": {"Lab": 65, "Pharmacy": 95, "X-ray": 25, "Records": 20},
    "Children": {"Lab": 20, "Pharmacy": 30},
    "X-ray": {"Minor surgery": 25, "Physiotherapy": 20, "General practice": 15},
    "Minor surgery": {"Recovery": 60, "Stores": 20},
    "Recovery": {"Pharmacy": 25, "Staff room": 15},
    "Lab": {"Stores": 15, "Records": 10},
    "Pharmacy": {"Reception": 110, "Stores": 30},
    "Physiotherapy": {"Reception": 30},
    "Records": {},
    "Stores": {},
    "Cafe": {},
    "Staff room": {"General practice": 30, "Triage": 20, "Cafe": 20},
}
_TODAY = [1, 2, 8, 14, 4, 15, 9, 12, 13, 16, 5, 6, 7, 3, 10]

NOTES = """\
Flow: trips from each row's facility to each column's. A blank is 0.
For trade-offs, add a sheet for each further flow, named like "Flow staff".
Coordinates: where each location is. A column "capacity" lets a location hold several.
A sheet "Distance", laid out like Flow, can take the place of Coordinates.
Fixed and Forbidden: placements that must hold, and that must not. Delete them if there are none.
Start: today's layout, to show the saving and who moves. Delete it if there is none.
Settings: what the figures are in. Rows "price", "move cost" and "budget" bring in money.
A sheet "Placement cost", with a row a facility and a column a location, adds a cost such as rent.
"""


def sheets() -> dict[str, Rows]:
    """Return the workbook's sheets."""
    names, header = list(_TRIPS), ["facility", "location"]
    rooms = [[f"R{k + 1}", 12 * (k % 4), 8 * (3 - k // 4)] for k in range(16)]
    return {
        "Flow": [
            ["from \\ to", *names],
            *([name, *map(_TRIPS[name].get, names)] for name in names),
        ],
        "Coordinates": [["name", "x", "y"], *rooms],
        "Fixed": [header, ["Reception", "R1"]],
        "Forbidden": [header, ["X-ray", "R2"], ["X-ray", "R5"]],
        "Start": [header, *([name, f"R{room}"] for name, room in zip(names, _TODAY, strict=True))],
        "Settings": [("setting", "value"), ("unit", "m"), ("per", "day")],
    }
