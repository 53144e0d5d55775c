"""A made-up metal shop: the routes of its products, and a drawn plan."""

from qaptain.report.spreadsheets import Rows

NOTES = """\
Routes: each product's volume, and the steps that it takes in order.
Plan: # is a wall, a name is a location, and a blank is open floor. Colours do not count.
The line above the plan gives the side of a cell.
Fixed: placements that must hold. Delete the sheet if there are none.
Start: today's layout, to show the saving and who moves. Delete it if there is none.
Settings: what the figures are in. With a price for each metre and a move cost, you get the payback.
"""
_ROUTES = [
    ("Frame", 120, "Goods in > Saw > Drill > Weld > Paint > Assembly > Dispatch"),
    ("Shaft", 90, "Goods in > Saw > Lathe > Mill > Grind > Assembly > Dispatch"),
    ("Bracket", 150, "Goods in > Press > Drill > Paint > Dispatch"),
    ("Housing", 40, "Goods in > Mill > Drill > Assembly > Dispatch"),
    ("Guard", 60, "Goods in > Press > Weld > Grind > Paint > Dispatch"),
    ("Bush", 35, "Goods in > Lathe > Grind > Dispatch"),
]
_PLAN = """\
#  #    #  #  #  #  #  #  #  #    #
#  B1   .  B2 .  #  .  B3 .  B4   #
#  .    .  .  .  #  .  .  .  .    #
.  West .  .  .  .  .  .  .  East .
#  .    .  .  .  #  .  #  #  #    #
#  B5   .  B6 .  #  .  B7 .  B8   #
#  #    #  #  .  #  .  .  .  .    #
#  B9   .  .  .  .  .  .  .  B10  #
#  #    #  #  #  #  #  #  #  #    #
"""
_SETTINGS = {"unit": "m", "per": "week", "price": None, "move cost": None, "budget": None}
_FIXED = {"Goods in": "West", "Dispatch": "East"}
_TODAY = {
    "Saw": "B1",
    "Press": "B4",
    "Lathe": "B7",
    "Mill": "B2",
    "Drill": "B9",
    "Weld": "B3",
    "Grind": "B5",
    "Paint": "B6",
    "Assembly": "B10",
}


def sheets() -> dict[str, Rows]:
    """Return the workbook's sheets."""
    cells = [[None if x == "." else x for x in line.split()] for line in _PLAN.splitlines()]
    header = "facility", "location"
    return {
        "Routes": [("product", "volume", "route"), *_ROUTES],
        "Plan": [["Cell size: 4 m"], *cells],
        "Fixed": [header, *_FIXED.items()],
        "Start": [header, *(_FIXED | _TODAY).items()],
        "Settings": [("setting", "value"), *_SETTINGS.items()],
    }
