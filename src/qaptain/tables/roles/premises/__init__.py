"""Distances from a building: a drawn plan, corridors or tables."""
