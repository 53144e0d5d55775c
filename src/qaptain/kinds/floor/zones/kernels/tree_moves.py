"""Trials that change one tree, or two. Adding 0 widens an int32, as a tuple's fields must agree."""

import math
from typing import NamedTuple

from qaptain.core.arrays import Array
from qaptain.jit.compiler import helper, inline
from qaptain.jit.random_numbers import below, uniform
from qaptain.jit.simd import pointer
from qaptain.kinds.floor.zones.kernels.placing import stay
from qaptain.kinds.floor.zones.kernels.pricing import cost_change, end_trial, rules_change
from qaptain.kinds.floor.zones.kernels.structures import (
    ALL_MISFIT,
    ALL_UNTIDY,
    COST,
    FULL_SHARE,
    SIDE_BY_SIDE,
    STACKED,
    STANCE,
    STANCES,
    ZONES,
    Hall,
    Networks,
    Plan,
    box_of,
    gap_to,
    length_of,
    middle_of,
    spot_of,
)
from qaptain.kinds.floor.zones.kernels.trees import adopt, cell_of, lay_out, note_change, tokens_of
from qaptain.kinds.floor.zones.kernels.zoning import zone_at

_SWAP, _REGRAFT, _ADD, _DROP, _RESIZE, _TURN, _MIRROR, _REFLECT, _TRANSPOSE, _FACE = range(10)


class Heat(NamedTuple):
    """What a trial is judged by."""

    temperature: float
    penalty: float  # for each unit of misfit
    tidiness: float  # for each unit of untidiness


class Subtree(NamedTuple):
    """A run of one zone's tokens."""

    zone: int
    start: int
    end: int


@inline
def _subtree(plan: Plan, zone: int, start: int) -> Subtree:
    tokens, end, open_ends = tokens_of(plan, zone), start + 0, 1
    while open_ends:
        open_ends, end = open_ends + (1 if tokens[end] < 0 else -1), end + 1
    return Subtree(zone + 0, start + 0, end)


@inline
def _parent(plan: Plan, zone: int, start: int) -> int:
    """Return the position of a token's cut, or -1 for the root."""
    tokens, p, whole = tokens_of(plan, zone), start - 1, 0
    while p >= 0 and (tokens[p] >= 0 or whole >= 2):
        whole, p = whole + (1 if tokens[p] >= 0 else -1), p - 1
    return p


@inline
def _climbed(plan: Plan, rng: Array, zone: int, start: int, odds: int) -> Subtree:
    """Return a token's subtree, or by a chance of 1 in ``odds`` that of its parent, and so on."""
    at = start + 0
    while at and not below(rng, odds):
        at = _parent(plan, zone, at)
    return _subtree(plan, zone, at)


@inline
def _leaf_at(plan: Plan, zone: int, x: float, y: float) -> int:
    best, least, tokens = 0, math.inf, tokens_of(plan, zone)
    for p in range(plan.sizes[zone]):
        gap = gap_to(cell_of(plan, zone, p), x, y)
        if tokens[p] >= 0 and gap < least:
            best, least = p, gap
    return best


@inline
def _second(hall: Hall, plan: Plan, rng: Array, i: int, first: Subtree) -> Subtree:
    """Draw a subtree in the same zone, or anywhere, or beside a department or its partner."""
    how, j = below(rng, 8), below(rng, len(hall.area))
    if how < 2:
        return _subtree(plan, first.zone, below(rng, plan.sizes[first.zone]))
    if how == 2 and not plan.stays[j]:
        return _climbed(plan, rng, plan.places[j, 0], plan.places[j, 1], 6)
    links, around = hall.first_link[i + 1] - hall.first_link[i], spot_of(plan, i)
    if how == 3:
        around = box_of(plan.zones, below(rng, plan.counts[ZONES]))
    elif how < 6 and links:
        around = spot_of(plan, hall.partner[hall.first_link[i] + below(rng, links)])
    reach = 0.0 if how == 3 else 3 * hall.unit
    x = middle_of(around, 0) + (length_of(around, 0) + reach) * (uniform(rng) - 0.5)
    y = middle_of(around, 1) + (length_of(around, 1) + reach) * (uniform(rng) - 0.5)
    zone = zone_at(plan, x, y, hall.area[i] / 2)
    return _climbed(plan, rng, zone, _leaf_at(plan, zone, x, y), 4)


@inline
def _append(plan: Plan, tree: int, zone: int, start: int, end: int) -> None:
    source, target = pointer(plan.tokens[zone], start), pointer(plan.tokens[tree], plan.sizes[tree])
    for k in range(end - start):
        target[k] = source[k]
    plan.sizes[tree] += end - start


@inline
def _push(plan: Plan, tree: int, token: int) -> None:
    tokens_of(plan, tree)[plan.sizes[tree]] = token
    plan.sizes[tree] += 1


@helper
def _rewrite(
    plan: Plan, tree: int, zone: int, kind: int, a: Subtree, b: Subtree, spare: int, way: int
) -> None:
    """Write a zone's tree after a is swapped with b or put beside it, or else dropped.

    ``spare`` is the token of a new piece of floor. ``way`` gives the new cut, and a's side of it.
    """
    here, there = zone == a.zone, zone == b.zone and kind != _DROP
    leaves = here and kind in (_REGRAFT, _DROP)
    joint, p = _parent(plan, zone, a.start) if leaves else -1, 0
    plan.sizes[tree] = 0
    while p < plan.sizes[zone]:
        if there and p == b.start and kind != _SWAP:
            _push(plan, tree, -1 - (way & 1))
            _graft(plan, tree, kind, a, spare, way < 2)
        if here and p == a.start and kind != _ADD:
            if kind == _SWAP:
                _append(plan, tree, b.zone, b.start, b.end)
            elif not p:
                _push(plan, tree, spare)
            p = a.end
        elif there and p == b.start and kind == _SWAP:
            _append(plan, tree, a.zone, a.start, a.end)
            p = b.end
        else:
            if p != joint:
                _push(plan, tree, tokens_of(plan, zone)[p])
            p += 1
        if there and p == b.end and kind != _SWAP:
            _graft(plan, tree, kind, a, spare, way >= 2)


@helper
def _graft(plan: Plan, tree: int, kind: int, a: Subtree, spare: int, is_due: bool) -> None:
    if is_due and kind == _ADD:
        _push(plan, tree, spare)
    elif is_due:
        _append(plan, tree, a.zone, a.start, a.end)


@helper
def _rearrange(plan: Plan, tree: int, kind: int, a: Subtree, cut: int) -> None:
    """Write a zone's tree with one cut turned or mirrored, or all the cuts from one down."""
    tokens, stack, depth = tokens_of(plan, a.zone), pointer(plan.stack, 0), 1
    plan.sizes[tree], stack[0] = 0, a.start
    _append(plan, tree, a.zone, 0, a.start)
    while depth:
        depth -= 1
        p = stack[depth]
        turned = tokens[p] < 0 and (kind == _TRANSPOSE or (kind == _TURN and p == a.start))
        _push(plan, tree, SIDE_BY_SIDE + STACKED - tokens[p] if turned else tokens[p])
        if tokens[p] < 0:
            mirrored = (kind == _MIRROR and p == a.start) or (kind == _REFLECT and tokens[p] == cut)
            stack[depth + 1 - mirrored] = p + 1
            stack[depth + mirrored] = _subtree(plan, a.zone, p + 1).end
            depth += 2
    _append(plan, tree, a.zone, a.end, plan.sizes[a.zone])


@inline
def _spare_piece(hall: Hall, plan: Plan, rng: Array, zone: int) -> int:
    """Draw the position of one of a zone's pieces of spare floor, or return -1."""
    tokens, size, first = tokens_of(plan, zone), plan.sizes[zone], below(rng, plan.sizes[zone])
    for k in range(size):
        p = first + k - size * (first + k >= size)
        if tokens[p] >= len(hall.area):
            return p
    return -1


@inline
def _scaled(hall: Hall, token: int, factor: float) -> int:
    n = len(hall.area)
    return n + min(max(int((token - n) * factor), 16), FULL_SHARE)


@inline
def _propose(hall: Hall, plan: Plan, rng: Array, i: int) -> tuple[int, int]:
    """Write trial trees for a change near a department. Return their zones, or -1 for none."""
    zone, tree, draw = plan.places[i, 0] + 0, hall.most_zones, below(rng, 32)
    a = _climbed(plan, rng, zone, plan.places[i, 1], 4)
    spare, way = len(hall.area) + FULL_SHARE // 256, below(rng, 4)
    if draw < 5:
        kind = _FACE if draw < 2 else _TURN + below(rng, 4)
        top = (
            a
            if kind == _FACE
            else _climbed(plan, rng, zone, max(_parent(plan, zone, a.start), 0), 3)
        )
        _rearrange(plan, tree, kind, top, -1 - (way & 1))
        if kind == _FACE:
            note_change(plan, i)
            plan.spots[i, STANCE] = below(rng, STANCES)
        return zone, -1
    kind, b = _SWAP if draw < 15 else _REGRAFT, a
    if draw < 26:
        b = _second(hall, plan, rng, i, a)
    else:
        piece = _spare_piece(hall, plan, rng, zone)
        kind = (
            _ADD
            if piece < 0 or draw == 26
            else _DROP
            if draw == 27
            else _REGRAFT
            if draw < 30
            else _RESIZE
        )
        if piece >= 0:
            a = Subtree(zone, piece, piece + 1)
            spread = 4.0 if kind == _ADD else 3 * uniform(rng) ** 2
            spare = _scaled(
                hall, tokens_of(plan, zone)[piece], 2 ** (spread * (uniform(rng) - 0.5))
            )
    if kind == _RESIZE:
        if _spare_piece(hall, plan, rng, zone) == a.start:
            return -1, -1
        _rearrange(plan, tree, _FACE, a, 0)
        tokens_of(plan, tree)[a.start] = spare
        return zone, -1
    within = a.zone == b.zone and a.start <= b.start < a.end
    around = a.zone == b.zone and b.start <= a.start < b.end
    if (kind in (_SWAP, _REGRAFT) and within) or (kind == _SWAP and around):
        return -1, -1
    if below(rng, 2):
        note_change(plan, i)
        plan.spots[i, STANCE] = below(rng, STANCES)
    for k in range(1 + (a.zone != b.zone)):
        if plan.sizes[a.zone] + plan.sizes[b.zone] * (a.zone != b.zone) + 2 > plan.tokens.shape[1]:
            return -1, -1
        _rewrite(plan, tree + k, b.zone if k else a.zone, kind, a, b, spare, way)
        departments = 0
        for p in range(plan.sizes[tree + k]):
            departments += 0 <= tokens_of(plan, tree + k)[p] < len(hall.area)
        if plan.sizes[tree + k] > 4 * departments + 3:  # as much as a record has room for
            return -1, -1
    return a.zone, b.zone if a.zone != b.zone else -1


@helper
def try_tree_move(hall: Hall, plan: Plan, nets: Networks, rng: Array, i: int, heat: Heat) -> bool:
    """Try one change that involves a facility, and tell whether it is kept."""
    threshold, misfit, untidy = -heat.temperature * math.log(uniform(rng)), 0.0, 0.0
    one = two = -1
    if plan.stays[i]:
        note_change(plan, i)
        plan.spots[i, STANCE] = below(rng, 4)
        stay(hall, plan, nets, i)
    else:
        one, two = _propose(hall, plan, rng, i)
        if one < 0:
            end_trial(hall, plan, False)
            return False
    # Give up on a move whose penalty would take a gain of over 8 temperatures to pay for.
    most, trees = (threshold + 8 * heat.temperature) / heat.penalty, (one >= 0) + (two >= 0)
    for k in range(trees):
        misfit -= plan.zone_totals[two if k else one, 0]
        untidy -= plan.zone_totals[two if k else one, 1]
    for k in range(trees - 1, -1, -1):  # the zone that is moved to is the likelier to fail
        misfit += lay_out(hall, plan, nets, hall.most_zones + k, two if k else one, most - misfit)
        untidy += plan.zone_totals[hall.most_zones + k, 1]
        if misfit > most:
            end_trial(hall, plan, False)
            return False
    misfit += rules_change(hall, plan)
    cost = cost_change(hall, plan, nets)
    kept = cost + heat.penalty * misfit + heat.tidiness * untidy < threshold
    end_trial(hall, plan, kept)
    if kept:
        plan.totals[COST] += cost
        plan.totals[ALL_MISFIT] += misfit
        plan.totals[ALL_UNTIDY] += untidy
        for k in range(trees):
            adopt(hall, plan, hall.most_zones + k, two if k else one)
    return kept
