"""A made-up hardware store's warehouse: its order lines, and the aisles of two floors."""

from typing import Any

from qaptain.report.spreadsheets import Rows

NOTES = """\
Order lines: an order and one of its items on each row. Items in one order are drawn together.
Each order also lists Packing, which is fixed to the desk. That draws busy items towards it.
Locations: each slot's name, and its x, y and floor for the picture.
Corridors: from, to and length, walkable both ways. A lift or a stair is one more row.
A name in Corridors that is not in Locations is a junction.
"""
# How many orders had just these items.
_BASKETS = {
    "Paint Brush Tape": 7,
    "Paint Roller Tray": 5,
    "Paint Primer Filler Brush": 3,
    "Screws Plugs": 8,
    "Screws Plugs Drill Bits": 4,
    "Screws Hinges": 3,
    "Nails Hammer": 2,
    "Cable Socket Switch": 3,
    "Cable Tape Bulbs": 2,
    "Tiles Grout Gloves": 2,
    "Gloves Filler": 1,
}
# Each aisle's floor, its y and its bays, with a slot on either side of a bay.
_AISLES = {"A": ("Ground", 12, 4), "B": ("Ground", 0, 4), "M": ("Mezzanine", 6, 3)}


def sheets() -> dict[str, Rows]:
    """Return the workbook's sheets."""
    orders = [items.split() for items, count in _BASKETS.items() for _ in range(count)]
    lines = [(k, item) for k, items in enumerate(orders, 1001) for item in ("Packing", *items)]
    slots: list[Any] = [("Desk", -6, 6, "Ground")]
    corridors: list[Any] = [
        ("Desk", "Front", 6),
        ("Front", "Front A", 6),
        ("Front", "Front B", 6),
        ("Desk", "Lift", 6),
        ("Lift", "Lift top", 15),
        ("Lift top", "Front M", 12),
    ]
    for aisle, (floor, y, bays) in _AISLES.items():
        previous = f"Front {aisle}"
        for bay in range(1, bays + 1):
            stop = f"Aisle {aisle} bay {bay}"
            corridors.append((previous, stop, 6))
            for slot, side in (f"{aisle}{2 * bay - 1}", 3), (f"{aisle}{2 * bay}", -3):
                slots.append((slot, 6 * bay, y + side, floor))
                corridors.append((stop, slot, 3))
            previous = stop
    corridors += [(f"Aisle {aisle} bay 4", f"Back {aisle}", 6) for aisle in "AB"]
    corridors.append(("Back A", "Back B", 12))
    return {
        "Order lines": [("order", "item"), *lines],
        "Locations": [("name", "x", "y", "floor"), *slots],
        "Corridors": [("from", "to", "length"), *corridors],
        "Fixed": [("facility", "location"), ("Packing", "Desk")],
    }
