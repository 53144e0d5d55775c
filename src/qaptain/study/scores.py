"""Scoring runs against what is known: best-known costs, and reference fronts."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import moocore
import numpy as np

from qaptain.arrays import Array
from qaptain.errors import InputError
from qaptain.io.benchmarks.catalog import find_file, gap
from qaptain.io.roles.layouts import read_layouts
from qaptain.model.costs import cost_table
from qaptain.study.compare import Runs
from qaptain.study.indicators import indicators
from qaptain.study.trials import Outcome, Subject


@dataclass(frozen=True)
class Scored:
    """One instance's runs. ``scores`` has, for each method, a dict of measures for each seed."""

    subject: Subject
    outcomes: dict[str, dict[int, Outcome]]  # only the runs that ended well
    scores: dict[str, dict[int, dict[str, float]]]
    failures: dict[str, int]
    standard: Any  # the cost or the front that they are measured against
    origin: str  # where that came from

    def values(self, method: str, measure: str) -> Array:
        """Return a measure for each of a method's runs."""
        return np.array([score[measure] for score in self.scores[method].values()])


def reference_front(subject: Subject, references: Path | None) -> tuple[Array, str] | None:
    """Find an instance's front: in the user's folder or file, or else as a .PO file."""
    if references is not None and not references.exists():
        raise InputError(f"{references}: there is no such file or folder.")
    if not subject.several:
        return None
    places = [subject.path.with_suffix(".PO"), find_file(f"{subject.name}.PO")]
    if references is not None:
        places[:0] = [
            references,
            *(references / f"{subject.name}{end}" for end in (".PO", ".best", ".json")),
        ]
    for path in places:
        if path is not None and path.is_file():
            listed = read_layouts(path, subject.problem)
            return cost_table(subject.problem._objectives, listed.assignments), path.name
    return None


def score(subjects: Sequence[Subject], runs: Runs, references: Path | None = None) -> list[Scored]:
    """Score each instance. Where nothing is known, the best of all runs is the standard."""
    methods, scored = dict.fromkeys(trial.contender.label for trial, _ in runs), []
    for subject in subjects:
        outcomes: dict[str, dict[int, Outcome]] = {method: {} for method in methods}
        failures = dict.fromkeys(methods, 0)
        for trial, outcome in runs:
            if trial.instance == subject.name and outcome.status == "ok":
                outcomes[trial.contender.label][trial.seed] = outcome
            elif trial.instance == subject.name:
                failures[trial.contender.label] += 1
        costs = [outcome.costs for seeds in outcomes.values() for outcome in seeds.values()]
        standard, origin = _standard(subject, costs, references)
        scores = {
            method: {seed: _measures(subject, outcome, standard) for seed, outcome in seeds.items()}
            for method, seeds in outcomes.items()
        }
        scored.append(Scored(subject, outcomes, scores, failures, standard, origin))
    return scored


def senses(subject: Subject) -> list[bool]:
    """Tell for each objective whether it is maximised."""
    return [objective.maximize for objective in subject.problem._objectives]


def pooled(subject: Subject, fronts: Sequence[Array]) -> Array:
    """Return the points of several fronts that none of them dominates."""
    points = np.concatenate(fronts)
    return points[moocore.is_nondominated(points.astype(float), maximise=senses(subject))]


def _standard(subject: Subject, costs: list[Array], references: Path | None) -> tuple[Any, str]:
    if subject.best_known is not None:
        return subject.best_known, "best known"
    if known := reference_front(subject, references):
        return known
    if not costs:
        return None, "pooled"
    if subject.several:
        return pooled(subject, costs), "pooled"
    return (max if senses(subject)[0] else min)(run.tolist()[0][0] for run in costs), "pooled"


def shortfall(subject: Subject, cost: Any, standard: Any) -> Any:
    """Return how much worse than the standard a cost is, in percent."""
    return gap(cost, standard) * (-1 if senses(subject)[0] else 1)


def _measures(subject: Subject, outcome: Outcome, standard: Any) -> dict[str, float]:
    if subject.several:
        return indicators(outcome.costs, standard, senses(subject)) | {"points": len(outcome.costs)}
    cost = outcome.costs.tolist()[0][0]
    above = shortfall(subject, cost, standard)
    hit = above <= (1e-9 if isinstance(cost, float) else 0)
    times = outcome.history[shortfall(subject, outcome.history[:, 1], standard) <= 1e-9, 0]
    return {
        "cost": cost,
        "gap": above,
        "hit": hit,
        "time_to_target": times.min(initial=np.inf) if hit else np.inf,
    }
