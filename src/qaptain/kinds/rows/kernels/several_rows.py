"""Annealing machines in several rows. As a row of integers, -1 stands between two rows."""

import math
from typing import Any, NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.engine.kernels.cooling import Stretch, temperature
from qaptain.engine.kernels.run_state import Run, copy
from qaptain.jit.by_reference import by_reference
from qaptain.jit.compiler import helper, inline, kernel
from qaptain.jit.random_numbers import below, other_than, uniform
from qaptain.jit.simd import LANES, higher, load, pointer, raised, splat, total


@by_reference
class Rows(NamedTuple):
    """Machines in rows, and the two rows that a move is trying out. Numbers are float32."""

    flow: Array  # in rows of whole vectors
    lengths: Array
    members: Array  # row, place
    counts: Array
    x: Array  # each machine's centre
    trial: Array  # two rows of members
    trial_x: Array
    halved: Array  # 1/2 for a machine that the move shifts, as its pairs are met twice; else 1
    shifted: Array
    pins: Array  # a machine, its row and its place, which is -1 for the last


@inline
def _place_at(rows: Rows, row: int, x: float) -> int:
    """Return the first place in a row whose machine has its centre beyond x."""
    members, low, high = pointer(rows.members[row], 0), 0, rows.counts[row] + 0
    while low < high:
        middle = (low + high) >> 1
        low, high = (low, middle) if pointer(rows.x, 0)[members[middle]] > x else (middle + 1, high)
    return low


@inline
def _append(target: Any, count: int, source: Any, start: int, end: int) -> int:
    for k in range(start, end):
        target[count + k - start] = source[k]
    return count + end - start


@inline
def _propose(rows: Rows, rng: Array, one: int, two: int, a: int) -> tuple[int, int]:
    """Write a change at place a of row one into the trial rows, and return their lengths."""
    old, other = pointer(rows.members[one], 0), pointer(rows.members[two], 0)
    first, second = pointer(rows.trial[0], 0), pointer(rows.trial[1], 0)
    length, others, reach = (
        rows.counts[one],
        rows.counts[two],
        1 + below(rng, 2 if below(rng, 4) else rows.counts[one]),
    )
    step = reach if below(rng, 2) else -reach
    if one == two:
        b = min(max(a + step, 0), length - 1)
        _append(first, 0, old, 0, length)
        if below(rng, 3):
            for k in range(a, b, 1 if b > a else -1):
                first[k] = old[k + (1 if b > a else -1)]
        else:
            first[a] = old[b]
        first[b] = old[a]
        return length + 0, 0
    # Trade a run of machines for one at about the same x, or else trade the rest of both rows.
    b = min(
        max(
            _place_at(rows, two, rows.x[old[a]]) - below(rng, 2) + step - (1 if step > 0 else -1), 0
        ),
        others,
    )
    kind = below(rng, 8)
    given, taken = (
        (length, others)
        if kind == 0
        else (a + 1, b)
        if kind == 1
        else (a + 1, b + 1)
        if kind < 5
        else (a + 1 + below(rng, 3), b + 1 + below(rng, 3))
    )
    given, taken = min(given, length), min(taken, others)
    count = _append(
        first, _append(first, _append(first, 0, old, 0, a), other, b, taken), old, given, length
    )
    return count, _append(
        second,
        _append(second, _append(second, 0, other, 0, b), old, a, given),
        other,
        taken,
        others,
    )


@inline
def _keeps_pins(rows: Rows, one: int, two: int, first: int, second: int) -> bool:
    """Tell whether the trial rows, of the lengths first and second, have their pins in place."""
    for k in range(len(rows.pins)):
        row, place = rows.pins[k, 1], rows.pins[k, 2] + 0
        if (row == one) | (row == two):
            side, length = (0, first) if row == one else (1, second)
            place = length - 1 if place < 0 else place
            if not 0 <= place < length or rows.trial[side, place] != rows.pins[k, 0]:
                return False
    return True


@helper
def _stand(rows: Rows, members: Array, count: int, shifted: int) -> int:
    """Give a row's machines their trial centres, and list those that differ from the real."""
    end, lengths, trial_x = np.float32(0), pointer(rows.lengths, 0), pointer(rows.trial_x, 0)
    for k in range(count):
        i = pointer(members, 0)[k]
        trial_x[i] = end + lengths[i] * np.float32(0.5)
        end += lengths[i]
        pointer(rows.shifted, 0)[shifted] = i
        shifted += trial_x[i] != pointer(rows.x, 0)[i]
    return shifted


@inline
def _change(rows: Rows, shifted: int) -> float:
    x, trial_x, halved = pointer(rows.x, 0), pointer(rows.trial_x, 0), pointer(rows.halved, 0)
    which, width, sums = pointer(rows.shifted, 0), rows.flow.shape[1], splat(x, 0)
    for k in range(shifted):
        halved[which[k]] = 0.5
    for first in range(0, width, LANES):
        old, new, part = load(x, first), load(trial_x, first), splat(x, 0)
        for k in range(shifted):
            i = which[k]
            before, after = old - x[i], new - trial_x[i]
            part = part + (higher(after, 0 - after) - higher(before, 0 - before)) * load(
                pointer(rows.flow, i * width), first
            )
        sums = sums + part * load(halved, first)
    for k in range(shifted):
        halved[which[k]] = 1
    return float(total(sums))


@helper
def _write(rows: Rows, row: Array) -> None:
    at = 0
    for line in range(len(rows.counts)):
        at = _append(pointer(row, 0), at, pointer(rows.members[line], 0), 0, rows.counts[line])
        if at < len(row):
            row[at], at = -1, at + 1


@kernel
def anneal_rows(rows: Rows, run: Run, stretch: Stretch, row: Array, found: Array) -> int:
    """Anneal from ``row``, and leave the last layout there. ``found`` is as for one row."""
    rng, line, lines = run.rng_state, 0, len(rows.counts)
    rows.counts[0] = 0
    for i in row:
        if i < 0:
            line += 1
            rows.counts[line] = 0
        else:
            rows.members[line, rows.counts[line]] = i
            rows.counts[line] += 1
    for line in range(lines):
        _stand(rows, rows.members[line], rows.counts[line], 0)
    copy(rows.trial_x, rows.x, len(rows.x))
    cost, best, kept, heat = 0.0, math.inf, 0, 0.0
    for trial in range(stretch.trials):
        if trial & 63 == 0:
            heat = temperature(stretch, trial)
            if raised(run.halt):
                break
        one, a = 0, below(rng, len(rows.lengths))
        while a >= rows.counts[one]:
            one, a = one + 1, a - rows.counts[one]
        two = other_than(rng, lines, one) if below(rng, 2) else one
        first, second = _propose(rows, rng, one, two, a)
        if not _keeps_pins(rows, one, two, first, second):
            continue
        shifted = _stand(rows, rows.trial[1], second, _stand(rows, rows.trial[0], first, 0))
        change = _change(rows, shifted)
        accepted = change < -heat * math.log(uniform(rng))
        for k in range(shifted):
            i = rows.shifted[k]
            rows.x[i] = rows.trial_x[i] = rows.trial_x[i] if accepted else rows.x[i]
        if accepted:
            copy(rows.trial[1], rows.members[two], second)
            copy(rows.trial[0], rows.members[one], first)
            rows.counts[two] = second
            rows.counts[one], cost = first, cost + change
            run.moves[0] += 1
            if cost < best:
                best, kept = cost, max(kept, 1)
                _write(rows, found[0])
            elif kept * stretch.trials < trial * len(found):
                _write(rows, found[kept])
                kept += 1
    _write(rows, row)
    return kept
