"""Kernels that order machines in one row, or in several."""
