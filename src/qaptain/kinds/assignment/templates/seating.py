"""A made-up wedding: who likes whom, the tables, and who must or must not share one."""

from qaptain.report.spreadsheets import Rows

NOTES = """\
Flow: how much two guests would like to share a table. A negative number is a dislike.
Facilities: every guest, so that those with no liking get a seat too, and any family.
Tables: each table's name and seats.
Together: on each row, guests who must share a table. Beside: side by side. Apart: at other tables.
Fixed: guests who must sit at a certain table. Delete the sheets that you do not need.
Settings: the tables' shape, the fewest at a table, and the most of one family at a table.
"""
_LIKING = {
    "Ana": {"Rosa": 9, "Hugo": 9, "Mei": 4},
    "Ben": {"Edith": 9, "Walter": 4, "Omar": 4},
    "Rosa": {"Ines": 4, "Edith": 2},
    "Ines": {"Luis": 5, "Carmen": 3},
    "Carmen": {"Luis": 3, "Pablo": 4, "Hugo": 2},
    "Mei": {"Priya": 5, "Zoe": 4, "Omar": 2},
    "Priya": {"Zoe": 4, "Tom": 2, "Femi": 3},
    "Omar": {"Jonas": 4, "Femi": 4},
    "Jonas": {"Femi": 3, "Kira": 2, "Zoe": 3},
    "Walter": {"Greta": 4, "Ivan": 3},
    "Greta": {"Nora": 3, "Edith": 3},
    "Ivan": {"Nora": 2, "Pablo": -3},
    "Kira": {"Sam": 4, "Dina": 4},
    "Sam": {"Dina": 3, "Tom": 2},
}
_OTHERS = ["Yusuf"]
_FAMILIES = {"Ortega": "Rosa Hugo Ines Luis Carmen Pablo", "Lind": "Edith Walter Greta Ivan Nora"}


def sheets() -> dict[str, Rows]:
    """Return the workbook's sheets."""
    pairs = [(one, *other) for one, others in _LIKING.items() for other in others.items()]
    guests = sorted({*_OTHERS, *(name for pair in pairs for name in pair[:2])})
    family = {guest: name for name, members in _FAMILIES.items() for guest in members.split()}
    header = "guest 1", "guest 2"
    return {
        "Flow": [(*header, "liking"), *pairs],
        "Facilities": [("name", "family"), *((guest, family.get(guest)) for guest in guests)],
        "Tables": [("name", "seats"), ("Top", 6), ("Oak", 8), ("Elm", 6), ("Ash", 6)],
        "Together": [header, ("Zoe", "Tom"), ("Kira", "Sam")],
        "Beside": [header, ("Ana", "Ben"), ("Rosa", "Hugo"), ("Dina", "Yusuf")],
        "Apart": [header, ("Edith", "Walter"), ("Jonas", "Zoe")],
        "Fixed": [("facility", "location"), ("Ana", "Top")],
        "Settings": [
            ("setting", "value"),
            ("shape", "round"),
            ("at least", 4),
            ("at most", "family=4"),
        ],
    }
