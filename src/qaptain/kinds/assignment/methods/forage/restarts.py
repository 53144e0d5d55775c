"""A colony's restarts: each run begins at random, converges, and ends in a dispersal.

Runs grow longer, so an easy task is solved early and a hard one gets a large
colony. The last is stretched to end with the search. Late in each run, the
elite join it: the best of earlier runs, and of the other colonies.
"""

from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.method import State
from qaptain.kinds.assignment.kernels import forage as kernels
from qaptain.kinds.assignment.kernels.forage import (
    CROSSOVER,
    FILLED,
    FOUNDER,
    IDLE,
    LEFT,
    READY,
    SEEDED,
    SPENT,
    TRIAL,
    UNCOOLED,
    Population,
    Tuning,
)
from qaptain.kinds.assignment.kernels.structures import cost_type
from qaptain.kinds.assignment.methods.forage.annealing import cool_newborn
from qaptain.kinds.assignment.methods.forage.symmetries import symmetries
from qaptain.kinds.assignment.methods.forage.tuning import MOST_MEMBERS, landscape_of, tuning_for
from qaptain.kinds.assignment.methods.group_move import carried
from qaptain.kinds.assignment.task.colony import Colony

_FIRST_SPAN = 100  # times n moves
_FIRST_COOLED_SPAN = 2000  # a shorter run has no room for slow coolings
_GROWTH = 3
_ELITE_SIZE = 6
_DISPERSAL_SECONDS = 2e-4
_ELITE_JOINS = 0.7  # the share of a run after which the elite join
_SYMMETRY_SECONDS = 0.03  # a shorter search has no time to seek mirror images
_CARRIES = 0.5  # the share of rounds that begin with a group move
_ELITE, _ELITE_JOINED = "elders", "reunited"  # as stored checkpoints name them
_SEEDED_RUN = "seeded run"


def new_restarts(colony: Colony) -> State:
    """Return the state of a colony that is about to begin its first run."""
    n, costs = colony.task.size, cost_type(colony.model)
    state = {
        "members": np.zeros((MOST_MEMBERS, n), np.int32),
        "costs": np.zeros(MOST_MEMBERS, costs),
        "swimmer": np.zeros((3, n), np.int32),
        "swim_cost": np.zeros(1, costs),
        "status": np.zeros(6, np.int64),
        "credit": np.full(3, 0.3),
        _ELITE: colony.starts[:_ELITE_SIZE].copy(),
        "span": np.array(_FIRST_SPAN * n),
        "age": np.array(0),  # moves in all runs
        "owed": np.array(0),  # moves that the last round overran by
        "last_from": np.array(-1.0),  # the search's progress when the last run began
        _ELITE_JOINED: np.array(False),
    }
    if len(colony.starts):
        adopt(state, colony.starts[0])
        state[_SEEDED_RUN] = np.array(True)
    return state


def adopt(state: State, assignment: Array) -> None:
    """Make an assignment the next bacterium to swim."""
    state["swimmer"][TRIAL] = assignment
    state["status"][[SEEDED, LEFT, CROSSOVER]] = READY, 0, FOUNDER


def join_late(colony: Colony, state: State, assignment: Array) -> None:
    """Begin after another heuristic has used some of the time, and found an assignment."""
    adopt(state, assignment)
    state[_SEEDED_RUN] = np.array(True)
    _update_elite(colony, state, assignment[None])
    state["age"][...] = colony.progress * colony.search_seconds / colony.task.move_seconds


def advance_restarts(colony: Colony, state: State, moves: int) -> None:
    """Spend about so many moves, dispersing the colony whenever it stalls."""
    landscape, nearest, images = _geometry(colony)
    population = Population(*(state[name] for name in Population._fields[:-2]), nearest, images)  # type: ignore[call-arg]
    status = population.status
    _update_elite(colony, state, colony.immigrants)
    colony.immigrants = colony.immigrants[:0]
    _carry_group(colony, state, nearest)
    if landscape.cooling and state["last_from"] < 0:
        _skip_short_runs(colony, state)
    state["age"] += moves
    moves -= int(state["owed"])
    while moves > 0 and not colony.stopped:
        tuning = _tuning(colony, landscape, int(state["span"]))
        if (began := state["last_from"]) >= 0:
            status[SPENT] = tuning.span * (colony.progress - began) / (0.97 * (1 - began))
        if status[SPENT] > _ELITE_JOINS * tuning.span and not state[_ELITE_JOINED]:
            _admit_elite(colony, state, tuning, population)
        moves = kernels.forage(*colony.tools, tuning, population, colony.task.anchor, moves)
        if status[SEEDED] == UNCOOLED:
            phase = None if status[CROSSOVER] == FOUNDER else min(status[SPENT] / tuning.span, 1)
            cool_newborn(colony, state, population.swimmer[TRIAL], phase, tuning.cooling)
            status[SEEDED] = READY
            status[SPENT] += tuning.cooling
            moves -= tuning.cooling
        elif moves > 0 and not colony.stopped:
            _disperse(colony, state)
            moves -= int(_DISPERSAL_SECONDS / colony.task.move_seconds)
    state["owed"][...] = max(-moves, 0)


def _skip_short_runs(colony: Colony, state: State) -> None:
    n, done = colony.task.size, colony.progress
    if state["span"] < (span := _FIRST_COOLED_SPAN * n) and done < 1:
        left = (1 - done) * colony.search_seconds / colony.task.move_seconds
        last = left < (1 + _GROWTH) * span
        state["span"][...] = max(left, _FIRST_SPAN * n) if last else span
        state["last_from"][...] = done if last else -1


def _carry_group(colony: Colony, state: State, nearest: Array) -> None:
    """If many locations are spare, sometimes move a group to vacant ones, and search from there."""
    (n, active), status = (colony.task.size, colony.model.active), state["status"]
    ready = status[FILLED] and status[LEFT] <= 0 and not status[SEEDED]
    if 4 * n >= 5 * active and ready and colony.rng.random() < _CARRIES:
        member = state["members"][colony.rng.integers(status[FILLED]), :active]
        p = carried(member, colony.task.terms()[0][1], nearest, np.ones(n, int), colony.rng)
        adopt(state, np.r_[p, np.delete(np.arange(n), p)])


def _geometry(colony: Colony) -> Any:
    if "geometry" not in colony.scratch:
        task = colony.task
        distance = task.terms()[0][1]
        # A mirror image costs the same only if nothing else ties a facility to a place.
        free = task.linear() is None and not task.restricted and not task.model.shared_sites
        alone = len(task.terms()) == 1 + task.model.mirrored
        seek = free and alone and colony.search_seconds > _SYMMETRY_SECONDS
        images = symmetries(distance) if seek else np.arange(task.size, dtype=np.int32)[None]
        nearest = np.argsort(np.abs(distance), axis=1, kind="stable").astype(np.int32)
        colony.scratch["geometry"] = landscape_of(task), nearest, images
    return colony.scratch["geometry"]


def _tuning(colony: Colony, landscape: Any, span: int) -> Tuning:
    if "tuning" not in colony.scratch or colony.scratch["tuning"].span != span:
        colony.scratch["tuning"] = tuning_for(colony.task, landscape, span)
    return colony.scratch["tuning"]


def _update_elite(colony: Colony, state: State, assignments: Array) -> None:
    """Keep the best few, of different costs, among the elite and these."""
    if len(assignments):
        elite = np.concatenate([state[_ELITE], assignments])
        state[_ELITE] = elite[
            np.unique(colony.task.costs(elite), return_index=True)[1][:_ELITE_SIZE]
        ]


def _leaders(state: State) -> Array:
    return state["members"][state["costs"][: state["status"][FILLED]].argsort(kind="stable")[:4]]


def _note_restart(colony: Colony, state: State) -> None:
    """Count a run as it stands before the elite join, unless it began from another's answer."""
    if not state[_ELITE_JOINED] and state.pop(_SEEDED_RUN, None) is None:
        if len(leaders := _leaders(state)):
            colony.note_restart(leaders)


def _admit_elite(colony: Colony, state: State, tuning: Tuning, population: Population) -> None:
    _note_restart(colony, state)
    state[_ELITE_JOINED][...] = True
    for member, cost in zip(state[_ELITE], colony.task.costs(state[_ELITE])[:, 0], strict=True):
        kernels.admit(colony.model, colony.run, tuning, population, member, cost)
    population.status[IDLE] = 0


def _disperse(colony: Colony, state: State) -> None:
    status, done = state["status"], colony.progress
    _note_restart(colony, state)
    if len(leaders := _leaders(state)):
        _update_elite(colony, state, leaders[:1])
        if "rounded best" in state:  # on the true data, another of them may be the best
            colony.offer(leaders)
    # A run that stalled long before its time would gain nothing from being longer.
    span = int(state["span"]) * (_GROWTH if 4 * status[SPENT] > state["span"] else 1)
    left = state["age"] * (1 - done) / done if done > 0 else np.inf
    last = left < (1 + _GROWTH) * span and done < 1
    state["span"][...] = max(left, _FIRST_SPAN * colony.task.size) if last else span
    state["last_from"][...] = done if last and left > _FIRST_SPAN * colony.task.size else -1
    state[_ELITE_JOINED][...] = False
    status[:] = 0
