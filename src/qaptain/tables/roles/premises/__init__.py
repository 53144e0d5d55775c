"""Distances from the premises: a drawn plan, corridors or tables."""
