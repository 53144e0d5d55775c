"""The orders in which guests are listed."""

import re
import unicodedata

from qaptain.core.results import Point


def alphabetical(point: Point) -> list[int]:
    """Sort the guests as a reader looks them up: whatever the case and accents, and 2 before 10."""

    def key(i: int) -> str:
        letters = unicodedata.normalize("NFKD", str(point.facilities[i]).casefold())
        plain = "".join(x for x in letters if not unicodedata.combining(x))
        return re.sub(r"\d+", lambda digits: digits[0].zfill(12), plain.strip())

    return sorted(range(len(point.facilities)), key=key)


def seated(point: Point) -> list[list[int]]:
    """List the guests at each table: by seat, or else from A to Z."""
    tables, at = [list[int]() for _ in point.locations], point.assignment.tolist()
    for i in alphabetical(point) if point.seats is None else point.seats.argsort().tolist():
        tables[at[i]].append(i)
    return tables
