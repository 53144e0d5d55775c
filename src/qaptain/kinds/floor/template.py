"""A made-up joinery: an L-shaped hall with aisles, two gates, and today's plan."""

from qaptain.report.spreadsheets import Rows

NOTES = """\
Building: rectangles of floor, blocked areas, aisles and pillars. x and y are the lower left corner.
Below them are the settings. "snap" puts the walls on a grid.
Add a row "aisle width" to let qaptain add aisles.
Facilities: each department's area, and any max aspect or min side of its own.
A machine has a width and a depth instead. A gate has an x and a y, on an aisle.
"yes" under fixed keeps a department where it is today. "wall" asks for an outside wall.
Flow: the trips from one to another. They run along the aisles.
Start: today's plan, to show the saving. If there is none, delete the sheet and clear fixed.
"""
_BUILDING = [
    ("floor", 0, 0, 48, 22),
    ("floor", 0, 22, 27, 14),
    ("aisle", 0, 10, 48, 3),
    ("aisle", 12, 10, 3, 26),
    ("pillar", 20, 3),
    ("pillar", 24, 31),
]
_TODAY = {
    "Timber store": (0, 0, 14, 10),
    "Assembly": (14, 0, 13, 10),
    "Planer": (27, 0, 7, 10),
    "Finishing": (37, 0, 11, 10),
    "Office": (0, 13, 12, 6),
    "Packing": (0, 19, 12, 8),
    "Saw": (0, 27, 12, 7),
    "Fittings": (15, 13, 12, 7),
    "Tool room": (15, 20, 8, 6),
    "Sanding": (15, 28, 12, 8),
    "Router": (28, 13, 8, 5),
    "Veneering": (36, 13, 12, 9),
}
_GATES = {"Goods in": (0, 11.5), "Dispatch": (48, 11.5)}
_COLUMNS = "area", "width", "depth", "fixed", "max aspect", "min side", "needs", "x", "y"
_OWN: dict[str, dict[str, object]] = {
    "Router": {"area": None, "width": 8, "depth": 5},
    "Finishing": {"fixed": "yes"},
    "Saw": {"min side": 5},
    "Office": {"max aspect": 2.5, "needs": "wall"},
}
_TRIPS = [
    ("Goods in", "Timber store", 90),
    ("Timber store", "Saw", 120),
    ("Saw", "Planer", 85),
    ("Saw", "Veneering", 35),
    ("Veneering", "Router", 35),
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
    ("Goods in", "Fittings", 15),
    ("Fittings", "Assembly", 40),
    ("Tool room", "Router", 20),
    ("Tool room", "Saw", 10),
    ("Office", "Packing", 15),
]


def sheets() -> dict[str, Rows]:
    """Return the workbook's sheets."""
    facts = {name: {"area": w * h} | _OWN.get(name, {}) for name, (_, _, w, h) in _TODAY.items()}
    facts |= {name: {"x": x, "y": y} for name, (x, y) in _GATES.items()}
    return {
        "Building": [
            ("kind", "x", "y", "width", "height"),
            *_BUILDING,
            (),
            ("max aspect", 3),
            ("snap", 0.5),
        ],
        "Facilities": [
            ("name", *_COLUMNS),
            *((name, *map(own.get, _COLUMNS)) for name, own in facts.items()),
        ],
        "Flow": [("from", "to", "trips"), *_TRIPS],
        "Start": [
            ("name", "x", "y", "width", "height"),
            *((name, *box) for name, box in _TODAY.items()),
        ],
    }
