"""Kernels for floor plans, as slicing trees, and for rows of machines."""
