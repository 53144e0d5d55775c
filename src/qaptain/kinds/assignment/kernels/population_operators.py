"""Mutation and crossover over whole populations."""

from qaptain.arrays import Array
from qaptain.kernels.compiler import kernel
from qaptain.kernels.qap.operators import mutate, ulx
from qaptain.kernels.random_numbers import uniform
from qaptain.kernels.run_state import Run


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
