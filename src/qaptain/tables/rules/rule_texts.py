"""A rule between facilities as it is typed: "A,B,C", or "A,B=15"."""

import re
from typing import Any

from qaptain.core.errors import InputError, quoted
from qaptain.core.names import Names
from qaptain.tables.cells.numbers import readings

UNMEASURED = {
    "together": "on one location",
    "beside": "in neighbouring seats",
    "adjacent": "sharing a wall",
}
"""The rules that have no distance, and what each means."""
_MOST_COMMAS_IN_A_NAME = 5


def parse_rule(text: str, kind: str, facilities: Names, where: str) -> list[Any]:
    """Return the names, and then any distance. A name may hold commas and equals signs."""
    members, distance = text, None
    before, equals, after = text.rpartition("=")
    whole_is_names = bool(_cuts(text, facilities))
    if equals and not whole_is_names and (readings(after) or _cuts(before, facilities)):
        members, distance = before, _distance(after, where)
    elif equals and readings(after) and _cuts(before, facilities) and kind not in UNMEASURED:
        if kind == "apart":
            raise InputError(
                f"{where}: {quoted(after)} could be a distance, or the end of a name. "
                "Give the rule in a file, with a column for each."
            )
        members, distance = before, _distance(after, where)
    return checked_rule(split_members(members, facilities, where), distance, kind, where)


def checked_rule(names: list[str], distance: Any, kind: str, where: str) -> list[Any]:
    """Return a rule as ``Problem`` takes it, or say what it lacks."""
    if len(set(names)) < 2:
        raise InputError(f"{where}: a rule needs two or more different facilities, as in A,B.")
    if kind == "near" and distance is None:
        raise InputError(f"{where}: the greatest distance is missing. Add it, as in A,B=10.")
    if kind in UNMEASURED and distance is not None:
        raise InputError(f"{where}: {kind} means {UNMEASURED[kind]}. For a distance, use --near.")
    if distance is not None and distance < 0:
        raise InputError(f"{where}: the distance must be 0 or more, not {distance}.")
    return [*dict.fromkeys(names), *([] if distance is None else [distance])]


def split_members(text: str, facilities: Names, where: str) -> list[str]:
    """Cut a text into the names of facilities."""
    cuts = _cuts(text, facilities)
    if cuts[1:]:
        raise InputError(
            f"{where}: the commas can be read in two ways. Put semicolons between the names, "
            "or give the rule in a file."
        )
    if cuts:
        pieces = cuts[0]
    else:
        pieces = re.split(r"[;\n]" if re.search(r"[;\n]", text) else ",", text)
        pieces = [piece.strip() for piece in _rejoined(pieces, facilities) if piece.strip()]
    return [str(facilities.labels[facilities.find(piece, where)]) for piece in pieces]


def holds_members(text: str, facilities: Names) -> bool:
    """Tell whether a text lists several names, of which at least one is a facility's."""
    pieces = re.split(r"[,;|\n=]", text)
    if len(pieces) < 2 or facilities.candidates(text):
        return False
    return any(facilities.candidates(piece.strip()) for piece in _rejoined(pieces, facilities))


def _cuts(text: str, facilities: Names) -> list[list[str]]:
    """Return up to two ways to cut a text into known names, by the first mark that gives any."""
    for mark in "\n;,|":
        pieces = text.strip(mark).split(mark) if mark in text or mark == "," else []
        ways: list[list[list[str]]] = [[[]], *([] for _ in pieces)]
        for end in range(1, len(pieces) + 1):
            for start in range(max(0, end - 1 - _MOST_COMMAS_IN_A_NAME), end):
                name = _unquoted(mark.join(pieces[start:end]), facilities)
                if ways[start] and facilities.candidates(name):
                    ways[end] = (ways[end] + [[*way, name] for way in ways[start]])[:2]
        if pieces and ways[-1]:
            return [way for way in ways[-1] if way[1:]] or ways[-1]
    return []


def _unquoted(name: str, facilities: Names) -> str:
    return name if facilities.candidates(name) else name.strip().strip('"')


def _rejoined(pieces: list[str], facilities: Names) -> list[str]:
    """Mend the names that hold a comma, so that an error blames the name that is really wrong."""
    joined: list[str] = []
    for piece in pieces:
        if joined and facilities.candidates(f"{joined[-1]},{piece}"):
            joined[-1] += f",{piece}"
        else:
            joined.append(piece)
    return joined


def _distance(text: str, where: str) -> int | float:
    values = readings(text)
    if not values:
        raise InputError(f"{where}: {quoted(text)} is not a distance. Write a bare number.")
    if "," in text and len(set(values.values())) > 1:
        raise InputError(
            f"{where}: {quoted(text)} could be {min(values.values())} or {max(values.values())}. "
            "Write it without a comma."
        )
    return values.get(".", values.get(",", 0))
