"""What is left of a task once some facilities are placed."""

from typing import NamedTuple

import numpy as np

from qaptain.core.arrays import Array
from qaptain.kinds.assignment.kernels.branch_and_bound import BoundData


class Node(NamedTuple):
    """A part of the search space, and a cost that nothing in it is below."""

    bound: float
    placed: Array  # each facility's location, or -1
    banned: Array  # facility, location: what other nodes cover, or what costs too much


class Subproblem(NamedTuple):
    """A node's free facilities and locations, in floating point."""

    facilities: Array
    locations: Array
    weight: Array  # term, facility, facility
    distance: Array  # term, location, location
    linear: Array  # with the flows to placed facilities; infinite where banned
    offset: float  # what the placed facilities cost among themselves


def subproblem_of(data: BoundData, node: Node) -> Subproblem:
    """Fold a node's placed facilities into the linear term."""
    done, free = np.flatnonzero(node.placed >= 0), np.flatnonzero(node.placed < 0)
    taken = node.placed[done]
    vacant = np.delete(np.arange(len(data.site)), taken)
    linear = np.where(node.banned, np.inf, data.linear)[np.ix_(free, vacant)]
    offset = data.linear[done, taken].sum()
    for weight, distance in zip(data.weight, data.distance, strict=True):
        linear += weight[np.ix_(free, done)] @ distance[np.ix_(vacant, taken)].T
        offset += (weight[np.ix_(done, done)] * distance[np.ix_(taken, taken)]).sum() / 2
    weights, distances = data.weight[:, free][:, :, free], data.distance[:, vacant][:, :, vacant]
    return Subproblem(free, vacant, weights, distances, linear, float(offset))
