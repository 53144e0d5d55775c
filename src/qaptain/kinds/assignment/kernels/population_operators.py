"""Mutation and crossover over whole populations."""

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import Run
from qaptain.jit.compiler import kernel
from qaptain.jit.random_numbers import uniform
from qaptain.kinds.assignment.kernels.operators import mutate, ulx


@kernel
def mutate_all(rng_state: Array, members: Array, mutation: int, probability: float) -> None:
    """Mutate each member with some probability."""
    for k in range(len(members)):
        if uniform(rng_state) < probability:
            mutate(rng_state, members[k], mutation)


@kernel
def cross_all(run: Run, firsts: Array, seconds: Array, children: Array) -> None:
    """Give each pair of parents one child by ULX."""
    for k in range(len(children)):
        ulx(run, firsts[k], seconds[k], children[k])
