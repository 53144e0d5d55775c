"""The role that a sheet's name states: an input's name, or "start"."""

import re

from qaptain.core.inputs import DECLARED

_START = r"start|today|current( layout)?|layout|assignment|front"


def role_of(sheet: str) -> tuple[str | None, str]:
    """Return the role that a sheet's name states, and the rest of the name: "Flow staff"."""
    name = " ".join(re.sub(r"[-_:()]", " ", sheet).split())
    roles = {role: each.sheet for role, each in DECLARED.items() if each.sheet} | {"start": _START}
    for role, words in roles.items():
        if re.fullmatch(f"({words})( matrix| table| chart)?", name, re.IGNORECASE):
            return role, ""
    for role in (role for role, each in DECLARED.items() if each.titled):
        words = roles[role]
        if named := re.fullmatch(
            f"(?:{words})(?: |(?=\\d))(.+)|(.+) (?:{words})", name, re.IGNORECASE
        ):
            return role, named[1] or named[2]
    return None, ""
