"""Running an external program on an instance, and reading what it prints."""

import json
import math
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import IO, Any

import numpy as np

from qaptain.core.errors import InputError, quoted
from qaptain.kinds.assignment.files.solution_files import read_front, read_solution
from qaptain.kinds.assignment.model.problem import Problem
from qaptain.kinds.locations.assignments import checked_assignment
from qaptain.study.trials import PLACEHOLDERS, Outcome, Trial

_TAIL = 10**8  # bytes of output that are read


def run_program(trial: Trial, path: Path, problem: Problem) -> Outcome:
    """Run the trial's command. Each placeholder is filled in within its own argument."""
    conditions = trial.conditions
    seconds = None if conditions.time_limit is None else f"{conditions.time_limit:g}"
    values = dict(
        zip(
            PLACEHOLDERS,
            (path, seconds, conditions.iterations, trial.seed, conditions.workers),
            strict=True,
        )
    )
    words = [
        re.sub(r"\{(\w+)\}", lambda m: str(values[m[1]]), word) for word in trial.solver.command
    ]
    # Windows itself would look only for an .exe, and not for a .bat or .cmd.
    words[0] = shutil.which(words[0]) or words[0]
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        began = time.perf_counter()
        status = subprocess.call(words, stdin=subprocess.DEVNULL, stdout=out, stderr=err)
        seconds_taken = time.perf_counter() - began
        if status:
            last = _tail(err).strip().rpartition("\n")[2]
            return Outcome("failed", f"exit status {status}: {last[:200]}".removesuffix(": "))
        outcome = _parsed(_tail(out), problem)
    outcome.runtime = outcome.runtime or seconds_taken
    if outcome.costs.shape[1] == 1:
        outcome.time_to_best = (
            outcome.runtime if outcome.time_to_best is None else outcome.time_to_best
        )
        outcome.history = np.array([[outcome.time_to_best, outcome.costs[0, 0]]], float)
    return outcome


def _tail(stream: IO[bytes]) -> str:
    stream.seek(max(stream.seek(0, 2) - _TAIL, 0))
    return stream.read().decode("utf-8-sig", "replace").replace("\r\n", "\n")


def _parsed(text: str, problem: Problem) -> Outcome:
    """Read a JSON object, the .sln or .PO layout, or a last line that is a cost."""
    answer = _last_object(text) or _plain(text, problem)
    points = answer.get("front") or [answer]
    outcome = Outcome("ok")
    for name in "runtime", "time_to_best", "moves":
        if isinstance(answer.get(name), int | float):
            setattr(outcome, name, answer[name])
    if all("assignment" in point for point in points):
        rows = [
            checked_assignment(problem.constraints, point["assignment"], "The assignment")
            for point in points
        ]
        if broken := [rule for row in rows for rule in problem.constraints.breaches(row)]:
            raise InputError(f"The assignment breaks a rule: {broken[0]}.")
        outcome.assignments = np.array(rows)
        outcome.costs = np.array([problem.cost(row) for row in rows]).reshape(len(rows), -1)
        stated = answer.get("cost", outcome.costs[0, 0])
        if not math.isclose(stated, outcome.costs[0, 0], rel_tol=1e-6):
            outcome.error = f"it stated the cost {stated}, which was corrected"
    else:
        outcome.costs = np.array([point.get("costs") or [point.get("cost")] for point in points])
        numeric = outcome.costs.dtype.kind in "if" and np.isfinite(outcome.costs).all()
        if not numeric or outcome.costs.shape[1] != len(problem.objectives):
            raise InputError("It printed neither an assignment nor a cost for each objective.")
    return outcome


def _last_object(text: str) -> dict[str, Any] | None:
    for opening in reversed(list(re.finditer(r"^\{", text, re.MULTILINE))):
        try:
            return json.JSONDecoder().raw_decode(text, opening.start())[0]
        except ValueError:
            continue
    return None


def _plain(text: str, problem: Problem) -> dict[str, Any]:
    last = text.strip().rpartition("\n")[2].strip()
    if re.fullmatch(r"-?\d+(\.\d*)?([eE][-+]?\d+)?", last):
        return {"cost": int(last) if last.lstrip("-").isdigit() else float(last)}
    sizes, count = (len(problem.facilities), len(problem.locations)), len(problem.objectives)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "output")
        path.write_text(text, encoding="utf-8")
        try:
            listed = read_front(path, *sizes, count) if count > 1 else read_solution(path, *sizes)
        except InputError:
            raise InputError(f"Its output, which ends {quoted(last)}, is not a result.") from None
    return {"front": [{"assignment": row} for row in listed.layouts]}
