"""A setup's problem: how it is read, and where it is wrong."""

import json
import re
import time
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from qaptain.api.projects.document import Setup
from qaptain.api.projects.project_file import ProjectFile
from qaptain.api.projects.setups import read_setup
from qaptain.api.request import checked_request
from qaptain.core.errors import InputError, counted
from qaptain.core.inputs import DECLARED
from qaptain.core.problem import BaseProblem
from qaptain.tables.cells.read_log import Reading, Record, recording
from qaptain.tables.roles.sheet_names import role_of
from qaptain.web.forms import without_flags

_MOST_NAMES, _BLAMING_SECONDS = 20_000, 2
_PLACE = r"(?:, sheet (.+?))?(?:, row \d+)?, cell ([A-Z]+\d+)"

_PICK = re.compile(r'"([^"#]+#[^"]+)"|([\w.-]+#[\w/#,:@=.-]*\w)')
_PLACEHOLDER = re.compile("[#,=][A-Z]{2,}(?:$|[#,])")  # as in book.xlsx#SHEET


class _Outcome(NamedTuple):
    problem: BaseProblem | None
    error: str | None
    record: Record


def _read(project: Path, setup: str) -> _Outcome:
    problem = None
    with recording() as record:
        try:
            problem = read_setup(ProjectFile(project), json.loads(setup))
            if checked_request(problem, None, None).start is None:
                problem.moving_from(None)  # refuses a pin that has no place without a start
        except InputError as error:
            return _Outcome(problem, str(error), record)
    return _Outcome(problem, None, record)


_read_once = lru_cache(2)(_read)


def problem_of(project: ProjectFile, setup: Setup) -> BaseProblem:
    """Return a setup's problem, which is read only once while it is in use."""
    problem, error, _ = _read_once(project.path, json.dumps(setup))
    if problem is None:
        raise InputError(error)
    return problem


def reading(project: ProjectFile, setup: Setup) -> dict[str, Any]:
    """Say how a setup is read, as far as it can be, and what stops the rest."""
    problem, error, record = _read_once(project.path, json.dumps(setup))
    return {
        "problem": problem and _described(problem),
        "error": error and _located(error, setup) | {"rules": _blamed(project, setup, error)},
        "readings": list(map(_in_forms_words, record.readings)),
        "warnings": list(map(without_flags, record.warnings)),
        "notes": list(map(without_flags, record.lines)),
    }


def _in_forms_words(read: Reading) -> dict[str, Any]:
    """A reading's role is in words, such as "flows", and the forms know the input's name."""
    assumptions = list(map(without_flags, read.assumptions))
    return asdict(read) | {"role": role_of(read.role)[0], "assumptions": assumptions}


def _described(problem: BaseProblem) -> dict[str, Any]:
    sides, flows = ("facilities", "locations"), len(problem.objectives)
    names = {x: [str(name) for name in getattr(problem, x)[:_MOST_NAMES]] for x in sides}
    limits = {"max_moved": problem.max_moved, "budget": problem.budget}
    return names | {
        "kind": problem.kind,
        "summary": problem.description() + f", with {counted(flows, 'flow')}" * (flows > 1),
        "settings": problem.units._asdict() | limits,
        "idle": problem.idle_inputs(),
    }


def _located(message: str, setup: Setup) -> dict[str, Any]:
    """Find the cell that a message opens with, and the picks that it offers."""
    message = message.partition("\nIts first rows:")[0]
    facts = {"message": without_flags(message), "place": None, "offers": _offers(message, setup)}
    for file in setup["files"]:
        if found := re.match(re.escape(file) + _PLACE, message):
            return facts | {"place": {"file": file, "sheet": found[1], "cell": found[2]}}
    return facts


def _offers(message: str, setup: Setup) -> list[dict[str, str]]:
    """Return each pick in a message that can stand in for just one of the inputs' values."""
    values = [(role, x) for role, own in setup["inputs"].items() if role != "problem" for x in own]
    offers = []
    for pick in dict.fromkeys(quoted or bare for quoted, bare in _PICK.findall(message)):
        narrowed = [(role, x) for role, x in values if pick.startswith(f"{x}#")]
        if len(narrowed) == 1 and not _PLACEHOLDER.search(pick):
            offers.append({"role": narrowed[0][0], "value": narrowed[0][1], "pick": pick})
    return offers


def _blamed(project: ProjectFile, setup: Setup, error: str) -> list[tuple[str, str]]:
    """Return the rules without which the error would not stand. The latest are tried first."""
    names, inputs = re.findall(r'"([^"]+)"', error), setup["inputs"]
    rules = [x for x in inputs if x in DECLARED and DECLARED[x].is_rule]
    suspects = [(x, text) for x in rules for text in inputs[x] if any(n in text for n in names)]
    blamed, deadline = [], time.monotonic() + _BLAMING_SECONDS
    for name, text in reversed(suspects):
        without = inputs | {name: [other for other in inputs[name] if other != text]}
        trial = json.dumps({"files": setup["files"], "inputs": without})
        if time.monotonic() < deadline and _read(project.path, trial).error != error:
            blamed.append((name, text))
    return blamed
