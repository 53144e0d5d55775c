"""A made-up hardware store's warehouse: its racks, a month's orders and today's slots."""

import random

from qaptain.report.spreadsheets import Rows

NOTES = """\
Orders: an order and one of its items on each row, the oldest first. Each order is one tour.
Warehouse: the racks, and the routing that pickers follow: s-shape, return, shortest or sequence.
The depot is at the front of aisle 1. Slot A02-05-L is in aisle 2, bay 5, on the left.
Today: each item's slot now. It may list items that are in no order. It is optional.
To change little, add --max-moved 10.
To use your own names for the slots, add a sheet Racks with slot, aisle, bay, side and level.
For any other building, replace the racks by a row Depot, and add sheets Locations and Corridors.
"""
# Each kind of job: how often it comes, and what it may need, the likeliest first.
_JOBS = (
    (9, "Emulsion, Brush, Masking tape, Roller, Tray, Primer, Filler, Dust sheet, Sandpaper"),
    (7, "Screws, Wall plugs, Drill bits, Brackets, Hinges, Shelf board, Spirit level"),
    (4, "Cable, Socket, Switch, Insulating tape, Junction box, Bulbs, Cable clips"),
    (3, "Tiles, Tile adhesive, Grout, Spacers, Trowel, Sponge, Sealant"),
    (2, "Pipe, Elbows, Thread tape, Valve, Pipe cutter, Washers"),
    (1, "Compost, Seeds, Hose, Twine, Spade, Pots"),
)
_FOR_ANY_JOB = "Gloves", "Rubble sacks", "Tape measure"
_AISLES, _BAYS, _ORDERS = 4, 6, 400


def sheets() -> dict[str, Rows]:
    """Return the workbook's sheets."""
    draw = random.Random(1).random
    jobs = [items.split(", ") for often, items in _JOBS for _ in range(often)]
    lines = []
    for order in range(1001, 1001 + _ORDERS):
        first, *others = jobs[int(draw() * len(jobs))]
        items = [item for k, item in enumerate([first, *others]) if draw() < 1.6 / (k + 2)]
        items += [item for item in _FOR_ANY_JOB if draw() < 0.1]
        lines += [(order, item) for item in items or [first]]
    stock = sorted({*_FOR_ANY_JOB, *(item for job in jobs for item in job)})
    slots = (
        f"A{aisle:02}-{bay:02}-{side}"
        for aisle in range(1, _AISLES + 1)
        for bay in range(1, _BAYS + 1)
        for side in "LR"
    )
    return {
        "Orders": [("order", "item"), *lines],
        "Warehouse": [
            ("setting", "value"),
            ("Aisles", _AISLES),
            ("Bays", _BAYS),
            ("Aisle pitch", 4),
            ("Bay length", 2),
            ("Routing", "s-shape"),
        ],
        "Today": [("item", "slot"), *zip(stock, slots, strict=False)],
    }
