"""Annealing with no swap table: of a large task as a whole, and of a colony's newborns."""

import numpy as np

from qaptain.core.arrays import Array, nearest_columns
from qaptain.engine.annealing import geometric
from qaptain.engine.archives import Points
from qaptain.engine.kernels.run_state import aligned
from qaptain.engine.method import State
from qaptain.kinds.assignment.kernels.annealing import Neighbourhood, anneal, index_assignment
from qaptain.kinds.assignment.kernels.sweeps import cool, new_sweeper
from qaptain.kinds.assignment.task.colony import Colony
from qaptain.kinds.assignment.task.normal_form import Task

_NEARBY = 32
_FIRST_RATE, _LAST_RATE = 0.05, 0.001  # the share of trials that go uphill
_HOT, _COLD = 0.1, 0.004  # the least temperature, as a share of what a random swap costs
_DESCENT = 0.02  # the share of the time, at the start and at the end, with no uphill moves
_FIRST_CHILD, _LAST_CHILD = 0.07, 0.01  # the temperatures that children start at, in the same unit
_SPREAD = 2.5  # each newborn starts up to this much hotter, as skewed flows need
_FALL = 0.2  # the share of its first temperature at which a newborn ends


def begin_annealing(colony: Colony, state: State, assignment: Array, until: float) -> None:
    """Start from an assignment, to be cold when the search's progress reaches ``until``."""
    state["walker"], state["walker_cost"] = assignment.copy(), colony.offer(assignment)
    state["heat"] = np.array([0.0, colony.progress])
    state["cold at"] = np.array(until)


def advance_annealing(colony: Colony, state: State, seconds: float) -> bool:
    """Anneal for about this long, and tell whether there is more to do."""
    task, p, heat = colony.task, state["walker"], state["heat"]
    if "neighbourhood" not in colony.scratch:
        colony.scratch["neighbourhood"] = neighbourhood_of(task)
        index_assignment(task.model, colony.scratch["neighbourhood"], p)
    neighbourhood = colony.scratch["neighbourhood"]
    until = float(state.get("cold at", 1))
    done = (colony.progress - heat[1]) / max(until - heat[1], 1e-9)
    rate = geometric(_FIRST_RATE, _LAST_RATE, done) if _DESCENT < done < 1 - _DESCENT else 0.0
    trials = int(seconds / trial_seconds(task, neighbourhood))
    if rate and "climb" not in state:
        state["climb"] = np.array(_typical_climb(colony, p))
    least = float(geometric(_HOT, _COLD, done, float(state["climb"]))) if rate else 0.0
    state["walker_cost"] += anneal(
        task.model, neighbourhood, colony.run, p, heat, rate, least, trials
    )
    colony.archive.add(Points(state["walker_cost"], p[None]))
    return bool(done < 1 or until == 1)


def cool_newborn(colony: Colony, state: State, p: Array, phase: float | None, moves: int) -> None:
    """Anneal ``p`` in place, for the time of so many tabu moves.

    A founder has no ``phase``. A child starts the colder, the later in its colony's run it is born.
    """
    task, model = colony.task, colony.model
    if "sweeper" not in colony.scratch:
        colony.scratch["sweeper"] = new_sweeper(model)
    if "climb" not in state:
        settled = colony.polish(p, task.size, tabu_search=False)[0]
        state["climb"] = np.array(_typical_climb(colony, settled))
    share = _HOT if phase is None else geometric(_FIRST_CHILD, _LAST_CHILD, phase)
    share *= _SPREAD ** colony.rng.random()
    hot = float(share * min(float(state["climb"]), model.reach / 2))
    row_seconds = 2e-9 + 2e-11 * model.width * model.weight.itemsize
    work = int(moves * task.move_seconds / row_seconds)
    if hot > 0:
        cool(model, colony.run, colony.scratch["sweeper"], p, hot, _FALL * hot, work)


def _typical_climb(colony: Colony, p: Array) -> float:
    """Return about how much a random swap adds to the cost."""
    r, s = (colony.rng.integers(end, size=200) for end in (colony.model.active, len(p)))
    changes = sum(
        ((weight[r] - weight[s].astype(float)) * (distance[p[s]][:, p] - distance[p[r]][:, p])).sum(
            1
        )
        for weight, distance in colony.task.terms()
    )
    if (linear := colony.task.linear()) is not None:
        changes += 1.0 * linear[r, p[s]] - linear[r, p[r]] + linear[s, p[r]] - linear[s, p[s]]
    return float(np.median(np.abs(changes)))


def trial_seconds(task: Task, neighbourhood: Neighbourhood) -> float:
    """Estimate the time of pricing a swap."""
    work = (
        3e-9 * len(neighbourhood.partners) / task.model.active
        if task.sparse
        else 1.5e-10 * task.model.active
    )
    return 3e-8 + work * task.model.terms


def neighbourhood_of(task: Task) -> Neighbourhood:
    """Allocate what prices swaps without a table."""
    model, n, terms = task.model, task.size, task.terms()
    rows = model.weight.reshape(-1, model.width)[: len(terms) * n * task.sparse]
    owners, partners = np.nonzero(rows)
    # Negative weights, as in maximising, want partners far apart.
    sign = -1 if terms[0][0].sum(dtype=float) < 0 else 1
    nearby = nearest_columns(terms[0][1], min(_NEARBY, n - 1), sign, others_only=True)
    return Neighbourhood(
        starts=np.searchsorted(owners, np.arange(len(rows) + 1)),
        partners=partners.astype(np.int32),
        weights=rows[owners, partners],
        seen=aligned(0 if task.sparse else len(model.distance), model.distance.dtype),
        nearby=nearby,
        holder=np.zeros(n, np.int32),
    )
