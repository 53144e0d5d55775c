"""Annealing in batches. Each prices 16 items on each other's slots, and then swaps among them."""

import math

from qaptain.engine.kernels.run_state import Run
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.jit.random_numbers import below, other_than, uniform
from qaptain.jit.simd import LANES, raised
from qaptain.kinds.slotting.search.kernels.detours import add_up_detours, fill_lane
from qaptain.kinds.slotting.search.kernels.stops import replace_stop
from qaptain.kinds.slotting.search.kernels.structures import (
    BATCHES,
    HOMING,
    PRESSURE,
    SAMPLE,
    SAMPLES,
    Batch,
    Ground,
    Lines,
    Slotting,
    Stock,
)

_TRIALS = 12  # in a batch, for each lane
_FIRST_SAMPLES, _REMEMBERED_SAMPLES = 8, 40
_HIGHEST_FEE, _BARRED = 1e24, 1e30  # no gain makes up for a slot that is barred


@helper
def _update_usual(
    run: Run, ground: Ground, lines: Lines, now: Slotting, batch: Batch, sample: Lines
) -> None:
    """Price every slot for the same few lines, and mix that into its usual detour."""
    for k in range(SAMPLE):
        line = below(run.rng_state, len(lines.first))
        for _ in range(4):  # the usual detour stands for the lines that are not trusted
            if uniform(run.rng_state) < lines.weight[line]:
                line = below(run.rng_state, len(lines.first))
            else:
                break
        sample.first[k], sample.size[k] = lines.first[line], lines.size[line]
        batch.sampled[k] = now.stop_of[line]
    now.dials[SAMPLES] += 1
    share = 1 / min(now.dials[SAMPLES], _REMEMBERED_SAMPLES)
    for first in range(0, ground.width, LANES):
        for k in range(LANES):
            fill_lane(ground, batch, k, min(first + k, ground.width - 1))
        add_up_detours(ground, batch, now.stops, sample, batch.sampled, 0, SAMPLE, -1)
        for k in range(min(LANES, ground.width - first)):
            now.usual[first + k] += share * (batch.costs[k] - now.usual[first + k])


@inline
def _near(run: Run, ground: Ground, slot: int) -> int:
    """Return a slot close to another."""
    reach = 2 << below(run.rng_state, 6)
    step = int(ground.step[slot]) + below(run.rng_state, 2 * reach + 1) - reach
    return int(ground.trail[min(max(step, 1), len(ground.trail) - 2)])


@helper
def _draw_slot(
    run: Run,
    ground: Ground,
    lines: Lines,
    stock: Stock,
    now: Slotting,
    batch: Batch,
    last: int,
    top: int,
) -> int:
    """Draw a slot that the ``last`` item drawn may like, or one of the ``top`` by popularity."""
    rng, chance = run.rng_state, uniform(run.rng_state)
    if last >= 0:
        first, count = stock.bounds[last], stock.bounds[last + 1] - stock.bounds[last]
        if stock.home[last] >= 0 and stock.home[last] != now.slot_of[last]:
            if uniform(rng) < now.dials[HOMING] and not batch.lane_bit[stock.home[last]]:
                return int(stock.home[last])
        if chance < 0.2 and count:
            line = first + below(rng, count)
            return _near(run, ground, now.stops[lines.first[line] + below(rng, lines.size[line])])
        if chance < 0.28:
            return _near(run, ground, now.slot_of[last])
    if chance > 0.97:
        return int(stock.wanted[below(rng, len(stock.wanted))])
    rank = below(rng, min(top, len(stock.wanted)))
    if chance > 0.85 or rank >= len(stock.ranked):
        return int(stock.wanted[rank])
    return int(now.slot_of[stock.ranked[rank]])


@helper
def _draw_batch(
    run: Run, ground: Ground, lines: Lines, stock: Stock, now: Slotting, batch: Batch, top: int
) -> int:
    """Fill the lanes with different slots, and return how many there are."""
    count, last = 0, -1
    for _ in range(4 * LANES):
        slot = _draw_slot(run, ground, lines, stock, now, batch, last, top)
        item, skipped = batch.holder[slot], batch.lane_bit[slot] > 0
        if item >= 0:
            busy = (
                below(run.rng_state, stock.bounds[item + 1] - stock.bounds[item] + 1) > stock.busy
            )
            skipped |= stock.group[item] < 0 or busy
        if not skipped:
            fill_lane(ground, batch, count, slot)
            batch.item[count], batch.lane_at[count], batch.tied[count] = item, count, 0
            batch.lane_bit[slot] = 1 << count
            count, last = count + 1, item
            if count == LANES:
                break
    return count


@helper
def _price_batch(
    ground: Ground, lines: Lines, stock: Stock, now: Slotting, batch: Batch, count: int
) -> None:
    """Work out what each lane's item would cost on each lane's slot."""
    for a in range(count):
        item = batch.item[a]
        if item < 0:
            for b in range(count):
                batch.costs[a * LANES + b] = 0
            continue
        first, end = stock.bounds[item], stock.bounds[item + 1]
        add_up_detours(ground, batch, now.stops, lines, now.stop_of, first, end, a)
        fee = min(stock.fee[item] + now.dials[PRESSURE] * _burden(stock, item), _HIGHEST_FEE)
        for b in range(count):
            slot, cost = batch.slot[b], float(batch.costs[a * LANES + b])
            cost += stock.ordinary[item] * now.usual[slot] - fee * (slot == stock.home[item])
            if (
                len(stock.allowed)
                and not stock.allowed[stock.group[item], slot >> 3] >> (slot & 7) & 1
            ):
                cost = _BARRED
            batch.costs[a * LANES + b] = cost
            if b != a and batch.floats[b] > stock.tie * (end - first):
                batch.tied[a] |= 1 << b
                batch.tied[b] |= 1 << a


@inline
def _burden(stock: Stock, item: int) -> float:
    """Return how much of the limits an item's move takes."""
    price = stock.price[item]
    return float(1 / (stock.most_moved + 1) + price / (stock.budget + price + 1e-300))


@inline
def _leaves(stock: Stock, item: int, old: int, new: int) -> int:
    """Return 1 if a move takes an item from its home, and -1 if back there."""
    return 0 if item < 0 else int(old == stock.home[item]) - int(new == stock.home[item])


@helper
def _commit(
    ground: Ground, lines: Lines, stock: Stock, now: Slotting, batch: Batch, count: int, frozen: int
) -> None:
    """Move the items to the slots that they have got to. The first ``frozen`` stops stay."""
    for a in range(count):
        item, slot = batch.item[a], batch.slot[batch.lane_at[a]]
        batch.holder[slot], batch.lane_bit[slot] = item, 0
        if item >= 0 and batch.lane_at[a] != a:
            now.slot_of[item] = slot
            for line in range(stock.bounds[item], stock.bounds[item + 1]):
                first, size = lines.first[line], lines.size[line]
                if first >= frozen:
                    replace_stop(ground, now.stops, first, size, now.stop_of[line], slot)
                    now.stop_of[line] = slot


@kernel
def anneal(
    run: Run,
    ground: Ground,
    lines: Lines,
    stock: Stock,
    now: Slotting,
    batch: Batch,
    sample: Lines,
    batches: int,
    temperature: float,
    frozen: int,
    relief: float,
) -> None:
    """Make some batches at one temperature.

    A limit on moves is never passed. To make room for better ones, all moves pay a pressure. That
    rises when a limit stops a swap, and falls by the share ``relief`` after each batch.
    """
    rng, items, moved, spent, mixed = run.rng_state, len(now.slot_of), 0, 0.0, False
    for slot in range(ground.width):
        batch.holder[slot] = -1
    for item in range(items):
        batch.holder[now.slot_of[item]] = item
        mixed |= stock.ordinary[item] > 0
        if stock.home[item] >= 0 and stock.home[item] != now.slot_of[item]:
            moved, spent = moved + 1, spent + stock.price[item]
    for _ in range(batches):
        if raised(run.halt):
            return
        samples_due = _FIRST_SAMPLES + now.dials[BATCHES] * LANES / (ground.width + 500)
        while mixed and now.dials[SAMPLES] < samples_due:
            _update_usual(run, ground, lines, now, batch, sample)
        now.dials[BATCHES] += 1
        top = 2 * LANES + int(3 * items * uniform(rng) ** stock.focus)
        count = _draw_batch(run, ground, lines, stock, now, batch, top)
        _price_batch(ground, lines, stock, now, batch, count)
        stale, stopped = 0, False
        for _ in range(_TRIALS * count * (count > 1)):
            a = below(rng, count)
            b = other_than(rng, count, a)
            x, y, one, two = batch.lane_at[a], batch.lane_at[b], batch.item[a], batch.item[b]
            change = float(batch.costs[a * LANES + y]) - batch.costs[a * LANES + x]
            change += float(batch.costs[b * LANES + x]) - batch.costs[b * LANES + y]
            if change > 12 * temperature or (stale >> a | stale >> b) & 1 or max(one, two) < 0:
                continue
            if change > 0 and uniform(rng) > math.exp(-change / temperature):
                continue
            first = _leaves(stock, one, batch.slot[x], batch.slot[y])
            second = _leaves(stock, two, batch.slot[y], batch.slot[x])
            bill = spent + first * stock.price[one] + second * stock.price[two]
            if moved + first + second > stock.most_moved or bill > stock.budget:
                stopped = True
                continue
            batch.lane_at[a], batch.lane_at[b], moved, spent = y, x, moved + first + second, bill
            stale |= batch.tied[a] | batch.tied[b]  # their prices counted on these two staying
            run.moves[0] += 1
        _commit(ground, lines, stock, now, batch, count, frozen)
        pressure = now.dials[PRESSURE] * (1 - relief)
        now.dials[PRESSURE] = max(1.02 * pressure, stock.least_pressure) if stopped else pressure
