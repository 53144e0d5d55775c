"""A colony's lives: each begins at random, converges, and ends in a dispersal.

Lives grow longer, so an easy task is solved early and a hard one gets a large
colony. The last is stretched to end with the search. Late in each life, the
elders join it: the best of earlier lives, and of the other colonies.
"""

from typing import Any

import numpy as np

from qaptain.arrays import Array
from qaptain.kernels.qap import forage as kernels
from qaptain.kernels.qap.forage import FILLED, IDLE, LEFT, SEEDED, SPENT, TRIAL, Habit, Population
from qaptain.kernels.qap.structures import cost_type
from qaptain.methods.forage.symmetries import symmetries
from qaptain.methods.forage.tuning import MOST_MEMBERS, habit_of, style_of
from qaptain.search.method import State
from qaptain.search.qap.colony import Colony

_FIRST_SPAN = 100  # times n moves
_GROWTH = 3
_ELDERS = 6
_DISPERSAL_SECONDS = 2e-4
_REUNION = 0.7  # the share of a life after which the elders join


def new_lives(colony: Colony) -> State:
    """Return the state of a colony that is about to begin its first life."""
    n, costs = colony.task.size, cost_type(colony.model)
    state = {
        "members": np.zeros((MOST_MEMBERS, n), np.int32),
        "costs": np.zeros(MOST_MEMBERS, costs),
        "swimmer": np.zeros((3, n), np.int32),
        "swim_cost": np.zeros(1, costs),
        "status": np.zeros(6, np.int64),
        "credit": np.full(3, 0.3),
        "elders": colony.starts[:_ELDERS].copy(),
        "span": np.array(_FIRST_SPAN * n),
        "age": np.array(0),  # moves in all lives
        "owed": np.array(0),  # moves that the last round overran by
        "last_from": np.array(-1.0),  # the search's progress when the last life began
        "reunited": np.array(False),
    }
    if len(colony.starts):
        adopt(state, colony.starts[0])
    return state


def adopt(state: State, assignment: Array) -> None:
    """Make an assignment the next bacterium to swim."""
    state["swimmer"][TRIAL] = assignment
    state["status"][[SEEDED, LEFT]] = 1, 0


def advance_life(colony: Colony, state: State, moves: int) -> None:
    """Spend about so many moves, dispersing the colony whenever it stalls."""
    style, nearest, images = _surroundings(colony)
    population = Population(*(state[name] for name in Population._fields[:-2]), nearest, images)  # type: ignore[call-arg]
    status = population.status
    _honour(colony, state, colony.immigrants)
    colony.immigrants = colony.immigrants[:0]
    state["age"] += moves
    moves -= int(state["owed"])
    while moves > 0 and not colony.stopped:
        habit = _habit(colony, style, int(state["span"]))
        if (began := state["last_from"]) >= 0:
            status[SPENT] = habit.span * (colony.progress - began) / (0.97 * (1 - began))
        if status[SPENT] > _REUNION * habit.span and not state["reunited"]:
            _reunite(colony, state, habit, population)
        moves = kernels.forage(*colony.tools, habit, population, colony.task.anchor, moves)
        if moves > 0 and not colony.stopped:
            _disperse(colony, state)
            moves -= int(_DISPERSAL_SECONDS / colony.task.move_seconds)
    state["owed"][...] = max(-moves, 0)


def _surroundings(colony: Colony) -> Any:
    if "surroundings" not in colony.scratch:
        task = colony.task
        distance = task.terms()[0][1]
        # A mirror image costs the same only if nothing else ties a facility to a place.
        free = task.linear() is None and not task.restricted and not task.model.shared_sites
        alone = len(task.terms()) == 1 + task.model.mirrored
        images = (
            symmetries(distance) if free and alone else np.arange(task.size, dtype=np.int32)[None]
        )
        nearest = np.argsort(np.abs(distance), axis=1, kind="stable").astype(np.int32)
        colony.scratch["surroundings"] = style_of(task), nearest, images
    return colony.scratch["surroundings"]


def _habit(colony: Colony, style: Any, span: int) -> Habit:
    if "habit" not in colony.scratch or colony.scratch["habit"].span != span:
        colony.scratch["habit"] = habit_of(colony.task, style, span)
    return colony.scratch["habit"]


def _honour(colony: Colony, state: State, assignments: Array) -> None:
    """Keep the best few, of different costs, among the elders and these."""
    if len(assignments):
        elders = np.concatenate([state["elders"], assignments])
        state["elders"] = elders[
            np.unique(colony.task.costs(elders), return_index=True)[1][:_ELDERS]
        ]


def _reunite(colony: Colony, state: State, habit: Habit, population: Population) -> None:
    state["reunited"][...] = True
    for elder, cost in zip(state["elders"], colony.task.costs(state["elders"])[:, 0], strict=True):
        kernels.admit(colony.model, colony.run, habit, population, elder, cost)
    population.status[IDLE] = 0


def _disperse(colony: Colony, state: State) -> None:
    status, done = state["status"], colony.progress
    if status[FILLED]:
        _honour(colony, state, state["members"][[state["costs"][: status[FILLED]].argmin()]])
    # A life that stalled long before its time would gain nothing from being longer.
    span = int(state["span"]) * (_GROWTH if 4 * status[SPENT] > state["span"] else 1)
    left = state["age"] * (1 - done) / done if done > 0 else np.inf
    last = left < (1 + _GROWTH) * span and done < 1
    state["span"][...] = max(left, _FIRST_SPAN * colony.task.size) if last else span
    state["last_from"][...] = done if last and left > _FIRST_SPAN * colony.task.size else -1
    state["reunited"][...] = False
    status[:] = 0
