"""Kernels that anneal slicing trees."""
