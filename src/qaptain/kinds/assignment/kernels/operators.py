"""Genetic operators on assignments: mutations, crossovers, and repair of broken rules."""

from qaptain.core.arrays import Array
from qaptain.engine.kernels.run_state import Run, copy
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.jit.random_numbers import below, other_than, random_order, shuffle
from qaptain.kinds.assignment.kernels.structures import Model
from qaptain.kinds.assignment.kernels.swap_table import is_away, moved_count

MUTATIONS = ("swap", "block", "inversion")
SWAP, BLOCK, INVERSION = range(3)

# Rows of ``Run.spare`` that the operators use. The rest are for their callers.
_USED, _ORDER, _HOLDER, _FROM = range(4)


@kernel
def mutate(rng_state: Array, p: Array, mutation: int) -> None:
    """Swap two positions, exchange two of three blocks, or reverse a range."""
    n = len(p)
    if mutation == BLOCK:
        length, first = n // 3, below(rng_state, 3)
        i, j = first * length, other_than(rng_state, 3, first) * length
        for k in range(length):
            p[i + k], p[j + k] = p[j + k], p[i + k]
        return
    first = below(rng_state, n)
    second = other_than(rng_state, n, first)
    i, j = min(first, second), max(first, second)
    for k in range(1 if mutation == SWAP else (j - i + 1) // 2):
        p[i + k], p[j - k] = p[j - k], p[i + k]


@helper
def random_swaps(model: Model, run: Run, p: Array, swaps: int) -> None:
    """Make random swaps, each of which moves at least one real facility and not only blanks."""
    for _ in range(swaps):
        i = below(run.rng_state, model.active)
        j = other_than(run.rng_state, model.n, i)
        p[i], p[j] = p[j], p[i]


@helper
def _draw_unused(rng_state: Array, used: Array, n: int) -> int:
    while True:
        location = below(rng_state, n)
        if not used[location]:
            return location


@kernel
def ulx(run: Run, first: Array, second: Array, child: Array) -> None:
    """Uniform-like crossover: keep common genes, and take the others from the parents in turn."""
    n, used = len(child), run.spare[_USED]
    for i in range(n):
        used[first[i]] = first[i] == second[i]
    turn = below(run.rng_state, 2)
    for i in range(n):
        gene = first[i]
        if gene != second[i]:
            gene, other = (second[i], first[i]) if turn else (first[i], second[i])
            if used[gene]:
                gene = _draw_unused(run.rng_state, used, n) if used[other] else other
            used[gene] = 1
            turn = 1 - turn
        child[i] = gene


@kernel
def merge(run: Run, first: Array, second: Array, chosen: Array, child: Array) -> None:
    """Take the chosen facilities from ``first``, and the rest from ``second`` where they fit."""
    n, used, left = len(child), run.spare[_USED], run.spare[_ORDER]
    for i in range(n):
        used[first[i]] = chosen[i]
        child[i] = first[i] if chosen[i] else -1
    for parent in second, first:
        for i in range(n):
            if child[i] < 0 and not used[parent[i]]:
                child[i], used[parent[i]] = parent[i], 1
    count = 0
    for location in range(n):
        left[count] = location
        count += 1 - used[location]
    shuffle(run.rng_state, left, count)
    for i in range(n):
        if child[i] < 0:
            count -= 1
            child[i] = left[count]


@inline
def is_banned(model: Model, i: int, location: int) -> bool:
    """Tell whether a facility may not take a location."""
    return len(model.banned) > 0 and model.banned[location * model.width + i] != 0


@helper
def _reseat(model: Model, run: Run, p: Array, i: int) -> None:
    """Seat a facility by the shortest chain of allowed moves that ends on a vacant location."""
    n, holder, origin, queue = model.n, run.spare[_HOLDER], run.spare[_FROM], run.spare[_ORDER]
    for location in range(n):
        origin[location] = -1
    queue[0], head, tail, shift = i, 0, 1, below(run.rng_state, n)
    while head < tail:
        mover = queue[head]
        head += 1
        for k in range(n):
            location = (k + shift) % n
            if origin[location] >= 0 or is_banned(model, mover, location):
                continue
            origin[location] = mover
            if holder[location] < 0:
                while location >= 0:
                    mover = origin[location]
                    holder[location] = mover
                    location, p[mover] = p[mover], location
                return
            queue[tail] = holder[location]
            tail += 1


@helper
def _send_home(model: Model, run: Run, p: Array) -> bool:
    """Swap facilities back home until few enough have moved; tell whether that worked."""
    order, excess = run.spare[_ORDER], moved_count(model, p) - model.max_moved
    random_order(run.rng_state, order, model.active)
    for k in range(model.active):
        i = order[k]
        while excess > 0 and is_away(model, i, p[i]):
            j = 0
            while j < model.n and (
                model.site[p[j]] != model.home[i]
                or model.home[j] == model.home[i]
                or is_banned(model, i, p[j])
                or is_banned(model, j, p[i])
            ):
                j += 1
            if j == model.n:
                break
            excess -= 1 + (model.site[p[i]] == model.home[j])
            p[i], p[j] = p[j], p[i]
            i = j  # following the cycle leaves the other cycles whole
    return bool(excess <= 0)


@kernel
def repair(model: Model, run: Run, p: Array, fallback: Array) -> None:
    """Change as little as it takes to meet the bans and the limit on moves."""
    if len(model.banned):
        holder = run.spare[_HOLDER]
        for i in range(model.n):
            holder[p[i]] = -1 if is_banned(model, i, p[i]) else i
            p[i] = -1 if holder[p[i]] < 0 else p[i]
        for i in range(model.n):
            if p[i] < 0:
                _reseat(model, run, p, i)
    if len(model.home) and not _send_home(model, run, p):
        copy(fallback, p, model.n)


@kernel
def random_assignment(model: Model, run: Run, p: Array, fallback: Array) -> None:
    """Draw a random assignment that breaks no rule."""
    # With a limit on moves, repair would undo a random permutation, so make a few swaps instead.
    if len(model.home):
        copy(fallback, p, model.n)
        i = below(run.rng_state, model.active)
        for _ in range(1 + below(run.rng_state, model.max_moved + 1)):
            j = other_than(run.rng_state, model.n, i)
            p[i], p[j] = p[j], p[i]
            i = (
                j
                if j < model.active and below(run.rng_state, 3)
                else below(run.rng_state, model.active)
            )
    else:
        random_order(run.rng_state, p, model.n)
    repair(model, run, p, fallback)
