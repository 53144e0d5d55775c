"""How well the rest of the orders foretell each line."""

from qaptain.core.arrays import Array
from qaptain.jit.compiler import kernel
from qaptain.kinds.slotting.search.kernels.structures import Lines


@kernel
def measure_lifts(
    lines: Lines, bounds: Array, items: Array, partners: Array, together: Array, lifts: Array
) -> None:
    """Give each line the mean lift of its item with the others in its order.

    The lift of two items is how often they are ordered together, over what chance would give. It
    is counted without the line's own order. ``partners`` counts the other lines in each item's
    orders, and ``together`` is zeros, one for each item.
    """
    all_partners = 0.0
    for count in partners:
        all_partners += count
    for item in range(len(bounds) - 1):
        for line in range(bounds[item], bounds[item + 1]):
            for k in range(lines.first[line], lines.first[line] + lines.size[line]):
                together[items[k]] += 1
        for line in range(bounds[item], bounds[item + 1]):
            others, total = lines.size[line] - 1, 0.0
            for k in range(lines.first[line], lines.first[line] + lines.size[line]):
                if items[k] != item:
                    chance = (
                        (partners[item] - others) * (partners[items[k]] - others) / all_partners
                    )
                    total += (together[items[k]] - 1) / chance if chance > 0 else 1.0
            lifts[line] = total / others if others else 1.0
        for line in range(bounds[item], bounds[item + 1]):
            for k in range(lines.first[line], lines.first[line] + lines.size[line]):
                together[items[k]] = 0
