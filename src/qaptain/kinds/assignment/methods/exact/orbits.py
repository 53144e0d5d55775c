"""Which free facilities, and which free locations, a symmetry of a node turns into each other."""

import numpy as np

from qaptain.core.arrays import Array, scramble
from qaptain.kinds.assignment.methods.exact.subproblems import Node
from qaptain.kinds.assignment.task.normal_form import Task


class Orbits:
    """Compares the task's own numbers, so that rounding makes nothing alike."""

    def __init__(self, task: Task) -> None:
        active, linear = task.model.active, task.linear()
        weights, distances = zip(*task.terms(), strict=True)
        self._weight = _codes(np.stack(weights, axis=-1)[:active, :active])
        self._distance = _codes(np.stack(distances, axis=-1))
        # All that ties a facility to a location: its cost there, a ban, and whether it is its home.
        ties = [np.zeros((task.size,) * 2, np.int8), linear, task.banned]
        if len(home := task.model.home[: task.size, None]):
            ties.append((home >= 0) & (home != task.model.site[: task.size]))
        self._linear = _codes(np.stack([x[:active] for x in ties if x is not None], axis=-1))

    def of(self, node: Node, facilities: Array, locations: Array) -> tuple[Array, Array]:
        """Label the orbits of the free facilities, and those of the free locations."""
        done = np.flatnonzero(node.placed >= 0)
        own = np.where(node.banned, -1, self._linear)[np.ix_(facilities, locations)]
        sides = (
            (self._weight[facilities], facilities, done, own),
            (self._distance[locations], locations, node.placed[done], own.T),
        )
        one, other = (
            orbit_labels(rows[:, free], _codes(np.c_[rows[:, held], table]))
            for rows, free, held, table in sides
        )
        return one, other


def _codes(vectors: Array) -> Array:
    """Number the distinct vectors along the last axis."""
    flat = vectors.reshape(-1, vectors.shape[-1])
    return np.unique(flat, axis=0, return_inverse=True)[1].reshape(vectors.shape[:-1])


def orbit_labels(edges: Array, colours: Array) -> Array:
    """Join the items that some relabelling, which keeps all edges and colours, maps together.

    Each relabelling is checked. Some may be missed, but never the swap of two twins.
    """
    labels, marks = np.arange(len(edges)), scramble(edges.astype(np.int64))
    cells = _refined(marks, scramble(colours.astype(np.int64)))
    for one, other in np.argwhere(np.triu(cells[:, None] == cells, 1)):
        for attempt in _swap, _extension:
            if labels[one] == labels[other]:
                break
            image = attempt(marks, cells, one, other)
            if (colours[image] == colours).all() and (edges[image][:, image] == edges).all():
                for item, twin in enumerate(image):
                    labels[labels == labels[twin]] = labels[item]
    return labels


def _refined(marks: Array, cells: Array) -> Array:
    for _ in range(3):
        cells = scramble(cells + scramble(marks + cells).sum(axis=1))
    return cells


def _swap(marks: Array, cells: Array, one: int, other: int) -> Array:
    image = np.arange(len(cells))
    image[[one, other]] = other, one
    return image


def _extension(marks: Array, cells: Array, one: int, other: int) -> Array:
    """Guess a relabelling that takes one item to another, by singling out pair after pair."""
    mine, theirs = cells.copy(), cells.copy()
    for _ in cells:
        mine[one] = theirs[other] = ~mine[one]
        mine, theirs = _refined(marks, mine), _refined(marks, theirs)
        alike = mine[:, None] == theirs
        one = int(alike.sum(axis=1).argmax())
        if alike[one].sum() == 1 or not alike.any(axis=1).all():
            break
        other = int(alike[one].argmax())
    return np.argsort(theirs)[np.argsort(np.argsort(mine))]
