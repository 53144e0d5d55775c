"""The swim for large tasks: annealing that ends in a descent, with no swap table."""

import numpy as np

from qaptain.arrays import Array, nearest_columns
from qaptain.kernels.qap.annealing import Neighbourhood, anneal, index_assignment
from qaptain.kernels.run_state import aligned
from qaptain.search.archives import Points
from qaptain.search.method import State
from qaptain.search.qap.colony import Colony
from qaptain.search.qap.normal_form import Task

_NEARBY = 32
_FIRST_RATE, _LAST_RATE = 0.3, 0.003  # the share of trials that go uphill
_DESCENT = 0.05  # the share of the time, at each end, in which none do


def begin_annealing(colony: Colony, state: State, assignment: Array) -> None:
    """Start from an assignment, with all that is left of the search to cool in."""
    state["walker"], state["walker_cost"] = assignment.copy(), colony.offer(assignment)
    state["heat"] = np.array([0.0, colony.progress])


def advance_annealing(colony: Colony, state: State, seconds: float) -> None:
    """Anneal for about this long."""
    task, p, heat = colony.task, state["walker"], state["heat"]
    if "neighbourhood" not in colony.scratch:
        colony.scratch["neighbourhood"] = _neighbourhood(task)
        index_assignment(task.model, colony.scratch["neighbourhood"], p)
    neighbourhood = colony.scratch["neighbourhood"]
    done = (colony.progress - heat[1]) / max(1 - heat[1], 1e-9)
    rate = (
        _FIRST_RATE * (_LAST_RATE / _FIRST_RATE) ** done if _DESCENT < done < 1 - _DESCENT else 0.0
    )
    work = (
        3e-9 * len(neighbourhood.partners) / task.model.active
        if task.sparse
        else 1.5e-10 * task.model.active
    )
    trials = int(seconds / (3e-8 + work * task.model.terms))
    state["walker_cost"] += anneal(task.model, neighbourhood, colony.run, p, heat, rate, trials)
    colony.archive.add(Points(state["walker_cost"], p[None]))


def _neighbourhood(task: Task) -> Neighbourhood:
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
