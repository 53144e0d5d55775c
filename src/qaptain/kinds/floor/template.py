"""A made-up joinery: departments with areas, two doors, and today's plan."""

from qaptain.report.spreadsheets import Rows

NOTES = """\
Building: its width along x and its height along y, and the shape that departments may have.
Facilities: each department's area, and any max aspect or min side of its own.
A door has an x and a y, from the lower left corner, and no area. "wall" asks for an outside wall.
Flow: the trips from one to another.
Start: today's plan, to show the saving. Delete the sheet if there is none.
"""
_TODAY = {
    "Timber store": (0, 0, 12, 12),
    "Assembly": (12, 0, 10, 12),
    "Saw": (22, 0, 6, 12),
    "Finishing": (28, 0, 8, 12),
    "Office": (0, 15, 6, 10),
    "Packing": (6, 15, 9, 10),
    "Planer": (15, 15, 6, 10),
    "Sanding": (21, 15, 7, 10),
    "Router": (28, 15, 8, 10),
    "Tool room": (36, 15, 4, 10),
}
_DOORS = {"Goods in": (0, 6), "Dispatch": (40, 13)}
_OWN = {"Saw": (None, 5, None), "Finishing": (None, None, "wall"), "Office": (2, None, "wall")}
_TRIPS = [
    ("Goods in", "Timber store", 90),
    ("Timber store", "Saw", 120),
    ("Saw", "Planer", 85),
    ("Saw", "Router", 35),
    ("Planer", "Router", 50),
    ("Planer", "Sanding", 35),
    ("Router", "Sanding", 70),
    ("Router", "Assembly", 15),
    ("Sanding", "Assembly", 75),
    ("Sanding", "Finishing", 30),
    ("Assembly", "Finishing", 60),
    ("Assembly", "Packing", 20),
    ("Finishing", "Packing", 80),
    ("Packing", "Dispatch", 100),
    ("Tool room", "Router", 20),
    ("Tool room", "Saw", 10),
    ("Office", "Packing", 15),
]


def sheets() -> dict[str, Rows]:
    """Return the workbook's sheets."""
    return {
        "Building": [("setting", "value"), ("width", 40), ("height", 25), ("max aspect", 3)],
        "Facilities": [
            ("name", "area", "max aspect", "min side", "needs", "x", "y"),
            *((name, w * h, *_OWN.get(name, ())) for name, (_, _, w, h) in _TODAY.items()),
            *((name, None, None, None, None, *at) for name, at in _DOORS.items()),
        ],
        "Flow": [("from", "to", "trips"), *_TRIPS],
        "Start": [
            ("name", "x", "y", "width", "height"),
            *((name, *box) for name, box in _TODAY.items()),
        ],
    }
