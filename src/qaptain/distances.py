"""Distances that are never a matrix, for a ``Problem`` with up to millions of locations.

Locations count as NumPy does, the last axis fastest.

Examples
--------
>>> from qaptain import distances
>>> int(distances.grid(300, 300)[0, 301]), int(distances.torus(16, 16)[0, 15])
(2, 1)
"""

from qaptain.core.distances import Distances
from qaptain.core.given.distance_rules import grid, hierarchy, points, torus

__all__ = ["Distances", "grid", "hierarchy", "points", "torus"]
