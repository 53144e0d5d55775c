"""The role that a sheet's name states."""

import re

ROLES = {
    "placement_cost": r"placement ?costs?|placements?|rents?|linear ?costs?",
    "flow": r"flows?|from ?to|relationships?|closeness|trips",
    "routes": r"routes?|routings?|event ?log",
    "groups": r"groups|order ?lines",
    "unit_cost": r"unit ?costs?",
    "distance": r"distances?",
    "coordinates": r"coordinates?|coords|locations|rooms|positions",
    "plan": r"(floor ?)?plan",
    "corridors": r"corridors?",
    "tables": r"tables",
    "capacities": r"capacity|capacities",
    "fixed": r"fixed|fix|pins?|pinned",
    "forbidden": r"forbidden|forbid|bans?|banned",
    "facilities": r"facilit(y|ies)",
    "outline": r"building|rows",
    "together": r"(keep )?together",
    "apart": r"(keep )?apart",
    "near": r"(keep )?near",
    "start": r"start|today|current( layout)?|layout|assignment|front",
}


def role_of(sheet: str) -> tuple[str | None, str]:
    """Return the role that a sheet's name states, and the rest of the name: "Flow staff"."""
    name = " ".join(re.sub(r"[-_:()]", " ", sheet).split())
    for role, words in ROLES.items():
        if re.fullmatch(f"({words})( matrix| table| chart)?", name, re.IGNORECASE):
            return role, ""
    for role in "flow", "distance", "placement_cost", "unit_cost":
        words = ROLES[role]
        if named := re.fullmatch(
            f"(?:{words})(?: |(?=\\d))(.+)|(.+) (?:{words})", name, re.IGNORECASE
        ):
            return role, named[1] or named[2]
    return None, ""
