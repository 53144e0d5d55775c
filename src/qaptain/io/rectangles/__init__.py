"""Floors and rows in files: their buildings, their layouts, and drawings for CAD."""
