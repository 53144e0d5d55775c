"""Departments with areas, in a building."""
