"""Kernels that search over permutations."""
