"""The inner loop of ``forage``: tumble, swim, reproduce."""

from typing import Any, NamedTuple

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import Run, copy, finished, record
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, kernel
from qaptain.jit.random_numbers import below, other_than, uniform
from qaptain.jit.simd import pointer
from qaptain.kinds.assignment.kernels.operators import (
    merge,
    random_assignment,
    random_swaps,
    repair,
)
from qaptain.kinds.assignment.kernels.structures import Memory, Model, Table
from qaptain.kinds.assignment.kernels.swap_table import rebuild
from qaptain.kinds.assignment.kernels.tabu import forget, walk

TRADED, FOUNDER, UNIFORM, COHESIVE, GROWN = range(-2, 3)  # what ``status[CROSSOVER]`` holds
READY, UNCOOLED = 1, 2  # what ``status[SEEDED]`` holds while a newborn waits in row TRIAL
FILLED, LEFT, IDLE, CROSSOVER, SEEDED, SPENT = range(6)
TRIAL, FOUND, SWIM_BEST = range(3)
_CHOSEN, _MATE, _HOLDER, _PULL = range(4, 8)


@by_reference
class Tuning(NamedTuple):
    """A colony's parameters, from one dispersal to the next."""

    members: int
    swim: int  # moves that each new bacterium gets
    stride: int  # moves between tumbles
    tumble: int  # the most random swaps in a tumble. With 0, a swim is one unbroken walk.
    shortest: int  # tenures
    longest: int
    perturbation: int  # random swaps for a child that is too like a parent
    least_share: float  # a crossover takes from this share of one parent to 0.3 more
    radius: int  # at first, bacteria that differ in fewer places are twins
    span: int  # the moves over which that radius shrinks to nothing
    trades: float  # the share of children that come from a trade, and not from a crossover
    cooling: int  # if not 0, the caller anneals each newborn for the time of so many moves


@by_reference
class Population(NamedTuple):
    """A colony's bacteria, and the swim that is under way."""

    members: Array
    costs: Array
    swimmer: Array  # rows TRIAL, FOUND and SWIM_BEST
    swim_cost: Array
    status: Array  # FILLED, LEFT, IDLE, CROSSOVER, SEEDED, SPENT
    credit: Array  # how often each crossover's children have lately survived
    nearest: Array  # for each location, all locations by distance from it
    symmetries: Array  # permutations of the locations that keep every distance


@helper
def _differences(model: Model, run: Run, first: Array, second: Array) -> int:
    """Count the locations that hold different kinds of facility."""
    held, kind = pointer(run.spare[_HOLDER], 0), pointer(model.kind, 0)
    p, q, count = pointer(first, 0), pointer(second, 0), 0
    for i in range(model.n):
        held[p[i]] = kind[i]
    for i in range(model.n):
        count += held[q[i]] != kind[i]
    return count


@helper
def _align(model: Model, run: Run, population: Population, first: Array, second: Array) -> None:
    """Make ``second`` agree with ``first`` as far as it can without changing its cost.

    It is mapped by a symmetry of the locations, and interchangeable facilities trade places.
    """
    n, holder = model.n, run.spare[_HOLDER]
    closest, least = 0, 0.0
    for k in range(len(population.symmetries)):
        image, apart = pointer(population.symmetries[k], 0), 0.0
        for i in range(model.active):
            apart += abs(model.distance[first[i] * model.width + image[second[i]]])
        if k == 0 or apart < least:
            closest, least = k, apart
    for i in range(n):
        second[i] = population.symmetries[closest, second[i]]
        holder[second[i]] = i
    for i in range(n):
        j = holder[first[i]]
        if model.kind[i] == model.kind[j]:
            second[i], second[j] = second[j], second[i]
            holder[second[i]], holder[second[j]] = i, j


@helper
def _grow(model: Model, run: Run, count: int) -> None:
    """Choose facilities, starting from a random one, along the strongest flows."""
    chosen, pull = pointer(run.spare[_CHOSEN], 0), pointer(run.spare[_PULL], 0)
    largest = 1e-300
    i = below(run.rng_state, model.active)
    for j in range(model.n):
        chosen[j] = pull[j] = 0
        largest = max(largest, abs(model.weight[i * model.width + j]))
    unit = 1024.0 / largest
    for _ in range(count):
        chosen[i] = 1
        row, strongest = pointer(model.weight, i * model.width), -1
        for j in range(model.active):
            pull[j] += int(min(abs(row[j]) * unit, 131072.0))
            strongest = max(strongest, (pull[j] << 14 | j) - (chosen[j] << 60))
        if strongest < 0:
            break
        i = strongest & 16383


@helper
def _reproduce(
    model: Model, run: Run, tuning: Tuning, population: Population, child: Array
) -> None:
    """Cross two random members, by the crossover whose children have been doing best."""
    n, size, credit = model.n, population.status[FILLED], population.credit
    one = below(run.rng_state, size)
    first, mate, chosen = population.members[one], run.spare[_MATE], run.spare[_CHOSEN]
    copy(population.members[other_than(run.rng_state, size, one)], mate, n)
    _align(model, run, population, first, mate)
    floor = 0.05 * (credit[0] + credit[1] + credit[2]) + 1e-9
    drawn = uniform(run.rng_state) * (credit[0] + credit[1] + credit[2] + 3 * floor)
    crossover = int(drawn > credit[0] + floor) + int(drawn > credit[0] + credit[1] + 2 * floor)
    population.status[CROSSOVER] = crossover
    share = tuning.least_share + 0.3 * uniform(run.rng_state)
    if crossover == GROWN:
        _grow(model, run, int(share * model.active) + 1)
    elif crossover == COHESIVE:
        inside, pivot = run.spare[_HOLDER], first[below(run.rng_state, model.active)]
        for k in range(n):
            inside[population.nearest[pivot, k]] = k < share * n
        for i in range(n):
            chosen[i] = inside[first[i]]
    else:
        for i in range(n):
            chosen[i] = below(run.rng_state, 2)
    merge(run, first, mate, chosen, child)
    if (
        min(_differences(model, run, first, child), _differences(model, run, mate, child))
        < tuning.perturbation
    ):
        random_swaps(model, run, child, tuning.perturbation)


@helper
def _trade(model: Model, run: Run, population: Population, child: Array) -> None:
    """Copy a member, and let the surroundings of two locations trade all that they hold.

    Swaps cannot carry a group of strongly linked facilities elsewhere, as each is held by the rest.
    """
    n, holder, traded = model.n, run.spare[_HOLDER], run.spare[_CHOSEN]
    copy(population.members[below(run.rng_state, population.status[FILLED])], child, n)
    for i in range(n):
        holder[child[i]], traded[i] = i, 0
    one, other = child[below(run.rng_state, model.active)], below(run.rng_state, n)
    for k in range(2 + below(run.rng_state, n // 4 + 1)):
        here, there = population.nearest[one, k], population.nearest[other, k]
        if not (traded[here] or traded[there]):
            traded[here] = traded[there] = 1
            child[holder[here]], child[holder[there]] = there, here


@kernel
def admit(
    model: Model, run: Run, tuning: Tuning, population: Population, p: Array, cost: Any
) -> bool:
    """Let a bacterium take a free place, or else compete with its twin or the worst member."""
    size, costs = population.status[FILLED], population.costs
    radius = max(int(tuning.radius * (1 - population.status[SPENT] / tuning.span)), 1)
    worst, twin, least = 0, -1, radius
    mate = run.spare[_MATE]
    for k in range(size):
        if costs[k] == cost:
            return False
        if costs[k] > costs[worst]:
            worst = k
    full = size >= tuning.members  # a colony that an earlier release stored may be larger
    if full and cost > costs[worst]:
        return False
    for k in range(size):
        copy(population.members[k], mate, model.n)
        if len(population.symmetries) > 1:
            _align(model, run, population, p, mate)
        apart = _differences(model, run, p, mate)
        if apart < radius and costs[k] < cost:
            return False
        if apart < least:
            twin, least = k, apart
    place = twin if twin >= 0 else worst if full else size
    population.status[FILLED] += place == size
    copy(p, population.members[place], model.n)
    costs[place] = cost
    return True


@helper
def _stalled(tuning: Tuning, status: Array) -> bool:
    """Tell whether so many children in a row have failed that the colony should disperse."""
    patience = tuning.members * (1 if status[SPENT] >= tuning.span else 60)
    return bool(status[IDLE] >= patience or status[SPENT] > 2 * tuning.span)


@kernel
def forage(
    model: Model,
    table: Table,
    memory: Memory,
    run: Run,
    tuning: Tuning,
    population: Population,
    anchor: Array,
    moves: int,
) -> int:
    """Spend about ``moves`` moves, and return those left.

    It stops early when the colony stalls, or when a newborn is to be annealed.
    """
    n, status, swimmer = model.n, population.status, population.swimmer
    trial, found = swimmer[TRIAL], swimmer[FOUND]
    while moves > 0 and not _stalled(tuning, status) and not finished(run):
        newborn = status[LEFT] <= 0
        if not newborn:
            copy(found, trial, n)
            random_swaps(
                model, run, trial, tuning.tumble - below(run.rng_state, tuning.tumble // 2 + 1)
            )
        elif status[SEEDED]:
            pass
        elif status[FILLED] < 2 or (status[FILLED] < tuning.members and status[IDLE] < 3):
            status[CROSSOVER] = FOUNDER
            random_assignment(model, run, trial, anchor)
        elif tuning.trades and uniform(run.rng_state) < tuning.trades:
            status[CROSSOVER] = TRADED
            _trade(model, run, population, trial)
        else:
            _reproduce(model, run, tuning, population, trial)
        repair(model, run, trial, anchor)
        if newborn:
            if tuning.cooling and not status[SEEDED]:
                status[SEEDED] = UNCOOLED
                break
            status[SEEDED], status[LEFT] = 0, tuning.swim
        rebuild(model, table, trial, run.halt)
        forget(memory)
        copy(trial, found, n)
        stride = min(tuning.stride, status[LEFT])
        cost = walk(
            model,
            table,
            memory,
            run,
            stride,
            tuning.shortest,
            tuning.longest,
            0,
            0,
            found,
            table.cost[0],
        )
        record(run, found, cost)
        status[LEFT] -= stride
        # The extra moves stand for the time of rebuilding the table, and for other overhead.
        spent = stride + n // 2 + 10
        moves -= spent
        status[SPENT] += spent
        improved = newborn or cost <= population.swim_cost[0]
        if improved:
            copy(found, swimmer[SWIM_BEST], n)
            population.swim_cost[0] = cost
        if not tuning.tumble:  # the next stride goes on from where this one ended
            copy(table.p, found, n)
        if status[LEFT] <= 0:
            kept = admit(
                model, run, tuning, population, swimmer[SWIM_BEST], population.swim_cost[0]
            )
            status[IDLE] = 0 if kept else status[IDLE] + 1
            if status[CROSSOVER] >= 0:
                population.credit[status[CROSSOVER]] += 0.03 * (
                    kept - population.credit[status[CROSSOVER]]
                )
    return moves
