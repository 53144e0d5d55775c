"""The app's forms, from the inputs and the templates that the kinds declare."""

import re
from typing import Any

from qaptain.core.inputs import DECLARED, Input, inputs_of
from qaptain.kinds import KINDS

_START = "Today's layout"


def form_fields() -> dict[str, Any]:
    """Return every input, and the names of the examples."""
    layouts: dict[str, Any] = {
        "table": True,
        "value": None,
        "choices": [],
        "repeats": False,
        "rule": None,
    }
    wholes = [
        {"name": "problem", "title": "Whole problem", "help": "A workbook like the examples."},
        {"name": "start", "title": _START, "help": "Savings and moves count from it."},
    ]
    fields = [
        whole | layouts | {"kinds": list(KINDS), "example": "", "usual": False, "group": "Other"}
        for whole in wholes
    ]
    examples = [name for kind in KINDS.values() for name in kind.templates]
    return {"fields": fields + list(map(_field, DECLARED.values())), "examples": examples}


def without_flags(text: str) -> str:
    """Call each input in a message as the forms do, and not by its flag."""
    titles = {each.flag: each.title for each in DECLARED.values()} | {"--start": _START}
    return re.sub(
        r"(?<![\w\"-])--[a-z-]+", lambda x: f"“{titles[x[0]]}”" if x[0] in titles else x[0], text
    )


def _field(each: Input) -> dict[str, Any]:
    forms = (each.metavar or "").split("|")
    typed = [form for form in forms if form != "FILE"]
    choices = typed if all(re.fullmatch("[a-z]+", form) for form in forms) else []
    return {
        "name": each.name,
        "title": each.title,
        "help": without_flags(each.help.removesuffix(" May repeat.")),
        "table": "FILE" in forms,
        "value": None if each.is_rule or not typed else "switch" if each.takes is bool else "text",
        "choices": choices,
        "example": "" if choices else "".join(typed),
        "usual": bool(each.setting),
        "group": _group(each),
        "repeats": each.repeats,
        "rule": typed[0] if each.is_rule else None,
        "kinds": [kind.name for kind in KINDS.values() if each.name in inputs_of(kind.inputs)],
    }


def _group(each: Input) -> str:
    if each.states_problem:
        return "What goes between things"
    return "Where things can go" if each.states_site else "Rules" if each.is_rule else "Other"
