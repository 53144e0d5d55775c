"""Scoring runs against what is known: best-known costs, and reference fronts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import moocore
import numpy as np

from qaptain.core.arrays import Array
from qaptain.study.compare import Runs
from qaptain.study.indicators import indicators
from qaptain.study.trials import Outcome, StudyInstance
from qaptain.tables.benchmarks.catalog import gap


@dataclass(frozen=True)
class Scored:
    """One instance's runs. ``scores`` has, for each method, a dict of measures for each seed."""

    instance: StudyInstance
    outcomes: dict[str, dict[int, Outcome]]  # only the runs that ended well
    scores: dict[str, dict[int, dict[str, float]]]
    failures: dict[str, int]
    standard: Any  # the cost or the front that they are measured against
    origin: str  # where that came from

    def values(self, method: str, measure: str) -> Array:
        """Return a measure for each of a method's runs."""
        return np.array([score[measure] for score in self.scores[method].values()])


def score(instances: Sequence[StudyInstance], runs: Runs) -> list[Scored]:
    """Score each instance. Where nothing is known, the best of all runs is the standard."""
    methods, scored = dict.fromkeys(trial.solver.label for trial, _ in runs), []
    for instance in instances:
        outcomes: dict[str, dict[int, Outcome]] = {method: {} for method in methods}
        failures = dict.fromkeys(methods, 0)
        for trial, outcome in runs:
            if trial.instance == instance.name and outcome.status == "ok":
                outcomes[trial.solver.label][trial.seed] = outcome
            elif trial.instance == instance.name:
                failures[trial.solver.label] += 1
        costs = [outcome.costs for seeds in outcomes.values() for outcome in seeds.values()]
        standard, origin = _standard(instance, costs)
        scores = {
            method: {
                seed: _measures(instance, outcome, standard) for seed, outcome in seeds.items()
            }
            for method, seeds in outcomes.items()
        }
        scored.append(Scored(instance, outcomes, scores, failures, standard, origin))
    return scored


def pooled(instance: StudyInstance, fronts: Sequence[Array]) -> Array:
    """Return the points of several fronts that none of them dominates."""
    points = np.concatenate(fronts)
    return points[
        moocore.is_nondominated(points.astype(float), maximise=list(instance.problem.maximize))
    ]


def _standard(instance: StudyInstance, costs: list[Array]) -> tuple[Any, str]:
    if instance.best_known is not None:
        return instance.best_known, "best known"
    if instance.reference is not None:
        return instance.reference
    if not costs:
        return None, "pooled"
    if instance.several:
        return pooled(instance, costs), "pooled"
    return (max if instance.problem.maximize[0] else min)(
        run.tolist()[0][0] for run in costs
    ), "pooled"


def shortfall(instance: StudyInstance, cost: Any, standard: Any) -> Any:
    """Return how much worse than the standard a cost is, in percent."""
    return gap(cost, standard) * (-1 if instance.problem.maximize[0] else 1)


def _measures(instance: StudyInstance, outcome: Outcome, standard: Any) -> dict[str, float]:
    if instance.several:
        return indicators(outcome.costs, standard, instance.problem.maximize) | {
            "points": len(outcome.costs)
        }
    cost = outcome.costs.tolist()[0][0]
    above = shortfall(instance, cost, standard)
    hit = above <= (1e-9 if isinstance(cost, float) else 0)
    times = outcome.history[shortfall(instance, outcome.history[:, 1], standard) <= 1e-9, 0]
    return {
        "cost": cost,
        "gap": above,
        "hit": hit,
        "time_to_target": times.min(initial=np.inf) if hit else np.inf,
    }
