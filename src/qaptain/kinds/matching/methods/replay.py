"""Resuming a generator from a checkpoint, which can hold only arrays.

A generator's steps depend only on what it began with, and on the colony's random numbers, which
the loop seeds anew for each epoch. So the state records how many steps were made, and the random
state at the first step and at each new epoch. After a restart, those steps are made again.
"""

from collections.abc import Generator
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.colony import BaseColony
from qaptain.engine.method import State

_LOW = 2**64 - 1


def new_record() -> State:
    """Return the part of a state that ``recorded`` keeps."""
    return {"steps": np.array(0), "chance": np.zeros((0, 8), np.uint64)}


def recorded(
    colony: BaseColony[Any], state: State, work: Generator[float, None, None]
) -> Generator[float, None, None]:
    """Run a generator, from the step that the state has recorded."""
    yield from _replayed(colony, state, work)
    rng = None
    while True:
        if colony.rng is not rng:
            rng = colony.rng
            state["chance"] = np.vstack([state["chance"], _chance(colony, int(state["steps"]))])
        if (seconds := next(work, None)) is None:
            break
        state["steps"] += 1
        yield seconds
    state.update(new_record())


def _replayed(
    colony: BaseColony[Any], state: State, work: Generator[float, None, None]
) -> Generator[float, None, None]:
    """Make the recorded steps again, and then restore the colony's random state and moves."""
    run, changes = colony.run, {int(row[0]): row for row in state["chance"]}
    own = colony.rng, run.rng_state[0], run.moves[0]
    for step in range(int(state["steps"])):
        if run.halt[0]:
            yield 0.0  # the search is over, so the caller asks for no more
        if step in changes:
            colony.rng, run.rng_state[0] = _generator(changes[step]), changes[step][1]
        next(work, None)  # another version's attempt may have had more steps
    colony.rng, run.rng_state[0], run.moves[0] = own


def _chance(colony: BaseColony[Any], step: int) -> Array:
    """Return a step's number, the kernels' random state, and that of NumPy's PCG64."""
    bits = colony.rng.bit_generator.state
    halves = [part for x in bits["state"].values() for part in (x >> 64, x & _LOW)]
    row = step, int(colony.run.rng_state[0]), *halves, bits["has_uint32"], bits["uinteger"]
    return np.array(row, np.uint64)


def _generator(row: Array) -> np.random.Generator:
    state_high, state_low, step_high, step_low, has_spare, spare = row[2:].tolist()
    bits = np.random.PCG64()
    bits.state = {
        "bit_generator": "PCG64",
        "state": {"state": state_high << 64 | state_low, "inc": step_high << 64 | step_low},
        "has_uint32": has_spare,
        "uinteger": spare,
    }
    return np.random.Generator(bits)
