"""Keeping each order's stops in step with the layout."""

from typing import Any

from qaptain.core.arrays import Array
from qaptain.jit.compiler import helper, kernel
from qaptain.jit.simd import pointer
from qaptain.kinds.slotting.search.kernels.detours import way
from qaptain.kinds.slotting.search.kernels.structures import SHORTEST, Ground


@helper
def _insert(ground: Ground, all_stops: Array, first: int, size: int, slot: int) -> None:
    """Add a stop to a tour of ``size`` stops, on the leg where it adds least."""
    stops: Any = pointer(all_stops, first)
    here, best, least = ground.depot, 0, 1e300
    inward = way(ground, here, slot)
    for k in range(size + 1):
        there = stops[k] if k < size else ground.depot
        onward = way(ground, slot, there)
        added = inward + onward - way(ground, here, there)
        best, least = k if added < least else best, min(added, least)
        here, inward = there, way(ground, there, slot) if len(ground.ways_in) else onward
    for k in range(size, best, -1):
        stops[k] = stops[k - 1]
    stops[best] = slot


@helper
def replace_stop(ground: Ground, stops: Array, first: int, size: int, old: int, new: int) -> None:
    """Change one of an order's stops."""
    place = first
    while stops[place] != old:
        place += 1
    if ground.routing != SHORTEST:
        stops[place] = new
        return
    for k in range(place, first + size - 1):
        stops[k] = stops[k + 1]
    _insert(ground, stops, first, size - 1, new)


@kernel
def make_tours(ground: Ground, bounds: Array, slots: Array, stops: Array) -> float:
    """Put each order's ``slots`` into ``stops`` as a short tour, and return their total length."""
    total = 0.0
    for order in range(len(bounds) - 1):
        first, size = bounds[order], bounds[order + 1] - bounds[order]
        for k in range(size):
            _insert(ground, stops, first, k, slots[first + k])
        for k in range(size):
            replace_stop(ground, stops, first, size, slots[first + k], slots[first + k])
        here = ground.depot
        for k in range(size):
            total += way(ground, here, stops[first + k])
            here = stops[first + k]
        total += way(ground, here, ground.depot)
    return total
