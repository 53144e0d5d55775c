"""What each reader of premises returns, and the check that they share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from qaptain.core.arrays import Array
from qaptain.core.matrices import Matrix
from qaptain.core.premises import Premises


@dataclass(frozen=True)
class Measured:
    """Premises, and the distances between their locations."""

    premises: Premises
    distance: Matrix


def cut_off(graph: Any, nodes: Array) -> tuple[Sequence[int], int]:
    """Return which of some nodes cannot reach the largest group of them, and one of that group."""
    from scipy.sparse.csgraph import connected_components

    parts = connected_components(graph, directed=False)[1][nodes]
    member = int(np.bincount(parts)[parts].argmax())
    return np.flatnonzero(parts != parts[member]).tolist(), member
